/* The picture of an eigenproblem: the potential, and each eigenfunction drawn at its level. */
#include "solver/formula/calculus.h"
#include "solver/formula/program.h"
#include "solver/report/figure.h"
#include "solver/report/plot_points.h"
#include "solver/report/plots.h"

#include <math.h>

enum {
    MOST_FUNCTIONS = 20,
    FUNCTIONS_OF_MANY = 10,
    MOST_LINES = 60
};

static const double NOTE_HEIGHT = 0.033; /* as places on the energy axis, like the next two */
static const double LEAST_SWING = 0.014, MOST_SWING = 0.2;

typedef struct scene {
    const kw_problem *problem;
    const kw_result *result;
    double factor; /* to the unit that is shown */
    kw_points points;
    double *potentials; /* [unknown * points.count + p], like the next two */
    double *weights;    /* their square roots; NULL where the eigenfunctions are drawn as they are */
    double *values;
    int count, states[MOST_FUNCTIONS]; /* those whose functions are drawn */
} scene;

static double energy(const scene *view, int state) {
    return view->factor * view->result->levels[state].value;
}

static kw_status sample_potentials(kw_arena *arena, scene *view, kw_error *error) {
    size_t count = (size_t)view->problem->unknown_count * view->points.count;
    if (!(view->potentials = KW_NEW(arena, double, count)))
        return KW_FAIL_MEMORY(error);
    KW_TRY(kw_problem_potential(view->problem, view->points.count, view->points.x, view->potentials, error));
    for (size_t i = 0; i < count; i++)
        view->potentials[i] *= view->factor;
    return KW_OK;
}

/* On an infinite domain, u itself may grow without bound under a weight such as exp(-x^2). */
static kw_status sample_weights(kw_arena *arena, scene *view, kw_error *error) {
    const kw_result *result = view->result;
    size_t count = view->points.count;
    if (!result->weight || isfinite(view->problem->domain[1] - view->problem->domain[0]))
        return KW_OK;
    double *weights = KW_NEW(arena, double, (size_t)view->problem->unknown_count *count);
    if (!weights)
        return KW_FAIL_MEMORY(error);
    bool varies = false;
    for (int unknown = 0; unknown < view->problem->unknown_count; unknown++) {
        double *row = weights + (size_t)unknown * count;
        if (result->weight(result, unknown, unknown, count, view->points.x, row, NULL) != KW_OK)
            return KW_OK;
        for (size_t p = 0; p < count; p++) {
            row[p] = sqrt(fabs(row[p]));
            varies |= fabs(row[p] - row[0]) > 1e-6 * row[p];
        }
    }
    view->weights = varies ? weights : NULL;
    return KW_OK;
}

/* Under a Coulomb tail, the lowest state would be a sliver at the end of an even axis. */
static kw_status choose_positions(const scene *view, kw_axis *axis, kw_error *error) {
    KW_TRY(kw_plot_range(view->result, axis, error));
    double lowest[2];
    KW_TRY(kw_probe_extent(view->result, 1, 0.05, lowest, error));
    if (axis->low == view->problem->domain[0] && kw_axis_place(axis, lowest[1]) < 0.12)
        *axis = (kw_axis){KW_AXIS_ROOT, axis->low, axis->high, axis->low};
    return KW_OK;
}

/* One level or one cluster has no spacing to go by, only its distance to the continuum or the well's bottom.
 */
static kw_axis surround_level(double level, double bottom, double edge) {
    double room = fabs(level);
    if (isfinite(edge) && edge > level)
        room = fmin(edge - level, fmax(level - bottom, room));
    else if (level > bottom)
        room = fmin(level - bottom, 10 * room);
    room = room > 0 ? room : 1;
    return (kw_axis){KW_AXIS_LINEAR, level - room / 2, level + room / 2, 0};
}

