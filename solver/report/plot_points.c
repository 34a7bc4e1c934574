#include "solver/report/plot_points.h"

#include "lib/fail.h"

#include <knotwave/result.h>

#include <math.h>
#include <stdlib.h>

enum {
    EVEN_POINTS = 500,
    MOST_MESH_POINTS = 20000
};

static const double INVISIBLE = 5e-3, BODY = 0.3; /* of a function's largest value */
static const double LONGEST_TAIL = 0.5;           /* of the body's width */
static const double ROOM = 0.08;                  /* of the range, added beyond where the functions fade */

static int compare_reals(const void *first, const void *second) {
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

kw_status kw_plot_points(kw_arena *arena, const kw_result *result, const kw_axis *axis, kw_points *points,
                         kw_error *error) {
    int parts = MOST_MESH_POINTS / result->intervals, most_parts = 2 * result->order;
    kw_points mesh;
    KW_TRY(kw_probe_mesh(arena, result,
                         parts < 1            ? 1
                         : parts > most_parts ? most_parts
                                              : parts,
                         &mesh, error));
    *points = (kw_points){0, KW_NEW(arena, double, mesh.count + EVEN_POINTS + 1)};
    if (!points->x)
        return KW_FAIL_MEMORY(error);
    for (int i = 0; i <= EVEN_POINTS; i++)
        points->x[points->count++] =
            fmin(fmax(kw_axis_value(axis, (double)i / EVEN_POINTS), axis->low), axis->high);
    for (size_t p = 0; p < mesh.count; p++)
        if (mesh.x[p] > axis->low && mesh.x[p] < axis->high)
            points->x[points->count++] = mesh.x[p];
    qsort(points->x, points->count, sizeof *points->x, compare_reals);
    return KW_OK;
}

/* A weakly bound state's long tail would squeeze all the others. */
static kw_status shorten_tails(const kw_result *result, double extent[2], kw_error *error) {
    double body[2];
    KW_TRY(kw_probe_extent(result, result->level_count, BODY, body, error));
    double longest = LONGEST_TAIL * (body[1] - body[0]);
    extent[0] = fmax(extent[0], body[0] - longest);
    extent[1] = fmin(extent[1], body[1] + longest);
    return KW_OK;
}

kw_status kw_plot_range(const kw_result *result, kw_axis *axis, kw_error *error) {
    const kw_problem *problem = kw_result_problem(result);
    const double *domain = problem->domain;
    double extent[2];
    KW_TRY(kw_probe_extent(result, result->level_count, INVISIBLE, extent, error));
    if (result->level_count > 1)
        KW_TRY(shorten_tails(result, extent, error));
    double width = extent[1] - extent[0], range[2];
    for (int side = 0; side < 2; side++) {
        /* a finite end is shown, unless all eigenfunctions have faded long before it */
        double beyond = fabs(domain[side] - extent[side]);
        bool shown = isfinite(beyond) && (!problem->eigenvalue || beyond < width / 3);
        range[side] = shown ? domain[side] : extent[side] + (side ? ROOM : -ROOM) * width;
    }
    *axis = (kw_axis){KW_AXIS_LINEAR, range[0], range[1], 0};
    return KW_OK;
}
