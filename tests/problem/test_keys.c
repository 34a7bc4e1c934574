/* What each key of a problem file becomes. */
#include "solver/problem/coefficients.h"
#include "tests/problem/fixture.h"

static kw_coefficients coefficients(const kw_problem *problem, int row, int column, double x) {
    return kw_coefficients_at(problem, problem->graph, row, column, x);
}

START_TEST(defaults) {
    kw_problem *p =
        create((kw_recipe){.path = "some/folder/well.yaml", .text = "potential: x^2\ndomain: [0, inf]"});
    ck_assert_str_eq(kw_problem_title(p), "well.yaml");
    ck_assert_str_eq(kw_problem_variable(p), "x");
    ck_assert_str_eq(kw_problem_unknown(p, 0), "u");
    ck_assert_ptr_null(kw_problem_unknown(p, 1));
    ck_assert_str_eq(kw_problem_eigenvalue(p), "E");
    ck_assert_str_eq(kw_problem_energy_unit(p), "hartree");
    ck_assert(p->states.kind == KW_STATES_INDICES && p->states.first == 0 && p->states.count == 10);
    ck_assert(p->tolerance == 1e-10 && p->basis.order == 0 && p->warning_count == 0);
    kw_problem_destroy(p);
}
END_TEST

/* Each is -u'' + x^2 u = E u on [-10, 10]. */
static const char *const oscillators[] = {
    "equation: -u'' + x^2*u = E*u\neigenvalue: E\ndomain: [-10, 10]",
    "{\"equation\": \"-u'' + x^2*u = E*u\", \"eigenvalue\": \"E\", \"domain\": [-10, 1e1]}",
    "{\n\t\"equation\": \"-u'' + x^2*u = E*u\",\n\t\"eigenvalue\": \"E\",\n\t\"domain\": [-10, 10]\n}",
    "\xef\xbb\xbf"
    "EQUATION: -u'' + x^2*u = E*u\r\nEigenvalue: E\r\nDomain: [-10, 10]\r\n",
    "equation: -u'' + x^2*u = E*u\reigenvalue: E\rdomain: [-10, 10]\r",
    "equation: −ψ″ + x²·ψ = λ·ψ\nunknown: ψ\neigenvalue: λ\ndomain: [−10, 10]",
    "equation: “-u'' + x^2*u = E*u”\neigenvalue:\u00a0E\ndomain: [-10, 10]",
    "equation: -u'' + x\xb2\xb7u = E*u\neigenvalue: E\ndomain: [-10, 10]",
    "equation: -y''(t) + V(t)*y(t) = k*y(t)\nunknown: y\nvariable: t\neigenvalue: k\nfunctions: {V: a*t^2}\n"
    "parameters: {a: L/10, L: 2*b, b: 5}\ndomain: [-L, L]",
    "---\n# a comment\n\t\nequation: >\n  -u'' + x^2*u\n  = E*u\neigenvalue: E\ndomain:\n  - -10\n  - "
    "10\n---\n",
    "```yaml\npotential: x^2\nmass: 1/2\ndomain: [-10, 10]\n```\n",
    "potential: x^2\nunits: {Energy: Ry}\ndomain: [-10, 10]",
    "potential: x^2\nmass: {reduced: [1, 1]}\nparameters: {L: &end 10}\ndomain: [-L, *end]",
};

START_TEST(spellings_of_one_problem) {
    kw_problem *p = parse(oscillators[_i]);
    kw_coefficients c = coefficients(p, 0, 0, 3);
    ck_assert(c.p == 1 && c.q == 9 && c.w == 1 && p->domain[0] == -10 && p->domain[1] == 10);
    ck_assert_int_eq(p->warning_count, 0);
    kw_problem_destroy(p);
}
END_TEST

