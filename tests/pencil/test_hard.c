/* The pencils that real problems give: graded, semidefinite, clustered, long and wide. */
#include "tests/pencil/pencils.h"

#include <math.h>

static void verify_by_bisection(matrices pencil, int first, int count) {
    double values[16];
    for (int s = 0; s < count; s++)
        values[s] = bisected_value(pencil, first + s);
    verify_request(pencil, first, count, values, 0);
}

static double coulomb(double x) {
    return -2 / x;
}

/* The first knot is at 1e-3, 1e-10, 1e-17 or 1e-24, and the eigenvalues reach its inverse square. */
START_TEST(graded_meshes_keep_the_lowest_and_the_highest_states) {
    kw_arena arena = {0};
    spline_problem problem = {
        .order = 6, .intervals = 70, .to = 200, .first_knot = pow(10, -3 - 7 * _i), .q = coulomb};
    matrices pencil = spline_matrices(&arena, problem);
    verify_by_bisection(pencil, 0, 6);
    verify_by_bisection(pencil, pencil.a.rows - 12, 12);
    kw_arena_release(&arena);
}
END_TEST

static double gaussian(double x) {
    return exp(-x * x);
}

/* Hermite's equation, whose rows fall to 1e-98. */
START_TEST(a_gaussian_weight_gives_even_integers) {
    kw_arena arena = {0};
    spline_problem problem = {.order = 10,
                              .intervals = 120,
                              .from = -15,
                              .to = 15,
                              .free_ends = true,
                              .p = gaussian,
                              .w = gaussian};
    verify_request(spline_matrices(&arena, problem), 0, 6, (double[]){0, 2, 4, 6, 8, 10}, 1e-9);
    kw_arena_release(&arena);
}
END_TEST

static double middle_third(double x) {
    return x > 1 && x < 2;
}

static double alternate_tenths(double x) {
    return (int)(10 * x) % 2;
}

START_TEST(a_weight_may_vanish_on_part_of_the_domain) {
    kw_arena arena = {0};
    spline_problem problem = {
        .order = 2 + 2 * (_i / 2), .intervals = 30, .to = 3, .w = _i % 2 ? middle_third : alternate_tenths};
    matrices pencil = spline_matrices(&arena, problem);
    verify_by_bisection(pencil, 0, 7);
    verify_by_bisection(pencil, 4, 3);
    kw_arena_release(&arena);
}
END_TEST

static matrices diagonal_matrices(kw_arena *arena, int size, const double *a, const double *b) {
    matrices pencil = zero_matrices(arena, size, 1);
    for (int i = 0; i < size; i++) {
        *entry_of(&pencil.a, i, i) = a[i];
        *entry_of(&pencil.b, i, i) = b[i];
    }
    return pencil;
}

START_TEST(infinite_eigenvalues_are_left_out) {
    kw_arena arena = {0};
    matrices pencil = diagonal_matrices(&arena, 5, (double[]){3, 1, -2, 2, 2}, (double[]){1, 0, 1, 1, 1});
    /* The last two rows of B are equal, so one more eigenvalue is infinite than the diagonal shows. */
    *entry_of(&pencil.b, 3, 4) = 1;
    for (int number = 0; test_kernel(number); number++) {
        kw_eigenpairs pairs =
            solve_with(&arena, pencil, test_kernel(number), (kw_pencil_request){.count = 9});
        ck_assert_int_eq(pairs.count, 3);
        verify_pairs(pencil, &pairs, 0, (double[]){-2, 1, 3}, 0);
        pairs = solve_with(&arena, pencil, test_kernel(number), (kw_pencil_request){.first = 3, .count = 2});
        ck_assert_int_eq(pairs.count, 0);
    }
    kw_arena_release(&arena);
}
END_TEST

static double one(double x) {
    (void)x;
    return 1;
}

/* u'''' + u = -λ u'' with free ends: B annihilates the constants, though none of its rows is zero. */
START_TEST(a_stiffness_matrix_may_serve_as_the_weight) {
    kw_arena arena = {0};
    spline_problem problem = {.order = 8, .intervals = 20, .to = 1, .free_ends = true};
    kw_band slopes = spline_matrices(&arena, problem).a;
    problem.derivative = 2;
    problem.q = one;
    verify_by_bisection((matrices){spline_matrices(&arena, problem).a, slopes}, 0, 8);
    kw_arena_release(&arena);
}
END_TEST

START_TEST(a_free_beam_has_two_rigid_modes) {
    kw_arena arena = {0};
    spline_problem problem = {.order = 10, .intervals = 24, .derivative = 2, .to = 1, .free_ends = true};
    /* The roots of cos β cosh β = 1. */
    double values[] = {0, 0, pow(4.730040744862704, 4), pow(7.853204624095838, 4)};
    verify_request(spline_matrices(&arena, problem), 0, 4, values, 1e-9);
    verify_request(spline_matrices(&arena, problem), 1, 2, values + 1, 1e-9);
    kw_arena_release(&arena);
}
END_TEST

