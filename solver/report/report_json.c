#include "solver/report/report.h"

#include <math.h>
#include <string.h>

static void write_channel_weights(kw_json *json, const kw_report *report, int state) {
    kw_json_open(json, "weights", '{', KW_JSON_FLAT);
    for (int i = 0; i < report->problem->unknown_count; i++)
        kw_json_real(json, report->problem->unknowns[i], kw_result_channel_weight(report->result, state, i));
    kw_json_close(json, '}');
}

static void write_observables(kw_json *json, const kw_result *result, int state) {
    kw_json_open(json, "observables", '{', KW_JSON_FLAT);
    for (int i = 0; i < kw_result_observable_count(result); i++) {
        kw_json_open(json, kw_result_observable_name(result, i), '{', KW_JSON_FLAT);
        kw_json_real(json, "value", kw_result_observable(result, state, i));
        kw_json_real(json, "error", kw_result_observable_error(result, state, i));
        kw_json_close(json, '}');
    }
    kw_json_close(json, '}');
}

static void write_levels(kw_json *json, const kw_report *report, const kw_result *result) {
    double factor = report->view->energy_factor;
    kw_json_open(json, "eigenvalues", '[', KW_JSON_LINES);
    for (int state = 0; state < result->level_count; state++) {
        kw_json_open(json, NULL, '{', KW_JSON_FLAT);
        kw_json_integer(json, "index", result->levels[state].index);
        kw_json_real(json, "value", factor * result->levels[state].value);
        kw_json_real(json, "error", kw_report_level_error(report, state));
        if (report->problem->exact)
            kw_json_real(json, "true_error", factor * kw_result_true_error(result, state));
        if (report->problem->unknown_count > 1)
            write_channel_weights(json, report, state);
        if (report->problem->observable_count > 0)
            write_observables(json, result, state);
        kw_json_close(json, '}');
    }
    kw_json_close(json, ']');
    if (isfinite(result->continuum))
        kw_json_real(json, "continuum", factor * result->continuum);
}

static void write_setting(kw_json *json, const kw_result *result) {
    kw_json_open(json, "ends", '[', KW_JSON_FLAT);
    kw_json_text(json, NULL, result->ends[0]);
    kw_json_text(json, NULL, result->ends[1]);
    kw_json_close(json, ']');

    kw_json_open(json, "basis", '{', KW_JSON_FLAT);
    kw_json_integer(json, "order", result->order);
    kw_json_integer(json, "size", result->size);
    kw_json_integer(json, "intervals", result->intervals);
    if (result->breakpoints)
        kw_json_reals(json, "range", 2,
                      (double[]){result->breakpoints[0], result->breakpoints[result->intervals]});
    kw_json_close(json, '}');
}

static void write_curves(kw_json *json, const kw_report *report, int state) {
    for (int i = 0; i < report->view->curve_count; i++)
        kw_json_reals(json, report->view->curves[i].name, report->points.count,
                      report->samples ? kw_report_samples(report, state, i) : NULL);
}

/* The points are under "x" whatever the variable is called, unless an unknown needs that name. */
static const char *points_key(const kw_problem *problem) {
    for (int i = 0; i < problem->unknown_count && !problem->eigenvalue; i++)
        if (strcmp(problem->unknowns[i], "x") == 0)
            return problem->variable;
    return "x";
}

/* Where nothing was found, the arrays are empty. */
static void write_samples(kw_json *json, const kw_report *report, int level_count) {
    kw_json_open(json, "samples", '{', KW_JSON_LINES);
    kw_json_reals(json, points_key(report->problem), report->points.count, report->points.x);
    if (report->problem->eigenvalue) {
        kw_json_open(json, "states", '[', KW_JSON_LINES);
        for (int state = 0; state < level_count; state++) {
            kw_json_open(json, NULL, '{', KW_JSON_FLAT);
            write_curves(json, report, state);
            kw_json_close(json, '}');
        }
        kw_json_close(json, ']');
    } else {
        write_curves(json, report, 0);
    }
    kw_json_close(json, '}');
}

static void write_square(kw_json *json, const char *key, size_t size, const double *entries) {
    kw_json_open(json, key, '[', KW_JSON_LINES);
    for (size_t row = 0; row < size; row++)
        kw_json_reals(json, NULL, size, entries + row * size);
    kw_json_close(json, ']');
}

static void write_elements(kw_json *json, const kw_report *report) {
    kw_json_open(json, "matrix_elements", '{', KW_JSON_LINES);
    kw_json_text(json, "formula", report->view->formula);
    write_square(json, "values", (size_t)report->result->level_count, report->elements);
    write_square(json, "errors", (size_t)report->result->level_count, report->element_errors);
    kw_json_close(json, '}');
}

void kw_report_json_status(kw_json *json, const char *reason) {
    kw_json_text(json, "status", reason ? "incomplete" : "ok");
    if (reason)
        kw_json_text(json, "reason", reason);
}

void kw_report_json_problem(kw_json *json, const kw_problem *problem, const char *energy_unit) {
    kw_json_text(json, "kind", problem->eigenvalue ? "eigen" : "bvp");
    kw_json_text(json, "title", problem->title);
    if (!energy_unit)
        return;
    kw_json_open(json, "units", '{', KW_JSON_FLAT);
    kw_json_text(json, "energy", energy_unit);
    kw_json_text(json, "length", problem->length_unit);
    kw_json_close(json, '}');
}

static void write_solution_error(kw_json *json, const kw_report *report) {
    kw_json_real(json, "error", report->result ? kw_result_error(report->result, 0) : NAN);
    if (report->problem->exact)
        kw_json_real(json, "true_error", report->result ? kw_result_true_error(report->result, 0) : NAN);
}

void kw_report_json_members(kw_json *json, const kw_report *report) {
    const kw_result nothing = {.continuum = INFINITY}, *result = report->result ? report->result : &nothing;
    kw_report_json_status(json, report->reason);
    kw_report_json_problem(json, report->problem, report->view->energy_unit);
    if (report->problem->eigenvalue)
        write_levels(json, report, result);
    else
        write_solution_error(json, report);
    write_setting(json, result);
    if (kw_view_has_samples(report->view))
        write_samples(json, report, result->level_count);
    if (report->result && report->elements)
        write_elements(json, report);
    kw_json_real(json, "seconds", report->result ? kw_result_seconds(result) : 0);
    kw_json_open(json, "warnings", '[', KW_JSON_LINES);
    for (int i = 0; i < report->warning_count; i++)
        kw_json_text(json, NULL, report->warnings[i]);
    kw_json_close(json, ']');
}
