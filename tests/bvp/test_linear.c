/* Linear problems on finite domains, against closed forms. */
#include "tests/bvp/fixture.h"

static const char *const orders[] = {
    PROBLEM("u' = -50*(u - cos(x))", "0, 1.5", "u(0) = 0",
            EXACT("50*(50*cos(x) + sin(x) - 50*exp(-50*x))/2501")),
    PROBLEM("u' = 200*u", "0, 1", "u(0) = 1", EXACT("exp(200*x)")),
    PROBLEM("u'' = u", "0, 1", "u(0) + u(1) = 1 + exp(1), u'(0) - 2*u'(1) = 1 - 2*exp(1)", EXACT("exp(x)")),
    PROBLEM("u'' = u", "0, 1", "u''(0) = 1, u(1) = exp(1)", EXACT("exp(x)")),
    PROBLEM("u''' = -u'", "0, 1", "u(0) = 0, u'(0) = 1, u''(1) = -sin(1)", EXACT("sin(x)")),
    PROBLEM("u'''' = 1", "0, 1", "u(0) = 0, u'(0) = 0, natural(1)", EXACT("x^2*(6 - 4*x + x^2)/24")),
    PROBLEM("u'' = u", "0, 1", "u(0) = 0, u(1) = 0", EXACT("0")),
    "equation: u' + u = cos(x)\ndomain: [0, 2*pi]\nboundary: periodic\n" EXACT("(cos(x) + sin(x))/2"),
    "equation: u'''' + u = 2*cos(x)\ndomain: [0, 2*pi]\nboundary: periodic\n" EXACT("cos(x)"),
    "equation: -u'' + u = 2*cos(x)\ndomain: [0, pi]\nboundary: antiperiodic\n" EXACT("cos(x)"),
    PROBLEM("-u'' + 1e-10*u = 1", "0, 1", "u'(0) = 0, u'(1) = 0", EXACT("1e10")),
};
EXACT_TEST(orders)

static const char *const systems[] = {
    PROBLEM("[u''' = v', v' = u]", "0, 1", "u(0) = 1, u'(0) = 1, u(1) = exp(1), v(0) = 1",
            EXACT("[exp(x), exp(x)]") "unknown: [u, v]"),
    PROBLEM("[u'' + v'' = 2*exp(x), u'' - v'' = u - v]", "0, 1",
            "u(0) = 1, v(0) = 1, u(1) = exp(1), v(1) = exp(1)", EXACT("[exp(x), exp(x)]") "unknown: [u, v]"),
    PROBLEM("[u'' = -sin(x), v'' = u - sin(x)]", "0, 1", "u(0) = 0, v(0) = 0, u(1) = sin(1), v(1) = 0",
            EXACT("[sin(x), 0]") "unknown: [u, v]"),
};
EXACT_TEST(systems)

static const char *const units[] = {
    PROBLEM("[u'' = 1e-24*v, v'' = 1e24*u]", "0, 1",
            "u(0) = 1, v(0) = 1e24, u(1) = exp(1), v'(1) = 1e24*exp(1)",
            EXACT("[exp(x), 1e24*exp(x)]") "unknown: [u, v]"),
    PROBLEM("u'' = 1e-40*u", "0, 1e20", "u(0) = 1e-30, u(1e20) = 1e-30*exp(1)", EXACT("1e-30*exp(x/1e20)")),
    PROBLEM("1e-60*u'''' = u", "0, 1e-15", "u(0) = 1, u'(0) = 1e15, u(1e-15) = exp(1), u''(0) = 1e30",
            EXACT("exp(1e15*x)")),
    PROBLEM("u'' = u", "1e6, 1000001", "u(1e6) = 1, u(1000001) = exp(1)", EXACT("exp(x - 1e6)")),
};
EXACT_TEST(units)

