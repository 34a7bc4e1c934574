/* Making nodes. Each rule keeps the value wherever the expression is defined, and adds no rounding. */
#include "solver/formula/calculus.h"
#include "solver/formula/scalar.h"
#include "solver/formula/store.h"

#include <float.h>
#include <math.h>

enum {
    MAX_TERMS = 24 /* a longer sum is not searched for terms that cancel */
};

/* factor * rest. A factor of -1 is stored as a negation, and any other as the left operand. */
typedef struct multiple {
    double factor;
    kw_node rest;
} multiple;

static kw_node plain(kw_graph *graph, kw_op op, kw_node left, kw_node right) {
    return kw_graph_intern(graph, (kw_node_info){.op = op, .operands = {left, right}});
}

static kw_node ordered(kw_graph *graph, kw_op op, kw_node a, kw_node b) {
    return a < b ? plain(graph, op, a, b) : plain(graph, op, b, a);
}

static multiple as_multiple(const kw_graph *graph, kw_node node) {
    const kw_node_info *info = &graph->nodes[node];
    if (info->op == KW_OP_CONSTANT)
        return (multiple){info->value, KW_ONE};
    if (info->op == KW_OP_NEGATE)
        return (multiple){-1, info->operands[0]};
    if (info->op == KW_OP_MULTIPLY && graph->nodes[info->operands[0]].op == KW_OP_CONSTANT)
        return (multiple){graph->nodes[info->operands[0]].value, info->operands[1]};
    return (multiple){1, node};
}

static bool product_is_exact(double a, double b) {
    return fabs(a) == 1 || fabs(b) == 1 || (isnormal(a * b) && fma(a, b, -(a * b)) == 0);
}

static bool is_power_of_two(double value) {
    int exponent;
    return fabs(frexp(value, &exponent)) == 0.5 && isnormal(1 / value);
}

static kw_node scaled(kw_graph *graph, double factor, kw_node node) {
    if (factor == 0)
        return KW_ZERO;
    multiple inner = as_multiple(graph, node);
    if (inner.rest == KW_ONE || product_is_exact(factor, inner.factor)) {
        factor *= inner.factor;
        node = inner.rest;
    }
    if (node == KW_ONE)
        return kw_constant(graph, factor);
    if (fabs(factor) == 1)
        return factor > 0 ? node : plain(graph, KW_OP_NEGATE, node, 0);
    return plain(graph, KW_OP_MULTIPLY, kw_constant(graph, factor), node);
}

/* left + sign * right, with each side taken whole. */
static kw_node join(kw_graph *graph, kw_node left, double sign, kw_node right) {
    if (right == KW_ZERO)
        return left;
    if (left == KW_ZERO)
        return scaled(graph, sign, right);
    multiple a = as_multiple(graph, left), b = as_multiple(graph, right);
    double total = a.factor + sign * b.factor;
    if (a.rest == b.rest && total - a.factor == sign * b.factor && total - sign * b.factor == a.factor)
        return scaled(graph, total, a.rest);
    if (b.factor < 0) {
        right = scaled(graph, -1, right);
        sign = -sign;
    }
    if (sign < 0)
        return plain(graph, KW_OP_SUBTRACT, left, right);
    if (a.factor < 0)
        return plain(graph, KW_OP_SUBTRACT, right, scaled(graph, -1, left));
    return ordered(graph, KW_OP_ADD, left, right);
}

/* The terms of a sum, with the factors that they have in it. */
typedef struct terms {
    int count;
    multiple items[MAX_TERMS];
    bool cancels[MAX_TERMS];
} terms;

static bool is_sum(const kw_graph *graph, kw_node node) {
    return graph->nodes[node].op == KW_OP_ADD || graph->nodes[node].op == KW_OP_SUBTRACT;
}

static double second_sign(const kw_node_info *sum) {
    return sum->op == KW_OP_ADD ? 1 : -1;
}

/* False if there are too many, or a factor would have to be rounded. */
static bool list_terms(const kw_graph *graph, double factor, kw_node node, int depth, terms *list) {
    multiple term = as_multiple(graph, node);
    if (list->count == MAX_TERMS || depth == MAX_TERMS || !product_is_exact(factor, term.factor))
        return false;
    factor *= term.factor;
    const kw_node_info *info = &graph->nodes[term.rest];
    if (is_sum(graph, term.rest))
        return list_terms(graph, factor, info->operands[0], depth + 1, list) &&
               list_terms(graph, factor * second_sign(info), info->operands[1], depth + 1, list);
    list->cancels[list->count] = false;
    list->items[list->count++] = (multiple){factor, term.rest};
    return true;
}

