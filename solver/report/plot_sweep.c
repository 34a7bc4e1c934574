#include "solver/report/plot_sweep.h"

#include "solver/report/figure.h"
#include "solver/report/plot_points.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_LINES = 8, /* of the grid, along its last axis */
    MOST_STEPS = 600,
    MOST_CURVES = 100,
    MOST_NAMED = 20,
    MOST_DOTTED_STEPS = 30
};

/* `line` and `step` count only those that are kept. A curve is a level's index, or a sample's number. */
typedef struct kw_sweep_mark {
    int line, curve, step;
    size_t point;
    double value;
} mark;

/* The rank of `item` among `most` items spread evenly over `count`, both ends included; -1 if not one. */
static int rank_among(size_t item, size_t count, int most) {
    if (count <= (size_t)most)
        return (int)item;
    double stride = (double)(count - 1) / (most - 1), rank = round((double)item / stride);
    return round(rank * stride) == (double)item ? (int)rank : -1;
}

static size_t step_count(const kw_grid *grid) {
    return grid->counts[grid->axis_count - 1];
}

static double parameter_at(const kw_grid *grid, size_t point) {
    return grid->values[grid->axis_count - 1][point % step_count(grid)];
}

static kw_status keep(kw_sweep_plot *plot, mark kept, int curve, double value, kw_error *error) {
    if (plot->mark_count == plot->mark_capacity) {
        size_t capacity = 2 * plot->mark_capacity + 256;
        mark *marks = realloc(plot->marks, capacity * sizeof *marks);
        if (!marks)
            return KW_FAIL_MEMORY(error);
        plot->marks = marks;
        plot->mark_capacity = capacity;
    }
    kept.curve = curve;
    kept.value = value;
    plot->marks[plot->mark_count++] = kept;
    return KW_OK;
}

/* The first unknown's largest magnitude. */
static kw_status measure_solution(const kw_result *result, double *size, kw_error *error) {
    kw_arena arena = {0};
    kw_axis axis;
    kw_points points;
    kw_status status = kw_plot_range(result, &axis, error);
    if (status == KW_OK)
        status = kw_plot_points(&arena, result, &axis, &points, error);
    double *values = status == KW_OK ? KW_NEW(&arena, double, points.count) : NULL;
    if (status == KW_OK)
        status = values ? result->evaluate(result, 0, 1, 0, 0, points.count, points.x, values, error)
                        : KW_FAIL_MEMORY(error);
    *size = status == KW_OK ? kw_largest_magnitude(points.count, values) : NAN;
    kw_arena_release(&arena);
    return status;
}

static kw_status keep_numbers(kw_sweep_plot *plot, mark kept, const kw_report *report, kw_error *error) {
    const kw_result *result = report->result;
    const kw_view *view = plot->view;
    for (int state = 0; state < result->level_count && state < MOST_CURVES; state++)
        KW_TRY(keep(plot, kept, result->levels[state].index,
                    view->energy_factor * result->levels[state].value, error));
    if (report->problem->eigenvalue || report->reason)
        return KW_OK;
    if (view->at_count == 0) {
        double size;
        KW_TRY(measure_solution(result, &size, error));
        return keep(plot, kept, 0, size, error);
    }
    for (size_t i = 0; i < (size_t)view->curve_count * view->at_count && i < MOST_NAMED; i++)
        KW_TRY(keep(plot, kept, (int)i, report->samples[i], error));
    return KW_OK;
}

kw_status kw_sweep_plot_add(kw_sweep_plot *plot, size_t point, const kw_report *report, kw_error *error) {
    const kw_grid *grid = plot->grid;
    if (!report->problem->eigenvalue && !report->reason &&
        rank_among(point, grid->size, KW_SWEEP_PLOT_SOLUTIONS) >= 0) {
        plot->solution_points[plot->solution_count] = point;
        plot->solutions[plot->solution_count++] = kw_result_retain(report->result);
    }
    size_t steps = step_count(grid);
    mark kept = {.line = rank_among(point / steps, grid->size / steps, MOST_LINES),
                 .step = rank_among(point % steps, steps, MOST_STEPS),
                 .point = point};
    return kept.line >= 0 && kept.step >= 0 ? keep_numbers(plot, kept, report, error) : KW_OK;
}

