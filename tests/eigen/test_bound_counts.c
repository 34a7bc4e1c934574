/* Potentials whose last bound states are easy to miss. There are as many as the solution of zero energy has
 * zeros. */
#include "tests/eigen/trial.h"

#include <math.h>

#define RADIAL(potential) EQUATION("-u'' + (" potential ")*u = E*u") HALF "states: bound"

static double ripples(double x) {
    return -10.6 * exp(-1.04 * x) / x - 16.3 * sin(3.18 * x) * exp(-x / 15.1) - 9.98 / (1 + pow(x, 2.5));
}

static double plane_yukawa(double x) {
    return -0.25 / (x * x) - 4.97 * exp(-0.0864 * x) / x;
}

static double pocket(double x) {
    return 12 / (x * x) - 3.36 * cos(0.665 * x) * exp(-x / 8.49) - 13.3 / (1 + pow(x, 2.5));
}

static const struct {
    double (*potential)(double x);
    const char *text;
} problems[] = {
    {ripples, RADIAL("-10.6*exp(-1.04*x)/x - 16.3*sin(3.18*x)*exp(-x/15.1) - 9.98/(1 + x^2.5)")},
    {plane_yukawa, RADIAL("-0.25/x^2 - 4.97*exp(-0.0864*x)/x")},
    {pocket, RADIAL("12/x^2 - 3.36*cos(0.665*x)*exp(-x/8.49) - 13.3/(1 + x^2.5)")},
};

/* With x = exp(t), w = u / sqrt(x) obeys w'' = (1/4 + x^2 V) w, which is stepped by leapfrog. */
static int count_zeros(double (*potential)(double x)) {
    const double h = 1e-4;
    double w = 1, slope = 0;
    int zeros = 0;
    for (int i = -200000; i < 250000; i++) {
        double x = exp(i * h), before = w;
        slope += h * (0.25 + x * x * potential(x)) * w;
        w += h * slope;
        zeros += (w < 0) != (before < 0);
    }
    return zeros + (w * slope < 0);
}

START_TEST(bound_states_are_as_many_as_the_zeros) {
    kw_result *result = solve_text(problems[_i].text, false, KW_OK);
    ck_assert_int_eq(kw_result_state_count(result), count_zeros(problems[_i].potential));
    kw_result_destroy(result);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, bound_states_are_as_many_as_the_zeros, 0, sizeof problems / sizeof *problems);
}
