#include "solver/eigen/model.h"

#include <math.h>

kw_status kw_model_create(const kw_problem *problem, const kw_request *request, kw_result *result,
                          kw_model *model, kw_error *error) {
    result->graph = kw_graph_copy(problem->graph);
    *model = (kw_model){.problem = problem,
                        .request = request,
                        .result = result,
                        .arena = &result->arena,
                        .graph = result->graph,
                        .error = error,
                        .layout = KW_NEW(&result->arena, kw_layout, 1),
                        .gauge = {.omega = KW_ONE}};
    if (!model->graph || !model->layout)
        return KW_FAIL_MEMORY(error);
    KW_TRY(kw_read_operator(model));
    result->equation_order = 2 * model->written.half_order;
    KW_TRY(kw_choose_gauge(model));
    KW_TRY(kw_classify_ends(model));
    KW_TRY(kw_choose_solutions(model));
    KW_TRY(kw_factor_ends(model));
    KW_TRY(kw_apply_conditions(model));
    return kw_graph_status(model->graph, error);
}

double kw_end_offset(const kw_model *model, const kw_end *end, double distance) {
    bool rightwards = isfinite(kw_end_x(model, end)) ? end->side == 0 : end->side == 1;
    return rightwards ? distance : -distance;
}

/* Values are taken a few ulps from a site, or `steps` times as far. */
static double value_off(const kw_model *model, kw_node node, int site, int side, double steps) {
    const kw_layout *layout = model->layout;
    int stretch = layout->sites[site].stretch - !side;
    double edge = layout->stretches[stretch].edges[!side];
    double d = edge + steps * (kw_layout_inside(layout, stretch, !side) - edge);
    return kw_layout_evaluate(layout, model->graph, stretch, node, d);
}

double kw_value_beside(const kw_model *model, kw_node node, int site, int side) {
    return value_off(model, node, site, side, 1);
}

double kw_limit_beside(const kw_model *model, kw_node node, int site, int side) {
    double value = value_off(model, node, site, side, 1);
    return fabs(value) < fabs(value_off(model, node, site, side, 16)) / 2 ? 0 : value;
}

/* A continuous coefficient changes across the few ulps too, but a jump does not grow with the distance. */
double kw_jump_at(const kw_model *model, kw_node node, int site) {
    if (!kw_graph_holds(model->graph, node, KW_HAS_SWITCH | KW_HAS_CALLBACK))
        return 0;
    double left = value_off(model, node, site, 0, 1), right = value_off(model, node, site, 1, 1),
           jump = right - left;
    double wider = value_off(model, node, site, 1, 16) - value_off(model, node, site, 0, 16);
    return fabs(wider - jump) <= fabs(jump) / 4 && fabs(jump) > 1e-13 * (fabs(left) + fabs(right)) ? jump : 0;
}

kw_status kw_gather_nodes(const kw_model *model, kw_node root, kw_op op, kw_node **nodes, int *count) {
    kw_node *found = KW_NEW(model->arena, kw_node, root + 1);
    bool *within = KW_NEW(model->arena, bool, root + 1);
    if (!found || !within)
        return KW_FAIL_MEMORY(model->error);
    *nodes = found;
    *count = 0;
    within[root] = true;
    for (kw_node node = root; node >= 0; node--) {
        if (!within[node])
            continue;
        kw_node_info info = kw_graph_node(model->graph, node);
        if (info.op == op)
            found[(*count)++] = node;
        for (int i = 0; i < kw_operand_count(info.op); i++)
            within[info.operands[i]] = true;
    }
    return KW_OK;
}

const char *kw_model_text(const kw_model *model, const char *format, ...) {
    char text[400];
    va_list arguments;
    va_start(arguments, format);
    kw_format_list(text, sizeof text, format, arguments);
    va_end(arguments);
    return kw_arena_copy_text(model->arena, text);
}
