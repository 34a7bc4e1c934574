/* Operations on two intervals. Exact results are not widened, so that 1 - x^2 stays >= 0 on [0, 1]. */
#include "solver/formula/interval.h"

#include <float.h>

static const kw_interval empty = {NAN, NAN, 0}, everything = {-INFINITY, INFINITY, 0};

static double lesser(double a, double b) {
    return a < b ? a : b;
}

static double greater(double a, double b) {
    return a > b ? a : b;
}

/* A lower bound on what `value` approximates. An underflow keeps its sign, as a zero does. */
static double below(double value, double ulps) {
    if (fabs(value) < DBL_MIN)
        return signbit(value) ? -DBL_MIN : 0;
    return value == INFINITY ? DBL_MAX : value - ulps * DBL_EPSILON * fabs(value);
}

kw_interval kw_interval_around(double a, double b, double ulps) {
    if (isunordered(a, b))
        return everything;
    return kw_between(lesser(below(a, ulps), below(b, ulps)), -lesser(below(-a, ulps), below(-b, ulps)));
}

kw_interval kw_interval_hull(kw_interval a, kw_interval b) {
    if (kw_is_empty(a) || kw_is_empty(b))
        return kw_is_empty(a) ? b : a;
    return (kw_interval){lesser(a.low, b.low), greater(a.high, b.high), a.sign == b.sign ? a.sign : 0};
}

static kw_interval negated(kw_interval a) {
    return (kw_interval){-a.high, -a.low, -a.sign};
}

static double sum_below(double a, double b) {
    double sum = a + b, b_part = sum - a, lost = (a - (sum - b_part)) + (b - b_part);
    return lost >= 0 ? sum : isnan(sum) ? -INFINITY : below(sum, 1);
}

static double product_below(double a, double b) {
    if (a == 0 || b == 0)
        return 0;
    double product = a * b;
    return fabs(product) > 1e-290 && fma(a, b, -product) >= 0 ? product : below(product, 1);
}

static double quotient_below(double a, double positive) {
    if (a == 0 || (isinf(positive) && a > 0))
        return 0;
    double quotient = a / positive;
    if (isnan(quotient))
        return -INFINITY;
    return fabs(a) > 1e-290 && fma(-quotient, positive, a) >= 0 ? quotient : below(quotient, 1);
}

static kw_interval sum(kw_interval a, kw_interval b) {
    kw_interval result = kw_between(sum_below(a.low, b.low), -sum_below(-a.high, -b.high));
    if (a.low >= 0 && b.low >= 0 && a.sign + b.sign > 0)
        result.sign = 1;
    if (a.high <= 0 && b.high <= 0 && a.sign + b.sign < 0)
        result.sign = -1;
    return result;
}

static kw_interval product(kw_interval a, kw_interval b) {
    if (b.low < 0 && b.high <= 0)
        return negated(product(a, negated(b)));
    if (b.low < 0)
        return kw_interval_hull(product(a, kw_between(b.low, 0)), product(a, kw_between(0, b.high)));
    return (kw_interval){product_below(a.low, a.low < 0 ? b.high : b.low),
                         -product_below(-a.high, a.high > 0 ? b.high : b.low), a.sign * b.sign};
}

static kw_interval quotient(kw_interval a, kw_interval b) {
    if (b.low < 0 && b.high <= 0)
        return negated(quotient(a, negated(b)));
    if (b.low < 0)
        return a.low == 0 && a.high == 0 ? a : everything;
    double least = fabs(b.low), most = fabs(b.high); /* no -0 */
    return (kw_interval){quotient_below(a.low, a.low < 0 ? least : most),
                         -quotient_below(-a.high, a.high > 0 ? least : most), a.sign * b.sign};
}

