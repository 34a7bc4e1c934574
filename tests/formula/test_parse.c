#include "solver/formula/store.h"
#include "tests/formula/fixture.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    const char *text;
    double at_two;
} values[] = {
    {"1 + 2*3 - 4/8", 6.5},
    {"-x^2", -4},
    {"2^3^x", 512},
    {"2**-x", 0.25},
    {"8/x/2", 2},
    {"x - 1 - 1", 0},
    {"1.5e1 + .5 + 1.0d1 + 2.D-1*5 + 1e−1*10", 27.5},
    {"(x < 3) + (x <= 2) + (x > 2) + (x >= 3) + (x == 2) + (x != 2)", 3},
    {"(0 < x < 1) + 2*(1 < x ≤ 2)", 2},
    {"if(x > 1, 5, sqrt(-x))", 5},
    {"if(a == 3, 1, 1/(a - 3))", 1},
    {"min(x, 1, 3) + max(0,5)", 6},
    {"sign(-x) + step(x - 2) + floor(-x/3) + abs(1 - x)", 0},
    {"cot(pi/4) + sec(pi/3) + csc(pi/6) + sin(pi)", 5},
    {"coth(ln(x)) + sech(log(x)) + csch(log(x))", 3.8},
    {"log10(50*x) + cbrt(-4*x) + gamma(x + 2)", 6},
    {"f + f(x) + f(x + 1) + f' + f''(1) + f(2*x)'", 8 + 8 + 27 + 12 + 6 + 96},
    {"(x^2)'' + a'", 2},
};

START_TEST(formulas_have_their_values) {
    assert_close(values[_i].text, kw_evaluate(graph, parsed(values[_i].text), 2), values[_i].at_two, 1e-15);
    assert_close(values[_i].text, run_at(parsed(values[_i].text), 2), values[_i].at_two, 1e-15);
}

static const char *const spellings[][2] = {
    {"−ψ″ + x²·ψ", "-ψ'' + x^2*ψ"},
    {"u’’ – 2×u′ + u‴ + u”", "u'' - 2*u' + u''' + u''"},
    {"2x^2 + 2u'' + 2E*u + 3 sin(x) + 2(x + 1)", "2*x^2 + 2*u'' + 2*E*u + 3*sin(x) + 2*(x + 1)"},
    {"sin(2πx) + π", "sin(2*pi*x) + pi"},
    {"(1 - x²)u'' + x⁻¹u + (x - 1)(x + 1)", "(1 - x^2)*u'' + x^-1*u + (x - 1)*(x + 1)"},
    {"u''(x) + u(x)'", "u'' + u'"},
    {"u⁽⁴⁾(x) + u^(2) + u**(4)", "u'''' + u^2 + u^4"},
    {"arctan(x) + sgn(x)", "atan(x) + sign(x)"},
    {"u'^2", "(u')^2"},
    {"sech^2(x) + sin²(x)", "sech(x)^2 + sin(x)^2"},
    {"2|x - |a*x|| + √x + ½x", "2*abs(x - abs(a*x)) + sqrt(x) + x/2"},
    {"[x + {1}]\u00a0* exp[x]", "(x + 1)*exp(x)"},
    {"−∞", "-inf"},
    {"δ(x)", "delta(x)"},
};

START_TEST(typeset_spellings_mean_the_same) {
    kw_node typeset = parsed(spellings[_i][0]);
    ck_assert_msg(typeset == parsed(spellings[_i][1]), "%s", spellings[_i][0]);
}

typedef struct mistake {
    const char *text;
    size_t offset;
    const char *says;
} mistake;

static void assert_refused(mistake wrong, bool is_equation) {
    kw_node node;
    size_t offset = 999;
    kw_error error = {0};
    kw_status status = (is_equation ? kw_parse_equation : kw_parse_formula)(graph, &scope, wrong.text, &node,
                                                                            &offset, &error);
    ck_assert_msg(status == KW_INVALID && offset == wrong.offset && strstr(error.message, wrong.says),
                  "%.60s: at %zu, %s", wrong.text, offset, error.message);
}

static const mistake mistakes[] = {
    {"", 0, "empty"},
    {"x +", 2, "must follow"},
    {"x * * 2", 4, "must come before"},
    {"2*(x + 1", 2, "never closed"},
    {"x + 1)", 5, "closes no"},
    {"(x]", 2, "does not match"},
    {"1/2x", 3, "ambiguous"},
    {"1/(x)(x)", 5, "ambiguous"},
    {"2^2x", 3, "ambiguous"},
    {"u^(4) + u", 1, "power or a derivative"},
    {"u⁽4", 1, "raised brackets"},
    {"2d-1", 0, "ambiguous"},
    {"sin x^2", 0, "parentheses"},
    {"sin^-1(x)", 4, "asin"},
    {"0,5*x", 1, "decimal comma"},
    {"exp(-0,5*x)", 6, "decimal comma"},
    {"max(x, 0,5)", 8, "decimal comma"},
    {"E u", 2, "write *"},
    {"a(a + 1)", 1, "a*(...)"},
    {"1 + sqr(x)", 4, "'sqrt'"},
    {"Sin(x)", 0, "'sin'"},
    {"Eu", 0, "E*u"},
    {"e^x", 0, "exp(x)"},
    {"k*x", 0, "parameters"},
    {"gamma*x", 0, "parameters"},
    {"if(x, 1)", 0, "three"},
    {"log(x, 2)", 0, "one argument"},
    {"u(0)", 2, "boundary"},
    {"x^2'", 3, "prime follows a number"},
    {"delta(x)'", 8, "delta"},
    {"u'''''''''''''''''", 1, "limit"},
    {"x*sqrt(1 - a)", 2, "sqrt of a negative number (-2)"},
    {"x/(a - 3)", 1, "division by zero"},
    {"inf - inf", 4, "infinity"},
    {"1e999", 0, "range"},
    {"1.2.3", 0, "'.'"},
    {"x = 1", 2, "=="},
    {"3!", 1, "gamma"},
    {"x\xff", 1, "0xff"},
};

