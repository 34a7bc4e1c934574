/* A sweep as a table, JSON or CSV, written point by point. */
#ifndef KW_REPORT_SWEEP_REPORT_H
#define KW_REPORT_SWEEP_REPORT_H

#include "solver/report/report.h"
#include "solver/study/grid.h"

typedef struct kw_sweep_report {
    const kw_grid *grid;
    const kw_view *view;
    const kw_layout *layout;
    int column_count; /* up to the status */
    kw_sheet sheet;
    kw_json json;
} kw_sweep_report;

/* The grid and the view are borrowed until the end. */
void kw_sweep_report_begin(kw_sweep_report *writer, FILE *stream, const kw_grid *grid, const kw_view *view);
/* A report with no `result` has only its `reason` to show. */
void kw_sweep_report_add(kw_sweep_report *writer, size_t point, const kw_report *report);
/* `reason` says why the whole request was not met, and is NULL if it was. */
kw_status kw_sweep_report_end(kw_sweep_report *writer, const char *reason, double seconds, kw_error *error);

#endif