/* The sum in its old grouping, less the terms that cancel. `cancels` moves past them all. */
static kw_node without(kw_graph *graph, kw_node node, const bool **cancels) {
    multiple term = as_multiple(graph, node);
    if (!is_sum(graph, term.rest))
        return *(*cancels)++ ? KW_ZERO : node;
    kw_node_info info = graph->nodes[term.rest];
    kw_node left = without(graph, info.operands[0], cancels);
    kw_node right = without(graph, info.operands[1], cancels);
    return scaled(graph, term.factor, join(graph, left, second_sign(&info), right));
}

static bool mark_opposites(terms *list, int split) {
    bool any = false;
    for (int j = split; j < list->count; j++)
        for (int i = 0; i < split && !list->cancels[j]; i++)
            if (list->items[i].rest == list->items[j].rest && !list->cancels[i] &&
                list->items[i].factor + list->items[j].factor == 0)
                any = list->cancels[i] = list->cancels[j] = true;
    return any;
}

/* left + sign * right. A term drops out with its opposite on the other side: (a + b) - a is b. */
static kw_node sum(kw_graph *graph, kw_node left, double sign, kw_node right) {
    terms list;
    list.count = 0;
    if (left != KW_ZERO && right != KW_ZERO && list_terms(graph, 1, left, 0, &list)) {
        int split = list.count;
        if (list_terms(graph, sign, right, 0, &list) && mark_opposites(&list, split)) {
            const bool *cancels = list.cancels;
            left = without(graph, left, &cancels);
            right = without(graph, right, &cancels);
        }
    }
    return join(graph, left, sign, right);
}

/* Moves a sign and a power of two out of a product or quotient, where they can meet other constants. */
static multiple exact_part(kw_graph *graph, kw_node node) {
    multiple whole = as_multiple(graph, node);
    if (whole.factor == 1 || (is_power_of_two(whole.factor) && fabs(log2(fabs(whole.factor))) < 64))
        return whole;
    return whole.factor < 0 ? (multiple){-1, scaled(graph, -1, node)} : (multiple){1, node};
}

static kw_node product(kw_graph *graph, kw_node left, kw_node right) {
    double value;
    if (kw_graph_is_constant(graph, left, &value))
        return scaled(graph, value, right);
    if (kw_graph_is_constant(graph, right, &value))
        return scaled(graph, value, left);
    multiple a = exact_part(graph, left), b = exact_part(graph, right);
    kw_node rest =
        a.rest == b.rest ? kw_raise(graph, a.rest, 2) : ordered(graph, KW_OP_MULTIPLY, a.rest, b.rest);
    return scaled(graph, a.factor * b.factor, rest);
}

static kw_node quotient(kw_graph *graph, kw_node left, kw_node right) {
    double value;
    if (left == KW_ZERO)
        return KW_ZERO;
    if (kw_graph_is_constant(graph, right, &value) && (value == 0 || is_power_of_two(value)))
        return scaled(graph, 1 / value, left);
    multiple a = as_multiple(graph, left), b = as_multiple(graph, right);
    if (a.rest == b.rest)
        return kw_constant(graph, a.factor / b.factor);
    a = exact_part(graph, left);
    b = exact_part(graph, right);
    return scaled(graph, a.factor / b.factor, plain(graph, KW_OP_DIVIDE, a.rest, b.rest));
}

static kw_node power(kw_graph *graph, kw_node base, kw_node exponent) {
    double value;
    if (exponent == KW_ZERO || base == KW_ONE)
        return KW_ONE;
    if (exponent == KW_ONE)
        return base;
    if (kw_graph_is_constant(graph, exponent, &value) && value == 0.5)
        return kw_unary(graph, KW_OP_SQRT, base);
    return plain(graph, KW_OP_POWER, base, exponent);
}

