/* Collocation on a piecewise mesh. Each cell's inner coefficients are eliminated, with pivoting over all its
 * equations, so that the band holds only the values at the cells' edges. */
#ifndef KW_BVP_CONDENSATION_H
#define KW_BVP_CONDENSATION_H

#include "solver/bvp/jacobian.h"

kw_status kw_bvp_condensation_create(kw_bvp_grid *grid, kw_bvp_jacobian *jacobian);
/* False if a cell's equations are singular. */
bool kw_bvp_condense(const kw_bvp_grid *grid, kw_bvp_jacobian *jacobian);
void kw_bvp_condensed_solve(const kw_bvp_grid *grid, const double *load, double *z);

/* With J z = load, how much each cell's part of the load adds to the sum of weights[i] * z[i] over the edges.
 */
void kw_bvp_blame(const kw_bvp_grid *grid, const double *load, const double *weights, double *shares);

#endif
