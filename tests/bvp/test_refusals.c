/* What has no answer is refused, with the cause. */
#include "tests/bvp/fixture.h"

static const struct {
    kw_status status;
    const char *words, *text;
} refusals[] = {
    {KW_INVALID, "too few conditions", PROBLEM("u'''' = 1", "0, 1", "u(0) = 0, u'(0) = 0, u(1) = 0", "")},
    {KW_INVALID, "too few conditions", PROBLEM("u'' + 0.5/x*u' = u", "0, 1", "u(1) = 1", "")},
    {KW_INVALID, "too few conditions", PROBLEM("u'' = u", "0, inf", "u(inf) = 0", "")},
    {KW_INVALID, "too many conditions", PROBLEM("u'' = 1", "0, 1", "u(0) = 0, u'(0) = 0, u(1) = 0", "")},
    {KW_INVALID, "boundedness", PROBLEM("u'' + 2/x*u' = u", "0, 1", "u(1) = 1, u'(1) = 1", "")},
    {KW_INVALID, "only of order 2", PROBLEM("u'' = 1", "0, 1", "u(0) = 0, u'''(1) = 0", "")},
    {KW_INVALID, "guess for u", PROBLEM("u'' = u^2", "0, 1", "u(0) = 0, u(1) = 1", "guess: sqrt(x - 0.5)")},
    {KW_UNMET, "singular", PROBLEM("-u'' = 1", "0, 1", "u'(0) = 0, u'(1) = 0", "")},
    {KW_UNMET, "singular", "equation: u'' = cos(x)\ndomain: [0, 2*pi]\nboundary: periodic\n"},
    {KW_UNMET, "singular", PROBLEM("u'' + pi^2*u = 1", "0, 1", "u(0) = 0, u(1) = 0", "")},
    {KW_UNMET, "singular", PROBLEM("u'' + pi^2*u = 0", "0, 1", "u(0) = 0, u(1) = 0", "")},
    {KW_UNMET, "singular", PROBLEM("u'' + 1600*pi^2*u = 1", "0, 1", "u(0) = 0, u(1) = 0", "")},
    {KW_UNMET, "singular", PROBLEM("u'' + 2/x*u' = u", "0, 1", "u'(0) = 0", "")},
    {KW_UNMET, "singular", PROBLEM("u'''' = 0", "0, 1", "natural(0), natural(1)", "")},
    {KW_UNMET, "near x = 0", PROBLEM("u'' + u'/x = 0", "0, 1", "u(0) = 1, u(1) = 0", "")},
    {KW_UNMET, "near x = 0", PROBLEM("u'' + 2/x*u' = u", "0, 1", "u'(0) = 1, u(1) = 1", "")},
    {KW_UNMET, "bounded", PROBLEM("u'' = 1/(x - 0.3)^2", "0, 1", "u(0) = 0, u(1) = 0", "")},
    {KW_UNMET, "sqrt of a negative", PROBLEM("u'' = sqrt(x - 0.5)", "0, 1", "u(0) = 0, u(1) = 0", "")},
    {KW_UNMET, "ambiguous", PROBLEM("u'' = delta(x)", "0, 1", "u'(0) = 0, u(1) = 0", "")},
    {KW_UNMET, "algebraic", PROBLEM("[u'' = v, v = u]", "0, 1", "u(0) = 1, u(1) = 0", "unknown: [u, v]")},
    {KW_UNMET, "wavelengths", PROBLEM("u'' + 1e14*u = 0", "0, 1", "u(0) = 1, u(1) = 0", "")},
    {KW_UNMET, "does not settle", PROBLEM("u'' + u = 0", "0, inf", "u(0) = 1, u(inf) = 0", "")},
    {KW_UNMET, "does not settle", PROBLEM("u'' + u'/x = 0", "1, inf", "u(1) = 1, u(inf) = 0", "")},
    {KW_UNMET, "not unique", PROBLEM("u'' + 3*u' + 2*u = 0", "0, inf", "u(0) = 1, u(inf) = 0", "")},
    {KW_UNMET, "not unique", PROBLEM("u'' + x*u' + u = 0", "0, inf", "u(0) = 1, u(inf) = 0", "")},
    {KW_UNMET, "not unique", PROBLEM("u'' + x*u' + 0.1*u = 0", "0, inf", "u(0) = 1, u(inf) = 0", "")},
    {KW_UNMET, "not unique", PROBLEM("x^2*u'' - x*u' + u = 0", "0, 1", "u(0) = 0, u(1) = 1", "")},
    {KW_UNMET, "not unique", PROBLEM("x*u' = u/2 + x", "0, 1", "u(0) = 0", "")},
    {KW_UNMET, "can jump", PROBLEM("((1 + step(u))*u')' = 1", "0, 1", "natural(0), u(1) = 0.1", "")},
    {KW_UNMET, "about 1.1", PROBLEM("u'' + 4*exp(u) = 0", "0, 1", "u(0) = 0, u(1) = 0", "")},
    {KW_UNMET, "near x = 1", PROBLEM("u' = u^2", "0, 2", "u(0) = 1", "")},
    {KW_UNMET, "negative number", PROBLEM("u'' + 2/x*u' + u^1.5 = 0", "0, 5", "u(0) = 1", "")},
    {KW_UNMET, "not", PROBLEM("u'' = u^3 - u", "-inf, inf", "u(-inf) = -1, u(inf) = 1", "")},
};

START_TEST(the_cause_is_named) {
    const char *text = refusals[_i / 2].text;
    outcome found = attempt(text, _i % 2 ? 1e-4 : 1e-10, NULL);
    ck_assert_msg(found.status == refusals[_i / 2].status, "%s%s", text, found.error.message);
    assert_says(found.error.message, refusals[_i / 2].words);
    if (found.result)
        ck_assert_int_eq(kw_result_state_count(found.result), 0);
    kw_result_destroy(found.result);
}
END_TEST

/* 2^-30 from resonance, an ulp in k moves the solution by 1e-7 of its size. */
START_TEST(rounding_leaves_a_solution_with_a_larger_error) {
    const char *text = PROBLEM("u'' + k^2*u = 0", "0, 1", "u(0) = 0, u(1) = 1",
                               EXACT("sin(k*x)/sin(k)") "parameters: {k: pi + 2^-30}");
    outcome found = attempt(text, 0, NULL);
    ck_assert_int_eq(found.status, KW_UNMET);
    assert_says(found.error.message, "ill-conditioned");
    double size = 0, off = true_error(found.result, 0, &size);
    ck_assert_double_le(off, kw_result_error(found.result, 0));
    ck_assert_double_le(kw_result_error(found.result, 0), 1e-4 * size);
    kw_result_destroy(found.result);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_cause_is_named, 0, 2 * COUNT(refusals));
    tcase_add_test(tests, rounding_leaves_a_solution_with_a_larger_error);
}
