/* Whether the tail beyond a cut still solves the equations. Moving the cut cannot show what happens on a
 * scale many times longer than the mesh. */
#ifndef KW_BVP_HORIZON_H
#define KW_BVP_HORIZON_H

#include "solver/bvp/grid.h"

/* *span is the length of a range that holds the nearest point at which a tail fails, or 0 if there is none.
 * The solution must have its tails. */
kw_status kw_bvp_find_horizon(kw_bvp_grid *grid, double *span);

#endif
