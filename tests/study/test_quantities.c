/* Observables, matrix elements and overlaps against closed forms. */
#include "tests/study/solved.h"

#include <float.h>

#define OSCILLATOR "potential: x^2/2\ndomain: [-inf, inf]\n"

static kw_result *solve(const char *text) {
    return solve_problem(parse(text), true);
}

/* Right to 1e-9 of `size`, with an error that neither understates nor says nothing. */
static void assert_measured(double value, double error, double truth, double size) {
    ck_assert_msg(fabs(value - truth) <= error + 4 * DBL_EPSILON * size && error <= 1e-9 * size,
                  "%.17g is not %.17g: off by %.1e, with an error of %.1e", value, truth, value - truth,
                  error);
}

static void assert_observable(const kw_result *result, int state, int observable, double truth) {
    assert_measured(kw_result_observable(result, state, observable),
                    kw_result_observable_error(result, state, observable), truth,
                    truth == 0 ? 1 : fabs(truth));
}

START_TEST(hydrogen) {
    char text[200];
    snprintf(text, sizeof text,
             "potential: -1/x\nl: %d\ndomain: [0, inf]\nstates: 5\nobservables: {a: x, b: 1/x, c: 1/x^2, d: "
             "1/x^3}",
             _i);
    kw_result *result = solve(text);
    for (int s = 0; s < 5; s++) {
        double l = _i, n = s + l + 1;
        assert_observable(result, s, 0, (3 * n * n - l * (l + 1)) / 2);
        assert_observable(result, s, 1, 1 / (n * n));
        assert_observable(result, s, 2, 1 / (n * n * n * (l + 0.5)));
        if (l > 0)
            assert_observable(result, s, 3, 1 / (n * n * n * l * (l + 0.5) * (l + 1)));
        else
            ck_assert(kw_result_observable(result, s, 3) == INFINITY &&
                      isinf(kw_result_observable_error(result, s, 3)));
    }
    ck_assert_int_eq(kw_result_warning_count(result), _i == 0);
    ck_assert(_i > 0 || warning_with(result, "'d' diverges at x = 0"));
    kw_result_destroy(result);
}
END_TEST

/* In the ground state u = x^(l+1) exp(-x/(l+1)), so <x^p> is a ratio of gamma functions. */
START_TEST(powers_near_divergence) {
    const double cases[][2] = {{0, -2.5}, {0, -2.9}, {0.3, -2}, {0.3, -3.2}, {1, -4}, {0, 0.5}, {0, 6}};
    double l = cases[_i][0], p = cases[_i][1];
    char text[200];
    snprintf(text, sizeof text,
             "potential: -1/x\nl: %g\ndomain: [0, inf]\nstates: 1\nobservables: {f: x^(%g)}", l, p);
    kw_result *result = solve(text);
    double truth = tgamma(2 * l + 3 + p) / tgamma(2 * l + 3) * pow((l + 1) / 2, p);
    double off = fabs(kw_result_observable(result, 0, 0) - truth),
           error = kw_result_observable_error(result, 0, 0);
    ck_assert_msg(off <= 1e-9 * truth && off <= error, "off by %g, with an error of %g", off, error);
    ck_assert(error <= 1e-10 * truth || warning_with(result, "misses the tolerance"));
    kw_result_destroy(result);
}
END_TEST

START_TEST(rough_formulas) {
    kw_result *result =
        solve(OSCILLATOR "states: 2\nobservables:\n  beyond: step(x - 0.7)\n  kink: abs(x)\n"
                         "  root: abs(x)^-0.5\n  log: log(abs(x))\n  peak: exp(-1e8*(x - 0.3)^2)\n"
                         "  pole: 1/x^2\n  wave: cos(40*x)");
    const double euler = 0.57721566490153286;
    assert_observable(result, 0, 0, erfc(0.7) / 2);
    assert_observable(result, 0, 1, 1 / sqrt(M_PI));
    assert_observable(result, 0, 2, tgamma(0.25) / sqrt(M_PI));
    assert_observable(result, 0, 3, -euler / 2 - M_LN2);
    assert_observable(result, 0, 4, exp(-0.09e8 / (1e8 + 1)) / sqrt(1e8 + 1));
    ck_assert(isinf(kw_result_observable_error(result, 0, 5)));
    ck_assert_double_eq_tol(kw_result_observable(result, 1, 5), 2, 1e-8);
    ck_assert_double_le(fabs(kw_result_observable(result, 1, 5) - 2),
                        kw_result_observable_error(result, 1, 5));
    assert_observable(result, 0, 6, 0);
    kw_result_destroy(result);
}
END_TEST

