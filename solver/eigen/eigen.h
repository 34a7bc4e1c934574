/* Eigenproblems, solved to a tolerance. */
#ifndef KW_EIGEN_EIGEN_H
#define KW_EIGEN_EIGEN_H

#include "solver/galerkin/result.h"

kw_solver kw_eigen_solve;

#endif
