/* A report in each of its formats. */
#include "solver/report/report.h"

#include "solver/report/text.h"

#include <math.h>

static void fill_sheet(kw_sheet *sheet, const kw_layout *layout, const kw_report *report) {
    layout->heading(sheet, report->problem, report->view);
    kw_sheet_end_row(sheet);
    for (size_t row = 0; row < layout->row_count(report); row++) {
        layout->cells(sheet, report, row);
        kw_sheet_end_row(sheet);
    }
}

static kw_status write_sheet(FILE *stream, const kw_layout *layout, const kw_report *report,
                             kw_error *error) {
    kw_sheet sheet = {.stream = stream, .format = report->view->format};
    if (layout == &kw_sample_layout && report->problem->eigenvalue)
        kw_report_eigenfunction_sheet(&sheet, report);
    else
        fill_sheet(&sheet, layout, report);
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
        fprintf(stream, "The continuum begins at %s%s%s%s\n", result->continuum_is_a_bound ? "or above " : "",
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
    const kw_layout *const layouts[] = {&kw_level_layout, &kw_sample_layout, &kw_element_layout, NULL};
    for (const kw_layout *const *layout = layouts; *layout; layout++) {
        if ((*layout)->row_count(report) == 0)
            continue;
        fputc('\n', stream);
        KW_TRY(write_sheet(stream, *layout, report, error));
    }
    fputc('\n', stream);
    write_summary(stream, report);
    return KW_OK;
}

kw_status kw_report_write(FILE *stream, const kw_report *report, kw_error *error) {
    kw_report_format format = report->view->format;
    if (format == KW_REPORT_TABLE)
        return write_table(stream, report, error);
    if (format == KW_REPORT_CSV)
        return write_sheet(stream, kw_report_layout(report->problem, report->view), report, error);
    kw_json json = {.stream = stream};
    kw_json_open(&json, NULL, '{', KW_JSON_LINES);
    kw_report_json_members(&json, report);
    kw_json_close(&json, '}');
    return json.failed ? KW_FAIL_MEMORY(error) : KW_OK;
}
