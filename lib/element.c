#include "lib/element.h"

#include "lib/lanes.h"
#include "lib/triangle.h"

void kw_element_tabulate(int order, const double *knots, int point_count, const double *points,
                         int derivatives, double *table) {
    int stride = kw_element_stride(order);
    kw_table_shape shape = {order, derivatives, stride, (size_t)point_count * (size_t)stride};
    kw_triangle_shared(&shape, knots, point_count, points, table);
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
