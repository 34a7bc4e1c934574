/* Gathering what a report shows. */
#include "solver/report/report.h"

#include "solver/formula/calculus.h"
#include "solver/problem/bounds.h"
#include "solver/report/text.h"
#include "solver/study/quantities.h"

#include <float.h>
#include <math.h>
#include <string.h>

static const double MAX_SAMPLED_VALUES = 1e8;
static const double FADED = 1e-4; /* of a function's largest value: samples of an infinite domain end there */

/* orders[unknown] is its highest derivative in the equations. */
static kw_status find_orders(const kw_problem *problem, int *orders, kw_error *error) {
    kw_graph *graph = kw_graph_copy(problem->graph);
    if (!graph)
        return KW_FAIL_MEMORY(error);
    for (int i = 0; i < problem->unknown_count; i++)
        kw_expand_primes(graph, problem->equations[i].residual);
    for (kw_node node = 0; node < kw_graph_size(graph); node++) {
        kw_node_info info = kw_graph_node(graph, node);
        if (info.op == KW_OP_UNKNOWN && info.order > orders[info.index])
            orders[info.index] = info.order;
    }
    kw_status status = kw_graph_status(graph, error);
    kw_graph_destroy(graph);
    return status;
}

static kw_status add_curve(kw_arena *arena, const kw_problem *problem, int unknown, int derivative,
                           kw_view *view, kw_error *error) {
    size_t size = strlen(problem->unknowns[unknown]) + KW_TEXT_MAX_PRIMES + 1;
    char *name = KW_NEW(arena, char, size);
    if (!name)
        return KW_FAIL_MEMORY(error);
    kw_format(name, size, "%s%s", problem->unknowns[unknown], kw_text_primes(derivative));
    view->curves[view->curve_count++] = (kw_curve){unknown, derivative, name};
    return KW_OK;
}

kw_status kw_view_list_curves(kw_arena *arena, const kw_problem *problem, int highest, kw_view *view,
                              kw_error *error) {
    int *orders = KW_NEW(arena, int, problem->unknown_count);
    view->curves = KW_NEW(arena, kw_curve, problem->unknown_count * (KW_TEXT_MAX_PRIMES + 1));
    view->curve_count = 0;
    if (!orders || !view->curves)
        return KW_FAIL_MEMORY(error);
    if (highest < 0 && !problem->eigenvalue)
        KW_TRY(find_orders(problem, orders, error));
    for (int unknown = 0; unknown < problem->unknown_count; unknown++) {
        int usual = problem->eigenvalue ? 0 : orders[unknown] > 2 ? orders[unknown] - 1 : 1;
        int last = highest >= 0 ? highest : usual;
        for (int derivative = 0; derivative <= last && derivative <= KW_TEXT_MAX_PRIMES; derivative++)
            KW_TRY(add_curve(arena, problem, unknown, derivative, view, error));
    }
    return KW_OK;
}

/* The domain, with each infinite end brought in to a round number past where the functions fade. */
static kw_status sampled_range(const kw_report *report, double range[2], kw_error *error) {
    const double *domain = report->problem->domain;
    memcpy(range, domain, 2 * sizeof *range);
    if (isfinite(domain[0]) && isfinite(domain[1]))
        return KW_OK;
    KW_TRY(kw_probe_extent(report->result, report->result->level_count, FADED, range, error));
    for (int side = 0; side < 2; side++)
        if (isfinite(domain[side]))
            range[side] = domain[side];
    double unit = pow(10, floor(log10((range[1] - range[0]) / 4)));
    if (isinf(domain[0]))
        range[0] = floor(range[0] / unit) * unit;
    if (isinf(domain[1]))
        range[1] = ceil(range[1] / unit) * unit;
    return KW_OK;
}

kw_status kw_view_points(kw_arena *arena, const kw_problem *problem, const kw_view *view, kw_points *points,
                         kw_error *error) {
    *points = (kw_points){view->at_count, KW_NEW(arena, double, view->at_count)};
    if (!points->x)
        return KW_FAIL_MEMORY(error);
    for (size_t i = 0; i < points->count; i++) {
        if (!view->at_formulas[i][0])
            return KW_FAIL(error, KW_INVALID, "--at: a number is missing");
        KW_TRY(kw_problem_number(problem, "--at", view->at_formulas[i], &points->x[i], error));
    }
    return KW_OK;
}

