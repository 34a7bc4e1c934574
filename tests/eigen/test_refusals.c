/* What cannot be solved is refused by name, and what deserves a warning gets one. */
#include "tests/eigen/trial.h"

#include <string.h>

typedef struct refusal {
    kw_status status;
    const char *words;
    int found; /* states that are still reported */
    const char *text;
} refusal;

static const refusal refusals[] = {
    {KW_UNMET, "fall to the centre at x = 0", 0, EQUATION("-u'' - 0.2501/x^2*u = E*u") UNIT},
    {KW_UNMET, "fall to the centre at x = 0.5", 0, EQUATION("-u'' - u/abs(x - 1/2)^3 = E*u") UNIT},
    {KW_UNMET, "fall to the centre", 0, EQUATION("u'''' - u/x^4 = E*u") UNIT},
    {KW_UNMET, "unbounded below as x goes to -inf", 0, "potential: x\n" LINE},
    {KW_UNMET, "unbounded below", 0, "potential: -log(1 + x)\n" HALF},
    {KW_UNMET, "unbounded below", 0, "potential: x*cos(x)\n" HALF},
    {KW_UNMET, "no bound state", 0, "potential: 0\n" LINE},
    {KW_UNMET, "no bound state", 0, "potential: 1/x\n" HALF},
    {KW_UNMET, "no bound state", 0, "potential: cos(x)\n" LINE},
    {KW_UNMET, "no bound state", 0, "potential: -0.7*exp(-x)\n" HALF "states: bound"},
    {KW_UNMET, "begins at 0.25", 0, EQUATION("-(x^2*u')' = E*u") UNIT},
    {KW_UNMET, "only 2 bound states exist below the continuum, which begins at 7", 2,
     "potential: 7 - 3*sech(x)^2\n" LINE},
    {KW_UNMET, "only 2 bound states", 0, "potential: -3*sech(x)^2\n" LINE "states: 4..5"},
    {KW_UNMET, "infinitely many", 0, "potential: 3 - 1/x\n" HALF "states: bound"},
    {KW_UNMET, "infinitely many", 0, "potential: -1/(1 + x^2)\n" LINE "states: bound"},
    {KW_UNMET, "infinitely many", 0, "potential: x^2\n" LINE "states: bound"},
    {KW_UNMET, "infinitely many", 0, EQUATION("u'''' - u/(1 + x^2) = E*u") LINE "states: bound"},
    {KW_UNMET, "unbounded below", 0, "potential: [[x^2 + x, x^2 - x], [x^2 - x, x^2 + x]]\n" LINE},
    {KW_UNMET, "lost in the rounding", 0, "potential: [[1/x^6, 3/x^6], [3/x^6, 9/x^6 + 1]]\n" UNIT},
    {KW_UNMET, "varies exponentially", 0, EQUATION("(exp(-x^2)*u'')'' = E*exp(-x^2)*u") LINE},
    {KW_UNMET, "stay coupled through the eigenvalue's terms", 0,
     SYSTEM("-u'' + tanh(x)^2*u = E*(u + v/2)", "-v'' + tanh(x)^2*v = E*(v + u/2)") LINE},
    {KW_UNMET, "stay coupled through higher derivatives", 0,
     SYSTEM("u'''' + 2*v'' - sech(x)*u = E*u", "v'''' + 2*u'' = E*v") LINE},
    {KW_UNMET, "different powers", 0, SYSTEM("-(x*u')' + v = E*u", "-v'' + u = E*v") UNIT},
    {KW_UNMET, "do not admit this condition", 0,
     EQUATION("-(exp(x)*u')' = E*exp(-x)*u") HALF "boundary: [natural(inf)]"},
    {KW_UNMET, "did not converge", 0, EQUATION("-x*(x*u')' + 2*u/log(x) = E*u") UNIT},
    {KW_UNMET, "lies in the continuum", 0, "potential: -3*sech(x)^2\n" LINE "states: {from: 1, to: 2}"},
    {KW_UNMET, "sqrt of a negative", 0, "potential: sqrt(4 - x)\n" HALF},
    {KW_UNMET, "for a hard wall", 0, "potential: if(x < 0.5, 0, inf)\n" UNIT},
    {KW_UNMET, "log of a negative", 0, "potential: log(abs(x - 0.5) - 1e-4)\n" UNIT},
    {KW_UNMET, "leading coefficient changes sign", 0, EQUATION("-(cos(3*x)*u')' = E*u") UNIT},
    {KW_UNMET, "weight has the wrong sign", 0, EQUATION("-u'' = E*(x - 1/2)*u") UNIT},
    {KW_UNMET, "weight has the wrong sign", 0, EQUATION("u'' = E*u") UNIT},
    {KW_UNMET, "spectrum is empty", 0, EQUATION("-u'' = E*step(x - 2)*u") UNIT},
    {KW_UNMET, "only 1 eigenvalue", 1, EQUATION("-u'' = E*delta(x - 1/2)*u") UNIT},
    {KW_UNMET, "beyond double precision", 3, EQUATION("-u'' = E*u") UNIT "states: 3\ntolerance: 1e-17"},
    {KW_UNMET, "nonlinear in the eigenvalue", 0, EQUATION("-u'' = E^2*u") UNIT},
    {KW_UNMET, "nonlinear in the unknown", 0, EQUATION("-u'' + u^3 = E*u") UNIT},
    {KW_UNMET, "does not hold the unknown", 0, EQUATION("-u'' = E*u + 1") UNIT},
    {KW_UNMET, "order 3", 0, EQUATION("u''' = E*u") UNIT},
    {KW_UNMET, "multiplies a derivative", 0, EQUATION("-u'' = E*u'") UNIT},
    {KW_UNMET, "the term in u' of equation 1", 0, EQUATION("u'''' + u' = E*u") UNIT},
    {KW_UNMET, "the term in u of equation 2", 0, SYSTEM("-u'' + v = E*u", "-v'' - u = E*v") UNIT},
    {KW_UNMET, "the term in u of equation 2", 0, SYSTEM("-u'' + x*v = E*u", "-v'' + u = E*v") UNIT},
    {KW_UNMET, "not self-adjoint", 0,
     EQUATION("-u'' = E*u") UNIT "boundary: [\"u(0) = 2*u(1)\", \"u'(0) = u'(1)\"]"},
    {KW_UNMET, "not self-adjoint", 0, EQUATION("-u'' + u' = E*u") UNIT "boundary: periodic"},
    {KW_UNMET, "not self-adjoint", 0,
     EQUATION("u'''' = E*u") UNIT "boundary: [\"u(1) = 0\", \"u'''(1) = 0\"]"},
    {KW_UNMET, "not self-adjoint", 0,
     EQUATION("u'''' + 3*u'' = E*u") UNIT "boundary: [\"u''(1) = 0\", \"u'''(1) = 0\"]"},
    {KW_UNMET, "negative mass", 0, EQUATION("-u'' = E*u") UNIT "boundary: [\"u'(1) = -E*u(1)\"]"},
    {KW_UNMET, "do not admit this condition", 0,
     EQUATION("-(x*u')' = E*x*u") UNIT "boundary: [\"u(0) = 0\"]"},
    {KW_UNMET, "do not admit this condition", 0, "potential: -1/x\n" HALF "boundary: [\"u'(0) = 0\"]"},
    {KW_UNMET, "a delta lies on the end", 0, "potential: -delta(x)\n" UNIT},
    {KW_UNMET, "limit", 0, EQUATION("-u'' = E*u") UNIT "states: {from: 0, to: 1e20}"},
    {KW_INVALID, "homogeneous", 0, EQUATION("-u'' = E*u") UNIT "boundary: [\"u(0) = 1\"]"},
    {KW_INVALID, "2 conditions at each end", 0, EQUATION("u'''' = E*u") UNIT "boundary: [\"u(0) = 0\"]"},
};

