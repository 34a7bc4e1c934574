/* The sizes of a solution, and of changes to it. */
#ifndef KW_BVP_MEASURE_H
#define KW_BVP_MEASURE_H

#include "solver/bvp/grid.h"

/* The largest magnitude of each component on each cell, as [cell][component]. NaN counts as infinite. */
void kw_bvp_grid_peaks(const kw_bvp_grid *grid, const double *coefficients, double *peaks);
/* Sets `peaks` and `scales` from the solution. */
void kw_bvp_rescale(kw_bvp_grid *grid);

/* sizes[component] is the largest magnitude of `change` relative to the local scale. */
void kw_bvp_relative_sizes(const kw_bvp_grid *grid, const double *change, double *sizes);
/* The same for the solution minus another one, which is left in `step`. */
kw_status kw_bvp_relative_gaps(kw_bvp_grid *grid, const kw_bvp_solution *other, double *sizes);

/* The largest of the sizes that belong to the unknowns themselves. */
double kw_bvp_worst(const kw_bvp_system *system, const double *sizes);
/* The largest of a component's `peaks` on the cells that reach into a range, or on all if that is NULL. */
double kw_bvp_peak(const kw_bvp_grid *grid, int component, const double range[2]);

/* The largest peak of any unknown. */
double kw_bvp_largest_unknown(const kw_bvp_grid *grid);

/* What an error in a component is measured against on one cell: more than its scale only where it grows. */
static inline double kw_bvp_local_scale(const kw_bvp_grid *grid, int cell, int component) {
    double peak = grid->peaks[cell * grid->components + component];
    return peak > grid->scales[component] ? peak : grid->scales[component];
}

#endif
