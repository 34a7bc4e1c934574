/* Nonlinear problems: Newton's method, continuation, and the choice among solutions. */
#include "tests/bvp/fixture.h"

/* Bratu's problem has a solution for each t; the fold is at t = 4.8. */
static const char *const branches[] = {
    PROBLEM(
        "u'' + lambda*exp(u) = 0", "0, 1", "u(0) = 0, u(1) = 0",
        EXACT("-2*log(cosh((x - 0.5)*t/2)/cosh(t/4))") "parameters: {t: 4.75, lambda: t^2/(2*cosh(t/4)^2)}"),
    PROBLEM("u'' + lambda*exp(u) = 0", "0, 1", "u(0) = 0, u(1) = 0",
            EXACT("-2*log(cosh((x - 0.5)*t/2)/cosh(t/4))") "parameters: {t: 11, lambda: "
                                                           "t^2/(2*cosh(t/4)^2)}\nguess: 4*sin(pi*x)"),
    PROBLEM("u'' + u'/x + exp(u) = 0", "0, 1", "u(1) = 0",
            EXACT("log(8*b/(1 + b*x^2)^2)") "parameters: {b: 1/(3 + sqrt(8))}"),
    PROBLEM("u'' = u + u^3", "0, 1", "u(0) = 0, u(1) = 0", EXACT("0") "guess: sin(pi*x)"),
    PROBLEM("[u'' + k*u = 0, k' = 0]", "0, pi", "u(0) = 0, u'(0) = 1, u(pi) = 0",
            EXACT("[sin(2*x)/2, 4]") "unknown: [u, k]\nguess: [x*(pi - x)*(pi - 2*x)/10, 3.5]"),
};
EXACT_TEST(branches)

static const char *const layers[] = {
    PROBLEM("1e-6*u'' + u'^2 = 1", "0, 1", "u(0) = 0.75, u(1) = 0.25",
            EXACT("abs(x - 0.75) + 1e-6*log1p(exp(-2e6*abs(x - 0.75)))")),
    PROBLEM("1e-8*u'' + u*u' = 0", "0, 1", "u(0) = 0, u(1) = 1", EXACT("tanh(x/2e-8)")),
    PROBLEM("1e-16*u'' = 2*u^3", "0, 1", "u(0) = 1, u(1) = 1e-8/(1 + 1e-8)", EXACT("1e-8/(1e-8 + x)")),
    PROBLEM("(exp(10*u)*u')' = 0", "0, 1", "u(0) = 0, u(1) = 1", EXACT("log1p(x*expm1(10))/10")),
};
EXACT_TEST(layers)

static const char *const awkward_starts[] = {
    PROBLEM("u'' = u^3 - 8", "0, 1", "u'(0) = 0, u'(1) = 0", EXACT("2")),
    PROBLEM("-u'' = 1e3", "0, 1", "u'(0) = 0, -u'(1) = 1e-9*u(1)^4", EXACT("1000 + 500*(1 - x^2)")),
    PROBLEM("u'' = 0", "0, 1", "u(0)^3 + u(0) = 10, exp(u(1)) = 1e5", EXACT("2 + x*(log(1e5) - 2)")),
    PROBLEM("u''^3 + u'' = exp(3*x) + u", "0, 1", "u(0) = 1, u(1) = exp(1)", EXACT("exp(x)")),
    PROBLEM("u' = 1 + u^2", "0, 1.57", "u(0) = 0", EXACT("tan(x)")),
    PROBLEM("u' = -5*u*(1 - u)", "-4, 0", "u(0) = 0.01", EXACT("1/(1 + 99*exp(5*x))")),
    PROBLEM("[u' = u*(1 - u^2 - v^2) - v, v' = v*(1 - u^2 - v^2) + u]", "0, 40", "u(0) = 1, v(0) = 0",
            EXACT("[cos(x), sin(x)]") "unknown: [u, v]"),
    PROBLEM("[u'' = v^2 - sin(x), v'' = u^2 - sin(x)^2]", "0, 1",
            "u(0) = 0, v(0) = 0, u(1) = sin(1), v(1) = 0", EXACT("[sin(x), 0]") "unknown: [u, v]"),
    PROBLEM("-u'' + 2*delta(x)*u^3 = 0", "-1, 1", "u(-1) = 2, u(1) = 2", EXACT("1 + abs(x)")),
    PROBLEM("u'' + 2/x*u' + u^5 = 0", "0, 1000", "u(0) = 1, u'(0) = 0", EXACT("1/sqrt(1 + x^2/3)")),
    PROBLEM("u'' = exp(u)", "0, 1", "u'(0) = 0, u'(1) = 3.14*tan(1.57)",
            EXACT("log(2*1.57^2/cos(1.57*x)^2)")),
};
EXACT_TEST(awkward_starts)

