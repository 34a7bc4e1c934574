/* How many digits of a sampled value a table may show. */
#include "solver/report/report.h"
#include "solver/study/quantities.h"

#include <float.h>
#include <math.h>

/* A derivative is taken to lose at most this factor against the function, each relative to its own size. */
static const double DERIVATIVE_LOSS = 100;

kw_status kw_report_measure_curves(kw_arena *arena, kw_report *report, kw_error *error) {
    const kw_result *result = report->result;
    const kw_view *view = report->view;
    int states = kw_result_state_count(result);
    kw_points probes;
    KW_TRY(kw_probe_mesh(arena, result, result->intervals > 100 ? 1 : 5, &probes, error));
    double *values = KW_NEW(arena, double, probes.count);
    report->sizes = KW_NEW(arena, double, states * view->curve_count);
    if (!values || !report->sizes)
        return KW_FAIL_MEMORY(error);
    for (int state = 0; state < states; state++) {
        for (int i = 0; i < view->curve_count; i++) {
            KW_TRY(result->evaluate(result, state, 1, view->curves[i].unknown, view->curves[i].derivative,
                                    probes.count, probes.x, values, error));
            report->sizes[state * view->curve_count + i] = kw_largest_magnitude(probes.count, values);
        }
    }
    return KW_OK;
}

static double interval_width(const kw_result *result, double x) {
    int low = 0, high = result->intervals;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        *(x < result->breakpoints[middle] ? &high : &low) = middle;
    }
    return result->breakpoints[high] - result->breakpoints[low];
}

/* A fixed basis has no estimate for its eigenfunctions. An eigenvalue's error is about the square of theirs,
 * times the distance to the other levels; one digit is shown in any case. */
static double relative_error(const kw_result *result, int state) {
    const kw_level *level = &result->levels[state];
    if (!isnan(level->function_error))
        return level->function_error;
    double spacing = INFINITY;
    for (int other = state - 1; other <= state + 1; other += 2)
        if (other >= 0 && other < result->level_count && result->levels[other].cluster != level->cluster)
            spacing = fmin(spacing, fabs(result->levels[other].value - level->value));
    return fmin(sqrt(level->error / (isfinite(spacing) ? spacing : fabs(level->value))), 0.05);
}

/* The absolute error of the unknown whose values are curve number `curve`. */
static double function_error(const kw_report *report, int state, int curve) {
    const kw_problem *problem = report->problem;
    const kw_result *result = report->result;
    const double *sizes = report->sizes + state * report->view->curve_count;
    if (problem->eigenvalue) {
        double largest = 0;
        for (int i = 0; i < report->view->curve_count; i++)
            largest = report->view->curves[i].derivative == 0 ? fmax(largest, sizes[i]) : largest;
        return largest * fmax(relative_error(result, state), DBL_EPSILON);
    }
    /* `error` is the largest over the unknowns, but success promises each its own tolerance */
    bool promised = !kw_result_reason(result) && !kw_has_fixed_basis(problem);
    return promised && sizes[curve] > result->error ? fmin(result->error, problem->tolerance * sizes[curve])
                                                    : result->error;
}

double kw_report_sample_error(const kw_report *report, int state, int curve, size_t point) {
    const kw_result *result = report->result;
    int derivative = report->view->curves[curve].derivative;
    double error = function_error(report, state, curve - derivative);
    if (derivative == 0)
        return error;
    /* An error that is a spline on the mesh grows by about order / width with each derivative. Beside a
     * singular point that overstates, since the mesh is graded far past what the error needs. */
    const double *sizes = report->sizes + state * report->view->curve_count;
    double local = pow(result->order / interval_width(result, report->points.x[point]), derivative);
    double overall = pow(DERIVATIVE_LOSS, derivative) * sizes[curve] / sizes[curve - derivative];
    double least =
        pow(result->order / (result->breakpoints[result->intervals] - result->breakpoints[0]), derivative);
    return error * fmax(least, fmin(local, overall));
}
