#include "solver/formula/scalar.h"

enum {
    MAX_REFLECTED_ORDER = 60
};

static double sech(double a) {
    return 1 / cosh(a);
}

static double sign(double a) {
    return a > 0 ? 1 : a < 0 ? -1 : a;
}

static double step(double a) {
    return a >= 0 ? 1 : a < 0 ? 0 : a;
}

static double delta(double a) {
    return isnan(a) ? a : 0;
}

static double negate(double a) {
    return -a;
}

static const struct {
    const char *name;
    double (*apply)(double);
} functions[KW_OP_POLYGAMMA + 1] = {
    [KW_OP_NEGATE] = {NULL, negate},   [KW_OP_DELTA] = {"delta", delta}, [KW_OP_SIN] = {"sin", sin},
    [KW_OP_COS] = {"cos", cos},        [KW_OP_TAN] = {"tan", tan},       [KW_OP_ASIN] = {"asin", asin},
    [KW_OP_ACOS] = {"acos", acos},     [KW_OP_ATAN] = {"atan", atan},    [KW_OP_SINH] = {"sinh", sinh},
    [KW_OP_COSH] = {"cosh", cosh},     [KW_OP_TANH] = {"tanh", tanh},    [KW_OP_SECH] = {"sech", sech},
    [KW_OP_ASINH] = {"asinh", asinh},  [KW_OP_ACOSH] = {"acosh", acosh}, [KW_OP_ATANH] = {"atanh", atanh},
    [KW_OP_EXP] = {"exp", exp},        [KW_OP_EXPM1] = {"expm1", expm1}, [KW_OP_LOG] = {"log", log},
    [KW_OP_LOG1P] = {"log1p", log1p},  [KW_OP_SQRT] = {"sqrt", sqrt},    [KW_OP_CBRT] = {"cbrt", cbrt},
    [KW_OP_ABS] = {"abs", fabs},       [KW_OP_SIGN] = {"sign", sign},    [KW_OP_STEP] = {"step", step},
    [KW_OP_FLOOR] = {"floor", floor},  [KW_OP_ERF] = {"erf", erf},       [KW_OP_ERFC] = {"erfc", erfc},
    [KW_OP_GAMMA] = {"gamma", tgamma},
};

/* Derivative n of pi cot(pi x): a polynomial in c = cot(pi x), since c' = -pi (1 + c^2). */
static double cotangent_derivative(int n, double x) {
    double terms[MAX_REFLECTED_ORDER + 3] = {0, 1}, c = 1 / tan(M_PI * (x - round(x))), value = 0;
    for (int degree = 2; degree <= n + 1; degree++) {
        double lower = 0; /* the old term k - 1 */
        for (int k = 0; k <= degree; k++) {
            double old = terms[k];
            terms[k] = -M_PI * ((k + 1) * terms[k + 1] + (k - 1) * lower);
            lower = old;
        }
    }
    for (int k = n + 1; k >= 0; k--)
        value = value * c + terms[k];
    return M_PI * value;
}

/* psi_n(x) = psi_n(x + 1) + (-1)^(n+1) n! / x^(n+1) carries x up to where Stirling's series serves. */
static double polygamma(int n, double x) {
    static const double bernoulli[] = {1. / 6,  -1. / 30,     1. / 42, -1. / 30,
                                       5. / 66, -691. / 2730, 7. / 6,  -3617. / 510};
    if (isnan(x) || (x <= 0 && (x == floor(x) || n > MAX_REFLECTED_ORDER)))
        return NAN;
    if (x < 0)
        return (n % 2 ? -1 : 1) * polygamma(n, 1 - x) - cotangent_derivative(n, x);
    double factorial = tgamma(n + 1), sum = 0;
    while (x < 16 + 2 * n) {
        sum += factorial * pow(x, -n - 1);
        x += 1;
    }
    double term = factorial * pow(x, -n - 1);
    sum += term / 2 + (n == 0 ? -log(x) : factorial / n * pow(x, -n));
    term *= (n + 1) / (2 * x);
    for (int k = 1; k <= 8; k++) { /* term = (2k + n - 1)! / ((2k)! x^(2k + n)) */
        sum += bernoulli[k - 1] * term;
        term *= (2. * k + n) * (2. * k + n + 1) / ((2. * k + 1) * (2. * k + 2) * x * x);
    }
    return n % 2 ? sum : -sum;
}

double kw_apply_unary(kw_op op, int order, double a) {
    if (op == KW_OP_POLYGAMMA)
        return polygamma(order, a);
    return functions[op].apply ? functions[op].apply(a) : NAN;
}

const char *kw_function_name(kw_op op) {
    return functions[op].name;
}
