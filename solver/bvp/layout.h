/* The first mesh, from what the equations foretell: features, layers and waves. */
#ifndef KW_BVP_LAYOUT_H
#define KW_BVP_LAYOUT_H

#include "solver/bvp/grid.h"
#include "solver/bvp/guess.h"

/* Replaces *grid, which may be NULL, by one that holds the guess and suits a relative error near `target`. */
kw_status kw_bvp_first_grid(kw_bvp_task *task, const kw_bvp_guess *guess, int order, double target,
                            kw_bvp_grid **grid);

/* The width of a first cell that resolves the layer at the left (0) or right (1) edge of a cell, where an
 * anchor stands. 0 if the cell is thin enough. */
kw_status kw_bvp_layer_width(kw_bvp_task *task, const kw_bvp_guess *guess, const kw_cell *cell, int side,
                             double *width);

#endif
