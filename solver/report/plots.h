/* The picture that each command draws, as .svg, .png or .pdf by the path's ending. KW_UNMET if gnuplot is
 * missing or fails. */
#ifndef KW_REPORT_PLOTS_H
#define KW_REPORT_PLOTS_H

#include "solver/report/report.h"

#include <knotwave/basis.h>
#include <knotwave/study.h>

/* Before the work begins: fails unless the ending is known and the file can be written. */
kw_status kw_plot_check_path(const char *path, kw_error *error);

/* The potential, with each eigenfunction at its level. At least one state must have been found. */
kw_status kw_plot_levels(const char *path, const kw_report *report, kw_error *error);
/* A boundary-value problem's solution with its knots, and its thin layers enlarged. */
kw_status kw_plot_solution(const char *path, const kw_result *result, kw_error *error);
/* Error against unknowns, a line an order. */
kw_status kw_plot_convergence(const char *path, const kw_convergence *study, kw_error *error);
/* One derivative of every B-spline, with the knots. */
kw_status kw_plot_basis(const char *path, const kw_basis *basis, int derivative, kw_error *error);

#endif
