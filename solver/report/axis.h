/* A plot's axes: where a value goes, and where the tics stand. */
#ifndef KW_REPORT_AXIS_H
#define KW_REPORT_AXIS_H

#include "solver/report/text.h"

typedef enum kw_axis_kind {
    KW_AXIS_LINEAR,
    KW_AXIS_ROOT, /* even in the square root of the distance from `origin` */
    KW_AXIS_LOG   /* even in its logarithm */
} kw_axis_kind;

typedef struct kw_axis {
    kw_axis_kind kind;
    double low, high, origin;
} kw_axis;

/* Holds [low, high], with a margin of this fraction on both sides. The range may be a point, or empty. */
kw_axis kw_axis_around(kw_axis_kind kind, double low, double high, double margin);
/* Widens `range`, which starts as {INFINITY, -INFINITY}, to hold a value if that is finite. */
void kw_range_include(double range[2], double value);

/* A place is 0 at the low end of the axis and 1 at the high end. */
double kw_axis_place(const kw_axis *axis, double value);
double kw_axis_value(const kw_axis *axis, double place);
/* The same scale, between two places. */
kw_axis kw_axis_part(const kw_axis *axis, double from, double to);

enum {
    KW_AXIS_MAX_TICS = 24
};

typedef struct kw_tic {
    double value;
    kw_digits label; /* in gnuplot's enhanced text */
} kw_tic;

/* The number with the fewest digits in [low, high]. */
kw_tic kw_roundest(double low, double high);
/* About `wanted` round values, 10 at most. Returns their count. */
int kw_axis_tics(const kw_axis *axis, int wanted, kw_tic tics[KW_AXIS_MAX_TICS]);

#endif
