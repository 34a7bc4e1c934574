/* The Petrov-Galerkin matrix on any knots, as one band with a node for each B-spline. */
#ifndef KW_BVP_ASSEMBLY_H
#define KW_BVP_ASSEMBLY_H

#include "solver/bvp/jacobian.h"

kw_status kw_bvp_assembly_create(kw_bvp_grid *grid, kw_bvp_jacobian *jacobian);
void kw_bvp_assemble(const kw_bvp_grid *grid, kw_bvp_jacobian *jacobian);
void kw_bvp_assembled_solve(const kw_bvp_grid *grid, const double *load, double *z);

#endif
