#include "tests/lib/fixture.h"

#include <lapacke.h>

START_TEST(interpolation_reproduces_polynomials) {
    uint64_t seed = 1;
    for (int trial = 0; trial < 36; trial++) {
        kw_arena arena = {0};
        int order = 1 + trial % 12, count = trial < 12 ? order + (order == 1) : 40;
        double x[40], y[40][2];
        for (int p = 0; p < count; p++) {
            x[p] = (p + random_real(&seed, 0, 0.5)) / count;
            y[p][0] = pow(x[p], order - 1);
            y[p][1] = random_real(&seed, -1, 1);
        }
        kw_spline *spline = NULL;
        ASSERT_OK(kw_spline_interpolate(order, (size_t)count, x, 2, (const double *)y, &spline, &error));
        const double *between = random_reals(&arena, &seed, count, x[0], x[count - 1]);
        const double *at_points = spline_values(&arena, spline, 0, count, x);
        const double *elsewhere = spline_values(&arena, spline, 0, count, between);
        for (int p = 0; p < count; p++) {
            ASSERT_NEAR(at_points[2 * p + 1], y[p][1], 1e-11);
            ASSERT_NEAR(elsewhere[2 * p], pow(between[p], order - 1), 1e-13);
        }
        kw_spline_destroy(spline);
        kw_arena_release(&arena);
    }
}
END_TEST

/* LAPACK's dense solution, in place of the first of y. Returns the ratio of the extreme singular values. */
static double dense_fit(kw_arena *arena, const kw_basis *basis, int count, const double *x,
                        const double *weights, double *y) {
    int size = kw_basis_size(basis), rank = 0;
    double *rows = basis_rows(arena, basis, 0, count, x), *singular = KW_NEW(arena, double, size);
    for (int p = 0; weights && p < count; p++) {
        y[p] *= sqrt(weights[p]);
        for (int i = 0; i < size; i++)
            rows[p * size + i] *= sqrt(weights[p]);
    }
    ck_assert_int_eq(LAPACKE_dgelss(LAPACK_ROW_MAJOR, count, size, 1, rows, size, y, 1, singular, -1, &rank),
                     0);
    return singular[size - 1] > 0 ? singular[size - 1] / singular[0] : 0;
}

/* With few points, many of them on knots or repeated, about half of these fits are not determined. */
START_TEST(fits_and_refusals_match_a_dense_solve) {
    uint64_t seed = (uint64_t)_i;
    int solved = 0, refused = 0;
    for (int trial = 0; trial < 400; trial++) {
        kw_arena arena = {0};
        kw_basis *basis = random_basis(&seed, 1 + trial % 6, (ends)_i);
        int size = kw_basis_size(basis), count = size * random_integer(&seed, 1, trial % 2 ? 6 : 30);
        double *x = random_points(&arena, &seed, basis, 2 * count) + count,
               *y = random_reals(&arena, &seed, count, -1, 1);
        double *weights = trial % 5 ? random_reals(&arena, &seed, count, 0.1, 10) : NULL;
        if (weights)
            weights[0] = 0;
        kw_spline *spline = NULL;
        kw_status status = kw_spline_fit(basis, (size_t)count, x, 1, y, weights, &spline, NULL);
        double ratio = dense_fit(&arena, basis, count, x, weights, y), largest = 1;
        ck_assert_msg(status == KW_OK || (status == KW_UNMET && ratio < 1e-11), "trial %d was refused",
                      trial);
        for (int i = 0; i < size; i++)
            largest = fmax(largest, fabs(y[i]));
        for (int i = 0; spline && ratio > 1e-6 && i < size; i++)
            ASSERT_NEAR(kw_spline_coefficients(spline)[i], y[i], 1e-13 * largest / ratio);
        ck_assert_msg(!spline || ratio > 1e-15, "trial %d is singular, to %g", trial, ratio);
        *(spline ? &solved : &refused) += 1;
        kw_spline_destroy(spline);
        kw_basis_destroy(basis);
        kw_arena_release(&arena);
    }
    ck_assert(solved > 50 && refused > 50);
}
END_TEST