/* From the lowest level to the highest, on the scale that spreads them best. */
static kw_axis spread_levels(const scene *view, double bottom) {
    int count = view->result->level_count, half = count / 2;
    double low = energy(view, 0), high = energy(view, count - 1), span = high - low;
    double edge = view->factor * view->result->continuum;
    if (span <= 1e-9 * fabs(high) || (count <= 3 && span < 0.02 * fmin(low - bottom, fabs(high))))
        return surround_level(low, bottom, edge);
    double crowding = (energy(view, half) - low) / (high - energy(view, count - 1 - half));
    if (crowding > 5 && isfinite(edge) && edge > high)
        return (kw_axis){KW_AXIS_LOG, low, high, edge};
    double base = bottom < low && bottom > low - span ? bottom : low;
    if (crowding < 0.55 && count >= 6)
        return (kw_axis){KW_AXIS_ROOT, low, high, base - (energy(view, 2) - low) / 8};
    return (kw_axis){KW_AXIS_LINEAR, low, high, 0};
}

/* With room for the outer eigenfunctions, and for the well's bottom and the continuum if they are near. */
static kw_axis choose_energies(const scene *view) {
    double range[2] = {INFINITY, -INFINITY};
    for (size_t i = 0; i < (size_t)view->problem->unknown_count * view->points.count; i++)
        kw_range_include(range, view->potentials[i]);
    kw_axis axis = spread_levels(view, range[0]);
    double room = fmax(0.9 / view->count, 0.08);
    double bottom = kw_axis_place(&axis, range[0]);
    double edge = kw_axis_place(&axis, view->factor * view->result->continuum);
    bool near_bottom = bottom > -fmax(3 * room, 0.35), near_edge = edge < 1 + fmax(3 * room, 0.35);
    return kw_axis_part(&axis, near_bottom ? fmin(bottom - 0.03, -room) : -1.5 * room,
                        near_edge ? fmax(edge + 0.06, 1 + room) : 1 + room);
}

/* Half the way to the nearest level that is drawn apart from this one. */
static double swing_of(const scene *view, const kw_axis *axis, int state) {
    double place = kw_axis_place(axis, energy(view, state));
    double swing = fmin(MOST_SWING, 0.9 * fmin(place, 1 - place));
    for (int i = 0; i < view->count; i++) {
        double gap = fabs(kw_axis_place(axis, energy(view, view->states[i])) - place);
        if (gap > 0.25 / view->count)
            swing = fmin(swing, 0.48 * gap);
    }
    return fmax(swing, LEAST_SWING);
}

static void trace(kw_figure *figure, const scene *view, const double *values, double level, double scale) {
    for (size_t p = 0; p < view->points.count; p++)
        if (isfinite(values[p]))
            kw_figure_place(figure, kw_axis_place(&figure->panel.x, view->points.x[p]),
                            level + scale * values[p]);
}

static kw_status draw_function(kw_figure *figure, const scene *view, int number, kw_error *error) {
    int state = view->states[number], unknowns = view->problem->unknown_count;
    size_t count = view->points.count;
    for (int unknown = 0; unknown < unknowns; unknown++)
        KW_TRY(view->result->evaluate(view->result, state, 1, unknown, 0, count, view->points.x,
                                      view->values + (size_t)unknown * count, error));
    for (size_t i = 0; i < (size_t)unknowns * count && view->weights; i++)
        view->values[i] *= view->weights[i];
    double largest = kw_largest_magnitude((size_t)unknowns * count, view->values);
    double level = kw_axis_place(&figure->panel.y, energy(view, state));
    double scale = swing_of(view, &figure->panel.y, state) / largest;
    for (int unknown = 0; unknown < unknowns; unknown++) {
        const double *values = view->values + (size_t)unknown * count;
        if (kw_largest_magnitude(count, values) <= 0.05 * largest)
            continue;
        kw_figure_series(figure, (kw_pen){KW_STROKE_SHADE, number, 0}, NULL);
        kw_figure_place(figure, -0.001, level);
        trace(figure, view, values, level, scale);
        kw_figure_place(figure, 1.001, level);
        kw_figure_series(figure, (kw_pen){KW_STROKE_LINE, number, unknown}, NULL);
        trace(figure, view, values, level, scale);
    }
    return KW_OK;
}

