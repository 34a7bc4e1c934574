/* Newton's method on one grid, damped by Deuflhard's test: the next correction, found with the same Jacobian,
 * must be shorter than the last. That test does not depend on how equations and conditions are scaled. */
#ifndef KW_BVP_NEWTON_H
#define KW_BVP_NEWTON_H

#include "solver/bvp/grid.h"

/* Iterates until the relative correction is below `accuracy`, or is rounding noise, and sets `defect`. A
 * linear problem takes one step. The grid is left factorised and rescaled. */
kw_status kw_bvp_newton(kw_bvp_grid *grid, double accuracy);

/* One more step with the Jacobian at hand, whose size becomes `defect`. */
kw_status kw_bvp_polish(kw_bvp_grid *grid);

/* The derivative of the solution with respect to the path's parameter. */
void kw_bvp_tangent(kw_bvp_grid *grid, double *tangent);

/* The mean product of the unknowns over the mesh, relative to their scales. */
double kw_bvp_inner_product(const kw_bvp_grid *grid, const double *a, const double *b);

#endif
