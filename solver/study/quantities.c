/* Observables, matrix elements and overlaps. */
#include "solver/study/quantities.h"

#include "lib/fail.h"
#include "solver/problem/bounds.h"
#include "solver/study/quantities_measure.h"

#include <string.h>

static kw_status warn_of_observable(kw_measurement *m, kw_result *result, const char *name,
                                    const kw_integrals *integrals) {
    const kw_problem *problem = m->sides[0].problem;
    int divergent = 0, first = 0, worst = -1;
    double shortfall = 0;
    for (int s = result->level_count - 1; s >= 0; s--) {
        size_t e = (size_t)s;
        if (isinf(integrals->quadrature[e])) {
            divergent++;
            first = s;
        } else if (kw_integral_misses(integrals, e, problem->tolerance) &&
                   kw_integral_error(integrals, e) / integrals->sizes[e] >= shortfall) {
            shortfall = kw_integral_error(integrals, e) / integrals->sizes[e];
            worst = s;
        }
    }
    if (divergent > 0)
        KW_TRY(kw_result_warn(result, m->error, "the observable '%s' diverges at %s = %g, in state %d%s",
                              name, problem->variable, integrals->diverges_at, result->levels[first].index,
                              divergent > 1 ? " and others" : ""));
    if (worst < 0 || kw_has_fixed_basis(problem))
        return KW_OK;
    if (integrals->sizes[worst] == 0)
        return kw_result_warn(result, m->error,
                              "the observable '%s' lies wholly where state %d is too small to be known", name,
                              result->levels[worst].index);
    if (isinf(shortfall))
        return kw_result_warn(result, m->error,
                              "the observable '%s' may diverge in state %d: much of it lies where the "
                              "eigenfunction is too small to be known",
                              name, result->levels[worst].index);
    return kw_result_warn(
        result, m->error,
        "the observable '%s' misses the tolerance: its relative error is up to %.1e, in state %d", name,
        shortfall, result->levels[worst].index);
}

static kw_status measure_observable(kw_measurement *m, kw_outcome *outcome, int index) {
    const kw_named_formula *observable = &outcome->problem->observables[index];
    kw_integrals integrals = {0};
    kw_status status = kw_measure_formula(m, observable->node, true, &integrals);
    for (int s = 0; s < outcome->result.level_count; s++) {
        size_t at = (size_t)s * (size_t)outcome->problem->observable_count + (size_t)index;
        outcome->observables[at] = status == KW_OK ? integrals.values[s] : NAN;
        outcome->observable_errors[at] = status == KW_OK ? kw_integral_error(&integrals, (size_t)s) : NAN;
    }
    if (status == KW_UNMET) {
        kw_error cause = *m->error;
        return kw_result_warn(&outcome->result, m->error, "the observable '%s' cannot be given: %s",
                              observable->name, cause.message);
    }
    KW_TRY(status);
    return warn_of_observable(m, &outcome->result, observable->name, &integrals);
}

kw_status kw_measure_observables(kw_outcome *outcome, const kw_request *request, kw_error *error) {
    const kw_problem *problem = outcome->problem;
    kw_result *result = &outcome->result;
    if (problem->observable_count == 0 || result->level_count == 0 || !result->evaluate)
        return KW_OK;
    size_t count = (size_t)result->level_count * (size_t)problem->observable_count;
    double *room = KW_NEW(&result->arena, double, 2 * count);
    kw_graph *graph = room ? kw_graph_copy(problem->graph) : NULL;
    if (!graph)
        return KW_FAIL_MEMORY(error);
    outcome->observables = room;
    outcome->observable_errors = room + count;
    kw_error cause;
    kw_measurement m = {.sides = {{.problem = problem, .result = result}},
                        .request = request,
                        .graph = graph,
                        .error = &cause};
    kw_status status = KW_OK;
    for (int i = 0; i < problem->observable_count && status == KW_OK; i++) {
        status = measure_observable(&m, outcome, i);
        kw_arena_release(&m.arena);
    }
    kw_measurement_release(&m);
    return status == KW_OK ? KW_OK : KW_FAIL(error, status, "%s", cause.message);
}

