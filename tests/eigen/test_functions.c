/* Eigenfunctions against closed forms: unit norm in the problem's weight, and positive from the left. */
#include "lib/gauss.h"
#include "tests/eigen/trial.h"

#include <math.h>
#include <string.h>

static double box(double x) {
    return sqrt(2) * sin(4 * M_PI * x);
}
static double oscillator(double x) {
    return -sqrt(2) * pow(M_PI, -0.25) * (x - 100) * exp(-(x - 100) * (x - 100) / 2);
}
static double hydrogen_2s(double x) {
    return x * (1 - x / 2) * exp(-x / 2) / sqrt(2);
}
static double radial_2s(double x) {
    return (1 - x / 2) * exp(-x / 2) / sqrt(2);
}
static double radial_2p(double x) {
    return x * exp(-x / 2) / sqrt(24);
}
static double legendre(double x) {
    return -sqrt(3.5) * (5 * x * x * x - 3 * x) / 2;
}
static double chebyshev(double x) {
    return sqrt(2 / M_PI) * (2 * x * x - 1);
}
static double hermite(double x) {
    return (2 * x * x - 1) / sqrt(2 * sqrt(M_PI));
}
static double laguerre(double x) {
    return 1 - x;
}
static double half_bessel(double x) {
    return sqrt(2) * sin(2 * M_PI * x) / sqrt(x);
}
static double drifting(double x) {
    return sqrt(2) * exp(5 * x) * sin(2 * M_PI * x);
}
static double delta_well(double x) {
    return exp(-fabs(x));
}
static double remote(double x) {
    return -sqrt(8 / M_PI) * x / sqrt(1 + x * x);
}

static const struct {
    int state;
    double (*function)(double);
    double from, to;
    const char *text;
} functions[] = {
    {3, box, 0, 1, EQUATION("-u'' = E*u") UNIT},
    {3, box, 0, 1,
     EQUATION("u'''' = E*u") UNIT "boundary: [\"u(0) = 0\", \"u''(0) = 0\", \"u(1) = 0\", \"u''(1) = 0\"]"},
    {1, oscillator, 80, 120, "potential: (x - 100)^2/2\n" LINE},
    {1, hydrogen_2s, 0, 30, "potential: -1/x\n" HALF},
    {1, hydrogen_2s, 0, 3000, "potential: -1/x\n" HALF "states: 2"},
    {1, radial_2s, 0, 30, EQUATION("-u''/2 - u'/x - u/x = E*u") HALF},
    {0, radial_2p, 0, 30, EQUATION("-(x^2*u')'/2 + (1 - x)*u = E*x^2*u") HALF},
    {3, legendre, -1, 1, EQUATION("(1 - x^2)*u'' - 2*x*u' + E*u = 0") "domain: [-1, 1]"},
    {2, chebyshev, -1, 1,
     EQUATION("(1 - x^2)*u'' - x*u' + E*u = 0") "domain: [-1, 1]\nboundary: [natural(-1), natural(1)]"},
    {2, hermite, -3, 3, EQUATION("-(exp(-x^2)*u')' = E*exp(-x^2)*u") LINE},
    {2, hermite, -3, 3, EQUATION("u'' - 2*x*u' + E*u = 0") LINE},
    {1, laguerre, 0, 8, EQUATION("x*u'' + (1 - x)*u' + E*u = 0") HALF},
    {1, half_bessel, 1e-9, 1, EQUATION("-(x*u')' + u/(4*x) = E*x*u") UNIT},
    {1, drifting, 0, 1, EQUATION("u'' - 10*u' + E*u = 0") UNIT},
    {0, delta_well, -41, 40, "potential: -delta(x)\n" LINE "states: 1"},
    {1, remote, -1e20, 1e20, EQUATION("-u'' = E*u/(1 + x^2)^2") LINE},
};

START_TEST(values_match_their_closed_form) {
    enum {
        POINTS = 101
    };
    kw_result *result = solve_text(functions[_i].text, true, KW_OK);
    double x[POINTS], values[POINTS], peak = 0, off = 0;
    for (int p = 0; p < POINTS; p++)
        x[p] = functions[_i].from + (functions[_i].to - functions[_i].from) * p / (POINTS - 1);
    x[POINTS / 2] = 0.77 > x[0] ? 0.77 : x[POINTS / 2];
    ck_assert_int_eq(kw_result_evaluate(result, functions[_i].state, 0, 0, POINTS, x, values, NULL), KW_OK);
    for (int p = 0; p < POINTS; p++) {
        ck_assert(isfinite(values[p]));
        peak = fmax(peak, fabs(functions[_i].function(x[p])));
        off = fmax(off, fabs(values[p] - functions[_i].function(x[p])));
    }
    ck_assert_msg(off <= 1e-10 * peak, "off by %g of %g for\n%s", off, peak, functions[_i].text);
    kw_result_destroy(result);
}
END_TEST

