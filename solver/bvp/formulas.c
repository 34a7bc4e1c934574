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

kw_status kw_bvp_formulas_create(kw_arena *arena, kw_graph *graph, int row_count, const kw_node *rows,
                                 int input_count, int varying, const kw_node *inputs,
                                 kw_bvp_formulas *formulas, kw_error *error) {
    *formulas = (kw_bvp_formulas){.row_count = row_count, .input_count = input_count, .inputs = inputs};
    formulas->terms = KW_NEW(arena, kw_bvp_term, row_count * varying);
    formulas->outputs = KW_NEW(arena, kw_node, row_count * (varying + 1));
    if (!formulas->terms || !formulas->outputs)
        return KW_FAIL_MEMORY(error);
    for (int row = 0; row < row_count; row++) {
        formulas->outputs[row] = rows[row];
        for (int input = 0; input < varying; input++) {
            kw_node slope = kw_partial(graph, rows[row], inputs[input]);
            if (slope == KW_ZERO)
                continue;
            formulas->outputs[row_count + formulas->term_count] = slope;
            formulas->terms[formulas->term_count++] = (kw_bvp_term){row, input};
        }
    }
    kw_bvp_nodes nodes;
    KW_TRY(kw_bvp_nodes_within(arena, graph, row_count, rows, true, &nodes, error));
    formulas->linear = true;
    for (int i = 0; i < nodes.count; i++)
        formulas->linear = formulas->linear && keeps_linearity(graph, nodes.items[i]);
    return kw_program_compile(arena, graph, kw_bvp_output_count(formulas), formulas->outputs, input_count,
                              inputs, &formulas->program, error);
}
