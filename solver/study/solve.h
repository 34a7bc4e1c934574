/* One solve of either kind, and what stands behind the public handles. */
#ifndef KW_STUDY_SOLVE_H
#define KW_STUDY_SOLVE_H

#include "solver/galerkin/result.h"

#include <knotwave/solver.h>

#include <stdatomic.h>

struct kw_options {
    bool eigenfunctions, matrices;
    int threads;
    const kw_result *start;
    kw_monitor *monitor;
    void *context;
};

/* Every kw_result that leaves the library is the first member of one of these. */
typedef struct kw_outcome {
    kw_result result;
    atomic_int owners;
    kw_problem *problem;
    const char *reason;
    double seconds;
    bool refined;                            /* the eigenfunctions were asked for */
    double *observables, *observable_errors; /* [state * observable_count + observable], or NULL */
} kw_outcome;

static inline const kw_outcome *kw_outcome_of(const kw_result *result) {
    return (const kw_outcome *)result;
}

/* The solver for the problem's kind, with nothing added. */
kw_solver kw_solve_bare;

/* kw_solve, for a request in the solvers' own terms. */
kw_status kw_solve_request(const kw_problem *problem, const kw_request *request, kw_result **result,
                           kw_error *error);

/* KW_INVALID unless the problem can start from this result, which may be NULL. */
kw_status kw_check_start(const kw_problem *problem, const kw_result *start, kw_error *error);

/* KW_INVALID, with the cause, unless kw_result_has_functions. */
kw_status kw_check_functions(const kw_result *result, kw_error *error);

/* The problem's warnings, and then the result's; NULL past them. */
const char *kw_warning_at(const kw_problem *problem, const kw_result *result, int warning);

/* Passes a solver's polls on to the user's monitor, with the fraction of a study that is done. */
typedef struct kw_watch {
    const kw_options *options; /* may be NULL */
    double done;
} kw_watch;

/* What the watch's options ask of a solver. The watch must outlive the request. */
kw_request kw_watch_request(kw_watch *watch);

/* Seconds on a clock that never jumps. */
double kw_clock(void);

#endif
