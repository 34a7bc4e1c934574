#include "solver/formula/calculus.h"

#include "solver/formula/tape.h"

#include <math.h>

/* What a rewriting makes of `node`, given what it has made of the operands. */
typedef kw_node rule(kw_graph *graph, kw_node node, const kw_node *made, const int *arguments);

/* Parts that hold none of `through` are not entered: they become zero if `vanish`, and else stay. */
static kw_node rewrite(kw_graph *graph, kw_node root, unsigned through, bool vanish, rule *apply,
                       const int *arguments) {
    if (through && !kw_graph_holds(graph, root, through))
        return vanish ? KW_ZERO : root;
    kw_scratch scratch;
    kw_scratch_start(&scratch);
    kw_tape tape;
    kw_node *results = NULL, result = KW_ZERO;
    if (kw_tape_record(&scratch, graph, 1, &root, through, &tape))
        results = KW_TAKE(&scratch, kw_node, tape.count);
    if (!results)
        kw_graph_fail_memory(graph);
    graph->effort += tape.count + root / 256;
    for (int i = 0; results && i < tape.count && graph->status == KW_OK; i++) {
        const kw_node_info *step = &tape.steps[i];
        if (through && !(step->holds & through)) {
            results[i] = vanish ? KW_ZERO : tape.nodes[i];
            continue;
        }
        kw_node made[3] = {0};
        for (int k = 0; k < kw_operand_count(step->op); k++)
            made[k] = results[step->operands[k]];
        result = results[i] = apply(graph, tape.nodes[i], made, arguments);
    }
    kw_scratch_release(&scratch);
    return graph->status == KW_OK ? result : KW_ZERO;
}

/* (1 - a)(1 + a), which does not cancel near |a| = 1. */
static kw_node one_minus_square(kw_graph *graph, kw_node a) {
    return kw_multiply(graph, kw_subtract(graph, KW_ONE, a), kw_add(graph, KW_ONE, a));
}

/* 1/f'(a) for the functions whose slope is a reciprocal, and else KW_ZERO. */
static kw_node inverse_slope(kw_graph *graph, kw_op op, kw_node f, kw_node a) {
    switch (op) {
    case KW_OP_ASIN:
        return kw_unary(graph, KW_OP_SQRT, one_minus_square(graph, a));
    case KW_OP_ACOS:
        return kw_negate(graph, inverse_slope(graph, KW_OP_ASIN, f, a));
    case KW_OP_ATAN:
        return kw_shift(graph, 1, kw_raise(graph, a, 2));
    case KW_OP_ASINH:
        return kw_unary(graph, KW_OP_SQRT, inverse_slope(graph, KW_OP_ATAN, f, a));
    case KW_OP_ACOSH:
        return kw_unary(graph, KW_OP_SQRT, kw_negate(graph, one_minus_square(graph, a)));
    case KW_OP_ATANH:
        return one_minus_square(graph, a);
    case KW_OP_LOG:
        return a;
    case KW_OP_LOG1P:
        return kw_shift(graph, 1, a);
    case KW_OP_SQRT:
        return kw_scale(graph, 2, f);
    case KW_OP_CBRT:
        return kw_scale(graph, 3, kw_raise(graph, f, 2));
    default:
        return KW_ZERO;
    }
}

/* f'(a) for the other functions of one operand. */
static kw_node slope(kw_graph *graph, kw_node_info info, kw_node f, kw_node a) {
    switch (info.op) {
    case KW_OP_NEGATE:
        return kw_constant(graph, -1);
    case KW_OP_SIN:
        return kw_unary(graph, KW_OP_COS, a);
    case KW_OP_COS:
        return kw_negate(graph, kw_unary(graph, KW_OP_SIN, a));
    case KW_OP_TAN:
        return kw_shift(graph, 1, kw_raise(graph, f, 2));
    case KW_OP_SINH:
        return kw_unary(graph, KW_OP_COSH, a);
    case KW_OP_COSH:
        return kw_unary(graph, KW_OP_SINH, a);
    case KW_OP_TANH:
        return kw_raise(graph, kw_unary(graph, KW_OP_SECH, a), 2);
    case KW_OP_SECH:
        return kw_negate(graph, kw_multiply(graph, f, kw_unary(graph, KW_OP_TANH, a)));
    case KW_OP_EXP:
    case KW_OP_EXPM1:
        return kw_unary(graph, KW_OP_EXP, a);
    case KW_OP_ABS:
        return kw_unary(graph, KW_OP_SIGN, a);
    case KW_OP_ERF:
    case KW_OP_ERFC:
        return kw_scale(graph, info.op == KW_OP_ERF ? M_2_SQRTPI : -M_2_SQRTPI,
                        kw_unary(graph, KW_OP_EXP, kw_negate(graph, kw_raise(graph, a, 2))));
    case KW_OP_GAMMA:
        return kw_multiply(graph, f, kw_unary(graph, KW_OP_POLYGAMMA, a));
    case KW_OP_POLYGAMMA:
    case KW_OP_EXTERNAL:
        info.order++;
        return kw_graph_remake(graph, &info, &a);
    default: /* constant on each piece */
        return KW_ZERO;
    }
}

