/* Functions of an interval. */
#include "solver/formula/interval.h"

#include "solver/formula/scalar.h"

#include <float.h>

static const kw_interval everything = {-INFINITY, INFINITY, 0};

enum {
    LIBRARY_ULPS = 6, /* covers the scalar and the vector routines */
    GAMMA_ULPS = 1000
};

static kw_interval image(kw_op op, int order, kw_interval a, double ulps) {
    return kw_interval_around(kw_apply_unary(op, order, a.low), kw_apply_unary(op, order, a.high), ulps);
}

static kw_interval clipped(kw_interval a, double low, double high) {
    return (kw_interval){a.low > low ? a.low : low, a.high < high ? a.high : high, a.sign};
}

static kw_interval size_of(kw_interval a) {
    if (a.low >= 0)
        return a;
    return (kw_interval){a.high < 0 ? -a.high : 0, a.high > -a.low ? a.high : -a.low, a.sign != 0};
}

/* Whether phase + k * period may lie in `a` for some whole k. */
static bool meets(kw_interval a, double phase, double period) {
    double slack = 4 * DBL_EPSILON * (fabs(a.low) + fabs(a.high));
    return !(ceil((a.low - slack - phase) / period) > floor((a.high + slack - phase) / period));
}

static kw_interval wave(kw_op op, kw_interval a) {
    if (!(a.high - a.low < 2 * M_PI))
        return kw_between(-1, 1);
    double crest = op == KW_OP_SIN ? M_PI_2 : 0;
    kw_interval ends = clipped(image(op, 0, a, LIBRARY_ULPS), -1, 1);
    bool starts_at_zero = op == KW_OP_SIN && a.low == 0 && a.high < 3;
    double low = meets(a, crest + M_PI, 2 * M_PI) ? -1 : starts_at_zero ? 0 : ends.low;
    return kw_between(low, meets(a, crest, 2 * M_PI) ? 1 : ends.high);
}

/* Between poles, log|gamma| and the polygammas of odd order are convex, and those of even order rise. */
static kw_interval gamma_family(kw_op op, int order, kw_interval a, kw_grade *grade) {
    bool has_pole = a.sign <= 0 && ceil(a.low) <= fmin(a.high, 0);
    kw_lower_grade(grade, !has_pole, a.high - a.low < 0.5);
    if (has_pole || isinf(a.high))
        return a.sign > 0 && op == KW_OP_GAMMA ? kw_between(0.88, INFINITY) : everything;
    kw_interval ends = image(op, order, a, GAMMA_ULPS);
    if (op == KW_OP_POLYGAMMA && order % 2 == 0) { /* their sums cancel near their zeros */
        double slack = a.sign > 0 && order > 0 ? 0 : 1e-13 * tgamma(order + 1) * ldexp(1, order);
        return kw_between(ends.low - slack, ends.high + slack);
    }
    int next = op == KW_OP_GAMMA ? 0 : order + 1;
    double slope = kw_apply_unary(KW_OP_POLYGAMMA, next, a.low);
    if (slope >= 0 || kw_apply_unary(KW_OP_POLYGAMMA, next, a.high) <= 0)
        return ends;
    double dip = op == KW_OP_GAMMA ? fmax(exp(slope * (a.high - a.low)), 0) : 0;
    return ends.low >= 0 ? kw_between(ends.low * dip, ends.high) : kw_between(ends.low, ends.high * dip);
}

/* A function that is monotone on its domain [low, high], and singular at the domain's finite ends. */
static kw_interval on_domain(kw_op op, kw_interval a, double low, double high, kw_grade *grade) {
    if (a.high < low || a.low > high)
        return kw_between(NAN, NAN);
    double room = fmin(a.low - low, high - a.high);
    kw_lower_grade(grade, room > 0 || (low == 0 && a.sign > 0), a.high - a.low <= 3 * room);
    a = clipped(a, low, high);
    kw_interval result = image(op, 0, a, LIBRARY_ULPS);
    if (op != KW_OP_LOG && op != KW_OP_ACOS && op != KW_OP_ACOSH)
        result.sign = a.sign;
    return result;
}

