/* What the rounding of ends, breaks and features to doubles does to a solution. */
#ifndef KW_BVP_DISPLACEMENT_H
#define KW_BVP_DISPLACEMENT_H

#include "solver/bvp/grid.h"

/* Adds that to an absolute error, up to `most`. If it can be more, a warning says so. Needs a factorised
 * grid.
 */
kw_status kw_bvp_add_displacement(kw_bvp_grid *grid, double most, double *error);

#endif
