#include "solver/formula/wide.h"

#include "solver/formula/scalar.h"

#include <float.h>

/* The mantissa's logarithm stays within this, so that the product of two is a long double. */
static const long double log_limit = LDBL_MAX_10_EXP * 0.9L;
#if LDBL_MAX_10_EXP > 4000
static const long double mantissa_limit = 1e1900L;
#else
static const long double mantissa_limit = 1e120L;
#endif
/* exp of anything smaller in size is a normal double. */
static const double exp_limit = 700;

static bool is_ordinary(long double value) {
    return fabsl(value) > 1e-300 && fabsl(value) < 1e300;
}

static bool is_special(kw_wide a) {
    return a.mantissa == 0 || !isfinite(a.mantissa);
}

static kw_wide make(long double mantissa, long double exponent) {
    if (exponent == 0 && is_ordinary(mantissa))
        return kw_widen((double)mantissa);
    if (mantissa == 0 || !isfinite(mantissa))
        return (kw_wide){.mantissa = mantissa};
    if (!isfinite(exponent))
        return (kw_wide){.mantissa = mantissa * expl(exponent)};
    if (exponent != 0 && fabsl(exponent) < log_limit / 8)
        return make(mantissa * expl(exponent), 0);
    if (fabsl(mantissa) > mantissa_limit || fabsl(mantissa) < 1 / mantissa_limit)
        return (kw_wide){.mantissa = copysignl(1, mantissa), .exponent = exponent + logl(fabsl(mantissa))};
    return (kw_wide){.mantissa = mantissa, .exponent = exponent};
}

static long double extended(kw_wide a) {
    if (a.exponent == 0)
        return a.mantissa;
    long double half = expl(a.exponent / 2);
    return a.mantissa * half * half;
}

double kw_narrow(kw_wide a) {
    if (fabsl(a.exponent) > 1500 && is_ordinary(a.mantissa))
        return copysign(a.exponent > 0 ? INFINITY : 0, (double)a.mantissa);
    return (double)extended(a);
}

static long double log_of_size(kw_wide a) {
    return logl(fabsl(a.mantissa)) + a.exponent;
}

static kw_wide negated(kw_wide a) {
    a.mantissa = -a.mantissa;
    return a;
}

static kw_wide sum(kw_wide a, kw_wide b) {
    if (a.is_off && b.is_off)
        return a;
    if (a.exponent == b.exponent || !isfinite(a.mantissa) || !isfinite(b.mantissa))
        return make(a.mantissa + b.mantissa, a.exponent);
    if (a.mantissa == 0 || (b.mantissa != 0 && a.exponent < b.exponent))
        return sum(b, a);
    long double gap = b.exponent - a.exponent;
    if (b.mantissa == 0 || (gap < -100 && fabsl(b.mantissa) < 1e20 * fabsl(a.mantissa)))
        return a;
    return make(a.mantissa + b.mantissa * expl(gap), a.exponent);
}

static kw_wide product(kw_wide a, kw_wide b) {
    return make(a.mantissa * b.mantissa, a.exponent + b.exponent);
}

static kw_wide whole_power(kw_wide a, int p) {
    if (p == 1)
        return a;
    kw_wide half = whole_power(a, p / 2), square = product(half, half);
    return p % 2 ? product(square, a) : square;
}

static kw_wide power(kw_wide a, double p) {
    if (a.is_off && p > 0)
        return a;
    if (is_special(a) || !isfinite(p))
        return kw_widen(kw_apply_binary(KW_OP_POWER, kw_narrow(a), p));
    if (p == floor(p) && p != 0 && fabs(p) <= 64) {
        kw_wide raised = whole_power(a, (int)fabs(p));
        return p > 0 ? raised : make(1 / raised.mantissa, -raised.exponent);
    }
    if (a.exponent == 0 && is_ordinary(a.mantissa)) {
        double plain = pow((double)a.mantissa, p);
        if (is_ordinary(plain))
            return kw_widen(plain);
    }
    double sign = a.mantissa < 0 ? pow(-1, p) : 1;
    long double growth = p * logl(fabsl(a.mantissa));
    if (fabsl(growth) < log_limit)
        return make(sign * powl(fabsl(a.mantissa), p), p * a.exponent);
    return make(sign, p * a.exponent + growth);
}

static kw_wide truth(double value) {
    return (kw_wide){.mantissa = value, .is_off = value == 0};
}