/* For a base that is not negative. The power is monotone in each operand, so the corners decide. */
static kw_interval power_of_size(kw_interval a, kw_interval b) {
    double least = fabs(a.low), most = fabs(a.high), ulps = 4 + lesser(fabs(b.low), 32);
    kw_interval result;
    if (b.low == 2 && b.high == 2)
        result = product(a, a);
    else
        result = kw_interval_around(pow(least, b.low), pow(most, b.low), ulps);
    if (b.high != b.low)
        result = kw_interval_hull(result, kw_interval_around(pow(least, b.high), pow(most, b.high), ulps));
    result.sign = a.sign;
    return result;
}

static kw_interval power(kw_interval a, kw_interval b, kw_grade *grade) {
    bool is_whole = b.low == b.high && b.low == floor(b.low);
    double steepness = greater(fabs(b.low), fabs(b.high));
    kw_lower_grade(grade, a.sign > 0 || (is_whole && (a.sign < 0 || b.low >= 0)),
                   (is_whole && b.low >= 0 && b.low <= 4) ||
                       (kw_varies_within(a, 1 + 2 / (1 + steepness)) && b.high - b.low <= 1));
    kw_interval right = empty, left = empty;
    if (a.high >= 0 && a.sign >= 0)
        right = power_of_size((kw_interval){greater(a.low, 0), a.high, a.sign}, b);
    if (a.low < 0 && floor(b.high) >= b.low) { /* a negative base has only whole powers */
        left = power_of_size((kw_interval){greater(-a.high, 0), -a.low, -a.sign}, b);
        if (!is_whole)
            left = kw_interval_hull(left, negated(left));
        else if (b.low / 2 != floor(b.low / 2))
            left = negated(left);
    }
    return kw_interval_hull(left, right);
}

static kw_interval least(kw_interval a, kw_interval b, kw_grade *grade) {
    kw_lower_grade(grade, a.high < b.low || b.high < a.low, true);
    return (kw_interval){lesser(a.low, b.low), lesser(a.high, b.high), a.sign < b.sign ? a.sign : b.sign};
}

static kw_interval comparison(kw_op op, kw_interval a, kw_interval b, kw_grade *grade) {
    kw_interval gap = sum(b, negated(a));
    bool may_hold = op == KW_OP_LESS ? gap.high > 0 : op == KW_OP_LESS_EQUAL ? gap.sign >= 0 : gap.sign == 0;
    bool must_hold = op == KW_OP_LESS ? gap.sign > 0 : gap.low >= 0 && (op != KW_OP_EQUAL || gap.high <= 0);
    kw_lower_grade(grade, may_hold == must_hold, true);
    return kw_between(must_hold, may_hold);
}

kw_interval kw_interval_binary(kw_op op, kw_interval a, kw_interval b, kw_grade *grade) {
    if (kw_is_empty(a) || kw_is_empty(b)) { /* a step that is off makes 0 of anything */
        bool a_is_off = (op == KW_OP_MULTIPLY || op == KW_OP_DIVIDE) && !kw_is_empty(a) && a.sign == 0;
        bool b_is_off = op == KW_OP_MULTIPLY && !kw_is_empty(b) && b.sign == 0;
        return a_is_off || b_is_off ? kw_between(0, 0) : empty;
    }
    kw_grade unused = *grade;
    if (isinf(a.high - a.low + (b.high - b.low)) && !grade->is_smooth) /* as for functions */
        grade = &unused;
    switch (op) {
    case KW_OP_ADD:
        return sum(a, b);
    case KW_OP_SUBTRACT:
        return sum(a, negated(b));
    case KW_OP_MULTIPLY:
        return product(a, b);
    case KW_OP_DIVIDE:
        kw_lower_grade(grade, b.sign != 0, kw_varies_within(b, 4));
        return quotient(a, b);
    case KW_OP_POWER:
        return power(a, b, grade);
    case KW_OP_MIN:
        return least(a, b, grade);
    case KW_OP_MAX:
        return negated(least(negated(a), negated(b), grade));
    default:
        return comparison(op, a, b, grade);
    }
}
