/* Fixed bases and fixed orders. */
#include "tests/bvp/fixture.h"

static const char *const smooth[] = {
    PROBLEM("u' = -u^2", "0, 1", "u(0) = 1", EXACT("1/(1 + x)")),
    PROBLEM("u'' + x*u' = (1 + x)*u", "0, 1", "u'(0) = 1, u(1) = exp(1)", EXACT("exp(x)")),
    PROBLEM("u'''' = 16*u", "0, 1", "u(0) = 0, u'(0) = 2, u(1) = sin(2), u'(1) = 2*cos(2)",
            EXACT("sin(2*x)")),
    PROBLEM("u'' + 2/x*u' = -4*u", "0, 1", "u(1) = sin(2)", EXACT("sin(2*x)/x")),
    PROBLEM("-u'' + u = 2*delta(x - 0.3)", "0, 1", "u'(0) = u(0), u'(1) = -u(1)",
            EXACT("exp(-abs(x - 0.3))")),
    "equation: -u'' + u = 2*cos(x)\ndomain: [0, 2*pi]\nboundary: periodic\n" EXACT("cos(x)"),
};

/* The true error, once it is seen to lie within the stated one, and not far within. */
static double error_in(const char *problem, const char *basis) {
    char text[500];
    snprintf(text, sizeof text, "%sbasis: {%s}\n", problem, basis);
    kw_result *result = solve(text, 0, NULL);
    double size = 0, off = true_error(result, 0, &size), error = kw_result_error(result, 0);
    ck_assert_msg(off <= error && error <= 2 * off + 1e-10, "%sis off by %g, with an error of %g", text, off,
                  error);
    kw_result_destroy(result);
    return off;
}

START_TEST(errors_fall_at_the_rate_of_the_order) {
    int order = 2 + _i % 5, intervals = order < 5 ? 40 : 20;
    double errors[2];
    for (int i = 0; i < 2; i++) {
        char basis[60];
        snprintf(basis, sizeof basis, "order: %d, intervals: %d", order, intervals << i);
        errors[i] = error_in(smooth[_i / 5], basis);
    }
    ck_assert_double_eq_tol(log2(errors[0] / errors[1]), order, 0.3);
}
END_TEST

START_TEST(the_error_of_a_poor_basis_is_stated) {
    error_in(PROBLEM("1e-4*u'' + u' = 0", "0, 1", "u(0) = 1, u(1) = 0", EXACT("exp(-1e4*x)")),
             "order: 4, intervals: 1000");
    error_in(smooth[1], "order: 3, knots: [0, 0, 0, 0.2, 0.2, 0.5, 0.5, 0.5, 0.6, 1, 1, 1]");
    error_in(smooth[1], "order: 5, intervals: 1");
    error_in(PROBLEM("u'' = u", "0, inf", "u(0) = 1, u(inf) = 0", EXACT("exp(-x)")),
             "order: 6, intervals: 30");
}
END_TEST

START_TEST(the_basis_and_the_jacobian_are_reported) {
    kw_options *options = NULL;
    ck_assert_int_eq(kw_options_create(&options, NULL), KW_OK);
    kw_options_set_matrices(options, 1);
    kw_result *result = solve(
        PROBLEM("u'' = u", "0, 1", "u(0) = 0, u(1) = 1", "basis: {order: 4, intervals: 10}"), 0, options);
    ck_assert_int_eq(kw_result_order(result), 4);
    ck_assert_int_eq(kw_result_intervals(result), 10);
    ck_assert_int_eq(kw_result_size(result), 2 * 13);
    ck_assert_double_eq_tol(kw_result_breakpoints(result)[3], 0.3, 1e-15);
    ck_assert_int_eq(kw_result_matrix(result, 0)->rows, 2 * 13);
    kw_result_destroy(result);
    kw_options_destroy(options);
}
END_TEST

START_TEST(a_fixed_order_still_meets_the_tolerance) {
    static const int orders[] = {2, 3, 4, 6, 7, 20, 40};
    static const char *const problems[] = {
        PROBLEM("1e-3*u'' + u*u' = 0", "0, 1", "u(0) = 0, u(1) = 1", EXACT("tanh(500*x)")),
        PROBLEM("u'' = 0.75/sqrt(x)", "0, 1", "u(0) = 0, u(1) = 1", EXACT("x^1.5")),
        PROBLEM("u'' = u", "0, inf", "u(0) = 1, u(inf) = 0", EXACT("exp(-x)")),
    };
    char text[300];
    int order = orders[_i % 7];
    snprintf(text, sizeof text, "%sbasis: {order: %d}\n", problems[_i / 7], order);
    assert_exact(text, order < 4 ? 1e-5 : 1e-9);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, errors_fall_at_the_rate_of_the_order, 0, 5 * COUNT(smooth));
    tcase_add_test(tests, the_error_of_a_poor_basis_is_stated);
    tcase_add_test(tests, the_basis_and_the_jacobian_are_reported);
    tcase_add_loop_test(tests, a_fixed_order_still_meets_the_tolerance, 0, 21);
}
