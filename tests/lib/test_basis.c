#include "tests/lib/fixture.h"

#include <float.h>

enum {
    POINTS = 75
};

START_TEST(values_and_derivatives_match_the_definition) {
    uint64_t seed = (uint64_t)_i;
    for (int trial = 0; trial < 80; trial++) {
        kw_arena arena = {0};
        int order = 1 + trial % 16, derivative = trial < 32 ? 0 : random_integer(&seed, 1, order);
        kw_basis *basis = random_basis(&seed, order, (ends)_i);
        int size = kw_basis_size(basis);
        const double *x = random_points(&arena, &seed, basis, POINTS);
        const double *rows = basis_rows(&arena, basis, derivative, POINTS, x);
        long double *expected = KW_NEW(&arena, long double, size);
        for (int p = 0; p < POINTS; p++) {
            double scale = oracle_row(basis, derivative, x[p], expected);
            for (int i = 0; i < size; i++)
                ASSERT_NEAR(rows[p * size + i], expected[i], order * DBL_EPSILON * scale);
        }
        kw_basis_destroy(basis);
        kw_arena_release(&arena);
    }
}
END_TEST

START_TEST(the_b_splines_are_a_partition_of_unity) {
    uint64_t seed = 10;
    for (int order = 1; order <= ORACLE_MAX_ORDER; order++) {
        kw_arena arena = {0};
        kw_basis *basis = random_basis(&seed, order, order % 3 ? CLAMPED : PERIODIC);
        int size = kw_basis_size(basis);
        const double *rows =
            basis_rows(&arena, basis, 0, POINTS, random_points(&arena, &seed, basis, POINTS));
        for (const double *row = rows; row < rows + POINTS * size; row += size) {
            long double sum = 0;
            for (int i = 0; i < size; i++)
                sum += row[i] >= 0 ? row[i] : NAN;
            ASSERT_NEAR(sum, 1, order * DBL_EPSILON);
        }
        kw_basis_destroy(basis);
        kw_arena_release(&arena);
    }
}
END_TEST

/* (s - x)^(k-1) is the sum of (s - t[i+1]) ... (s - t[i+k-1]) B_i(x). */
START_TEST(marsdens_identity_holds) {
    uint64_t seed = 11;
    for (int order = 1; order <= 80; order++) {
        kw_arena arena = {0};
        kw_basis *basis = random_basis(&seed, order, CLAMPED);
        int size = kw_basis_size(basis);
        const double *t = kw_basis_knots(basis, NULL), *x = random_points(&arena, &seed, basis, POINTS);
        const double *rows = basis_rows(&arena, basis, 0, POINTS, x);
        long double s = random_real(&seed, -2, 2);
        for (int p = 0; p < POINTS; p++) {
            long double sum = 0, scale = 0;
            for (int i = 0; i < size; i++) {
                long double term = rows[p * size + i];
                for (int r = 1; r < order; r++)
                    term *= s - t[i + r];
                sum += term;
                scale += fabsl(term);
            }
            ASSERT_NEAR(sum, powl(s - x[p], order - 1), 2 * order * DBL_EPSILON * scale);
        }
        kw_basis_destroy(basis);
        kw_arena_release(&arena);
    }
}
END_TEST

/* B'_(i,k) = (k - 1) (B_(i,k-1) / (t[i+k-1] - t[i]) - B_(i+1,k-1) / (t[i+k] - t[i+1])), and so on upwards. */
START_TEST(the_derivative_formula_holds) {
    uint64_t seed = 12;
    for (int trial = 0; trial < 60; trial++) {
        kw_arena arena = {0};
        int order = 2 + trial % 20, derivative = 1 + trial / 20, count = 0;
        kw_basis *lower = random_basis(&seed, order - 1, trial % 2 ? LOOSE : CLAMPED), *basis = NULL;
        const double *t = kw_basis_knots(lower, &count), *x = random_points(&arena, &seed, lower, POINTS);
        if (count > order)
            ASSERT_OK(kw_basis_create(order, count, t, &basis, &error));
        for (int p = 0; basis && p < POINTS; p++) {
            const double *b = basis_rows(&arena, lower, derivative - 1, 1, x + p);
            const double *slopes = basis_rows(&arena, basis, derivative, 1, x + p);
            double scale = 0;
            for (int i = 0; i < count - order; i++)
                scale += fabs(slopes[i]) + fabs(b[i]) + fabs(b[i + 1]);
            for (int i = 0; i < count - order; i++)
                ASSERT_NEAR(slopes[i],
                            (order - 1) *
                                (b[i] / (t[i + order - 1] - t[i]) - b[i + 1] / (t[i + order] - t[i + 1])),
                            1e-13 * scale);
        }
        kw_basis_destroy(basis);
        kw_basis_destroy(lower);
        kw_arena_release(&arena);
    }
}
END_TEST

/* On one interval the B-splines are Bernstein's polynomials. Even the tiny ones keep their digits. */
START_TEST(order_80_is_right_to_rounding) {
    uint64_t seed = 13;
    kw_arena arena = {0};
    kw_basis *basis = uniform_basis(80, 1, 80);
    const double *x = random_reals(&arena, &seed, POINTS, 0.01, 0.99),
                 *rows = basis_rows(&arena, basis, 0, POINTS, x);
    for (int p = 0; p < POINTS; p++) {
        long double expected = powl(1.0L - x[p], 79);
        for (int i = 0; i < 80; i++) {
            ASSERT_NEAR(rows[p * 80 + i] / expected, 1, 80 * DBL_EPSILON);
            expected *= x[p] / (1.0L - x[p]) * (79 - i) / (i + 1);
        }
    }
    kw_basis_destroy(basis);

    basis = random_basis(&seed, 80, LOOSE);
    int size = kw_basis_size(basis);
    x = random_points(&arena, &seed, basis, 36);
    rows = basis_rows(&arena, basis, 0, 36, x);
    long double *expected = KW_NEW(&arena, long double, size);
    for (int p = 0; p < 36; p++) {
        oracle_row(basis, 0, x[p], expected);
        for (int i = 0; i < size; i++)
            ASSERT_NEAR(rows[p * size + i], expected[i], 80 * DBL_EPSILON * expected[i] + 1e-290);
    }
    kw_basis_destroy(basis);
    kw_arena_release(&arena);
}
END_TEST

