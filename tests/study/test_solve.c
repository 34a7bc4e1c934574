/* kw_solve and its results, through the public API alone. */
#include "tests/study/api.h"

#include <string.h>

START_TEST(a_result_tells_its_levels) {
    kw_result *result = result_of(BOX "states: 2..4\nexact: (n + 1)^2", NULL);
    ck_assert_int_eq(kw_result_state_count(result), 3);
    ck_assert_int_eq(kw_result_index(result, 1), 3);
    ck_assert_double_eq(kw_result_true_error(result, 1), fabs(kw_result_eigenvalue(result, 1) - 16));
    ck_assert_double_le(kw_result_true_error(result, 1), kw_result_error(result, 1));
    ck_assert_double_eq(kw_result_channel_weight(result, 1, 0), 1);
    ck_assert_double_infinite(kw_result_continuum(result));
    ck_assert_ptr_null(kw_result_reason(result));
    ck_assert_ptr_nonnull(kw_result_end(result, 1));
    ck_assert_double_eq(kw_result_breakpoints(result)[kw_result_intervals(result)], M_PI);
    ck_assert_str_eq(kw_problem_eigenvalue(kw_result_problem(result)), "E");
    kw_result_destroy(result);
}
END_TEST

START_TEST(what_does_not_exist_is_nan_or_null) {
    kw_result *result = result_of(BOX "states: 1", NULL);
    for (int state = -1; state <= 1; state += 2) {
        ck_assert_int_eq(kw_result_index(result, state), -1);
        ck_assert_double_nan(kw_result_eigenvalue(result, state));
        ck_assert_double_nan(kw_result_error(result, state));
        ck_assert_double_nan(kw_result_channel_weight(result, 0, state));
        ck_assert_double_nan(kw_result_observable(result, 0, state));
        ck_assert_ptr_null(kw_result_warning(result, state));
        ck_assert_ptr_null(kw_result_end(result, 2 * state));
    }
    ck_assert_double_nan(kw_result_true_error(result, 0));
    ck_assert_ptr_null(kw_result_matrix(result, 0));
    kw_result_destroy(result);
}
END_TEST

START_TEST(eigenfunctions_can_be_had_later_from_the_result_s_problem) {
    kw_result *result = result_of(BOX "states: 2", NULL), *refined;
    double x = 1, value;
    kw_error error;
    ck_assert(!kw_result_has_functions(result));
    ck_assert_int_eq(kw_result_evaluate(result, 0, 0, 0, 1, &x, &value, &error), KW_INVALID);
    ck_assert_ptr_nonnull(strstr(error.message, "kw_options_set_eigenfunctions"));

    kw_options *options = new_options();
    kw_options_set_eigenfunctions(options, 1);
    ck_assert_int_eq(kw_solve(kw_result_problem(result), options, &refined, NULL), KW_OK);
    kw_result_destroy(result);
    ck_assert_double_eq_tol(value_at(refined, 1, 1), sqrt(2 / M_PI) * sin(2), 1e-10);
    int states = kw_result_state_count(refined);
    double points[] = {1, 0.25, 3}, all[10][3];
    ck_assert(states > 1 && states <= 10);
    ck_assert_int_eq(kw_result_evaluate_all(refined, 0, 0, 3, points, (double *)all, NULL), KW_OK);
    for (int i = 0; i < 3 * states; i++) {
        int state = i / 3;
        ck_assert_double_eq_tol(all[state][i % 3], sqrt(2 / M_PI) * sin((state + 1) * points[i % 3]), 1e-10);
    }
    kw_result_destroy(refined);
    kw_options_destroy(options);
}
END_TEST

START_TEST(evaluation_refuses_bad_arguments) {
    kw_result *result = result_of(BRATU, NULL);
    double x[] = {0.5, 1.5, NAN}, value;
    ck_assert_int_eq(kw_result_evaluate(result, 1, 0, 0, 1, x, &value, NULL), KW_INVALID);
    ck_assert_int_eq(kw_result_evaluate(result, 0, 1, 0, 1, x, &value, NULL), KW_INVALID);
    ck_assert_int_eq(kw_result_evaluate(result, 0, 0, -1, 1, x, &value, NULL), KW_INVALID);
    ck_assert_int_eq(kw_result_evaluate(result, 0, 0, 0, 1, x + 1, &value, NULL), KW_INVALID);
    ck_assert_int_eq(kw_result_evaluate(result, 0, 0, 0, 1, x + 2, &value, NULL), KW_INVALID);
    ck_assert_int_eq(kw_result_evaluate(result, 0, 0, 0, 1, x, NULL, NULL), KW_INVALID);
    ck_assert_int_eq(kw_result_evaluate(result, 0, 0, 0, 0, NULL, NULL, NULL), KW_OK);
    ck_assert_ptr_eq(kw_result_retain(result), result);
    kw_result_destroy(result);
    ck_assert_double_eq_tol(value_at(result, 0, 1), 0, 1e-14);
    kw_result_destroy(result);
}
END_TEST

START_TEST(a_start_chooses_the_branch) {
    kw_result *upper = result_of(BRATU UPPER_BRANCH, NULL), *box = result_of(BOX, NULL), *refused;
    kw_options *options = new_options();
    kw_options_set_start(options, upper);
    kw_result *followed = result_of(BRATU, options);
    ck_assert_double_eq_tol(value_at(followed, 0, 0.5), upper_bratu_middle(3), 1e-9);
    kw_options_set_start(options, box);
    ck_assert_int_eq(kw_solve(kw_result_problem(upper), options, &refused, NULL), KW_INVALID);
    ck_assert_ptr_null(refused);
    kw_result_destroy(followed);
    kw_result_destroy(box);
    kw_result_destroy(upper);
    kw_options_destroy(options);
}
END_TEST

START_TEST(a_recipe_brings_back_the_same_numbers) {
    kw_result *first = result_of(_i ? BRATU : BOX, NULL), *second;
    kw_problem *copy;
    ck_assert_int_eq(kw_problem_create(kw_problem_recipe(kw_result_problem(first)), &copy, NULL), KW_OK);
    ck_assert_int_eq(kw_solve(copy, NULL, &second, NULL), KW_OK);
    ck_assert(_i ? value_at(first, 0, 0.3) == value_at(second, 0, 0.3)
                 : kw_result_eigenvalue(first, 9) == kw_result_eigenvalue(second, 9));
    kw_result_destroy(first);
    kw_result_destroy(second);
    kw_problem_destroy(copy);
}
END_TEST

START_TEST(a_monitor_stops_a_solve) {
    kw_problem *problem = problem_of(_i ? BRATU : BOX "states: 300");
    kw_options *options = new_options();
    int polls = 1;
    kw_options_set_monitor(options, count_down, &polls);
    kw_result *result;
    ck_assert_int_eq(kw_solve(problem, options, &result, NULL), KW_INTERRUPTED);
    ck_assert_ptr_null(result);
    kw_options_destroy(options);
    kw_problem_destroy(problem);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_result_tells_its_levels);
    tcase_add_test(tests, what_does_not_exist_is_nan_or_null);
    tcase_add_test(tests, eigenfunctions_can_be_had_later_from_the_result_s_problem);
    tcase_add_test(tests, evaluation_refuses_bad_arguments);
    tcase_add_test(tests, a_start_chooses_the_branch);
    tcase_add_loop_test(tests, a_recipe_brings_back_the_same_numbers, 0, 2);
    tcase_add_loop_test(tests, a_monitor_stops_a_solve, 0, 2);
}
