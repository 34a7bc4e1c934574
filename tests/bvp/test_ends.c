/* Singular and infinite ends. */
#include "tests/bvp/fixture.h"

static const char *const singular_ends[] = {
    PROBLEM("u'' + 2/x*u' = 4*u", "0, 1", "u(1) = 1", EXACT("sinh(2*x)/(x*sinh(2))")),
    PROBLEM("u'' + 2/x*u' = 4*u", "0, 1", "u'(0) = 0, u(1) = 1", EXACT("sinh(2*x)/(x*sinh(2))")),
    PROBLEM("u'' + 2/x*u' = -u", "0, 10", "u(0) = 1", EXACT("sin(x)/x")),
    PROBLEM("u'' + u'/x = 4", "0, 1", "u(1) = 1", EXACT("x^2")),
    PROBLEM("x^2*u'' + x*u' + (x^2 - 1/4)*u = 0", "0, 1", "u(1) = sin(1)", EXACT("sin(x)/sqrt(x)")),
    PROBLEM("u'' - 2/x^2*u = 3", "0, 1", "u(1) = 0", EXACT("x^2*log(x)")),
    PROBLEM("x^4*u'' = u", "0, 1", "u(1) = exp(-1)", EXACT("x*exp(-1/x)")),
    PROBLEM("x*u' + 2*u = x", "0, 1", "", EXACT("x/3")),
    PROBLEM("-((1 - x^2)*u')' + u = 3*x", "-1, 1", "natural(-1), natural(1)", EXACT("x")),
    PROBLEM("-((1 - x^2)*u')' + u/(1 - x^2) = 2*sqrt(1 - x^2)", "-1, 1", "", EXACT("sqrt((1 - x)*(1 + x))")),
    PROBLEM("-(sin(x)*u')'/sin(x) + u = 3*cos(x)", "0, pi", "", EXACT("cos(x)")),
    PROBLEM("((1 - x)^0.75*u')' = 0", "0, 1", "u(0) = 1, u(1) = 0", EXACT("(1 - x)^0.25")),
    PROBLEM("(sqrt(x)*u')' = 1.5", "0, 1", "natural(0), u(1) = 1", EXACT("x^1.5")),
    PROBLEM("u'' = 2 - 9e-10*x^(-1.9)", "0, 1", "u(0) = 0, u(1) = 1 + 1e-8", EXACT("x^2 + 1e-8*x^0.1")),
    PROBLEM("u'''' + 2/x*u''' - u''/x^2 + u'/x^3 = 64", "0, 1", "u(1) = 0, u'(1) = 0", EXACT("(1 - x^2)^2")),
    PROBLEM("u'''' + 2/x*u''' - u''/x^2 + u'/x^3 = 64", "0, 1", "u'(0) = 0, u(1) = 0, u'(1) = 0",
            EXACT("(1 - x^2)^2")),
    PROBLEM("u'''' + 2/x*u''' - u''/x^2 + u'/x^3 = 64", "0, 1", "u'(0) = 0, u'''(0) = 0, u(1) = 0, u'(1) = 0",
            EXACT("(1 - x^2)^2")),
    PROBLEM("(x^3*u'')'' = 6*x", "0, 1", "natural(0), u(1) = 0, u'(1) = 0", EXACT("(x - 1)^2/2")),
    PROBLEM("[u' = v/x^2, v' = 6*x^2]", "0, 1", "u(1) = 1", EXACT("[x^2, 2*x^3]") "unknown: [u, v]"),
    PROBLEM("[u'' + 2/x*u' = 4*u, v'' + 2/x*v' = -4*u]", "0, 1", "u(1) = 1, v(1) = -1",
            EXACT("[sinh(2*x)/(x*sinh(2)), -sinh(2*x)/(x*sinh(2))]") "unknown: [u, v]"),
};
EXACT_TEST(singular_ends)

