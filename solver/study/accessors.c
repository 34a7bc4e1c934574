/* What <knotwave/result.h> reads straight from a result. */
#include "solver/study/solve.h"

#include <math.h>

static bool within(int index, int count) {
    return index >= 0 && index < count;
}

const kw_problem *kw_result_problem(const kw_result *result) {
    return kw_outcome_of(result)->problem;
}

const char *kw_result_reason(const kw_result *result) {
    return kw_outcome_of(result)->reason;
}

int kw_result_warning_count(const kw_result *result) {
    return kw_result_problem(result)->warning_count + result->warning_count;
}

const char *kw_warning_at(const kw_problem *problem, const kw_result *result, int warning) {
    if (!within(warning, problem->warning_count + result->warning_count))
        return NULL;
    return warning < problem->warning_count ? problem->warnings[warning]
                                            : result->warnings[warning - problem->warning_count];
}

const char *kw_result_warning(const kw_result *result, int warning) {
    return kw_warning_at(kw_result_problem(result), result, warning);
}

double kw_result_seconds(const kw_result *result) {
    return kw_outcome_of(result)->seconds;
}

int kw_result_state_count(const kw_result *result) {
    return kw_result_problem(result)->eigenvalue ? result->level_count : result->evaluate != NULL;
}

int kw_result_index(const kw_result *result, int state) {
    return within(state, result->level_count) ? result->levels[state].index : -1;
}

double kw_result_eigenvalue(const kw_result *result, int state) {
    return within(state, result->level_count) ? result->levels[state].value : NAN;
}

double kw_result_error(const kw_result *result, int state) {
    if (!within(state, kw_result_state_count(result)))
        return NAN;
    return result->level_count > 0 ? result->levels[state].error : result->error;
}

double kw_result_channel_weight(const kw_result *result, int state, int unknown) {
    int unknown_count = kw_result_problem(result)->unknown_count;
    if (!within(state, result->level_count) || !within(unknown, unknown_count))
        return NAN;
    const double *weights = result->levels[state].channel_weights;
    return weights ? weights[unknown] : unknown_count == 1 ? 1 : NAN;
}

double kw_result_continuum(const kw_result *result) {
    return kw_result_problem(result)->eigenvalue ? result->continuum : NAN;
}

const char *kw_result_end(const kw_result *result, int side) {
    return within(side, 2) ? result->ends[side] : NULL;
}

int kw_result_observable_count(const kw_result *result) {
    return kw_result_problem(result)->observable_count;
}

const char *kw_result_observable_name(const kw_result *result, int observable) {
    const kw_problem *problem = kw_result_problem(result);
    return within(observable, problem->observable_count) ? problem->observables[observable].name : NULL;
}

static double observed(const kw_result *result, const double *table, int state, int observable) {
    int count = kw_result_observable_count(result);
    return table && within(state, result->level_count) && within(observable, count)
               ? table[state * count + observable]
               : NAN;
}

double kw_result_observable(const kw_result *result, int state, int observable) {
    return observed(result, kw_outcome_of(result)->observables, state, observable);
}

double kw_result_observable_error(const kw_result *result, int state, int observable) {
    return observed(result, kw_outcome_of(result)->observable_errors, state, observable);
}

int kw_result_order(const kw_result *result) {
    return result->order;
}

int kw_result_size(const kw_result *result) {
    return result->size;
}

int kw_result_intervals(const kw_result *result) {
    return result->intervals;
}

const double *kw_result_breakpoints(const kw_result *result) {
    return result->breakpoints;
}

const kw_band *kw_result_matrix(const kw_result *result, int which) {
    const kw_band *matrix = which == 0 ? &result->a : &result->b;
    return within(which, 2) && matrix->data ? matrix : NULL;
}

int kw_result_has_functions(const kw_result *result) {
    return result->evaluate && kw_result_state_count(result) > 0 &&
           (!kw_result_problem(result)->eigenvalue || kw_outcome_of(result)->refined);
}
