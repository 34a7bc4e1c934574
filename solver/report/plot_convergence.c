/* The picture of a convergence study. */
#include "solver/report/figure.h"
#include "solver/report/plots.h"
#include "solver/study/converge.h"

#include <float.h>
#include <math.h>

/* An error of exactly zero has no place on a logarithmic axis, and is drawn as the least one that has. */
static double least_error(const kw_convergence *study) {
    double least = INFINITY;
    for (int i = 0; i < study->run_count; i++)
        if (study->runs[i].error.absolute > 0)
            least = fmin(least, study->runs[i].error.absolute);
    return isfinite(least) ? least : DBL_EPSILON;
}

static void draw_run(kw_figure *figure, const kw_run *run, double least) {
    kw_figure_point(figure, run->size, run->failure ? NAN : fmax(run->error.absolute, least));
}

static void begin_panel(kw_figure *figure, const kw_convergence *study, double least) {
    const kw_problem *problem = study->problem;
    double sizes[2] = {INFINITY, -INFINITY}, errors[2] = {least, least};
    for (const kw_run *run = study->runs; run < study->runs + study->run_count; run++) {
        kw_range_include(sizes, run->failure ? NAN : (double)run->size);
        kw_range_include(errors, run->error.absolute > 0 ? run->error.absolute : NAN);
    }
    if (kw_convergence_floor(study) > errors[0] / 100)
        kw_range_include(errors, kw_convergence_floor(study));
    kw_caption name =
        kw_caption_of("largest error in %s", problem->eigenvalue          ? problem->eigenvalue
                                             : problem->unknown_count > 1 ? "the solution"
                                                                          : problem->unknowns[0]);
    kw_figure_panel(figure, &(kw_panel){.x = kw_axis_around(KW_AXIS_LOG, sizes[0], sizes[1], 0.04),
                                        .y = kw_axis_around(KW_AXIS_LOG, errors[0], errors[1], 0.04),
                                        .x_name = {"unknowns"},
                                        .y_name = kw_caption_with_unit(name.text, problem->energy_unit),
                                        .legend = KW_LEGEND_BESIDE});
}

/* A colour an order, and a dash pattern a spacing. */
static void draw_runs(kw_figure *figure, const kw_convergence *study, double least) {
    const kw_run *runs = study->runs, *end = runs + study->run_count;
    kw_pen pen = {KW_STROKE_MARKED, -1, 0};
    for (const kw_run *run = runs; run < end; run++) {
        if (run > runs && run->spacing != run[-1].spacing)
            pen = (kw_pen){KW_STROKE_MARKED, -1, pen.dash + 1};
        if (run == runs || !kw_same_series(run - 1, run)) {
            pen.colour++;
            kw_figure_series(figure, pen, pen.dash == 0 ? kw_caption_of("order %d", run->order).text : NULL);
        }
        draw_run(figure, run, least);
    }
    int dash = 0;
    for (const kw_run *run = runs; run < end && pen.dash > 0; run++)
        if (run == runs || run->spacing != run[-1].spacing)
            kw_figure_series(figure, (kw_pen){KW_STROKE_LINE, KW_BLACK, dash++}, run->spacing);
}

static kw_status paint(kw_figure *figure, const void *subject, kw_error *error) {
    (void)error;
    const kw_convergence *study = subject;
    double least = least_error(study);
    begin_panel(figure, study, least);
    draw_runs(figure, study, least);
    if (kw_convergence_floor(study) > figure->panel.y.low)
        kw_figure_rule(figure, (kw_pen){KW_STROKE_THIN, KW_GREY, 1}, "floor", kw_convergence_floor(study));
    int smallest = kw_convergence_smallest(study);
    if (smallest >= 0) {
        kw_figure_series(figure, (kw_pen){KW_STROKE_RING, KW_BLACK, 0},
                         kw_caption_of("smallest for %.2g", study->problem->tolerance).text);
        draw_run(figure, &study->runs[smallest], least);
    }
    return KW_OK;
}

kw_status kw_plot_convergence(const char *path, const kw_convergence *study, kw_error *error) {
    return kw_figure_draw(path, study->problem->title, paint, study, error);
}