static const char *const infinite_ends[] = {
    PROBLEM("u'' = 1e18*u", "0, inf", "u(0) = 1, u(inf) = 0", EXACT("exp(-1e9*x)")),
    PROBLEM("u'' = 1e-18*u", "-inf, 0", "u(0) = 1", EXACT("exp(1e-9*x)")),
    PROBLEM("u'' + 2*x*u' = 0", "-inf, inf", "u(-inf) = -1, u(inf) = 1", EXACT("erf(x)")),
    PROBLEM("((1 + x^2)*u')' = 0", "-inf, inf", "u(-inf) = -pi/2, u(inf) = pi/2", EXACT("atan(x)")),
    PROBLEM("u'' + 1.25/x*u' = 0", "1, inf", "u(1) = 1, u(inf) = 0", EXACT("x^(-0.25)")),
    PROBLEM("-(x^2*u')'/x^2 = 4*exp(-2*x)", "0, inf", "u(inf) = 0", EXACT("-expm1(-2*x)/x - exp(-2*x)")),
    PROBLEM("-u'' + u = (3 - 4*(x - 500)^2)*exp(-(x - 500)^2)", "0, inf", "u(0) = 1, u(inf) = 0",
            EXACT("exp(-x) + exp(-(x - 500)^2)")),
    PROBLEM("u'''' + 4*u = 8*delta(x)", "-inf, inf", "", EXACT("exp(-abs(x))*(cos(x) + sin(abs(x)))")),
    PROBLEM("u'''' + 4*u = 0", "0, inf", "u(0) = 1, u''(0) = 0, u(inf) = 0", EXACT("exp(-x)*cos(x)")),
    PROBLEM("u'' = exp(-x)", "0, inf", "u(0) = 1, u'(inf) = 2", EXACT("2*x + exp(-x)")),
    PROBLEM("[u'' = 1e6*u, v'' = 1e-6*v]", "0, inf", "u(0) = 1, v(0) = 1, u(inf) = 0, v(inf) = 0",
            EXACT("[exp(-1e3*x), exp(-x/1e3)]") "unknown: [u, v]"),
    PROBLEM("u'' = sinh(u)", "0, inf", "u(0) = 10, u(inf) = 0", EXACT("4*atanh(tanh(2.5)*exp(-x))")),
    PROBLEM("u'' = 6*u^2", "0, inf", "u(0) = 1, u(inf) = 0", EXACT("1/(1 + x)^2")),
    PROBLEM("u'' = 12*u^1.5/sqrt(1 + x)", "0, inf", "u(0) = 1, u(inf) = 0", EXACT("1/(1 + x)^3")),
    PROBLEM("u''' + u*u'' - u'^2 = 0", "0, inf", "u(0) = 0, u'(0) = 1, u'(inf) = 0", EXACT("1 - exp(-x)")),
    PROBLEM("u'' = u - 2*u^3", "0, inf", "u'(0) = 0, u(inf) = 0", EXACT("sech(x)") "guess: 1.2*exp(-x^2/2)"),
    PROBLEM("u'' + 2/x*u' = 1e-6*u", "1, inf", "u(1) = 1", EXACT("exp((1 - x)/1e3)/x")),
    PROBLEM("u'' - x*u = 6/x^4 - 1/x", "1, inf", "u(1) = 1, u(inf) = 0", EXACT("1/x^2")),
    PROBLEM("u'' = sinh(u)", "0, inf", "u'(0) = -2*sinh(10), u(inf) = 0",
            EXACT("2*log((1 + tanh(5)*exp(-x))/(2/(1 + exp(10)) - tanh(5)*expm1(-x)))")),
    PROBLEM("[u''' + u*u'' - u'^2 = 0, t'' + u*t' = 0]", "0, inf",
            "u(0) = 0, u'(0) = 1, u'(inf) = 0, t(0) = 1, t(inf) = 0",
            EXACT("[1 - exp(-x), expm1(-exp(-x))/expm1(-1)]") "unknown: [u, t]"),
    PROBLEM("u'' = -4*x*exp(-2*x)", "0, inf", "u(0) = 0, u(inf) = 1",
            EXACT("1 - (1 + x)*exp(-2*x)") "basis: {order: 4}"),
};
EXACT_TEST(infinite_ends)

/* What the solution does far beyond the first cuts, and at them. */
static const struct {
    const char *text;
    double x;
} far_points[] = {
    {PROBLEM("[u' = -1e-18*u, v' = -v]", "0, inf", "u(0) = 1, v(0) = 1",
             EXACT("[exp(-1e-18*x), exp(-x)]") "unknown: [u, v]"),
     1e18},
    {PROBLEM("u'' - u = f'' - f", "1, inf", "u(1) = exp(-1)",
             EXACT("exp(-x) + f") "functions: {f: exp(-1e6/x)}"),
     1e6},
    {PROBLEM("u'' = u - 2*delta(x - 1e6)", "0, inf", "u(0) = 0, u(inf) = 0", EXACT("exp(-abs(x - 1e6))")),
     1e6 + 12},
};

