/* A square system whose unknowns sit at a row of nodes and whose equations are local, solved by LAPACK. */
#ifndef KW_BVP_BANDED_H
#define KW_BVP_BANDED_H

#include "lib/band.h"

#include <lapacke.h>
#include <stdbool.h>

/* An equation holds the nodes first[i] .. first[i] + count[i] - 1, for i = 0, 1. */
typedef struct kw_bvp_reach {
    int first[2], count[2];
} kw_bvp_reach;

/* Unknown c of node n is number n * width + c. Rows are sorted by their first column. If an equation holds
 * both ends, the nodes are folded (first, last, second, ...), which keeps the band narrow. */
typedef struct kw_bvp_banded {
    int nodes, width, size;
    bool folded;
    kw_band band; /* `upper` includes the room that pivoting fills */
    int *places;  /* of each equation among the rows */
    lapack_int *pivots;
    double *column_scales; /* the size to expect of each unknown: the caller's to set before factorising */
    double *row_scales, *room;
} kw_bvp_banded;

kw_status kw_bvp_banded_create(kw_arena *arena, int nodes, int width, const kw_bvp_reach *reaches,
                               kw_bvp_banded *banded, kw_error *error);
void kw_bvp_banded_clear(kw_bvp_banded *banded);

static inline int kw_bvp_banded_column(const kw_bvp_banded *banded, int node) {
    int from_end = banded->nodes - 1 - node;
    return banded->width * (!banded->folded ? node : node <= from_end ? 2 * node : 2 * from_end + 1);
}

static inline double *kw_bvp_banded_at(const kw_bvp_banded *banded, int equation, int node, int unknown) {
    return kw_band_at(&banded->band, banded->places[equation], kw_bvp_banded_column(banded, node) + unknown);
}

/* The matrix, before it is factorised. */
kw_status kw_bvp_banded_export(kw_arena *arena, const kw_bvp_banded *banded, kw_band *matrix,
                               kw_error *error);
/* Equilibrates and factorises. False if the matrix is singular. */
bool kw_bvp_banded_factorise(kw_bvp_banded *banded);
/* In place: from the equations' right-hand sides to the unknowns, and for the transpose the other way. */
void kw_bvp_banded_solve(const kw_bvp_banded *banded, double *vector);
void kw_bvp_banded_solve_transposed(const kw_bvp_banded *banded, double *vector);

#endif
