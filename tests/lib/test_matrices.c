#include "lib/band.h"
#include "tests/lib/fixture.h"

#include <lapacke.h>

static kw_band matrix_of(const kw_basis *rows, const kw_basis *columns, kw_integrand integrand) {
    kw_band matrix;
    ASSERT_OK(kw_basis_matrix(rows, columns, &integrand, &matrix, &error));
    return matrix;
}

/* The fractions come from integrating the polynomial pieces in rational arithmetic. */
START_TEST(the_overlap_on_repeated_knots_is_exact) {
    const double in_270ths[5][5] = {{162, 60, 12, 0, 0},
                                    {60, 126, 83, 1, 0},
                                    {12, 83, 260, 83, 12},
                                    {0, 1, 83, 126, 60},
                                    {0, 0, 12, 60, 108}};
    kw_basis *basis = NULL;
    kw_band overlap;
    ASSERT_OK(kw_basis_create(3, 8, (double[]){0, 1, 1, 3, 4, 6, 6, 6}, &basis, &error));
    ASSERT_OK(kw_basis_matrix(basis, basis, NULL, &overlap, &error));
    ck_assert(overlap.symmetric && overlap.rows == 5 && overlap.lower == 2 && overlap.stride == 3);
    for (int j = 0; j < 5; j++)
        for (int i = j; i < 5 && i <= j + 2; i++) {
            ASSERT_NEAR(overlap.data[3 * j + i - j], in_270ths[i][j] / 270, 4e-16);
            ASSERT_NEAR(kw_band_get(&overlap, j, i), in_270ths[j][i] / 270, 4e-16);
        }
    ck_assert(kw_band_get(&overlap, 4, 0) == 0 && kw_band_get(&overlap, 5, 5) == 0);
    kw_band_destroy(&overlap);
    kw_basis_destroy(basis);
}
END_TEST

/* These are derivatives of the cardinal B-spline of order 8 at the integers. */
START_TEST(uniform_cubic_matrices_are_exact) {
    const double rows[3][4] = {{2416 / 5040.0, 1191 / 5040.0, 120 / 5040.0, 1 / 5040.0},
                               {0, 245 / 720.0, 56 / 720.0, 1 / 720.0},
                               {80 / 120.0, -15 / 120.0, -24 / 120.0, -1 / 120.0}};
    kw_basis *basis = NULL;
    ASSERT_OK(kw_basis_periodic(4, 9, (double[]){0, 1, 2, 3, 4, 5, 6, 7, 8}, 1, &basis, &error));
    for (int kind = 0; kind < 3; kind++) {
        kw_band matrix = matrix_of(basis, basis,
                                   (kw_integrand){.row_derivative = kind / 2, .column_derivative = kind > 0});
        for (int i = 0; i < 8; i++)
            for (int d = 0; d < 4; d++)
                ASSERT_NEAR(kw_band_get(&matrix, i, (i + d) % 8), rows[kind][d], 4e-16);
        kw_band_destroy(&matrix);
    }
    kw_basis_destroy(basis);
}
END_TEST

static long double binomial(int n, int k) {
    long double product = 1;
    for (int i = 1; i <= k; i++)
        product = product * (n - k + i) / i;
    return product;
}

/* Bernstein polynomials of degrees m and n: C(m, i) C(n, j) / ((m + n + 1) C(m + n, i + j)). */
START_TEST(overlaps_between_two_high_orders_are_exact) {
    kw_basis *rows = uniform_basis(80, 1, 80), *columns = uniform_basis(31, 1, 31);
    kw_band overlap = matrix_of(rows, columns, (kw_integrand){0});
    for (int i = 0; i < 80; i++)
        for (int j = 0; j < 31; j++)
            ASSERT_NEAR(kw_band_get(&overlap, i, j) * 110 * binomial(109, i + j) / binomial(79, i) /
                            binomial(30, j),
                        1, 3e-14);
    kw_band_destroy(&overlap);
    kw_basis_destroy(rows);
    kw_basis_destroy(columns);
}
END_TEST

