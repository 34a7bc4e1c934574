/* What is worked out from a result after the solver is done. */
#ifndef KW_STUDY_QUANTITIES_H
#define KW_STUDY_QUANTITIES_H

#include "solver/study/solve.h"

/* Solves again if a large constant in the potential has made the tolerance too lax for the spacings of the
 * levels. The result is one that met the tolerance, and is replaced only by a better one. */
kw_status kw_resolve_spacings(const kw_problem *problem, const kw_request *request, kw_result *result,
                              kw_error *error);
/* The size of a level, as measured from the potential in which it lies if that is much less. */
double kw_energy_scale(const kw_result *result, int state, double depth);
/* How far the levels are from the potential; infinite if they do not huddle about a large constant. */
double kw_level_depth(const kw_problem *problem, const kw_result *result);

/* Warns where a table's rows or its ends matter more than the result's error. */
kw_status kw_warn_of_tables(const kw_problem *problem, const kw_request *request, kw_result *result,
                            kw_error *error);

/* Fills the outcome's observables, and warns of those that diverge or miss the tolerance. */
kw_status kw_measure_observables(kw_outcome *outcome, const kw_request *request, kw_error *error);

static inline bool kw_has_fixed_basis(const kw_problem *problem) {
    return problem->basis.intervals > 0 || problem->basis.knot_count > 0;
}

/* The problem, asking for just the states that a result of it holds. */
static inline kw_problem kw_problem_for_states(const kw_problem *problem, const kw_result *result) {
    kw_problem copy = *problem;
    if (result->level_count > 0) {
        copy.states.kind = KW_STATES_INDICES;
        copy.states.first = result->levels[0].index;
        copy.states.count = result->level_count;
    }
    return copy;
}

#endif
