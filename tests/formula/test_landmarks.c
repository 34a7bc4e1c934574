#include "solver/formula/external.h"
#include "solver/formula/landmarks.h"
#include "tests/formula/fixture.h"

static kw_landmarks landmarks_of(kw_node node, double from, double to) {
    kw_landmarks found;
    ck_assert_int_eq(kw_landmarks_find(&arena, graph, 1, &node, from, to, &found, NULL), KW_OK);
    for (int k = 0; k < found.count; k++) {
        ck_assert(found.items[k].x >= from && found.items[k].x <= to);
        ck_assert(k == 0 || found.items[k].x >= found.items[k - 1].x);
    }
    return found;
}

/* `kinds` has a letter for each break or singular point. */
static const struct {
    const char *text;
    double from, to;
    const char *kinds;
    double places[5];
} exact[] = {
    {"x^2 + sin(x)*exp(x)/(2 + cos(x))", -INFINITY, INFINITY, "", {0}},
    {"if(x < 0.3, 1, if(x < 0.7, 1000, 5))*u'", 0, 1, "bb", {0.3, 0.7}},
    {"step(1 - abs(x))", -INFINITY, INFINITY, "bbb", {-1, 0, 1}},
    {"delta(2*x - 1)*u + sign(x - 5)", 0, 1, "b", {0.5}},
    {"floor(x^2)", 0.5, 2, "bbbb", {1, M_SQRT2, 1.7320508075688772, 2}},
    {"floor(x + x^2)", 0.1, 1.1, "bb", {0.6180339887498949, 1}},
    {"min(x^2, x + 2)", -INFINITY, INFINITY, "bb", {-1, 2}},
    {"max(cos(x), x)", -INFINITY, INFINITY, "b", {0.7390851332151607}},
    {"sign(2*x + cos(2*x))", -INFINITY, INFINITY, "b", {-0.7390851332151607 / 2}},
    {"sign(3*x + cos(x) - 3*pi + 1)", -INFINITY, INFINITY, "b", {M_PI}},
    {"abs((x + 1)^2 - x^2 - 21)", 0, INFINITY, "b", {10}},
    {"abs(x <= log1p(x))", -0.5, 3, "b", {0}},
    {"abs(sin(x))", 0, 2 * M_PI, "bbb", {0, M_PI, 2 * M_PI}},
    {"step(cos(x) - 1/2)", -2, 6, "bbb", {-M_PI / 3, M_PI / 3, 5 * M_PI / 3}},
    {"step(x - 0.1 - 0.2) + abs(x - 0.3) + log(x - 0.3)", 0, 1, "s", {0.3}},
    {"step(exp(-x) - 2*exp(-2*x))", -INFINITY, INFINITY, "b", {M_LN2}},
    {"step(x/(1 + x) - 0.75)", 0, INFINITY, "b", {3}},
    {"step(x - sqrt(x^2 + 1))", -INFINITY, INFINITY, "", {0}},
    {"step(1/x - x)", -INFINITY, INFINITY, "bsb", {-1, 0, 1}},
    {"2/x^2 - 1/x", 0, INFINITY, "s", {0}},
    {"u/sqrt(1 - x^2)", -1, 1, "ss", {-1, 1}},
    {"1/(x*u)", -1, 1, "s", {0}},
    {"1/(x^2 - 2*x + 1)", -INFINITY, INFINITY, "s", {1}},
    {"1/(x^2 - 0.6*x + 0.09)", 0, 1, "s", {0.3}},
    {"1/(x^3 - 2.1*x^2 + 1.47*x - 0.343)", 0, 1, "s", {0.7}},
    {"1/(x - sin(x))", -3, INFINITY, "s", {0}},
    {"1/(1 + cos(x))", 0, 10, "ss", {M_PI, 3 * M_PI}},
    {"1/(exp(-x) + exp(-x^2)) + 1/(1 - tanh(x))", -INFINITY, INFINITY, "", {0}},
    {"exp(5*sin(x)/x)", 0, INFINITY, "s", {0}},
    {"1/(1 + x/(exp(x) - 1)) + exp(-20*x/(exp(x) - 1))", 0, INFINITY, "s", {0}},
    {"min((1 - exp(-x))/x, 1 - exp(-1))", 0, INFINITY, "sb", {0, 1}},
    {"1/(coth(x) - 1/x)", -INFINITY, INFINITY, "s", {0}},
    {"max(log(x)/(x - 1), log(2))", 0.5, 5, "sb", {1, 2}},
    {"sqrt(max(x + x^3, 0))", -1, 1, "s", {0}},
    {"tan(x) + cot(x)", 0, M_PI, "sss", {0, M_PI_2, M_PI}},
    {"gamma(x)", -2.5, INFINITY, "sss", {-2, -1, 0}},
    {"acos(x/2) + x^1.5 + cbrt(x - 1)", 0, 2, "sss", {0, 1, 2}},
    {"if(abs(x) < 1, 1, 1/x^2)", -INFINITY, INFINITY, "bbb", {-1, 0, 1}},
    {"step(x - 1)/x + (x > 2)*abs(x + 1)", -5, 5, "bb", {1, 2}},
    {"min(1/x^2, 4)", -1, 1, "bb", {-0.5, 0.5}},
    {"step(x)*sqrt(x)", -1, 1, "s", {0}},
    {"abs(u - x) + 1/(E - x)", -1, 1, "", {0}},
};

