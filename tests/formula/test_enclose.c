#include "solver/formula/landmarks.h"
#include "tests/formula/fixture.h"

static const struct {
    const char *text;
    double from, to, low, high;
} ranges[] = {
    {"1 - x^2", -1, 1, 0, 1},
    {"1/(1 - x^2)", 0, 1, 1, INFINITY},
    {"-1/x", 0, INFINITY, -INFINITY, 0},
    {"1/x", -1, 1, -INFINITY, INFINITY},
    {"x^3", -2, 1, -8, 1},
    {"x^-2", -2, 1, 0.25, INFINITY},
    {"2^x", -INFINITY, 3, 0, 8},
    {"sqrt(x)", -1, 4, 0, 2},
    {"-5*exp(-((x - 400)/1e-6)^2)", 0, INFINITY, -5, 0},
    {"sech(x)^2", -INFINITY, INFINITY, 0, 1},
    {"sin(x)", 1, 4, -0.7568024953079282, 1},
    {"cos(x)", 1, 4, -1, 0.5403023058681398},
    {"step(x - 1) + floor(x)", 1, 2.5, 2, 3},
    {"if(x < 1, 5, sqrt(x - 2))", 0, 0.5, 5, 5},
    {"step(x)*sqrt(x)", -2, -1, 0, 0},
    {"gamma(x)", 3, 5, 2, 24},
};

START_TEST(simple_ranges_are_tight) {
    double bounds[2];
    kw_enclose(graph, parsed(ranges[_i].text), ranges[_i].from, ranges[_i].to, bounds);
    ck_assert(bounds[0] <= ranges[_i].low && bounds[1] >= ranges[_i].high);
    const double expected[] = {ranges[_i].low, ranges[_i].high};
    for (int k = 0; k < 2; k++)
        assert_close(ranges[_i].text, fabs(bounds[k]) < 1e-300 ? 0 : bounds[k], expected[k], 1e-12);
}

START_TEST(what_is_nowhere_defined_has_no_bounds) {
    double bounds[2];
    kw_enclose(graph, parsed("1 + log(x)"), -2, -1, bounds);
    ck_assert(isnan(bounds[0]) && isnan(bounds[1]));
}

START_TEST(enclosures_hold_every_sample) {
    enum {
        SAMPLES = 24
    };
    uint64_t seed = (uint64_t)_i;
    int bounded = 0;
    for (int trial = 0; trial < 1000; trial++) {
        kw_node node = random_formula(&seed, 1 + trial % 4, true);
        if (trial % 5 == 0)
            node = kw_derivative(graph, node);
        double scale = trial % 3 ? 3 : random_scale(&seed, 1e-4, 1e4), x[SAMPLES], values[SAMPLES], bounds[2];
        x[0] = trial % 7 ? random_real(&seed, -scale, scale) : 0;
        x[1] = x[0] + scale * random_scale(&seed, 1e-3, 2);
        for (int p = 2; p < SAMPLES; p++)
            x[p] = random_real(&seed, x[0], x[1]);
        kw_enclose(graph, node, x[0], trial % 11 ? x[1] : INFINITY, bounds);
        ck_assert_int_eq(kw_program_run(compiled(node), SAMPLES, x, NULL, values, NULL), KW_OK);
        for (int p = x[0] == 0; p < SAMPLES; p++)
            if (isfinite(values[p]) && !(values[p] >= bounds[0] && values[p] <= bounds[1]))
                ck_abort_msg("trial %d: %.17g at %g is outside %.17g to %.17g", trial, values[p], x[p],
                             bounds[0], bounds[1]);
        bounded += isfinite(bounds[1] - bounds[0]);
    }
    ck_assert_int_gt(bounded, 400);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, simple_ranges_are_tight, 0, COUNT(ranges));
    tcase_add_test(tests, what_is_nowhere_defined_has_no_bounds);
    tcase_add_loop_test(tests, enclosures_hold_every_sample, 0, 20);
}
