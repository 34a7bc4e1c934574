/* A solution in the problem's fixed `basis`, with its error measured against an adaptive one. */
#ifndef KW_BVP_FIXED_H
#define KW_BVP_FIXED_H

#include "solver/bvp/adaptive.h"

kw_status kw_bvp_solve_fixed(kw_bvp_task *task, kw_bvp_answer *answer);

#endif
