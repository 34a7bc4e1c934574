/* Splines made from splines (derivative, antiderivative, finer knots), and definite integrals. */
#include "lib/quadrature.h"
#include "lib/spline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The knots that define a basis: all of them, or those of one period without its right end. */
static int own_knots(const kw_basis *basis, int *first) {
    bool periodic = basis->kind == KW_BASIS_PERIODIC;
    *first = periodic ? basis->order - 1 : 0;
    return periodic ? basis->size : basis->knot_count;
}

/* Starts a spline of the same kind and dimension as `like`, from its own knots. */
static kw_status start_alike(const kw_spline *like, int order, int count, const double *knots,
                             kw_spline **spline, kw_error *error) {
    kw_basis *basis = NULL;
    if (like->basis->kind == KW_BASIS_PERIODIC)
        KW_TRY(kw_basis_assemble_periodic(order, count, knots, like->basis->high, &basis, error));
    else
        KW_TRY(kw_basis_assemble(like->basis->kind, order, count, knots, &basis, error));
    return kw_spline_start(basis, like->dimension, spline, error);
}

/* The coefficient of the B-spline that starts at a basis's n-th own knot. */
static double *own_coefficient(const kw_spline *spline, int n) {
    int first = 0;
    own_knots(spline->basis, &first);
    return kw_spline_at(spline, (first + n) % spline->basis->size);
}

/* f' is the sum of (k - 1) (c_i - c_(i-1)) / (t_(i+k-1) - t_i) B_(i,k-1). A B-spline of order k - 1 on k
 * equal knots vanishes, and goes with one of them. */
static kw_status differentiate(const kw_spline *spline, double *knots, kw_spline **derivative,
                               kw_error *error) {
    const kw_basis *basis = spline->basis;
    const double *t = basis->knots;
    int first = 0, count = own_knots(basis, &first), order = basis->order - 1, kept = 0;
    for (int i = first; i < first + count; i++)
        if (t[i + order] > t[i] || i + order >= basis->knot_count)
            knots[kept++] = t[i];
    KW_TRY(start_alike(spline, order, kept, knots, derivative, error));
    for (int i = first, n = 0; n < (*derivative)->basis->size; i++) {
        if (t[i + order] == t[i])
            continue;
        double *slope = own_coefficient(*derivative, n++);
        for (int c = 0; c < spline->dimension; c++)
            slope[c] =
                order * (kw_spline_at(spline, i)[c] - kw_spline_at(spline, i - 1)[c]) / (t[i + order] - t[i]);
    }
    return kw_spline_finish(derivative, KW_OK, error);
}

kw_status kw_spline_derivative(const kw_spline *spline, kw_spline **derivative, kw_error *error) {
    *derivative = NULL;
    if (spline->basis->order == 1)
        return kw_spline_start_on_copy(spline->basis, spline->dimension, derivative, error);
    double *knots = calloc((size_t)spline->basis->knot_count, sizeof *knots);
    kw_status status = knots ? differentiate(spline, knots, derivative, error) : KW_FAIL_MEMORY(error);
    free(knots);
    return status;
}

/* The Oslo algorithm: the coefficient of the B-spline on the finer knots tau[0..k] is the blossom of the
 * piece at tau[0], taken at tau[1..k-1]. It is de Boor's algorithm with another point at each level. */
static void refine_coefficient(const kw_spline *spline, const double *tau, double *coefficient) {
    int order = spline->basis->order, first = kw_basis_interval_from(spline->basis, tau[0]) - order + 1;
    const double *t = spline->basis->knots + first;
    for (int component = 0; component < spline->dimension; component++) {
        double c[KW_ELEMENT_MAX_ORDER] = {0};
        for (int r = 0; r < order; r++)
            c[r] = kw_spline_at(spline, first + r)[component];
        for (int j = 1; j < order; j++)
            for (int r = 0; r < order - j; r++) {
                double part = (tau[order - j] - t[r + j]) / (t[r + order] - t[r + j]);
                c[r] = (1 - part) * c[r] + part * c[r + 1];
            }
        coefficient[component] = c[0];
    }
}

static kw_status refine(const kw_spline *spline, kw_spline **refined, kw_error *error) {
    const kw_basis *basis = (*refined)->basis;
    int first = 0;
    own_knots(basis, &first);
    for (int n = 0; n < basis->size; n++)
        refine_coefficient(spline, basis->knots + first + n, own_coefficient(*refined, n));
    return kw_spline_finish(refined, KW_OK, error);
}

