/* Observables, matrix elements and overlaps. Their errors are first bounded from those of the eigenfunctions.
 * That bound allows for no cancellation, so where it misses the tolerance, a finer solve measures the error.
 */
#include "solver/study/quantities.h"

#include "lib/fail.h"
#include "solver/problem/bounds.h"
#include "solver/study/integrals.h"

#include <math.h>
#include <string.h>

/* A result, and the finer one that is made when first needed. */
typedef struct solved {
    const kw_problem *problem;
    const kw_result *result;
    kw_result finer;
    bool was_tried, has_finer;
} solved;

typedef struct measurement {
    kw_arena arena;
    solved sides[2]; /* the second is used only for overlaps */
    const kw_request *request;
    kw_graph *graph;
    double shortfall; /* of a matrix */
    kw_error *error;
} measurement;

static void release(measurement *m) {
    kw_result_release(&m->sides[0].finer);
    kw_result_release(&m->sides[1].finer);
    kw_graph_destroy(m->graph);
    kw_arena_release(&m->arena);
}

/* For a fixed basis, the finer solve is an adaptive one. */
static kw_status solve_finer(measurement *m, solved *side) {
    if (side->was_tried)
        return KW_OK;
    side->was_tried = true;
    kw_problem problem = kw_problem_for_states(side->problem, side->result);
    bool is_fixed = kw_has_fixed_basis(&problem);
    if (is_fixed && problem.states.count > KW_MAX_MATRIX_STATES)
        return KW_OK;
    if (is_fixed)
        problem.basis = (kw_basis_request){0};
    problem.tolerance = is_fixed ? 1e-11 : fmax(1e-2 * problem.tolerance, 1e-13);
    kw_request request = {
        .eigenfunctions = true, .interrupted = m->request->interrupted, .context = m->request->context};
    kw_error cause;
    kw_status status = kw_solve_bare(&problem, &request, &side->finer, &cause);
    if (status == KW_NO_MEMORY || status == KW_INTERRUPTED)
        return KW_FAIL(m->error, status, "%s", cause.message);
    const kw_result *finer = &side->finer;
    side->has_finer = finer->evaluate && finer->level_count == side->result->level_count &&
                      (is_fixed || finer->size > side->result->size || finer->order > side->result->order);
    return KW_OK;
}

/* Within a cluster, another solve may choose other functions. */
static bool is_alone(const kw_result *result, int state) {
    const kw_level *level = &result->levels[state];
    return level->cluster == level->index &&
           (state + 1 == result->level_count || level[1].cluster != level->cluster);
}

static double error_of(const kw_integrals *integrals, size_t e) {
    return isinf(integrals->quadrature[e]) ? INFINITY : integrals->quadrature[e] + integrals->inherited[e];
}

static bool misses(const kw_integrals *integrals, size_t e, double tolerance) {
    return isfinite(integrals->quadrature[e]) && !(error_of(integrals, e) <= tolerance * integrals->sizes[e]);
}

static void take_finer(const kw_bracket *bracket, const kw_integrals *finer, kw_integrals *integrals) {
    for (size_t e = 0; e < integrals->count; e++) {
        double change = fabs(finer->values[e] - integrals->values[e]);
        bool is_same = is_alone(bracket->sides[0], kw_bracket_row(bracket, e)) &&
                       is_alone(bracket->sides[1], kw_bracket_column(bracket, e));
        /* A fixed basis keeps its values, which have no bound of their own. */
        if (isnan(integrals->inherited[e])) {
            integrals->inherited[e] = change + error_of(finer, e);
            continue;
        }
        if (!is_same || isinf(integrals->quadrature[e]))
            continue;
        if (isfinite(finer->quadrature[e]) && error_of(finer, e) > error_of(integrals, e)) {
            integrals->inherited[e] = fmin(integrals->inherited[e], 2 * change + 1e-3 * error_of(finer, e));
            continue;
        }
        integrals->values[e] = finer->values[e];
        integrals->quadrature[e] = finer->quadrature[e];
        /* A change may be small by chance, so it counts for no less than a part of the bound. */
        integrals->inherited[e] = change > error_of(integrals, e) + integrals->inherited[e]
                                      ? 2 * change
                                      : fmin(finer->inherited[e], 2 * change + 1e-3 * finer->inherited[e]);
    }
    if (isnan(integrals->diverges_at))
        integrals->diverges_at = finer->diverges_at;
}

static kw_status measure(measurement *m, kw_node f, bool is_diagonal, kw_integrals *integrals) {
    solved *left = &m->sides[0], *right = m->sides[1].result ? &m->sides[1] : left;
    const double *a = left->problem->domain, *b = right->problem->domain;
    kw_bracket bracket = {.sides = {left->result, right->result},
                          .unknown_count = left->problem->unknown_count,
                          .domain = {fmax(a[0], b[0]), fmin(a[1], b[1])},
                          .graph = m->graph,
                          .f = f,
                          .is_diagonal = is_diagonal};
    if (!left->result->weight || !right->result->weight)
        return KW_FAIL(m->error, KW_UNMET, "the eigenfunctions have no weight to integrate with");
    KW_TRY(kw_integrate_bracket(&m->arena, &bracket, m->request, integrals, m->error));
    bool is_short = false;
    for (size_t e = 0; e < integrals->count; e++)
        is_short |= misses(integrals, e, fmax(left->problem->tolerance, right->problem->tolerance));
    if (!is_short)
        return KW_OK;
    KW_TRY(solve_finer(m, left));
    KW_TRY(solve_finer(m, right));
    if (!left->has_finer || !right->has_finer)
        return KW_OK;
    kw_bracket again = bracket;
    again.sides[0] = &left->finer;
    again.sides[1] = &right->finer;
    kw_integrals finer;
    KW_TRY(kw_integrate_bracket(&m->arena, &again, m->request, &finer, m->error));
    take_finer(&bracket, &finer, integrals);
    return KW_OK;
}