static const char *const layers[] = {
    PROBLEM("1e-8*u'' - u' = -1", "0, 1", "u(0) = 0, u(1) = 0", EXACT("x - exp((x - 1)/1e-8)")),
    PROBLEM("1e-16*u'' - u = -1", "0, 1", "u(0) = 0, u(1) = 0",
            EXACT("1 - exp(-x/1e-8) - exp((x - 1)/1e-8)")),
    PROBLEM("1e-16*u'' + 2*(x - 0.375)*u' = 0", "0, 1", "u(0) = -1, u(1) = 1",
            EXACT("erf((x - 0.375)/1e-8)")),
    PROBLEM("1e-16*u'''' - u'' = 1", "0, 1", "u(0) = 0, u'(0) = 0, u(1) = 0, u'(1) = 0",
            EXACT("x*(1 - x)/2 + (exp(-x/1e-8) + exp((x - 1)/1e-8) - 1)/2e8")),
    PROBLEM("(1e-6 + x^2)*u'' + 4*x*u' + 2*u = 0", "-1, 1", "u(-1) = 1/(1 + 1e-6), u(1) = 1/(1 + 1e-6)",
            EXACT("1/(1e-6 + x^2)")),
    PROBLEM("u' = exp(-((x - 0.375)/1e-8)^2)*2e8/sqrt(pi)", "0, 1", "u(0) = -1",
            EXACT("erf((x - 0.375)/1e-8)")),
    PROBLEM("u'' = 1e16*exp(-1e8*x)", "0, 1", "u(0) = 1, u(1) = 0", EXACT("exp(-1e8*x)")),
};
EXACT_TEST(layers)

static const char *const waves[] = {
    PROBLEM("u'' + 2000^2*u = 0", "0, 1", "u(0) = 1, u(1) = 0", EXACT("sin(2000*(1 - x))/sin(2000)")),
    PROBLEM("u'' = -200^2*sin(200*x)", "0, 1", "u(0) = 0, u(1) = sin(200)", EXACT("sin(200*x)")),
    PROBLEM("x^4*u'' + u = 0", "1/256, 1", "u(1/256) = sin(256)/256, u(1) = sin(1)", EXACT("x*sin(1/x)")),
};
EXACT_TEST(waves)

static const char *const breaks[] = {
    PROBLEM("(if(x < 0.5, 1e-12, 1)*u')' = 0", "0, 1", "u(0) = 0, u(1) = 5e11 + 0.5",
            EXACT("if(x < 0.5, 1e12*x, 5e11 + x - 0.5)")),
    PROBLEM("p*u'' + p'*u' = 0", "0, 1", "u(0) = 0, u(1) = 3",
            EXACT("min(4*x, 1 + 2*x)") "functions: {p: 1 + step(x - 0.5)}"),
    PROBLEM("-1e-16*u'' + u = 2e-8*delta(x - 0.25)", "-1, 1", "u(-1) = 0, u(1) = 0",
            EXACT("exp(-1e8*abs(x - 0.25))")),
    PROBLEM("-u'' + 2*delta(x)*u = 0", "-1, 1", "u(-1) = 2, u(1) = 2", EXACT("1 + abs(x)")),
    "equation: -u'' + u = delta(x)\ndomain: [0, 2]\nboundary: periodic\n" EXACT("cosh(x - 1)/(2*sinh(1))"),
    PROBLEM("u'''' = delta(x - 0.5)", "0, 1", "u(0) = 0, u''(0) = 0, u(1) = 0, u''(1) = 0",
            EXACT("min(x, 1 - x)*(3 - 4*min(x, 1 - x)^2)/48")),
    PROBLEM("((2 - step(x - 0.5))*u'')'' = 0", "0, 1", "u(0) = 0, u'(0) = 0, u''(1) = 1, u'''(1) = 0",
            EXACT("(x^2 + max(x - 0.5, 0)^2)/4")),
    PROBLEM("u' = sign(sin(50*x))", "0, pi", "u(0) = 0", EXACT("2*abs(atan(tan(25*x)))/50")),
    PROBLEM("u'' = 0.75/sqrt(abs(x - 0.25))", "0, 1", "u(0) = 0.125, u(1) = 0.75^1.5",
            EXACT("abs(x - 0.25)^1.5")),
    PROBLEM("(sqrt(abs(x))*u')' = 0", "-1, 1", "u(-1) = -1, u(1) = 1", EXACT("sign(x)*sqrt(abs(x))")),
};
EXACT_TEST(breaks)

START_TEST(derivatives_are_accurate_in_a_layer) {
    kw_result *result = solve(PROBLEM("1e-8*u'' + u' = 0", "0, 1", "u(0) = 1, u(1) = 0", ""), 0, NULL);
    for (int derivative = 1; derivative <= 2; derivative++)
        for (int i = 0; i < 4; i++)
            ck_assert_double_eq_tol(value_at(result, 0, derivative, i * 1e-8) / pow(-1e8, derivative),
                                    exp(-i), 1e-10);
    kw_result_destroy(result);
}
END_TEST

