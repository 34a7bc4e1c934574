/* Counts, whole spectra, forecasts, and what is refused. */
#include "solver/pencil/forecast.h"
#include "tests/pencil/pencils.h"

#include <math.h>
#include <string.h>

static kw_pencil *pencil_of(kw_arena *arena, const matrices *pair, const kw_kernel *kernel) {
    kw_pencil *pencil = NULL;
    ck_assert_int_eq(kw_pencil_create(arena, &pair->a, &pair->b, &pencil, NULL), KW_OK);
    kw_pencil_use_kernel(pencil, kernel);
    return pencil;
}

START_TEST(counts_rise_by_one_at_each_eigenvalue) {
    uint64_t seed = (uint64_t)_i;
    kw_arena arena = {0};
    matrices pair = random_matrices(&arena, &seed, 45, 3 * _i);
    double *values = lapack_values(&arena, pair), shifts[46] = {-INFINITY, [45] = INFINITY};
    for (int k = 1; k < 45; k++)
        shifts[k] = values[k - 1] + (k % 2 ? 1e-6 : 0.5) * (values[k] - values[k - 1]);
    for (int number = 0; test_kernel(number); number++) {
        int counts[46];
        ck_assert_int_eq(
            kw_pencil_count(pencil_of(&arena, &pair, test_kernel(number)), 46, shifts, counts, NULL), KW_OK);
        for (int k = 0; k < 46; k++)
            ck_assert_int_eq(counts[k], k);
    }
    kw_arena_release(&arena);
}
END_TEST

/* A path of six nodes has the eigenvalues 2 cos(kπ/7), and zero pivots at the shifts -1, 0 and 1. */
START_TEST(zero_pivots_do_not_spoil_counts) {
    kw_arena arena = {0};
    matrices pair = zero_matrices(&arena, 6, 1);
    for (int i = 0; i < 6; i++) {
        *entry_of(&pair.b, i, i) = 1;
        *entry_of(&pair.a, i, i + 1) = i < 5;
    }
    kw_pencil *pencil = pencil_of(&arena, &pair, kw_kernel_available(0));
    int counts[3];
    ck_assert_int_eq(kw_pencil_count(pencil, 3, (double[]){-1, 0, 1}, counts, NULL), KW_OK);
    ck_assert(counts[0] == 2 && counts[1] == 3 && counts[2] == 4);
    kw_arena_release(&arena);
}
END_TEST

static void verify_whole_spectrum(kw_arena *arena, const matrices *pair, int count, const double *values,
                                  double slack) {
    for (int number = 0; test_kernel(number); number++) {
        kw_eigenpairs pairs =
            solve_with(arena, *pair, test_kernel(number), (kw_pencil_request){.count = pair->a.rows});
        ck_assert_int_eq(pairs.count, count);
        verify_pairs(*pair, &pairs, 0, values, slack);
    }
}

START_TEST(whole_spectra_agree_with_lapack) {
    uint64_t seed = 200 + (uint64_t)_i;
    kw_arena arena = {0};
    matrices pair = random_matrices(&arena, &seed, 1 + 8 * _i, 3 * (_i % 5));
    verify_whole_spectrum(&arena, &pair, pair.a.rows, lapack_values(&arena, pair), 1e-13);
    kw_arena_release(&arena);
}
END_TEST

/* LAPACK alone gets no digit of the lowest here. */
START_TEST(a_graded_spectrum_is_right_from_end_to_end) {
    kw_arena arena = {0};
    matrices pair =
        spline_matrices(&arena, (spline_problem){.order = 5, .intervals = 40, .to = 1, .first_knot = 1e-15});
    double values[42];
    for (int k = 0; k < 42; k++)
        values[k] = bisected_value(pair, k);
    verify_whole_spectrum(&arena, &pair, 42, values, 0);
    kw_arena_release(&arena);
}
END_TEST

