#include "solver/formula/increment.h"

#include "solver/formula/scalar.h"
#include "solver/formula/store.h"
#include "solver/formula/taylor.h"

kw_node kw_while_near(kw_graph *graph, kw_local a, kw_node near, kw_node far) {
    kw_node distance = kw_unary(graph, KW_OP_ABS, kw_shift(graph, -a.value, a.whole));
    return kw_if(graph, kw_binary(graph, KW_OP_LESS, distance, kw_constant(graph, fabs(a.value) / 2)), near,
                 far);
}

kw_node kw_arc_from_gap(kw_graph *graph, kw_op op, kw_node gap) {
    kw_node half_chord = kw_unary(graph, KW_OP_SQRT, kw_scale(graph, 0.5, gap));
    return kw_scale(graph, 2, kw_unary(graph, op == KW_OP_ACOSH ? KW_OP_ASINH : KW_OP_ASIN, half_chord));
}

static kw_node over(kw_graph *graph, kw_node node, double divisor) {
    return kw_divide(graph, node, kw_constant(graph, divisor));
}

/* log(a/a0) */
static kw_node log_ratio(kw_graph *graph, kw_local a) {
    return kw_while_near(graph, a, kw_unary(graph, KW_OP_LOG1P, over(graph, a.increment, a.value)),
                         kw_unary(graph, KW_OP_LOG, over(graph, a.whole, a.value)));
}

static kw_local product(kw_graph *graph, kw_local a, kw_local b) {
    kw_node increment =
        a.whole == b.whole
            ? kw_multiply(graph, a.increment, kw_shift(graph, a.value, a.whole))
            : kw_add(graph, kw_scale(graph, a.value, b.increment), kw_multiply(graph, a.increment, b.whole));
    return (kw_local){a.value * b.value, kw_multiply(graph, a.whole, b.whole), increment};
}

static kw_local whole_power(kw_graph *graph, kw_local a, int p) {
    if (p == 1)
        return a;
    kw_local half = whole_power(graph, a, p / 2), square = product(graph, half, half);
    return p % 2 ? product(graph, square, a) : square;
}

static kw_node power(kw_graph *graph, double value, kw_node plain, kw_local a, kw_local b) {
    if (a.value == 0)
        return plain;
    if (b.increment == KW_ZERO && b.value == floor(b.value) && b.value != 0 && fabs(b.value) < 1e6) {
        kw_local raised = whole_power(graph, a, (int)fabs(b.value));
        return b.value > 0 ? raised.increment
                           : kw_scale(graph, -value, kw_divide(graph, raised.increment, raised.whole));
    }
    if (a.value < 0)
        return plain;
    kw_node exponent = kw_multiply(graph, b.whole, log_ratio(graph, a));
    if (b.increment != KW_ZERO)
        exponent = kw_add(graph, exponent, kw_scale(graph, log(a.value), b.increment));
    return kw_scale(graph, value, kw_unary(graph, KW_OP_EXPM1, exponent));
}

/* f(c + e) - f(c) = f'(c) sin(e) - 2 f(c) sin(e/2)^2 for sin and cos, and likewise for sinh and cosh. */
static kw_node wave(kw_graph *graph, kw_op op, double value, kw_local a) {
    bool is_circular = op == KW_OP_SIN || op == KW_OP_COS;
    kw_op odd = is_circular ? KW_OP_SIN : KW_OP_SINH, even = is_circular ? KW_OP_COS : KW_OP_COSH;
    kw_node slope = kw_unary(graph, op == odd ? even : odd, kw_constant(graph, a.value)); /* sin(pi) is 0 */
    kw_node first = kw_multiply(graph, slope, kw_unary(graph, odd, a.increment));
    kw_node second = kw_raise(graph, kw_unary(graph, odd, kw_scale(graph, 0.5, a.increment)), 2);
    return kw_add(graph, op == KW_OP_COS ? kw_negate(graph, first) : first,
                  kw_scale(graph, is_circular ? -2 * value : 2 * value, second));
}

static kw_node branch(kw_graph *graph, double value, kw_local a) {
    return isfinite(a.value) && fabs(a.value - value) <= 1e-15 * fabs(value)
               ? a.increment
               : kw_shift(graph, -value, a.whole);
}

static kw_node extreme(kw_graph *graph, kw_op op, double value, kw_local a, kw_local b) {
    return kw_binary(graph, op, branch(graph, value, a), branch(graph, value, b));
}

static kw_node other_function(kw_graph *graph, const kw_node_info *step, kw_local a, kw_node plain) {
    if ((step->op == KW_OP_ASIN || step->op == KW_OP_ACOS) && fabs(a.value) == 1) {
        kw_node arc = kw_arc_from_gap(graph, KW_OP_ACOS, kw_scale(graph, -a.value, a.increment));
        return kw_scale(graph, step->op == KW_OP_ASIN ? -a.value : a.value, arc);
    }
    if (step->op == KW_OP_EXTERNAL || kw_operand_count(step->op) == 2)
        return plain;
    kw_node function = kw_graph_remake(graph, step, (kw_node[]){KW_X});
    return kw_taylor_increment(graph, function, a.value, a.increment, plain);
}

kw_node kw_increment(kw_graph *graph, const kw_node_info *step, double value, kw_node whole,
                     const kw_local *a) {
    kw_node plain = kw_shift(graph, -value, whole);
    switch (step->op) {
    case KW_OP_ADD:
    case KW_OP_SUBTRACT:
        return kw_binary(graph, step->op, a[0].increment, a[1].increment);
    case KW_OP_NEGATE:
        return kw_negate(graph, a->increment);
    case KW_OP_MULTIPLY:
        return product(graph, a[0], a[1]).increment;
    case KW_OP_DIVIDE:
        return kw_divide(graph, kw_subtract(graph, a[0].increment, kw_scale(graph, value, a[1].increment)),
                         a[1].whole);
    case KW_OP_POWER:
        return power(graph, value, plain, a[0], a[1]);
    case KW_OP_SQRT:
        return kw_divide(graph, a->increment, kw_shift(graph, value, whole));
    case KW_OP_EXP:
    case KW_OP_EXPM1:
        return kw_scale(graph, exp(a->value), kw_unary(graph, KW_OP_EXPM1, a->increment));
    case KW_OP_LOG:
        return log_ratio(graph, *a);
    case KW_OP_SIN:
    case KW_OP_COS:
    case KW_OP_SINH:
    case KW_OP_COSH:
        return wave(graph, step->op, value, *a);
    case KW_OP_ABS:
        return extreme(graph, KW_OP_MAX, value, *a,
                       (kw_local){-a->value, kw_negate(graph, a->whole), kw_negate(graph, a->increment)});
    case KW_OP_MIN:
    case KW_OP_MAX:
        return extreme(graph, step->op, value, a[0], a[1]);
    case KW_OP_IF:
        return kw_if(graph, a[0].whole, branch(graph, value, a[1]), branch(graph, value, a[2]));
    default:
        return other_function(graph, step, *a, plain);
    }
}
