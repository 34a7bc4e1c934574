/* A report's numbers as rows and columns, for tables and CSV alike. */
#include "solver/report/report.h"

#include "solver/problem/text.h"

#include <math.h>
#include <string.h>

enum {
    POINT_DIGITS = 15,
    WEIGHT_DECIMALS = 4
};

static bool could_name_another_column(const kw_problem *problem, const char *name) {
    static const char *const taken[] = {"index", "value", "error", "true", "status", "note", NULL};
    for (int i = 0; kw_problem_parameter(problem, i, NULL); i++)
        if (!strcmp(name, kw_problem_parameter(problem, i, NULL)))
            return true;
    return kw_is_among(name, taken) || strstr(name, "_error") || strstr(name, "weight_") == name;
}

static void level_heading(kw_sheet *sheet, const kw_problem *problem, const kw_view *view) {
    bool table = sheet->format == KW_REPORT_TABLE;
    kw_sheet_text(sheet, "index");
    if (table && view->energy_unit)
        kw_sheet_text(sheet, "%s (%s)", problem->eigenvalue, view->energy_unit);
    else
        kw_sheet_text(sheet, "%s", table ? problem->eigenvalue : "value");
    kw_sheet_text(sheet, "error");
    if (problem->exact)
        kw_sheet_text(sheet, table ? "true error" : "true_error");
    for (int i = 0; i < problem->unknown_count && problem->unknown_count > 1; i++)
        kw_sheet_text(sheet, table ? "weight %s" : "weight_%s", problem->unknowns[i]);
    for (int i = 0; i < problem->observable_count; i++) {
        const char *name = problem->observables[i].name;
        bool bracketed = table || could_name_another_column(problem, name);
        kw_sheet_text(sheet, bracketed ? "<%s>" : "%s", name);
        if (!table)
            kw_sheet_text(sheet, bracketed ? "<%s>_error" : "%s_error", name);
    }
}

static void variable_heading(kw_sheet *sheet, const kw_problem *problem) {
    if (sheet->format == KW_REPORT_TABLE && problem->length_unit)
        kw_sheet_text(sheet, "%s (%s)", problem->variable, problem->length_unit);
    else
        kw_sheet_text(sheet, "%s", problem->variable);
}

static size_t level_count(const kw_report *report) {
    return (size_t)report->result->level_count;
}

/* A level keeps one digit even where a coarse fixed basis supports none, unless it is as good as zero. */
static double level_resolution(const kw_result *result, int state) {
    double size = fmax(fabs(result->levels[0].value), fabs(result->levels[result->level_count - 1].value));
    const kw_level *level = &result->levels[state];
    return fabs(level->value) > 1e-4 * size && level->error > fabs(level->value) / 10 &&
                   result->level_count > 1
               ? fabs(level->value) / 10
               : level->error;
}

static void level_cells(kw_sheet *sheet, const kw_report *report, size_t row) {
    int state = (int)row;
    const kw_problem *problem = report->problem;
    const kw_result *result = report->result;
    double factor = report->view->energy_factor;
    kw_sheet_integer(sheet, result->levels[state].index);
    kw_sheet_measured(sheet, factor * result->levels[state].value, factor * level_resolution(result, state));
    kw_sheet_error(sheet, kw_report_level_error(report, state));
    if (problem->exact)
        kw_sheet_error(sheet, factor * kw_result_true_error(result, state));
    for (int i = 0; i < problem->unknown_count && problem->unknown_count > 1; i++)
        kw_sheet_measured(sheet, kw_result_channel_weight(result, state, i), 0.9 * pow(10, -WEIGHT_DECIMALS));
    for (int i = 0; i < problem->observable_count; i++) {
        double error = kw_result_observable_error(result, state, i);
        kw_sheet_measured(sheet, kw_result_observable(result, state, i), error);
        if (sheet->format == KW_REPORT_CSV)
            kw_sheet_error(sheet, error);
    }
}