START_TEST(senseless_guesses_change_nothing) {
    const double senseless[] = {NAN, INFINITY, -INFINITY, 0, 1e300, -1e300, 1e-300, 0.3, -0.3, 1e10};
    uint64_t seed = 300 + (uint64_t)_i;
    kw_arena arena = {0};
    matrices pair = random_matrices(&arena, &seed, 30, 4);
    double guesses[12];
    for (int s = 0; s < 12; s++)
        guesses[s] = senseless[_i < 10 ? _i : random_integer(&seed, 0, 9)];
    kw_pencil_request request = {
        .first = _i % 3, .count = 12, .guesses = guesses, .guess_error = 0.3 * (_i % 2)};
    kw_eigenpairs pairs = solve_with(&arena, pair, kw_kernel_available(0), request);
    ck_assert_int_eq(pairs.count, 12);
    verify_pairs(pair, &pairs, 0, lapack_values(&arena, pair) + request.first, 1e-13);
    kw_arena_release(&arena);
}
END_TEST

START_TEST(an_empty_pencil_has_no_states) {
    kw_arena arena = {0};
    matrices pair = zero_matrices(&arena, 0, 3);
    ck_assert_int_eq(solve_with(&arena, pair, kw_kernel_available(0), (kw_pencil_request){.count = 2}).count,
                     0);
    verify_whole_spectrum(&arena, &pair, 0, NULL, 0);
    int count = -1;
    ck_assert_int_eq(
        kw_pencil_count(pencil_of(&arena, &pair, kw_kernel_available(0)), 1, (double[]){1}, &count, NULL),
        KW_OK);
    ck_assert_int_eq(count, 0);
    kw_arena_release(&arena);
}
END_TEST

static int interrupt_at_third_poll(void *polls) {
    return ++*(int *)polls == 3;
}

START_TEST(a_solve_can_be_interrupted) {
    uint64_t seed = 1;
    kw_arena arena = {0};
    matrices pair = random_matrices(&arena, &seed, 50, 3);
    int polls = 0;
    kw_pencil_request request = {.count = 40, .interrupted = interrupt_at_third_poll, .context = &polls};
    kw_eigenpairs pairs;
    ck_assert_int_eq(
        kw_pencil_solve(pencil_of(&arena, &pair, kw_kernel_available(0)), &request, &pairs, NULL),
        KW_INTERRUPTED);
    ck_assert_int_eq(polls, 3);
    kw_arena_release(&arena);
}
END_TEST

START_TEST(faulty_pencils_are_refused_with_the_cause) {
    kw_arena arena = {0};
    matrices pair = zero_matrices(&arena, 2, 1);
    *entry_of(&pair.a, 0, 0) = *entry_of(&pair.b, 0, 0) = 1;
    *entry_of(&pair.a, 1, 1) = -1;
    kw_pencil *pencil = pencil_of(&arena, &pair, kw_kernel_available(0));
    kw_eigenpairs pairs;
    kw_error error;
    ck_assert_int_eq(kw_pencil_solve(pencil, &(kw_pencil_request){.count = 1}, &pairs, &error), KW_UNMET);
    ck_assert_ptr_nonnull(strstr(error.message, "not bounded below"));
    *entry_of(&pair.a, 0, 1) = NAN;
    ck_assert_int_eq(kw_pencil_create(&arena, &pair.a, &pair.b, &pencil, &error), KW_UNMET);
    ck_assert_ptr_nonnull(strstr(error.message, "not finite"));
    kw_arena_release(&arena);
}
END_TEST

START_TEST(forecasts_continue_polynomials_and_doubt_noise) {
    double next[3];
    ck_assert_double_eq(kw_forecast(6, (double[]){0, 1, 8, 27, 64, 125}, 3, next), 0);
    ck_assert(next[0] == 216 && next[1] == 343 && next[2] == 512);
    ck_assert_double_gt(kw_forecast(8, (double[]){1, 1, 4, 4, 9, 9, 16, 16}, 3, next), 9);
    ck_assert(isinf(kw_forecast(1, (double[]){5}, 3, next)));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, counts_rise_by_one_at_each_eigenvalue, 0, 12);
    tcase_add_test(tests, zero_pivots_do_not_spoil_counts);
    tcase_add_loop_test(tests, whole_spectra_agree_with_lapack, 0, 10);
    tcase_add_test(tests, a_graded_spectrum_is_right_from_end_to_end);
    tcase_add_loop_test(tests, senseless_guesses_change_nothing, 0, 30);
    tcase_add_test(tests, an_empty_pencil_has_no_states);
    tcase_add_test(tests, a_solve_can_be_interrupted);
    tcase_add_test(tests, faulty_pencils_are_refused_with_the_cause);
    tcase_add_test(tests, forecasts_continue_polynomials_and_doubt_noise);
}