START_TEST(mistakes_are_placed_and_explained) {
    assert_refused(mistakes[_i], false);
}

START_TEST(an_equation_has_one_equals_sign) {
    kw_node residual;
    ck_assert_int_eq(kw_parse_equation(graph, &scope, "-u'' = E*u", &residual, NULL, NULL), KW_OK);
    ck_assert_int_eq(residual, parsed("-u'' - E*u"));
    assert_refused((mistake){"u''", 3, "needs one '='"}, true);
    assert_refused((mistake){"u = 1 = x", 6, "just one"}, true);
}

START_TEST(conditions_take_values_at_the_ends) {
    scope.ends = (const double[]){2, INFINITY};
    kw_node slope = kw_end_value(graph, 0, 1, 0), far = kw_end_value(graph, 1, 0, 1);
    ck_assert_int_eq(parsed("f(2)*u'(d) + ψ(∞)"), kw_add(graph, kw_scale(graph, 8, slope), far));
    ck_assert_int_eq(parsed("(x^2*u')'(2)"), parsed("4*u'(2) + 4*u''(2)"));
    assert_refused((mistake){"u(1)", 2, "not an end"}, false);
    assert_refused((mistake){"u(2) + u'", 7, "which end"}, false);
    assert_refused((mistake){"u(2)'", 4, "before the argument"}, false);
    assert_refused((mistake){"f*u(2)", 0, "variable"}, false);
}

static kw_status define_as_seven(void *context, kw_name *name, kw_error *error) {
    name->kind = KW_NAME_VALUE;
    return kw_parse_formula(context, &scope, "2*a + 1", &name->node, NULL, error);
}

START_TEST(own_names_hide_built_in_ones_and_may_be_defined_late) {
    names[scope.name_count++] = (kw_name){.text = "gamma", .kind = KW_NAME_PENDING};
    scope.define = define_as_seven;
    scope.context = graph;
    ck_assert_double_eq(kw_evaluate(graph, parsed("gamma*x"), 2), 14);
    assert_refused((mistake){"gamma(x)", 5, "hides"}, false);
}

START_TEST(depth_is_limited_and_length_is_not_depth) {
    enum {
        LENGTH = 100000
    };
    char *text = calloc(LENGTH + 2, 1);
    ck_assert_ptr_nonnull(text);
    for (const char *opening = "(-|"; *opening; opening++) {
        memset(text, *opening, LENGTH);
        assert_refused((mistake){text, KW_FORMULA_MAX_NESTING, "limit"}, false);
    }
    for (int k = 0; k <= LENGTH; k++)
        text[k] = "x+1+"[k % 4];
    kw_node sum = parsed(text);
    free(text);
    ck_assert_double_eq(run_at(sum, 1), LENGTH / 2. + 1);
    ck_assert_double_eq(kw_evaluate(graph, kw_derivative(graph, sum), 1), LENGTH / 4. + 1);
}

START_TEST(growth_under_differentiation_is_limited) {
    for (int k = 0; k < KW_GRAPH_MAX_NODES - 1000; k++)
        kw_constant(graph, k + 0.5);
    assert_refused((mistake){"sin(cos(x^3*sin(x)))''''''''''''''''", 0, "200000"}, false);
}

START_TEST(so_is_work_that_adds_nothing) {
    for (int k = 0; k < 1000; k++)
        names[6].node = kw_unary(graph, KW_OP_SIN, names[6].node);
    graph->effort = KW_FORMULA_MAX_EFFORT - 1500;
    assert_refused((mistake){"f(-x) + f(-x) + f(-x)", 16, "limit of 10000000"}, false);
}

START_TEST(names_and_their_distances) {
    ck_assert(kw_is_name("V_0") && kw_is_name("ω₀") && kw_is_name("ħ"));
    ck_assert(!kw_is_name("") && !kw_is_name("2a") && !kw_is_name("a b") && !kw_is_name("x²") &&
              !kw_is_name(" a"));
    ck_assert_int_eq(kw_spelling_distance("staets", "States"), 1);
    ck_assert_int_eq(kw_spelling_distance("kitten", "sitting"), 3);
    ck_assert_int_eq(kw_spelling_distance("", "abc"), 3);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, formulas_have_their_values, 0, COUNT(values));
    tcase_add_loop_test(tests, typeset_spellings_mean_the_same, 0, COUNT(spellings));
    tcase_add_loop_test(tests, mistakes_are_placed_and_explained, 0, COUNT(mistakes));
    tcase_add_test(tests, an_equation_has_one_equals_sign);
    tcase_add_test(tests, conditions_take_values_at_the_ends);
    tcase_add_test(tests, own_names_hide_built_in_ones_and_may_be_defined_late);
    tcase_add_test(tests, depth_is_limited_and_length_is_not_depth);
    tcase_add_test(tests, growth_under_differentiation_is_limited);
    tcase_add_test(tests, so_is_work_that_adds_nothing);
    tcase_add_test(tests, names_and_their_distances);
}