START_TEST(the_cause_is_named) {
    const refusal *expected = &refusals[_i];
    kw_problem *problem = NULL;
    kw_result *result = NULL;
    kw_error error = {0};
    ck_assert_msg(kw_problem_parse(expected->text, &problem, &error) == KW_OK, "%s", error.message);
    kw_status status = kw_solve(problem, NULL, &result, &error);
    ck_assert_msg(status == expected->status && strstr(error.message, expected->words),
                  "status %d, \"%s\" for\n%s", status, error.message, expected->text);
    ck_assert_int_eq(result ? kw_result_state_count(result) : 0, expected->found);
    kw_result_destroy(result);
    kw_problem_destroy(problem);
}
END_TEST

static const struct {
    const char *words, *text; /* no words: no warning */
} warnings[] = {
    {"admits natural(-1)", EQUATION("(1 - x^2)*u'' - x*u' + E*u = 0") "domain: [-1, 1]"},
    {NULL,
     EQUATION("(1 - x^2)*u'' - x*u' + E*u = 0") "domain: [-1, 1]\nboundary: [\"u(-1) = 0\", natural(1)]"},
    {NULL, EQUATION("-((1 - x^2)*u')' = E*u") "domain: [-1, 1]"},
    {NULL, "potential: -1/x\n" HALF},
    {"no state passes", "potential: 1/x^2\ndomain: [-1, 2]"},
    {NULL, "potential: sin(x)/x\ndomain: [-1, 2]"},
    {"on the continuum's edge", "potential: -3*sech(x)^2\n" LINE "states: bound"},
    {"reaches into the continuum", "potential: -2*sech(x)^2\n" LINE "states: {from: -1, to: 1}"},
    {"no eigenvalue lies", EQUATION("-u'' = E*u") UNIT "states: {from: 10, to: 20}"},
    {"window's edge", EQUATION("-u'' = E*u") UNIT "states: {from: 0, to: pi^2}"},
};

START_TEST(warnings_come_where_they_are_due) {
    kw_result *result = solve_text(warnings[_i].text, false, KW_OK);
    const char *first = kw_result_warning(result, 0);
    ck_assert_msg(warnings[_i].words ? first && strstr(first, warnings[_i].words) : !first, "\"%s\" for\n%s",
                  first ? first : "", warnings[_i].text);
    kw_result_destroy(result);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_cause_is_named, 0, sizeof refusals / sizeof *refusals);
    tcase_add_loop_test(tests, warnings_come_where_they_are_due, 0, sizeof warnings / sizeof *warnings);
}
