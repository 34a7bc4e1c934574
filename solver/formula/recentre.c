/* Moving the origin. Most operations merely get new operands. The few that would lose their digits near the
 * origin are rebuilt from their operands' increments, and only those increments are made. */
#include "solver/formula/calculus.h"
#include "solver/formula/increment.h"
#include "solver/formula/point.h"
#include "solver/formula/taylor.h"

#include <float.h>
#include <math.h>

typedef struct move {
    kw_graph *graph;
    double origin;
    kw_tape tape;
    double *values, *errors; /* at the origin */
    bool *is_delicate, *needs_increment;
    bool *is_polynomial; /* its increment is then as good far from the origin as near it */
    kw_local *locals;
} move;

static bool is_sum(kw_op op) {
    return op == KW_OP_ADD || op == KW_OP_SUBTRACT;
}

static bool is_comparison(kw_op op) {
    return op >= KW_OP_LESS && op <= KW_OP_EQUAL;
}

/* The operand at which a function has a zero, a pole or a jump, other than 0, that is nearest to a; or NaN.
 */
static double critical_operand(kw_op op, double a) {
    switch (op) {
    case KW_OP_SIN:
        return M_PI * round(a / M_PI);
    case KW_OP_COS:
        return M_PI * (floor(a / M_PI) + 0.5);
    case KW_OP_TAN:
        return M_PI_2 * round(a / M_PI_2);
    case KW_OP_LOG:
    case KW_OP_ACOS:
    case KW_OP_ACOSH:
        return 1;
    case KW_OP_LOG1P:
        return -1;
    case KW_OP_ATANH:
        return copysign(1, a);
    case KW_OP_FLOOR:
        return round(a);
    default:
        return NAN;
    }
}

static bool is_tan_pole(double a) {
    return fabs(cos(a)) < 0.5;
}

/* Finds a step's value at the origin, and whether it is delicate. What is 0 within rounding becomes 0. */
static void assess(const move *m, int i) {
    const kw_node_info *step = &m->tape.steps[i];
    double *values = m->values, *errors = m->errors;
    bool is_callback = step->op == KW_OP_EXTERNAL && m->tape.externals[step->index].is_callback;
    values[i] = step->op == KW_OP_VARIABLE ? m->origin
                : is_callback              ? NAN
                                           : kw_step_value(&m->tape, i, values);
    errors[i] = 0;
    if (!is_callback)
        kw_step_rounding(&m->tape, i, 1, 1, values, errors, NULL);
    m->is_delicate[i] = false;
    if (kw_operand_count(step->op) == 0)
        return;
    int first = step->operands[0], second = step->operands[1];
    double a = values[first], critical = critical_operand(step->op, a);
    if (is_sum(step->op)) {
        m->is_delicate[i] = fabs(values[i]) < fabs(a) / 16;
        if (m->is_delicate[i] && fabs(values[i]) <= 2 * errors[i] && isfinite(errors[i]))
            values[i] = errors[i] = 0;
    } else if (is_comparison(step->op)) {
        double noise = 2 * (errors[first] + errors[second]);
        m->is_delicate[i] = a != 0 && fabs(a - values[second]) <= noise && isfinite(noise);
        if (m->is_delicate[i])
            values[i] = step->op != KW_OP_LESS;
    } else if (critical != 0 && fabs(a - critical) <= fmin(2 * errors[first] + DBL_EPSILON * fabs(a), 1e-6)) {
        bool is_pole =
            step->op == KW_OP_LOG1P || step->op == KW_OP_ATANH || (step->op == KW_OP_TAN && is_tan_pole(a));
        m->is_delicate[i] = true;
        values[i] = step->op == KW_OP_FLOOR ? critical : is_pole ? NAN : 0;
        errors[i] = 0;
    }
}

