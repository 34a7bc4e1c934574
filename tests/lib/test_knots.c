#include "tests/lib/fixture.h"

static const struct {
    const char *spacing;
    double a, b, inner[3];
} spacings[] = {
    {NULL, -1, 1, {-0.5, 0, 0.5}},
    {"quadratic", 0, 16, {1, 4, 9}},
    {"Cubic", 1, 65, {2, 9, 28}},
    {"power:0.5", 0, 2, {1, M_SQRT2, 1.7320508075688772}},
    {"exponential", 1, 10000, {10, 100, 1000}},
    {"exponential:2.772588722239781", 0, 15, {1, 3, 7}}, /* G = log 16 */
    {"exponential:-2.772588722239781", 0, 15, {8, 12, 14}},
    {"chebyshev", -1, 1, {-M_SQRT1_2, 0, M_SQRT1_2}},
};

START_TEST(spacings_follow_their_laws) {
    double x[5];
    ASSERT_OK(kw_breakpoints(spacings[_i].spacing, spacings[_i].a, spacings[_i].b, 4, x, &error));
    ck_assert(x[0] == spacings[_i].a && x[4] == spacings[_i].b);
    for (int i = 0; i < 3; i++)
        ASSERT_NEAR(x[i + 1], spacings[_i].inner[i], 1e-15 * fabs(spacings[_i].inner[i]));
}
END_TEST

START_TEST(bad_spacings_are_refused) {
    double x[11];
    ASSERT_REFUSED(kw_breakpoints("log", 0, 1, 10, x, &error), KW_INVALID, "unknown spacing 'log'");
    ASSERT_REFUSED(kw_breakpoints("power:-1", 0, 1, 10, x, &error), KW_INVALID, "positive number");
    ASSERT_REFUSED(kw_breakpoints("power:40", 1, 2, 10, x, &error), KW_INVALID, "too close");
    ASSERT_REFUSED(kw_breakpoints(NULL, 1, 0, 10, x, &error), KW_INVALID, "a < b");
    ASSERT_REFUSED(kw_breakpoints(NULL, 0, INFINITY, 10, x, &error), KW_INVALID, "finite");
    ASSERT_REFUSED(kw_breakpoints(NULL, 0, 1, 0, x, &error), KW_INVALID, "at least one interval");
}
END_TEST

static const struct {
    int order, count;
    double knots[6];
    const char *words;
} bad_knots[] = {
    {2, 4, {0, 2, 1, 3}, "must not decrease, but knots[2] = 1 follows 2"},
    {2, 4, {0, NAN, 1, 3}, "knots[1] is NaN"},
    {2, 4, {0, 1, 2, INFINITY}, "knots[3] is infinite"},
    {4, 4, {0, 1, 2, 3}, "too few knots: order 4 needs at least 5"},
    {1, 0, {0}, "too few knots"},
    {2, 5, {0, 1, 1, 1, 3}, "1 is repeated too often"},
    {2, 4, {0, 0, 0, 1}, "at most 2"},
    {0, 4, {0, 1, 2, 3}, "from 1 to 128"},
    {129, 4, {0, 1, 2, 3}, "from 1 to 128"},
    {1, 2, {0, 1e-310}, "rescale"},
    {1, 2, {-1e308, 1e308}, "rescale"},
};

START_TEST(bad_knots_are_refused) {
    kw_basis *basis = (kw_basis *)&basis;
    ASSERT_REFUSED(
        kw_basis_create(bad_knots[_i].order, bad_knots[_i].count, bad_knots[_i].knots, &basis, &error),
        KW_INVALID, bad_knots[_i].words);
    ck_assert_ptr_null(basis);
    ck_assert_int_eq(
        kw_basis_create(bad_knots[_i].order, bad_knots[_i].count, bad_knots[_i].knots, &basis, NULL),
        KW_INVALID);
}
END_TEST

static void assert_knots(kw_basis *basis, int size, int count, const double *expected) {
    int found = 0;
    const double *knots = kw_basis_knots(basis, &found);
    ck_assert_int_eq(kw_basis_size(basis), size);
    ck_assert_int_eq(found, count);
    ck_assert_mem_eq(knots, expected, (size_t)count * sizeof *knots);
    kw_basis_destroy(basis);
}

START_TEST(builders_give_the_ends_their_multiplicities) {
    const double points[] = {0, 1, 3};
    kw_basis *basis = NULL, *restricted = NULL;
    ASSERT_OK(kw_basis_from_breakpoints(3, 3, points, 3, 2, &basis, &error));
    ASSERT_OK(kw_basis_restrict(basis, 1, 0, &restricted, &error));
    assert_knots(restricted, 2, 5, (double[]){0, 0, 1, 3, 3});
    ASSERT_REFUSED(kw_basis_restrict(basis, 2, 1, &restricted, &error), KW_INVALID, "cannot drop");
    assert_knots(basis, 3, 6, (double[]){0, 0, 0, 1, 3, 3});

    ASSERT_OK(kw_basis_periodic(3, 3, points, 2, &basis, &error));
    ASSERT_REFUSED(kw_basis_restrict(basis, 1, 1, &restricted, &error), KW_INVALID, "no ends");
    assert_knots(basis, 3, 8, (double[]){-3, -2, 0, 0, 1, 3, 3, 4});

    ASSERT_REFUSED(kw_basis_from_breakpoints(3, 3, points, 4, 1, &basis, &error), KW_INVALID, "not 4");
    ASSERT_REFUSED(kw_basis_periodic(3, 3, points, 0, &basis, &error), KW_INVALID, "not 0");
    ASSERT_REFUSED(kw_basis_periodic(3, 3, (double[]){0, 0, 1}, 1, &basis, &error), KW_INVALID, "stand once");
}
END_TEST

/* The alternating spline is the worst one, and it peaks in the middle of each B-spline. */
START_TEST(the_condition_number_is_that_of_the_alternating_spline) {
    double t[ORACLE_MAX_ORDER + 1];
    for (int order = 1; order <= 20; order++) {
        long double peak = 0;
        for (int i = 0; i <= order; i++)
            t[i] = i;
        for (int i = 0; i < order; i++)
            peak += (i % 2 ? -1 : 1) * oracle_bspline(order, t, i, 0, i + order % 2 * 0.5);
        ASSERT_NEAR(kw_uniform_condition(order) * fabsl(peak), 1, 1e-12);
    }
    ASSERT_NEAR(kw_uniform_condition(4), 3, 1e-15);
    ASSERT_NEAR(kw_uniform_condition(8), 315.0 / 17, 1e-14);
    ASSERT_NEAR(kw_uniform_condition(20), 4181.84127501, 1e-8);
    ASSERT_NEAR(kw_uniform_condition(80) / pow(M_PI_2, 80), 0.5, 1e-13);
    ck_assert(isnan(kw_uniform_condition(0)));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, spacings_follow_their_laws, 0, LENGTH(spacings));
    tcase_add_test(tests, bad_spacings_are_refused);
    tcase_add_loop_test(tests, bad_knots_are_refused, 0, LENGTH(bad_knots));
    tcase_add_test(tests, builders_give_the_ends_their_multiplicities);
    tcase_add_test(tests, the_condition_number_is_that_of_the_alternating_spline);
}
