/* Limits of a function, from its values on a geometric ladder of distances. */
#ifndef KW_EIGEN_LIMIT_H
#define KW_EIGEN_LIMIT_H

#include <stdbool.h>

enum {
    KW_RUNGS = 8
};

typedef struct kw_limit {
    double value; /* perhaps infinite; the least value seen, if the function wanders */
    bool wanders; /* it has no limit */
} kw_limit;

/* `noise` is the rounding error of the last value. */
kw_limit kw_limit_of(const double values[KW_RUNGS], double noise);

/* The e of values ~ d^e, from the last two rungs; infinite if they are zero. */
double kw_exponent_of(const double values[KW_RUNGS], const double d[KW_RUNGS]);

/* The nearest multiple of 1/`parts`, if it is within `within`. */
double kw_snap(double value, double parts, double within);

#endif