/* A function of c + e, where c is its critical operand. */
static kw_node at_critical_operand(kw_graph *graph, kw_op op, double c, kw_node e) {
    switch (op) {
    case KW_OP_SIN:
        return kw_scale(graph, round(cos(c)), kw_unary(graph, KW_OP_SIN, e));
    case KW_OP_COS:
        return kw_scale(graph, -round(sin(c)), kw_unary(graph, KW_OP_SIN, e));
    case KW_OP_TAN:
        e = kw_unary(graph, KW_OP_TAN, e);
        return is_tan_pole(c) ? kw_divide(graph, kw_constant(graph, -1), e) : e;
    case KW_OP_LOG:
        return kw_unary(graph, KW_OP_LOG1P, e);
    case KW_OP_LOG1P:
        return kw_unary(graph, KW_OP_LOG, e);
    case KW_OP_ACOS:
    case KW_OP_ACOSH:
        return kw_arc_from_gap(graph, op, op == KW_OP_ACOS ? kw_negate(graph, e) : e);
    case KW_OP_ATANH: {
        kw_node gap = kw_scale(graph, -round(c), e);
        kw_node ratio = kw_divide(graph, kw_subtract(graph, kw_constant(graph, 2), gap), gap);
        kw_node size = kw_unary(graph, KW_OP_ABS, ratio); /* the gap may be -0 */
        return kw_scale(graph, round(c) / 2, kw_unary(graph, KW_OP_LOG, size));
    }
    default:
        return kw_shift(graph, round(c), kw_unary(graph, KW_OP_FLOOR, e));
    }
}

/* Whether the slopes cancel as well as the values, as in x - sin(x). */
static bool still_cancels(const move *m, kw_node node) {
    if (kw_graph_holds(m->graph, node, KW_HAS_TABLE) || !kw_graph_holds(m->graph, node, KW_HAS_VARIABLE))
        return false;
    kw_scratch scratch;
    kw_scratch_start(&scratch);
    kw_probe probe;
    bool cancels = false;
    if (kw_probe_start(&scratch, m->graph, 1, &node, &probe)) {
        double value = kw_probe_at(&probe, m->origin == 0 ? 1e-30 : 1e-20 * m->origin);
        cancels = fabs(value) < 100 * kw_probe_rounding(&probe);
    } else {
        kw_graph_fail_memory(m->graph);
    }
    kw_scratch_release(&scratch);
    return cancels;
}

static kw_node rebuild_sum(const move *m, int i, const kw_local *a, kw_node plain) {
    kw_graph *graph = m->graph;
    kw_node near = plain;
    if (m->is_delicate[i])
        near = kw_shift(graph, m->values[i],
                        kw_binary(graph, m->tape.steps[i].op, a[0].increment, a[1].increment));
    if (m->values[i] == 0 && (near == KW_ZERO || still_cancels(m, near)))
        near = kw_taylor_increment(graph, m->tape.nodes[i], m->origin, KW_X, near);
    if (!m->is_delicate[i] || m->is_polynomial[i])
        return near;
    return kw_while_near(graph, a[0].increment == KW_ZERO ? a[1] : a[0], near, plain);
}

static kw_node rebuild(const move *m, int i, const kw_local *a) {
    kw_graph *graph = m->graph;
    const kw_node_info *step = &m->tape.steps[i];
    kw_node plain = kw_graph_remake(graph, step, (kw_node[]){a[0].whole, a[1].whole, a[2].whole});
    if (is_sum(step->op) && (m->is_delicate[i] || m->values[i] == 0))
        return rebuild_sum(m, i, a, plain);
    if (!m->is_delicate[i])
        return plain;
    if (is_comparison(step->op))
        return kw_while_near(graph, a[0].increment == KW_ZERO ? a[1] : a[0],
                             kw_binary(graph, step->op, a[0].increment, a[1].increment), plain);
    kw_node near = at_critical_operand(graph, step->op, a->value, a->increment);
    bool is_linear = kw_graph_is_constant(graph, kw_divide(graph, a->increment, KW_X), NULL);
    return is_linear && step->op != KW_OP_ATANH ? near : kw_while_near(graph, *a, near, plain);
}

