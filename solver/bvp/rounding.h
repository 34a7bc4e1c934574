/* How far rounding, and small changes to the problem, move the solution. Each needs a factorised grid. */
#ifndef KW_BVP_ROUNDING_H
#define KW_BVP_ROUNDING_H

#include "solver/bvp/grid.h"

/* For each component, the relative error that rounding causes. */
kw_status kw_bvp_rounding_errors(kw_bvp_grid *grid, double *sizes);

/* Whether an unknown is so small next to another that it may be nothing but noise. */
bool kw_bvp_has_faint_unknown(const kw_bvp_grid *grid);

/* Sets the task's floors from the rounding errors, and rescales. */
kw_status kw_bvp_set_floors(kw_bvp_grid *grid);

/* The relative response to a smooth change, of relative size 1, in all equations and conditions; near 1 in a
 * benign problem. It is the same change on every grid with these scales. The response is left in `step`. */
double kw_bvp_amplification(kw_bvp_grid *grid, const double *scales);

/* The share of that response which is an artefact of rounding: near 1 if the Jacobian is singular. */
kw_status kw_bvp_singularity(kw_bvp_grid *grid, double *share);

/* How much larger the response to a change in the conditions at the cuts is on the core than near them. */
double kw_bvp_reach_of_cuts(kw_bvp_grid *grid);

#endif
