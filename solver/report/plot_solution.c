/* The picture of a boundary-value problem's solution. */
#include "solver/report/figure.h"
#include "solver/report/plot_points.h"
#include "solver/report/plots.h"

#include <math.h>

enum {
    MOST_LAYERS = 2
};

static const double STEEP_RISE = 0.1; /* of the panel's height; a layer is told by the distance it takes */
static const double THIN = 1e-3;      /* such a distance, as a fraction of the panel's width */
static const double LAYER_REACH = 50; /* such distances, on each side of a layer */

typedef struct curves {
    const kw_result *result;
    int count;
    double *factors; /* powers of ten that bring each unknown near the size of the largest */
    kw_points points;
    double *values; /* [unknown * points.count + p], with the factors */
    double range[2];
} curves;

static double *values_of(const curves *drawn, int unknown) {
    return drawn->values + (size_t)unknown * drawn->points.count;
}

static kw_status choose_factors(kw_arena *arena, curves *drawn, kw_error *error) {
    if (!(drawn->factors = KW_NEW(arena, double, drawn->count)))
        return KW_FAIL_MEMORY(error);
    double largest = kw_largest_magnitude((size_t)drawn->count * drawn->points.count, drawn->values);
    for (int unknown = 0; unknown < drawn->count; unknown++) {
        double size = kw_largest_magnitude(drawn->points.count, values_of(drawn, unknown));
        bool noise = size <= 1e-14 * largest && size <= drawn->result->error;
        drawn->factors[unknown] = noise || size == 0 ? 1 : pow(10, floor(log10(largest / size)));
    }
    return KW_OK;
}

/* The first call settles the factors. */
static kw_status sample(kw_arena *arena, const kw_axis *axis, curves *drawn, kw_error *error) {
    KW_TRY(kw_plot_points(arena, drawn->result, axis, &drawn->points, error));
    kw_points points = drawn->points;
    if (!(drawn->values = KW_NEW(arena, double, (size_t)drawn->count *points.count)))
        return KW_FAIL_MEMORY(error);
    for (int unknown = 0; unknown < drawn->count; unknown++)
        KW_TRY(drawn->result->evaluate(drawn->result, 0, 1, unknown, 0, points.count, points.x,
                                       values_of(drawn, unknown), error));
    if (!drawn->factors)
        KW_TRY(choose_factors(arena, drawn, error));
    drawn->range[0] = INFINITY;
    drawn->range[1] = -INFINITY;
    for (size_t i = 0; i < (size_t)drawn->count * points.count; i++) {
        drawn->values[i] *= drawn->factors[i / points.count];
        kw_range_include(drawn->range, drawn->values[i]);
    }
    return KW_OK;
}

typedef struct layer {
    double centre, distance;
} layer;

static bool touches(const layer *thin, double from, double to) {
    double reach = 4 * LAYER_REACH * thin->distance;
    return to > thin->centre - reach && from < thin->centre + reach;
}

/* Shortens `steepest` to where one curve travels `rise` up and down, outside the reach of `known`. */
static void find_steepest(kw_points points, const double *values, double rise, const layer *known,
                          layer *steepest) {
    double travel = 0;
    for (size_t from = 0, to = 1; to < points.count; to++) {
        travel += fabs(values[to] - values[to - 1]);
        if (!isfinite(travel) || (known && touches(known, points.x[to - 1], points.x[to]))) {
            from = to;
            travel = 0;
        }
        for (; travel >= rise && from < to; from++) {
            layer here = {(points.x[from] + points.x[to]) / 2,
                          (points.x[to] - points.x[from]) * rise / travel};
            if (here.distance > 0 && here.distance < steepest->distance)
                *steepest = here;
            travel -= fabs(values[from + 1] - values[from]);
        }
    }
}

static int find_layers(const curves *drawn, const kw_axis *axis, layer layers[MOST_LAYERS]) {
    kw_axis heights = kw_axis_around(KW_AXIS_LINEAR, drawn->range[0], drawn->range[1], 0);
    for (int found = 0; found < MOST_LAYERS; found++) {
        layers[found] = (layer){NAN, THIN * (axis->high - axis->low)};
        for (int unknown = 0; unknown < drawn->count; unknown++)
            find_steepest(drawn->points, values_of(drawn, unknown), STEEP_RISE * (heights.high - heights.low),
                          found ? layers : NULL, &layers[found]);
        if (isnan(layers[found].centre))
            return found;
    }
    return MOST_LAYERS;
}

