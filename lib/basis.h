/* A basis, from the inside. Interval m is [knots[m], knots[m + 1]); B-splines m - order + 1 .. m live on it.
 */
#ifndef KW_LIB_BASIS_H
#define KW_LIB_BASIS_H

#include "lib/arena.h"
#include "lib/element.h"
#include "lib/fail.h"

#include <knotwave/basis.h>

#include <stdbool.h>

enum {
    KW_MAX_KNOTS = 100000000
};

typedef enum kw_basis_kind {
    KW_BASIS_PLAIN,
    KW_BASIS_PERIODIC, /* the last order - 1 B-splines of the knots are the first ones again */
    KW_BASIS_OPEN_LEFT /* SAS's degree 0: intervals are (t[m], t[m + 1]], and the first has no left end */
} kw_basis_kind;

struct kw_basis {
    kw_basis_kind kind;
    int order, size, knot_count;
    int first_interval, last_interval; /* of the domain; neither is empty */
    double low, high;
    /* order + 2 copies of each end knot pad these, so that every interval has a full window. The B-splines
     * that this adds are phantoms: computed, and then left out. */
    double *knots;
    /* The domain is cut in equal buckets. A point in bucket b lies on an interval from buckets[b] to
     * buckets[b + 1]. */
    int *buckets;
    int bucket_count;
    double buckets_per_unit;
    double storage[];
};

kw_status kw_check_order(int order, kw_error *error);
kw_status kw_check_derivative(int derivative, kw_error *error);
/* At least two finite `values` that never decrease, not all equal, with no more than `multiplicity` alike.
 * `name` is what messages call them. */
kw_status kw_check_knots(const char *name, int count, const double *values, int multiplicity,
                         kw_error *error);
/* KW_INVALID, naming the first of `values` that is not finite. */
kw_status kw_check_finite(const char *name, size_t count, const double *values, kw_error *error);

/* With no check of the knots. */
kw_status kw_basis_assemble(kw_basis_kind kind, int order, int count, const double *knots, kw_basis **basis,
                            kw_error *error);
/* The periodic basis whose knots in [knots[0], end) are the `count` given, with no check of them. */
kw_status kw_basis_assemble_periodic(int order, int count, const double *knots, double end, kw_basis **basis,
                                     kw_error *error);

/* The point of the period that a finite x stands for, in [low, high). */
double kw_basis_wrap(const kw_basis *basis, double x);

static inline bool kw_basis_contains(const kw_basis *basis, double x) {
    return x <= basis->high && (x >= basis->low || basis->kind == KW_BASIS_OPEN_LEFT);
}

static inline int kw_basis_bucket(const kw_basis *basis, double x) {
    double place = (x - basis->low) * basis->buckets_per_unit;
    return place > 0 ? (place < basis->bucket_count ? (int)place : basis->bucket_count - 1) : 0;
}

/* The last interval that starts at or before x, or else the first. It is never empty. */
static inline int kw_basis_interval_from(const kw_basis *basis, double x) {
    const int *range = basis->buckets + kw_basis_bucket(basis, x);
    int m = range[0], span = range[1] - m;
    for (; span > 1; span /= 2)
        m += basis->knots[m + (span + 1) / 2] <= x ? (span + 1) / 2 : 0;
    return m + (span & (basis->knots[m + 1] <= x));
}

/* The interval whose polynomials give the values at x. */
static inline int kw_basis_locate(const kw_basis *basis, double x) {
    int m = kw_basis_interval_from(basis, x);
    return m - (basis->kind == KW_BASIS_OPEN_LEFT && m > basis->first_interval && x == basis->knots[m]);
}

/* The 2 * order knots around an interval, measured from `origin`. */
void kw_basis_local_knots(const kw_basis *basis, int interval, double origin, double *knots);

/* The index of the j-th B-spline on an interval, or -1 for a phantom. */
static inline int kw_basis_index(const kw_basis *basis, int interval, int j) {
    int i = interval - basis->order + 1 + j;
    if (basis->kind == KW_BASIS_PERIODIC)
        return i % basis->size;
    return i >= 0 && i < basis->size ? i : -1;
}

#endif
