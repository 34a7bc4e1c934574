/* Moving the cuts at infinite ends out until that changes nothing. */
#ifndef KW_BVP_RETREAT_H
#define KW_BVP_RETREAT_H

#include "solver/bvp/grid.h"

/* Leaves *grid solved on a range that is long enough, and each unknown's relative error from its cuts. */
kw_status kw_bvp_move_cuts(kw_bvp_grid **grid, double *errors);

#endif