START_TEST(derivatives_hold_at_a_singular_end) {
    kw_result *result = solve_text(EQUATION("-u''/2 - u'/x - u/x = E*u") HALF "states: 1", true, KW_OK);
    double x[2] = {0, 1.5}, values[2];
    for (int order = 1; order <= 2; order++) {
        ck_assert_int_eq(kw_result_evaluate(result, 0, 0, order, 2, x, values, NULL), KW_OK);
        for (int p = order - 1; p < 2; p++)
            ck_assert_double_eq_tol(values[p], (order % 2 ? -2 : 2) * exp(-x[p]), 1e-8);
    }
    kw_result_destroy(result);
}
END_TEST

/* Hermite's polynomials grow, so past the mesh they must not pass for zero. */
START_TEST(growing_functions_are_unknown_beyond_the_mesh) {
    kw_result *result = solve_text(EQUATION("u'' - 2*x*u' + E*u = 0") LINE, true, KW_OK);
    double x = 100, value = 0;
    kw_status status = kw_result_evaluate(result, 2, 0, 0, 1, &x, &value, NULL);
    ck_assert(status != KW_OK || isnan(value));
    ck_assert_ptr_nonnull(strstr(kw_result_warning(result, 0), "grow"));
    kw_result_destroy(result);
}
END_TEST

static const char *const clustered[] = {
    EQUATION("-u'' + (2500*sin(2*x)^2 - 100*cos(2*x))*u = E*u") "domain: [-pi/2, pi/2]\nstates: 12",
    EQUATION("-u'' + (x^4 - 25*x^2)*u = E*u") "domain: [-10, 10]\nstates: 12",
    EQUATION("-u'' = E*u") UNIT "boundary: periodic\nstates: 12",
};

START_TEST(clusters_are_orthonormal) {
    enum {
        STATES = 12,
        POINTS = 24
    };
    kw_result *result = solve_text(clustered[_i], true, KW_OK);
    const double *edges = kw_result_breakpoints(result);
    double nodes[POINTS], weights[POINTS], x[POINTS], values[STATES][POINTS],
        products[STATES][STATES] = {{0}};
    kw_gauss_legendre(POINTS, nodes, weights);
    for (int c = 0; c < kw_result_intervals(result); c++) {
        for (int p = 0; p < POINTS; p++)
            x[p] = edges[c] + (edges[c + 1] - edges[c]) * nodes[p];
        for (int s = 0; s < STATES; s++)
            ck_assert_int_eq(kw_result_evaluate(result, s, 0, 0, POINTS, x, values[s], NULL), KW_OK);
        for (int n = 0; n < STATES * STATES; n++)
            for (int p = 0; p < POINTS; p++)
                products[n / STATES][n % STATES] +=
                    (edges[c + 1] - edges[c]) * weights[p] * values[n / STATES][p] * values[n % STATES][p];
    }
    for (int n = 0; n < STATES * STATES; n++)
        ck_assert_double_eq_tol(products[n / STATES][n % STATES], n / STATES == n % STATES, 1e-10);
    kw_result_destroy(result);
}
END_TEST

/* A constant coupling of equal wells mixes them as the eigenvectors of [[0, 2], [2, 3]] do: 4 to 1. */
START_TEST(channel_weights_follow_the_mixing) {
    kw_result *result =
        solve_text("potential: [[x^2/2, 2], [2, x^2/2 + 3]]\n" LINE "states: 3", false, KW_OK);
    for (int s = 0; s < 3; s++) {
        ck_assert_double_eq_tol(kw_result_channel_weight(result, s, 0), 0.8, 1e-6);
        ck_assert_double_eq_tol(kw_result_channel_weight(result, s, 1), 0.2, 1e-6);
    }
    kw_result_destroy(result);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, values_match_their_closed_form, 0, sizeof functions / sizeof *functions);
    tcase_add_test(tests, derivatives_hold_at_a_singular_end);
    tcase_add_test(tests, growing_functions_are_unknown_beyond_the_mesh);
    tcase_add_loop_test(tests, clusters_are_orthonormal, 0, sizeof clustered / sizeof *clustered);
    tcase_add_test(tests, channel_weights_follow_the_mixing);
}