/* The panel's own horizontal axis measures from `origin`. */
static void draw_panel(kw_figure *figure, const curves *drawn, kw_panel panel, double origin, bool named) {
    const kw_result *result = drawn->result;
    const kw_problem *problem = kw_result_problem(result);
    kw_axis heights = kw_axis_around(KW_AXIS_LINEAR, drawn->range[0], drawn->range[1], 0);
    panel.y = kw_axis_part(&heights, -0.07 / panel.height, 1.05);
    panel.y_name = kw_caption_of("%s", drawn->count == 1 ? problem->unknowns[0] : "solution");
    kw_figure_panel(figure, &panel);
    for (int unknown = 0; unknown < drawn->count; unknown++) {
        const char *name = problem->unknowns[unknown];
        double factor = drawn->factors[unknown];
        kw_caption caption = factor == 1 ? kw_caption_of("%s", name) : kw_caption_of("%g %s", factor, name);
        kw_figure_series(figure, (kw_pen){KW_STROKE_LINE, unknown, 0}, named ? caption.text : NULL);
        for (size_t p = 0; p < drawn->points.count; p++)
            kw_figure_point(figure, drawn->points.x[p] - origin, values_of(drawn, unknown)[p]);
    }
    kw_figure_series(figure, (kw_pen){KW_STROKE_TICKS, KW_BLACK, 0}, named ? "knots" : NULL);
    for (int i = 0; i <= result->intervals; i++)
        kw_figure_place(figure, kw_axis_place(&panel.x, result->breakpoints[i] - origin),
                        0.014 / panel.height);
}

static kw_status draw_layer(kw_figure *figure, curves drawn, const kw_axis *whole, layer thin, kw_panel panel,
                            kw_error *error) {
    double reach = LAYER_REACH * thin.distance;
    kw_axis part = {KW_AXIS_LINEAR, fmax(thin.centre - reach, whole->low),
                    fmin(thin.centre + reach, whole->high), 0};
    KW_TRY(sample(&figure->arena, &part, &drawn, error));
    double origin = kw_roundest(part.low, part.high).value;
    panel.x = (kw_axis){KW_AXIS_LINEAR, part.low - origin, part.high - origin, 0};
    const char *variable = kw_result_problem(drawn.result)->variable;
    panel.x_name =
        origin == 0 ? kw_caption_of("%s, enlarged", variable)
                    : kw_caption_of("%s %c %.15g, enlarged", variable, origin > 0 ? '-' : '+', fabs(origin));
    draw_panel(figure, &drawn, panel, origin, false);
    return KW_OK;
}

static kw_status paint(kw_figure *figure, const void *subject, kw_error *error) {
    const kw_problem *problem = kw_result_problem(subject);
    curves drawn = {.result = subject, .count = problem->unknown_count};
    kw_axis whole;
    KW_TRY(kw_plot_range(drawn.result, &whole, error));
    KW_TRY(sample(&figure->arena, &whole, &drawn, error));
    layer layers[MOST_LAYERS];
    int count = find_layers(&drawn, &whole, layers);
    double below = count > 0 ? 0.45 : 0;
    draw_panel(figure, &drawn,
               (kw_panel){.x = kw_axis_part(&whole, -0.01, 1.01),
                          .x_name = kw_caption_with_unit(problem->variable, problem->length_unit),
                          .bottom = below,
                          .width = 1,
                          .height = 1 - below},
               0, true);
    for (int i = 0; i < count; i++) {
        bool on_right = count > 1 && layers[i].centre > layers[1 - i].centre;
        kw_panel panel = {.left = on_right ? 0.5 : 0, .width = 1.0 / count, .height = below};
        KW_TRY(draw_layer(figure, drawn, &whole, layers[i], panel, error));
    }
    return KW_OK;
}

kw_status kw_plot_solution(const char *path, const kw_result *result, kw_error *error) {
    return kw_figure_draw(path, kw_result_problem(result)->title, paint, result, error);
}