/* Adds the integrals over [from, to] by the rule of a single interval, with values from the definition. */
static double add_reference(const kw_basis *rows, const kw_basis *columns, const kw_integrand *f, double from,
                            double to, long double *sums) {
    double nodes[16], weights[16], scale = 0;
    long double left[MOST_BREAKPOINTS], right[MOST_BREAKPOINTS];
    size_t count = 0;
    kw_basis *piece = NULL;
    ASSERT_OK(kw_basis_create(1, 2, (double[]){from, to}, &piece, &error));
    ASSERT_OK(kw_basis_quadrature(piece, 20, &count, nodes, weights, &error));
    for (size_t p = 0; p < count; p++) {
        scale += weights[p] * oracle_row(rows, f->row_derivative, nodes[p], left) *
                 oracle_row(columns, f->column_derivative, nodes[p], right);
        long double weight = weights[p] * powl(nodes[p], f->degree), *sum = sums;
        for (int i = 0; i < kw_basis_size(rows); i++)
            for (int j = 0; j < kw_basis_size(columns); j++)
                *sum++ += weight * left[i] * right[j];
    }
    kw_basis_destroy(piece);
    return scale;
}

static double next_knot(const kw_basis *basis, double x) {
    const double *t = kw_basis_knots(basis, NULL);
    while (*t <= x)
        t++;
    return *t;
}

START_TEST(any_two_bases_match_the_definition) {
    uint64_t seed = 1;
    for (int trial = 0; trial < 90; trial++) {
        kw_arena arena = {0};
        kw_basis *rows = random_basis(&seed, random_integer(&seed, 1, 8), (ends)(trial % 3));
        kw_basis *other = random_basis(&seed, random_integer(&seed, 1, 8), (ends)(trial / 3 % 3));
        const kw_basis *columns = trial < 45 ? rows : other;
        int degree = random_integer(&seed, 0, 5), width = kw_basis_size(columns);
        kw_integrand f = {random_integer(&seed, 0, 2), random_integer(&seed, 0, 2), power_of_x, &degree,
                          degree};
        kw_band matrix = matrix_of(rows, columns, f);
        long double *expected = KW_NEW(&arena, long double, matrix.rows *width);
        double a[2], b[2], scale = 0;
        kw_basis_domain(rows, a);
        kw_basis_domain(columns, b);
        for (double from = fmax(a[0], b[0]), to = 0; from < fmin(a[1], b[1]); from = to) {
            to = fmin(next_knot(rows, from), next_knot(columns, from));
            scale += add_reference(rows, columns, &f, from, to, expected);
        }
        for (int i = 0; i < matrix.rows * width; i++)
            ASSERT_NEAR(kw_band_get(&matrix, i / width, i % width), expected[i], 1e-13 * scale);
        kw_band_destroy(&matrix);
        kw_basis_destroy(rows);
        kw_basis_destroy(other);
        kw_arena_release(&arena);
    }
}
END_TEST

START_TEST(quadrature_skips_empty_intervals_and_fits_the_degree) {
    kw_basis *basis = NULL;
    ASSERT_OK(kw_basis_create(3, 8, (double[]){0, 1, 1, 3, 4, 6, 6, 6}, &basis, &error));
    for (int degree = 0; degree < 8; degree++) {
        double nodes[24], weights[24], sum = 0;
        size_t count = 0;
        ASSERT_OK(kw_basis_quadrature(basis, degree, &count, NULL, NULL, &error));
        ck_assert_int_eq((int)count, 4 * (3 + degree / 2));
        ASSERT_OK(kw_basis_quadrature(basis, degree, &count, nodes, weights, &error));
        for (size_t p = 0; p < count; p++)
            sum += weights[p] * pow(nodes[p] / 6, 4 + degree);
        ASSERT_NEAR(sum, 6.0 / (5 + degree), 1e-15);
    }
    kw_basis_destroy(basis);
}
END_TEST

/* -u'' = E u on [0, 1] with u = 0 at both ends, straight through LAPACK. */
START_TEST(a_restricted_basis_gives_lapack_the_particle_in_a_box) {
    kw_basis *whole = uniform_basis(10, 20, 10), *basis = NULL;
    ASSERT_OK(kw_basis_restrict(whole, 1, 1, &basis, &error));
    kw_band a = matrix_of(basis, basis, (kw_integrand){.row_derivative = 1, .column_derivative = 1});
    kw_band b = matrix_of(basis, basis, (kw_integrand){0});
    double levels[27];
    ck_assert_int_eq(a.rows, 27);
    ck_assert_int_eq(LAPACKE_dsbgv(LAPACK_COL_MAJOR, 'N', 'L', a.rows, a.lower, b.lower, a.data, a.stride,
                                   b.data, b.stride, levels, NULL, 1),
                     0);
    for (int n = 1; n <= 3; n++)
        ASSERT_NEAR(levels[n - 1], n * n * M_PI * M_PI, 1e-9);
    kw_band_destroy(&a);
    kw_band_destroy(&b);
    kw_basis_destroy(basis);
    kw_basis_destroy(whole);
}
END_TEST

