#include "solver/report/figure.h"

#include "solver/report/gnuplot.h"
#include "solver/report/output.h"
#include "solver/report/plots.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    TITLE_BYTES = 88
};

static const double BELOW_TITLE = 0.94;
static const double FAR_OUTSIDE = 1000; /* places are kept within this, where gnuplot still clips well */
static const double UNSEEN = 2e-4;      /* a distance well below a pixel */

typedef struct kw_figure_series {
    struct kw_figure_series *next;
    kw_pen pen;
    kw_caption name;
    int number;
    bool open; /* its data block has not been ended */
} series;

static const char preamble[] = "set encoding utf8\n"
                               "set xrange [0:1]\n"
                               "set yrange [0:1]\n"
                               "set clip two\n"
                               "set border 3 linecolor '#444444'\n"
                               "set tics nomirror out scale 0.6\n"
                               "set grid linetype 1 linecolor '#ececec'\n"
                               "set multiplot\n";

kw_caption kw_caption_of(const char *format, ...) {
    kw_caption caption;
    va_list arguments;
    va_start(arguments, format);
    kw_format_list(caption.text, sizeof caption.text, format, arguments);
    va_end(arguments);
    return caption;
}

kw_caption kw_caption_with_unit(const char *name, const char *unit) {
    return unit ? kw_caption_of("%s (%s)", name, unit) : kw_caption_of("%s", name);
}

/* fprintf, whatever the locale. */
__attribute__((format(printf, 2, 3))) static void say(kw_figure *figure, const char *format, ...) {
    char text[400];
    va_list arguments;
    va_start(arguments, format);
    kw_format_list(text, sizeof text, format, arguments);
    va_end(arguments);
    fputs(text, figure->script);
}

static void say_text(kw_figure *figure, const char *text) {
    char *clean = kw_text_clean(text, "");
    figure->failed |= !clean;
    kw_gnuplot_quote(figure->script, clean ? clean : "");
    fputs(" noenhanced", figure->script);
    free(clean);
}

static const char *colour_of(int colour) {
    static const char *const palette[] = {"#0072b2", "#d55e00", "#009e73", "#b5519c", "#d9a000",
                                          "#4aa8dc", "#7b4f35", "#6a5acd", "#7f9a1e", "#c2304b"};
    if (colour < 0)
        return colour == KW_BLACK ? "#202020" : colour == KW_GREY ? "#707070" : "#c4c4c4";
    return palette[(size_t)colour % (sizeof palette / sizeof *palette)];
}

static void say_pen(kw_figure *figure, kw_pen pen) {
    static const char *const strokes[] = {
        [KW_STROKE_LINE] = "lines linewidth 2",
        [KW_STROKE_THIN] = "lines linewidth 1",
        [KW_STROKE_MARKED] = "linespoints linewidth 2 pointtype 7 pointsize 0.7",
        [KW_STROKE_RING] = "points linewidth 1.5 pointtype 6 pointsize 2.4",
        [KW_STROKE_TICKS] = "points pointtype 9 pointsize 0.8",
        [KW_STROKE_SHADE] = "filledcurves closed fillstyle transparent solid 0.15 noborder"};
    static const char *const dashes[KW_DASH_COUNT] = {"solid", "(6,4)", "(1,4)", "(8,4,1,4)"};
    say(figure, " with %s linecolor '%s' dashtype %s", strokes[pen.stroke], colour_of(pen.colour),
        dashes[pen.dash % KW_DASH_COUNT]);
}

static bool has_marks(kw_pen pen) {
    return pen.stroke == KW_STROKE_MARKED || pen.stroke == KW_STROKE_RING || pen.stroke == KW_STROKE_TICKS;
}

static void say_place(kw_figure *figure, const double place[2]) {
    say(figure, "%.5f %.5f\n", place[0], place[1]);
}

static void lift_pen(kw_figure *figure) {
    if (figure->pen_down && figure->line.reach > 0)
        say_place(figure, figure->line.latest);
    say(figure, "%s", figure->pen_down ? "\n" : "");
    figure->pen_down = false;
}

static void end_series(kw_figure *figure) {
    lift_pen(figure);
    if (figure->last && figure->last->open) {
        say(figure, "END\n");
        figure->last->open = false;
    }
}

static void end_panel(kw_figure *figure) {
    end_series(figure);
    for (const series *each = figure->first; each; each = each->next) {
        say(figure, "%s$series%d using 1:2 title ", each == figure->first ? "plot " : ", \\\n  ",
            each->number);
        say_text(figure, each->name.text);
        say_pen(figure, each->pen);
    }
    if (figure->first)
        say(figure, "\nunset label\n");
    figure->first = figure->last = NULL;
}

static void say_axis(kw_figure *figure, char letter, const kw_axis *axis, const char *name, int wanted_tics) {
    kw_tic tics[KW_AXIS_MAX_TICS];
    int count = kw_axis_tics(axis, wanted_tics, tics);
    say(figure, "set %ctics (", letter);
    for (int i = 0; i < count; i++)
        say(figure, "%s'%s' %.6f", i ? ", " : "", tics[i].label.text, kw_axis_place(axis, tics[i].value));
    say(figure, ")\nset %clabel ", letter);
    const char *scale = axis->kind == KW_AXIS_ROOT                               ? ", on a square-root scale"
                        : axis->kind == KW_AXIS_LOG && axis->high < axis->origin ? ", on a logarithmic scale"
                                                                                 : "";
    say_text(figure, kw_caption_of("%s%s", name, scale).text);
    say(figure, "\n");
}

