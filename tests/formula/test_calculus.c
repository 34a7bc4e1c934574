#include "tests/formula/fixture.h"

#include <string.h>

static const char *const identities[][2] = {
    {"x - x + u/u", "1"},
    {"(x + sin(x)) - x", "sin(x)"},
    {"2*(x + u) - 2*u - 2*x", "0"},
    {"x^2 - (u - (1 - x^2)) - 1", "-u"},
    {"(x + 1e-30 + u) - (u + x)", "1e-30"},
    {"x*u - u*x + 0*log(x)", "0"},
    {"(x^2)' - 2*x + (x*exp(x))' - exp(x) - x*exp(x)", "0"},
    {"if(x < 1, u, u) + max(x, x) + sin(pi)*u'", "u + x"},
};

START_TEST(terms_cancel) {
    kw_node simplified = parsed(identities[_i][0]);
    ck_assert_msg(simplified == parsed(identities[_i][1]), "%s", identities[_i][0]);
}

START_TEST(primes_on_unknowns_wait_to_be_carried_out) {
    kw_node flux = parsed("(x^2*u')'"), expanded = kw_expand_primes(graph, flux);
    ck_assert_int_eq(kw_graph_node(graph, flux).op, KW_OP_PRIME);
    ck_assert_int_eq(kw_partial(graph, expanded, parsed("u''")), parsed("x^2"));
    ck_assert_int_eq(kw_partial(graph, expanded, parsed("u'")), parsed("2*x"));
    ck_assert_int_eq(kw_partial(graph, expanded, parsed("u")), KW_ZERO);
    ck_assert_int_eq(kw_partial(graph, parsed("sin(u)*E + ψ"), parsed("u")), parsed("cos(u)*E"));
    ck_assert_int_eq(kw_partial(graph, parsed("x*delta(x)*u + delta(x - 1)"), parsed("delta(x)")),
                     parsed("x*u"));
}

/* Five-point differences, with steps h and 2h to show how far they can be trusted. */
static double differenced(kw_node node, double x, double h) {
    double near = kw_evaluate(graph, node, x + h) - kw_evaluate(graph, node, x - h);
    double far = kw_evaluate(graph, node, x + 2 * h) - kw_evaluate(graph, node, x - 2 * h);
    return (8 * near - far) / (12 * h);
}

START_TEST(derivatives_agree_with_differences) {
    uint64_t seed = (uint64_t)_i;
    int checked = 0;
    for (int trial = 0; trial < 400; trial++) {
        kw_node node = random_formula(&seed, 3, true);
        double x = random_real(&seed, -2, 2);
        for (int order = 1; order <= 3; order++) {
            double value = kw_evaluate(graph, node, x), expected = differenced(node, x, 1e-4);
            if (!(value != 0 && fabs(value) < 1e4 && fabs(expected - differenced(node, x, 2e-4)) < 1e-8))
                break;
            node = kw_derivative(graph, node);
            double found = kw_evaluate(graph, node, x);
            ck_assert_msg(fabs(found - expected) < 1e-6, "trial %d: %g, not %g", trial, found, expected);
            checked++;
        }
    }
    ck_assert_int_gt(checked, 400);
}