START_TEST(a_growing_formula_does_not_magnify_noise) {
    kw_result *result =
        solve("potential: -1/x\ndomain: [0, inf]\nstates: 1\nobservables: {f: exp(x), g: exp(1.9*x)}");
    /* The second is 8000, but much of that lies where u is below 1e-15. */
    ck_assert(isnan(kw_result_observable(result, 0, 1)) && warning_with(result, "'g' may diverge"));
    ck_assert_double_le(fabs(kw_result_observable(result, 0, 0) - 8),
                        kw_result_observable_error(result, 0, 0));
    ck_assert_double_le(kw_result_observable_error(result, 0, 0), 1e-6);
    kw_result_destroy(result);
}
END_TEST

START_TEST(what_cannot_be_given_is_said) {
    kw_result *result = solve("potential: -1/x\ndomain: [0, inf]\nstates: 1\n"
                              "observables: {growing: exp(3*x), complex: sqrt(x - 1), pole: 1/(x - 2)}");
    ck_assert(warning_with(result, "'growing' diverges") || warning_with(result, "'growing' may diverge"));
    ck_assert(warning_with(result, "'complex' cannot be given") && isnan(kw_result_observable(result, 0, 1)));
    ck_assert(warning_with(result, "'pole' diverges at x = 2"));
    kw_result_destroy(result);
}
END_TEST

/* Legendre's weight is 1 and Hermite's exp(-x^2); Chebyshev's is singular at both ends. */
START_TEST(weights) {
    kw_result *legendre = solve("equation: -((1-x^2)*u')' = E*u\neigenvalue: E\ndomain: [-1, 1]\nstates: 2\n"
                                "observables: {f: 1/sqrt(1 - x)}");
    kw_result *hermite =
        solve("equation: -u'' + 2*x*u' = E*u\neigenvalue: E\ndomain: [-inf, inf]\nstates: 4\n"
              "observables: {f: x^2}");
    kw_result *chebyshev =
        solve("equation: -(1-x^2)*u'' + x*u' = E*u\neigenvalue: E\ndomain: [-1, 1]\nstates: 2\n"
              "boundary: [natural(-1), natural(1)]\nobservables: {f: x^2}");
    assert_observable(legendre, 0, 0, M_SQRT2);
    assert_observable(hermite, 3, 0, 3.5);
    assert_observable(chebyshev, 1, 0, 0.75);
    kw_result_destroy(legendre);
    kw_result_destroy(hermite);
    kw_result_destroy(chebyshev);
}
END_TEST

START_TEST(channels_add_up) {
    kw_result *result = solve("potential: [[x^2/2, 0.2], [0.2, x^2/2]]\ndomain: [-inf, inf]\nstates: 4\n"
                              "observables: {f: x^2}");
    for (int s = 0; s < 4; s++)
        assert_observable(result, s, 0, s < 2 ? 0.5 : 1.5);
    kw_result_destroy(result);
}
END_TEST

enum {
    STATES = 12
};

/* Each state starts positive, so state n is (-1)^n times the usual one. */
START_TEST(oscillator_position) {
    kw_result *result = solve(OSCILLATOR "states: 12");
    double values[STATES][STATES], errors[STATES][STATES];
    ck_assert_int_eq(kw_result_matrix_elements(result, "x", *values, *errors, NULL, NULL), KW_OK);
    for (int m = 0; m < STATES; m++)
        for (int n = 0; n < STATES; n++)
            assert_measured(values[m][n], errors[m][n], abs(m - n) == 1 ? -sqrt(fmax(m, n) / 2) : 0, 1);
    kw_error error;
    ck_assert_int_eq(kw_result_matrix_elements(result, "x*k", *values, NULL, NULL, &error), KW_INVALID);
    assert_says(error.message, "unknown name 'k'");
    kw_result_destroy(result);
}
END_TEST

/* By parity <n|x|n> is zero, however close the two levels of a pair. */
START_TEST(close_levels_mix_within_the_errors) {
    char text[200];
    snprintf(text, sizeof text,
             "potential: (x^2 - %g)^2\ndomain: [-inf, inf]\nstates: 4\nobservables: {a: x}", 4 + 0.75 * _i);
    kw_result *result = solve(text);
    double values[4][4], errors[4][4];
    ck_assert_int_eq(kw_result_matrix_elements(result, "x", *values, *errors, NULL, NULL), KW_OK);
    for (int n = 0; n < 4; n++) {
        ck_assert_double_le(fabs(values[n][n]), errors[n][n]);
        ck_assert_double_le(fabs(kw_result_observable(result, n, 0)),
                            kw_result_observable_error(result, n, 0));
    }
    ck_assert(warning_with(result, "only as a subspace"));
    kw_result_destroy(result);
}
END_TEST