/* Past `settled`, a double shows no more of the function's change. */
static kw_interval exponential(kw_op op, kw_interval a, double settled, kw_grade *grade) {
    kw_lower_grade(grade, true, a.high - a.low <= 2 || size_of(a).low > settled);
    bool is_even = op == KW_OP_COSH || op == KW_OP_SECH;
    kw_interval result = image(op, 0, is_even ? size_of(a) : a, LIBRARY_ULPS);
    result.sign = is_even || op == KW_OP_EXP || op == KW_OP_ERFC ? 1 : a.sign;
    if (op == KW_OP_TANH || op == KW_OP_SECH || op == KW_OP_ERF)
        return clipped(result, -1, 1);
    return clipped(result, op == KW_OP_COSH ? 1 : op == KW_OP_EXPM1 ? -1 : -INFINITY, INFINITY);
}

static kw_interval staircase(kw_op op, kw_interval a, kw_grade *grade) {
    double low = a.sign > 0 && a.low == 0 ? DBL_MIN : a.low;
    double high = a.sign < 0 && a.high == 0 ? -DBL_MIN : a.high;
    kw_interval result = kw_between(kw_apply_unary(op, 0, low), kw_apply_unary(op, 0, high));
    kw_lower_grade(grade, result.low == result.high, true);
    return result;
}

static kw_interval rising(kw_op op, kw_interval a) {
    kw_interval result = image(op, 0, a, LIBRARY_ULPS);
    result.sign = a.sign;
    return result;
}

kw_interval kw_interval_unary(kw_op op, int order, kw_interval a, kw_grade *grade) {
    if (kw_is_empty(a))
        return a;
    kw_grade unused = *grade;
    if (isinf(a.high - a.low) && !grade->is_smooth) /* the bounds stem from a pole, and say nothing */
        grade = &unused;
    switch (op) {
    case KW_OP_NEGATE:
        return (kw_interval){-a.high, -a.low, -a.sign};
    case KW_OP_DELTA:
        return kw_between(0, 0);
    case KW_OP_ABS:
        kw_lower_grade(grade, a.low >= 0 || a.high <= 0, true);
        return size_of(a);
    case KW_OP_SIGN:
    case KW_OP_STEP:
    case KW_OP_FLOOR:
        return staircase(op, a, grade);
    case KW_OP_SIN:
    case KW_OP_COS:
        kw_lower_grade(grade, true, a.high - a.low <= 1);
        return wave(op, a);
    case KW_OP_TAN:
        kw_lower_grade(grade, !meets(a, M_PI_2, M_PI), a.high - a.low <= 0.5);
        return meets(a, M_PI_2, M_PI) ? everything : image(op, 0, a, LIBRARY_ULPS);
    case KW_OP_ASIN:
    case KW_OP_ACOS:
    case KW_OP_ATANH:
        return on_domain(op, a, -1, 1, grade);
    case KW_OP_ACOSH:
        return on_domain(op, a, 1, INFINITY, grade);
    case KW_OP_LOG1P:
        return on_domain(op, a, -1, INFINITY, grade);
    case KW_OP_LOG:
    case KW_OP_SQRT:
        return on_domain(op, a, 0, INFINITY, grade);
    case KW_OP_CBRT:
        kw_lower_grade(grade, a.sign != 0, kw_varies_within(a, 4));
        return rising(op, a);
    case KW_OP_ATAN:
    case KW_OP_ASINH:
        kw_lower_grade(grade, true, a.high - a.low <= 1 || kw_varies_within(a, 4));
        return rising(op, a);
    case KW_OP_TANH:
    case KW_OP_ERF:
    case KW_OP_ERFC:
        return exponential(op, a, 30, grade);
    case KW_OP_SINH:
    case KW_OP_COSH:
    case KW_OP_SECH:
    case KW_OP_EXP:
    case KW_OP_EXPM1:
        return exponential(op, a, 700, grade);
    case KW_OP_GAMMA:
    case KW_OP_POLYGAMMA:
        return gamma_family(op, order, a, grade);
    default:
        return everything;
    }
}
