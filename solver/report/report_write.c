/* A report in each of its formats. */
#include "solver/report/report.h"

#include "solver/report/text.h"

#include <math.h>

static void main_sheet(kw_sheet *sheet, const kw_report *report) {
    kw_report_heading(sheet, report->problem, report->view);
    kw_sheet_end_row(sheet);
    for (size_t row = 0; row < kw_report_row_count(report); row++) {
        kw_report_cells(sheet, report, row);
        kw_sheet_end_row(sheet);
    }
}

typedef void sheet_filler(kw_sheet *sheet, const kw_report *report);

static kw_status write_sheet(FILE *stream, kw_report_format format, sheet_filler *fill,
                             const kw_report *report, kw_error *error) {
    kw_sheet sheet = {.stream = stream, .format = format};
    fputs(format == KW_REPORT_TABLE ? "\n" : "", stream);
    fill(&sheet, report);
    return kw_sheet_finish(&sheet, error);
}

static void write_ends(FILE *stream, const kw_report *report) {
    for (int side = 0; side < 2; side++) {
        if (!report->result->ends[side])
            continue;
        fprintf(stream, "At %s = %s: ", report->problem->variable,
                kw_digits_rounded(report->problem->domain[side], 6).text);
        kw_text_write(stream, report->result->ends[side]);
        fputc('\n', stream);
    }
}

static void write_summary(FILE *stream, const kw_report *report) {
    const kw_result *result = report->result;
    const char *unit = report->view->energy_unit;
    if (!report->problem->eigenvalue && result->evaluate) {
        fprintf(stream, "Error: %s", kw_digits_error(result->error).text);
        if (report->problem->exact)
            fprintf(stream, " (true error %s)", kw_digits_error(kw_result_true_error(result, 0)).text);
        fputc('\n', stream);
    }
    if (isfinite(kw_result_continuum(result)))
        fprintf(stream, "The continuum begins at %s%s%s\n",
                kw_digits_rounded(report->view->energy_factor * result->continuum, 12).text, unit ? " " : "",
                unit ? unit : "");
    write_ends(stream, report);
    if (result->size > 0)
        fprintf(stream, "Basis: order %d, size %d. Time: %s ms\n", result->order, result->size,
                kw_digits_milliseconds(kw_result_seconds(result)).text);
    if (report->reason)
        fputs("Incomplete: the request was not met\n", stream);
}

static kw_status write_table(FILE *stream, const kw_report *report, kw_error *error) {
    kw_text_write(stream, report->problem->title);
    fputc('\n', stream);
    if (kw_report_row_count(report) > 0)
        KW_TRY(write_sheet(stream, KW_REPORT_TABLE, main_sheet, report, error));
    if (report->problem->eigenvalue && report->samples)
        KW_TRY(write_sheet(stream, KW_REPORT_TABLE, kw_report_eigenfunction_sheet, report, error));
    if (report->elements)
        KW_TRY(write_sheet(stream, KW_REPORT_TABLE, kw_report_element_sheet, report, error));
    fputc('\n', stream);
    write_summary(stream, report);
    return KW_OK;
}

/* CSV holds one sheet: the one that was asked for. */
static sheet_filler *csv_sheet(const kw_report *report) {
    if (report->view->formula)
        return kw_report_element_sheet;
    return report->problem->eigenvalue && kw_view_has_samples(report->view) ? kw_report_eigenfunction_sheet
                                                                            : main_sheet;
}

kw_status kw_report_write(FILE *stream, const kw_report *report, kw_error *error) {
    kw_report_format format = report->view->format;
    if (format == KW_REPORT_TABLE)
        return write_table(stream, report, error);
    if (format == KW_REPORT_CSV)
        return write_sheet(stream, format, csv_sheet(report), report, error);
    kw_json json = {.stream = stream};
    kw_json_open(&json, NULL, '{', KW_JSON_LINES);
    kw_report_json_members(&json, report);
    kw_json_close(&json, '}');
    return json.failed ? KW_FAIL_MEMORY(error) : KW_OK;
}
