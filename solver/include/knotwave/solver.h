/* Solving a problem. This header brings in problems and results; <knotwave/study.h> adds many solves at once.
 */
#ifndef KNOTWAVE_SOLVER_H
#define KNOTWAVE_SOLVER_H

#include <knotwave/error.h>
#include <knotwave/problem.h>
#include <knotwave/result.h>
#include <knotwave/version.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a call is asked for beyond the problem. Any `const kw_options *` may be NULL, for the defaults. */
typedef struct kw_options kw_options;

/* Called between the steps of the work, which mostly take milliseconds, and always on the thread that made
 * the call. `done` is the fraction of the work that is finished, or NaN if that is not known. A non-zero
 * return ends the call with KW_INTERRUPTED. */
typedef int kw_monitor(void *context, double done);

/* The caller owns *options, which is NULL on failure. */
KW_API kw_status kw_options_create(kw_options **options, kw_error *error);
KW_API void kw_options_destroy(kw_options *options);
/* Refine the eigenfunctions to the tolerance too, so that they can be used. Off by default, unless the
 * problem has observables. */
KW_API void kw_options_set_eigenfunctions(kw_options *options, int wanted);
/* Keep the assembled matrices, for kw_result_matrix. Off by default. */
KW_API void kw_options_set_matrices(kw_options *options, int wanted);
/* A nonlinear problem follows the branch of this solution. It is borrowed, and may be NULL. */
KW_API void kw_options_set_start(kw_options *options, const kw_result *start);
KW_API void kw_options_set_monitor(kw_options *options, kw_monitor *monitor, void *context);
/* The most threads that a sweep may use. 0, the default, is all cores. */
KW_API void kw_options_set_threads(kw_options *options, int threads);

/* KW_OK: solved within the tolerance. KW_UNMET: *result holds what was found, which may be nothing, and
 * `error` the reason. The caller owns *result after these two; after any other status it is NULL.
 * The result keeps what it needs of the problem, which may be destroyed at once. */
KW_API kw_status kw_solve(const kw_problem *problem, const kw_options *options, kw_result **result,
                          kw_error *error);

#ifdef __cplusplus
}
#endif

#endif
