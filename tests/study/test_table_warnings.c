/* Solves with tables, held against the closed forms of the functions that were tabulated. */
#include "tests/study/solved.h"

typedef struct sampling {
    double from, to;
    int count;
    double last_digit; /* 0 for no rounding */
    double offset;
} sampling;

static double morse(double x) {
    return 50 * expm1(2 - x) * expm1(2 - x);
}

static double morse_level(int n) {
    return 10 * (n + 0.5) - (n + 0.5) * (n + 0.5) / 2;
}

/* `text` uses the table as V. */
static kw_result *solve_tabulated(const char *text, double (*f)(double), sampling s) {
    double x[1000], y[1000];
    for (int i = 0; i < s.count; i++) {
        x[i] = s.from + (s.to - s.from) * i / (s.count - 1);
        y[i] = s.offset + (s.last_digit > 0 ? round(f(x[i]) / s.last_digit) * s.last_digit : f(x[i]));
    }
    kw_setting rows = {"functions.V", .x = x, .y = y, .count = (size_t)s.count};
    return solve_problem(create((kw_recipe){.text = text, .settings = &rows, .setting_count = 1}), false);
}

static double amount_in(const kw_result *result, const char *words) {
    const char *warning = warning_with(result, words);
    ck_assert_msg(warning, "no warning says '%s'", words);
    return strtod(strstr(warning, "by about ") + strlen("by about "), NULL);
}

START_TEST(a_fine_table_gives_the_levels_and_no_warning) {
    kw_result *result = solve_tabulated("potential: V\nstates: 4", morse, (sampling){0.2, 8, 800, 0, 0});
    for (int n = 0; n < 4; n++)
        ck_assert_double_eq_tol(kw_result_eigenvalue(result, n), morse_level(n), 1e-10 * morse_level(n));
    assert_no_warning(result);
    kw_result_destroy(result);
}
END_TEST

static const sampling poor[] = {{0.2, 8, 20, 0, 0},     {0.2, 8, 40, 0, 0},     {0.2, 8, 100, 0, 0},
                                {0.2, 8, 100, 1e-2, 0}, {0.2, 8, 300, 1e-5, 0}, {0.2, 8, 100, 0, -1e6}};

START_TEST(a_poor_table_says_how_poor) {
    kw_result *result = solve_tabulated("potential: V\nstates: 4", morse, poor[_i]);
    double off = 0, said = amount_in(result, "limits the accuracy");
    for (int n = 0; n < 4; n++)
        off = fmax(off, fabs(kw_result_eigenvalue(result, n) - poor[_i].offset - morse_level(n)));
    ck_assert_msg(off <= 1.5 * said && said <= 50 * off, "off by %g, said %g", off, said);
    kw_result_destroy(result);
}
END_TEST

START_TEST(a_poor_table_in_a_boundary_value_problem) {
    kw_result *result = solve_tabulated("equation: -u'' = V\nboundary: [u(0) = 0, u(pi) = 0]", sin,
                                        (sampling){0, M_PI, 10, 0, 0});
    double x = M_PI / 2, u = 0, said = amount_in(result, "limits the accuracy");
    ck_assert_int_eq(kw_result_evaluate(result, 0, 0, 0, 1, &x, &u, NULL), KW_OK);
    ck_assert_msg(fabs(u - 1) <= 1.5 * said && said <= 50 * fabs(u - 1), "off by %g, said %g", u - 1, said);
    kw_result_destroy(result);
}
END_TEST

START_TEST(a_short_table_says_what_its_wall_does) {
    sampling s = _i ? (sampling){0.2, 4, 400, 0, 0} : (sampling){1.1, 8, 800, 0, 0};
    kw_result *result = solve_tabulated("potential: V\nstates: 2", morse, s);
    double rise = kw_result_eigenvalue(result, 1) - morse_level(1);
    ck_assert_double_eq_tol(amount_in(result, "against the end") / rise, 1, 0.5);
    kw_result_destroy(result);

    result = solve_tabulated(_i ? "potential: V\nstates: 2\nboundary: u(4) = 0"
                                : "potential: V\nstates: 2\nboundary: u(1.1) = 0",
                             morse, s);
    assert_no_warning(result);
    kw_result_destroy(result);
}
END_TEST

START_TEST(states_above_the_end_are_box_states) {
    kw_result *result = solve_tabulated("potential: V\nstates: 12", morse, (sampling){0.2, 8, 400, 0, 0});
    ck_assert(warning_with(result, "is all that holds"));
    kw_result_destroy(result);
}
END_TEST

/* A Morse well of depth 0.05 under a mass of 1000. */
static double shallow(double x) {
    return morse(x) / 1000;
}

START_TEST(a_large_offset_leaves_the_spacings_their_digits) {
    const char *const texts[] = {
        "potential: V\nmass: 1000\nstates: 4", "equation: -u''/2000 + V*u = E*u\neigenvalue: E\nstates: 4",
        "potential: -451 + 0.05*(1 - exp(2 - x))^2 + 0*V\nmass: 1000\ndomain: [0.2, 8]\nstates: 4"};
    kw_result *result = solve_tabulated(texts[_i], shallow, (sampling){0.2, 8, 800, 0, -451});
    for (int n = 1; n < 4; n++) {
        ck_assert_double_eq_tol(kw_result_eigenvalue(result, n) - kw_result_eigenvalue(result, 0),
                                (morse_level(n) - morse_level(0)) / 1000, 2e-12);
        ck_assert_double_le(kw_result_error(result, n), 1e-11);
    }
    assert_no_warning(result);
    kw_result_destroy(result);
}
END_TEST

/* The levels of |x| are 2^(-1/3) times the zeros of Ai' and Ai. */
START_TEST(straight_lines_between_rows) {
    kw_result *result = solve_problem(
        parse("potential: {table: [[-13, 13], [-1, 1], [0, 0], [2, 2], [14, 14]], order: 2}\nstates: 2"),
        false);
    ck_assert_double_eq_tol(kw_result_eigenvalue(result, 0) * cbrt(2), 1.01879297, 1e-8);
    ck_assert_double_eq_tol(kw_result_eigenvalue(result, 1) * cbrt(2), 2.33810741, 1e-8);
    kw_result_destroy(result);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_fine_table_gives_the_levels_and_no_warning);
    tcase_add_loop_test(tests, a_poor_table_says_how_poor, 0, COUNT(poor));
    tcase_add_test(tests, a_poor_table_in_a_boundary_value_problem);
    tcase_add_loop_test(tests, a_short_table_says_what_its_wall_does, 0, 2);
    tcase_add_test(tests, states_above_the_end_are_box_states);
    tcase_add_loop_test(tests, a_large_offset_leaves_the_spacings_their_digits, 0, 3);
    tcase_add_test(tests, straight_lines_between_rows);
}
