/* Convergence studies, against the theory of spline approximation. */
#include "tests/study/api.h"

#include <string.h>

#define SMOOTH_SOLUTION                                                                                      \
    "equation: -u'' + u = 26*sin(5*x)\ndomain: [0, pi]\nboundary: [u(0) = 0, u(pi) = 0]\nexact: sin(5*x)\n"

static kw_convergence *study_on(const char *text, int order, int mesh_count, const int *meshes) {
    kw_problem *problem = problem_of(text);
    kw_convergence *study;
    kw_error error;
    ck_assert_msg(
        kw_converge(problem, order > 0, &order, mesh_count, meshes, 0, NULL, NULL, &study, &error) == KW_OK,
        "%s", error.message);
    kw_problem_destroy(problem);
    return study;
}

static kw_convergence *study_of(const char *text, int order, int coarsest, int doublings) {
    int meshes[16] = {0};
    for (int i = 0; i < doublings; i++)
        meshes[i] = coarsest << i;
    return study_on(text, order, doublings, meshes);
}

static void assert_last_rate(kw_convergence *study, double theory) {
    int run = kw_convergence_run_count(study) - 1;
    while (run > 0 && isnan(kw_convergence_figure(study, run, KW_RUN_RATE)))
        run--;
    ck_assert_double_eq(kw_convergence_figure(study, run, KW_RUN_EXPECTED_RATE), theory);
    ck_assert_double_eq_tol(kw_convergence_figure(study, run, KW_RUN_RATE), theory, 0.2);
    kw_convergence_destroy(study);
}

/* At order 6, coarser meshes have not settled to the rate, and finer ones are on the floor. */
START_TEST(eigenvalues_converge_at_twice_the_degree) {
    assert_last_rate(study_on(BOX "states: 1\nexact: 1", _i, 2, (int[]){10, 12}), 2 * (_i - 1));
}
END_TEST

START_TEST(solutions_converge_at_the_order) {
    assert_last_rate(study_of(SMOOTH_SOLUTION, _i, 16, 4), _i);
}
END_TEST

START_TEST(so_do_those_of_a_fourth_order_equation) {
    assert_last_rate(study_of("equation: u'''' = u + 1\ndomain: [0, 3]\n"
                              "boundary: [u(0) = 0, u'(0) = 0, u(3) = 0, u'(3) = 0]\n",
                              _i, 32, 2),
                     _i);
}
END_TEST

START_TEST(beams_converge_two_powers_more_slowly) {
    assert_last_rate(study_of("equation: u'''' = E*u\neigenvalue: E\ndomain: [0, pi]\nstates: 5\n"
                              "boundary: [u(0) = 0, u''(0) = 0, u(pi) = 0, u''(pi) = 0]\n",
                              _i, 10, 4),
                     2 * (_i - 2));
}
END_TEST

/* Every rate that is quoted must be near theory or, on coarse meshes, above it: rounding would give less. */
START_TEST(no_rate_comes_from_the_floor) {
    static const char *const problems[] = {(BOX "states: 2"), (BOX "states: 2\nexact: (n + 1)^2"),
                                           SMOOTH_SOLUTION, BRATU};
    kw_convergence *study = study_of(problems[_i], 7, 8, 9);
    for (int run = 0; run < 9; run++)
        ck_assert(!(kw_convergence_figure(study, run, KW_RUN_RATE) <
                    kw_convergence_figure(study, run, KW_RUN_EXPECTED_RATE) - 1));
    ck_assert_double_nan(kw_convergence_figure(study, 8, KW_RUN_RATE));
    ck_assert(strstr(problems[_i], "exact") ? kw_convergence_floor(study) == 0
                                            : kw_convergence_floor(study) > 0);
    kw_convergence_destroy(study);
}
END_TEST

/* Two hat functions on one interval have the overlap matrix [2 1; 1 2] / 6. */
START_TEST(the_overlap_s_condition_number_is_given) {
    kw_convergence *study = study_of(BOX "states: 1\nboundary: [u'(0) = 0, u'(L) = 0]", 2, 1, 1);
    ck_assert_double_eq_tol(kw_convergence_figure(study, 0, KW_RUN_CONDITION), 3, 0.03);
    kw_convergence_destroy(study);
}
END_TEST

