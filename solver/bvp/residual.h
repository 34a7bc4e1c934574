/* The residual on a grid, and the action of its Jacobian. */
#ifndef KW_BVP_RESIDUAL_H
#define KW_BVP_RESIDUAL_H

#include "solver/bvp/grid.h"

/* Fills a load, and leaves the Jacobian's entries in the grid. KW_UNMET, with the place, if they are not
 * finite. */
kw_status kw_bvp_residual(kw_bvp_grid *grid, const double *coefficients, double *load);

/* load = J z, or just the part that the top derivatives contribute. */
void kw_bvp_apply(const kw_bvp_grid *grid, const double *z, bool top_only, double *load);

/* Bounds on the rounding errors of the last residual. */
kw_status kw_bvp_residual_rounding(kw_bvp_grid *grid, double *load);

#endif
