/* The kernels under all assembly: B-splines tabulated on one interval, and their weighted products. */
#ifndef KW_LIB_ELEMENT_H
#define KW_LIB_ELEMENT_H

#include "lib/simd.h"

enum {
    KW_ELEMENT_MAX_ORDER = 128
};

/* The length of a table's row: the order, padded with zeros to a multiple of four. */
static inline int kw_element_stride(int order) {
    return kw_round_up(order, 4);
}

/* Tabulates the `order` B-splines that live on the interval [knots[order - 1], knots[order]), which is not
 * empty, from the 2 * order knots around it. Knots and points may be measured from any origin; one inside
 * the interval keeps the digits of a thin interval far from 0.
 * table[(d * point_count + p) * stride + i] is derivative d of B-spline i at point p, d = 0..derivatives. */
void kw_element_tabulate(int order, const double *knots, int point_count, const double *points,
                         int derivatives, double *table);

/* block[j * stride(row_order) + i] += sum over p of weights[p] * rows[p][i] * columns[p][j], where `rows` and
 * `columns` are each one derivative's part of a table. With `lower_only`, entries with i < j are unspecified.
 */
void kw_element_accumulate(int point_count, const double *weights, int row_order, const double *rows,
                           int column_order, const double *columns, int lower_only, double *block);

#endif