static int compare_marks(const void *first, const void *second) {
    const mark *a = first, *b = second;
    return a->line != b->line     ? a->line - b->line
           : a->curve != b->curve ? a->curve - b->curve
                                  : a->step - b->step;
}

/* Logarithmic where the values span decades, and most of them would crowd at one end of an even axis. */
static kw_axis axis_for(const kw_sweep_plot *plot, bool across) {
    double range[2] = {INFINITY, -INFINITY};
    for (const mark *each = plot->marks; each < plot->marks + plot->mark_count; each++)
        kw_range_include(range, across ? parameter_at(plot->grid, each->point) : each->value);
    size_t crowded = 0;
    for (const mark *each = plot->marks; each < plot->marks + plot->mark_count; each++)
        crowded += (across ? parameter_at(plot->grid, each->point) : each->value) < range[1] / 9;
    bool logarithmic = range[0] > 0 && range[1] >= 99 * range[0] && 2 * crowded >= plot->mark_count;
    return kw_axis_around(logarithmic ? KW_AXIS_LOG : KW_AXIS_LINEAR, range[0], range[1],
                          across ? 0.015 : 0.04);
}

static kw_caption curve_name(const kw_sweep_plot *plot, int curve) {
    const kw_problem *problem = plot->grid->problem;
    const kw_view *view = plot->view;
    if (problem->eigenvalue)
        return kw_caption_of("%s[%d]", problem->eigenvalue, curve);
    if (view->at_count == 0)
        return kw_caption_of("largest |%s|", problem->unknowns[0]);
    return kw_caption_of("%s(%s)", view->curves[(size_t)curve / view->at_count].name,
                         view->at_formulas[(size_t)curve % view->at_count]);
}

static kw_caption point_name(const kw_grid *grid, size_t point, int except) {
    kw_caption name;
    kw_grid_describe(grid, point, except, 4, name.text, sizeof name.text);
    return name;
}

/* On one line of the grid, colours tell the curves apart; on several, they tell the lines apart. */
static void begin_curve(kw_figure *figure, const kw_sweep_plot *plot, const mark *first, int curve_count) {
    const kw_grid *grid = plot->grid;
    kw_pen pen = {step_count(grid) <= MOST_DOTTED_STEPS ? KW_STROKE_MARKED : KW_STROKE_LINE, first->curve, 0};
    kw_caption name = curve_name(plot, first->curve);
    bool named = curve_count <= MOST_NAMED && (curve_count > 1 || grid->problem->eigenvalue);
    if (grid->size > step_count(grid)) {
        pen.colour = first->line;
        pen.dash = grid->problem->eigenvalue ? 0 : first->curve;
        name = point_name(grid, first->point, grid->axis_count - 1);
        named = first == plot->marks || first[-1].line != first->line;
    }
    kw_figure_series(figure, pen, named ? name.text : NULL);
}

static void draw_numbers(kw_figure *figure, const kw_sweep_plot *plot, double height) {
    const kw_grid *grid = plot->grid;
    const kw_problem *problem = grid->problem;
    const mark *marks = plot->marks, *end = marks + plot->mark_count;
    int curve_count = 0;
    for (const mark *each = marks; each < end && each->line == marks->line; each++)
        curve_count += each == marks || each[-1].curve != each->curve;
    kw_panel panel = {.x = axis_for(plot, true),
                      .y = axis_for(plot, false),
                      .x_name = kw_caption_of("%s", grid->names[grid->axis_count - 1]),
                      .y_name = curve_count == 1 ? curve_name(plot, 0) : kw_caption_of("value"),
                      .width = 1,
                      .height = height,
                      .legend = KW_LEGEND_BESIDE};
    if (problem->eigenvalue)
        panel.y_name = kw_caption_with_unit(problem->eigenvalue, plot->view->energy_unit);
    kw_figure_panel(figure, &panel);
    for (const mark *each = marks; each < end; each++) {
        if (each == marks || each[-1].line != each->line || each[-1].curve != each->curve)
            begin_curve(figure, plot, each, curve_count);
        else if (each[-1].step + 1 != each->step)
            kw_figure_place(figure, NAN, NAN);
        kw_figure_point(figure, parameter_at(grid, each->point), each->value);
    }
    bool dashed = !problem->eigenvalue && grid->size > step_count(grid) && curve_count > 1;
    for (int curve = 0; dashed && curve < curve_count; curve++)
        kw_figure_series(figure, (kw_pen){KW_STROKE_LINE, KW_BLACK, curve}, curve_name(plot, curve).text);
}

