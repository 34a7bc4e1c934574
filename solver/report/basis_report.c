#include "solver/report/basis_report.h"

#include "solver/report/json.h"
#include "solver/report/sheet.h"

#include <math.h>

enum {
    TABLE_DIGITS = 10,
    CELLS_BETWEEN_FLUSHES = 100000
};

typedef struct writer {
    FILE *stream;
    kw_report_format format;
    const kw_basis_report *report;
    int size;
    double *row; /* one number for each B-spline */
} writer;

static const double *shown_knots(const kw_basis_report *report, int *count) {
    const double *knots = kw_basis_knots(report->basis, count);
    if (!report->sas)
        return knots;
    *count -= kw_basis_order(report->basis) > 1 ? 2 : 1;
    return knots + 1;
}

static kw_status fill_values(const writer *w, size_t point, kw_error *error) {
    const kw_basis_report *report = w->report;
    const double *x = report->points + point;
    KW_TRY(kw_basis_evaluate_dense(report->basis, report->derivative, 1, x, w->row, error));
    for (int i = 0; i < w->size; i++)
        if (!isfinite(w->row[i]))
            return KW_FAIL(error, KW_UNMET, "derivative %d overflows at x = %g; rescale the variable",
                           report->derivative, *x);
    return KW_OK;
}

static void fill_matrix_row(const writer *w, int row) {
    for (int j = 0; j < w->size; j++)
        w->row[j] = kw_band_get(&w->report->matrix, row, j);
}

static kw_status json_values(const writer *w, kw_json *json, kw_error *error) {
    kw_json_integer(json, "derivative", w->report->derivative);
    kw_json_reals(json, "x", w->report->point_count, w->report->points);
    kw_json_open(json, "values", '[', KW_JSON_LINES);
    for (size_t p = 0; p < w->report->point_count && !ferror(w->stream); p++) {
        KW_TRY(fill_values(w, p, error));
        kw_json_reals(json, NULL, (size_t)w->size, w->row);
    }
    kw_json_close(json, ']');
    return KW_OK;
}

static void json_matrix(const writer *w, kw_json *json) {
    kw_json_open(json, "matrix", '[', KW_JSON_LINES);
    for (int i = 0; i < w->size && !ferror(w->stream); i++) {
        fill_matrix_row(w, i);
        kw_json_reals(json, NULL, (size_t)w->size, w->row);
    }
    kw_json_close(json, ']');
}

static kw_status write_json(const writer *w, kw_error *error) {
    const kw_basis_report *report = w->report;
    kw_json json = {.stream = w->stream};
    int count = 0;
    const double *knots = shown_knots(report, &count);
    kw_json_open(&json, NULL, '{', KW_JSON_LINES);
    kw_json_integer(&json, "order", kw_basis_order(report->basis));
    kw_json_integer(&json, "size", w->size);
    kw_json_reals(&json, "knots", (size_t)count, knots);
    if (report->point_count > 0)
        KW_TRY(json_values(w, &json, error));
    if (report->node_count > 0) {
        kw_json_open(&json, "quadrature", '{', KW_JSON_LINES);
        kw_json_reals(&json, "nodes", report->node_count, report->nodes);
        kw_json_reals(&json, "weights", report->node_count, report->weights);
        kw_json_close(&json, '}');
    }
    if (report->matrix_title)
        json_matrix(w, &json);
    kw_json_close(&json, '}');
    return json.failed ? KW_FAIL_MEMORY(error) : KW_OK;
}

static kw_sheet start_sheet(const writer *w, const char *title) {
    if (w->format == KW_REPORT_TABLE)
        fprintf(w->stream, "\n%s:\n", title);
    return (kw_sheet){.stream = w->stream, .format = w->format};
}

static void add_names(const writer *w, kw_sheet *sheet, const char *first) {
    kw_sheet_text(sheet, "%s", first);
    for (int i = 0; i < w->size; i++)
        kw_sheet_text(sheet, "B%d", i);
    kw_sheet_end_row(sheet);
}

static void end_row_with(kw_sheet *sheet, int count, const double *numbers) {
    for (int i = 0; i < count; i++)
        kw_sheet_real(sheet, numbers[i], TABLE_DIGITS);
    kw_sheet_end_row(sheet);
    if (sheet->cell_count > CELLS_BETWEEN_FLUSHES)
        kw_sheet_flush(sheet);
}

