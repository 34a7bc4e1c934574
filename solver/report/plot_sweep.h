/* The picture of a sweep: its numbers against the last parameter, and some of a boundary-value problem's
 * solutions. It keeps a bounded selection of the points, however many there are. */
#ifndef KW_REPORT_PLOT_SWEEP_H
#define KW_REPORT_PLOT_SWEEP_H

#include "solver/report/report.h"
#include "solver/study/grid.h"

enum {
    KW_SWEEP_PLOT_SOLUTIONS = 8
};

/* Starts as {.grid = grid, .view = view}. */
typedef struct kw_sweep_plot {
    const kw_grid *grid;
    const kw_view *view;
    struct kw_sweep_mark *marks;
    size_t mark_count, mark_capacity;
    int solution_count;
    kw_result *solutions[KW_SWEEP_PLOT_SOLUTIONS];
    size_t solution_points[KW_SWEEP_PLOT_SOLUTIONS];
} kw_sweep_plot;

/* Points come in order, each with a report that has a result. */
kw_status kw_sweep_plot_add(kw_sweep_plot *plot, size_t point, const kw_report *report, kw_error *error);
/* Fails like those in plots.h. */
kw_status kw_sweep_plot_draw(kw_sweep_plot *plot, const char *path, kw_error *error);
void kw_sweep_plot_release(kw_sweep_plot *plot);

#endif
