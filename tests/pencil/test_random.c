/* Seeded random pencils, against dsygv and closed forms. */
#include "tests/pencil/pencils.h"

#include <math.h>

#ifndef TRIALS
#define TRIALS 40
#endif

static void verify_some_states(uint64_t *seed, matrices pencil, const double *values, double slack) {
    int size = pencil.a.rows, first = random_integer(seed, 0, 1) * random_integer(seed, 0, size - 1);
    int count = random_integer(seed, 1, size - first < 24 ? size - first : 24);
    verify_request(pencil, first, count, values + first, slack);
}

START_TEST(random_bands_agree_with_lapack) {
    uint64_t seed = (uint64_t)_i;
    kw_arena arena = {0};
    matrices pencil = random_matrices(&arena, &seed, random_integer(&seed, 1, 70), _i % 40);
    verify_some_states(&seed, pencil, lapack_values(&arena, pencil), 1e-13);
    kw_arena_release(&arena);
}
END_TEST

START_TEST(scaling_rows_and_units_changes_nothing) {
    uint64_t seed = 1000 + (uint64_t)_i;
    kw_arena arena = {0};
    int size = random_integer(&seed, 2, 50), width = random_integer(&seed, 1, 12);
    matrices pencil = random_matrices(&arena, &seed, size, width);
    double *values = lapack_values(&arena, pencil), unit = ldexp(1, random_integer(&seed, -300, 300));
    for (int i = 0; i < size; i++) {
        double scale = ldexp(1, random_integer(&seed, -330, 330));
        for (int j = i > width ? i - width : 0; j <= i + width && j < size; j++) {
            *entry_of(&pencil.a, i, j) *= i == j ? scale * scale * unit : j > i ? scale * unit : scale;
            *entry_of(&pencil.b, i, j) *= i == j ? scale * scale : scale;
        }
        values[i] *= unit;
    }
    verify_some_states(&seed, pencil, values, 1e-13 * unit);
    kw_arena_release(&arena);
}
END_TEST

/* Small integers make pivots that are exactly zero, and eigenvalues that are exactly equal. */
START_TEST(sparse_integer_bands_agree_with_lapack) {
    uint64_t seed = 2000 + (uint64_t)_i;
    kw_arena arena = {0};
    int size = random_integer(&seed, 1, 40), width = random_integer(&seed, 0, 5);
    double density = random_real(&seed, 0, 1);
    matrices pencil = zero_matrices(&arena, size, width);
    for (int j = 0; j < size; j++) {
        *entry_of(&pencil.b, j, j) = 1;
        for (int i = j; i <= j + width && i < size; i++)
            *entry_of(&pencil.a, i, j) =
                random_real(&seed, 0, 1) < density ? random_integer(&seed, -1, 1) : 0;
    }
    verify_some_states(&seed, pencil, lapack_values(&arena, pencil), 1e-13);
    kw_arena_release(&arena);
}
END_TEST

START_TEST(clusters_of_every_width_agree_with_lapack) {
    uint64_t seed = 3000 + (uint64_t)_i;
    kw_arena arena = {0};
    matrices one = random_matrices(&arena, &seed, random_integer(&seed, 1, 14), random_integer(&seed, 0, 4));
    double splitting = _i % 8 == 0 ? 0 : random_scale(&seed, 1e-17, 1e-1);
    matrices pencil = channel_matrices(&arena, one, random_integer(&seed, 2, 6), splitting);
    verify_some_states(&seed, pencil, lapack_values(&arena, pencil), 1e-13);
    kw_arena_release(&arena);
}
END_TEST

START_TEST(rings_have_double_eigenvalues) {
    uint64_t seed = 4000 + (uint64_t)_i;
    kw_arena arena = {0};
    double values[120];
    int size = random_integer(&seed, 3, 120);
    for (int k = 0; k < size; k++)
        values[k] = linear_element_value(2 * M_PI * ceil(k / 2.0) / size);
    verify_some_states(&seed, ring_matrices(&arena, size), values, 1e-14);
    kw_arena_release(&arena);
}
END_TEST

static double ripples(double x) {
    return 400 * cos(8 * x);
}

START_TEST(splines_of_every_order_agree_with_bisection) {
    uint64_t seed = 5000 + (uint64_t)_i;
    kw_arena arena = {0};
    spline_problem problem = {.order = 2 + _i % 23,
                              .intervals = random_integer(&seed, 8, 50),
                              .to = random_real(&seed, 1, 4),
                              .q = _i % 2 ? ripples : NULL,
                              .free_ends = _i % 3 == 0};
    matrices pencil = spline_matrices(&arena, problem);
    double values[6];
    int first = random_integer(&seed, 0, 1) * random_integer(&seed, 0, pencil.a.rows - 6);
    for (int s = 0; s < 6; s++)
        values[s] = bisected_value(pencil, first + s);
    verify_request(pencil, first, 6, values, 0);
    kw_arena_release(&arena);
}
END_TEST

static double wells(double x) {
    return 3000 * pow(sin(3 * x), 2);
}

static double steep_weight(double x) {
    return exp(-20 * x);
}

static double shy_weight(double x) {
    return sin(5 * x) > 0;
}

/* Rows of wells give bands of levels, from wide to degenerate. */
START_TEST(mixtures_of_difficulties_agree_with_bisection) {
    uint64_t seed = 6000 + (uint64_t)_i;
    kw_arena arena = {0};
    double (*const weights[])(double) = {NULL, NULL, steep_weight, shy_weight};
    spline_problem problem = {.order = random_integer(&seed, 4, 10),
                              .derivative = random_integer(&seed, 1, 2),
                              .w = weights[_i % 4]};
    problem.intervals = 12 * random_integer(&seed, 4, 8);
    problem.to = M_PI / 3 * random_integer(&seed, 1, 6);
    problem.first_knot = _i % 5 == 0 ? random_scale(&seed, 1e-12, 1e-2) : 0;
    problem.q = _i % 3 ? wells : NULL;
    matrices pencil = spline_matrices(&arena, problem);
    double values[20];
    int first = random_integer(&seed, 0, 4),
        count = random_integer(&seed, 1, problem.first_knot > 0 ? 6 : 20);
    for (int s = 0; s < count; s++)
        values[s] = bisected_value(pencil, first + s);
    verify_request(pencil, first, count, values, 0);
    kw_arena_release(&arena);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, random_bands_agree_with_lapack, 0, TRIALS);
    tcase_add_loop_test(tests, scaling_rows_and_units_changes_nothing, 0, TRIALS / 2);
    tcase_add_loop_test(tests, sparse_integer_bands_agree_with_lapack, 0, TRIALS);
    tcase_add_loop_test(tests, clusters_of_every_width_agree_with_lapack, 0, TRIALS);
    tcase_add_loop_test(tests, rings_have_double_eigenvalues, 0, TRIALS / 2);
    tcase_add_loop_test(tests, splines_of_every_order_agree_with_bisection, 0, TRIALS * 5 / 8);
    tcase_add_loop_test(tests, mixtures_of_difficulties_agree_with_bisection, 0, TRIALS / 2);
}
