/* Smooth features. f(a(x)) can change suddenly only where a(x) passes through, or turns in, the zone in which
 * f is lively: near 0 for tanh or a divisor, at its highest for exp. The width is the distance over which a
 * changes enough to move f by about its own size. */
#include "solver/formula/interval.h"
#include "solver/formula/point.h"
#include "solver/formula/search.h"

typedef enum shape {
    FRONT,       /* tanh, erf, sech: lively near a = 0 */
    EXPONENTIAL, /* that too, and wherever it peaks */
    NEAR_POLE,   /* a divisor, root or logarithm: lively where |a| is least */
    SPIKE,       /* a high power: lively where |a| is greatest */
    CENTRE       /* a low power: it has no width of its own, but tells where a well lies */
} shape;

enum {
    HIGH_POWER = 16
};

typedef struct source {
    kw_search *search;
    shape shape;
    double steepness; /* of a power */
    kw_probe probe;   /* of a */
    kw_interval *work;
} source;

static double value_at(const source *s, double x) {
    s->search->budget -= s->probe.tape.count;
    return kw_probe_at(&s->probe, x);
}

/* The change of a from `value`, a step h to the side of x on which it is greater. */
static double change_over(const source *s, double x, double value, double h) {
    const double *range = s->search->range;
    double left = x > range[0] ? value_at(s, fmax(x - h, range[0])) - value : 0;
    double right = x < range[1] ? value_at(s, fmin(x + h, range[1])) - value : 0;
    return fabs(left) > fabs(right) || isnan(right) ? left : right;
}

/* To within a quarter, the least distance over which a changes by `amount`; infinite if it never does. Steps
 * grow from below, as if a were a parabola, so that a later wave cannot be mistaken for the first. */
static double distance_to_change(const source *s, double x, double value, double amount, double *change) {
    const double *range = s->search->range;
    double longest = fmin(fmax(x - range[0], range[1] - x), 1e100);
    double too_short = fmax(DBL_EPSILON * fabs(x), 1e-300), too_long = INFINITY;
    for (double h = fmax(1e-9 * fabs(x), 1e-30); too_long > 1.25 * too_short;) {
        *change = change_over(s, x, value, h);
        double share = isnan(*change) ? 0 : fabs(*change) / amount;
        if (share > 0.8 && share < 1.25)
            return h;
        if (share < 1 && h >= longest)
            return INFINITY;
        *(share < 1 ? &too_short : &too_long) = h;
        h = isfinite(too_long) ? sqrt(too_short) * sqrt(too_long) : h * fmin(fmax(1 / sqrt(share), 1.5), 1e6);
    }
    return too_long;
}

/* At an end, only the flank of a feature that is centred outside counts. */
static bool reaches_in(shape shape, double value, double change) {
    bool grows = value == 0 || (value > 0) == (change > 0);
    if (shape == EXPONENTIAL && value > 0 && !grows)
        return true;
    return shape == SPIKE ? !grows : grows;
}

static double lively_size(const source *s) {
    return s->shape == FRONT ? 40 : 750;
}

static void consider(const source *s, double x, bool is_end) {
    double value = value_at(s, x), amount = 1, change = 0;
    if (s->shape == NEAR_POLE || s->shape == SPIKE) {
        amount = fabs(value) / fmax(s->steepness, 2);
    } else if (!(fabs(value) < lively_size(s))) {
        return;
    }
    if (s->shape == CENTRE) /* its width is nominal, so it may as well be one that doubles can resolve */
        amount = fmax(amount, 1e3 * kw_probe_rounding(&s->probe));
    if (!isnormal(amount) || kw_probe_rounding(&s->probe) >= amount || kw_probe_is_blind(&s->probe))
        return;
    double width = distance_to_change(s, x, value, amount, &change);
    if (s->shape == CENTRE && x != 0)
        width = fmin(width, fabs(x));
    if (isfinite(width) && (!is_end || reaches_in(s->shape, value, change)))
        kw_search_add(s->search, (kw_landmark){KW_LANDMARK_FEATURE, x, width, s->shape == CENTRE});
}

static void consider_points(const source *s) {
    kw_search *search = s->search;
    for (int k = 0; k < search->point_count; k++) {
        if (search->budget < 0)
            search->range[0] = search->range[1] = search->anchor;
        else
            consider(s, search->points[k], false);
    }
}

/* An operand that varies little cannot make f narrower than it is itself. */
static bool is_mild(const source *s, double a, double b) {
    kw_grade unused;
    s->search->budget -= 2 * s->probe.tape.count;
    kw_interval values = kw_tape_enclose(&s->probe.tape, fmin(a, b), fmax(a, b), s->work, &unused);
    if (s->shape == NEAR_POLE || s->shape == SPIKE)
        return kw_varies_within(values, 1 + 4 / fmax(s->steepness, 1));
    if (s->shape == CENTRE)
        return values.sign != 0;
    return !(values.high - values.low > 4) || values.low > lively_size(s) || values.high < -lively_size(s);
}

static bool holds_wave(const kw_tape *tape) {
    for (int i = 0; i < tape->count; i++)
        if (tape->steps[i].op == KW_OP_SIN || tape->steps[i].op == KW_OP_COS)
            return true;
    return false;
}

/* An operand such as x + 2 sin(x) turns without end, but far out its turns are mere ripples. */
static double end_of_interest(const source *s, double end) {
    double anchor = s->search->anchor, reach = fmax(-1e30, fmin(end - anchor, 1e30));
    for (int k = 0; k < 200 && reach != 0 && is_mild(s, anchor + reach / 2, anchor + reach); k++) {
        reach /= 2;
        end = anchor + reach;
    }
    return end;
}

