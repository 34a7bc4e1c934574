/* A solution to the task's tolerance. */
#ifndef KW_BVP_ADAPTIVE_H
#define KW_BVP_ADAPTIVE_H

#include "solver/bvp/grid.h"

typedef struct kw_bvp_answer {
    kw_bvp_grid *grid; /* the caller's to destroy */
    bool found;        /* the grid holds a solution to hand out */
    double error;      /* absolute */
    double range[2];   /* where that error holds */
} kw_bvp_answer;

/* Order 0 is chosen to suit. After KW_UNMET there may still be an answer, with its larger error. */
kw_status kw_bvp_solve_adaptively(kw_bvp_task *task, int order, kw_bvp_answer *answer);

/* Puts the failure of a step into the user's terms. */
kw_status kw_bvp_explain(kw_bvp_task *task, kw_status status);

#endif
