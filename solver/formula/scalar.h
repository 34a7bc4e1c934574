/* What each operation means on numbers. */
#ifndef KW_FORMULA_SCALAR_H
#define KW_FORMULA_SCALAR_H

#include "solver/formula/external.h"

#include <math.h>

enum {
    KW_CALLBACK_MAX_ORDER = 2
};

/* `order` matters to KW_OP_POLYGAMMA alone. */
double kw_apply_unary(kw_op op, int order, double a);

/* A NaN operand gives NaN, in comparisons too, so that no failure is lost. */
static inline double kw_apply_binary(kw_op op, double a, double b) {
    switch (op) {
    case KW_OP_ADD:
        return a + b;
    case KW_OP_SUBTRACT:
        return a - b;
    case KW_OP_MULTIPLY:
        return a * b;
    case KW_OP_DIVIDE:
        return a / b;
    default:
        break;
    }
    if (isunordered(a, b))
        return NAN;
    switch (op) {
    case KW_OP_POWER:
        return b == 2 ? a * a : a < 0 && b != floor(b) ? NAN : pow(a, b); /* pow(-inf, 0.5) is inf */
    case KW_OP_MIN:
        return a < b ? a : b;
    case KW_OP_MAX:
        return a > b ? a : b;
    case KW_OP_LESS:
        return a < b;
    case KW_OP_LESS_EQUAL:
        return a <= b;
    default:
        return a == b;
    }
}

static inline double kw_apply_if(double condition, double then, double otherwise) {
    return isnan(condition) ? NAN : condition != 0 ? then : otherwise;
}

/* Derivative `order` of a table or callback. `noise`, if not NULL, gets the error of any differencing. */
kw_status kw_external_values(const kw_external *external, int order, size_t count, const double *x,
                             double *values, double *noise, kw_error *error);

/* How many of a table's knots lie below x. */
size_t kw_knots_below(const kw_external *external, double x);

/* The name under which a formula calls a function of one operand, or NULL. */
const char *kw_function_name(kw_op op);

#endif