START_TEST(breaks_and_singular_points_are_found) {
    kw_landmarks found = landmarks_of(parsed(exact[_i].text), exact[_i].from, exact[_i].to);
    ck_assert_msg(found.searched[0] == exact[_i].from && found.searched[1] == exact[_i].to, "%s: %g to %g",
                  exact[_i].text, found.searched[0], found.searched[1]);
    int count = 0;
    for (int k = 0; k < found.count; k++) {
        kw_landmark item = found.items[k];
        if (item.kind == KW_LANDMARK_FEATURE)
            continue;
        ck_assert_msg(exact[_i].kinds[count] == (item.kind == KW_LANDMARK_BREAK ? 'b' : 's'),
                      "%s: kind %d at %.17g", exact[_i].text, item.kind, item.x);
        assert_close(exact[_i].text, item.x, exact[_i].places[count++], 1e-15);
    }
    ck_assert_msg(exact[_i].kinds[count] == '\0', "%s: only %d found", exact[_i].text, count);
}

/* The spacing that the landmarks allow at x, as a length. */
static double allowance(kw_landmarks found, double x) {
    double least = INFINITY;
    for (int k = 0; k < found.count; k++)
        if (found.items[k].kind == KW_LANDMARK_FEATURE)
            least = fmin(least, found.items[k].width + fabs(x - found.items[k].x));
    return least;
}

/* Each has a feature of width about w at c. */
static const char *const shapes[] = {
    "exp(-((x - c)/w)^2)",
    "exp(-(x - c)^2/(2*w^2))*u",
    "1/exp((x - c)*(x - c)/w^2 + 3)",
    "2^(-((x - c)/w)^4)",
    "exp(-abs(x - c)/w)",
    "exp(-(x - c)^2/w^2 - ((x - c)/w)^4 - 1)",
    "sech((x - c)/w)^2",
    "1/cosh(x/w - c/w)",
    "tanh((c - x)/w)",
    "erfc((x - c)/w)",
    "atan((x^3 - c^3)/(3*c^2*w))",
    "1/(1 + exp((x - c)/w))",
    "w^2/((x - c)^2 + w^2)",
    "((x - c)^2 + w^2)^-1.5",
    "log(w + abs(x - c))",
    "sqrt(w^2 + (x - c)^2 + (x - c)^4/c^2)",
    "step(x - c)/(x - c + w)",
    "(1 - exp(-(x - c)/w))^2",
};

START_TEST(no_feature_hides_at_any_place_or_scale) {
    uint64_t seed = (uint64_t)_i;
    names[7] = (kw_name){.text = "c"};
    names[8] = (kw_name){.text = "w"};
    scope.name_count = 9;
    for (int trial = 0; trial < 40; trial++) {
        double c = random_scale(&seed, 1e-12, 1e12), w = c * random_scale(&seed, 1e-9, 1e-2);
        names[7].node = kw_constant(graph, c);
        names[8].node = kw_constant(graph, w);
        double from = trial % 3 ? 0 : -INFINITY, to = trial % 2 ? INFINITY : 3 * c;
        kw_landmarks found = landmarks_of(parsed(shapes[_i]), from, to);
        double allowed = allowance(found, c);
        ck_assert_msg(allowed < 3 * w && found.count < 8 && found.searched[0] == from &&
                          found.searched[1] == to,
                      "%s, c = %g, w = %g: %g, %d found in %g to %g", shapes[_i], c, w, allowed, found.count,
                      found.searched[0], found.searched[1]);
    }
}

static const struct {
    const char *text;
    double from, to, x, least, most;
} allowances[] = {
    {"6*sech(x)^2 + 8.75*sech(x - 400)^2", -INFINITY, INFINITY, 400, 0.5, 2},
    {"(x - 100)^2/2", -INFINITY, INFINITY, 100, 0.5, 2},
    {"(x^2 - 400^2)^2", -INFINITY, INFINITY, -400, 1e-4, 1},
    {"exp(-(x^2 - 200*x + 10000)*1e4)", 0, INFINITY, 100, 0.005, 0.02},
    {"exp(-x/1e-6)", 0, 1, 0, 5e-7, 2e-6},
    {"exp(-(x + 3e-6)/1e-6)", 0, 1, 0, 5e-7, 2e-6},
    {"exp(500*x)", 0, 1, 1, 1e-3, 4e-3},
    {"1/(x + 1e-8)", 0, 1, 0, 2e-9, 2e-8},
    {"x^1000", 0, 1, 1, 5e-4, 2e-3},
    {"sin(x)^10000", 0, 10, 2.5 * M_PI, 0.005, 0.03},
    {"exp(1e6*(cos(x) - 1))", 1, 20, 4 * M_PI, 5e-4, 3e-3},
    {"1/(1.000001 + sin(x))", 0, 6, 1.5 * M_PI, 5e-4, 3e-3},
    {"exp(-x^2)", -10, 10, 10, 10, 12},
    {"exp(sin(x))/(3 + cos(x))", -INFINITY, INFINITY, 0, INFINITY, INFINITY},
};

