/* The picture of a basis. */
#include "solver/report/figure.h"
#include "solver/report/plots.h"

#include <math.h>

enum {
    MOST_SPLINES = 2000,
    MOST_NAMED = 10,
    POINTS_AN_INTERVAL = 48,
    POINTS_IN_ALL = 200000
};

typedef struct drawing {
    const kw_basis *basis;
    int derivative;
    size_t count;
    double *x, *values; /* as kw_basis_evaluate gives them, for the one derivative */
    int *first;
} drawing;

/* Each interval has its own two ends, so that a jump is drawn upright. */
static kw_status sample(kw_arena *arena, drawing *picture, kw_error *error) {
    int knot_count, order = kw_basis_order(picture->basis);
    const double *knots = kw_basis_knots(picture->basis, &knot_count);
    int steps = (int)fmax(2, fmin(POINTS_AN_INTERVAL, (double)POINTS_IN_ALL / knot_count / order));
    double domain[2];
    kw_basis_domain(picture->basis, domain);
    if (!(picture->x = KW_NEW(arena, double, knot_count *(steps + 1))))
        return KW_FAIL_MEMORY(error);
    for (const double *knot = knots; knot + 1 < knots + knot_count; knot++)
        for (int i = 0; i <= steps && knot[0] < knot[1] && knot[0] >= domain[0] && knot[1] <= domain[1]; i++)
            picture->x[picture->count++] =
                knot[0] + (knot[1] - knot[0]) * fmin(fmax((double)i / steps, 1e-6), 1 - 1e-6);

    size_t block = picture->count * (size_t)order;
    int derivative = picture->derivative < order ? picture->derivative : order;
    picture->first = KW_NEW(arena, int, picture->count);
    double *values = KW_NEW(arena, double, block *(size_t)(derivative + 1));
    if (!picture->first || !values)
        return KW_FAIL_MEMORY(error);
    picture->values = values + block * (size_t)derivative;
    return kw_basis_evaluate(picture->basis, derivative, picture->count, picture->x, picture->first, values,
                             error);
}

/* NaN outside the B-spline's support. */
static double value_of(const drawing *picture, int spline, size_t point) {
    int order = kw_basis_order(picture->basis), size = kw_basis_size(picture->basis);
    double value = NAN;
    for (int j = ((spline - picture->first[point]) % size + size) % size; j < order; j += size)
        value = (isnan(value) ? 0 : value) + picture->values[point * (size_t)order + (size_t)j];
    return value;
}

/* A repeated knot is a stack of marks. */
static void draw_knots(kw_figure *figure, const kw_basis *basis) {
    int count;
    const double *knots = kw_basis_knots(basis, &count);
    double step = fmin(0.018, 0.09 / kw_basis_order(basis));
    kw_figure_series(figure, (kw_pen){KW_STROKE_TICKS, KW_BLACK, 0}, "knots");
    for (int i = 0, repeat = 0; i < count; i++) {
        repeat = i > 0 && knots[i] == knots[i - 1] ? repeat + 1 : 0;
        kw_figure_place(figure, kw_axis_place(&figure->panel.x, knots[i]), 0.014 + step * repeat);
    }
}

static kw_status paint(kw_figure *figure, const void *subject, kw_error *error) {
    drawing picture = *(const drawing *)subject;
    KW_TRY(sample(&figure->arena, &picture, error));
    int size = kw_basis_size(picture.basis);
    double domain[2], range[2] = {0, 0};
    kw_basis_domain(picture.basis, domain);
    for (int spline = 0; spline < size; spline++)
        for (size_t p = 0; p < picture.count; p++)
            kw_range_include(range, value_of(&picture, spline, p));
    kw_axis heights = kw_axis_around(KW_AXIS_LINEAR, range[0], range[1], 0);
    kw_caption name = picture.derivative <= KW_TEXT_MAX_PRIMES
                          ? kw_caption_of("B%s(x)", kw_text_primes(picture.derivative))
                          : kw_caption_of("derivative %d of B(x)", picture.derivative);
    kw_figure_panel(figure, &(kw_panel){.x = kw_axis_around(KW_AXIS_LINEAR, domain[0], domain[1], 0.02),
                                        .y = kw_axis_part(&heights, -0.13, 1.03),
                                        .x_name = {"x"},
                                        .y_name = name,
                                        .legend = KW_LEGEND_BESIDE});
    for (int spline = 0; spline < size; spline++) {
        kw_figure_series(figure, (kw_pen){KW_STROKE_LINE, spline, 0},
                         size <= MOST_NAMED ? kw_caption_of("B%d", spline).text : NULL);
        for (size_t p = 0; p < picture.count; p++)
            kw_figure_point(figure, picture.x[p], value_of(&picture, spline, p));
    }
    draw_knots(figure, picture.basis);
    return KW_OK;
}

kw_status kw_plot_basis(const char *path, const kw_basis *basis, int derivative, kw_error *error) {
    int size = kw_basis_size(basis);
    if (size > MOST_SPLINES)
        return KW_FAIL(error, KW_UNMET, "%s was not drawn: a plot holds %d B-splines, and this basis has %d",
                       path, MOST_SPLINES, size);
    kw_caption title =
        kw_caption_of("%d %sB-spline%s of order %d", size, kw_basis_is_periodic(basis) ? "periodic " : "",
                      size == 1 ? "" : "s", kw_basis_order(basis));
    return kw_figure_draw(path, title.text, paint, &(drawing){.basis = basis, .derivative = derivative},
                          error);
}
