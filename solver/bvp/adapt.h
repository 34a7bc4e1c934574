/* Solving and remeshing in turn, until each cell looks resolved. */
#ifndef KW_BVP_ADAPT_H
#define KW_BVP_ADAPT_H

#include "solver/bvp/grid.h"
#include "solver/bvp/remesh.h"

typedef struct kw_bvp_goal {
    double target; /* for the relative error of each cell */
    int most_cells;
    bool coarsen; /* for layers that move */
} kw_bvp_goal;

/* *grid is solved on success, and after KW_BVP_UNRESOLVED. It always stays a valid grid. */
kw_status kw_bvp_adapt(kw_bvp_grid **grid, kw_bvp_goal goal);

/* Carries the solution over to the changed mesh. KW_BVP_UNRESOLVED if that has more than `most_cells`. */
kw_status kw_bvp_change_grid(kw_bvp_grid **grid, const kw_bvp_change *changes, int most_cells);

#endif
