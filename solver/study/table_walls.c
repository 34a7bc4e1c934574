/* Where a table ends, the domain gets a wall that the real potential does not have. */
#include "solver/study/table_warnings.h"

#include "solver/problem/coefficients.h"

static bool has_condition_at(const kw_problem *problem, int side) {
    for (int i = 0; i < problem->condition_count; i++)
        if (problem->conditions[i].natural_side == side)
            return true;
    for (kw_node n = 0; n < kw_graph_size(problem->graph); n++) {
        kw_node_info node = kw_graph_node(problem->graph, n);
        if (node.op == KW_OP_END_VALUE && node.side == side)
            return true;
    }
    return problem->periodicity != KW_NOT_PERIODIC;
}

/* The table that put a wall at this end, where the user asked for none. An end at 0 is an origin. */
static const kw_table *table_ending_at(const kw_problem *problem, int side) {
    double end = problem->domain[side];
    if (!(problem->potential || problem->source->has_default_domain) || end == 0 || isinf(end))
        return NULL;
    for (const kw_table_link *link = problem->source->tables; link; link = link->next)
        if (kw_is_same_point(link->reach[side], end))
            return has_condition_at(problem, side) ? NULL : link->table;
    return NULL;
}

/* A wall where u decays like exp(-kappa x) raises its level by p u'^2 / (2 kappa), with p in the scale of the
 * weight. The rise is infinite for a state that does not decay there at all. */
static kw_status add_rises(kw_inquiry *q, int unknown, double end, double *rises) {
    const kw_result *result = q->result;
    kw_coefficients c = kw_coefficients_at(q->problem, result->graph, unknown, unknown, end);
    double weight = 0, *slopes = rises + result->level_count;
    if (!result->weight || result->weight(result, unknown, unknown, 1, &end, &weight, NULL) != KW_OK)
        return KW_OK;
    KW_TRY(result->evaluate(result, 0, result->level_count, unknown, 1, 1, &end, slopes, q->error));
    for (int s = 0; s < result->level_count; s++) {
        double decay = (c.q - result->levels[s].value * c.w) / c.p;
        double pressure = fabs(c.p / c.w * weight) * slopes[s] * slopes[s];
        const double *b = result->breakpoints;
        if (decay > 0 && pressure > 0)
            rises[s] += pressure / (2 * sqrt(decay));
        else if (decay <= 0 && pressure * (b[result->intervals] - b[0]) > 100 * kw_inquiry_threshold(q, s))
            rises[s] = INFINITY;
    }
    return KW_OK;
}

kw_status kw_warn_of_end(kw_inquiry *q, int side) {
    const kw_problem *problem = q->problem;
    const kw_result *result = q->result;
    const kw_table *table = table_ending_at(problem, side);
    if (!table)
        return KW_OK;
    double *rises = KW_NEW(&q->arena, double, 2 * result->level_count), end = problem->domain[side], most = 0;
    if (!rises)
        return KW_FAIL_MEMORY(q->error);
    for (int unknown = 0; unknown < problem->unknown_count; unknown++)
        KW_TRY(add_rises(q, unknown, end, rises));
    int first = -1, worst = -1;
    for (int s = 0; s < result->level_count; s++) {
        if (!(rises[s] > fmax(kw_inquiry_threshold(q, s), 1e-3 * q->least_shift)))
            continue;
        first = first < 0 ? s : first;
        worst = rises[s] > most ? s : worst;
        most = fmax(most, rises[s]);
    }
    if (first < 0)
        return KW_OK;
    char which[80], effect[160], unit[32];
    kw_format(which, sizeof which,
              first == worst && first + 1 == result->level_count ? "state %d presses"
                                                                 : "states from %d on press",
              result->levels[first].index);
    if (isinf(most))
        kw_format(effect, sizeof effect, "is all that holds state %d", result->levels[worst].index);
    else
        kw_format(effect, sizeof effect, "raises state %d by about %.0e%s", result->levels[worst].index, most,
                  kw_spaced_unit(problem, unit));
    return kw_result_warn(
        q->result, q->error,
        "%s against the end of the table %s at %s = %g: the wall there %s. Extend the table, "
        "give it `outside` and a wider `domain`, or state the condition %s(%g) = 0 if the wall "
        "is real",
        which, table->name, problem->variable, end, effect, problem->unknowns[0], end);
}