static void consider_interior(const source *s, kw_node operand) {
    kw_search *search = s->search;
    double *range = search->range, whole[2] = {range[0], range[1]};
    for (int side = 0; side < 2 && holds_wave(&s->probe.tape); side++)
        range[side] = end_of_interest(s, whole[side]);
    const double trimmed[2] = {range[0], range[1]};
    if (s->shape != NEAR_POLE && s->shape != SPIKE) {
        kw_find_level(search, operand, 0);
        consider_points(s);
    }
    if (s->shape != CENTRE && !kw_graph_holds(search->graph, operand, KW_HAS_TABLE)) { /* its knots serve */
        kw_find_turns(search, operand);
        consider_points(s);
    }
    for (int side = 0; side < 2; side++)
        if (range[side] == trimmed[side])
            range[side] = whole[side];
}

static bool is_algebraic(const kw_tape *tape) {
    for (int i = 0; i < tape->count; i++) {
        kw_op op = tape->steps[i].op;
        if (op > KW_OP_POWER && op != KW_OP_NEGATE && op != KW_OP_ABS && op != KW_OP_SQRT)
            return false;
    }
    return true;
}

static void examine(const source *s, kw_node operand) {
    kw_search *search = s->search;
    if ((s->shape == CENTRE && !is_algebraic(&s->probe.tape)) ||
        is_mild(s, search->range[0], search->range[1]))
        return;
    consider_interior(s, operand);
    for (int side = 0; side < 2 && s->shape != CENTRE; side++)
        if (isfinite(search->range[side]))
            consider(s, search->range[side], true);
}

static void find(kw_search *search, shape shape, double steepness, kw_node operand) {
    if (kw_graph_holds(search->graph, operand, KW_HAS_FREE_LEAF | KW_HAS_CALLBACK) ||
        !kw_graph_holds(search->graph, operand, KW_HAS_VARIABLE))
        return;
    kw_scratch scratch;
    kw_scratch_start(&scratch);
    source s = {.search = search, .shape = shape, .steepness = steepness};
    if (kw_probe_start(&scratch, search->graph, 1, &operand, &s.probe))
        s.work = KW_TAKE(&scratch, kw_interval, s.probe.tape.count);
    if (s.work)
        examine(&s, operand);
    else
        kw_graph_fail_memory(search->graph);
    kw_scratch_release(&scratch);
}

/* A product comes near 0 where a factor does, and factors are easier to solve. Exponentials have features of
 * their own. */
static void find_near_poles(kw_search *search, kw_node node, double steepness, int depth) {
    kw_node_info info = search->graph->nodes[node];
    double p;
    if (info.op == KW_OP_MULTIPLY && depth < 8) {
        find_near_poles(search, info.operands[0], steepness, depth + 1);
        find_near_poles(search, info.operands[1], steepness, depth + 1);
    } else if (info.op == KW_OP_POWER && kw_graph_is_constant(search->graph, info.operands[1], &p) && p > 0) {
        find(search, NEAR_POLE, steepness * p, info.operands[0]);
    } else if (info.op != KW_OP_EXP && info.op != KW_OP_COSH) {
        find(search, NEAR_POLE, steepness, node);
    }
}

static void find_in_power(kw_search *search, kw_node base, kw_node exponent) {
    kw_graph *graph = search->graph;
    double p;
    if (!kw_graph_is_constant(graph, exponent, &p)) {
        find(search, EXPONENTIAL, 1, kw_multiply(graph, exponent, kw_unary(graph, KW_OP_LOG, base)));
        return;
    }
    if (p < 0 || p != floor(p))
        find_near_poles(search, base, p < 0 ? -p : 1, 0);
    else
        find(search, CENTRE, p, base);
    if (p >= HIGH_POWER)
        find(search, SPIKE, p, base);
}

void kw_find_features(kw_search *search, kw_node node) {
    kw_graph *graph = search->graph;
    kw_node_info info = graph->nodes[node];
    kw_node a = info.operands[0];
    switch (info.op) {
    case KW_OP_DIVIDE:
        find_near_poles(search, info.operands[1], 1, 0);
        break;
    case KW_OP_POWER:
        find_in_power(search, a, info.operands[1]);
        break;
    case KW_OP_LOG:
    case KW_OP_SQRT:
    case KW_OP_CBRT:
    case KW_OP_GAMMA:
        find_near_poles(search, a, 1, 0);
        break;
    case KW_OP_LOG1P:
        find(search, NEAR_POLE, 1, kw_shift(graph, 1, a));
        break;
    case KW_OP_ASIN:
    case KW_OP_ACOS:
    case KW_OP_ATANH:
    case KW_OP_ACOSH:
        find(search, NEAR_POLE, 1, kw_shift(graph, -1, kw_raise(graph, a, 2)));
        break;
    case KW_OP_TAN:
        find(search, NEAR_POLE, 1, kw_unary(graph, KW_OP_COS, a));
        break;
    case KW_OP_EXP:
    case KW_OP_EXPM1:
    case KW_OP_SINH:
    case KW_OP_COSH:
        find(search, EXPONENTIAL, 1, a);
        break;
    case KW_OP_ATAN:
    case KW_OP_ASINH:
    case KW_OP_TANH:
    case KW_OP_SECH:
    case KW_OP_ERF:
    case KW_OP_ERFC:
        find(search, FRONT, 1, a);
        break;
    default:
        break;
    }
}
