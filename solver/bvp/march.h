/* Nonlinear problems with all their conditions at one end. */
#ifndef KW_BVP_MARCH_H
#define KW_BVP_MARCH_H

#include "solver/bvp/grid.h"

/* The end that holds all the conditions, or -1. */
int kw_bvp_starting_side(const kw_bvp_task *task);

/* Solves on ever more of the grid's range, from that end on. *reached is how far it got. */
kw_status kw_bvp_march(kw_bvp_grid **grid, double *reached);

#endif
