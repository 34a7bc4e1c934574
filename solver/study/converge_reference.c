/* What a convergence study measures against. */
#include "solver/study/converge.h"

#include "lib/fail.h"
#include "solver/study/quantities.h"

#include <math.h>

enum {
    STATES_FOR_ALL = 10
};

static bool found_something(const kw_result *result, const kw_problem *problem) {
    return result->breakpoints && (problem->eigenvalue ? result->level_count > 0 : result->evaluate != NULL);
}

/* As accurate as the solver can make it, so that the floor lies low; the problem's own tolerance at worst. */
static kw_status solve_adaptively(kw_convergence *study, const kw_request *request, kw_error *error) {
    static const double tolerances[] = {1e-13, 1e-12, 1e-11, INFINITY};
    kw_problem adaptive = *study->problem;
    adaptive.basis = (kw_basis_request){0};
    adaptive.states = study->states;
    for (const double *tolerance = tolerances;; tolerance++) {
        adaptive.tolerance = fmin(*tolerance, study->problem->tolerance);
        kw_result_release(&study->reference);
        kw_status status = kw_solve_bare(&adaptive, request, &study->reference, error);
        if (status != KW_UNMET || adaptive.tolerance == study->problem->tolerance)
            return status;
    }
}

static kw_status measure_floor(kw_convergence *study, kw_error *error) {
    const kw_result *reference = &study->reference;
    if (study->against_exact) {
        kw_deviation deviation;
        KW_TRY(kw_measure_deviation(study->problem, reference, NULL, &deviation, error));
        study->floor = deviation.absolute;
    }
    double estimate = study->problem->eigenvalue ? 0 : reference->error;
    for (int i = 0; i < reference->level_count; i++)
        estimate = fmax(estimate, reference->levels[i].error);
    if (!study->against_exact)
        study->floor = estimate;
    else if (!(study->floor <= 100 * estimate))
        return kw_result_warn(&study->reference, error,
                              "`exact` differs from the adaptive solve by %.1e, though that has an error of "
                              "only %.1e: check it",
                              study->floor, estimate);
    else if (isfinite(study->problem->domain[1] - study->problem->domain[0]))
        study->floor = 0; /* the runs owe the reference nothing, not even a cut */
    return KW_OK;
}

static bool can_do_without_reference(const kw_convergence *study) {
    const kw_problem *problem = study->problem;
    return study->against_exact && isfinite(problem->domain[0]) && isfinite(problem->domain[1]) &&
           (!problem->eigenvalue || study->states.kind == KW_STATES_INDICES);
}

kw_status kw_convergence_find_reference(kw_convergence *study, const kw_request *request, kw_error *error) {
    const kw_problem *problem = study->problem;
    kw_result *reference = &study->reference;
    study->against_exact = problem->exact != NULL;
    study->states = problem->states;
    bool wants_all = problem->eigenvalue && problem->states.kind == KW_STATES_ALL;
    if (wants_all)
        study->states = (kw_states){.kind = KW_STATES_INDICES, .count = STATES_FOR_ALL};

    kw_error cause;
    kw_status status = solve_adaptively(study, request, &cause);
    bool found = found_something(reference, problem);
    if (status != KW_OK && (status != KW_UNMET || !(found || can_do_without_reference(study))))
        return KW_FAIL(error, status, "%s", cause.message);
    if (status == KW_OK && !found)
        return KW_FAIL(error, KW_UNMET,
                       "no state is of the kind that was asked for, so nothing can converge");
    if (status == KW_UNMET)
        KW_TRY(kw_result_warn(reference, error, "the adaptive solve fell short: %s", cause.message));
    if (wants_all)
        KW_TRY(kw_result_warn(reference, error,
                              "`states: all` differs from basis to basis: the lowest %d are followed",
                              STATES_FOR_ALL));
    if (reference->level_count > 0)
        study->states = kw_problem_for_states(problem, reference).states;
    return found ? measure_floor(study, error) : KW_OK;
}
