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

/* Point p of a batch, when it is not strictly inside its interval. */
static void take_special(const kw_basis *basis, bool extend, int p, kw_batch *batch) {
    double point = batch->points[p];
    if (basis->kind == KW_BASIS_PERIODIC && isfinite(point)) {
        point = kw_basis_wrap(basis, point);
    } else if (!isfinite(point) || !kw_basis_contains(basis, point)) {
        batch->outside |= 1U << p;
        point = extend ? point : basis->low;
    }
    int m = kw_basis_locate(basis, point);
    if (point == basis->knots[m] || point == basis->knots[m + 1])
        batch->on_knot |= 1U << p;
    batch->points[p] = point;
    batch->intervals[p] = m;
}

static void take_scattered(const kw_basis *basis, bool extend, const double *x, kw_batch *batch) {
    const kw_basis local = *basis; /* which no store can alias */
    int count = batch->count;
    for (int p = 0; p < count; p++) {
        double point = batch->points[p] = x[p];
        int m = batch->intervals[p] = kw_basis_interval_from(&local, point);
        if (!(point > local.knots[m] && point < local.knots[m + 1]))
            take_special(basis, extend, p, batch);
    }
    for (int p = count; p % 4 != 0; p++) {
        batch->points[p] = batch->points[p - 1];
        batch->intervals[p] = batch->intervals[p - 1];
    }
}

kw_status kw_batch_take(const kw_basis *basis, bool extend, size_t start, size_t count, const double *x,
                        kw_batch *batch, kw_error *error) {
    size_t left = count - start;
    batch->count = 0;
    if (left >= KW_BATCH) {
        int m = batch->intervals[0] = kw_basis_interval_from(basis, x[start]);
        batch->count = run_length(x + start, left, basis->knots[m], basis->knots[m + 1]);
    }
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
