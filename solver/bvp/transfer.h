/* Carrying a function over to a mesh. */
#ifndef KW_BVP_TRANSFER_H
#define KW_BVP_TRANSFER_H

#include "solver/bvp/solution.h"

/* Fills values[c * points.count + p] for all components, at KW_SPACE_MAX_ORDER points at most. */
typedef kw_status kw_bvp_sampler(const void *function, kw_bvp_points points, double *values, kw_error *error);

kw_status kw_bvp_interpolate(kw_bvp_sampler *sampler, const void *function, kw_bvp_solution *to,
                             kw_error *error);

/* Exact to rounding on the cells that lie within a cell of `from`, if both are piecewise. */
kw_status kw_bvp_transfer(const kw_bvp_solution *from, kw_bvp_solution *to, kw_error *error);

#endif
