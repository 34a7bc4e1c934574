#include "lib/fail.h"
#include "solver/formula/external.h"
#include "tests/formula/fixture.h"

#include <float.h>
#include <string.h>

/* The same expression in long double, straight from the graph. */
static long double oracle(kw_node node, long double x) {
    static long double (*const functions[KW_OP_POLYGAMMA + 1])(long double) = {
        [KW_OP_SIN] = sinl,     [KW_OP_COS] = cosl,   [KW_OP_TAN] = tanl,      [KW_OP_ASIN] = asinl,
        [KW_OP_ACOS] = acosl,   [KW_OP_ATAN] = atanl, [KW_OP_SINH] = sinhl,    [KW_OP_COSH] = coshl,
        [KW_OP_TANH] = tanhl,   [KW_OP_SECH] = coshl, [KW_OP_ASINH] = asinhl,  [KW_OP_ACOSH] = acoshl,
        [KW_OP_ATANH] = atanhl, [KW_OP_EXP] = expl,   [KW_OP_EXPM1] = expm1l,  [KW_OP_LOG] = logl,
        [KW_OP_LOG1P] = log1pl, [KW_OP_SQRT] = sqrtl, [KW_OP_CBRT] = cbrtl,    [KW_OP_ABS] = fabsl,
        [KW_OP_ERF] = erfl,     [KW_OP_ERFC] = erfcl, [KW_OP_GAMMA] = tgammal,
    };
    kw_node_info info = kw_graph_node(graph, node);
    if (kw_operand_count(info.op) == 0)
        return node == KW_X ? x : info.value;
    long double a = oracle(info.operands[0], x), b = oracle(info.operands[1], x);
    if (isunordered(a, b))
        return NAN;
    switch (info.op) {
    case KW_OP_ADD:
        return a + b;
    case KW_OP_SUBTRACT:
        return a - b;
    case KW_OP_MULTIPLY:
        return a * b;
    case KW_OP_DIVIDE:
        return a / b;
    case KW_OP_POWER:
        return powl(a, b);
    case KW_OP_NEGATE:
        return -a;
    default:
        return info.op == KW_OP_SECH ? 1 / coshl(a) : functions[info.op](a);
    }
}

START_TEST(values_lie_within_their_rounding_bounds) {
    enum {
        POINTS = 37
    };
    uint64_t seed = (uint64_t)_i;
    int checked = 0, tight = 0;
    for (int trial = 0; trial < 300; trial++) {
        kw_node node = random_formula(&seed, 1 + trial % 4, false);
        double x[POINTS], values[POINTS], bounds[POINTS];
        for (int p = 0; p < POINTS; p++)
            x[p] = random_real(&seed, -3, 3);
        ck_assert_int_eq(kw_program_run(compiled(node), POINTS, x, NULL, values, NULL), KW_OK);
        ck_assert_int_eq(kw_program_rounding(compiled(node), POINTS, x, NULL, bounds, NULL), KW_OK);
        for (int p = 0; p < POINTS; p++) {
            double expected = (double)oracle(node, x[p]), single = kw_evaluate(graph, node, x[p]);
            if (!(fabs(expected) < 1e250 && fabs(expected) > 1e-250) || bounds[p] > 1e-6 * fabs(expected))
                continue;
            if (!(fabs(values[p] - expected) <= 2 * bounds[p] && fabs(single - expected) <= 2 * bounds[p]))
                ck_abort_msg("trial %d at %.17g: %.17g and %.17g, not %.17g within %g", trial, x[p],
                             values[p], single, expected, bounds[p]);
            checked++;
            tight += bounds[p] < 1e-13 * fabs(expected);
        }
    }
    ck_assert(checked > 5000 && tight > 0.9 * checked);
}

