/* Running error analysis: each step passes on its operands' errors to first order, and adds its own. */
#include "solver/formula/point.h"

#include "lib/fail.h"
#include "solver/formula/scalar.h"

#include <float.h>
#include <stdlib.h>

static const double half_ulp = DBL_EPSILON / 2, library_error = 2 * DBL_EPSILON;

/* The error e of an operand, after a square root of `square`: finite even where the slope is not. */
static double through_root(double e, double square) {
    return e == 0 ? 0 : e / sqrt(fabs(square) + e / 4);
}

static double through_wave(double f, double e) {
    double change = e * (sqrt(fabs(1 - f * f)) + e);
    return change < 2 ? change : 2;
}

/* What an error e in a does to f = op(a), for the rarer functions. */
static double through_function(const kw_node_info *step, double a, double f, double e) {
    switch (step->op) {
    case KW_OP_TAN:
        return e * (1 + f * f);
    case KW_OP_ASIN:
    case KW_OP_ACOS:
    case KW_OP_ACOSH:
        return through_root(e, 1 - a * a);
    case KW_OP_ATAN:
        return e / (1 + a * a);
    case KW_OP_ASINH:
        return e / fmax(1, fabs(a));
    case KW_OP_ATANH:
        return e / fabs(1 - a * a);
    case KW_OP_SINH:
    case KW_OP_EXPM1:
        return e * (fabs(f) + 1);
    case KW_OP_TANH:
        return e * (1 - f * f);
    case KW_OP_LOG:
        return e / fabs(a);
    case KW_OP_LOG1P:
        return e / fabs(1 + a);
    case KW_OP_SQRT:
        return through_root(e, a) / 2;
    case KW_OP_CBRT:
        return a == 0 ? cbrt(e) : e * f / (3 * a);
    case KW_OP_ERF:
    case KW_OP_ERFC:
        return e * M_2_SQRTPI * exp(-a * a);
    case KW_OP_GAMMA:
        return e * fabs(f * kw_apply_unary(KW_OP_POLYGAMMA, 0, a));
    case KW_OP_POLYGAMMA:
        return e * fabs(kw_apply_unary(KW_OP_POLYGAMMA, step->order + 1, a));
    default: /* constant on each piece */
        return 0;
    }
}

static double through_power(double a, double b, double f, double error_a, double error_b) {
    if (a == 0)
        return b > 0 ? pow(error_a, b) : 0;
    double by_exponent = error_b == 0 ? 0 : error_b * fabs(log(fabs(a)));
    return fabs(f) * (fabs(b / a) * error_a + by_exponent + (fabs(b) < 31 ? fabs(b) + 1 : 32) * half_ulp);
}

/* The argument's error shows in the change of value when the argument is moved by that much. */
static kw_status through_external(const kw_external *external, int order, size_t count, const double *a,
                                  const double *f, const double *error_a, double *errors, kw_error *error) {
    double few[2] = {0}, *moved = count == 1 ? few : calloc(2 * count, sizeof *moved);
    if (!moved)
        return KW_FAIL_MEMORY(error);
    for (size_t p = 0; p < count; p++)
        moved[p] = a[p] - error_a[p] > external->range[0] ? a[p] - error_a[p] : a[p] + error_a[p];
    kw_status status = kw_external_values(external, order, count, moved, moved + count, errors, error);
    for (size_t p = 0; p < count && status == KW_OK; p++)
        errors[p] = fmax(errors[p] + fabs(moved[count + p] - f[p]), 0) + 4 * DBL_EPSILON * fabs(f[p]);
    if (moved != few)
        free(moved);
    return status;
}

/* Whole numbers and short binary fractions are taken to be what their writer meant. */
static double constant_error(double value) {
    return fabs(value) < FLT_MAX && (float)value == value ? 0 : half_ulp * fabs(value);
}

#define AT_EACH_POINT(bound)                                                                                 \
    for (size_t p = 0; p < count; p++)                                                                       \
        e[p] = (bound);                                                                                      \
    return KW_OK

kw_status kw_step_rounding(const kw_tape *tape, int position, size_t count, size_t stride,
                           const double *values, double *errors, kw_error *error) {
    const kw_node_info *step = &tape->steps[position];
    size_t first = (size_t)step->operands[0] * stride, second = (size_t)step->operands[1] * stride;
    const double *f = values + (size_t)position * stride, *a = values + first, *b = values + second;
    const double *ea = errors + first, *eb = errors + second,
                 *ec = errors + (size_t)step->operands[2] * stride;
    double *e = errors + (size_t)position * stride;
    switch (step->op) {
    case KW_OP_CONSTANT:
        AT_EACH_POINT(constant_error(step->value));
    case KW_OP_VARIABLE:
    case KW_OP_UNKNOWN:
    case KW_OP_END_VALUE:
    case KW_OP_EIGENVALUE:
    case KW_OP_INPUT:
        AT_EACH_POINT(DBL_EPSILON * fabs(f[p]));
    case KW_OP_ADD:
    case KW_OP_SUBTRACT:
        AT_EACH_POINT(ea[p] + eb[p] + half_ulp * fabs(f[p]));
    case KW_OP_MULTIPLY:
        AT_EACH_POINT(ea[p] * fabs(b[p]) + fabs(a[p]) * eb[p] + half_ulp * fabs(f[p]));
    case KW_OP_DIVIDE:
        AT_EACH_POINT((ea[p] + fabs(f[p]) * eb[p]) / fabs(b[p]) + half_ulp * fabs(f[p]));
    case KW_OP_POWER:
        if (tape->steps[step->operands[1]].value == 2) {
            AT_EACH_POINT((2 * fabs(a[p]) + ea[p]) * ea[p] + half_ulp * f[p]);
        }
        AT_EACH_POINT(through_power(a[p], b[p], f[p], ea[p], eb[p]));
    case KW_OP_MIN:
    case KW_OP_MAX:
        AT_EACH_POINT(f[p] == a[p] ? ea[p] : eb[p]);
    case KW_OP_IF:
        AT_EACH_POINT(a[p] != 0 ? eb[p] : ec[p]);
    case KW_OP_NEGATE:
    case KW_OP_ABS:
        AT_EACH_POINT(ea[p]);
    case KW_OP_LESS:
    case KW_OP_LESS_EQUAL:
    case KW_OP_EQUAL:
    case KW_OP_SIGN:
    case KW_OP_STEP:
    case KW_OP_FLOOR:
        AT_EACH_POINT(0);
    case KW_OP_SIN:
    case KW_OP_COS:
        AT_EACH_POINT(through_wave(f[p], ea[p]) + library_error * fabs(f[p]));
    case KW_OP_COSH:
    case KW_OP_SECH:
    case KW_OP_EXP:
        AT_EACH_POINT((ea[p] + library_error) * f[p]);
    case KW_OP_EXTERNAL:
        return through_external(&tape->externals[step->index], step->order, count, a, f, ea, e, error);
    default:
        AT_EACH_POINT(through_function(step, a[p], f[p], ea[p]) + library_error * fabs(f[p]));
    }
}
