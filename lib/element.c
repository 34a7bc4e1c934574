#include "lib/element.h"

#include "lib/lanes.h"

#include <string.h>

/* Points are taken four to a vector, and up to this many vectors at once to hide the recurrence's latency. */
enum {
    MAX_GROUPS = 4,
    RECIPROCAL_COUNT = KW_ELEMENT_MAX_ORDER * (KW_ELEMENT_MAX_ORDER - 1) / 2
};

typedef struct element {
    int order, derivatives, stride, point_count;
    const double *knots;
    /* Row j = 1..order-1 of this triangle holds 1 / (t[order + r] - t[order - j + r]) for r < j. */
    const double *reciprocals;
} element;

KW_INLINE int triangle_row(int j) {
    return j * (j - 1) / 2;
}

KW_INLINE void invert_supports(int order, const double *knots, double *reciprocals) {
    const double *right = knots + order;
    for (int j = 1; j < order; j++) {
        double *row = reciprocals + triangle_row(j);
        int r = 0;
        for (; r + 4 <= j; r += 4)
            KW_QUAD(row + r) = 1.0 / (KW_CONST_QUAD(right + r) - KW_CONST_QUAD(right - j + r));
        if (j >= 4 && r < j) { /* the last vector overlaps the one before */
            KW_QUAD(row + j - 4) = 1.0 / (KW_CONST_QUAD(right + j - 4) - KW_CONST_QUAD(right - 4));
            continue;
        }
        for (; r < j; r++)
            row[r] = 1.0 / (right[r] - right[r - j]);
    }
}

/* From order j to j + 1, by de Boor's recurrence. Spline r of group g is values[r * groups + g]. */
KW_INLINE void raise_order(const element *e, int j, int groups, const kw_quad *x, kw_quad *values) {
    const double *right = e->knots + e->order, *left = right - j;
    const double *reciprocals = e->reciprocals + triangle_row(j);
    kw_quad carried[MAX_GROUPS] = {{0}};
    for (int r = 0; r < j; r++) {
        double high = right[r], low = left[r], reciprocal = reciprocals[r];
        for (int g = 0; g < groups; g++) {
            kw_quad share = values[r * groups + g] * reciprocal;
            values[r * groups + g] = carried[g] + (high - x[g]) * share;
            carried[g] = (x[g] - low) * share;
        }
    }
    for (int g = 0; g < groups; g++)
        values[j * groups + g] = carried[g];
}

/* From derivative d at order j to derivative d + 1 at order j + 1. `to` may be `from`. */
KW_INLINE void raise_derivative(const element *e, int j, int groups, const kw_quad *from, kw_quad *to) {
    const double *reciprocals = e->reciprocals + triangle_row(j);
    kw_quad carried[MAX_GROUPS] = {{0}};
    for (int r = 0; r < j; r++) {
        double factor = j * reciprocals[r];
        for (int g = 0; g < groups; g++) {
            kw_quad share = from[r * groups + g] * factor;
            to[r * groups + g] = carried[g] - share;
            carried[g] = share;
        }
    }
    for (int g = 0; g < groups; g++)
        to[j * groups + g] = carried[g];
}

KW_INLINE void store_rows(const element *e, int groups, int count, kw_quad *values, double *rows) {
    int stride = e->stride;
    for (int i = e->order * groups; i < stride * groups; i++)
        values[i] = (kw_quad){0};
    for (int g = 0; g < groups; g++)
        for (int i = 0; i < stride; i += 4)
            kw_store_transposed(values + i * groups + g, groups, count - 4 * g, rows + 4 * g * stride + i,
                                stride);
}