kw_node kw_binary(kw_graph *graph, kw_op op, kw_node left, kw_node right) {
    double a, b;
    if (graph->status != KW_OK)
        return KW_ZERO;
    if (kw_graph_is_constant(graph, left, &a) && kw_graph_is_constant(graph, right, &b))
        return kw_constant(graph, kw_apply_binary(op, a, b));
    switch (op) {
    case KW_OP_ADD:
        return sum(graph, left, 1, right);
    case KW_OP_SUBTRACT:
        return sum(graph, left, -1, right);
    case KW_OP_MULTIPLY:
        return product(graph, left, right);
    case KW_OP_DIVIDE:
        return quotient(graph, left, right);
    case KW_OP_POWER:
        return power(graph, left, right);
    case KW_OP_MIN:
    case KW_OP_MAX:
        return left == right ? left : ordered(graph, op, left, right);
    case KW_OP_LESS:
        return left == right ? KW_ZERO : plain(graph, op, left, right);
    default:
        return left == right ? KW_ONE : plain(graph, op, left, right);
    }
}

/* sin(pi) and cos(pi/2) are 0, as their writer means. */
static double folded(kw_op op, int order, double operand) {
    double value = kw_apply_unary(op, order, operand);
    bool is_circular = op == KW_OP_SIN || op == KW_OP_COS || op == KW_OP_TAN;
    if (is_circular && fabs(operand) < 1e6 && fabs(value) < DBL_EPSILON * fabs(operand))
        return 0;
    return op == KW_OP_DELTA && operand == 0 ? INFINITY : value;
}

kw_node kw_unary(kw_graph *graph, kw_op op, kw_node operand) {
    kw_node_info inner = graph->nodes[operand];
    double exponent;
    if (op == KW_OP_PRIME && inner.op == KW_OP_UNKNOWN)
        return kw_unknown(graph, inner.index, inner.order + 1);
    if (op == KW_OP_PRIME && !(inner.holds & KW_HAS_UNKNOWN))
        return kw_derivative(graph, operand);
    if (inner.op == KW_OP_CONSTANT)
        return kw_constant(graph, folded(op, 0, inner.value));
    if (op == KW_OP_NEGATE)
        return scaled(graph, -1, operand);
    if (op == KW_OP_SQRT && inner.op == KW_OP_POWER &&
        kw_graph_is_constant(graph, inner.operands[1], &exponent) && exponent == 2)
        return kw_unary(graph, KW_OP_ABS, inner.operands[0]);
    return plain(graph, op, operand, 0);
}

kw_node kw_if(kw_graph *graph, kw_node condition, kw_node then, kw_node otherwise) {
    double value;
    if (kw_graph_is_constant(graph, condition, &value))
        return isnan(value) ? condition : value != 0 ? then : otherwise;
    if (then == otherwise)
        return then;
    return kw_graph_intern(graph, (kw_node_info){.op = KW_OP_IF, .operands = {condition, then, otherwise}});
}

/* A table or callback at a fixed point is a constant, as in the condition p(1)*u'(1) = 0. */
static kw_node external(kw_graph *graph, kw_node_info info) {
    const kw_external *function = &graph->externals[info.index];
    double x, value;
    if (function->is_callback && info.order > KW_CALLBACK_MAX_ORDER)
        return kw_graph_fail(graph, KW_INVALID,
                             "a function given as a callback can be differentiated twice at most; give it as "
                             "a formula or a table");
    if (!kw_graph_is_constant(graph, info.operands[0], &x))
        return kw_graph_intern(graph, info);
    kw_status status = kw_external_values(function, info.order, 1, &x, &value, NULL, NULL);
    if (status == KW_NO_MEMORY)
        return kw_graph_fail_memory(graph);
    return status == KW_OK ? kw_constant(graph, value) : kw_graph_fail(graph, status, "a callback failed");
}

kw_node kw_graph_remake(kw_graph *graph, const kw_node_info *like, const kw_node *operands) {
    kw_node_info info = *like;
    double value;
    int count = kw_operand_count(info.op);
    for (int k = 0; k < 3; k++)
        info.operands[k] = k < count ? operands[k] : 0;
    if (info.op == KW_OP_EXTERNAL)
        return external(graph, info);
    if (info.op == KW_OP_POLYGAMMA && kw_graph_is_constant(graph, operands[0], &value))
        return kw_constant(graph, folded(info.op, info.order, value));
    if (count == 0 || info.op == KW_OP_POLYGAMMA)
        return kw_graph_intern(graph, info);
    if (count == 1)
        return kw_unary(graph, info.op, operands[0]);
    return count == 2 ? kw_binary(graph, info.op, operands[0], operands[1])
                      : kw_if(graph, operands[0], operands[1], operands[2]);
}
