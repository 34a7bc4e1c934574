#include "tests/formula/fixture.h"

/* Near the origin each is factor * |d|^power, on the side of d's sign. */
static const struct {
    const char *text;
    double origin, side, factor, power;
} zeros[] = {
    {"1 - x^2", 1, -1, 2, 1},
    {"1/sqrt(1 - x^2)", -1, 1, M_SQRT1_2, -0.5},
    {"x^2*(pi - x)", M_PI, -1, M_PI *M_PI, 1},
    {"x^2 - 2", M_SQRT2, 1, 2 * M_SQRT2, 1},
    {"1 - x^7", 1, -1, 7, 1},
    {"1 - 1/x^2", 1, 1, 2, 1},
    {"x^0.3 - 1", 1, 1, 0.3, 1},
    {"x^x - 4", 2, 1, 4 * (1 + M_LN2), 1},
    {"sqrt(x) - 2", 4, 1, 0.25, 1},
    {"(x - 1)/(x + 1) - 1/2", 3, 1, 0.125, 1},
    {"sin(x)", M_PI, -1, 1, 1},
    {"sin(3*pi*x)", 1, 1, -3 * M_PI, 1},
    {"cos(x)", -M_PI_2, 1, 1, 1},
    {"tan(x)", M_PI_2, -1, 1, -1},
    {"tan(x)", M_PI, 1, 1, 1},
    {"1 - cos(x)", 0, 1, 0.5, 2},
    {"1 + cos(x)", M_PI, -1, 0.5, 2},
    {"1 - sin(x)", M_PI_2, -1, 0.5, 2},
    {"cosh(x) - 1", 0, 1, 0.5, 2},
    {"1 - sech(x)^2", 0, 1, 1, 2},
    {"1 - exp(-x)", 0, 1, 1, 1},
    {"1 - exp(-sqrt(x))", 0, 1, 1, 0.5},
    {"log(x)", 1, -1, -1, 1},
    {"log(x) - log(3)", 3, 1, 1. / 3, 1},
    {"atan(x) - pi/4", 1, 1, 0.5, 1},
    {"acos(x)", 1, -1, M_SQRT2, 0.5},
    {"pi/2 - asin(x)", 1, -1, M_SQRT2, 0.5},
    {"acosh(x)", 1, 1, M_SQRT2, 0.5},
    {"exp(-2*atanh(x))", 1, -1, 0.5, 1},
    {"exp(log1p(x))", -1, 1, 1, 1},
    {"1 - abs(x)", -1, 1, 1, 1},
    {"1 - min(x, 2 - x^2)", 1, 1, 2, 1},
    {"if(x < 1, 3, 5)", 1, -1, 3, 0},
    {"if(x <= 1, x, x^3) - 1", 1, 1, 3, 1},
    {"floor(3*x)", 1, -1, 2, 0},
    {"x^2 - 2*x + 1", 1, 1, 1, 2},
    {"1 - 2*x^2 + x^4", -1, 1, 4, 2},
    {"x - sin(x)", 0, 1, 1. / 6, 3},
    {"exp(x) - 1 - x", 0, -1, 0.5, 2},
};

START_TEST(what_vanishes_keeps_its_digits) {
    kw_node local = kw_recentre(graph, parsed(zeros[_i].text), zeros[_i].origin);
    const double sizes[] = {1e-40, 1e-90, 1e-300};
    for (int k = 0; k < COUNT(sizes); k++)
        assert_close(zeros[_i].text, run_at(local, zeros[_i].side * sizes[k]),
                     zeros[_i].factor * pow(sizes[k], zeros[_i].power), 2e-13);
    if (zeros[_i].power > 0)
        ck_assert_double_eq(run_at(local, 0), 0);
}

START_TEST(the_function_stays_the_same) {
    kw_node node = parsed(zeros[_i].text), local = kw_recentre(graph, node, zeros[_i].origin);
    for (int k = -8; k < 4; k++) {
        double d = zeros[_i].side * ldexp(1.0625, k), expected = run_at(node, zeros[_i].origin + d);
        if (isfinite(expected))
            assert_close(zeros[_i].text, run_at(local, d), expected, k < 0 ? 1e-10 : 1e-12);
    }
}

START_TEST(a_far_tail_is_not_swamped_by_the_value_at_the_origin) {
    kw_node local = kw_recentre(graph, parsed("x^2*exp(-x) - x*exp(-x)"), 1);
    assert_close("tail", run_at(local, 99), 9900 * exp(-100), 1e-13);
}

START_TEST(unknowns_and_deltas_are_carried_along) {
    ck_assert_int_eq(kw_recentre(graph, parsed("((x - 2)*u')' + delta(x - 2)*E*u"), 2),
                     parsed("(x*u')' + delta(x)*E*u"));
}

START_TEST(random_formulas_less_their_value_have_the_right_slope) {
    uint64_t seed = (uint64_t)_i;
    int checked = 0;
    for (int trial = 0; trial < 200; trial++) {
        kw_node node = random_formula(&seed, 3, true);
        double origin = random_real(&seed, -2, 2), value = run_at(node, origin);
        double slope = run_at(kw_derivative(graph, node), origin), nearby = run_at(node, origin + 0.25);
        if (!(fabs(value) < 1e3 && fabs(value) > 1e-3 && fabs(slope) > 1e-3 && fabs(slope) < 1e3))
            continue;
        kw_node local = kw_recentre(graph, kw_subtract(graph, node, kw_constant(graph, value)), origin);
        assert_close("slope", run_at(local, 1e-50), 1e-50 * slope, 1e-9);
        if (fabs(nearby) < 1e3)
            ck_assert_double_eq_tol(run_at(local, 0.25), nearby - value, 1e-9);
        checked++;
    }
    ck_assert_int_gt(checked, 40);
}

/* Less its tangent, a function starts with its curvature; and the polynomial joins the rest without a step.
 */
START_TEST(double_zeros_of_every_function_keep_their_digits) {
    kw_op op = (kw_op)_i;
    if (op >= KW_OP_ABS && op <= KW_OP_FLOOR)
        return;
    double origin = op == KW_OP_ACOSH ? 1.5 : 0.5;
    kw_node f = kw_unary(graph, op, KW_X), slope = kw_derivative(graph, f);
    kw_node rise =
        kw_scale(graph, run_at(slope, origin), kw_subtract(graph, KW_X, kw_constant(graph, origin)));
    kw_node rest = kw_subtract(graph, kw_subtract(graph, f, kw_constant(graph, run_at(f, origin))), rise);
    kw_node local = kw_recentre(graph, rest, origin);
    assert_close("curvature", run_at(local, 1e-30), 0.5e-60 * run_at(kw_derivative(graph, slope), origin),
                 1e-13);
    for (int k = 2; k < 12; k++)
        ck_assert_double_eq_tol(run_at(local, ldexp(1, -k)), run_at(rest, origin + ldexp(1, -k)), 1e-14);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, what_vanishes_keeps_its_digits, 0, COUNT(zeros));
    tcase_add_loop_test(tests, the_function_stays_the_same, 0, COUNT(zeros));
    tcase_add_test(tests, a_far_tail_is_not_swamped_by_the_value_at_the_origin);
    tcase_add_loop_test(tests, double_zeros_of_every_function_keep_their_digits, KW_OP_SIN,
                        KW_OP_POLYGAMMA + 1);
    tcase_add_test(tests, unknowns_and_deltas_are_carried_along);
    tcase_add_loop_test(tests, random_formulas_less_their_value_have_the_right_slope, 0, 8);
}
