#include "solver/formula/series.h"

#include "solver/formula/scalar.h"

#include <float.h>

enum {
    N = KW_SERIES_TERMS
};

static const kw_series none = {{NAN, NAN}}, one = {{1}};

/* `size` is the sum of the sizes of what was added. */
static double cleaned(double total, double size) {
    return fabs(total) < 32 * DBL_EPSILON * size ? 0 : total;
}

static kw_series sum(kw_series a, double factor, kw_series b) {
    for (int k = 0; k < N; k++)
        a.terms[k] = cleaned(a.terms[k] + factor * b.terms[k], fabs(a.terms[k]));
    return a;
}

static kw_series scaled(double factor, kw_series a) {
    return sum((kw_series){{0}}, factor, a);
}

static kw_series product(kw_series a, kw_series b) {
    kw_series result;
    for (int k = 0; k < N; k++) {
        double total = 0, size = 0;
        for (int j = 0; j <= k; j++) {
            total += a.terms[j] * b.terms[k - j];
            size += fabs(a.terms[j] * b.terms[k - j]);
        }
        result.terms[k] = cleaned(total, size);
    }
    return result;
}

/* f(a), given the series of f about a's first term. */
static kw_series composed(kw_series f, kw_series a) {
    kw_series result = {{0}};
    a.terms[0] = 0;
    for (int k = N - 1; k >= 0; k--) {
        result = product(result, a);
        result.terms[0] += f.terms[k];
    }
    return result;
}

static kw_series power(kw_series a, double p) {
    if (p == floor(p) && p >= 1 && p < 1e6) {
        kw_series half = p == 1 ? one : power(a, floor(p / 2));
        return product(product(half, half), fmod(p, 2) == 1 ? a : one);
    }
    kw_series binomial = {{pow(a.terms[0], p)}};
    for (int k = 1; k < N; k++)
        binomial.terms[k] = binomial.terms[k - 1] * (p - k + 1) / (k * a.terms[0]);
    return composed(binomial, a);
}

/* f(a), where f'' = curvature * f. */
static kw_series oscillation(double value, double slope, double curvature, kw_series a) {
    double noise = curvature < 0 ? DBL_EPSILON * fabs(a.terms[0]) : 0; /* sin(pi) is 0 */
    kw_series f = {{fabs(value) < noise ? 0 : value, fabs(slope) < noise ? 0 : slope}};
    for (int k = 2; k < N; k++)
        f.terms[k] = curvature * f.terms[k - 2] / (k * (k - 1));
    return composed(f, a);
}

/* f(a), from its value and the series of f'(a). */
static kw_series integrated(double value, kw_series slope, kw_series a) {
    kw_series rate = {{0}}, result = {{value}};
    for (int k = 1; k < N; k++)
        rate.terms[k - 1] = k * a.terms[k];
    rate = product(rate, slope);
    for (int k = 1; k < N; k++)
        result.terms[k] = rate.terms[k - 1] / k;
    return result;
}

static kw_series polygamma(int order, kw_series a) {
    kw_series f;
    for (int k = 0; k < N; k++)
        f.terms[k] = kw_apply_unary(KW_OP_POLYGAMMA, order + k, a.terms[0]) / tgamma(k + 1);
    return composed(f, a);
}

kw_series kw_series_unary(kw_op op, int order, kw_series a) {
    double c = a.terms[0], value = kw_apply_unary(op, order, c);
    kw_series square = product(a, a);
    switch (op) {
    case KW_OP_NEGATE:
        return scaled(-1, a);
    case KW_OP_SIN:
    case KW_OP_COS:
        return oscillation(value, op == KW_OP_SIN ? cos(c) : -sin(c), -1, a);
    case KW_OP_SINH:
    case KW_OP_COSH:
        return oscillation(value, op == KW_OP_SINH ? cosh(c) : sinh(c), 1, a);
    case KW_OP_EXP:
        return oscillation(value, value, 1, a);
    case KW_OP_EXPM1:
        return integrated(value, kw_series_unary(KW_OP_EXP, 0, a), a);
    case KW_OP_TAN:
        return product(kw_series_unary(KW_OP_SIN, 0, a), power(kw_series_unary(KW_OP_COS, 0, a), -1));
    case KW_OP_TANH:
        return integrated(value, power(kw_series_unary(KW_OP_SECH, 0, a), 2), a);
    case KW_OP_SECH:
        return power(kw_series_unary(KW_OP_COSH, 0, a), -1);
    case KW_OP_ASIN:
    case KW_OP_ACOS:
        return integrated(value, scaled(op == KW_OP_ASIN ? 1 : -1, power(sum(one, -1, square), -0.5)), a);
    case KW_OP_ATAN:
    case KW_OP_ATANH:
        return integrated(value, power(sum(one, op == KW_OP_ATAN ? 1 : -1, square), -1), a);
    case KW_OP_ASINH:
    case KW_OP_ACOSH:
        return integrated(value, power(sum(square, op == KW_OP_ASINH ? 1 : -1, one), -0.5), a);
    case KW_OP_LOG:
    case KW_OP_LOG1P:
        return integrated(value, power(op == KW_OP_LOG ? a : sum(a, 1, one), -1), a);
    case KW_OP_SQRT:
        return power(a, 0.5);
    case KW_OP_CBRT:
        return scaled(value, power(scaled(1 / c, a), 1. / 3));
    case KW_OP_ERF:
    case KW_OP_ERFC: {
        kw_series bell = kw_series_unary(KW_OP_EXP, 0, scaled(-1, square));
        return integrated(value, scaled(op == KW_OP_ERF ? M_2_SQRTPI : -M_2_SQRTPI, bell), a);
    }
    case KW_OP_GAMMA:
        return scaled(value, kw_series_unary(KW_OP_EXP, 0, integrated(0, polygamma(0, a), a)));
    case KW_OP_POLYGAMMA:
        return polygamma(order, a);
    default:
        return none;
    }
}

static bool is_constant(kw_series a) {
    for (int k = 1; k < N; k++)
        if (a.terms[k] != 0)
            return false;
    return true;
}

kw_series kw_series_binary(kw_op op, kw_series a, kw_series b) {
    switch (op) {
    case KW_OP_ADD:
    case KW_OP_SUBTRACT:
        return sum(a, op == KW_OP_ADD ? 1 : -1, b);
    case KW_OP_MULTIPLY:
        return product(a, b);
    case KW_OP_DIVIDE:
        return is_constant(b) ? scaled(1 / b.terms[0], a) : product(a, power(b, -1));
    case KW_OP_POWER:
        return is_constant(b) ? power(a, b.terms[0])
                              : kw_series_unary(KW_OP_EXP, 0, product(b, kw_series_unary(KW_OP_LOG, 0, a)));
    default:
        return none;
    }
}