START_TEST(jumps_belong_to_the_right_and_the_last_interval_is_closed) {
    const double knots[] = {0, 1, 1, 3, 4, 6, 6, 6}, x[] = {-1e300, -1, 0, 1, 6, 6.5, 1e300};
    const double expected[LENGTH(x)][5] = {[3] = {1}, [4] = {0, 0, 0, 0, 1}};
    double rows[LENGTH(x)][5];
    kw_basis *basis = NULL;
    ASSERT_OK(kw_basis_create(3, 8, knots, &basis, &error));
    ASSERT_OK(kw_basis_evaluate_dense(basis, 0, LENGTH(x), x, &rows[0][0], &error));
    for (int p = 0; p < LENGTH(x); p++)
        for (int i = 0; i < 5; i++)
            ASSERT_NEAR(rows[p][i], expected[p][i], 0);
    ASSERT_OK(kw_basis_evaluate_dense(basis, 1, LENGTH(x), x, &rows[0][0], &error));
    ASSERT_NEAR(rows[3][0], -1, 1e-15); /* from the left it is 2 */
    ASSERT_NEAR(rows[4][4], 1, 1e-15);
    kw_basis_destroy(basis);
}
END_TEST

START_TEST(the_compact_form_indexes_only_real_b_splines) {
    uint64_t seed = 14;
    for (int trial = 0; trial < 40; trial++) {
        kw_arena arena = {0};
        int order = 1 + trial % 9, derivatives = trial % 4, first[POINTS];
        kw_basis *basis = random_basis(&seed, order, LOOSE);
        int size = kw_basis_size(basis);
        const double *x = random_points(&arena, &seed, basis, POINTS);
        double *values = KW_NEW(&arena, double, (derivatives + 1) * POINTS * order);
        ASSERT_OK(kw_basis_evaluate(basis, derivatives, POINTS, x, first, values, &error));
        for (int row = 0; row < (derivatives + 1) * POINTS; row++) {
            int p = row % POINTS;
            long double expected[MOST_BREAKPOINTS] = {0};
            double scale = oracle_row(basis, row / POINTS, x[p], expected);
            ASSERT_NEAR(first[p], size > order ? (size - order) / 2.0 : 0,
                        size > order ? (size - order) / 2.0 : 0);
            for (int j = 0; j < order; j++)
                ASSERT_NEAR(values[row * order + j], expected[first[p] + j], order * DBL_EPSILON * scale);
        }
        kw_basis_destroy(basis);
        kw_arena_release(&arena);
    }
}
END_TEST

/* Knots from 1e-200 to 1e200 put nearly all intervals in one bucket of the search. */
START_TEST(points_are_found_among_knots_of_all_sizes) {
    double knots[101], x[200], values[200];
    int first[200];
    kw_basis *basis = NULL;
    ASSERT_OK(kw_breakpoints("exponential", 1e-200, 1e200, 100, knots, &error));
    ASSERT_OK(kw_basis_create(1, 101, knots, &basis, &error));
    for (int p = 0; p < 200; p++)
        x[p] = p % 2 ? nextafter(knots[p / 2 + 1], 0) : knots[p / 2];
    ASSERT_OK(kw_basis_evaluate(basis, 0, 200, x, first, values, &error));
    for (int p = 0; p < 200; p++)
        ck_assert(first[p] == p / 2 && values[p] == 1);
    kw_basis_destroy(basis);
}
END_TEST

START_TEST(bad_points_are_refused) {
    double x[40], values[40 * 4];
    int first[40];
    kw_basis *basis = uniform_basis(4, 1, 4);
    for (int p = 0; p < 40; p++)
        x[p] = p == 21 ? NAN : 0.5;
    ASSERT_REFUSED(kw_basis_evaluate(basis, 0, 40, x, first, values, &error), KW_INVALID, "x[21] is NaN");
    x[21] = -INFINITY;
    ASSERT_REFUSED(kw_basis_evaluate_dense(basis, 0, 40, x, values, &error), KW_INVALID, "x[21] is infinite");
    ASSERT_REFUSED(kw_basis_evaluate(basis, -1, 1, x, first, values, &error), KW_INVALID, "negative");
    ASSERT_OK(kw_basis_evaluate(basis, 0, 0, NULL, NULL, NULL, &error));
    kw_basis_destroy(basis);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, values_and_derivatives_match_the_definition, 0, END_KINDS);
    tcase_add_test(tests, the_b_splines_are_a_partition_of_unity);
    tcase_add_test(tests, marsdens_identity_holds);
    tcase_add_test(tests, the_derivative_formula_holds);
    tcase_add_test(tests, order_80_is_right_to_rounding);
    tcase_add_test(tests, jumps_belong_to_the_right_and_the_last_interval_is_closed);
    tcase_add_test(tests, the_compact_form_indexes_only_real_b_splines);
    tcase_add_test(tests, points_are_found_among_knots_of_all_sizes);
    tcase_add_test(tests, bad_points_are_refused);
}
