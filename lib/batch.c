#include "lib/batch.h"

#include "lib/lanes.h"

#include <math.h>

typedef long long lane_mask __attribute__((vector_size(32)));

KW_INLINE bool all_between(const double *x, double low, double high) {
    lane_mask inside = {-1, -1, -1, -1};
    for (int p = 0; p < KW_BATCH; p += 4)
        inside &= (lane_mask)(KW_CONST_QUAD(x + p) > low) & (lane_mask)(KW_CONST_QUAD(x + p) < high);
    return (inside[0] & inside[1] & inside[2] & inside[3]) != 0;
}

KW_VECTOR_CLONES static int run_length(const double *x, size_t count, double low, double high) {
    size_t length = 0;
    while (length < KW_LONGEST_RUN && length + KW_BATCH <= count && all_between(x + length, low, high))
        length += KW_BATCH;
    return (int)length;
}

static void take_scattered(const kw_basis *basis, bool extend, const double *x, kw_batch *batch) {
    int count = batch->count;
    unsigned outside = 0, on_knot = 0;
    for (int p = 0; p < count; p++) {
        double point = x[p];
        if (!(point >= basis->low && point < basis->high)) {
            if (basis->kind == KW_BASIS_PERIODIC && isfinite(point)) {
                point = kw_basis_wrap(basis, point);
            } else if (!isfinite(point) || !kw_basis_contains(basis, point)) {
                outside |= 1U << p;
                point = extend ? point : basis->low;
            }
        }
        int m = kw_basis_locate(basis, point);
        if (point == basis->knots[m] || point == basis->knots[m + 1])
            on_knot |= 1U << p;
        batch->points[p] = point;
        batch->intervals[p] = m;
    }
    for (int p = count; p % 4 != 0; p++) {
        batch->points[p] = batch->points[p - 1];
        batch->intervals[p] = batch->intervals[p - 1];
    }
    batch->outside = outside;
    batch->on_knot = on_knot;
}

kw_status kw_batch_take(const kw_basis *basis, bool extend, size_t start, size_t count, const double *x,
                        kw_batch *batch, kw_error *error) {
    size_t left = count - start;
    int m = batch->intervals[0] = kw_basis_locate(basis, x[start]);
    batch->count = run_length(x + start, left, basis->knots[m], basis->knots[m + 1]);
    batch->shared = batch->count > 0;
    batch->outside = batch->on_knot = 0;
    if (batch->shared)
        return KW_OK;
    batch->count = left < KW_BATCH ? (int)left : KW_BATCH;
    take_scattered(basis, extend, x + start, batch);
    for (int p = 0; batch->outside && p < batch->count; p++)
        if (!isfinite(x[start + (size_t)p]))
            return kw_check_finite("x", count, x, error);
    return KW_OK;
}
