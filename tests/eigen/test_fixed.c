/* Fixed bases give Galerkin's own values, with their true distance from the problem's as the error. */
#include "tests/eigen/trial.h"

#include <math.h>
#include <string.h>

/* Hat functions on a uniform mesh have the levels 6 (1 - cos t) / (h^2 (2 + cos t)), with t = (n + 1) π h. */
START_TEST(hats_have_their_known_spectrum) {
    kw_result *result =
        solve_text(EQUATION("-u'' = E*u") UNIT "basis: {order: 2, intervals: 20}\nstates: all", false, KW_OK);
    ck_assert_int_eq(kw_result_state_count(result), 19);
    for (int n = 0; n < 19; n++) {
        double t = (n + 1) * M_PI / 20, value = 2400 * (1 - cos(t)) / (2 + cos(t));
        ck_assert_double_eq_tol(kw_result_eigenvalue(result, n), value, 1e-13 * value);
        ck_assert_double_eq_tol(kw_result_error(result, n), value - pow(20 * t, 2), 1e-11 * value);
    }
    kw_result_destroy(result);
}
END_TEST

/* One quadratic, x (1 - x), under a step at 1/2 and a delta at 1/4: neither is at a knot. */
START_TEST(breaks_between_knots_are_integrated_exactly) {
    kw_result *result = solve_text(EQUATION("-u'' + (6*step(x - 1/2) + 256*delta(x - 1/4))*u = E*u") UNIT
                                   "basis: {order: 3, knots: [0, 0, 0, 1, 1, 1]}\nstates: all",
                                   false, KW_OK);
    ck_assert_int_eq(kw_result_state_count(result), 1);
    ck_assert_double_eq_tol(kw_result_eigenvalue(result, 0), 10 + 3 + 9 * 30, 1e-12);
    kw_result_destroy(result);
}
END_TEST

static const char *const estimated[] = {
    "potential: -1/x\n" HALF
    "basis: {order: 6, intervals: 30, spacing: exponential}\nstates: 4\nexact: -1/(2*(n + 1)^2)",
    "potential: -5*sech(x)^2\n" LINE
    "basis: {order: 5, intervals: 200}\nstates: bound\nexact: -(sqrt(10.25) - 0.5 - n)^2/2",
    EQUATION("-((1 - x^2)*u')' = E*u") "domain: [-1, 1]\nbasis: {order: 4, intervals: 5}\nstates: "
                                       "all\nexact: n*(n + 1)",
    EQUATION("u'''' = E*u") UNIT
    "boundary: periodic\nbasis: {order: 5, intervals: 9}\nstates: {from: 1, to: 3e4}\n"
    "exact: (2*pi*floor((n + 1)/2))^4",
};

START_TEST(errors_are_the_true_ones) {
    kw_result *result = solve_text(estimated[_i], false, KW_OK);
    ck_assert_int_ge(kw_result_state_count(result), 3);
    for (int s = 0; s < kw_result_state_count(result); s++) {
        double truth = kw_result_true_error(result, s),
               slack = 1e-11 * (1 + fabs(kw_result_eigenvalue(result, s)));
        ck_assert_double_ge(kw_result_error(result, s), truth - slack / 1e4);
        ck_assert_double_le(kw_result_error(result, s), truth + slack);
    }
    kw_result_destroy(result);
}
END_TEST

START_TEST(a_small_basis_says_how_many_states_it_has) {
    kw_result *result = solve_text(EQUATION("-u'' = E*u") UNIT "basis: {order: 3, intervals: 4}\nstates: 10",
                                   false, KW_UNMET);
    ck_assert_int_eq(kw_result_state_count(result), 4);
    ck_assert_ptr_nonnull(strstr(kw_result_reason(result), "only 4 states"));
    kw_result_destroy(result);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, hats_have_their_known_spectrum);
    tcase_add_test(tests, breaks_between_knots_are_integrated_exactly);
    tcase_add_loop_test(tests, errors_are_the_true_ones, 0, sizeof estimated / sizeof *estimated);
    tcase_add_test(tests, a_small_basis_says_how_many_states_it_has);
}
