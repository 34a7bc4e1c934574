/* A figure of one or more panels, written as a gnuplot script. All that gnuplot sees of an axis is places
 * from 0 to 1 and their labels, so that any scale of units draws alike. */
#ifndef KW_REPORT_FIGURE_H
#define KW_REPORT_FIGURE_H

#include "lib/arena.h"
#include "lib/fail.h"
#include "solver/report/axis.h"
#include "solver/report/polyline.h"

#include <stdbool.h>
#include <stdio.h>

/* A name for an axis, a curve or a figure. Users' text is safe in it. */
typedef struct kw_caption {
    char text[160];
} kw_caption;

__attribute__((format(printf, 1, 2))) kw_caption kw_caption_of(const char *format, ...);
/* "name (unit)"; `unit` may be NULL. */
kw_caption kw_caption_with_unit(const char *name, const char *unit);

typedef enum kw_legend_place {
    KW_LEGEND_ABOVE,
    KW_LEGEND_BESIDE
} kw_legend_place;

typedef struct kw_panel {
    kw_axis x, y;
    kw_caption x_name, y_name;
    double left, bottom, width, height; /* as fractions of the figure; a width of 0 fills it */
    kw_legend_place legend;
    bool has_notes; /* leaves room for them on the right */
} kw_panel;

typedef enum kw_stroke {
    KW_STROKE_LINE,
    KW_STROKE_THIN,
    KW_STROKE_MARKED, /* a line with a dot at each point */
    KW_STROKE_RING,
    KW_STROKE_TICKS,
    KW_STROKE_SHADE /* a closed outline, filled lightly */
} kw_stroke;

enum {
    KW_BLACK = -1,
    KW_GREY = -2,
    KW_PALE = -3,
    KW_DASH_COUNT = 4
};

/* Colours from 0 up go round a palette, and dashes round KW_DASH_COUNT patterns, of which 0 is solid. */
typedef struct kw_pen {
    kw_stroke stroke;
    int colour, dash;
} kw_pen;

/* Drawing never fails on the spot: kw_figure_draw reports it. */
typedef struct kw_figure {
    kw_arena arena; /* for the painter too */
    FILE *script;
    kw_panel panel;
    struct kw_figure_series *first, *last; /* of the panel */
    int series_count;
    kw_polyline line;
    bool pen_down;
    bool failed; /* memory ran out */
} kw_figure;

typedef kw_status kw_painter(kw_figure *figure, const void *subject, kw_error *error);

/* Has `paint` fill a figure, and saves that in the format that the path's ending names. */
kw_status kw_figure_draw(const char *path, const char *title, kw_painter *paint, const void *subject,
                         kw_error *error);

/* Each of these two ends the one before. A series with no `name` is not in the legend. */
void kw_figure_panel(kw_figure *figure, const kw_panel *panel);
void kw_figure_series(kw_figure *figure, kw_pen pen, const char *name);

/* The series' next point, by its values or by its places on the axes. NaN breaks the line. */
void kw_figure_point(kw_figure *figure, double x, double y);
void kw_figure_place(kw_figure *figure, double across, double up);
/* A whole series: a line across the panel. */
void kw_figure_rule(kw_figure *figure, kw_pen pen, const char *name, double y);
/* Words to the right of the panel. */
void kw_figure_note(kw_figure *figure, double up, int colour, const char *text);

#endif
