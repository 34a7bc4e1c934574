/* The two tables are those of the SAS/IML manual's page on the BSPLINE function. */
#include "tests/lib/fixture.h"

static void assert_table(kw_basis *basis, int count, const double *x, int columns, const double *table,
                         double rounding) {
    kw_arena arena = {0};
    ck_assert_int_eq(kw_basis_size(basis), columns);
    const double *rows = basis_rows(&arena, basis, 0, count, x);
    for (int i = 0; i < count * columns; i++)
        ASSERT_NEAR(rows[i], table[i], rounding);
    kw_basis_destroy(basis);
    kw_arena_release(&arena);
}

START_TEST(the_table_for_given_knots_is_reproduced) {
    const double x[] = {2.5, 3, 4.5, 5.1}, knots[] = {0, 1, 2, 3, 4, 5, 6, 7, 8};
    const double table[4][7] = {
        {0.02083, 0.47917, 0.47917, 0.02083, 0, 0, 0},
        {0, 0.16667, 0.66667, 0.16667, 0, 0, 0},
        {0, 0, 0.02083, 0.47917, 0.47917, 0.02083, 0},
        {0, 0, 0, 0.1215, 0.65717, 0.22117, 0.00017},
    };
    kw_basis *basis = NULL;
    ASSERT_OK(kw_basis_sas(3, LENGTH(knots), knots, &basis, &error));
    assert_table(basis, 4, x, 7, (const double *)table, 0.5e-5);
}
END_TEST

START_TEST(the_table_for_automatic_knots_is_reproduced) {
    const double x[] = {0.323315642,  0.6539922043, 0.992093774,  0.6729390419, 0.472116004,
                        0.6174807388, 0.4340627917, 0.9261275269, 0.2407311794, 0.995494822,
                        0.869335676,  0.5741734661, 0.4027439884, 0.0233059558, 0.0660735923};
    const double table[15][7] = {
        {0.000, 0.104, 0.748, 0.147, 0.000, 0.000, 0.000}, {0.000, 0.000, 0.000, 0.286, 0.684, 0.030, 0.000},
        {0.000, 0.000, 0.000, 0.000, 0.000, 0.517, 0.483}, {0.000, 0.000, 0.000, 0.217, 0.725, 0.058, 0.000},
        {0.000, 0.000, 0.239, 0.713, 0.048, 0.000, 0.000}, {0.000, 0.000, 0.000, 0.446, 0.553, 0.002, 0.000},
        {0.000, 0.000, 0.394, 0.600, 0.006, 0.000, 0.000}, {0.000, 0.000, 0.000, 0.000, 0.064, 0.729, 0.207},
        {0.000, 0.389, 0.604, 0.007, 0.000, 0.000, 0.000}, {0.000, 0.000, 0.000, 0.000, 0.000, 0.500, 0.500},
        {0.000, 0.000, 0.000, 0.000, 0.210, 0.728, 0.062}, {0.000, 0.000, 0.014, 0.639, 0.347, 0.000, 0.000},
        {0.000, 0.001, 0.546, 0.453, 0.000, 0.000, 0.000}, {0.500, 0.500, 0.000, 0.000, 0.000, 0.000, 0.000},
        {0.304, 0.672, 0.024, 0.000, 0.000, 0.000, 0.000},
    };
    kw_basis *basis = NULL;
    ASSERT_OK(kw_basis_sas_automatic(2, 4, x[13], x[9], &basis, &error));
    assert_table(basis, 15, x, 7, (const double *)table, 0.5e-3);
}
END_TEST

START_TEST(degree_0_is_open_on_the_left) {
    const double x[] = {-50, 1, 1.5, 2, 3, 3.5};
    const double table[6][3] = {{1, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}};
    kw_basis *basis = NULL;
    ASSERT_OK(kw_basis_sas(0, 3, (double[]){1, 2, 3}, &basis, &error));
    assert_table(basis, 6, x, 3, (const double *)table, 0);
    ASSERT_OK(kw_basis_sas_automatic(0, 2, 0, 3, &basis, &error));
    assert_table(basis, 6, x, 3, (const double *)table, 0);
}
END_TEST

/* Also where the margin of 1e-12 is lost to rounding. */
START_TEST(automatic_knots_cover_the_data) {
    for (int trial = 0; trial < 36; trial++) {
        kw_arena arena = {0};
        int degree = trial % 6, interior = trial / 6 % 3;
        double low = trial < 18 ? -1 : 1e9, x[] = {low, low + 0.5, low + 2};
        kw_basis *basis = NULL;
        ASSERT_OK(kw_basis_sas_automatic(degree, interior, x[0], x[2], &basis, &error));
        int size = kw_basis_size(basis);
        ck_assert_int_eq(size, interior + degree + 1);
        const double *rows = basis_rows(&arena, basis, 0, 3, x);
        double sum = 0;
        for (int i = 0; i < 3 * size; i++)
            sum += rows[i];
        ASSERT_NEAR(sum, 3, 1e-14);
        kw_basis_destroy(basis);
        kw_arena_release(&arena);
    }
}
END_TEST

START_TEST(clamped_knots_get_an_empty_column_at_each_end) {
    const double table[3][4] = {{0, 1, 0, 0}, {0, 0.75, 0.25, 0}, {0, 0, 1, 0}};
    kw_basis *basis = NULL;
    ASSERT_OK(kw_basis_sas(1, 4, (double[]){0, 0, 1, 1}, &basis, &error));
    kw_band overlap;
    double ones[] = {1, 1, 1, 1};
    ASSERT_OK(kw_basis_matrix(basis, basis, NULL, &overlap, &error));
    ASSERT_REFUSED(kw_basis_apply(basis, &overlap, ones, ones, &error), KW_UNMET, "B-spline 0 is zero");
    kw_band_destroy(&overlap);
    assert_table(basis, 3, (double[]){0, 0.25, 1}, 4, (const double *)table, 0);
}
END_TEST

START_TEST(bad_arguments_are_refused) {
    kw_basis *basis = NULL;
    ASSERT_REFUSED(kw_basis_sas(3, 3, (double[]){1, 2, 3}, &basis, &error), KW_INVALID, "too few knots");
    ASSERT_REFUSED(kw_basis_sas(1, 3, (double[]){1, 3, 2}, &basis, &error), KW_INVALID, "knots[2] = 2");
    ASSERT_REFUSED(kw_basis_sas(-1, 3, (double[]){1, 2, 3}, &basis, &error), KW_INVALID, "degree");
    ASSERT_REFUSED(kw_basis_sas_automatic(2, -1, 0, 1, &basis, &error), KW_INVALID, "interior knots");
    ASSERT_REFUSED(kw_basis_sas_automatic(2, 3, 1, 1, &basis, &error), KW_INVALID, "span");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_table_for_given_knots_is_reproduced);
    tcase_add_test(tests, the_table_for_automatic_knots_is_reproduced);
    tcase_add_test(tests, degree_0_is_open_on_the_left);
    tcase_add_test(tests, automatic_knots_cover_the_data);
    tcase_add_test(tests, clamped_knots_get_an_empty_column_at_each_end);
    tcase_add_test(tests, bad_arguments_are_refused);
}
