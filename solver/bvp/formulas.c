#include "solver/bvp/formulas.h"

#include "lib/fail.h"
#include "solver/formula/calculus.h"

kw_status kw_bvp_nodes_within(kw_arena *arena, const kw_graph *graph, int root_count, const kw_node *roots,
                              bool under_primes, kw_bvp_nodes *nodes, kw_error *error) {
    int size = kw_graph_size(graph), count = 0;
    bool *reached = KW_NEW(arena, bool, size);
    if (!reached)
        return KW_FAIL_MEMORY(error);
    for (int i = 0; i < root_count; i++)
        reached[roots[i]] = true;
    for (kw_node node = size - 1; node >= 0; node--) {
        if (!reached[node])
            continue;
        count++;
        kw_node_info info = kw_graph_node(graph, node);
        for (int i = 0; i < kw_operand_count(info.op) && (under_primes || info.op != KW_OP_PRIME); i++)
            reached[info.operands[i]] = true;
    }
    *nodes = (kw_bvp_nodes){.items = KW_NEW(arena, kw_node, count)};
    if (!nodes->items)
        return KW_FAIL_MEMORY(error);
    for (kw_node node = size - 1; node >= 0; node--)
        if (reached[node])
            nodes->items[nodes->count++] = node;
    return KW_OK;
}

/* Only sums, and products with what is known, are linear: step(u) has a constant derivative, but is not. */
static bool keeps_linearity(const kw_graph *graph, kw_node node) {
    const unsigned sought = KW_HAS_UNKNOWN | KW_HAS_END_VALUE;
    kw_node_info info = kw_graph_node(graph, node);
    if (!(info.holds & sought) || kw_operand_count(info.op) == 0)
        return true;
    bool first = kw_graph_holds(graph, info.operands[0], sought);
    switch (info.op) {
    case KW_OP_ADD:
    case KW_OP_SUBTRACT:
    case KW_OP_NEGATE:
        return true;
    case KW_OP_MULTIPLY:
        return !first || !kw_graph_holds(graph, info.operands[1], sought);
    case KW_OP_DIVIDE:
        return !kw_graph_holds(graph, info.operands[1], sought);
    default:
        return info.op == KW_OP_IF && !first;
    }
}

kw_status kw_bvp_formulas_create(kw_arena *arena, kw_graph *graph, kw_bvp_nodes rows, kw_bvp_nodes watched,
                                 kw_bvp_nodes inputs, int varying, kw_bvp_formulas *formulas,
                                 kw_error *error) {
    *formulas =
        (kw_bvp_formulas){.row_count = rows.count, .input_count = inputs.count, .inputs = inputs.items};
    formulas->terms = KW_NEW(arena, kw_bvp_term, rows.count * varying);
    formulas->outputs = KW_NEW(arena, kw_node, rows.count * (varying + 1) + watched.count);
    if (!formulas->terms || !formulas->outputs)
        return KW_FAIL_MEMORY(error);
    for (int row = 0; row < rows.count; row++) {
        formulas->outputs[row] = rows.items[row];
        for (int input = 0; input < varying; input++) {
            kw_node slope = kw_partial(graph, rows.items[row], inputs.items[input]);
            if (slope == KW_ZERO)
                continue;
            formulas->outputs[rows.count + formulas->term_count] = slope;
            formulas->terms[formulas->term_count++] = (kw_bvp_term){row, input};
        }
    }
    for (; formulas->watched_count < watched.count; formulas->watched_count++)
        formulas->outputs[kw_bvp_output_count(formulas)] = watched.items[formulas->watched_count];
    kw_bvp_nodes nodes;
    KW_TRY(kw_bvp_nodes_within(arena, graph, rows.count, rows.items, true, &nodes, error));
    formulas->linear = true;
    for (int i = 0; i < nodes.count; i++)
        formulas->linear = formulas->linear && keeps_linearity(graph, nodes.items[i]);
    return kw_program_compile(arena, graph, kw_bvp_output_count(formulas), formulas->outputs, inputs.count,
                              inputs.items, &formulas->program, error);
}
