/* Sweeps: order, threads, branches and stopping. */
#include "tests/study/api.h"

#include <pthread.h>
#include <stdbool.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    MOST_POINTS = 300
};

typedef struct record {
    pthread_t caller;
    size_t count, stop_at;
    double numbers[MOST_POINTS]; /* the lowest level, or u(1/2); NaN after a failure */
    bool out_of_turn;
} record;

static int receive(void *context, size_t point, const double *values, const kw_result *result,
                   const kw_error *failure) {
    (void)values;
    record *seen = context;
    seen->out_of_turn |= point != seen->count || !pthread_equal(seen->caller, pthread_self());
    if (failure)
        seen->numbers[point] = NAN;
    else
        seen->numbers[point] =
            kw_result_has_functions(result) ? value_at(result, 0, 0.5) : kw_result_eigenvalue(result, 0);
    return ++seen->count == seen->stop_at;
}

typedef struct plan {
    const char *text;
    int axis_count;
    const char *names[2];
    size_t counts[2];
    const double *values[2];
} plan;

static kw_status sweep(const plan *grid, int threads, record *seen) {
    kw_problem *problem = problem_of(grid->text);
    kw_options *options = new_options();
    kw_options_set_threads(options, threads);
    seen->caller = pthread_self();
    kw_status status = kw_sweep(problem, grid->axis_count, grid->names, grid->counts, grid->values, options,
                                receive, seen, NULL);
    ck_assert(!seen->out_of_turn);
    kw_options_destroy(options);
    kw_problem_destroy(problem);
    return status;
}

static const double *steps(double *values, int count, double first, double step) {
    for (int i = 0; i < count; i++)
        values[i] = first + step * i;
    return values;
}

START_TEST(points_come_in_order_and_alike_on_any_number_of_threads) {
    double lengths[MOST_POINTS];
    plan grid = {BOX "states: 1", 1, {"L"}, {MOST_POINTS}, {steps(lengths, MOST_POINTS, 1, 0.01)}};
    record alone = {0}, together = {0};
    ck_assert_int_eq(sweep(&grid, 1, &alone), KW_OK);
    ck_assert_int_eq(sweep(&grid, 0, &together), KW_OK);
    ck_assert_uint_eq(together.count, MOST_POINTS);
    for (int i = 0; i < MOST_POINTS; i++) {
        ck_assert_double_eq(alone.numbers[i], together.numbers[i]);
        ck_assert_double_eq_tol(alone.numbers[i], pow(M_PI / lengths[i], 2), 1e-9);
    }
}
END_TEST

/* Far from where the guess holds, a fresh solve would fall to the lower branch. */
START_TEST(a_grid_follows_its_branch_along_both_axes) {
    double factors[5], lambdas[8];
    plan grid = {BRATU UPPER_BRANCH,
                 2,
                 {"c", "lambda"},
                 {5, 8},
                 {steps(factors, 5, 1, -0.2), steps(lambdas, 8, 3, -0.35)}};
    record alone = {0}, together = {0};
    ck_assert_int_eq(sweep(&grid, 1, &alone), KW_OK);
    ck_assert_int_eq(sweep(&grid, 0, &together), KW_OK);
    for (int i = 0; i < 40; i++) {
        ck_assert_double_eq(alone.numbers[i], together.numbers[i]);
        ck_assert_double_eq_tol(alone.numbers[i], upper_bratu_middle(factors[i / 8] * lambdas[i % 8]), 1e-8);
    }
}
END_TEST

START_TEST(the_branch_goes_on_past_a_failed_point) {
    plan grid = {BRATU UPPER_BRANCH, 1, {"lambda"}, {3}, {(double[]){3, 5, 2.5}}};
    record seen = {0};
    ck_assert_int_eq(sweep(&grid, 0, &seen), KW_UNMET);
    ck_assert_double_nan(seen.numbers[1]);
    ck_assert_double_eq_tol(seen.numbers[2], upper_bratu_middle(2.5), 1e-9);
}
END_TEST

START_TEST(a_receiver_stops_the_sweep) {
    double lengths[MOST_POINTS];
    plan grid = {BOX "states: 1", 1, {"L"}, {MOST_POINTS}, {steps(lengths, MOST_POINTS, 1, 0.01)}};
    record seen = {.stop_at = 7};
    ck_assert_int_eq(sweep(&grid, _i, &seen), KW_INTERRUPTED);
    ck_assert_uint_eq(seen.count, 7);
}
END_TEST

START_TEST(a_process_forked_after_a_sweep_can_sweep) {
    plan grid = {BOX "states: 1", 1, {"L"}, {3}, {(double[]){1, 2, 3}}};
    ck_assert_int_eq(sweep(&grid, 0, &(record){0}), KW_OK);
    pid_t child = fork();
    if (child == 0) {
        signal(SIGALRM, SIG_DFL);
        alarm(20); /* against the hang */
        _exit((int)sweep(&grid, 0, &(record){0}));
    }
    int ending;
    ck_assert_int_eq(waitpid(child, &ending, 0), child);
    ck_assert_int_eq(ending, 0);
}
END_TEST

START_TEST(a_bad_grid_is_refused_before_any_solve) {
    const plan grids[] = {{BOX, 0, {"L"}, {1}, {(double[]){1}}},
                          {BOX, 1, {"M"}, {1}, {(double[]){1}}},
                          {BOX, 1, {"L"}, {0}, {(double[]){1}}},
                          {BOX, 1, {"L"}, {2}, {(double[]){1, NAN}}}};
    record seen = {0};
    ck_assert_int_eq(sweep(&grids[_i], 0, &seen), KW_INVALID);
    ck_assert_uint_eq(seen.count, 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, points_come_in_order_and_alike_on_any_number_of_threads);
    tcase_add_test(tests, a_grid_follows_its_branch_along_both_axes);
    tcase_add_test(tests, the_branch_goes_on_past_a_failed_point);
    tcase_add_loop_test(tests, a_receiver_stops_the_sweep, 0, 2);
    tcase_add_test(tests, a_process_forked_after_a_sweep_can_sweep);
    tcase_add_loop_test(tests, a_bad_grid_is_refused_before_any_solve, 0, 4);
}
