#include "lib/triangle.h"

#include "lib/element.h"
#include "lib/lanes.h"

#include <stdbool.h>
#include <string.h>

/* Points are taken four to a vector, and up to this many vectors at once to hide the recurrence's latency. */
enum {
    MAX_GROUPS = 4
};

/* The knots t are either shared by all points, or given for each lane of a single group. */
typedef struct triangle {
    kw_table_shape shape;
    bool shared;
    const double *knots;
    const double *reciprocals; /* row j = 1..order-1 holds 1 / (t[order + r] - t[order - j + r]) for r < j */
    const kw_quad *lane_knots;
    kw_quad *values, *slopes; /* spline r of group g is at [r * groups + g] */
} triangle;

KW_INLINE void invert_supports(int order, const double *knots, double *reciprocals) {
    const double *right = knots + order;
    for (int j = 1; j < order; j++) {
        double *row = reciprocals + j * (j - 1) / 2;
        for (int r = 0; j < 4 && r < j; r++)
            row[r] = 1.0 / (right[r] - right[r - j]);
        for (int next = 0; j >= 4 && next < j; next += 4) {
            int r = next < j - 4 ? next : j - 4; /* the last vector overlaps the one before */
            KW_QUAD(row + r) = 1.0 / (KW_CONST_QUAD(right + r) - KW_CONST_QUAD(right - j + r));
        }
    }
}

/* Knot i in every lane, and the reciprocal of the support of B-spline r of order j. As macros, since a vector
 * that passes through a pointer or a struct is put together from halves in a cloned function. */
#define KNOT(t, i) ((t)->shared ? KW_BROADCAST((t)->knots[i]) : KW_BROADCAST((t)->lane_knots[i]))
#define RECIPROCAL(t, j, r)                                                                                  \
    ((t)->shared                                                                                             \
         ? KW_BROADCAST((t)->reciprocals[(j) * ((j)-1) / 2 + (r)])                                           \
         : 1.0 / ((t)->lane_knots[(t)->shape.order + (r)] - (t)->lane_knots[(t)->shape.order + (r) - (j)]))

/* From order j to j + 1. */
KW_INLINE void raise_order(const triangle *t, int j, int groups, const kw_quad *x) {
    kw_quad carried[MAX_GROUPS] = {{0}};
    for (int r = 0; r < j; r++) {
        kw_quad low = KNOT(t, t->shape.order + r - j), high = KNOT(t, t->shape.order + r);
        kw_quad reciprocal = RECIPROCAL(t, j, r);
        for (int g = 0; g < groups; g++) {
            kw_quad share = t->values[r * groups + g] * reciprocal;
            t->values[r * groups + g] = carried[g] + (high - x[g]) * share;
            carried[g] = (x[g] - low) * share;
        }
    }
    for (int g = 0; g < groups; g++)
        t->values[j * groups + g] = carried[g];
}

/* From derivative d at order j to derivative d + 1 at order j + 1, into the slopes. */
KW_INLINE void raise_derivative(const triangle *t, int j, int groups, const kw_quad *from) {
    kw_quad carried[MAX_GROUPS] = {{0}};
    for (int r = 0; r < j; r++) {
        kw_quad factor = RECIPROCAL(t, j, r) * (double)j;
        for (int g = 0; g < groups; g++) {
            kw_quad share = from[r * groups + g] * factor;
            t->slopes[r * groups + g] = carried[g] - share;
            carried[g] = share;
        }
    }
    for (int g = 0; g < groups; g++)
        t->slopes[j * groups + g] = carried[g];
}

KW_INLINE void store_rows(const triangle *t, int groups, int count, kw_quad *values, double *rows) {
    int width = t->shape.width;
    for (int i = t->shape.order * groups; i < width * groups; i++)
        values[i] = (kw_quad){0};
    if (width < 4) {
        for (int p = 0; p < count && p < 4 * groups; p++)
            for (int i = 0; i < width; i++)
                rows[p * width + i] = values[i * groups + p / 4][p % 4];
        return;
    }
    for (int next = 0; next < width; next += 4) {
        int i = next < width - 4 ? next : width - 4;
        for (int g = 0; g < groups; g++)
            kw_store_transposed(values + i * groups + g, groups, g + 1 < groups ? 4 : count - 4 * g,
                                rows + 4 * g * width + i, width);
    }
}