static double coffey_evans(double x) {
    return 2500 * pow(sin(2 * x), 2) - 100 * cos(2 * x);
}

/* The requests begin and end inside triplets. */
START_TEST(coffey_evans_triplets_come_out_orthogonal) {
    kw_arena arena = {0};
    spline_problem problem = {
        .order = 12, .intervals = 80, .from = -M_PI / 2, .to = M_PI / 2, .q = coffey_evans};
    verify_by_bisection(spline_matrices(&arena, problem), _i, 12 - 2 * _i);
    kw_arena_release(&arena);
}
END_TEST

START_TEST(a_cluster_may_be_larger_than_the_request) {
    kw_arena arena = {0};
    double a[130], b[130];
    for (int i = 0; i < 130; i++) {
        b[i] = 1 + i;
        a[i] = b[i] * (i < 125 ? 3 + _i * 1e-14 * i : i);
    }
    verify_by_bisection(diagonal_matrices(&arena, 130, a, b), 60, 5);
    verify_by_bisection(diagonal_matrices(&arena, 130, a, b), 120, 7);
    kw_arena_release(&arena);
}
END_TEST

static void verify_chain(int intervals, int first, int count, double *values) {
    kw_arena arena = {0};
    matrices pencil =
        spline_matrices(&arena, (spline_problem){.order = 2, .intervals = intervals, .to = intervals});
    for (int s = 0; s < count; s++)
        values[s] = linear_element_value(M_PI * (first + s + 1) / intervals);
    kw_pencil_request request = {.first = first, .count = count};
    kw_eigenpairs pairs = solve_with(&arena, pencil, kw_kernel_available(0), request);
    ck_assert_int_eq(pairs.count, count);
    verify_pairs(pencil, &pairs, 0, values, 2e-16 * intervals * values[count - 1]);
    kw_arena_release(&arena);
}

START_TEST(long_chains_agree_with_the_closed_form) {
    double values[300];
    verify_chain(100000, 0, 3, values);
    verify_chain(20000, 5000, 3, values);
    verify_chain(360, 20, 300, values);
}
END_TEST

/* The trend of the first states says nothing of a second series that sets in higher up. */
START_TEST(a_break_in_the_trend_loses_no_state) {
    kw_arena arena = {0};
    double a[90], b[90];
    for (int i = 0; i < 90; i++) {
        a[i] = i < 60 ? i : 20.37 + 1.7 * (i - 60);
        b[i] = 1;
    }
    matrices pencil = diagonal_matrices(&arena, 90, a, b);
    verify_request(pencil, 0, 80, lapack_values(&arena, pencil), 1e-13);
    kw_arena_release(&arena);
}
END_TEST

/* Twenty channels of order 12, apart and degenerate. */
START_TEST(wide_bands_agree_with_their_channels) {
    kw_arena arena = {0};
    matrices channel = spline_matrices(&arena, (spline_problem){.order = 12, .intervals = 6, .to = M_PI});
    double values[20], lowest = bisected_value(channel, 0), splitting = 0.1 * _i;
    for (int s = 0; s < 20; s++)
        values[s] = lowest + s * splitting;
    matrices pencil = channel_matrices(&arena, channel, 20, splitting);
    kw_eigenpairs pairs =
        solve_with(&arena, pencil, kw_kernel_available(0), (kw_pencil_request){.count = 20});
    ck_assert_int_eq(pairs.count, 20);
    verify_pairs(pencil, &pairs, 0, values, 1e-13);
    kw_arena_release(&arena);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, graded_meshes_keep_the_lowest_and_the_highest_states, 0, 4);
    tcase_add_test(tests, a_gaussian_weight_gives_even_integers);
    tcase_add_loop_test(tests, a_weight_may_vanish_on_part_of_the_domain, 0, 8);
    tcase_add_test(tests, infinite_eigenvalues_are_left_out);
    tcase_add_test(tests, a_stiffness_matrix_may_serve_as_the_weight);
    tcase_add_test(tests, a_free_beam_has_two_rigid_modes);
    tcase_add_loop_test(tests, coffey_evans_triplets_come_out_orthogonal, 0, 5);
    tcase_add_loop_test(tests, a_cluster_may_be_larger_than_the_request, 0, 2);
    tcase_add_test(tests, long_chains_agree_with_the_closed_form);
    tcase_add_test(tests, a_break_in_the_trend_loses_no_state);
    tcase_add_loop_test(tests, wide_bands_agree_with_their_channels, 0, 2);
}
