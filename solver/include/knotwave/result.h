/* What a solve found. A `state` argument counts the states found, from 0, whatever their indices in the
 * spectrum; the solution of a boundary-value problem is state 0. An accessor that is asked for what does not
 * exist returns NaN, NULL or -1. Strings and arrays live as long as the result. */
#ifndef KNOTWAVE_RESULT_H
#define KNOTWAVE_RESULT_H

#include <knotwave/band.h>
#include <knotwave/error.h>
#include <knotwave/problem.h>

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Immutable, so threads may share one. */
typedef struct kw_result kw_result;

/* Adds an owner, and returns its argument. Each owner calls kw_result_destroy once. */
KW_API kw_result *kw_result_retain(const kw_result *result);
KW_API void kw_result_destroy(kw_result *result);

/* Borrowed. */
KW_API const kw_problem *kw_result_problem(const kw_result *result);
/* Why the request was not met, or NULL if it was. */
KW_API const char *kw_result_reason(const kw_result *result);
/* From reading the problem and from solving it. */
KW_API int kw_result_warning_count(const kw_result *result);
KW_API const char *kw_result_warning(const kw_result *result, int warning);
/* The whole solve, by the wall clock. */
KW_API double kw_result_seconds(const kw_result *result);

/* In a boundary-value problem 1, or 0 if no solution was found. */
KW_API int kw_result_state_count(const kw_result *result);
/* The state's place in the whole spectrum, from 0. */
KW_API int kw_result_index(const kw_result *result, int state);
KW_API double kw_result_eigenvalue(const kw_result *result, int state);
/* An absolute estimate: of the eigenvalue, or of a boundary-value problem's solution at any point. */
KW_API double kw_result_error(const kw_result *result, int state);
/* The same, measured against the problem's `exact`. */
KW_API double kw_result_true_error(const kw_result *result, int state);
/* The share of an eigenfunction's norm that lies in one unknown. */
KW_API double kw_result_channel_weight(const kw_result *result, int state, int unknown);
/* Where the continuous spectrum begins; infinite if there is none. It is only a lower bound in fourth order,
 * for channels coupled through derivatives or weights, and where the coefficients have no limit. */
KW_API double kw_result_continuum(const kw_result *result);
/* What was applied at the left (0) or right (1) end, in words. */
KW_API const char *kw_result_end(const kw_result *result, int side);

/* The problem's `observables`: expectation values, with absolute error estimates. */
KW_API int kw_result_observable_count(const kw_result *result);
KW_API const char *kw_result_observable_name(const kw_result *result, int observable);
KW_API double kw_result_observable(const kw_result *result, int state, int observable);
KW_API double kw_result_observable_error(const kw_result *result, int state, int observable);

/* The basis: its order, the unknowns of the linear system, and intervals + 1 ascending, finite breakpoints,
 * which span the range that was resolved. 0 and NULL if the solve did not get that far. */
KW_API int kw_result_order(const kw_result *result);
KW_API int kw_result_size(const kw_result *result);
KW_API int kw_result_intervals(const kw_result *result);
KW_API const double *kw_result_breakpoints(const kw_result *result);
/* After kw_options_set_matrices: A (0) or B (1) of the pencil A - E B, or a boundary-value problem's Jacobian
 * (0). */
KW_API const kw_band *kw_result_matrix(const kw_result *result, int which);

/* Whether the four calls below may be used: eigenfunctions need kw_options_set_eigenfunctions. */
KW_API int kw_result_has_functions(const kw_result *result);

/* values[p] is a derivative of one unknown at x[p], anywhere in the domain. Eigenfunctions have unit norm in
 * the problem's weight, and start positive from the left end. */
KW_API kw_status kw_result_evaluate(const kw_result *result, int state, int unknown, int derivative,
                                    size_t count, const double *x, double *values, kw_error *error);
/* The same for every state, in values[state * count + p], and many times faster than one by one. */
KW_API kw_status kw_result_evaluate_all(const kw_result *result, int unknown, int derivative, size_t count,
                                        const double *x, double *values, kw_error *error);

/* values[i * n + j] = <i|formula|j> between all n states; the formula may use the problem's names. `errors`
 * may be NULL, or takes as many absolute estimates. `shortfall` may be NULL, or takes the largest relative
 * error among the entries that miss the tolerance: 0 if none does, and infinite if one diverges. */
KW_API kw_status kw_result_matrix_elements(const kw_result *result, const char *formula, double *values,
                                           double *errors, double *shortfall, kw_error *error);

/* values[i * n + j] = <i of left|j of right>, where `right` has n states. The rest is as above. */
KW_API kw_status kw_result_overlaps(const kw_result *left, const kw_result *right, double *values,
                                    double *errors, double *shortfall, kw_error *error);

#ifdef __cplusplus
}
#endif

#endif
