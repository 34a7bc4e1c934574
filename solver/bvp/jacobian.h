/* The linearised equations on a grid, factorised. */
#ifndef KW_BVP_JACOBIAN_H
#define KW_BVP_JACOBIAN_H

#include "solver/bvp/banded.h"
#include "solver/bvp/grid.h"

/* The band's equations are the grid's rows, and then those of the cells. */
typedef struct kw_bvp_jacobian {
    kw_bvp_banded banded;
    double *vector; /* of the band's size */
    double units[KW_BVP_MAX_COMPONENTS];
    struct kw_bvp_condensed *condensed; /* on a piecewise mesh */
    kw_space tests;                     /* on any other */
} kw_bvp_jacobian;

/* At the last residual and scales. KW_UNMET if the matrix is singular. */
kw_status kw_bvp_factorise(kw_bvp_grid *grid);

/* The coefficients z with J z = load. */
void kw_bvp_substitute(const kw_bvp_grid *grid, const double *load, double *z);

/* The whole Jacobian at the last residual. */
kw_status kw_bvp_jacobian_export(kw_bvp_grid *grid, kw_arena *arena, kw_band *matrix);

/* The size to expect of each component on a cell, for choosing pivots. */
void kw_bvp_expected_sizes(const kw_bvp_grid *grid, const kw_bvp_jacobian *jacobian, int cell, double *sizes);

#endif
