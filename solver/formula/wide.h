/* Numbers that neither overflow nor underflow, for the points at which doubles do. */
#ifndef KW_FORMULA_WIDE_H
#define KW_FORMULA_WIDE_H

#include "solver/formula/graph.h"

/* mantissa * e^exponent. Factors such as x^2 stay in the mantissa, where a huge exponent cannot swallow
 * them: x^2 exp(-x)/exp(-x) is right at x = 1e100. What a double can hold is rounded to one. */
typedef struct kw_wide {
    long double mantissa, exponent;
    bool
        is_off; /* the 0 of a step, comparison or branch; it switches off any factor, as in step(x)*sqrt(x) */
} kw_wide;

static inline kw_wide kw_widen(double value) {
    return (kw_wide){.mantissa = value};
}
double kw_narrow(kw_wide a);
kw_wide kw_wide_unary(kw_op op, int order, kw_wide a);
kw_wide kw_wide_binary(kw_op op, kw_wide a, kw_wide b);

#endif