/* The layer is at the right end alone, by a margin of exp(-10) between two terms near exp(-50). */
START_TEST(a_metastable_problem_is_never_answered_wrongly) {
    const char *text = PROBLEM("0.01*u'' - x*u' = 0", "-1, 1.1", "u(-1) = 1, u(1.1) = 2", "");
    const double plateau = 1.0000303443724; /* 1 + erfi(a)/(erfi(a) + erfi(1.1 a)), a = sqrt(50) */
    outcome found = attempt(text, _i ? 1e-4 : 1e-10, NULL);
    if (kw_result_state_count(found.result) > 0)
        ck_assert_double_le(fabs(value_at(found.result, 0, 0, 0) - plateau),
                            kw_result_error(found.result, 0) + 1e-11);
    else
        assert_says(found.error.message, "singular");
    kw_result_destroy(found.result);
}
END_TEST

/* The edges of the load are no doubles, and it is 1e-5 wide. */
START_TEST(the_error_covers_the_rounding_of_breaks) {
    kw_result *result =
        solve(PROBLEM("-u'' = 1e5*step(1e-5 - abs(x - 0.5))", "0, 1", "u(0) = 0, u(1) = 0", ""), 0, NULL);
    ck_assert_double_le(fabs(value_at(result, 0, 0, 0.25) - 0.25), kw_result_error(result, 0));
    kw_result_destroy(result);
}
END_TEST

START_TEST(a_delta_times_a_jump_is_pointed_out) {
    static const char *const texts[] = {
        PROBLEM("u'' + delta(x - 0.5)*u = 0", "0, 1", "u(0) = 0, u(1) = 1", ""),
        PROBLEM("u'' + delta(x - 0.5)*u' = 0", "0, 1", "u(0) = 0, u(1) = 1", "")};
    kw_result *result = solve(texts[_i], 0, NULL);
    ck_assert_int_eq(kw_result_warning_count(result), _i);
    if (_i)
        assert_says(kw_result_warning(result, 0), "ambiguous");
    kw_result_destroy(result);
}
END_TEST

static int narrow_plateau(void *context, size_t count, const double *x, double *values) {
    (void)context;
    for (size_t p = 0; p < count; p++)
        values[p] = x[p] > 0.4321 && x[p] < 0.4421;
    return 0;
}

START_TEST(jumps_in_a_callback_are_found) {
    kw_setting load = {.key = "functions.f", .callback = narrow_plateau};
    kw_problem *problem = create((kw_recipe){
        .text = PROBLEM("u' = f", "0, 1", "u(0) = 0", ""), .settings = &load, .setting_count = 1});
    kw_result *result = NULL;
    ck_assert_int_eq(kw_solve(problem, NULL, &result, NULL), KW_OK);
    ck_assert_double_le(fabs(value_at(result, 0, 0, 1) - (0.4421 - 0.4321)), kw_result_error(result, 0));
    kw_result_destroy(result);
    kw_problem_destroy(problem);
}
END_TEST

START_TEST(the_kinks_of_a_table_are_met) {
    const char *text = PROBLEM("u' = f", "0, 1", "u(0) = 0", "functions: {f: {table: v.dat, order: 2}}");
    kw_problem *problem = parse_with_file(text, "0 0\n0.3 1\n0.45 -2\n1 0\n");
    kw_result *result = NULL;
    ck_assert_int_eq(kw_solve(problem, NULL, &result, NULL), KW_OK);
    ck_assert_double_eq_tol(value_at(result, 0, 0, 1), 0.15 - 0.075 - 0.55, 1e-14);
    kw_result_destroy(result);
    kw_problem_destroy(problem);
}
END_TEST

void add_tests(TCase *tests) {
    ADD_EXACT_TEST(tests, orders);
    ADD_EXACT_TEST(tests, systems);
    ADD_EXACT_TEST(tests, units);
    ADD_EXACT_TEST(tests, layers);
    ADD_EXACT_TEST(tests, waves);
    ADD_EXACT_TEST(tests, breaks);
    tcase_add_test(tests, derivatives_are_accurate_in_a_layer);
    tcase_add_loop_test(tests, a_metastable_problem_is_never_answered_wrongly, 0, 2);
    tcase_add_test(tests, the_error_covers_the_rounding_of_breaks);
    tcase_add_loop_test(tests, a_delta_times_a_jump_is_pointed_out, 0, 2);
    tcase_add_test(tests, jumps_in_a_callback_are_found);
    tcase_add_test(tests, the_kinks_of_a_table_are_met);
}
