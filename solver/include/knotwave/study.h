/* Many solves at once: order against accuracy, and sweeps over parameters. */
#ifndef KNOTWAVE_STUDY_H
#define KNOTWAVE_STUDY_H

#include <knotwave/solver.h>

#ifdef __cplusplus
extern "C" {
#endif

/* One problem on many fixed bases. Its runs go by spacing, then order, then intervals, both ascending. */
typedef struct kw_convergence kw_convergence;

/* A spacing is one of kw_breakpoints', or "adapted" for the density and the breaks of the adaptive solve's
 * mesh. A count of 0 chooses that list's default. KW_UNMET if there is nothing to measure errors against. The
 * caller owns *study, which is NULL on any failure. */
KW_API kw_status kw_converge(const kw_problem *problem, int order_count, const int *orders, int mesh_count,
                             const int *intervals, int spacing_count, const char *const *spacings,
                             const kw_options *options, kw_convergence **study, kw_error *error);
KW_API void kw_convergence_destroy(kw_convergence *study);

typedef enum kw_run_figure {
    KW_RUN_ORDER = 0,
    KW_RUN_INTERVALS = 1,
    KW_RUN_SIZE = 2,           /* unknowns */
    KW_RUN_ERROR = 3,          /* absolute: the largest over the states, or over the domain */
    KW_RUN_RELATIVE_ERROR = 4, /* on the scale that the tolerance is relative to */
    KW_RUN_SECONDS = 5,        /* of processor time: the least of a few repeats */
    KW_RUN_CONDITION = 6,      /* of the B-splines' overlap matrix, in the 2-norm */
    KW_RUN_RATE = 7,           /* observed since the mesh before; NaN on the floor */
    KW_RUN_EXPECTED_RATE = 8   /* by theory, for a smooth solution */
} kw_run_figure;

KW_API int kw_convergence_run_count(const kw_convergence *study);
/* NaN where there is none. */
KW_API double kw_convergence_figure(const kw_convergence *study, int run, kw_run_figure figure);
KW_API const char *kw_convergence_spacing(const kw_convergence *study, int run);
/* Why a run has no error to show, or NULL. */
KW_API const char *kw_convergence_reason(const kw_convergence *study, int run);
/* The absolute error of the adaptive solve that the runs are measured against; 0 against `exact`. */
KW_API double kw_convergence_floor(const kw_convergence *study);
/* Among the runs that reach the problem's tolerance; -1 if none does. */
KW_API int kw_convergence_smallest(const kw_convergence *study);
KW_API int kw_convergence_fastest(const kw_convergence *study);
KW_API int kw_convergence_warning_count(const kw_convergence *study);
KW_API const char *kw_convergence_warning(const kw_convergence *study, int warning);

/* Takes a sweep's points in order, on the thread that called kw_sweep. `values` are the parameters there.
 * `failure` is NULL if the point was solved. `result` is NULL where kw_solve would give none, and is
 * borrowed: kw_result_retain keeps it. A non-zero return ends the sweep with KW_INTERRUPTED. */
typedef int kw_sweep_receiver(void *context, size_t point, const double *values, const kw_result *result,
                              const kw_error *failure);

/* Solves on the grid where parameter names[i] takes the counts[i] numbers in values[i]; the last parameter
 * varies fastest. The numbers do not depend on the count of threads. A nonlinear problem follows its branch
 * from point to point. A point that fails does not stop the rest, but makes the status KW_UNMET. */
KW_API kw_status kw_sweep(const kw_problem *problem, int parameter_count, const char *const *names,
                          const size_t *counts, const double *const *values, const kw_options *options,
                          kw_sweep_receiver *receiver, void *context, kw_error *error);

#ifdef __cplusplus
}
#endif

#endif