/* The derivative lies in the space one order lower, so projecting onto that space loses nothing. */
START_TEST(the_derivative_operator_differentiates_coefficients) {
    uint64_t seed = 2;
    for (int trial = 0; trial < 21; trial++) {
        kw_spline *spline = random_spline(&seed, 2 + trial / 3, (ends)(trial % 3), 1), *slope = NULL;
        ASSERT_OK(kw_spline_derivative(spline, &slope, &error));
        const kw_basis *lower = kw_spline_basis(slope);
        kw_band matrix = matrix_of(lower, kw_spline_basis(spline), (kw_integrand){.column_derivative = 1});
        double found[MOST_BREAKPOINTS];
        ASSERT_OK(kw_basis_apply(lower, &matrix, kw_spline_coefficients(spline), found, &error));
        for (int i = 0; i < matrix.rows; i++)
            ASSERT_NEAR(found[i], kw_spline_coefficients(slope)[i], 1e-10);
        kw_band_destroy(&matrix);
        kw_spline_destroy(spline);
        kw_spline_destroy(slope);
    }
}
END_TEST

/* The hats' overlap has the eigenvalues h (2 + cos(pi j / 20)) / 3, for j = 1..19. */
START_TEST(the_condition_of_a_band_is_its_eigenvalue_ratio) {
    kw_basis *basis = uniform_basis(2, 20, 1);
    kw_band overlap = matrix_of(basis, basis, (kw_integrand){0});
    double condition = 0;
    ASSERT_OK(kw_band_condition(&overlap, &condition, &error));
    ASSERT_NEAR(condition, (2 + cos(M_PI / 20)) / (2 - cos(M_PI / 20)), 3e-5);
    *kw_band_at(&overlap, 4, 3) = 1;
    ASSERT_OK(kw_band_condition(&overlap, &condition, &error));
    ck_assert(isinf(condition));
    kw_band_destroy(&overlap);
    kw_basis_destroy(basis);
}
END_TEST

static int stop_at_once(void *context, size_t count, const double *x, double *values) {
    return power_of_x(context, count, x, values) + 1;
}

START_TEST(bad_integrands_are_refused) {
    kw_basis *basis = uniform_basis(4, 3, 4);
    kw_band matrix;
    int power = -5000;
    kw_integrand f = {.coefficient = power_of_x, .context = &power};
    ASSERT_REFUSED(kw_basis_matrix(basis, basis, &f, &matrix, &error), KW_INVALID,
                   "not a finite number at x = 0.02");
    f.coefficient = stop_at_once;
    ASSERT_REFUSED(kw_basis_matrix(basis, basis, &f, &matrix, &error), KW_INTERRUPTED, "asked to stop");
    ck_assert_ptr_null(matrix.data);
    f = (kw_integrand){.degree = -1};
    ASSERT_REFUSED(kw_basis_matrix(basis, basis, &f, &matrix, &error), KW_INVALID, "degree");
    f = (kw_integrand){.row_derivative = -1};
    ASSERT_REFUSED(kw_basis_matrix(basis, basis, &f, &matrix, &error), KW_INVALID, "negative");
    ASSERT_REFUSED(kw_band_create(0, 1, 0, 0, &matrix, &error), KW_INVALID, "no 0 by 1 matrix");
    ASSERT_OK(kw_band_create(2, 2, 0, 0, &matrix, &error));
    ASSERT_REFUSED(kw_basis_apply(basis, &matrix, matrix.data, matrix.data, &error), KW_INVALID, "2 rows");
    kw_band_destroy(&matrix);
    kw_basis_destroy(basis);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_overlap_on_repeated_knots_is_exact);
    tcase_add_test(tests, uniform_cubic_matrices_are_exact);
    tcase_add_test(tests, overlaps_between_two_high_orders_are_exact);
    tcase_add_test(tests, any_two_bases_match_the_definition);
    tcase_add_test(tests, quadrature_skips_empty_intervals_and_fits_the_degree);
    tcase_add_test(tests, a_restricted_basis_gives_lapack_the_particle_in_a_box);
    tcase_add_test(tests, the_derivative_operator_differentiates_coefficients);
    tcase_add_test(tests, the_condition_of_a_band_is_its_eigenvalue_ratio);
    tcase_add_test(tests, bad_integrands_are_refused);
}
