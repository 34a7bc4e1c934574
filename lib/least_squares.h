/* Least squares for a spline's coefficients, one row at a time, by Givens rotations into a band triangle R.
 * LAPACK has no band QR, and the normal equations would square the condition number. */
#ifndef KW_LIB_LEAST_SQUARES_H
#define KW_LIB_LEAST_SQUARES_H

#include "lib/spline.h"

typedef struct kw_least_squares {
    const kw_basis *basis;
    int dimension, width;
    double *triangle; /* R(i, i + j) is triangle[i * width + j] */
    double *sides;    /* Q^T y, `dimension` numbers an unknown */
    double *row, *side;
} kw_least_squares;

kw_status kw_least_squares_create(kw_arena *arena, const kw_basis *basis, int dimension,
                                  kw_least_squares *system, kw_error *error);

/* The first unknown of the rows on an interval. Rows must be added in an order in which it never falls. */
int kw_least_squares_lead(const kw_basis *basis, int interval);

/* Adds scale * (values . c = y), where `values` are those of the B-splines on the interval. */
void kw_least_squares_add(kw_least_squares *system, int interval, const double *values, const double *y,
                          double scale);

/* Sets *weakest to the B-spline whose coefficient is lost to rounding, or to -1 if none is. */
kw_status kw_least_squares_check(kw_arena *arena, const kw_least_squares *system, int *weakest,
                                 kw_error *error);

/* Uses up the system. */
void kw_least_squares_solve(kw_least_squares *system, kw_spline *spline);

#endif