START_TEST(a_finer_solve_does_not_hide_the_mixing_of_a_pair) {
    kw_result *result =
        solve("{potential: 5*(x^2 - 2.5)^2, mass: 0.5, domain: [-inf, inf], states: 6, observables: {a: x}}");
    for (int n = 0; n < 6; n++)
        assert_observable(result, n, 0, 0);
    kw_result_destroy(result);
}
END_TEST

START_TEST(an_observable_beyond_the_cut_is_not_exactly_zero) {
    kw_result *result = solve(OSCILLATOR "states: 1\ntolerance: 1e-4\nobservables: {a: step(x - 6)}");
    ck_assert_double_le(fabs(kw_result_observable(result, 0, 0) - erfc(6) / 2),
                        kw_result_observable_error(result, 0, 0));
    ck_assert(warning_with(result, "too small to be known"));
    kw_result_destroy(result);
}
END_TEST

/* The factors from the ground state are Poisson's distribution, with mean d^2 / 2. */
START_TEST(franck_condon) {
    kw_result *lower = solve(OSCILLATOR "states: 2");
    kw_result *upper = solve("potential: 3 + (x - 1.5)^2/2\ndomain: [-12, 15]\nstates: 12");
    double values[2][STATES], errors[2][STATES], mean = 1.5 * 1.5 / 2;
    ck_assert_int_eq(kw_result_overlaps(lower, upper, *values, *errors, NULL, NULL), KW_OK);
    for (int n = 0; n < STATES; n++)
        assert_measured(values[0][n], errors[0][n], sqrt(exp(-mean) * pow(mean, n) / tgamma(n + 1)), 1);
    kw_result_destroy(lower);
    kw_result_destroy(upper);
}
END_TEST

START_TEST(overlaps_need_like_problems) {
    kw_result *bohr = solve(OSCILLATOR "states: 1"), *nm = solve(OSCILLATOR "states: 1\nunits: {length: nm}");
    kw_result *unrefined = solve_problem(parse(OSCILLATOR "states: 1"), false);
    double value = 0;
    ck_assert_int_eq(kw_result_overlaps(bohr, nm, &value, NULL, NULL, NULL), KW_INVALID);
    ck_assert_int_eq(kw_result_overlaps(bohr, unrefined, &value, NULL, NULL, NULL), KW_INVALID);
    kw_result_destroy(bohr);
    kw_result_destroy(nm);
    kw_result_destroy(unrefined);
}
END_TEST

/* In a box, <x^2> = 1/3 - 1/(2 pi^2 n^2). */
START_TEST(errors_hold_at_any_accuracy) {
    const char *const requests[] = {"tolerance: 1e-3", "tolerance: 1e-6", "tolerance: 1e-13",
                                    "basis: {order: 4, intervals: 12}"};
    char text[200];
    snprintf(text, sizeof text, "potential: 0\ndomain: [0, 1]\nstates: 4\nobservables: {f: x^2}\n%s",
             requests[_i]);
    kw_result *result = solve(text);
    for (int n = 1; n <= 4; n++) {
        double off = kw_result_observable(result, n - 1, 0) - (1.0 / 3 - 1 / (2 * M_PI * M_PI * n * n));
        ck_assert_double_le(fabs(off), kw_result_observable_error(result, n - 1, 0));
        ck_assert_double_le(kw_result_observable_error(result, n - 1, 0), 0.05);
    }
    kw_result_destroy(result);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, hydrogen, 0, 3);
    tcase_add_loop_test(tests, powers_near_divergence, 0, 7);
    tcase_add_test(tests, rough_formulas);
    tcase_add_test(tests, a_growing_formula_does_not_magnify_noise);
    tcase_add_test(tests, what_cannot_be_given_is_said);
    tcase_add_test(tests, weights);
    tcase_add_test(tests, channels_add_up);
    tcase_add_test(tests, oscillator_position);
    tcase_add_loop_test(tests, close_levels_mix_within_the_errors, 0, 4);
    tcase_add_test(tests, a_finer_solve_does_not_hide_the_mixing_of_a_pair);
    tcase_add_test(tests, an_observable_beyond_the_cut_is_not_exactly_zero);
    tcase_add_test(tests, franck_condon);
    tcase_add_test(tests, overlaps_need_like_problems);
    tcase_add_loop_test(tests, errors_hold_at_any_accuracy, 0, 4);
}
