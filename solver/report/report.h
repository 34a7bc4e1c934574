/* A result made ready for the reader: sampled, converted, and written as a table, JSON or CSV. */
#ifndef KW_REPORT_REPORT_H
#define KW_REPORT_REPORT_H

#include "solver/report/json.h"
#include "solver/report/sheet.h"
#include "solver/study/probe.h"

#include <knotwave/result.h>

/* One sampled function: a derivative of an unknown. */
typedef struct kw_curve {
    int unknown, derivative;
    const char *name; /* u'' */
} kw_curve;

/* What the reader asked to see. It suits every point of a sweep. */
typedef struct kw_view {
    kw_report_format format;
    size_t at_count;    /* points, */
    char **at_formulas; /* as they were typed, since they may follow a parameter; */
    int sample_count;   /* or this many, evenly spread */
    int curve_count;    /* what is sampled there */
    kw_curve *curves;
    const char *formula;     /* whose matrix elements are wanted, or NULL */
    const char *energy_unit; /* NULL where there are no units */
    double energy_factor;
} kw_view;

/* Lists derivatives 0 to `highest` of each unknown. With -1: an eigenfunction alone, and in a boundary-value
 * problem all below the equation's order, the first at least. */
kw_status kw_view_list_curves(kw_arena *arena, const kw_problem *problem, int highest, kw_view *view,
                              kw_error *error);

/* The values of `at_formulas`. */
kw_status kw_view_points(kw_arena *arena, const kw_problem *problem, const kw_view *view, kw_points *points,
                         kw_error *error);

static inline bool kw_view_has_samples(const kw_view *view) {
    return view->at_count > 0 || view->sample_count > 0;
}

typedef struct kw_report {
    const kw_problem *problem;
    const kw_result *result; /* NULL at a point of a sweep that has only its `reason` to show */
    const kw_view *view;
    kw_points points; /* none if nothing was sampled */
    double *samples;  /* see kw_report_samples */
    double *sizes;    /* for a table: each curve's largest value, [state * curve_count + curve] */
    double *elements, *element_errors; /* or NULL */
    const char *reason;                /* why the request was not met, or NULL */
    int warning_count;
    const char **warnings;
} kw_report;

/* The report lives in the arena, and borrows the result and the view. */
kw_status kw_report_prepare(kw_arena *arena, const kw_result *result, const kw_view *view, kw_report *report,
                            kw_error *error);

static inline double *kw_report_samples(const kw_report *report, int state, int curve) {
    size_t states = (size_t)kw_result_state_count(report->result);
    return report->samples + ((size_t)curve * states + (size_t)state) * report->points.count;
}

/* In the view's unit, the rounding of the conversion included. */
double kw_report_level_error(const kw_report *report, int state);

/* A table's estimate for one sample, which needs the curves measured first. */
kw_status kw_report_measure_curves(kw_arena *arena, kw_report *report, kw_error *error);
double kw_report_sample_error(const kw_report *report, int state, int curve, size_t point);

kw_status kw_report_write(FILE *stream, const kw_report *report, kw_error *error);

/* The members of its JSON object; and those of them that every command's object has. */
void kw_report_json_members(kw_json *json, const kw_report *report);
void kw_report_json_status(kw_json *json, const char *reason);
void kw_report_json_problem(kw_json *json, const kw_problem *problem, const char *energy_unit);

/* Rows whose columns do not depend on what was found, so that a sweep can put one report's under another's.
 */
typedef struct kw_layout {
    void (*heading)(kw_sheet *sheet, const kw_problem *problem, const kw_view *view);
    size_t (*row_count)(const kw_report *report);
    void (*cells)(kw_sheet *sheet, const kw_report *report, size_t row);
} kw_layout;

/* A row a level; a row for each state at each point; a row a matrix element. */
extern const kw_layout kw_level_layout, kw_sample_layout, kw_element_layout;
/* Where there is room for only one: the one that was asked for. */
const kw_layout *kw_report_layout(const kw_problem *problem, const kw_view *view);

/* The samples of an eigenproblem, with a column for each state. */
void kw_report_eigenfunction_sheet(kw_sheet *sheet, const kw_report *report);

#endif
