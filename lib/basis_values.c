/* The values of a basis on arrays of points. */
#include "lib/batch.h"
#include "lib/triangle.h"

#include <stdlib.h>
#include <string.h>

/* Slides a point's values along, so that they leave out the phantoms. Returns the first one's index. */
static int drop_phantoms(const kw_basis *basis, const kw_table_shape *shape, int interval, double *values) {
    int order = basis->order, natural = interval - order + 1;
    int first = natural < basis->size - order ? natural : basis->size - order;
    first = first > 0 ? first : 0;
    for (size_t d = 0; d <= (size_t)shape->derivatives; d++) {
        double *row = values + d * shape->part, old[KW_ELEMENT_MAX_ORDER];
        memcpy(old, row, (size_t)order * sizeof *row);
        for (int j = 0; j < order; j++) {
            int from = first + j - natural;
            row[j] = from >= 0 && from < order && first + j < basis->size ? old[from] : 0;
        }
    }
    return first;
}

static void set_first_indices(const kw_basis *basis, const kw_table_shape *shape, const kw_batch *batch,
                              int *first, double *values) {
    int order = basis->order, count = batch->count;
    bool periodic = basis->kind == KW_BASIS_PERIODIC;
    int m = batch->intervals[0];
    if (batch->shared && (periodic || (m >= order - 1 && m < basis->size))) {
        for (int p = 0; p < count; p++)
            first[p] = m - order + 1;
        return;
    }
    for (int p = 0; p < count; p++) {
        m = batch->intervals[batch->shared ? 0 : p];
        bool whole = periodic || (m >= order - 1 && m < basis->size);
        first[p] = whole ? m - order + 1 : drop_phantoms(basis, shape, m, values + p * order);
    }
}

/* On a knot of multiplicity order - 1 or more, one B-spline is exactly 1, which reciprocals may miss. */
static void mend_special_points(const kw_basis *basis, const kw_table_shape *shape, const kw_batch *batch,
                                double *values) {
    int order = basis->order;
    for (int p = 0; p < batch->count; p++) {
        double *row = values + p * order;
        const double *t = basis->knots + batch->intervals[p];
        if (order > 1 && batch->points[p] == t[2 - order])
            row[0] = 1;
        if (order > 1 && batch->points[p] == t[order - 1])
            row[order - 1] = 1;
        for (size_t d = 0; (batch->outside >> p & 1) && d <= (size_t)shape->derivatives; d++)
            memset(row + d * shape->part, 0, (size_t)order * sizeof *row);
    }
}

kw_status kw_basis_evaluate(const kw_basis *basis, int derivatives, size_t count, const double *x, int *first,
                            double *values, kw_error *error) {
    KW_TRY(kw_check_derivative(derivatives, error));
    int order = basis->order;
    const kw_table_shape shape = {order, derivatives, order, count * (size_t)order};
    kw_batch batch;
    for (size_t done = 0; done < count; done += (size_t)batch.count) {
        KW_TRY(kw_batch_take(basis, false, done, count, x, &batch, error));
        double *rows = values + done * (size_t)order;
        if (batch.shared)
            kw_triangle_shared(&shape, basis->knots + batch.intervals[0] - order + 1, batch.count, x + done,
                               rows);
        else
            kw_triangle_scattered(&shape, basis->knots, batch.intervals, batch.count, batch.points, rows);
        if (batch.outside | batch.on_knot)
            mend_special_points(basis, &shape, &batch, rows);
        set_first_indices(basis, &shape, &batch, first + done, rows);
    }
    return KW_OK;
}

kw_status kw_basis_evaluate_dense(const kw_basis *basis, int derivative, size_t count, const double *x,
                                  double *rows, kw_error *error) {
    KW_TRY(kw_check_derivative(derivative, error));
    KW_TRY(kw_check_finite("x", count, x, error));
    size_t order = (size_t)basis->order, size = (size_t)basis->size;
    for (size_t i = 0; i < count * size; i++)
        rows[i] = 0;
    if (derivative >= basis->order)
        return KW_OK;
    double *values = calloc(((size_t)derivative + 1) * KW_BATCH * order, sizeof *values);
    kw_status status = values ? KW_OK : KW_FAIL_MEMORY(error);
    for (size_t done = 0; done < count && status == KW_OK; done += KW_BATCH) {
        size_t length = count - done < KW_BATCH ? count - done : KW_BATCH;
        int first[KW_BATCH] = {0};
        status = kw_basis_evaluate(basis, derivative, length, x + done, first, values, error);
        const double *wanted = values + (size_t)derivative * length * order;
        for (size_t p = 0; p < length; p++)
            for (size_t j = 0; j < order; j++)
                rows[(done + p) * size + ((size_t)first[p] + j) % size] += wanted[p * order + j];
    }
    free(values);
    return status;
}