/* The first unknown of each solution that was kept. */
static kw_status draw_solutions(kw_figure *figure, const kw_sweep_plot *plot, double bottom,
                                kw_error *error) {
    const kw_problem *problem = plot->grid->problem;
    kw_points points[KW_SWEEP_PLOT_SOLUTIONS];
    double *values[KW_SWEEP_PLOT_SOLUTIONS];
    double across[2] = {INFINITY, -INFINITY}, up[2] = {INFINITY, -INFINITY};
    int count = plot->solution_count;
    for (int i = 0; i < count; i++) {
        const kw_result *result = plot->solutions[i];
        kw_axis axis;
        KW_TRY(kw_plot_range(result, &axis, error));
        KW_TRY(kw_plot_points(&figure->arena, result, &axis, &points[i], error));
        if (!(values[i] = KW_NEW(&figure->arena, double, points[i].count)))
            return KW_FAIL_MEMORY(error);
        KW_TRY(result->evaluate(result, 0, 1, 0, 0, points[i].count, points[i].x, values[i], error));
        for (size_t p = 0; p < points[i].count; p++) {
            kw_range_include(across, points[i].x[p]);
            kw_range_include(up, values[i][p]);
        }
    }
    kw_figure_panel(figure, &(kw_panel){.x = kw_axis_around(KW_AXIS_LINEAR, across[0], across[1], 0.015),
                                        .y = kw_axis_around(KW_AXIS_LINEAR, up[0], up[1], 0.04),
                                        .x_name = kw_caption_of("%s", problem->variable),
                                        .y_name = kw_caption_of("%s", problem->unknowns[0]),
                                        .bottom = bottom,
                                        .width = 1,
                                        .height = 1 - bottom,
                                        .legend = KW_LEGEND_BESIDE});
    for (int i = 0; i < count; i++) {
        kw_figure_series(figure, (kw_pen){KW_STROKE_LINE, i, 0},
                         point_name(plot->grid, plot->solution_points[i], -1).text);
        for (size_t p = 0; p < points[i].count; p++)
            kw_figure_point(figure, points[i].x[p], values[i][p]);
    }
    return KW_OK;
}

static kw_status paint(kw_figure *figure, const void *subject, kw_error *error) {
    const kw_sweep_plot *plot = subject;
    if (plot->solution_count > 0)
        KW_TRY(draw_solutions(figure, plot, 0.5, error));
    draw_numbers(figure, plot, plot->solution_count > 0 ? 0.5 : 1);
    return KW_OK;
}

kw_status kw_sweep_plot_draw(kw_sweep_plot *plot, const char *path, kw_error *error) {
    if (plot->mark_count == 0)
        return KW_FAIL(error, KW_UNMET, "%s was not drawn, since nothing was found", path);
    qsort(plot->marks, plot->mark_count, sizeof *plot->marks, compare_marks);
    return kw_figure_draw(path, plot->grid->problem->title, paint, plot, error);
}

void kw_sweep_plot_release(kw_sweep_plot *plot) {
    for (int i = 0; i < plot->solution_count; i++)
        kw_result_destroy(plot->solutions[i]);
    free(plot->marks);
}