START_TEST(far_points_lie_within_the_error) {
    kw_result *result = solve(far_points[_i / 2].text, _i % 2 ? 1e-5 : 1e-10, NULL);
    const kw_problem *problem = kw_result_problem(result);
    double x = far_points[_i / 2].x, exact = kw_evaluate(problem->graph, problem->exact[0], x);
    ck_assert_double_le(fabs(value_at(result, 0, 0, x) - exact), kw_result_error(result, 0));
    kw_result_destroy(result);
}
END_TEST

/* Free convection on a vertical plate. Cut off, it also has solutions with a reversed flow. The wall shear is
 * from SciPy's solve_bvp, continued in the Prandtl number. */
START_TEST(free_convection_keeps_to_its_branch) {
    static const double prandtl[] = {0.01, 1, 1000}, shear[] = {0.98775432725, 0.64218816438, 0.14493624921};
    char text[300];
    snprintf(text, sizeof text,
             PROBLEM("[f''' + 3*f*f'' - 2*f'^2 + t = 0, t'' + %g*f*t' = 0]", "0, inf",
                     "f(0) = 0, f'(0) = 0, f'(inf) = 0, t(0) = 1, t(inf) = 0", "unknown: [f, t]"),
             3 * prandtl[_i]);
    kw_result *result = solve(text, 0, NULL);
    ck_assert_double_eq_tol(value_at(result, 0, 2, 0), shear[_i], 1e-8);
    kw_result_destroy(result);
}
END_TEST

/* Rounding in the far slope grows with the range, and must not be taken for a tail. */
START_TEST(a_tight_tolerance_does_not_drive_the_cut_away) {
    assert_exact(PROBLEM("u''' + u*u'' + u'^2 = 0", "0, inf", "u(0) = 0, u'(0) = 1, u''(0) = 0",
                         EXACT("sqrt(2)*tanh(x/sqrt(2))")),
                 1e-13);
}
END_TEST

START_TEST(the_solution_goes_on_beyond_the_cut) {
    kw_result *result = solve(PROBLEM("u'' = exp(-x)", "0, inf", "u(0) = 1, u'(inf) = 2", ""), 0, NULL);
    ck_assert_double_eq_tol(value_at(result, 0, 0, 1e9) / 2e9, 1, 1e-12);
    ck_assert_double_eq_tol(value_at(result, 0, 1, 1e9), 2, 1e-12);
    kw_result_destroy(result);
    result = solve(PROBLEM("u'' = u - 3", "0, inf", "u(0) = 1", ""), 0, NULL);
    ck_assert_double_eq_tol(value_at(result, 0, 0, 1e300), 3, 1e-10);
    ck_assert_str_eq(kw_result_end(result, 0), "u(0) = 1");
    ck_assert_str_eq(kw_result_end(result, 1), "bounded");
    kw_result_destroy(result);
}
END_TEST

/* The Thomas-Fermi slope and the Blasius wall shear, which are known to many more digits than these. */
START_TEST(classical_constants_come_out) {
    kw_result *result =
        solve(PROBLEM("u'' = u^(3/2)/sqrt(x)", "0, inf", "u(0) = 1, u(inf) = 0", ""), 0, NULL);
    ck_assert_double_eq_tol(value_at(result, 0, 1, 0), -1.588071022611375, 1e-9);
    kw_result_destroy(result);
    result = solve(PROBLEM("u''' + u*u''/2 = 0", "0, inf", "u(0) = 0, u'(0) = 0, u'(inf) = 1", ""), 0, NULL);
    ck_assert_double_eq_tol(value_at(result, 0, 2, 0), 0.332057336215196, 1e-11);
    kw_result_destroy(result);
}
END_TEST

void add_tests(TCase *tests) {
    ADD_EXACT_TEST(tests, singular_ends);
    ADD_EXACT_TEST(tests, infinite_ends);
    tcase_add_test(tests, the_solution_goes_on_beyond_the_cut);
    tcase_add_test(tests, classical_constants_come_out);
    tcase_add_loop_test(tests, far_points_lie_within_the_error, 0, 2 * COUNT(far_points));
    tcase_add_loop_test(tests, free_convection_keeps_to_its_branch, 0, 3);
    tcase_add_test(tests, a_tight_tolerance_does_not_drive_the_cut_away);
}