static kw_status choose_points(kw_arena *arena, kw_report *report, kw_error *error) {
    const kw_view *view = report->view;
    const kw_problem *problem = report->problem;
    if (view->sample_count > 0) {
        double range[2];
        KW_TRY(sampled_range(report, range, error));
        return kw_probe_evenly(arena, range, (size_t)view->sample_count, &report->points, error);
    }
    KW_TRY(kw_view_points(arena, problem, view, &report->points, error));
    return kw_check_points(problem, report->points, error);
}

static kw_status take_samples(kw_arena *arena, kw_report *report, kw_error *error) {
    const kw_result *result = report->result;
    const kw_view *view = report->view;
    KW_TRY(choose_points(arena, report, error));
    int states = kw_result_state_count(result);
    double total = (double)report->points.count * states * view->curve_count;
    if (total > MAX_SAMPLED_VALUES)
        return KW_FAIL(error, KW_INVALID,
                       "that is %.0f function values, and the limit is %.0f: ask for fewer", total,
                       MAX_SAMPLED_VALUES);
    if (!(report->samples = KW_NEW(arena, double, total)))
        return KW_FAIL_MEMORY(error);
    for (int i = 0; i < view->curve_count; i++)
        KW_TRY(result->evaluate(result, 0, states, view->curves[i].unknown, view->curves[i].derivative,
                                report->points.count, report->points.x, kw_report_samples(report, 0, i),
                                error));
    return view->format == KW_REPORT_TABLE ? kw_report_measure_curves(arena, report, error) : KW_OK;
}

static kw_status gather_warnings(kw_arena *arena, kw_report *report, kw_error *error) {
    report->warning_count = kw_result_warning_count(report->result);
    if (!(report->warnings = KW_NEW(arena, const char *, report->warning_count + 1)))
        return KW_FAIL_MEMORY(error);
    for (int i = 0; i < report->warning_count; i++)
        report->warnings[i] = kw_result_warning(report->result, i);
    return KW_OK;
}

/* gather_warnings leaves room for this one. */
static kw_status warn_of_elements(kw_arena *arena, kw_report *report, double shortfall, kw_error *error) {
    char text[200];
    if (isinf(shortfall))
        kw_format(text, sizeof text, "some matrix elements diverge: their error is infinite");
    else
        kw_format(text, sizeof text,
                  "some matrix elements miss the tolerance: their relative error is up to %s",
                  kw_digits_error(shortfall).text);
    const char *kept = report->warnings[report->warning_count++] = kw_arena_copy_text(arena, text);
    return kept ? KW_OK : KW_FAIL_MEMORY(error);
}

/* Where they cannot be given, the levels still are. */
static kw_status take_elements(kw_arena *arena, kw_report *report, kw_error *error) {
    int states = report->result->level_count;
    size_t count = states <= KW_MAX_MATRIX_STATES ? (size_t)states * (size_t)states : 0; /* else refused */
    double *room = KW_NEW(arena, double, 2 * count), shortfall = 0;
    if (!room)
        return KW_FAIL_MEMORY(error);
    kw_error cause;
    kw_status status = kw_result_matrix_elements(report->result, report->view->formula, room, room + count,
                                                 &shortfall, &cause);
    if (status == KW_OK) {
        report->elements = room;
        report->element_errors = room + count;
        return shortfall > 0 ? warn_of_elements(arena, report, shortfall, error) : KW_OK;
    }
    if (status != KW_UNMET)
        return KW_FAIL(error, status, "%s", cause.message);
    kw_error_set(&cause, status, "%s%sthe matrix elements cannot be given: %s",
                 report->reason ? report->reason : "", report->reason ? "; and " : "", cause.message);
    report->reason = kw_arena_copy_text(arena, cause.message);
    return report->reason ? KW_OK : KW_FAIL_MEMORY(error);
}

kw_status kw_report_prepare(kw_arena *arena, const kw_result *result, const kw_view *view, kw_report *report,
                            kw_error *error) {
    *report = (kw_report){.problem = kw_result_problem(result),
                          .result = result,
                          .view = view,
                          .reason = kw_result_reason(result)};
    KW_TRY(gather_warnings(arena, report, error));
    if (!kw_result_has_functions(result))
        return KW_OK;
    if (kw_view_has_samples(view))
        KW_TRY(take_samples(arena, report, error));
    return view->formula ? take_elements(arena, report, error) : KW_OK;
}

double kw_report_level_error(const kw_report *report, int state) {
    const kw_level *level = &report->result->levels[state];
    double factor = report->view->energy_factor;
    return factor * (level->error + (factor == 1 ? 0 : 2 * DBL_EPSILON * fabs(level->value)));
}