static int compare_reals(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static kw_status insert_knots(const kw_spline *spline, int count, const double *added, double *knots,
                              kw_spline **refined, kw_error *error) {
    const kw_basis *basis = spline->basis;
    bool periodic = basis->kind == KW_BASIS_PERIODIC;
    int first = 0, total = own_knots(basis, &first);
    memcpy(knots, basis->knots + first, (size_t)total * sizeof *knots);
    for (int i = 0; i < count; i++) {
        if (!periodic && (added[i] < basis->low || added[i] > basis->high))
            return KW_FAIL(error, KW_INVALID, "the knot %.15g is outside the spline's domain, [%.15g, %.15g]",
                           added[i], basis->low, basis->high);
        knots[total++] = periodic ? kw_basis_wrap(basis, added[i]) : added[i];
    }
    qsort(knots, (size_t)total, sizeof *knots, compare_reals);
    knots[total] = basis->high;
    KW_TRY(kw_check_knots("refined knots", total + periodic, knots, basis->order, error));
    KW_TRY(start_alike(spline, basis->order, total, knots, refined, error));
    return refine(spline, refined, error);
}

kw_status kw_spline_insert_knots(const kw_spline *spline, int count, const double *knots, kw_spline **refined,
                                 kw_error *error) {
    *refined = NULL;
    if (count < 0 || count > KW_MAX_KNOTS)
        return KW_FAIL(error, KW_INVALID, "cannot insert %d knots", count);
    KW_TRY(kw_check_finite("knots", (size_t)count, knots, error));
    double *room = calloc((size_t)count + (size_t)spline->basis->knot_count + 1, sizeof *room);
    kw_status status =
        room ? insert_knots(spline, count, knots, room, refined, error) : KW_FAIL_MEMORY(error);
    free(room);
    return status;
}

/* Starts a spline of `order` on the knots inside the domain of `like`, clamped at its ends. */
static kw_status start_clamped(const kw_spline *like, int order, kw_spline **spline, kw_error *error) {
    const kw_basis *old = like->basis;
    kw_basis *basis = NULL;
    KW_TRY(kw_basis_from_breakpoints(order, old->last_interval - old->first_interval + 2,
                                     old->knots + old->first_interval, order, order, &basis, error));
    return kw_spline_start(basis, like->dimension, spline, error);
}

/* On clamped knots, the coefficients are the running sums of the integrals c_i (t_(i+k) - t_i) / k. */
static kw_status integrate_clamped(const kw_spline *spline, kw_spline **antiderivative, kw_error *error) {
    int order = spline->basis->order;
    const double *t = spline->basis->knots;
    KW_TRY(start_clamped(spline, order + 1, antiderivative, error));
    for (int c = 0; c < spline->dimension; c++) {
        long double sum = 0;
        for (int i = 0; i < spline->basis->size; i++) {
            sum += (long double)kw_spline_at(spline, i)[c] * (t[i + order] - t[i]) / order;
            kw_spline_at(*antiderivative, i + 1)[c] = (double)sum;
        }
    }
    return kw_spline_finish(antiderivative, KW_OK, error);
}

kw_status kw_spline_antiderivative(const kw_spline *spline, kw_spline **antiderivative, kw_error *error) {
    *antiderivative = NULL;
    kw_spline *clamped = NULL;
    KW_TRY(start_clamped(spline, spline->basis->order, &clamped, error));
    KW_TRY(refine(spline, &clamped, error));
    kw_status status = integrate_clamped(clamped, antiderivative, error);
    kw_spline_destroy(clamped);
    return status;
}

typedef struct integration {
    const kw_spline *spline;
    kw_rule rule;
    double *table;
    long double *sums;
} integration;

/* By quadrature, since a difference of antiderivatives would lose the digits of a short range. */
static void add_integral(integration *work, double from, double to, double factor) {
    const kw_basis *basis = work->spline->basis;
    int order = basis->order, stride = kw_element_stride(order);
    if (from > to) {
        double swapped = from;
        from = to;
        to = swapped;
        factor = -factor;
    }
    while (from < to && factor != 0) {
        int m = kw_basis_interval_from(basis, from);
        double end = fmin(to, basis->knots[m + 1]);
        kw_rule_lay(&work->rule, from, end);
        kw_rule_tabulate(&work->rule, from, basis, m, 0, work->table);
        for (int j = 0; j < order; j++) {
            double area = 0;
            for (int p = 0; p < work->rule.count; p++)
                area += work->rule.weights[p] * work->table[p * stride + j];
            for (int c = 0; c < work->spline->dimension; c++)
                work->sums[c] += factor * area * kw_spline_at(work->spline, m - order + 1 + j)[c];
        }
        from = end;
    }
}

static kw_status integrate(kw_arena *arena, const kw_spline *spline, double from, double to,
                           double *integrals, kw_error *error) {
    const kw_basis *basis = spline->basis;
    integration work = {.spline = spline};
    KW_TRY(kw_rule_create(arena, (basis->order + 1) / 2, &work.rule, error));
    work.table = KW_NEW(arena, double, work.rule.count *kw_element_stride(basis->order));
    work.sums = KW_NEW(arena, long double, spline->dimension);
    if (!work.table || !work.sums)
        return KW_FAIL_MEMORY(error);
    if (basis->kind == KW_BASIS_PERIODIC) {
        double start = kw_basis_wrap(basis, from), end = kw_basis_wrap(basis, to);
        add_integral(&work, start, end, 1);
        add_integral(&work, basis->low, basis->high,
                     round(((to - end) - (from - start)) / (basis->high - basis->low)));
    } else {
        add_integral(&work, from, to, 1);
    }
    for (int c = 0; c < spline->dimension; c++)
        integrals[c] = (double)work.sums[c];
    return KW_OK;
}

kw_status kw_spline_integrate(const kw_spline *spline, double from, double to, double *integrals,
                              kw_error *error) {
    const kw_basis *basis = spline->basis;
    bool inside = fmin(from, to) >= basis->low && fmax(from, to) <= basis->high;
    if (!isfinite(to - from) || (!inside && basis->kind != KW_BASIS_PERIODIC))
        return KW_FAIL(error, KW_INVALID,
                       "cannot integrate from %.17g to %.17g: the spline's domain is [%.17g, %.17g]", from,
                       to, basis->low, basis->high);
    kw_arena arena = {0};
    kw_status status = integrate(&arena, spline, from, to, integrals, error);
    kw_arena_release(&arena);
    return status;
}