START_TEST(a_refusal_says_where_data_are_lacking) {
    kw_basis *basis = uniform_basis(2, 4, 2);
    kw_spline *spline = NULL;
    const double y[6] = {0};
    ASSERT_REFUSED(kw_spline_fit(basis, 6, (double[]){0, 0.1, 0.2, 0.8, 0.9, 1}, 1, y, NULL, &spline, &error),
                   KW_UNMET, "between x = 0.25 and 0.75 there is 1 B-spline but only 0 distinct points");
    ASSERT_REFUSED(kw_spline_fit(basis, 6, (double[]){0, 0.1, 0.2, 0.6, 0.6, 1}, 1, y, NULL, &spline, &error),
                   KW_UNMET, "between x = 0.25 and 1 there are 2 B-splines but only 1 distinct point;");
    ASSERT_REFUSED(
        kw_spline_fit(basis, 5, (double[]){0, 0.25, 0.6, 0.6 + 1e-15, 1}, 1, y, NULL, &spline, &error),
        KW_UNMET, "to working precision between x = 0.");
    ASSERT_REFUSED(kw_spline_fit(basis, 0, NULL, 1, NULL, NULL, &spline, &error), KW_UNMET,
                   "0 distinct points");
    ck_assert_ptr_null(spline);
    kw_basis_destroy(basis);
}
END_TEST

START_TEST(bad_data_are_refused) {
    kw_basis *basis = uniform_basis(2, 1, 2);
    kw_spline *spline = NULL;
    const double x[] = {0, 0.5, 1}, odd[] = {0, -1, NAN};
    ASSERT_REFUSED(kw_spline_fit(basis, 3, x, 1, odd, NULL, &spline, &error), KW_INVALID, "y[2] is NaN");
    ASSERT_REFUSED(kw_spline_fit(basis, 3, odd, 1, x, NULL, &spline, &error), KW_INVALID, "x[2] is NaN");
    ASSERT_REFUSED(kw_spline_fit(basis, 2, odd, 1, x, NULL, &spline, &error), KW_INVALID,
                   "x[1] = -1 is outside");
    ASSERT_REFUSED(kw_spline_fit(basis, 3, x, 1, x, odd, &spline, &error), KW_INVALID, "weights[1] is -1");
    ASSERT_REFUSED(kw_spline_interpolate(2, 2, odd, 1, x, &spline, &error), KW_INVALID, "x must increase");
    ASSERT_REFUSED(kw_spline_interpolate(4, 3, x, 1, x, &spline, &error), KW_INVALID, "not 3");
    kw_basis_destroy(basis);
}
END_TEST

/* What is left of x^9 after projection is orthogonal to every B-spline. */
START_TEST(projection_leaves_an_orthogonal_residual) {
    uint64_t seed = 10 + (uint64_t)_i;
    for (int order = 1; order <= 14; order++) {
        kw_arena arena = {0};
        kw_basis *basis = random_basis(&seed, order, (ends)_i);
        kw_spline *spline = NULL;
        int power = 9, size = kw_basis_size(basis);
        double nodes[1000], weights[1000];
        size_t count = 0;
        ASSERT_OK(kw_spline_project(basis, power_of_x, &power, &spline, &error));
        ASSERT_OK(kw_basis_quadrature(basis, power, &count, nodes, weights, &error));
        const double *values = spline_values(&arena, spline, 0, (int)count, nodes);
        const double *rows = basis_rows(&arena, basis, 0, (int)count, nodes);
        double largest = 1;
        for (int i = 0; i < size; i++)
            largest = fmax(largest, fabs(kw_spline_coefficients(spline)[i]));
        for (int i = 0; i < size; i++) {
            double product = 0;
            for (int p = 0; p < (int)count; p++)
                product += weights[p] * (values[p] - pow(nodes[p], power)) * rows[p * size + i];
            ASSERT_NEAR(product, 0, 4e-15 * largest);
        }
        kw_spline_destroy(spline);
        kw_basis_destroy(basis);
        kw_arena_release(&arena);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, interpolation_reproduces_polynomials);
    tcase_add_loop_test(tests, fits_and_refusals_match_a_dense_solve, 0, END_KINDS);
    tcase_add_test(tests, a_refusal_says_where_data_are_lacking);
    tcase_add_test(tests, bad_data_are_refused);
    tcase_add_loop_test(tests, projection_leaves_an_orthogonal_residual, 0, END_KINDS);
}
