#include "tests/lib/fixture.h"

#include <float.h>

enum {
    POINTS = 75
};

/* That derivative `taken` of `found` is derivative `derivative` of `spline`, by the definition. */
static void assert_same(uint64_t *seed, const kw_spline *found, int taken, const kw_spline *spline,
                        int derivative, double tolerance) {
    kw_arena arena = {0};
    const kw_basis *basis = kw_spline_basis(spline);
    int size = kw_basis_size(basis), dimension = kw_spline_dimension(spline);
    int count = kw_basis_order(basis) > 20 ? 34 : POINTS;
    const double *x = random_points(&arena, seed, basis, count);
    const double *values = spline_values(&arena, found, taken, count, x);
    long double *row = KW_NEW(&arena, long double, size);
    for (int p = 0; p < count; p++) {
        double scale = fmax(1, oracle_row(basis, derivative, x[p], row));
        for (int c = 0; c < dimension; c++) {
            long double sum = 0;
            for (int i = 0; i < size; i++)
                sum += row[i] * kw_spline_coefficients(spline)[i * dimension + c];
            ASSERT_NEAR(values[p * dimension + c], sum, tolerance * scale);
        }
    }
    kw_arena_release(&arena);
}

START_TEST(values_match_the_definition) {
    uint64_t seed = (uint64_t)_i;
    for (int trial = 0; trial < 64; trial++) {
        int order = 1 + trial % 16, derivative = trial < 32 ? 0 : random_integer(&seed, 1, order);
        kw_spline *spline = random_spline(&seed, order, (ends)_i, 1 + trial % 3);
        assert_same(&seed, spline, derivative, spline, derivative, 1e-14);
        kw_spline_destroy(spline);
    }
}
END_TEST

START_TEST(order_80_is_right_to_rounding) {
    uint64_t seed = 5;
    kw_spline *spline = random_spline(&seed, 80, CLAMPED, 1);
    assert_same(&seed, spline, 0, spline, 0, 8 * DBL_EPSILON);
    kw_spline_destroy(spline);
}
END_TEST

START_TEST(derivative_and_antiderivative_splines_agree_with_the_values) {
    uint64_t seed = 10 + (uint64_t)_i;
    for (int trial = 0; trial < 48; trial++) {
        kw_spline *spline = random_spline(&seed, 1 + trial % 12, (ends)_i, 1 + trial / 24), *made = NULL;
        ASSERT_OK(kw_spline_derivative(spline, &made, &error));
        assert_same(&seed, made, 0, spline, 1, 1e-14);
        kw_spline_destroy(made);

        double domain[2], start[2];
        kw_basis_domain(kw_spline_basis(spline), domain);
        ASSERT_OK(kw_spline_antiderivative(spline, &made, &error));
        assert_same(&seed, made, 1, spline, 0, 1e-13);
        ASSERT_OK(kw_spline_evaluate(made, 0, KW_OUTSIDE_ERROR, 1, domain, start, &error));
        ck_assert(start[0] == 0);
        kw_spline_destroy(made);
        kw_spline_destroy(spline);
    }
}
END_TEST

START_TEST(integrals_are_differences_of_the_antiderivative) {
    uint64_t seed = 20 + (uint64_t)_i;
    for (int order = 1; order <= 24; order++) {
        kw_arena arena = {0};
        kw_spline *spline = random_spline(&seed, order, (ends)_i, 2), *antiderivative = NULL;
        ASSERT_OK(kw_spline_antiderivative(spline, &antiderivative, &error));
        const double *x = random_points(&arena, &seed, kw_spline_basis(spline), 8);
        const double *sums = spline_values(&arena, antiderivative, 0, 8, x);
        for (int p = 0; p + 1 < 8; p++) {
            double integrals[2];
            ASSERT_OK(kw_spline_integrate(spline, x[p], x[p + 1], integrals, &error));
            for (int c = 0; c < 2; c++)
                ASSERT_NEAR(integrals[c], sums[2 * p + 2 + c] - sums[2 * p + c], 4e-15);
        }
        kw_spline_destroy(antiderivative);
        kw_spline_destroy(spline);
        kw_arena_release(&arena);
    }
}
END_TEST

START_TEST(inserted_knots_leave_the_function_alone) {
    uint64_t seed = 30 + (uint64_t)_i;
    for (int order = 1; order <= 20; order++) {
        kw_arena arena = {0};
        kw_spline *spline = random_spline(&seed, order, (ends)_i, 2), *refined = NULL;
        double *knots = random_reals(&arena, &seed, 40, -0.9, 0.9);
        for (int i = 1; i < order; i++)
            knots[i] = knots[0] + i % 2 * 1e-12;
        ASSERT_OK(kw_spline_insert_knots(spline, 40, knots, &refined, &error));
        ck_assert_int_eq(kw_basis_size(kw_spline_basis(refined)),
                         kw_basis_size(kw_spline_basis(spline)) + 40);
        assert_same(&seed, refined, 0, spline, 0, 1e-14);
        kw_spline_destroy(refined);
        kw_spline_destroy(spline);
        kw_arena_release(&arena);
    }
}
END_TEST

