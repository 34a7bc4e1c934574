#include "solver/study/probe.h"

#include "lib/fail.h"

#include <knotwave/result.h>

#include <float.h>
#include <math.h>

enum {
    EXTENT_PARTS = 16,
    EXTENT_STATES = 32 /* at most, spread from the highest down */
};

kw_status kw_check_points(const kw_problem *problem, kw_points points, kw_error *error) {
    const double *domain = problem->domain;
    /* an end that was typed to 16 digits, or reached by steps, may miss by rounding */
    double slack[2] = {4 * DBL_EPSILON * fabs(domain[0]), 4 * DBL_EPSILON * fabs(domain[1])};
    for (size_t p = 0; p < points.count; p++) {
        double x = points.x[p];
        if (!isfinite(x))
            return KW_FAIL(error, KW_INVALID, "%s = %g is not a finite number", problem->variable, x);
        if (x < domain[0] - slack[0] || x > domain[1] + slack[1])
            return KW_FAIL(error, KW_INVALID, "%s = %.16g is outside the domain [%.16g, %.16g]",
                           problem->variable, x, domain[0], domain[1]);
    }
    return KW_OK;
}

kw_status kw_probe_mesh(kw_arena *arena, const kw_result *result, int parts, kw_points *points,
                        kw_error *error) {
    points->count = (size_t)result->intervals * (size_t)parts + 1;
    double *x = points->x = KW_NEW(arena, double, points->count);
    if (!x)
        return KW_FAIL_MEMORY(error);
    const double *edges = result->breakpoints;
    for (int i = 0; i < result->intervals; i++)
        for (int part = 0; part < parts; part++)
            *x++ = edges[i] + (edges[i + 1] - edges[i]) * part / parts;
    *x = edges[result->intervals];
    return KW_OK;
}

kw_status kw_probe_evenly(kw_arena *arena, const double range[2], size_t count, kw_points *points,
                          kw_error *error) {
    *points = (kw_points){count, KW_NEW(arena, double, count)};
    if (!points->x)
        return KW_FAIL_MEMORY(error);
    double steps = (double)count - 1;
    for (size_t p = 0; p < count; p++) {
        double x = (range[0] * (steps - (double)p) + range[1] * (double)p) / steps;
        points->x[p] = p == 0 ? range[0] : p == count - 1 ? range[1] : fmin(fmax(x, range[0]), range[1]);
    }
    if (count == 1)
        points->x[0] = (range[0] + range[1]) / 2;
    return KW_OK;
}

double kw_largest_magnitude(size_t count, const double *values) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        if (isfinite(values[i]) && fabs(values[i]) > largest)
            largest = fabs(values[i]);
    return largest;
}

/* sqrt(w) |u|, which decays even where u does not, as under the weight exp(-x^2). */
static kw_status amplitude(const kw_result *result, int state, int unknown, kw_points points, double *values,
                           kw_error *error) {
    double *weights = values + points.count;
    KW_TRY(result->evaluate(result, state, 1, unknown, 0, points.count, points.x, values, error));
    if (result->weight &&
        result->weight(result, unknown, unknown, points.count, points.x, weights, NULL) == KW_OK)
        for (size_t p = 0; p < points.count; p++)
            values[p] *= sqrt(fabs(weights[p]));
    return KW_OK;
}

/* How far u is from the straight line that it follows at one end. */
static kw_status departure(const kw_result *result, int unknown, int side, kw_points points, double *values,
                           kw_error *error) {
    size_t end = side ? points.count - 1 : 0;
    double slope;
    KW_TRY(result->evaluate(result, 0, 1, unknown, 0, points.count, points.x, values, error));
    KW_TRY(result->evaluate(result, 0, 1, unknown, 1, 1, &points.x[end], &slope, error));
    double last = values[end];
    for (size_t p = 0; p < points.count; p++)
        values[p] -= last + slope * (points.x[p] - points.x[end]);
    return KW_OK;
}

/* Moves one edge of `range` out to where `values` fall below `level` of their largest for good. */
static void widen(kw_points points, const double *values, double level, int side, double range[2]) {
    double threshold = level * kw_largest_magnitude(points.count, values);
    for (size_t step = 0; step + 1 < points.count; step++) {
        size_t outer = side ? points.count - 1 - step : step, inner = side ? outer - 1 : outer + 1;
        if (fabs(values[inner]) > threshold) {
            range[side] = side ? fmax(range[1], points.x[outer]) : fmin(range[0], points.x[outer]);
            return;
        }
    }
}

static kw_status widen_for_unknown(const kw_result *result, int states, int unknown, kw_points points,
                                   double level, double *values, double range[2], kw_error *error) {
    for (int side = 0; side < 2 && states == 0; side++) {
        KW_TRY(departure(result, unknown, side, points, values, error));
        widen(points, values, level, side, range);
    }
    for (int state = states - 1; state >= 0; state -= 1 + states / EXTENT_STATES) {
        const double *shares = result->levels[state].channel_weights;
        if (shares && shares[unknown] < level * level)
            continue;
        KW_TRY(amplitude(result, state, unknown, points, values, error));
        widen(points, values, level, 0, range);
        widen(points, values, level, 1, range);
    }
    return KW_OK;
}

static kw_status find_extent(kw_arena *arena, const kw_result *result, int states, double level,
                             double range[2], kw_error *error) {
    kw_points points;
    KW_TRY(kw_probe_mesh(arena, result, result->intervals > 1000 ? 1 : EXTENT_PARTS, &points, error));
    double *values = KW_NEW(arena, double, 2 * points.count);
    if (!values)
        return KW_FAIL_MEMORY(error);
    range[0] = INFINITY;
    range[1] = -INFINITY;
    for (int unknown = 0; unknown < kw_result_problem(result)->unknown_count; unknown++)
        KW_TRY(widen_for_unknown(result, states, unknown, points, level, values, range, error));
    if (!(range[0] < range[1])) {
        range[0] = points.x[0];
        range[1] = points.x[points.count - 1];
    }
    return KW_OK;
}

kw_status kw_probe_extent(const kw_result *result, int states, double level, double range[2],
                          kw_error *error) {
    kw_arena arena = {0};
    kw_status status = find_extent(&arena, result, states, level, range, error);
    kw_arena_release(&arena);
    return status;
}