START_TEST(the_defaults_reach_the_tolerance) {
    static const char *const problems[] = {
        BOX,
        (BRATU),
        "potential: x^2/2\ndomain: [-inf, inf]",
        "potential: -1/x\ndomain: [0, inf]",
        "potential: 50*step(abs(x) - 0.7)\ndomain: [-2, 3]\nstates: 3",
        "potential: -delta(x - 1)\ndomain: [-inf, inf]\nstates: 1",
        "potential: -10*sech(x)^2\ndomain: [-inf, inf]\nstates: bound",
        "equation: 1e-6*u'' = u'\ndomain: [0, 1]\nboundary: [u(0) = 1, u(1) = 0]\ntolerance: 1e-8"};
    kw_convergence *study = study_of(problems[_i], 0, 0, 0);
    int smallest = kw_convergence_smallest(study), fastest = kw_convergence_fastest(study);
    ck_assert(smallest >= 0 && fastest >= 0);
    for (int run = 0; run < kw_convergence_run_count(study); run++) {
        if (!(kw_convergence_figure(study, run, KW_RUN_RELATIVE_ERROR) <= 1e-10))
            continue;
        ck_assert(kw_convergence_figure(study, run, KW_RUN_SIZE) >=
                  kw_convergence_figure(study, smallest, KW_RUN_SIZE));
        ck_assert(kw_convergence_figure(study, run, KW_RUN_SECONDS) >=
                  kw_convergence_figure(study, fastest, KW_RUN_SECONDS));
    }
    kw_convergence_destroy(study);
}
END_TEST

START_TEST(runs_stay_on_the_reference_s_branch) {
    kw_convergence *study = study_of(BRATU UPPER_BRANCH, 8, 32, 1);
    ck_assert_double_lt(kw_convergence_figure(study, 0, KW_RUN_ERROR), 1e-7);
    kw_convergence_destroy(study);
}
END_TEST

START_TEST(a_mistaken_exact_is_pointed_out) {
    kw_convergence *study = study_of(BOX "exact: n^2", 4, 16, 1);
    ck_assert_int_eq(kw_convergence_warning_count(study), 1);
    ck_assert_ptr_nonnull(strstr(kw_convergence_warning(study, 0), "`exact` differs"));
    kw_convergence_destroy(study);
}
END_TEST

START_TEST(bad_lists_and_monitors_end_a_study) {
    kw_problem *problem = problem_of(BOX);
    kw_options *options = new_options();
    kw_convergence *study;
    ck_assert_int_eq(kw_converge(problem, 1, NULL, 0, NULL, 0, NULL, NULL, &study, NULL), KW_INVALID);
    ck_assert_int_eq(kw_converge(problem, 0, NULL, 1, (int[]){-4}, 0, NULL, NULL, &study, NULL), KW_INVALID);
    int polls = 12;
    kw_options_set_monitor(options, count_down, &polls);
    ck_assert_int_eq(kw_converge(problem, 0, NULL, 0, NULL, 0, NULL, options, &study, NULL), KW_INTERRUPTED);
    ck_assert_ptr_null(study);
    kw_options_destroy(options);
    kw_problem_destroy(problem);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, eigenvalues_converge_at_twice_the_degree, 2, 7);
    tcase_add_loop_test(tests, solutions_converge_at_the_order, 2, 7);
    tcase_add_loop_test(tests, so_do_those_of_a_fourth_order_equation, 2, 5);
    tcase_add_loop_test(tests, beams_converge_two_powers_more_slowly, 3, 6);
    tcase_add_loop_test(tests, no_rate_comes_from_the_floor, 0, 4);
    tcase_add_test(tests, the_overlap_s_condition_number_is_given);
    tcase_add_loop_test(tests, the_defaults_reach_the_tolerance, 0, 8);
    tcase_add_test(tests, runs_stay_on_the_reference_s_branch);
    tcase_add_test(tests, a_mistaken_exact_is_pointed_out);
    tcase_add_test(tests, bad_lists_and_monitors_end_a_study);
}
