/* The error of a solution, from a second one on a mesh twice as fine. */
#ifndef KW_BVP_VERIFY_H
#define KW_BVP_VERIFY_H

#include "solver/bvp/grid.h"

/* Relative to each unknown's local scale. */
typedef struct kw_bvp_estimate {
    bool known; /* the grid holds a solution with these errors */
    double truncation[KW_BVP_MAX_COMPONENTS], errors[KW_BVP_MAX_COMPONENTS];
} kw_bvp_estimate;

/* What each cell's error should stay below, for the task's tolerance. */
double kw_bvp_cell_target(const kw_bvp_task *task);

/* Refines until the errors, with estimate->truncation, are within the tolerance. */
kw_status kw_bvp_verify(kw_bvp_grid **grid, kw_bvp_estimate *estimate);

/* KW_BVP_SINGULAR if the factorised Jacobian is, to working precision. */
kw_status kw_bvp_check_regular(kw_bvp_grid *grid);

#endif