KW_INLINE void tabulate_groups(const triangle *t, int groups, int count, const double *points,
                               double *table) {
    int order = t->shape.order;
    kw_quad x[MAX_GROUPS] = {{0}};
    for (int g = 0; g < groups; g++) {
        kw_load_lanes(points + 4 * g, count - 4 * g, &x[g]);
        t->values[g] = KW_BROADCAST(1.0);
    }
    for (int j = 1; j < order; j++) {
        if (order - j <= t->shape.derivatives) {
            for (int level = j; level < order; level++)
                raise_derivative(t, level, groups, level == j ? t->values : t->slopes);
            store_rows(t, groups, count, t->slopes, table + (size_t)(order - j) * t->shape.part);
        }
        raise_order(t, j, groups, x);
    }
    store_rows(t, groups, count, t->values, table);
}

KW_INLINE void clear_high_derivatives(const kw_table_shape *shape, int count, double *table) {
    for (size_t d = (size_t)shape->order; d <= (size_t)shape->derivatives; d++)
        memset(table + d * shape->part, 0, (size_t)count * (size_t)shape->width * sizeof *table);
}

KW_VECTOR_CLONES void kw_triangle_shared(const kw_table_shape *shape, const double *knots, int count,
                                         const double *points, double *table) {
    _Alignas(64) double reciprocals[KW_ELEMENT_MAX_ORDER * (KW_ELEMENT_MAX_ORDER - 1) / 2];
    _Alignas(64) kw_quad values[KW_ELEMENT_MAX_ORDER * MAX_GROUPS];
    _Alignas(64) kw_quad slopes[KW_ELEMENT_MAX_ORDER * MAX_GROUPS];
    const triangle t = {*shape, true, knots, reciprocals, NULL, values, slopes};
    invert_supports(shape->order, knots, reciprocals);
    for (int done = 0; done < count; done += 4 * MAX_GROUPS) {
        int left = count - done;
        double *rows = table + done * t.shape.width;
        if (left > 12)
            tabulate_groups(&t, 4, left, points + done, rows);
        else if (left > 8)
            tabulate_groups(&t, 3, left, points + done, rows);
        else if (left > 4)
            tabulate_groups(&t, 2, left, points + done, rows);
        else
            tabulate_groups(&t, 1, left, points + done, rows);
    }
    clear_high_derivatives(shape, count, table);
}

KW_INLINE void tabulate_scattered(const kw_table_shape *shape, const double *knots, const int *intervals,
                                  int count, const double *points, double *table) {
    _Alignas(64) kw_quad lane_knots[2 * KW_ELEMENT_MAX_ORDER];
    _Alignas(64) kw_quad values[KW_ELEMENT_MAX_ORDER];
    _Alignas(64) kw_quad slopes[KW_ELEMENT_MAX_ORDER];
    const triangle t = {*shape, false, NULL, NULL, lane_knots, values, slopes};
    for (int done = 0; done < count; done += 4) {
        kw_gather_windows(knots + 1 - t.shape.order, intervals + done, 2 * t.shape.order, lane_knots);
        tabulate_groups(&t, 1, count - done, points + done, table + done * t.shape.width);
    }
    clear_high_derivatives(shape, count, table);
}

KW_VECTOR_CLONES void kw_triangle_scattered(const kw_table_shape *shape, const double *knots,
                                            const int *intervals, int count, const double *points,
                                            double *table) {
    /* The commonest case, the values of cubics, is unrolled. */
    if (shape->order == 4 && shape->derivatives == 0)
        tabulate_scattered(&(kw_table_shape){4, 0, 4, 0}, knots, intervals, count, points, table);
    else
        tabulate_scattered(shape, knots, intervals, count, points, table);
}
