/* Row reduction of small matrices whose columns have different units. An entry that cancels to within
 * rounding becomes exactly zero, so that ranks do not depend on those units. */
#ifndef KW_EIGEN_ELIMINATION_H
#define KW_EIGEN_ELIMINATION_H

#include <math.h>
#include <stdbool.h>

/* The share of its terms' sizes below which a sum counts as zero. */
#define KW_CANCELLED 1e-12

static inline double kw_cancelling_sum(double a, double b) {
    return fabs(a + b) <= KW_CANCELLED * (fabs(a) + fabs(b)) ? 0 : a + b;
}

/* Gauss-Jordan elimination of `count` rows, each `width` long, on the columns first .. first + columns - 1
 * that are not `barred` (which may be NULL, and counts from `first`). Returns the rank; row i then has a 1 in
 * column first + pivots[i]. */
int kw_eliminate(double *rows, int count, int width, int first, int columns, const bool *barred, int *pivots);

#endif