static const struct {
    const char *text;
    int count;
    double places[2], sizes[2];
} jumps[] = {
    {"step(x - 1)'", 1, {1}, {1}},
    {"if(x < 0.3, x, if(x < 0.7, 1000, x^2))'", 2, {0.3, 0.7}, {999.7, -999.51}},
    {"(1/(1 + 3*step(2 - x)))'", 1, {2}, {0.75}},
    {"(step(x)*step(x) + sign(x)*cos(x))'", 1, {0}, {3}},
    {"abs(x - 1)''", 1, {1}, {2}},
    {"exp(-2*abs(x))''", 1, {0}, {-4}},
    {"max(x, x^2)''", 2, {0, 1}, {1, 1}},
    {"(x/abs(x))'", 1, {0}, {2}},
    {"atan(1/(x - 5))'", 1, {5}, {M_PI}},
    {"(1e-12*step(x - 1e-9) + x^2)'", 1, {1e-9}, {1e-12}},
    {"(step(x - cos(x))*x)'", 1, {0.7390851332151607}, {0.7390851332151607}},
    {"abs(x)'", 0, {0}, {0}},
    {"abs(sin(x))'", 0, {0}, {0}},
    {"(x*abs(x))''", 0, {0}, {0}},
    {"(step(x)*sqrt(x))'", 0, {0}, {0}},
    {"if(x < 0.3, (3 - x^2/0.09)/0.6, 1/x)''", 0, {0}, {0}},
    {"if(x < pi, sin(x), 0)'", 0, {0}, {0}},
    {"(1/abs(x))''", 0, {0}, {0}},
    {"(exp(x)/sin(x))'", 0, {0}, {0}},
};

START_TEST(a_prime_on_a_jump_leaves_a_delta) {
    kw_node node = parsed(jumps[_i].text);
    int count = 0, size = kw_graph_size(graph);
    for (kw_node delta = 0; delta < size; delta++) {
        kw_node_info info = kw_graph_node(graph, delta);
        if (info.op != KW_OP_DELTA)
            continue;
        ck_assert_msg(count < jumps[_i].count, "%s", jumps[_i].text);
        assert_close(jumps[_i].text, -kw_evaluate(graph, info.operands[0], 0), jumps[_i].places[count],
                     1e-15);
        assert_close(jumps[_i].text, kw_evaluate(graph, kw_partial(graph, node, delta), 0),
                     jumps[_i].sizes[count++], 1e-14);
    }
    ck_assert_msg(count == jumps[_i].count, "%s", jumps[_i].text);
}

/* delta(a) counts 1/|a'| at each zero of a. */
static const struct {
    const char *text, *delta_of;
    double x, size;
} combs[] = {
    {"(floor(2*x)^2)'", "sin(pi*(2*x))", 1.5, 5},
    {"abs(sin(x))''", "sin(x)", M_PI, 2},
    {"if(sin(x) > 0, x, 1)'", "sin(x)", M_PI, 1 - M_PI},
};

START_TEST(endless_jumps_of_one_step_leave_a_comb) {
    kw_node node = parsed(combs[_i].text), a = parsed(combs[_i].delta_of);
    double weight = kw_evaluate(graph, kw_partial(graph, node, kw_unary(graph, KW_OP_DELTA, a)), combs[_i].x);
    double slope = kw_evaluate(graph, kw_derivative(graph, a), combs[_i].x);
    assert_close(combs[_i].text, weight / fabs(slope), combs[_i].size, 1e-15);
}

static const char *const beyond_reach[][2] = {
    {"step(x)''", "jump twice"},
    {"(floor(x)*step(sin(x)))'", "more points"},
    {"atan(tan(x))'", "more points"},
    {"(E*step(x))'", "eigenvalue"},
};

START_TEST(a_jump_that_cannot_be_kept_is_refused) {
    kw_node node;
    kw_error error = {0};
    ck_assert_int_eq(kw_parse_formula(graph, &scope, beyond_reach[_i][0], &node, NULL, &error), KW_INVALID);
    ck_assert_msg(strstr(error.message, beyond_reach[_i][1]), "%s", error.message);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, terms_cancel, 0, COUNT(identities));
    tcase_add_test(tests, primes_on_unknowns_wait_to_be_carried_out);
    tcase_add_loop_test(tests, derivatives_agree_with_differences, 0, 8);
    tcase_add_loop_test(tests, a_prime_on_a_jump_leaves_a_delta, 0, COUNT(jumps));
    tcase_add_loop_test(tests, endless_jumps_of_one_step_leave_a_comb, 0, COUNT(combs));
    tcase_add_loop_test(tests, a_jump_that_cannot_be_kept_is_refused, 0, COUNT(beyond_reach));
}