/* -1, 0 or 1 as a is below, at or above b; or NaN. */
static double compare(kw_wide a, kw_wide b) {
    if (a.mantissa == b.mantissa && a.exponent == b.exponent)
        return 0;
    long double difference = sum(a, negated(b)).mantissa;
    return difference > 0 ? 1 : difference < 0 ? -1 : (double)difference;
}

kw_wide kw_wide_binary(kw_op op, kw_wide a, kw_wide b) {
    switch (op) {
    case KW_OP_ADD:
        return sum(a, b);
    case KW_OP_SUBTRACT:
        return sum(a, negated(b));
    case KW_OP_MULTIPLY:
        return a.is_off ? a : b.is_off ? b : product(a, b);
    case KW_OP_DIVIDE:
        return a.is_off ? a : make(a.mantissa / b.mantissa, a.exponent - b.exponent);
    case KW_OP_POWER:
        return power(a, kw_narrow(b));
    case KW_OP_MIN:
    case KW_OP_MAX: {
        double side = compare(a, b);
        return isnan(side) ? kw_widen(NAN) : (side < 0) == (op == KW_OP_MIN) ? a : b;
    }
    default:
        return truth(kw_apply_binary(op, compare(a, b), 0));
    }
}

/* For a > 26, where the terms of the asymptotic series fall by a factor of 80 or more. */
static kw_wide erfc_tail(long double a) {
    long double series = 1;
    for (int k = 8; k >= 1; k--)
        series = 1 - series * (2 * k - 1) / (2 * a * a);
    return make(series * (M_2_SQRTPI / 2) / a, -a * a);
}

/* Functions of an operand that has underflowed. */
static kw_wide near_zero(kw_op op, int order, kw_wide a) {
    switch (op) {
    case KW_OP_SIN:
    case KW_OP_TAN:
    case KW_OP_ASIN:
    case KW_OP_ATAN:
    case KW_OP_SINH:
    case KW_OP_TANH:
    case KW_OP_ASINH:
    case KW_OP_ATANH:
    case KW_OP_EXPM1:
    case KW_OP_LOG1P:
        return a;
    case KW_OP_ERF:
        return make(M_2_SQRTPI * a.mantissa, a.exponent);
    case KW_OP_GAMMA:
        return power(a, -1);
    default:
        return kw_widen(kw_apply_unary(op, order, copysign(DBL_MIN, (double)a.mantissa)));
    }
}

/* Functions whose value or operand may be out of a double's range when the operand is large. */
static kw_wide far_out(kw_op op, int order, kw_wide a, double value) {
    long double size = isfinite(value) ? fabs(value) : fabsl(extended(a));
    bool is_large = size > exp_limit;
    int sign;
    if (is_large && (op == KW_OP_EXP || (op == KW_OP_EXPM1 && value > 0)))
        return make(1, copysignl(size, value));
    if (is_large && (op == KW_OP_SINH || op == KW_OP_COSH))
        return make(op == KW_OP_SINH ? copysign(0.5, value) : 0.5, size);
    if (is_large && op == KW_OP_SECH)
        return make(2, -size);
    if (op == KW_OP_ERFC && value > 26)
        return erfc_tail(size);
    if (op == KW_OP_GAMMA && value > 170)
        return make(1, lgammal_r(size, &sign));
    if (isinf(value) && (op == KW_OP_ASINH || (op == KW_OP_ACOSH && value > 0)))
        return make(copysignl(log_of_size(a) + M_LN2, value), 0);
    if (value == INFINITY && op == KW_OP_LOG1P)
        return make(log_of_size(a), 0);
    if (isinf(value) && op == KW_OP_FLOOR)
        return a;
    return kw_widen(kw_apply_unary(op, order, value));
}

kw_wide kw_wide_unary(kw_op op, int order, kw_wide a) {
    if (op == KW_OP_NEGATE || op == KW_OP_ABS)
        return op == KW_OP_NEGATE || a.mantissa < 0 ? negated(a) : a;
    if (op == KW_OP_STEP)
        return truth(kw_apply_unary(op, 0, compare(a, kw_widen(0))));
    if (is_special(a))
        return kw_widen(kw_apply_unary(op, order, (double)a.mantissa));
    if (op == KW_OP_SQRT)
        return make(sqrtl(a.mantissa), a.exponent / 2);
    if (op == KW_OP_CBRT)
        return make(cbrtl(a.mantissa), a.exponent / 3);
    if (op == KW_OP_LOG)
        return make(a.mantissa > 0 ? log_of_size(a) : NAN, 0);
    double value = kw_narrow(a);
    return fabs(value) < DBL_MIN ? near_zero(op, order, a) : far_out(op, order, a, value);
}
