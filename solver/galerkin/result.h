/* What a solver hands back, and what it is asked for beyond the problem. */
#ifndef KW_GALERKIN_RESULT_H
#define KW_GALERKIN_RESULT_H

#include "lib/arena.h"
#include "solver/problem/problem.h"

#include <knotwave/band.h>

typedef struct kw_result kw_result;

/* Starts as {0}. */
typedef struct kw_request {
    bool eigenfunctions;    /* refine them to the tolerance too */
    bool matrices;          /* keep the assembled matrices */
    bool skip_estimate;     /* with a fixed basis: the caller has a reference, so `error` may stay NaN */
    const kw_result *start; /* a nonlinear problem follows this solution's branch */
    int (*interrupted)(void *context); /* polled every few milliseconds; non-zero stops the solve */
    void *context;
} kw_request;

typedef struct kw_level {
    int index;
    double value, error;
    double function_error; /* relative to the function's largest value; NaN unless they were refined */
    int cluster; /* the lowest index of the levels too close to this one to tell their functions apart */
    double turn; /* the angle by which its function may be turned within that cluster; 1 if by any */
    double *channel_weights; /* one per unknown in a system, else NULL */
} kw_level;

/* Everything lives in `arena`, but for `graph`. It needs the problem only for tables and callbacks. */
struct kw_result {
    kw_arena arena;
    kw_graph *graph; /* the solver's copy of the problem's; destroyed with the result */

    int level_count; /* an eigenproblem's */
    kw_level *levels;
    double continuum;          /* where it begins; infinite if there is none */
    bool continuum_is_a_bound; /* it may begin higher */
    double error;              /* a boundary-value problem's */

    int order, size, intervals; /* of the basis; size counts the unknowns of the linear system */
    int equation_order;         /* the highest derivative in the equations */
    double *breakpoints; /* intervals + 1 of them, ascending and finite: they span the resolved range */
    const char *ends[2]; /* what was applied at each end, in words */
    kw_band a, b;        /* on request: the pencil, or a boundary-value problem's Jacobian in `a` */

    /* NULL if nothing was found. Evaluates `state_count` states from levels[first_state] (one, from 0, in a
     * boundary-value problem) anywhere in the domain: values[s * count + p]. It changes nothing. */
    kw_status (*evaluate)(const kw_result *result, int first_state, int state_count, int unknown,
                          int derivative, size_t count, const double *x, double *values, kw_error *error);
    /* Eigenproblems: the weight w of the inner product between two unknowns. KW_UNMET, with the reason, if
     * the inner product is not just the integral of u w v (the eigenvalue in a condition, or on a
     * derivative). */
    kw_status (*weight)(const kw_result *result, int row, int column, size_t count, const double *x,
                        double *values, kw_error *error);
    void *functions; /* the solver's own data for these two */

    int warning_count;
    const char **warnings;
};

/* A solver fills a zeroed result. After KW_UNMET the result holds what was found, and `error` the reason. */
typedef kw_status kw_solver(const kw_problem *problem, const kw_request *request, kw_result *result,
                            kw_error *error);

__attribute__((format(printf, 3, 4))) kw_status kw_result_warn(kw_result *result, kw_error *error,
                                                               const char *format, ...);

/* Frees what the result holds, and leaves it zeroed. */
void kw_result_release(kw_result *result);

/* KW_INTERRUPTED if the caller wants to stop. */
kw_status kw_request_poll(const kw_request *request, kw_error *error);

/* Whether the errors tell a level from both of its neighbours. */
static inline bool kw_level_stands_apart(const kw_result *result, int state) {
    const kw_level *level = &result->levels[state];
    return (state == 0 || level->value - level[-1].value > level->error + level[-1].error) &&
           (state + 1 == result->level_count ||
            level[1].value - level->value > level->error + level[1].error);
}

#endif
