#include "solver/report/sweep_report.h"

#include "solver/report/text.h"

#include <math.h>

enum {
    PARAMETER_DIGITS = 10,
    MEASURED_VALUES = 200 /* of each parameter, to settle its column's width */
};

static void write_heading(kw_sweep_report *writer) {
    const kw_grid *grid = writer->grid;
    kw_sheet *sheet = &writer->sheet;
    for (int axis = 0; axis < grid->axis_count; axis++) {
        size_t count = grid->counts[axis];
        for (size_t i = 0; i < count; i += 1 + count / MEASURED_VALUES) {
            kw_sheet_reserve(sheet, axis, kw_digits_rounded(grid->values[axis][i], PARAMETER_DIGITS).text);
            kw_sheet_reserve(sheet, axis,
                             kw_digits_rounded(grid->values[axis][count - 1 - i], PARAMETER_DIGITS).text);
        }
        kw_sheet_text(sheet, "%s", grid->names[axis]);
    }
    writer->layout->heading(sheet, grid->problem, writer->view);
    writer->column_count = sheet->column;
    if (sheet->format == KW_REPORT_CSV) {
        kw_sheet_text(sheet, "status");
        kw_sheet_text(sheet, "note");
    }
    kw_sheet_end_row(sheet);
}

void kw_sweep_report_begin(kw_sweep_report *writer, FILE *stream, const kw_grid *grid, const kw_view *view) {
    *writer = (kw_sweep_report){.grid = grid,
                                .view = view,
                                .layout = kw_report_layout(grid->problem, view),
                                .sheet = {.stream = stream, .format = view->format, .streaming = true},
                                .json = {.stream = stream}};
    if (view->format == KW_REPORT_JSON) {
        kw_json_open(&writer->json, NULL, '{', KW_JSON_LINES);
        kw_report_json_problem(&writer->json, grid->problem, view->energy_unit);
        kw_json_open(&writer->json, "runs", '[', KW_JSON_LINES);
        return;
    }
    if (view->format == KW_REPORT_TABLE) {
        kw_text_write(stream, grid->problem->title);
        fputs("\n\n", stream);
    }
    write_heading(writer);
}

/* On one line, so that a reader can take each run as it comes. */
static void add_object(kw_sweep_report *writer, const double *values, const kw_report *report) {
    kw_json *json = &writer->json;
    kw_json_open(json, NULL, '{', KW_JSON_FLAT);
    kw_json_open(json, "parameters", '{', KW_JSON_FLAT);
    for (int axis = 0; axis < writer->grid->axis_count; axis++)
        kw_json_real(json, writer->grid->names[axis], values[axis]);
    kw_json_close(json, '}');
    kw_report_json_members(json, report);
    kw_json_close(json, '}');
}

static void end_row(kw_sweep_report *writer, const kw_report *report, bool blank) {
    kw_sheet *sheet = &writer->sheet;
    const char *warning = report->warning_count > 0 ? report->warnings[0] : NULL;
    while (sheet->column < writer->column_count)
        kw_sheet_real(sheet, NAN, 0);
    if (sheet->format == KW_REPORT_CSV) {
        kw_sheet_text(sheet, "%s", report->reason ? "incomplete" : "ok");
        kw_sheet_text(sheet, "%s", report->reason ? report->reason : warning ? warning : "");
    } else if (report->reason) {
        kw_sheet_text(sheet, blank ? "failed" : "incomplete");
    } else if (blank || warning) {
        kw_sheet_text(sheet, blank ? "no states" : "warning");
    }
    kw_sheet_end_row(sheet);
}

/* A point has at least one row, even where nothing was found. */
static void add_rows(kw_sweep_report *writer, const double *values, const kw_report *report) {
    size_t count = report->result ? writer->layout->row_count(report) : 0;
    for (size_t row = 0; row < count || row == 0; row++) {
        for (int axis = 0; axis < writer->grid->axis_count; axis++)
            kw_sheet_real(&writer->sheet, values[axis], PARAMETER_DIGITS);
        if (count > 0)
            writer->layout->cells(&writer->sheet, report, row);
        end_row(writer, report, count == 0);
    }
    kw_sheet_flush(&writer->sheet);
}

void kw_sweep_report_add(kw_sweep_report *writer, size_t point, const kw_report *report) {
    double values[KW_GRID_MAX_AXES];
    kw_grid_values(writer->grid, point, values);
    (writer->view->format == KW_REPORT_JSON ? add_object : add_rows)(writer, values, report);
}

kw_status kw_sweep_report_end(kw_sweep_report *writer, const char *reason, double seconds, kw_error *error) {
    if (writer->view->format != KW_REPORT_JSON)
        return kw_sheet_finish(&writer->sheet, error);
    kw_json_close(&writer->json, ']');
    kw_report_json_status(&writer->json, reason);
    kw_json_real(&writer->json, "seconds", seconds);
    kw_json_close(&writer->json, '}');
    return writer->json.failed ? KW_FAIL_MEMORY(error) : KW_OK;
}
