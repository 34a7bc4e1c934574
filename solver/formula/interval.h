/* Interval arithmetic, rounded outwards. */
#ifndef KW_FORMULA_INTERVAL_H
#define KW_FORMULA_INTERVAL_H

#include "solver/formula/tape.h"

#include <math.h>

/* Holds every value that is defined; the bounds are NaN if there is none. */
typedef struct kw_interval {
    double low, high;
    int sign; /* 1 or -1 if all values have it strictly, even where a bound has underflowed to 0; else 0 */
} kw_interval;

/* How an expression behaves on an interval. */
typedef struct kw_grade {
    bool is_smooth; /* it has no jump, kink or pole, and stays in its domain */
    bool is_tame;   /* no smooth function in it has room to rise and fall again */
} kw_grade;

static inline kw_interval kw_between(double low, double high) {
    return (kw_interval){low, high, (low > 0) - (high < 0)};
}
static inline bool kw_is_empty(kw_interval a) {
    return isnan(a.low);
}

/* interval.c. Each lowers `grade` as far as its operation calls for. */
kw_interval kw_interval_binary(kw_op op, kw_interval a, kw_interval b, kw_grade *grade);
kw_interval kw_interval_hull(kw_interval a, kw_interval b);
/* The values between two results of the C library, which are good to `ulps`. */
kw_interval kw_interval_around(double a, double b, double ulps);

/* interval_function.c */
kw_interval kw_interval_unary(kw_op op, int order, kw_interval a, kw_grade *grade);

/* enclose.c. Bounds the tape's last step for from <= x <= to. `work` has room for every step. */
kw_interval kw_tape_enclose(const kw_tape *tape, double from, double to, kw_interval *work, kw_grade *grade);

static inline void kw_lower_grade(kw_grade *grade, bool is_smooth, bool is_tame) {
    grade->is_smooth &= is_smooth;
    grade->is_tame &= is_tame || !is_smooth;
}
/* Whether no value is more than `factor` times another. */
static inline bool kw_varies_within(kw_interval a, double factor) {
    return a.sign > 0 ? a.high <= factor * a.low : a.sign < 0 && a.low >= factor * a.high;
}

#endif