void kw_figure_panel(kw_figure *figure, const kw_panel *panel) {
    end_panel(figure);
    kw_panel *own = &figure->panel;
    *own = *panel;
    if (own->width == 0)
        own->width = own->height = 1;
    say(figure, "set origin %f, %f\nset size %f, %f\n", own->left, BELOW_TITLE * own->bottom, own->width,
        BELOW_TITLE * own->height);
    say(figure, "set key %s Left reverse samplen 2\n",
        own->legend == KW_LEGEND_ABOVE ? "tmargin right horizontal width 1" : "rmargin top vertical");
    say(figure, "set rmargin %s\n", own->has_notes ? "8" : own->legend == KW_LEGEND_ABOVE ? "4" : "");
    say_axis(figure, 'x', &own->x, own->x_name.text, own->width < 0.7 ? 4 : 7);
    say_axis(figure, 'y', &own->y, own->y_name.text, own->height < 0.7 ? 4 : 7);
}

void kw_figure_series(kw_figure *figure, kw_pen pen, const char *name) {
    end_series(figure);
    series *added = KW_NEW(&figure->arena, series, 1);
    if (!added) {
        figure->failed = true;
        return;
    }
    *added = (series){NULL, pen, kw_caption_of("%s", name ? name : ""), figure->series_count++, true};
    *(figure->last ? &figure->last->next : &figure->first) = added;
    figure->last = added;
    /* with a point out of sight, since gnuplot leaves an empty series out of the legend */
    say(figure, "$series%d << END\n%s", added->number, pen.stroke == KW_STROKE_SHADE ? "" : "-1 -1\n\n");
}

void kw_figure_place(kw_figure *figure, double across, double up) {
    if (isnan(across) || isnan(up) || !figure->last) {
        lift_pen(figure);
        return;
    }
    double x = fmin(fmax(across, -FAR_OUTSIDE), FAR_OUTSIDE), y = fmin(fmax(up, -FAR_OUTSIDE), FAR_OUTSIDE);
    kw_polyline *line = &figure->line;
    if (!figure->pen_down ||
        (has_marks(figure->last->pen) && hypot(x - line->corner[0], y - line->corner[1]) > UNSEEN)) {
        *line = (kw_polyline){.corner = {x, y}, .latest = {x, y}};
        figure->pen_down = true;
        say_place(figure, line->corner);
    } else if (kw_polyline_extend(line, x, y, UNSEEN)) {
        say_place(figure, line->corner);
    }
}

void kw_figure_point(kw_figure *figure, double x, double y) {
    kw_figure_place(figure, kw_axis_place(&figure->panel.x, x), kw_axis_place(&figure->panel.y, y));
}

void kw_figure_rule(kw_figure *figure, kw_pen pen, const char *name, double y) {
    kw_figure_series(figure, pen, name);
    for (int side = 0; side < 2; side++)
        kw_figure_place(figure, side, kw_axis_place(&figure->panel.y, y));
}

void kw_figure_note(kw_figure *figure, double up, int colour, const char *text) {
    end_series(figure);
    say(figure, "set label ");
    say_text(figure, text);
    say(figure, " at graph 1.01, graph %f textcolor '%s'\n", up, colour_of(colour));
}

static void begin_figure(kw_figure *figure, const char *terminal, const char *title) {
    char shortened[TITLE_BYTES];
    kw_format(shortened, sizeof shortened, "%s", title);
    say(figure, "set terminal %s\n%sset label ", terminal, preamble);
    say_text(figure, kw_caption_of("%s%s", shortened, strlen(shortened) < strlen(title) ? "..." : "").text);
    say(figure, " at screen 0.5, screen 0.965 center\n");
}

static kw_status check_ending(const char *path, kw_error *error) {
    if (!kw_gnuplot_terminal(path))
        return KW_FAIL(error, KW_INVALID, "a plot's name must end in .svg, .png or .pdf, and '%s' does not",
                       path);
    return KW_OK;
}

kw_status kw_plot_check_path(const char *path, kw_error *error) {
    KW_TRY(check_ending(path, error));
    return kw_output_check(path, error);
}

kw_status kw_figure_draw(const char *path, const char *title, kw_painter *paint, const void *subject,
                         kw_error *error) {
    KW_TRY(check_ending(path, error));
    kw_figure figure = {.script = tmpfile()};
    if (!figure.script)
        return KW_FAIL(error, KW_IO, "cannot draw %s: a temporary file failed: %s", path, strerror(errno));
    begin_figure(&figure, kw_gnuplot_terminal(path), title);
    kw_status status = paint(&figure, subject, error);
    end_panel(&figure);
    say(&figure, "unset multiplot\n");
    if (status == KW_OK)
        status = figure.failed ? KW_FAIL_MEMORY(error) : kw_gnuplot_run(figure.script, path, error);
    fclose(figure.script);
    kw_arena_release(&figure.arena);
    return status;
}