static kw_status sheet_supports(const writer *w, kw_error *error) {
    const double *knots = kw_basis_knots(w->report->basis, NULL);
    int order = kw_basis_order(w->report->basis);
    kw_sheet sheet = start_sheet(w, "Supports");
    kw_sheet_text(&sheet, "spline");
    kw_sheet_text(&sheet, "from");
    kw_sheet_text(&sheet, "to");
    kw_sheet_end_row(&sheet);
    for (int i = 0; i < w->size; i++) {
        bool endless = w->report->sas && order == 1 && i == 0;
        kw_sheet_text(&sheet, "B%d", i);
        end_row_with(&sheet, 2, (double[]){endless ? -INFINITY : knots[i], knots[i + order]});
    }
    return kw_sheet_finish(&sheet, error);
}

static kw_status sheet_values(const writer *w, kw_error *error) {
    char title[32];
    kw_format(title, sizeof title, "Derivative %d", w->report->derivative);
    kw_sheet sheet = start_sheet(w, w->report->derivative > 0 ? title : "Values");
    add_names(w, &sheet, "x");
    for (size_t p = 0; p < w->report->point_count && !ferror(w->stream); p++) {
        kw_status status = fill_values(w, p, error);
        if (status != KW_OK) {
            kw_sheet_finish(&sheet, NULL);
            return status;
        }
        kw_sheet_real(&sheet, w->report->points[p], TABLE_DIGITS);
        end_row_with(&sheet, w->size, w->row);
    }
    return kw_sheet_finish(&sheet, error);
}

static kw_status sheet_quadrature(const writer *w, kw_error *error) {
    kw_sheet sheet = start_sheet(w, "Gauss-Legendre quadrature");
    kw_sheet_text(&sheet, "node");
    kw_sheet_text(&sheet, "weight");
    kw_sheet_end_row(&sheet);
    for (size_t p = 0; p < w->report->node_count && !ferror(w->stream); p++)
        end_row_with(&sheet, 2, (double[]){w->report->nodes[p], w->report->weights[p]});
    return kw_sheet_finish(&sheet, error);
}

static kw_status sheet_matrix(const writer *w, kw_error *error) {
    kw_sheet sheet = start_sheet(w, w->report->matrix_title);
    add_names(w, &sheet, "row");
    for (int i = 0; i < w->size && !ferror(w->stream); i++) {
        fill_matrix_row(w, i);
        kw_sheet_text(&sheet, "B%d", i);
        end_row_with(&sheet, w->size, w->row);
    }
    return kw_sheet_finish(&sheet, error);
}

static void write_summary(const writer *w) {
    int order = kw_basis_order(w->report->basis), count = 0;
    const double *knots = shown_knots(w->report, &count);
    fprintf(w->stream, "%d B-spline%s of order %d (degree %d)%s\nKnots:", w->size, w->size == 1 ? "" : "s",
            order, order - 1, w->report->sas ? ", in SAS's convention" : "");
    for (int i = 0; i < count; i++) {
        char number[32];
        kw_format(number, sizeof number, "%.*g", TABLE_DIGITS, knots[i]);
        fprintf(w->stream, " %s", number);
    }
    fputc('\n', w->stream);
}

static kw_status write_sheets(const writer *w, kw_error *error) {
    const kw_basis_report *report = w->report;
    if (w->format == KW_REPORT_TABLE)
        write_summary(w);
    if (report->point_count == 0 && report->node_count == 0 && !report->matrix_title)
        return sheet_supports(w, error);
    if (report->point_count > 0)
        KW_TRY(sheet_values(w, error));
    if (report->node_count > 0)
        KW_TRY(sheet_quadrature(w, error));
    return report->matrix_title ? sheet_matrix(w, error) : KW_OK;
}

kw_status kw_basis_report_write(kw_arena *arena, FILE *stream, kw_report_format format,
                                const kw_basis_report *report, kw_error *error) {
    int size = kw_basis_size(report->basis);
    const writer w = {stream, format, report, size, KW_NEW(arena, double, size)};
    if (!w.row)
        return KW_FAIL_MEMORY(error);
    for (size_t p = 0; report->derivative > 0 && p < report->point_count; p++)
        KW_TRY(fill_values(&w, p, error)); /* so that an overflow leaves no half of a report */
    return format == KW_REPORT_JSON ? write_json(&w, error) : write_sheets(&w, error);
}