static const struct {
    const char *text;
    double x, value;
} extremes[] = {
    {"exp(x)/(1 + exp(x))", 1e9, 1},
    {"exp(-x^2)'/exp(-x^2)", 1e100, -2e100},
    {"(x^2*exp(-x))'/(x^2*exp(-x))", 1e100, -1},
    {"(x^7)'/x^7", 1e-100, 7e100},
    {"(x^7.3)'/x^7.3", 1e100, 7.3e-100},
    {"exp(-1/x)'/exp(-1/x)", 1e-100, 1e200},
    {"sinh(x)/cosh(x)", -1e5, -1},
    {"sech(x)'/sech(x)", 1e50, -1},
    {"log(1 + exp(x))", 1e4, 1e4},
    {"log(cosh(x))", 1e3, 1e3 - M_LN2},
    {"sqrt(x^4 + 1)", 1e100, 1e200},
    {"exp(x)*exp(1 - x)", 1e3, M_E},
    {"x^12*(1/x^12 - 2/x^6)", 1e-100, 1},
    {"erfc(x)*exp(x^2)*x", 1e10, M_2_SQRTPI / 2},
    {"gamma(x + 1)/gamma(x)", 500, 500},
    {"sign(exp(-x)) + (exp(-x) > 0) + (exp(x) < exp(2*x))", 1e4, 3},
    {"if(exp(-x), 1, 2)", 1e4, 1},
    {"exp(-x)*1e9*1e9*x*x*x*x*x", 750, 4.5127875598088535e-294},
    {"step(x)*sqrt(x) + (x > 0)/sqrt(x)", -1, 0},
    {"sqrt(max(x, 0))'", -1, 0},
    {"exp(x)", 1e3, INFINITY},
    {"x*exp(-x)", 1e100, 0},
};

START_TEST(overflow_and_underflow_on_the_way_do_no_harm) {
    kw_node node = parsed(extremes[_i].text);
    assert_close(extremes[_i].text, run_at(node, extremes[_i].x), extremes[_i].value, 1e-13);
    assert_close(extremes[_i].text, kw_evaluate(graph, node, extremes[_i].x), extremes[_i].value, 1e-13);
}

/* A product or quotient of powers and exponentials, which is as well conditioned as its factors. */
static kw_node random_monomial(uint64_t *seed, int depth) {
    static const char *const factors[] = {
        "x",        "x^3",   "x^-7",          "x^12",           "x^2.5",     "x^-1.3",    "1 + x^8",
        "1e-200*x", "1e150", "sqrt(1 + x^6)", "exp(-3*log(x))", "atan(x^5)", "log1p(x^9)"};
    if (depth == 0)
        return parsed(factors[random_integer(seed, 0, COUNT(factors) - 1)]);
    kw_node left = random_monomial(seed, depth - 1),
            right = random_monomial(seed, random_integer(seed, 0, depth - 1));
    const kw_op ops[] = {KW_OP_MULTIPLY, KW_OP_DIVIDE, KW_OP_DIVIDE, KW_OP_ADD};
    return kw_binary(graph, ops[random_integer(seed, 0, 3)], left, right);
}

START_TEST(random_extremes_agree_with_long_double) {
    enum {
        POINTS = 40
    };
    uint64_t seed = (uint64_t)_i;
    for (int trial = 0; trial < 100; trial++) {
        kw_node node = random_monomial(&seed, 1 + trial % 3);
        double x[POINTS], values[POINTS];
        for (int p = 0; p < POINTS; p++)
            x[p] = random_scale(&seed, 1e-50, 1e50);
        ck_assert_int_eq(kw_program_run(compiled(node), POINTS, x, NULL, values, NULL), KW_OK);
        for (int p = 0; p < POINTS; p++) {
            double expected = (double)oracle(node, x[p]);
            if (fabs(expected) > 1e-250 && isfinite(expected) && !(fabs(values[p] / expected - 1) < 1e-12))
                ck_abort_msg("trial %d at %g: %.17g, not %.17g", trial, x[p], values[p], expected);
        }
    }
}