static kw_local localise(const move *m, int i) {
    kw_graph *graph = m->graph;
    const kw_node_info *step = &m->tape.steps[i];
    kw_local own = {m->values[i], m->tape.nodes[i], KW_ZERO}, a[3] = {0};
    if (step->op == KW_OP_VARIABLE)
        return (kw_local){m->origin, kw_shift(graph, m->origin, KW_X), KW_X};
    if (!(step->holds & KW_HAS_VARIABLE))
        return own;
    bool is_finite = true;
    for (int k = 0; k < kw_operand_count(step->op); k++) {
        a[k] = m->locals[step->operands[k]];
        is_finite &= isfinite(a[k].value) || step->op == KW_OP_IF;
    }
    own.whole = rebuild(m, i, a);
    if (m->needs_increment[i] && isfinite(own.value))
        own.increment = own.value == 0 || !is_finite ? kw_shift(graph, -own.value, own.whole)
                                                     : kw_increment(graph, step, own.value, own.whole, a);
    return own;
}

static bool makes_polynomial(const move *m, const kw_node_info *step) {
    if (kw_operand_count(step->op) == 0)
        return true;
    const kw_node_info *second = &m->tape.steps[step->operands[1]];
    if (!m->is_polynomial[step->operands[0]] || step->op == KW_OP_NEGATE)
        return m->is_polynomial[step->operands[0]];
    if (is_sum(step->op) || step->op == KW_OP_MULTIPLY)
        return m->is_polynomial[step->operands[1]];
    return second->op == KW_OP_CONSTANT &&
           (step->op == KW_OP_DIVIDE || (step->op == KW_OP_POWER && second->value == 2));
}

static kw_node carry_out(const move *m) {
    int count = m->tape.count;
    bool changes = m->origin != 0;
    for (int i = 0; i < count; i++) {
        assess(m, i);
        m->is_polynomial[i] = makes_polynomial(m, &m->tape.steps[i]);
        m->needs_increment[i] = false;
        changes |= m->is_delicate[i] || (is_sum(m->tape.steps[i].op) && m->values[i] == 0);
    }
    if (!changes)
        return m->tape.nodes[count - 1];
    for (int i = count - 1; i >= 0; i--)
        if (m->is_delicate[i] || (m->needs_increment[i] && m->values[i] != 0))
            for (int k = 0; k < kw_operand_count(m->tape.steps[i].op); k++)
                m->needs_increment[m->tape.steps[i].operands[k]] = true;
    for (int i = 0; i < count; i++)
        m->locals[i] = localise(m, i);
    return m->locals[count - 1].whole;
}

kw_node kw_recentre(kw_graph *graph, kw_node node, double origin) {
    if (!kw_graph_holds(graph, node, KW_HAS_VARIABLE))
        return node;
    kw_scratch scratch;
    kw_scratch_start(&scratch);
    move m = {.graph = graph, .origin = origin};
    if (kw_tape_record(&scratch, graph, 1, &node, 0, &m.tape)) {
        int count = m.tape.count;
        m.values = KW_TAKE(&scratch, double, count);
        m.errors = KW_TAKE(&scratch, double, count);
        m.is_delicate = KW_TAKE(&scratch, bool, count);
        m.needs_increment = KW_TAKE(&scratch, bool, count);
        m.is_polynomial = KW_TAKE(&scratch, bool, count);
        m.locals = KW_TAKE(&scratch, kw_local, count);
    }
    bool is_ready = m.values && m.errors && m.is_delicate && m.needs_increment && m.is_polynomial && m.locals;
    node = is_ready ? carry_out(&m) : kw_graph_fail_memory(graph);
    kw_scratch_release(&scratch);
    return graph->status == KW_OK ? node : KW_ZERO;
}