START_TEST(wide_encodings) {
    const char *text = oscillators[0];
    size_t width = _i % 2 ? 4 : 2, size = 0;
    bool big_endian = _i / 2 % 2, has_mark = _i / 4;
    char bytes[400] = {0};
    for (int i = has_mark ? -1 : 0; i < (int)strlen(text); i++, size += width) {
        unsigned code = i < 0 ? 0xfeff : (unsigned)text[i];
        bytes[size + (big_endian ? width - 1 : 0)] = (char)(code & 0xff);
        bytes[size + (big_endian ? width - 2 : 1)] = (char)(code >> 8);
    }
    kw_problem *p = create((kw_recipe){.text = bytes, .text_size = size});
    ck_assert(coefficients(p, 0, 0, 3).q == 9);
    kw_problem_destroy(p);
}
END_TEST

START_TEST(titles_become_utf8) {
    kw_problem *latin = parse("title: Schr\xf6"
                              "dinger\npotential: 0\ndomain: [0, 1]");
    kw_problem *json = parse("{\"title\": \"\\ud835\\udf13\", \"potential\": 0, \"domain\": [0, 1]}");
    ck_assert_str_eq(latin->title, "Schrödinger");
    ck_assert_str_eq(json->title, "𝜓");
    kw_problem_destroy(latin);
    kw_problem_destroy(json);
}
END_TEST

/* hbar^2/2 from the exact h, e, k and c of the SI, and CODATA 2022's masses in kilograms. */
START_TEST(units) {
    const double h = 6.62607015e-34, e = 1.602176634e-19, c = 299792458, amu = 1.66053906892e-27;
    const double half = h * h / (8 * M_PI * M_PI);
    const struct {
        const char *units;
        double expected;
    } cases[] = {{"energy: J, length: m, mass: kg", half},
                 {"energy: eV, length: Å, mass: amu", half / (e * 1e-20 * amu)},
                 {"energy: meV, length: nm", half / (1e-3 * e * 1e-18 * 9.1093837139e-31)},
                 {"energy: cm-1, length: angstrom, mass: u", half / (100 * h * c * 1e-20 * amu)},
                 {"energy: K, length: angstrom, mass: amu", half / (1.380649e-23 * 1e-20 * amu)},
                 {"energy: MeV, length: fm, mass: MeV", half * c * c / (1e12 * e * e * 1e-30)}};
    for (int i = 0; i < COUNT(cases); i++) {
        char text[200];
        snprintf(text, sizeof text, "potential: 0\ndomain: [0, 1]\nunits: {%s}", cases[i].units);
        kw_problem *p = parse(text);
        bool is_exact = strstr(text, "mass: kg") || strstr(text, "mass: MeV");
        ck_assert_double_eq_tol(coefficients(p, 0, 0, 0.5).p / cases[i].expected, 1,
                                is_exact ? 2e-15 : 3e-11);
        kw_problem_destroy(p);
    }
}
END_TEST

START_TEST(energy_factor) {
    kw_problem *p = parse("potential: 0\ndomain: [0, 1]\nunits: {energy: eV}");
    double factor = 0;
    ck_assert_int_eq(kw_problem_energy_factor(p, "cm-1", &factor, NULL), KW_OK);
    ck_assert_double_eq_tol(factor, 1.602176634e-19 / (100 * 6.62607015e-34 * 299792458), 1e-8);
    ck_assert_int_eq(kw_problem_energy_factor(p, "mev", &factor, NULL), KW_INVALID);
    kw_problem_destroy(p);
}
END_TEST

START_TEST(coupled_channels_share_l_and_mass) {
    kw_problem *p = parse("potential: [[x, 2*x], [x + x, 7]]\nl: 2\nmass: 3*x\ndomain: [0, 9]");
    ck_assert_str_eq(p->unknowns[1], "u2");
    ck_assert_double_eq_tol(coefficients(p, 0, 0, 2).q, 2 + 6.0 / (2 * 6 * 4), 1e-15);
    ck_assert_double_eq_tol(coefficients(p, 1, 1, 2).q, 7 + 6.0 / (2 * 6 * 4), 1e-15);
    ck_assert_double_eq_tol(coefficients(p, 1, 1, 2).p, 1.0 / 12, 1e-16);
    ck_assert(coefficients(p, 1, 0, 2).q == 4 && coefficients(p, 1, 0, 2).w == 0);
    kw_problem_destroy(p);
}
END_TEST

