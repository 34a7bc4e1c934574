/* From a solution to a result. */
#ifndef KW_BVP_PUBLISH_H
#define KW_BVP_PUBLISH_H

#include "solver/bvp/grid.h"

/* Copies the solution into the task's result, with an absolute error. */
kw_status kw_bvp_publish(kw_bvp_grid *grid, double error);

/* The solution behind a result of this solver; NULL for any other result, and for NULL. */
const kw_bvp_solution *kw_bvp_solution_of(const kw_result *result);

#endif
