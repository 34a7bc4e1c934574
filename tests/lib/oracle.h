/* Slow, plain references for the spline tests. */
#ifndef KW_TESTS_LIB_ORACLE_H
#define KW_TESTS_LIB_ORACLE_H

#include "tests/support/suite.h"

#include <math.h>

enum {
    ORACLE_MAX_ORDER = 128
};

/* A `sign` of -1 gives the derivative, and +1 the sum of the sizes of its terms, which rounding scales with.
 */
static inline long double oracle_terms(int order, const double *t, int piece, int derivative, double x,
                                       int sign) {
    long double b[ORACLE_MAX_ORDER] = {0};
    if (derivative >= order || piece < 0 || piece >= order)
        return 0;
    b[piece] = 1;
    for (int k = 2; k <= order; k++)
        for (int i = 0; i + k <= order; i++) {
            long double left = b[i] != 0 ? b[i] / ((long double)t[i + k - 1] - t[i]) : 0;
            long double right = b[i + 1] != 0 ? b[i + 1] / ((long double)t[i + k] - t[i + 1]) : 0;
            b[i] = k > order - derivative
                       ? (k - 1) * (left + sign * right)
                       : ((long double)x - t[i]) * left + ((long double)t[i + k] - x) * right;
        }
    return b[0];
}

/* A derivative of the B-spline on t[0..order], as its piece on [t[piece], t[piece + 1]), by definition. */
static inline long double oracle_bspline(int order, const double *t, int piece, int derivative, double x) {
    return oracle_terms(order, t, piece, derivative, x, -1);
}

/* Check's own comparisons write to a file at each call, which is too slow for inner loops. */
#define ASSERT_NEAR(found, expected, bound)                                                                  \
    do {                                                                                                     \
        long double near_found = (found), near_expected = (expected);                                        \
        if (!(fabsl(near_found - near_expected) <= (bound)))                                                 \
            ck_abort_msg("%s is %.17Lg, not %.17Lg", #found, near_found, near_expected);                     \
    } while (0)

#endif
