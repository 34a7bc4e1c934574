/* Random bases and splines, and what the definition says of them. */
#ifndef KW_TESTS_LIB_FIXTURE_H
#define KW_TESTS_LIB_FIXTURE_H

#include "lib/arena.h"
#include "tests/lib/oracle.h"

#include <knotwave/spline.h>

#include <string.h>

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

/* Both give the call a `kw_error error`. */
#define ASSERT_OK(call)                                                                                      \
    do {                                                                                                     \
        kw_error error;                                                                                      \
        if ((call) != KW_OK)                                                                                 \
            ck_abort_msg("%s: %s", #call, error.message);                                                    \
    } while (0)

#define ASSERT_REFUSED(call, expected, words)                                                                \
    do {                                                                                                     \
        kw_error error = {0};                                                                                \
        ck_assert_int_eq(call, expected);                                                                    \
        ck_assert_int_eq(error.status, expected);                                                            \
        ck_assert_msg(strstr(error.message, words), "'%s' lacks '%s'", error.message, words);                \
    } while (0)

enum {
    MOST_BREAKPOINTS = 200
};

typedef enum ends {
    CLAMPED,
    LOOSE, /* any multiplicity at each end */
    PERIODIC,
    END_KINDS
} ends;

/* Uneven intervals from about -1 to 1, with repeated knots among them. */
static inline kw_basis *random_basis(uint64_t *seed, int order, ends kind) {
    double points[MOST_BREAKPOINTS] = {0};
    int count = random_integer(seed, 2, 12) + (kind == LOOSE ? order - 1 : 0);
    for (int i = 1, repeats = 1; i < count; i++) {
        int repeat = i > 1 && i < count - 1 && repeats < order && random_integer(seed, 0, 2) == 0;
        repeats = repeat ? repeats + 1 : 1;
        points[i] = points[i - 1] + (repeat ? 0 : random_scale(seed, 0.05, 1));
    }
    double start = random_real(seed, -1.1, -0.9);
    for (int i = 0; i < count; i++)
        points[i] = start + 2 * points[i] / points[count - 1];
    int left = kind == CLAMPED ? order : random_integer(seed, 1, order);
    int right = kind == CLAMPED ? order : random_integer(seed, 1, order);
    kw_basis *basis = NULL;
    ASSERT_OK(kind == PERIODIC
                  ? kw_basis_periodic(order, count, points, left, &basis, &error)
                  : kw_basis_from_breakpoints(order, count, points, left, right, &basis, &error));
    return basis;
}

/* On [0, 1], with `multiplicity` knots at each end. */
static inline kw_basis *uniform_basis(int order, int intervals, int multiplicity) {
    double points[MOST_BREAKPOINTS];
    kw_basis *basis = NULL;
    ASSERT_OK(kw_breakpoints(NULL, 0, 1, intervals, points, &error));
    ASSERT_OK(
        kw_basis_from_breakpoints(order, intervals + 1, points, multiplicity, multiplicity, &basis, &error));
    return basis;
}

static inline double *random_reals(kw_arena *arena, uint64_t *seed, int count, double low, double high) {
    double *numbers = KW_NEW(arena, double, count);
    for (int i = 0; i < count; i++)
        numbers[i] = random_real(seed, low, high);
    return numbers;
}

/* Points of the domain: a sorted stretch that is dense enough for runs on one interval, and then scattered
 * ones, among which are knots and the left end. Only a basis with ends gets its right end. */
static inline double *random_points(kw_arena *arena, uint64_t *seed, const kw_basis *basis, int count) {
    double domain[2];
    int knot_count = 0;
    const double *t = kw_basis_knots(basis, &knot_count);
    kw_basis_domain(basis, domain);
    double *x = random_reals(arena, seed, count, domain[0], domain[1]);
    for (int p = 1; p < count / 2; p++)
        x[p] = x[p - 1] + (domain[1] - x[0]) * 0.2 / count;
    for (int p = count / 2; p < count; p += 3) {
        double knot = t[random_integer(seed, 0, knot_count - 1)];
        x[p] = knot >= domain[0] && knot < domain[1] ? knot : domain[0];
    }
    x[count - 1] = domain[kw_basis_is_periodic(basis) ? 0 : 1];
    return x;
}

/* One derivative of every B-spline at a point of the domain. Returns the sum of the sizes of the terms. */
static inline double oracle_row(const kw_basis *basis, int derivative, double x, long double *row) {
    int count = 0, order = kw_basis_order(basis), size = kw_basis_size(basis), m = 0;
    const double *t = kw_basis_knots(basis, &count);
    while (m + 2 < count && t[m + 1] <= x && t[m + 1] < t[count - 1])
        m++;
    long double total = 0;
    for (int i = 0; i < size; i++)
        row[i] = 0;
    for (int i = 0; i + order < count; i++) {
        long double value = oracle_bspline(order, t + i, m - i, derivative, x);
        row[i % size] += value;
        total += derivative > 0 ? oracle_terms(order, t + i, m - i, derivative, x, 1) : value;
    }
    return (double)total;
}

static inline kw_spline *random_spline(uint64_t *seed, int order, ends kind, int dimension) {
    kw_arena arena = {0};
    kw_basis *basis = random_basis(seed, order, kind);
    kw_spline *spline = NULL;
    const double *coefficients = random_reals(&arena, seed, kw_basis_size(basis) * dimension, -1, 1);
    ASSERT_OK(kw_spline_create(basis, dimension, coefficients, &spline, &error));
    kw_basis_destroy(basis);
    kw_arena_release(&arena);
    return spline;
}

static inline double *spline_values(kw_arena *arena, const kw_spline *spline, int derivative, int count,
                                    const double *x) {
    double *values = KW_NEW(arena, double, count *kw_spline_dimension(spline));
    ASSERT_OK(kw_spline_evaluate(spline, derivative, KW_OUTSIDE_ERROR, (size_t)count, x, values, &error));
    return values;
}

static inline double *basis_rows(kw_arena *arena, const kw_basis *basis, int derivative, int count,
                                 const double *x) {
    double *rows = KW_NEW(arena, double, count *kw_basis_size(basis));
    ASSERT_OK(kw_basis_evaluate_dense(basis, derivative, (size_t)count, x, rows, &error));
    return rows;
}

/* A kw_callback for x^power; the context is the power, an int. */
static inline int power_of_x(void *context, size_t count, const double *x, double *values) {
    for (size_t p = 0; p < count; p++)
        values[p] = pow(x[p], *(const int *)context);
    return 0;
}

#endif
