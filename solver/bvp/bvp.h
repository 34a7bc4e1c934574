/* Boundary-value problems, solved to a tolerance. */
#ifndef KW_BVP_BVP_H
#define KW_BVP_BVP_H

#include "solver/galerkin/result.h"

kw_solver kw_bvp_solve;

#endif
