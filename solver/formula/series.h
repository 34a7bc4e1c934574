/* Arithmetic on truncated power series. A term that cancels to within rounding is made exactly 0. */
#ifndef KW_FORMULA_SERIES_H
#define KW_FORMULA_SERIES_H

#include "solver/formula/graph.h"

enum {
    KW_SERIES_TERMS = 16
};

/* Some term is not finite if there is no series, as at a pole or a kink. */
typedef struct kw_series {
    double terms[KW_SERIES_TERMS];
} kw_series;

kw_series kw_series_unary(kw_op op, int order, kw_series a);
kw_series kw_series_binary(kw_op op, kw_series a, kw_series b);

#endif