/* Hats through (0, 3), (1, 1) and (3, 3). */
START_TEST(a_periodic_spline_has_no_outside) {
    kw_arena arena = {0};
    kw_basis *basis = NULL;
    kw_spline *spline = NULL;
    ASSERT_OK(kw_basis_periodic(2, 3, (double[]){0, 1, 3}, 1, &basis, &error));
    ASSERT_OK(kw_spline_create(basis, 1, (double[]){3, 1}, &spline, &error));
    const double x[] = {3, -3, 3e6 + 1, -2.5, -1e-300}, expected[] = {3, 3, 1, 2, 3};
    const double *values = spline_values(&arena, spline, 0, 5, x);
    for (int p = 0; p < 5; p++)
        ASSERT_NEAR(values[p], expected[p], 1e-15);
    double area = 0;
    ASSERT_OK(kw_spline_integrate(spline, 7, -1, &area, &error));
    ASSERT_NEAR(area, -(2.5 + 2 * 6 + 2), 1e-14);
    kw_spline_destroy(spline);
    kw_basis_destroy(basis);
    kw_arena_release(&arena);
}
END_TEST

/* x^2 on [0, 1]. */
static kw_spline *parabola(void) {
    kw_basis *basis = uniform_basis(3, 2, 3);
    kw_spline *spline = NULL;
    ASSERT_OK(kw_spline_create(basis, 1, (double[]){0, 0, 0.5, 1}, &spline, &error));
    kw_basis_destroy(basis);
    return spline;
}

START_TEST(points_outside_are_treated_as_asked) {
    kw_spline *spline = parabola();
    const double x[] = {0.5, -2, 3};
    double y[3];
    ASSERT_REFUSED(kw_spline_evaluate(spline, 0, KW_OUTSIDE_ERROR, 3, x, y, &error), KW_INVALID,
                   "x[1] = -2 is outside");
    ASSERT_OK(kw_spline_evaluate(spline, 0, KW_OUTSIDE_ZERO, 3, x, y, &error));
    ck_assert(y[0] == 0.25 && y[1] == 0 && y[2] == 0);
    ASSERT_OK(kw_spline_evaluate(spline, 0, KW_OUTSIDE_EXTEND, 3, x, y, &error));
    ck_assert(y[0] == 0.25 && y[1] == 4 && y[2] == 9);
    ASSERT_REFUSED(kw_spline_evaluate(spline, 0, KW_OUTSIDE_ZERO, 1, (double[]){NAN}, y, &error), KW_INVALID,
                   "NaN");
    kw_spline_destroy(spline);
}
END_TEST

START_TEST(a_short_integral_keeps_its_digits) {
    kw_spline *spline = parabola();
    double area = 0;
    ASSERT_OK(kw_spline_integrate(spline, 0.75, 0.75 + 0x1p-40, &area, &error));
    ASSERT_NEAR(area * 0x1p40, 0.5625 + 0.75 * 0x1p-40, 4e-16);
    kw_spline_destroy(spline);
}
END_TEST

START_TEST(bad_arguments_are_refused) {
    kw_spline *spline = parabola(), *made = NULL;
    const kw_basis *basis = kw_spline_basis(spline);
    double area = 0;
    ASSERT_REFUSED(kw_spline_create(basis, 0, &area, &made, &error), KW_INVALID, "dimension");
    ASSERT_REFUSED(kw_spline_create(basis, 1, (double[]){0, 0, NAN, 0}, &made, &error), KW_INVALID,
                   "coefficients[2]");
    ASSERT_REFUSED(kw_spline_integrate(spline, 0, 2, &area, &error), KW_INVALID, "domain is [0, 1]");
    ASSERT_REFUSED(kw_spline_integrate(spline, NAN, 1, &area, &error), KW_INVALID, "cannot integrate");
    ASSERT_REFUSED(kw_spline_insert_knots(spline, 1, (double[]){2}, &made, &error), KW_INVALID, "outside");
    ASSERT_REFUSED(kw_spline_insert_knots(spline, 1, (double[]){1}, &made, &error), KW_INVALID,
                   "repeated too often");
    kw_spline_destroy(spline);

    uint64_t seed = 6;
    spline = random_spline(&seed, ORACLE_MAX_ORDER, CLAMPED, 1);
    ASSERT_REFUSED(kw_spline_antiderivative(spline, &made, &error), KW_INVALID, "not 129");
    ck_assert_ptr_null(made);
    kw_spline_destroy(spline);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, values_match_the_definition, 0, END_KINDS);
    tcase_add_test(tests, order_80_is_right_to_rounding);
    tcase_add_loop_test(tests, derivative_and_antiderivative_splines_agree_with_the_values, 0, END_KINDS);
    tcase_add_loop_test(tests, integrals_are_differences_of_the_antiderivative, 0, END_KINDS);
    tcase_add_loop_test(tests, inserted_knots_leave_the_function_alone, 0, END_KINDS);
    tcase_add_test(tests, a_periodic_spline_has_no_outside);
    tcase_add_test(tests, points_outside_are_treated_as_asked);
    tcase_add_test(tests, a_short_integral_keeps_its_digits);
    tcase_add_test(tests, bad_arguments_are_refused);
}
