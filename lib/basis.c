#include "lib/basis.h"

#include <math.h>
#include <stdlib.h>

kw_status kw_check_order(int order, kw_error *error) {
    if (order < 1 || order > KW_ELEMENT_MAX_ORDER)
        return KW_FAIL(error, KW_INVALID, "the order (degree + 1) must be from 1 to %d, not %d",
                       KW_ELEMENT_MAX_ORDER, order);
    return KW_OK;
}

kw_status kw_check_derivative(int derivative, kw_error *error) {
    if (derivative < 0)
        return KW_FAIL(error, KW_INVALID, "the derivative's order must not be negative, but is %d",
                       derivative);
    return KW_OK;
}

kw_status kw_check_finite(const char *name, size_t count, const double *values, kw_error *error) {
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return KW_FAIL(error, KW_INVALID, "%s[%zu] is %s; it must be a finite number", name, i,
                           isnan(values[i]) ? "NaN" : "infinite");
    return KW_OK;
}

kw_status kw_check_knots(const char *name, int count, const double *values, int multiplicity,
                         kw_error *error) {
    if (count < 2 || count > KW_MAX_KNOTS)
        return KW_FAIL(error, KW_INVALID, "there must be from 2 to %d %s, not %d", KW_MAX_KNOTS, name, count);
    KW_TRY(kw_check_finite(name, (size_t)count, values, error));
    for (int i = 1, repeats = 1; i < count; i++) {
        double gap = values[i] - values[i - 1];
        if (gap < 0)
            return KW_FAIL(error, KW_INVALID, "the %s must not decrease, but %s[%d] = %.15g follows %.15g",
                           name, name, i, values[i], values[i - 1]);
        if (gap > 0 && gap < 1e-300)
            return KW_FAIL(error, KW_INVALID,
                           "%s[%d] is less than 1e-300 from the one before; rescale the variable", name, i);
        repeats = gap == 0 ? repeats + 1 : 1;
        if (repeats > multiplicity)
            return KW_FAIL(error, KW_INVALID,
                           "%.15g is repeated too often among the %s: its multiplicity may be at most %d",
                           values[i], name, multiplicity);
    }
    if (values[0] == values[count - 1])
        return KW_FAIL(error, KW_INVALID, "the %s are all equal, so they span no interval", name);
    if (fmax(-values[0], values[count - 1]) > 1e300)
        return KW_FAIL(error, KW_INVALID, "the %s reach beyond 1e300; rescale the variable", name);
    return KW_OK;
}

static void find_domain(kw_basis *basis) {
    const double *t = basis->knots;
    int margin = basis->kind == KW_BASIS_PERIODIC ? basis->order - 1 : 0;
    int first = margin, last = basis->knot_count - 2 - margin;
    while (first < last && t[first] == t[first + 1])
        first++;
    while (last > first && t[last] == t[last + 1])
        last--;
    basis->size = basis->knot_count - basis->order - margin;
    basis->first_interval = first;
    basis->last_interval = last;
    basis->low = t[first];
    basis->high = t[last + 1];
}

static void fill_buckets(kw_basis *basis) {
    basis->buckets_per_unit = basis->bucket_count / (basis->high - basis->low);
    int m = basis->first_interval;
    for (int b = 0; b <= basis->bucket_count; b++) {
        while (m < basis->last_interval && kw_basis_bucket(basis, basis->knots[m + 1]) < b)
            m++;
        basis->buckets[b] = m;
    }
}

kw_status kw_basis_assemble(kw_basis_kind kind, int order, int count, const double *knots, kw_basis **basis,
                            kw_error *error) {
    int padding = order + 2, padded = count + 2 * padding, bucket_count = 2 * count;
    kw_basis *made =
        malloc(sizeof *made + (size_t)padded * sizeof(double) + (size_t)(bucket_count + 1) * sizeof(int));
    *basis = made;
    if (!made)
        return KW_FAIL_MEMORY(error);
    *made = (kw_basis){.kind = kind, .order = order, .knot_count = count, .bucket_count = bucket_count};
    made->knots = made->storage + padding;
    made->buckets = (int *)(made->storage + padded);
    for (int i = -padding; i < count + padding; i++)
        made->knots[i] = knots[i < 0 ? 0 : i < count ? i : count - 1];
    find_domain(made);
    fill_buckets(made);
    return KW_OK;
}

kw_status kw_basis_create(int order, int count, const double *knots, kw_basis **basis, kw_error *error) {
    *basis = NULL;
    KW_TRY(kw_check_order(order, error));
    if (count <= order)
        return KW_FAIL(error, KW_INVALID, "too few knots: order %d needs at least %d, not %d", order,
                       order + 1, count);
    KW_TRY(kw_check_knots("knots", count, knots, order, error));
    return kw_basis_assemble(KW_BASIS_PLAIN, order, count, knots, basis, error);
}

/* A B-spline depends on its own knots alone, so dropping it is dropping a knot. */
kw_status kw_basis_restrict(const kw_basis *basis, int left, int right, kw_basis **restricted,
                            kw_error *error) {
    *restricted = NULL;
    if (basis->kind == KW_BASIS_PERIODIC)
        return KW_FAIL(error, KW_INVALID, "a periodic basis has no ends to restrict");
    if (left < 0 || right < 0 || left >= basis->size - right)
        return KW_FAIL(error, KW_INVALID, "cannot drop the first %d and the last %d of %d B-splines", left,
                       right, basis->size);
    if (basis->kind == KW_BASIS_OPEN_LEFT && left > 0)
        return KW_FAIL(error, KW_INVALID, "a SAS basis of degree 0 has no left end to restrict");
    int count = basis->knot_count - left - right;
    KW_TRY(kw_check_knots("remaining knots", count, basis->knots + left, count, error));
    return kw_basis_assemble(basis->kind, basis->order, count, basis->knots + left, restricted, error);
}

void kw_basis_destroy(kw_basis *basis) {
    free(basis);
}

int kw_basis_order(const kw_basis *basis) {
    return basis->order;
}

int kw_basis_size(const kw_basis *basis) {
    return basis->size;
}

int kw_basis_is_periodic(const kw_basis *basis) {
    return basis->kind == KW_BASIS_PERIODIC;
}

const double *kw_basis_knots(const kw_basis *basis, int *count) {
    if (count)
        *count = basis->knot_count;
    return basis->knots;
}

void kw_basis_domain(const kw_basis *basis, double domain[2]) {
    domain[0] = basis->low;
    domain[1] = basis->high;
}

double kw_basis_wrap(const kw_basis *basis, double x) {
    if (x >= basis->low && x < basis->high)
        return x;
    double period = basis->high - basis->low;
    double offset = fmod(x - (x < basis->low ? basis->low : basis->high), period);
    double wrapped = offset < 0 ? basis->high + offset : basis->low + offset;
    return fmax(basis->low, fmin(wrapped, nextafter(basis->high, basis->low)));
}

void kw_basis_local_knots(const kw_basis *basis, int interval, double origin, double *knots) {
    const double *window = basis->knots + interval - basis->order + 1;
    for (int i = 0; i < 2 * basis->order; i++)
        knots[i] = window[i] - origin;
}