static kw_node power_rule(kw_graph *graph, kw_node f, kw_node a, kw_node b, const kw_node *d) {
    kw_node by_base = KW_ZERO, by_exponent = KW_ZERO;
    if (d[0] != KW_ZERO) {
        kw_node lowered = kw_binary(graph, KW_OP_POWER, a, kw_shift(graph, -1, b));
        by_base = kw_multiply(graph, kw_multiply(graph, b, lowered), d[0]);
    }
    if (d[1] != KW_ZERO && a != KW_ZERO)
        by_exponent = kw_multiply(graph, f, kw_multiply(graph, kw_unary(graph, KW_OP_LOG, a), d[1]));
    return kw_add(graph, by_base, by_exponent);
}

/* The derivative of f, given those of its operands. */
static kw_node chain_rule(kw_graph *graph, kw_node f, const kw_node *d) {
    if (d[0] == KW_ZERO && d[1] == KW_ZERO && d[2] == KW_ZERO)
        return KW_ZERO;
    kw_node_info info = graph->nodes[f];
    kw_node a = info.operands[0], b = info.operands[1];
    switch (info.op) {
    case KW_OP_ADD:
    case KW_OP_SUBTRACT:
        return kw_binary(graph, info.op, d[0], d[1]);
    case KW_OP_MULTIPLY: {
        kw_node by_left = kw_multiply(graph, d[0], b);
        return kw_add(graph, by_left, kw_multiply(graph, a, d[1]));
    }
    case KW_OP_DIVIDE:
        return kw_divide(graph, kw_subtract(graph, d[0], kw_multiply(graph, f, d[1])), b);
    case KW_OP_POWER:
        return power_rule(graph, f, a, b, d);
    case KW_OP_MIN:
        return kw_if(graph, kw_binary(graph, KW_OP_LESS, a, b), d[0], d[1]);
    case KW_OP_MAX:
        return kw_if(graph, kw_binary(graph, KW_OP_LESS, a, b), d[1], d[0]);
    case KW_OP_IF:
        return kw_if(graph, a, d[1], d[2]);
    default: {
        kw_node divisor = inverse_slope(graph, info.op, f, a);
        return divisor != KW_ZERO ? kw_divide(graph, d[0], divisor)
                                  : kw_multiply(graph, slope(graph, info, f, a), d[0]);
    }
    }
}

static kw_node total_rule(kw_graph *graph, kw_node node, const kw_node *made, const int *arguments) {
    (void)arguments;
    if (graph->nodes[node].op == KW_OP_UNKNOWN)
        return kw_unary(graph, KW_OP_PRIME, node);
    return node == KW_X ? KW_ONE : chain_rule(graph, node, made);
}

static kw_node partial_rule(kw_graph *graph, kw_node node, const kw_node *made, const int *arguments) {
    return node == arguments[0] ? KW_ONE : chain_rule(graph, node, made);
}

static kw_node with_operands(kw_graph *graph, kw_node node, const kw_node *operands) {
    kw_node_info info = graph->nodes[node];
    bool same =
        operands[0] == info.operands[0] && operands[1] == info.operands[1] && operands[2] == info.operands[2];
    return same ? node : kw_graph_remake(graph, &info, operands);
}

static kw_node expansion_rule(kw_graph *graph, kw_node node, const kw_node *made, const int *arguments) {
    (void)arguments;
    return graph->nodes[node].op == KW_OP_PRIME ? kw_derivative(graph, made[0])
                                                : with_operands(graph, node, made);
}

static kw_node substitution_rule(kw_graph *graph, kw_node node, const kw_node *made, const int *arguments) {
    return node == arguments[0] ? arguments[1] : with_operands(graph, node, made);
}

static kw_node end_rule(kw_graph *graph, kw_node node, const kw_node *made, const int *arguments) {
    kw_node_info info = graph->nodes[node];
    return info.op == KW_OP_UNKNOWN ? kw_end_value(graph, info.index, info.order, arguments[0])
                                    : with_operands(graph, node, made);
}

kw_node kw_expand_primes(kw_graph *graph, kw_node node) {
    return rewrite(graph, node, KW_HAS_PRIME, false, expansion_rule, NULL);
}

kw_node kw_derivative(kw_graph *graph, kw_node node) {
    return rewrite(graph, kw_expand_primes(graph, node), KW_HAS_VARIABLE | KW_HAS_UNKNOWN, true, total_rule,
                   NULL);
}

/* The least common thing that a node holds, which all that contain the node hold too. */
static unsigned trace_of(const kw_graph *graph, kw_node node) {
    unsigned holds = graph->nodes[node].holds;
    return holds ? 1U << (31 - __builtin_clz(holds)) : 0;
}

kw_node kw_partial(kw_graph *graph, kw_node node, kw_node with_respect_to) {
    return rewrite(graph, node, trace_of(graph, with_respect_to), true, partial_rule, &with_respect_to);
}

kw_node kw_substitute(kw_graph *graph, kw_node node, kw_node old, kw_node replacement) {
    return rewrite(graph, node, trace_of(graph, old), false, substitution_rule,
                   (kw_node[]){old, replacement});
}

kw_node kw_at_end(kw_graph *graph, kw_node node, int side) {
    return rewrite(graph, kw_expand_primes(graph, node), KW_HAS_UNKNOWN, false, end_rule, &side);
}
