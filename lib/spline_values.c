/* A spline's values by de Boor's convex combinations, in vector lanes.
 * With the 2k knots t and the k coefficients c of an interval, level j = 1..k-1 replaces c[r], for r < k - j,
 * by a mix of c[r] and c[r + 1] over the knots t[r + j] and t[r + k]: a difference quotient in the first
 * `derivative` levels, and a convex combination in the rest. */
#include "lib/batch.h"
#include "lib/lanes.h"
#include "lib/spline.h"

#include <string.h>

enum {
    GROUPS = KW_BATCH / 4
};

/* Component `component` at a run of points on one interval. */
KW_VECTOR_CLONES static void evaluate_shared(const kw_spline *spline, int derivative, int component,
                                             const kw_batch *batch, const double *x, double *values) {
    int order = spline->basis->order, first = batch->intervals[0] - order + 1, count = batch->count;
    const double *t = spline->basis->knots + first;
    double start[KW_ELEMENT_MAX_ORDER];
    _Alignas(64) kw_quad c[KW_ELEMENT_MAX_ORDER][GROUPS];
    for (int r = 0; r < order; r++)
        start[r] = kw_spline_at(spline, first + r)[component];
    for (int j = 1; j <= derivative; j++)
        for (int r = 0; r < order - j; r++)
            /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): r + 1 < order */
            start[r] = (order - j) * (start[r + 1] - start[r]) / (t[r + order] - t[r + j]);
    for (int done = 0; done < count; done += KW_BATCH) {
        kw_quad points[GROUPS];
        for (int g = 0; g < GROUPS; g++)
            points[g] = KW_CONST_QUAD(x + done + 4 * g);
        for (int r = 0; r < order - derivative; r++)
            for (int g = 0; g < GROUPS; g++)
                c[r][g] = KW_BROADCAST(start[r]);
        for (int j = derivative + 1; j < order; j++)
            for (int r = 0; r < order - j; r++) {
                double low = t[r + j], reciprocal = 1 / (t[r + order] - low);
                for (int g = 0; g < GROUPS; g++) {
                    kw_quad part = (points[g] - low) * reciprocal;
                    c[r][g] += part * (c[r + 1][g] - c[r][g]);
                }
            }
        memcpy(values + done, c[0], sizeof c[0]);
    }
}

KW_INLINE void gather_coefficients(const kw_spline *spline, int order, int component, const int *intervals,
                                   kw_quad *c) {
    if (spline->dimension == 1) {
        kw_gather_windows(spline->coefficients + 1 - order, intervals, order, c);
        return;
    }
    for (int r = 0; r < order; r++)
        for (int lane = 0; lane < 4; lane++)
            c[r][lane] = kw_spline_at(spline, intervals[lane] + 1 - order + r)[component];
}

KW_INLINE void combine_scattered(const kw_spline *spline, int order, int derivative, int component,
                                 const kw_batch *batch, double *values) {
    _Alignas(64) kw_quad t[2 * KW_ELEMENT_MAX_ORDER];
    _Alignas(64) kw_quad c[KW_ELEMENT_MAX_ORDER];
    for (int done = 0; done < batch->count; done += 4) {
        kw_quad x = KW_CONST_QUAD(batch->points + done);
        kw_gather_windows(spline->basis->knots + 1 - order, batch->intervals + done, 2 * order, t);
        gather_coefficients(spline, order, component, batch->intervals + done, c);
        for (int j = 1; j <= derivative; j++)
            for (int r = 0; r < order - j; r++)
                c[r] = (double)(order - j) * (c[r + 1] - c[r]) / (t[r + order] - t[r + j]);
        for (int j = derivative + 1; j < order; j++)
            for (int r = 0; r < order - j; r++) {
                kw_quad part = (x - t[r + j]) / (t[r + order] - t[r + j]);
                c[r] = c[r] - part * c[r] + part * c[r + 1]; /* exact on a knot, where part is 0 or 1 */
            }
        KW_QUAD(values + done) = c[0];
    }
}

/* The commonest case, the value of a cubic, is unrolled. */
KW_VECTOR_CLONES static void evaluate_scattered(const kw_spline *spline, int derivative, int component,
                                                const kw_batch *batch, double *values) {
    if (spline->basis->order == 4 && derivative == 0)
        combine_scattered(spline, 4, 0, component, batch, values);
    else
        combine_scattered(spline, spline->basis->order, derivative, component, batch, values);
}

static void evaluate_batch(const kw_spline *spline, int derivative, unsigned zeroed, const kw_batch *batch,
                           const double *x, double *values) {
    int dimension = spline->dimension;
    double found[KW_LONGEST_RUN];
    for (int component = 0; component < dimension; component++) {
        if (derivative >= spline->basis->order)
            memset(found, 0, sizeof found);
        else if (batch->shared)
            evaluate_shared(spline, derivative, component, batch, x, found);
        else
            evaluate_scattered(spline, derivative, component, batch, found);
        for (unsigned rest = zeroed; rest; rest &= rest - 1)
            found[__builtin_ctz(rest)] = 0;
        if (dimension == 1)
            memcpy(values, found, (size_t)batch->count * sizeof *found);
        for (int p = 0; dimension > 1 && p < batch->count; p++)
            values[p * dimension + component] = found[p];
    }
}

kw_status kw_spline_evaluate(const kw_spline *spline, int derivative, kw_outside outside, size_t count,
                             const double *x, double *values, kw_error *error) {
    const kw_basis *basis = spline->basis;
    KW_TRY(kw_check_derivative(derivative, error));
    if ((unsigned)outside > KW_OUTSIDE_EXTEND)
        return KW_FAIL(error, KW_INVALID, "%d is no kw_outside", (int)outside);
    kw_batch batch;
    for (size_t done = 0; done < count; done += (size_t)batch.count) {
        KW_TRY(kw_batch_take(basis, outside == KW_OUTSIDE_EXTEND, done, count, x, &batch, error));
        if (batch.outside && outside == KW_OUTSIDE_ERROR) {
            size_t p = done + (size_t)__builtin_ctz(batch.outside);
            return KW_FAIL(error, KW_INVALID, "x[%zu] = %.17g is outside the spline's domain, [%.17g, %.17g]",
                           p, x[p], basis->low, basis->high);
        }
        evaluate_batch(spline, derivative, outside == KW_OUTSIDE_ZERO ? batch.outside : 0, &batch, x + done,
                       values + done * (size_t)spline->dimension);
    }
    return KW_OK;
}