/* Their places depend on the solution. */
static const char *const kinks[] = {
    PROBLEM("u'' = abs(u)", "0, 2", "u(0) = -sin(0.7), u(2) = sinh(1.3)",
            EXACT("if(x < 0.7, sin(x - 0.7), sinh(x - 0.7))")),
    PROBLEM("u'' = 48*sqrt(u)", "0, 1", "u(0) = 1, u(1) = 0", EXACT("max(1 - 2*x, 0)^4")),
    PROBLEM("(u*u')' = -1", "0, 1", "u(0) = 0, u(1) = 0", EXACT("sqrt(x*(1 - x))")),
    PROBLEM("(abs(u')*u')' = -1", "0, 1", "u'(0) = 0, u(1) = 0", EXACT("2*(1 - x^1.5)/3")),
    PROBLEM("(max(u, 1)*u')' = 0", "0, 1", "u(0) = 0.5, u(1) = sqrt(2.5)",
            EXACT("if(x < 0.4, 0.5 + 1.25*x, sqrt(2.5*x))")),
    PROBLEM("u'' = -sign(u)/2", "0, 1", "u(0) = c^2/4 - c, u(1) = 1 - c - (1 - c)^2/4",
            EXACT("x - c - abs(x - c)*(x - c)/4") "parameters: {c: 0.5185}"),
    PROBLEM("u' = if(u < 1, 1, 2.236)", "0, 1", "u(0) = 0.3921",
            EXACT("1 + max(x - 0.6079, 2.236*(x - 0.6079))")),
    PROBLEM("(if(u < 0.5, 1, 2)*u')' = 0", "0, 1", "u(0) = 0, u(1) = 1", EXACT("min(1.5*x, 0.25 + 0.75*x)")),
    PROBLEM("((1 + 3*step(u - 0.5))*u')' = -1", "0, 1", "u(0) = 0, u(1) = 1",
            EXACT("min(g, 0.375 + g/4)") "functions: {g: 3*x - x^2/2}"),
    PROBLEM("(u' + step(u - 0.5))' = 0", "0, 1", "u(0) = 0, u'(0) = 2", EXACT("min(2*x, x + 0.25)")),
};
EXACT_TEST(kinks)

/* The shock stands where the outer solutions x - 7/6 and x + 1/2 are opposite. */
START_TEST(a_first_order_system_is_continued_like_its_equation) {
    kw_result *result =
        solve(PROBLEM("[u' = v, 1e-4*v' = u - u*v]", "0, 1", "u(0) = -7/6, u(1) = 3/2", "unknown: [u, v]"), 0,
              NULL);
    ck_assert_double_eq_tol(value_at(result, 0, 0, 0.32), 0.32 - 7.0 / 6, 1e-10);
    ck_assert_double_eq_tol(value_at(result, 0, 0, 0.35), 0.35 + 0.5, 1e-10);
    kw_result_destroy(result);
}
END_TEST

/* With u'(1/2) = 0, the first integral u'^2/2 + F(u) is F(u(1/2)) everywhere, for F' = 8 exp(u/(1 + u/10)).
 */
