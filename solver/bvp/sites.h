/* The rows of a grid that hold at single points: boundary conditions, closures and jumps. */
#ifndef KW_BVP_SITES_H
#define KW_BVP_SITES_H

#include "solver/bvp/grid.h"

/* Site 0 joins the two ends. The closures' rows come last. */
kw_status kw_bvp_sites_create(kw_bvp_grid *grid);

/* Fills one residual a row, and the rows' gradients. */
kw_status kw_bvp_sites_evaluate(kw_bvp_grid *grid, const double *coefficients, double *residuals);

double kw_bvp_row_apply(const kw_bvp_grid *grid, const kw_bvp_row *row, const double *coefficients);

#endif