static kw_status warn_of_observable(measurement *m, kw_result *result, const char *name,
                                    const kw_integrals *integrals) {
    const kw_problem *problem = m->sides[0].problem;
    int divergent = 0, first = 0, worst = -1;
    double shortfall = 0;
    for (int s = result->level_count - 1; s >= 0; s--) {
        size_t e = (size_t)s;
        if (isinf(integrals->quadrature[e])) {
            divergent++;
            first = s;
        } else if (misses(integrals, e, problem->tolerance) &&
                   error_of(integrals, e) >= shortfall * integrals->sizes[e]) {
            shortfall = error_of(integrals, e) / integrals->sizes[e];
            worst = s;
        }
    }
    if (divergent > 0)
        KW_TRY(kw_result_warn(result, m->error, "the observable '%s' diverges at %s = %g, in state %d%s",
                              name, problem->variable, integrals->diverges_at, result->levels[first].index,
                              divergent > 1 ? " and others" : ""));
    if (worst < 0 || kw_has_fixed_basis(problem))
        return KW_OK;
    return kw_result_warn(result, m->error,
                          shortfall > 0.01
                              ? "the observable '%s' may diverge: its relative error is %.1e in state "
                                "%d, as it rests on where the eigenfunction is tiny"
                              : "the observable '%s' misses the tolerance: its relative error is up "
                                "to %.1e, in state %d",
                          name, shortfall, result->levels[worst].index);
}

static kw_status measure_observable(measurement *m, kw_outcome *outcome, int index) {
    const kw_named_formula *observable = &outcome->problem->observables[index];
    kw_integrals integrals = {0};
    kw_status status = measure(m, observable->node, true, &integrals);
    for (int s = 0; s < outcome->result.level_count; s++) {
        size_t at = (size_t)s * (size_t)outcome->problem->observable_count + (size_t)index;
        outcome->observables[at] = status == KW_OK ? integrals.values[s] : NAN;
        outcome->observable_errors[at] = status == KW_OK ? error_of(&integrals, (size_t)s) : NAN;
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
    measurement m = {.sides = {{.problem = problem, .result = result}},
                     .request = request,
                     .graph = graph,
                     .error = &cause};
    kw_status status = KW_OK;
    for (int i = 0; i < problem->observable_count && status == KW_OK; i++) {
        status = measure_observable(&m, outcome, i);
        kw_arena_release(&m.arena);
    }
    release(&m);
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

static kw_status fill_matrix(measurement *m, const char *formula, double *values, double *errors) {
    const kw_problem *problem = m->sides[0].problem;
    kw_node f = KW_ONE;
    if (!(m->graph = kw_graph_copy(problem->graph)))
        return KW_FAIL_MEMORY(m->error);
    if (formula)
        KW_TRY(kw_problem_formula(problem, m->graph, "matrix elements", formula, &f, m->error));
    kw_integrals integrals;
    KW_TRY(measure(m, f, false, &integrals));
    memcpy(values, integrals.values, integrals.count * sizeof *values);
    for (size_t e = 0; errors && e < integrals.count; e++)
        errors[e] = error_of(&integrals, e);
    for (size_t e = 0; e < integrals.count; e++)
        if (isinf(integrals.quadrature[e]))
            m->shortfall = INFINITY;
        else if (misses(&integrals, e, problem->tolerance) && !kw_has_fixed_basis(problem))
            m->shortfall = fmax(m->shortfall, fmin(error_of(&integrals, e) / integrals.sizes[e], 1));
    return KW_OK;
}

static kw_status make_matrix(const kw_result *left, const kw_result *right, const char *formula,
                             double *values, double *errors, double *shortfall, kw_error *error) {
    measurement m = {.sides = {{.problem = kw_result_problem(left), .result = left}},
                     .request = &(kw_request){0},
                     .error = error};
    if (right != left)
        m.sides[1] = (solved){.problem = kw_result_problem(right), .result = right};
    kw_status status = fill_matrix(&m, formula, values, errors);
    *shortfall = m.shortfall;
    release(&m);
    return status;
}

kw_status kw_measure_matrix(const kw_result *result, const char *formula, double *values, double *errors,
                            double *shortfall, kw_error *error) {
    KW_TRY(check_states(result, values, error));
    if (!formula)
        return KW_FAIL(error, KW_INVALID, "the formula is NULL");
    return make_matrix(result, result, formula, values, errors, shortfall, error);
}

kw_status kw_result_matrix_elements(const kw_result *result, const char *formula, double *values,
                                    double *errors, kw_error *error) {
    return kw_measure_matrix(result, formula, values, errors, &(double){0}, error);
}

kw_status kw_result_overlaps(const kw_result *left, const kw_result *right, double *values, double *errors,
                             kw_error *error) {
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
    return make_matrix(left, right, NULL, values, errors, &(double){0}, error);
}
