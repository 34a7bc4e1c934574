/* Thins a line's points to those that a picture needs, as they come. */
#ifndef KW_REPORT_POLYLINE_H
#define KW_REPORT_POLYLINE_H

#include <stdbool.h>

/* Starts as {.corner = first point, .latest = the same}. */
typedef struct kw_polyline {
    double corner[2], latest[2];
    double reach;     /* of the points since the corner; 0 while none is clear of it */
    double angles[2]; /* a straight line from the corner passes them all, if it leaves between these */
} kw_polyline;

/* True if the line turns here: then the point before this one has become the corner, and is needed. */
bool kw_polyline_extend(kw_polyline *line, double x, double y, double tolerance);

#endif