START_TEST(states) {
    const struct {
        const char *text;
        kw_states expected;
    } cases[] = {{"2*2", {KW_STATES_INDICES, 0, 4, -INFINITY, INFINITY, {0}}},
                 {"3..7", {KW_STATES_INDICES, 3, 5, -INFINITY, INFINITY, {0}}},
                 {"Bound", {KW_STATES_BOUND, 0, 10, -INFINITY, INFINITY, {0}}},
                 {"{from: -1, to: pi}", {KW_STATES_WINDOW, 0, 10, -1, M_PI, {0}}},
                 {"{to: 2}", {KW_STATES_WINDOW, 0, 10, -INFINITY, 2, {0}}},
                 {"all\nbasis: {intervals: 5}", {KW_STATES_ALL, 0, 10, -INFINITY, INFINITY, {0}}}};
    for (int i = 0; i < COUNT(cases); i++) {
        char text[200];
        snprintf(text, sizeof text, "potential: 0\ndomain: [0, 1]\nstates: %s", cases[i].text);
        kw_problem *p = parse(text);
        const kw_states *a = &p->states, *b = &cases[i].expected;
        ck_assert(a->kind == b->kind && a->first == b->first && a->count == b->count);
        ck_assert(a->from == b->from && a->to == b->to);
        kw_problem_destroy(p);
    }
}
END_TEST

START_TEST(conditions_breakpoints_and_knots) {
    kw_problem *p =
        parse("equation: u'''' = 1\ndomain: [0, pi]\nboundary: [u(0) = u(pi) = 0, \"u'(0) = 1; "
              "natural(pi)\"]\nbreakpoints: [2, 0, 1, 4/2]\nbasis: {knots: [0, 0, 0, 1, pi, pi, pi]}");
    ck_assert_int_eq(p->condition_count, 4);
    ck_assert_str_eq(p->conditions[0].text, "u(0) = 0");
    ck_assert(p->conditions[2].natural_side == -1 && p->conditions[3].natural_side == 1);
    ck_assert(p->breakpoint_count == 2 && p->breakpoints[0] == 1 && p->breakpoints[1] == 2);
    ck_assert(p->basis.order == 3 && p->basis.knot_count == 7 && p->basis.knots[6] == M_PI);
    kw_problem_destroy(p);
}
END_TEST

START_TEST(exact_and_observables) {
    kw_problem *p = parse("potential: w^2*x^2/2\nparameters: {w: 3}\ndomain: [-.inf, Infinity]\n"
                          "exact: w*(n + 1/2)\nobservables: {spread: x^2, force: -w^2*x}");
    ck_assert(kw_evaluate(p->graph, p->exact[0], 2) == 7.5 && p->domain[0] == -INFINITY);
    ck_assert_str_eq(p->observables[1].name, "force");
    ck_assert(kw_evaluate(p->graph, p->observables[1].node, 2) == -18);
    kw_problem_destroy(p);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, defaults);
    tcase_add_loop_test(tests, spellings_of_one_problem, 0, COUNT(oscillators));
    tcase_add_loop_test(tests, wide_encodings, 0, 8);
    tcase_add_test(tests, titles_become_utf8);
    tcase_add_test(tests, units);
    tcase_add_test(tests, energy_factor);
    tcase_add_test(tests, coupled_channels_share_l_and_mass);
    tcase_add_test(tests, states);
    tcase_add_test(tests, conditions_breakpoints_and_knots);
    tcase_add_test(tests, exact_and_observables);
}
