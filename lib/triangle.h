/* De Boor's triangle: all B-splines that live on an interval, and their derivatives, in vector lanes. */
#ifndef KW_LIB_TRIANGLE_H
#define KW_LIB_TRIANGLE_H

#include <stddef.h>

/* Derivative d of B-spline i at point p goes to table[d * part + p * width + i]. */
typedef struct kw_table_shape {
    int order, derivatives;
    int width; /* the order, or the next multiple of four, padded with zeros */
    size_t part;
} kw_table_shape;

/* For points on one interval; `knots` are as for kw_element_tabulate. */
void kw_triangle_shared(const kw_table_shape *shape, const double *knots, int count, const double *points,
                        double *table);

/* Point p lies on the interval that starts at knots[intervals[p]]. Both arrays are filled up to a multiple of
 * four, and order + 2 knots can be read on each side of an interval. */
void kw_triangle_scattered(const kw_table_shape *shape, const double *knots, const int *intervals, int count,
                           const double *points, double *table);

#endif