START_TEST(continuation_passes_two_folds) {
    kw_result *result =
        solve(PROBLEM("u'' + 8*exp(u/(1 + u/10)) = 0", "0, 1", "u(0) = 0, u(1) = 0", ""), 0, NULL);
    const int steps = 200000;
    double top = value_at(result, 0, 0, 0.5), slope = value_at(result, 0, 1, 0), integral = 0;
    for (int i = 0; i < steps; i++) {
        double u = top * (i + 0.5) / steps;
        integral += 8 * exp(u / (1 + u / 10)) * top / steps;
    }
    ck_assert_double_gt(top, 1e4);
    ck_assert_double_eq_tol(slope * slope / 2 / integral, 1, 1e-6);
    kw_result_destroy(result);
}
END_TEST

/* The equation also holds, formally, for a parabola that passes the pole at u = -1e-3. */
START_TEST(iterates_keep_to_their_side_of_a_pole) {
    kw_result *result = solve(PROBLEM("u'' + 2/x*u' = 100*u/(1e-3 + u)", "0, 1", "u(1) = 1", ""), 0, NULL);
    ck_assert_double_eq_tol(value_at(result, 0, 0, 0), 0, 1e-10);
    ck_assert_int_eq(kw_result_warning_count(result), 0);
    kw_result_destroy(result);
}
END_TEST

/* On [0, L], lambda L^2 takes the place of lambda. */
START_TEST(a_start_is_followed_along_its_branch) {
    kw_result *last = solve(branches[1], 0, NULL);
    kw_options *options = NULL;
    ck_assert_int_eq(kw_options_create(&options, NULL), KW_OK);
    for (int t = 13; t < 40; t += 4) {
        char text[200];
        snprintf(text, sizeof text,
                 PROBLEM("u'' + t^2/(2*cosh(t/4)^2*L^2)*exp(u) = 0", "0, L", "u(0) = 0, u(L) = 0",
                         "parameters: {t: %d, L: t/10}"),
                 t);
        kw_options_set_start(options, last);
        kw_result *next = solve(text, 0, options);
        ck_assert_double_eq_tol(value_at(next, 0, 0, t / 20.0), 2 * log(cosh(t / 4.0)), 1e-9);
        kw_result_destroy(last);
        last = next;
    }
    kw_result_destroy(last);
    kw_options_destroy(options);
}
END_TEST

START_TEST(a_trivial_solution_is_pointed_out) {
    kw_result *result = solve(PROBLEM("u'' + 20*u*(1 - u) = 0", "0, 1", "u(0) = 0, u(1) = 0", ""), 0, NULL);
    ck_assert_int_eq(kw_result_warning_count(result), 1);
    assert_says(kw_result_warning(result, 0), "is zero");
    kw_result_destroy(result);
}
END_TEST

static int stop_after(void *context, double done) {
    (void)done;
    return --*(int *)context < 0;
}

START_TEST(a_monitor_stops_the_search) {
    kw_options *options = NULL;
    int calls = 1 << _i;
    ck_assert_int_eq(kw_options_create(&options, NULL), KW_OK);
    kw_options_set_monitor(options, stop_after, &calls);
    outcome found = attempt(PROBLEM("u'' + 4*exp(u) = 0", "0, 1", "u(0) = 0, u(1) = 0", ""), 0, options);
    ck_assert_int_eq(found.status, KW_INTERRUPTED);
    ck_assert_int_eq(calls, -1);
    kw_options_destroy(options);
}
END_TEST

void add_tests(TCase *tests) {
    ADD_EXACT_TEST(tests, branches);
    ADD_EXACT_TEST(tests, layers);
    ADD_EXACT_TEST(tests, awkward_starts);
    ADD_EXACT_TEST(tests, kinks);
    tcase_add_test(tests, a_first_order_system_is_continued_like_its_equation);
    tcase_add_test(tests, continuation_passes_two_folds);
    tcase_add_test(tests, iterates_keep_to_their_side_of_a_pole);
    tcase_add_test(tests, a_start_is_followed_along_its_branch);
    tcase_add_test(tests, a_trivial_solution_is_pointed_out);
    tcase_add_loop_test(tests, a_monitor_stops_the_search, 0, 9);
}