static kw_status check_states(const kw_result *result, const double *values, kw_error *error) {
    KW_TRY(kw_check_functions(result, error));
    if (!kw_result_problem(result)->eigenvalue)
        return KW_FAIL(error, KW_INVALID, "a boundary-value problem has no states to integrate between");
    if (result->level_count > KW_MAX_MATRIX_STATES)
        return KW_FAIL(error, KW_INVALID,
                       "a matrix between %d states is above the limit of %d; ask for fewer",
                       result->level_count, KW_MAX_MATRIX_STATES);
    return values ? KW_OK : KW_FAIL(error, KW_INVALID, "there is no place for the values");
}

static kw_status fill_matrix(kw_measurement *m, const char *formula, double *values, double *errors) {
    const kw_problem *problem = m->sides[0].problem;
    kw_node f = KW_ONE;
    if (!(m->graph = kw_graph_copy(problem->graph)))
        return KW_FAIL_MEMORY(m->error);
    if (formula)
        KW_TRY(kw_problem_formula(problem, m->graph, "matrix elements", formula, &f, m->error));
    kw_integrals integrals;
    KW_TRY(kw_measure_formula(m, f, false, &integrals));
    memcpy(values, integrals.values, integrals.count * sizeof *values);
    for (size_t e = 0; errors && e < integrals.count; e++)
        errors[e] = kw_integral_error(&integrals, e);
    for (size_t e = 0; e < integrals.count; e++)
        if (isinf(kw_integral_error(&integrals, e)))
            m->shortfall = INFINITY;
        else if (kw_integral_misses(&integrals, e, problem->tolerance) && !kw_has_fixed_basis(problem))
            m->shortfall = fmax(m->shortfall, fmin(kw_integral_error(&integrals, e) / integrals.sizes[e], 1));
    return KW_OK;
}

static kw_status make_matrix(const kw_result *left, const kw_result *right, const char *formula,
                             double *values, double *errors, double *shortfall, kw_error *error) {
    kw_measurement m = {.sides = {{.problem = kw_result_problem(left), .result = left}},
                        .request = &(kw_request){0},
                        .error = error};
    if (right != left)
        m.sides[1] = (kw_solved){.problem = kw_result_problem(right), .result = right};
    kw_status status = fill_matrix(&m, formula, values, errors);
    if (shortfall)
        *shortfall = m.shortfall;
    kw_measurement_release(&m);
    return status;
}

kw_status kw_result_matrix_elements(const kw_result *result, const char *formula, double *values,
                                    double *errors, double *shortfall, kw_error *error) {
    KW_TRY(check_states(result, values, error));
    if (!formula)
        return KW_FAIL(error, KW_INVALID, "the formula is NULL");
    return make_matrix(result, result, formula, values, errors, shortfall, error);
}

kw_status kw_result_overlaps(const kw_result *left, const kw_result *right, double *values, double *errors,
                             double *shortfall, kw_error *error) {
    KW_TRY(check_states(left, values, error));
    KW_TRY(check_states(right, values, error));
    const kw_problem *a = kw_result_problem(left), *b = kw_result_problem(right);
    if (a->unknown_count != b->unknown_count)
        return KW_FAIL(error, KW_INVALID, "one problem has %d unknowns, but the other has %d",
                       a->unknown_count, b->unknown_count);
    if (a->length_unit && b->length_unit && strcmp(a->length_unit, b->length_unit) != 0)
        return KW_FAIL(error, KW_INVALID,
                       "one problem measures length in %s, but the other in %s; use one unit", a->length_unit,
                       b->length_unit);
    return make_matrix(left, right, NULL, values, errors, shortfall, error);
}