START_TEST(widths_are_neither_too_large_nor_too_small) {
    kw_landmarks found = landmarks_of(parsed(allowances[_i].text), allowances[_i].from, allowances[_i].to);
    double allowed = allowance(found, allowances[_i].x);
    ck_assert_msg(allowed >= allowances[_i].least && allowed <= allowances[_i].most, "%s: %g",
                  allowances[_i].text, allowed);
}

START_TEST(endless_breaks_narrow_the_search) {
    const char *const texts[] = {"step(sin(pi*x))", "floor(x)", "step(sin(pi*x) + sin(pi*x)^3)"};
    kw_landmarks found = landmarks_of(parsed(texts[_i]), -INFINITY, INFINITY);
    ck_assert(found.searched[0] < -100 && found.searched[1] > 100 && isfinite(found.searched[1]));
    ck_assert_double_eq_tol(found.count, found.searched[1] - found.searched[0], 1.5);
    for (int k = 1; k < found.count; k++)
        ck_assert_double_eq_tol(found.items[k].x - found.items[k - 1].x, 1, 1e-9);
}

START_TEST(every_sign_change_of_a_random_formula_is_a_landmark) {
    uint64_t seed = (uint64_t)_i;
    for (int trial = 0; trial < 60; trial++) {
        kw_node node = random_formula(&seed, 3, true);
        kw_landmarks found = landmarks_of(kw_unary(graph, KW_OP_SIGN, node), -3, 3);
        double last = NAN, step = 0.00731;
        for (int p = 0; p * step < found.searched[1] + 3; p++) {
            double x = p * step - 3, value = kw_evaluate(graph, node, x);
            bool is_seen = !(last * value < -1e-20);
            for (int k = 0; k < found.count && !is_seen; k++)
                is_seen =
                    found.items[k].kind >= KW_LANDMARK_BREAK && fabs(found.items[k].x - x + step / 2) <= step;
            ck_assert_msg(is_seen, "seed %d, trial %d: missed at %g", _i, trial, x);
            last = value;
        }
    }
}

/* A table that is |x - 1| on knots 0, 1, 3. */
static kw_status vee(void *context, int order, size_t count, const double *x, double *values,
                     kw_error *error) {
    (void)context;
    (void)error;
    for (size_t p = 0; p < count; p++)
        values[p] = order == 0 ? fabs(x[p] - 1) : order == 1 ? copysign(1, x[p] - 1) : 0;
    return KW_OK;
}

START_TEST(a_table_has_its_knots_and_its_crossings) {
    kw_external table = {
        .name = "f", .evaluate = vee, .knots = (const double[]){0, 1, 3}, .knot_count = 3, .spline_order = 2};
    names[6].node = kw_graph_add_external(graph, &table);
    kw_landmarks found = landmarks_of(parsed("f(2*x)"), 0.25, 1.5);
    ck_assert(found.count == 2 && found.items[0].kind == KW_LANDMARK_KNOT);
    ck_assert(found.items[0].x == 0.5 && found.items[1].x == 1.5);
    found = landmarks_of(parsed("max(f, 0.5)"), 1.25, 2.5);
    ck_assert(found.count == 1 && found.items[0].kind == KW_LANDMARK_BREAK && found.items[0].x == 1.5);
    ck_assert_int_eq(landmarks_of(parsed("f'"), 0.5, 2).items[0].kind, KW_LANDMARK_BREAK);
    kw_node node;
    ck_assert_int_eq(kw_parse_formula(graph, &scope, "f''", &node, NULL, NULL), KW_INVALID);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, breaks_and_singular_points_are_found, 0, COUNT(exact));
    tcase_add_loop_test(tests, no_feature_hides_at_any_place_or_scale, 0, COUNT(shapes));
    tcase_add_loop_test(tests, widths_are_neither_too_large_nor_too_small, 0, COUNT(allowances));
    tcase_add_loop_test(tests, endless_breaks_narrow_the_search, 0, 3);
    tcase_add_loop_test(tests, every_sign_change_of_a_random_formula_is_a_landmark, 0, 4);
    tcase_add_test(tests, a_table_has_its_knots_and_its_crossings);
}