static void sample_cell(kw_sheet *sheet, const kw_report *report, int state, int curve, size_t point) {
    kw_sheet_measured(sheet, kw_report_samples(report, state, curve)[point],
                      sheet->format == KW_REPORT_TABLE ? kw_report_sample_error(report, state, curve, point)
                                                       : 0);
}

static void sample_heading(kw_sheet *sheet, const kw_problem *problem, const kw_view *view) {
    if (problem->eigenvalue)
        kw_sheet_text(sheet, "index");
    variable_heading(sheet, problem);
    for (int i = 0; i < view->curve_count; i++)
        kw_sheet_text(sheet, "%s", view->curves[i].name);
    if (sheet->format == KW_REPORT_CSV && !problem->eigenvalue)
        kw_sheet_text(sheet, "error");
}

static size_t sample_count(const kw_report *report) {
    return (size_t)kw_result_state_count(report->result) * report->points.count;
}

static void sample_cells(kw_sheet *sheet, const kw_report *report, size_t row) {
    int state = (int)(row / report->points.count);
    size_t point = row % report->points.count;
    if (report->problem->eigenvalue)
        kw_sheet_integer(sheet, report->result->levels[state].index);
    kw_sheet_real(sheet, report->points.x[point], POINT_DIGITS);
    for (int i = 0; i < report->view->curve_count; i++)
        sample_cell(sheet, report, state, i, point);
    if (sheet->format == KW_REPORT_CSV && !report->problem->eigenvalue)
        kw_sheet_error(sheet, report->result->error);
}

void kw_report_eigenfunction_sheet(kw_sheet *sheet, const kw_report *report) {
    const kw_result *result = report->result;
    const kw_view *view = report->view;
    variable_heading(sheet, report->problem);
    for (int state = 0; state < result->level_count; state++)
        for (int i = 0; i < view->curve_count; i++)
            kw_sheet_text(sheet, "%s[%d]", view->curves[i].name, result->levels[state].index);
    kw_sheet_end_row(sheet);
    for (size_t p = 0; p < report->points.count; p++) {
        kw_sheet_real(sheet, report->points.x[p], POINT_DIGITS);
        for (int state = 0; state < result->level_count; state++)
            for (int i = 0; i < view->curve_count; i++)
                sample_cell(sheet, report, state, i, p);
        kw_sheet_end_row(sheet);
    }
}

static void element_heading(kw_sheet *sheet, const kw_problem *problem, const kw_view *view) {
    (void)problem;
    kw_sheet_text(sheet, "i");
    kw_sheet_text(sheet, "j");
    kw_sheet_text(sheet, sheet->format == KW_REPORT_TABLE ? "<i|%s|j>" : "value", view->formula);
    kw_sheet_text(sheet, "error");
}

/* The matrix is symmetric, and a table shows its lower triangle. */
static size_t element_count(const kw_report *report) {
    size_t size = report->elements ? level_count(report) : 0;
    return report->view->format == KW_REPORT_TABLE ? size * (size + 1) / 2 : size * size;
}

static void element_cells(kw_sheet *sheet, const kw_report *report, size_t row) {
    bool triangle = sheet->format == KW_REPORT_TABLE;
    size_t size = level_count(report);
    size_t i = triangle ? (size_t)((sqrt(8 * (double)row + 1) - 1) / 2) : row / size;
    size_t j = row - (triangle ? i * (i + 1) / 2 : i * size);
    kw_sheet_integer(sheet, report->result->levels[i].index);
    kw_sheet_integer(sheet, report->result->levels[j].index);
    kw_sheet_measured(sheet, report->elements[i * size + j], report->element_errors[i * size + j]);
    kw_sheet_error(sheet, report->element_errors[i * size + j]);
}

const kw_layout kw_level_layout = {level_heading, level_count, level_cells};
const kw_layout kw_sample_layout = {sample_heading, sample_count, sample_cells};
const kw_layout kw_element_layout = {element_heading, element_count, element_cells};

const kw_layout *kw_report_layout(const kw_problem *problem, const kw_view *view) {
    if (view->formula)
        return &kw_element_layout;
    return problem->eigenvalue && !kw_view_has_samples(view) ? &kw_level_layout : &kw_sample_layout;
}
