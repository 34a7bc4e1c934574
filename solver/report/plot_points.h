/* Where a result's functions are sampled for a plot. */
#ifndef KW_REPORT_PLOT_POINTS_H
#define KW_REPORT_PLOT_POINTS_H

#include "solver/report/axis.h"
#include "solver/study/probe.h"

/* Ascending along the axis: some evenly spread, and some that follow the mesh into its layers. */
kw_status kw_plot_points(kw_arena *arena, const kw_result *result, const kw_axis *axis, kw_points *points,
                         kw_error *error);

/* The part of the domain that is worth a look. */
kw_status kw_plot_range(const kw_result *result, kw_axis *axis, kw_error *error);

#endif
