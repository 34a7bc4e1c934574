/* An integral's error is first bounded from those of the eigenfunctions. That bound allows for no
 * cancellation, so where it misses the tolerance, a finer solve measures the error. */
#include "solver/study/quantities_measure.h"

#include "lib/fail.h"
#include "solver/formula/landmarks.h"
#include "solver/problem/bounds.h"
#include "solver/study/quantities.h"

void kw_measurement_release(kw_measurement *m) {
    kw_result_release(&m->sides[0].finer);
    kw_result_release(&m->sides[1].finer);
    kw_graph_destroy(m->graph);
    kw_arena_release(&m->arena);
}

/* For a fixed basis, the finer solve is an adaptive one. */
static kw_status solve_finer(kw_measurement *m, kw_solved *side) {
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

/* At its tighter tolerance, the finer solve may count as a turn within a cluster what the first counted as
 * error. */
static double hidden_mixing(const kw_bracket *bracket, const kw_integrals *finer, size_t e) {
    return finer->sizes[e] * (bracket->sides[0]->levels[kw_bracket_row(bracket, e)].turn +
                              bracket->sides[1]->levels[kw_bracket_column(bracket, e)].turn);
}

/* The error that a change between two solves shows. Since a change may be small by chance, it is no less than
 * the finer functions' own, nor than a part of their bound. */
static double measured_error(const kw_bracket *bracket, const kw_integrals *finer, size_t e, double change) {
    double relative = fmax(bracket->sides[0]->levels[kw_bracket_row(bracket, e)].function_error,
                           bracket->sides[1]->levels[kw_bracket_column(bracket, e)].function_error);
    return 2 * change + 1e-3 * finer->inherited[e] + relative * finer->sizes[e];
}

static void take_finer(const kw_bracket *coarse, const kw_bracket *fine, const kw_integrals *finer, size_t e,
                       kw_integrals *integrals) {
    double change = fabs(finer->values[e] - integrals->values[e]), bound = kw_integral_error(integrals, e);
    if (isinf(integrals->quadrature[e]))
        return;
    if (isnan(bound)) { /* a fixed basis, which keeps its values */
        integrals->inherited[e] = change + kw_integral_error(finer, e);
        return;
    }
    if (!is_alone(coarse->sides[0], kw_bracket_row(coarse, e)) ||
        !is_alone(coarse->sides[1], kw_bracket_column(coarse, e)))
        return;
    double turned = hidden_mixing(fine, finer, e), finer_bound = kw_integral_error(finer, e) + turned;
    if (finer_bound < bound || isinf(finer->quadrature[e])) {
        integrals->values[e] = finer->values[e];
        integrals->sizes[e] = finer->sizes[e];
        integrals->quadrature[e] = finer->quadrature[e];
        integrals->inherited[e] = finer->inherited[e] + turned;
    }
    double measured = measured_error(fine, finer, e, change) + turned;
    integrals->inherited[e] =
        change > bound + finer_bound ? measured : fmin(integrals->inherited[e], measured);
}

static kw_status refine(kw_measurement *m, kw_solved *left, kw_solved *right, const kw_bracket *bracket,
                        kw_integrals *integrals) {
    KW_TRY(solve_finer(m, left));
    KW_TRY(solve_finer(m, right));
    if (!left->has_finer || !right->has_finer)
        return KW_OK;
    kw_bracket fine = *bracket;
    fine.sides[0] = &left->finer;
    fine.sides[1] = &right->finer;
    kw_integrals finer;
    KW_TRY(kw_integrate_bracket(&m->arena, &fine, m->request, &finer, m->error));
    for (size_t e = 0; e < integrals->count; e++)
        take_finer(bracket, &fine, &finer, e, integrals);
    if (isnan(integrals->diverges_at))
        integrals->diverges_at = finer.diverges_at;
    return KW_OK;
}

/* If much of an unbounded formula's integral lies where the eigenfunctions are lost in their errors, any
 * amount more may hide there. */
static void mark_hopeless(const kw_bracket *bracket, double tolerance, kw_integrals *integrals) {
    double bounds[2];
    kw_enclose(bracket->graph, bracket->f, bracket->domain[0], bracket->domain[1], bounds);
    for (size_t e = 0; e < integrals->count && !isfinite(bounds[1] - bounds[0]); e++)
        if (kw_integral_misses(integrals, e, fmax(0.01, 100 * tolerance))) {
            integrals->values[e] = NAN;
            integrals->inherited[e] = INFINITY;
        }
}

kw_status kw_measure_formula(kw_measurement *m, kw_node f, bool is_diagonal, kw_integrals *integrals) {
    kw_solved *left = &m->sides[0], *right = m->sides[1].result ? &m->sides[1] : left;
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
    double tolerance = fmax(left->problem->tolerance, right->problem->tolerance);
    bool is_short = false;
    for (size_t e = 0; e < integrals->count; e++)
        is_short |= kw_integral_misses(integrals, e, tolerance);
    if (is_short)
        KW_TRY(refine(m, left, right, &bracket, integrals));
    if (is_short && !kw_has_fixed_basis(left->problem))
        mark_hopeless(&bracket, tolerance, integrals);
    return kw_count_turns(m, &bracket, integrals);
}
