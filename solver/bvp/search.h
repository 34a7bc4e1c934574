/* Finding a solution of a nonlinear problem, to a few digits. */
#ifndef KW_BVP_SEARCH_H
#define KW_BVP_SEARCH_H

#include "solver/bvp/grid.h"
#include "solver/bvp/guess.h"

/* The request's start if it fits, else the problem's guess, else polynomials that meet the conditions. */
kw_status kw_bvp_choose_guess(kw_bvp_task *task, kw_bvp_guess *guess);

/* Tries Newton's method and then continuation, from the chosen guess and then from others. `target` is for
 * the relative error of each cell. */
kw_status kw_bvp_search(kw_bvp_task *task, double target, kw_bvp_grid **grid);

#endif
