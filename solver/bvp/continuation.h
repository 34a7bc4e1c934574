/* Following a path of deformed problems to the one that is posed. */
#ifndef KW_BVP_CONTINUATION_H
#define KW_BVP_CONTINUATION_H

#include "solver/bvp/grid.h"

enum {
    KW_BVP_ROUGH_ORDER = 9
};

/* Solves on *grid, and adapts it, to the few digits that a path needs. */
kw_status kw_bvp_solve_roughly(kw_bvp_grid **grid);

/* *grid is solved at the task's path, and on success at its parameter 0. *fold is the least parameter at
 * which the path turned back, or NaN. */
kw_status kw_bvp_follow(kw_bvp_grid **grid, double *fold);

#endif
