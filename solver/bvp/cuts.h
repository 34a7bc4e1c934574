/* Infinite ends: where to cut them first, and what lies beyond the cuts. */
#ifndef KW_BVP_CUTS_H
#define KW_BVP_CUTS_H

#include "solver/bvp/grid.h"

/* Sets the task's core and length, and the anchors at infinite ends. */
kw_status kw_bvp_place_cuts(kw_bvp_task *task);

/* Continues the solution beyond the cuts: as a constant, or as the polynomial that it has become. */
kw_status kw_bvp_set_tails(kw_bvp_grid *grid);

#endif
