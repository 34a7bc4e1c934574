#include "solver/study/solve.h"

#include "lib/fail.h"
#include "solver/bvp/bvp.h"
#include "solver/eigen/eigen.h"
#include "solver/study/quantities.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

double kw_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

kw_status kw_solve_bare(const kw_problem *problem, const kw_request *request, kw_result *result,
                        kw_error *error) {
    result->continuum = INFINITY; /* not 0, should the solver refuse before it looks */
    kw_arena_expect_reuse();
    return (problem->eigenvalue ? kw_eigen_solve : kw_bvp_solve)(problem, request, result, error);
}

static kw_status fill_outcome(kw_outcome *outcome, const kw_request *request, kw_error *error) {
    kw_result *result = &outcome->result;
    kw_status status = kw_solve_bare(outcome->problem, request, result, error);
    if (status != KW_OK && status != KW_UNMET)
        return status;
    if (status == KW_UNMET && !(outcome->reason = kw_arena_copy_text(&result->arena, error->message)))
        return KW_FAIL_MEMORY(error);
    if (status == KW_OK)
        KW_TRY(kw_resolve_spacings(outcome->problem, request, result, error));
    KW_TRY(kw_warn_of_tables(outcome->problem, request, result, error));
    KW_TRY(kw_measure_observables(outcome, request, error));
    return status;
}

kw_status kw_solve_request(const kw_problem *problem, const kw_request *request, kw_result **result,
                           kw_error *error) {
    double began = kw_clock();
    *result = NULL;
    kw_outcome *outcome = calloc(1, sizeof *outcome);
    if (!outcome)
        return KW_FAIL_MEMORY(error);
    atomic_init(&outcome->owners, 1);
    outcome->problem = kw_problem_retain(problem);

    kw_request full = *request;
    full.eigenfunctions |= problem->observable_count > 0;
    outcome->refined = full.eigenfunctions;
    kw_error cause;
    kw_status status = fill_outcome(outcome, &full, &cause);
    outcome->seconds = kw_clock() - began;

    if (status != KW_OK && error)
        *error = cause;
    if (status == KW_OK || status == KW_UNMET)
        *result = &outcome->result;
    else
        kw_result_destroy(&outcome->result);
    return status;
}

kw_status kw_check_start(const kw_problem *problem, const kw_result *start, kw_error *error) {
    if (!start || problem->eigenvalue)
        return KW_OK;
    const kw_problem *earlier = kw_result_problem(start);
    if (earlier->eigenvalue || !start->evaluate)
        return KW_FAIL(error, KW_INVALID, "a start must be the solution of a boundary-value problem");
    if (earlier->unknown_count != problem->unknown_count)
        return KW_FAIL(error, KW_INVALID, "the start has %d unknowns, but the problem has %d",
                       earlier->unknown_count, problem->unknown_count);
    return KW_OK;
}

kw_status kw_solve(const kw_problem *problem, const kw_options *options, kw_result **result,
                   kw_error *error) {
    if (result)
        *result = NULL;
    if (!problem || !result)
        return KW_FAIL(error, KW_INVALID, "kw_solve needs a problem, and a place for the result");
    kw_watch watch = {options, NAN};
    kw_request request = kw_watch_request(&watch);
    KW_TRY(kw_check_start(problem, request.start, error));
    return kw_solve_request(problem, &request, result, error);
}

kw_result *kw_result_retain(const kw_result *result) {
    if (result)
        atomic_fetch_add(&((kw_outcome *)result)->owners, 1);
    return (kw_result *)result;
}

void kw_result_destroy(kw_result *result) {
    kw_outcome *outcome = (kw_outcome *)result;
    if (!outcome || atomic_fetch_sub(&outcome->owners, 1) > 1)
        return;
    kw_result_release(result);
    kw_problem_destroy(outcome->problem);
    free(outcome);
}