KW_INLINE void tabulate_groups(const element *e, int groups, int count, const double *points, double *table,
                               kw_quad *values, kw_quad *slopes) {
    kw_quad x[MAX_GROUPS] = {{0}};
    for (int g = 0; g < groups; g++) {
        kw_load_lanes(points + 4 * g, count - 4 * g, &x[g]);
        values[g] = (kw_quad){1, 1, 1, 1};
    }
    for (int j = 1; j < e->order; j++) {
        int derivative = e->order - j;
        if (derivative <= e->derivatives) {
            for (int level = j; level < e->order; level++)
                raise_derivative(e, level, groups, level == j ? values : slopes, slopes);
            store_rows(e, groups, count, slopes,
                       table + (size_t)derivative * (size_t)(e->point_count * e->stride));
        }
        raise_order(e, j, groups, x, values);
    }
    store_rows(e, groups, count, values, table);
}

KW_VECTOR_CLONES void kw_element_tabulate(int order, const double *knots, int point_count,
                                          const double *points, int derivatives, double *table) {
    _Alignas(64) double reciprocals[RECIPROCAL_COUNT];
    _Alignas(64) kw_quad values[KW_ELEMENT_MAX_ORDER * MAX_GROUPS], slopes[KW_ELEMENT_MAX_ORDER * MAX_GROUPS];
    const element e = {order, derivatives, kw_element_stride(order), point_count, knots, reciprocals};
    invert_supports(order, knots, reciprocals);
    for (int done = 0; done < point_count; done += 4 * MAX_GROUPS) {
        int count = point_count - done;
        double *rows = table + done * e.stride;
        if (count > 12)
            tabulate_groups(&e, 4, count, points + done, rows, values, slopes);
        else if (count > 8)
            tabulate_groups(&e, 3, count, points + done, rows, values, slopes);
        else if (count > 4)
            tabulate_groups(&e, 2, count, points + done, rows, values, slopes);
        else
            tabulate_groups(&e, 1, count, points + done, rows, values, slopes);
    }
    size_t part = (size_t)point_count * (size_t)e.stride;
    for (int d = order; d <= derivatives; d++)
        memset(table + (size_t)d * part, 0, part * sizeof *table);
}

enum {
    POINT_BATCH = 32
};

/* Adds to a tile of `quads` vectors of rows by `width` columns, at most 3 by 4, which stays in registers. */
KW_INLINE void accumulate_tile(int quads, int width, int count, const double *rows, int stride,
                               const double *weighted, double *block) {
    kw_quad sums[4][3] = {{{0}}};
    for (int p = 0; p < count; p++)
        for (int j = 0; j < 4; j++)
            for (int q = 0; q < quads; q++)
                sums[j][q] += KW_CONST_QUAD(rows + p * stride + 4 * q) * weighted[4 * p + j];
#pragma GCC unroll 4
    for (int j = 0; j < 4; j++)
        for (int q = 0; q < quads && j < width; q++)
            KW_QUAD(block + j * stride + 4 * q) += sums[j][q];
}

KW_VECTOR_CLONES void kw_element_accumulate(int point_count, const double *weights, int row_order,
                                            const double *rows, int column_order, const double *columns,
                                            int lower_only, double *block) {
    int stride = kw_element_stride(row_order), column_stride = kw_element_stride(column_order);
    _Alignas(64) double weighted[4 * POINT_BATCH];
    for (int done = 0; done < point_count; done += POINT_BATCH) {
        int count = point_count - done < POINT_BATCH ? point_count - done : POINT_BATCH;
        const double *batch = rows + done * stride;
        for (int j = 0; j < column_order; j += 4) {
            for (int p = 0; p < count; p++)
                KW_QUAD(weighted + 4 * p) =
                    weights[done + p] * KW_CONST_QUAD(columns + (done + p) * column_stride + j);
            int width = column_order - j, i = lower_only ? j : 0;
            for (; stride - i >= 12 && stride - i != 16; i += 12)
                accumulate_tile(3, width, count, batch + i, stride, weighted, block + j * stride + i);
            for (; stride - i >= 8; i += 8)
                accumulate_tile(2, width, count, batch + i, stride, weighted, block + j * stride + i);
            if (i < stride)
                accumulate_tile(1, width, count, batch + i, stride, weighted, block + j * stride + i);
        }
    }
}
