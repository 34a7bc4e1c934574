/* The pencil as the solver keeps it: equilibrated, stored by rows, and padded for the kernels. */
#ifndef KW_PENCIL_ROWS_H
#define KW_PENCIL_ROWS_H

#include "lib/arena.h"

#include <knotwave/band.h>

#include <stdbool.h>

enum {
    KW_WIDEST_NARROW = 23, /* up to this half-bandwidth, the kernels have code for each width */
    KW_PANEL_ROWS = 4      /* rows that the kernels take together */
};

typedef struct kw_rows {
    int size;
    int width;     /* the half-bandwidth, raised to one that has a kernel of its own */
    int rank;      /* rows in which B is not zero: there are no more finite eigenvalues than this */
    double *a, *b; /* entry (i, j) is at i * (width + 1) + width + j - i; rows of zeros follow the last */
    double *scale; /* powers of two: these matrices are diag(scale) A diag(scale), and likewise B */
    /* |A_ii|, raised where it is small by cancellation. Row i of A - σB has the size weight_i + |σ| B_ii. */
    double *weight;
    double *mass;       /* B_ii */
    double least_ratio; /* min weight_i / B_ii; rounding blurs every eigenvalue by ε times this, or more */
    double unit;        /* about the least level spacing to expect */
    double ceiling;     /* rounding in B cannot tell an eigenvalue beyond this from an infinite one */
} kw_rows;

kw_status kw_rows_create(kw_arena *arena, const kw_band *a, const kw_band *b, kw_rows *rows, kw_error *error);

static inline size_t kw_rows_diagonal(const kw_rows *rows, int i) {
    return (size_t)i * (size_t)(rows->width + 1) + (size_t)rows->width;
}

static inline double kw_rows_magnitude(const kw_rows *rows, int i, double shift) {
    return rows->weight[i] + __builtin_fabs(shift) * rows->mass[i];
}

#endif