static void draw_potentials(kw_figure *figure, const scene *view) {
    bool named = false;
    for (int unknown = 0; unknown < view->problem->unknown_count; unknown++) {
        const double *values = view->potentials + (size_t)unknown * view->points.count;
        double range[2] = {INFINITY, -INFINITY};
        for (size_t p = 0; p < view->points.count; p++)
            kw_range_include(range, values[p]);
        if (!(range[0] < range[1]) || range[1] < figure->panel.y.low)
            continue;
        kw_figure_series(figure, (kw_pen){KW_STROKE_LINE, KW_BLACK, unknown}, named ? NULL : "potential");
        named = true;
        for (size_t p = 0; p < view->points.count; p++)
            kw_figure_point(figure, view->points.x[p], values[p]);
    }
}

/* Levels too close for a note each share one. */
static void draw_indices(kw_figure *figure, const scene *view) {
    const kw_axis *axis = &figure->panel.y;
    for (int first = 0, last; first < view->count; first = last + 1) {
        double place = kw_axis_place(axis, energy(view, view->states[first]));
        for (last = first; last + 1 < view->count; last++)
            if (kw_axis_place(axis, energy(view, view->states[last + 1])) > place + NOTE_HEIGHT)
                break;
        int from = view->result->levels[view->states[first]].index;
        int to = view->result->levels[view->states[last]].index;
        bool is_pair = last == first + 1; /* those between them may not be drawn */
        kw_figure_note(figure, place, last > first ? KW_BLACK : first,
                       (last > first ? kw_caption_of(is_pair ? "%d, %d" : "%d..%d", from, to)
                                     : kw_caption_of("%d", from))
                           .text);
    }
}

static void name_functions(kw_figure *figure, const scene *view) {
    int count = view->problem->unknown_count;
    for (int unknown = 0; unknown < count && count <= KW_DASH_COUNT; unknown++)
        kw_figure_series(
            figure, (kw_pen){KW_STROKE_LINE, 0, unknown},
            kw_caption_of(view->weights ? "%s \u00d7 \u221aweight" : "%s", view->problem->unknowns[unknown])
                .text);
}

static kw_status draw_scene(kw_figure *figure, const scene *view, kw_error *error) {
    const kw_result *result = view->result;
    for (int state = 0; state < result->level_count && result->level_count <= MOST_LINES; state++)
        kw_figure_rule(figure, (kw_pen){KW_STROKE_THIN, KW_PALE, 0}, NULL, energy(view, state));
    if (view->factor * result->continuum < figure->panel.y.high)
        kw_figure_rule(figure, (kw_pen){KW_STROKE_THIN, KW_GREY, 1}, "continuum",
                       view->factor * result->continuum);
    draw_potentials(figure, view);
    name_functions(figure, view);
    for (int number = 0; number < view->count; number++)
        KW_TRY(draw_function(figure, view, number, error));
    draw_indices(figure, view);
    return KW_OK;
}

static kw_status paint(kw_figure *figure, const void *subject, kw_error *error) {
    const kw_report *report = subject;
    const kw_problem *problem = report->problem;
    int found = report->result->level_count;
    scene view = {problem, report->result, report->view->energy_factor,
                  .count = found <= MOST_FUNCTIONS ? found : FUNCTIONS_OF_MANY};
    for (int i = 1; i < view.count; i++)
        view.states[i] = (int)((long long)i * (found - 1) / (view.count - 1));
    kw_panel panel = {.x_name = kw_caption_with_unit(problem->variable, problem->length_unit),
                      .y_name = kw_caption_with_unit(problem->eigenvalue, report->view->energy_unit),
                      .has_notes = true};
    KW_TRY(choose_positions(&view, &panel.x, error));
    KW_TRY(kw_plot_points(&figure->arena, view.result, &panel.x, &view.points, error));
    if (!(view.values = KW_NEW(&figure->arena, double, (size_t)problem->unknown_count *view.points.count)))
        return KW_FAIL_MEMORY(error);
    kw_graph *graph = kw_graph_copy(problem->graph);
    kw_status status = graph ? sample_potentials(&figure->arena, &view, error) : KW_FAIL_MEMORY(error);
    kw_graph_destroy(graph);
    KW_TRY(status);
    KW_TRY(sample_weights(&figure->arena, &view, error));
    panel.y = choose_energies(&view);
    kw_figure_panel(figure, &panel);
    return draw_scene(figure, &view, error);
}

kw_status kw_plot_levels(const char *path, const kw_report *report, kw_error *error) {
    return kw_figure_draw(path, report->problem->title, paint, report, error);
}