START_TEST(a_run_takes_inputs_and_any_number_of_points) {
    enum {
        MOST = 301
    };
    kw_node outputs[] = {parsed("x*u + u'"), KW_ONE, KW_X}, inputs[] = {parsed("u'"), parsed("u")};
    const kw_program *program;
    ck_assert_int_eq(kw_program_compile(&arena, graph, 3, outputs, 1, inputs, &program, NULL), KW_INVALID);
    ck_assert_int_eq(kw_program_compile(&arena, graph, 3, outputs, 2, inputs, &program, NULL), KW_OK);
    double numbers[2 * MOST], results[3 * MOST + 1];
    for (int k = 0; k < 2 * MOST; k++)
        numbers[k] = k;
    for (int count = 0; count <= MOST; count += 43) {
        results[3 * count] = -1;
        ck_assert_int_eq(kw_program_run(program, (size_t)count, numbers, numbers, results, NULL), KW_OK);
        for (int p = 0; p < count; p++)
            ck_assert(results[p] == p * (count + p) + p && results[count + p] == 1 &&
                      results[2 * count + p] == p);
        ck_assert_double_eq(results[3 * count], -1);
    }
}

static const char *const failures[][2] = {
    {"1 + sqrt(x - 1)", "sqrt of a negative number (-1)"},
    {"max(1, log(x - 2))", "log of a negative number (-2)"},
    {"if(x < 1, 3/x, log(x))", "division of 3 by zero"},
    {"(x - 1)^0.3", "fractional power"},
    {"exp(1000 + x)", "overflows"},
};

START_TEST(a_value_that_is_not_finite_is_explained) {
    char text[100];
    ck_assert(!isfinite(run_at(parsed(failures[_i][0]), 0)));
    kw_explain_failure(graph, parsed(failures[_i][0]), 0, text, sizeof text);
    ck_assert_msg(strstr(text, failures[_i][1]), "%s", text);
}

/* sqrt(x) exp(x) on [0, 4], which objects to any other point. */
static kw_status callback(void *context, int order, size_t count, const double *x, double *values,
                          kw_error *error) {
    (void)context;
    for (size_t p = 0; p < count; p++) {
        if (order != 0 || x[p] < 0 || x[p] > 4)
            return KW_FAIL(error, KW_INTERRUPTED, "stopped");
        values[p] = sqrt(x[p]) * exp(x[p]);
    }
    return KW_OK;
}

START_TEST(a_callback_is_differenced_inside_its_range) {
    kw_external external = {.name = "f", .evaluate = callback, .is_callback = true, .range = {0, 4}};
    names[6].node = kw_graph_add_external(graph, &external);
    const double points[] = {1e-6, 0.3, 2, 4};
    for (int p = 0; p < COUNT(points); p++) {
        double x = points[p], f = sqrt(x) * exp(x), rate = 1 + 0.5 / x;
        assert_close("f'", run_at(parsed("f'"), x), f * rate, 1e-10);
        assert_close("f''", run_at(parsed("f''"), x), f * (rate * rate - 0.5 / (x * x)), 1e-6);
    }
    double outside = 5, value;
    ck_assert_int_eq(kw_program_run(compiled(parsed("f")), 1, &outside, NULL, &value, NULL), KW_INTERRUPTED);
    kw_node node;
    ck_assert_int_eq(kw_parse_formula(graph, &scope, "f'''", &node, NULL, NULL), KW_INVALID);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, values_lie_within_their_rounding_bounds, 0, 10);
    tcase_add_loop_test(tests, overflow_and_underflow_on_the_way_do_no_harm, 0, COUNT(extremes));
    tcase_add_loop_test(tests, random_extremes_agree_with_long_double, 0, LDBL_MAX_10_EXP > 4000 ? 10 : 0);
    tcase_add_test(tests, a_run_takes_inputs_and_any_number_of_points);
    tcase_add_loop_test(tests, a_value_that_is_not_finite_is_explained, 0, COUNT(failures));
    tcase_add_test(tests, a_callback_is_differenced_inside_its_range);
}
