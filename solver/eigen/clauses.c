#include "solver/eigen/clauses.h"

#include "solver/formula/calculus.h"

#include <math.h>

kw_status kw_clause_create(const kw_model *model, kw_clause *clause) {
    int count = kw_jet_count(&model->written);
    double *numbers = KW_NEW(model->arena, double, 2 * count);
    if (!numbers)
        return KW_FAIL_MEMORY(model->error);
    *clause = (kw_clause){.a = numbers, .b = numbers + count};
    return KW_OK;
}

kw_status kw_clause_read(const kw_model *model, const kw_condition *condition, kw_clause *clause) {
    const kw_problem *problem = model->problem;
    kw_graph *graph = model->graph;
    KW_TRY(kw_clause_create(model, clause));
    if (condition->natural_side >= 0) {
        clause->sides[condition->natural_side] = true;
        return KW_OK;
    }
    kw_node *leaves = NULL, rest = condition->residual, eigenvalue = kw_eigenvalue(graph);
    int count = 0;
    KW_TRY(kw_gather_nodes(model, condition->residual, KW_OP_END_VALUE, &leaves, &count));
    for (int i = 0; i < count; i++) {
        kw_node_info leaf = kw_graph_node(graph, leaves[i]);
        kw_node factor = kw_partial(graph, condition->residual, leaves[i]),
                slope = kw_partial(graph, factor, eigenvalue);
        double x = problem->domain[leaf.side];
        double a = kw_evaluate(graph, kw_substitute(graph, factor, eigenvalue, KW_ZERO), x),
               b = kw_evaluate(graph, slope, x);
        KW_TRY(kw_graph_status(graph, model->error));
        if (kw_graph_holds(graph, factor, KW_HAS_END_VALUE) ||
            kw_graph_holds(graph, slope, KW_HAS_EIGENVALUE) || !isfinite(a + b))
            return KW_FAIL_AT(
                problem, condition->place, model->error, KW_UNMET,
                "a condition of an eigenproblem must be linear in the end values and in %s, with "
                "finite coefficients; this one is nonlinear or not finite",
                problem->eigenvalue);
        if (leaf.order >= 2 * model->written.half_order)
            return KW_FAIL_AT(problem, condition->place, model->error, KW_INVALID,
                              "a condition may hold derivatives below the equation's order, which is %d",
                              2 * model->written.half_order);
        int index = kw_jet_index(&model->written, leaf.side, leaf.index, leaf.order);
        clause->a[index] = a;
        clause->b[index] = b;
        clause->sides[leaf.side] |= a != 0 || b != 0;
        rest = kw_substitute(graph, rest, leaves[i], KW_ZERO);
    }
    if (rest != KW_ZERO && !(kw_evaluate(graph, rest, 0) == 0))
        return KW_FAIL_AT(
            problem, condition->place, model->error, KW_INVALID,
            "a condition of an eigenproblem must be homogeneous, as u(0) = 0 is; eigenfunctions "
            "come normalised, and need no condition for that");
    return KW_OK;
}

void kw_clause_add_flux(const kw_model *model, const kw_form *flux, int row, int side, double sign,
                        kw_clause *clause) {
    int site = side ? model->layout->site_count - 1 : 0;
    clause->sides[side] = true;
    for (const kw_term *term = flux->terms; term < flux->terms + flux->count; term++) {
        if (term->of.row != row)
            continue;
        int index = kw_jet_index(flux, side, term->of.column, term->of.trial);
        clause->a[index] += sign * kw_limit_beside(model, term->a, site, !side);
        clause->b[index] -= sign * kw_limit_beside(model, term->b, site, !side);
    }
}
