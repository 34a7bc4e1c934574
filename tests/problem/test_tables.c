/* A table as a function: its spline, its range, and rows that stand out. */
#include "solver/problem/tabulated.h"
#include "tests/problem/fixture.h"

/* x^2 - 2x on [1, 4] */
#define ROWS "table: [[1, -1], [2, 0], [3, 3], [4, 8]]"

static kw_problem *tabulate(int count, const double *x, const double *y) {
    kw_setting rows = {"potential", .x = x, .y = y, .count = (size_t)count};
    return create((kw_recipe){.settings = &rows, .setting_count = 1});
}

START_TEST(the_domain_follows_the_argument) {
    kw_problem *p = parse("potential: f(5 - 2*x)\nfunctions: {f: {" ROWS "}}");
    ck_assert(p->domain[0] == 0.5 && p->domain[1] == 2);
    ck_assert_double_eq_tol(potential_at(p, 1.25), 1.25, 1e-14);
    kw_problem_destroy(p);
}
END_TEST

START_TEST(outside) {
    kw_problem *p =
        parse("potential: {" ROWS ", outside: [constant, 32/x]}\ndomain: [0, inf]\nstates: bound");
    ck_assert(potential_at(p, 0.5) == -1 && potential_at(p, 8) == 4 && p->states.kind == KW_STATES_BOUND);
    ck_assert_double_eq_tol(potential_at(p, 2.5), 1.25, 1e-14);
    kw_problem_destroy(p);
    p = parse("potential: if(x < 4, f, 0)\nfunctions: {f: {" ROWS "}}\ndomain: [1, 9]");
    ck_assert(potential_at(p, 8) == 0);
    kw_problem_destroy(p);
}
END_TEST

START_TEST(misuses_are_refused) {
    const char *const cases[][2] = {
        {"potential: {" ROWS "}\ndomain: [0, 4]", "`outside: constant`"},
        {"potential: x\ndomain: [1, 5]\nobservables: {d: {" ROWS "}}", "leaves the range"},
        {"potential: {" ROWS ", order: 6}", "has 4"},
        {"potential: {" ROWS ", columns: [1, 1]}", "must differ"},
        {"potential: f''\nfunctions: {f: {" ROWS ", order: 2}}", "higher 'order'"},
        {"potential: f + f(x + 5)\nfunctions: {f: {" ROWS "}}", "no range in common"},
        {"potential: {file: v.dat}", "did you mean 'table'"}};
    for (int i = 0; i < COUNT(cases); i++) {
        kw_error error = refusal_of((kw_recipe){.text = cases[i][0]});
        assert_says(error.message, cases[i][1]);
    }
}
END_TEST

START_TEST(bound_means_below_the_lower_end) {
    const struct {
        const char *text;
        double threshold;
    } cases[] = {{"potential: {" ROWS "}", -1},
                 {"potential: {" ROWS "}\nl: 4", 8 + 10.0 / 16},
                 {"equation: u'' - 2*f*u = -4*E*u\neigenvalue: E\nfunctions: {f: {" ROWS "}}", -0.5},
                 {"potential: [[f, 3], [3, f]]\nfunctions: {f: {" ROWS "}}", -4}};
    for (int i = 0; i < COUNT(cases); i++) {
        kw_setting bound = {"states", .text = "bound"};
        kw_problem *p = create((kw_recipe){.text = cases[i].text, .settings = &bound, .setting_count = 1});
        ck_assert(p->states.kind == KW_STATES_WINDOW && p->states.from == -INFINITY);
        ck_assert_double_eq_tol(p->states.to, cases[i].threshold, 1e-13);
        kw_problem_destroy(p);
    }
}
END_TEST

START_TEST(enclosures_hold_and_shrink) {
    uint64_t seed = 7;
    double x[40], y[40];
    for (int i = 0; i < 40; i++) {
        x[i] = i + random_real(&seed, 0, 0.7);
        y[i] = 100 + random_real(&seed, -1, 1);
    }
    kw_problem *p = tabulate(40, x, y);
    kw_external f = kw_table_external(p->source->tables->table);
    for (int trial = 0; trial < 700; trial++) {
        double from = random_real(&seed, x[0], x[39]), to = fmin(from + random_scale(&seed, 1e-6, 50), x[39]);
        double at = random_real(&seed, from, to), value = 0, bounds[2];
        int order = trial % 7;
        f.enclose(f.context, order, from, to, bounds);
        ck_assert_int_eq(f.evaluate(f.context, order, 1, &at, &value, NULL), KW_OK);
        ck_assert(bounds[0] - 1e-11 <= value && value <= bounds[1] + 1e-11);
        ck_assert(order > 0 || bounds[1] - bounds[0] <= 100 * (to - from));
    }
    kw_problem_destroy(p);
}
END_TEST

static double morse(double x) {
    return 50 * expm1(2 - x) * expm1(2 - x);
}

static double lennard_jones(double x) {
    return 4 * (pow(x + 0.5, -12) - pow(x + 0.5, -6));
}

static double kinked(double x) {
    return fabs(x - 3.33);
}

static double stepped(double x) {
    return x < 3 ? 0 : 5;
}

static double flat_tail(double x) {
    return 4.5 - 3 * exp(-2 * x);
}

/* Rounded to four decimals, on steps that are even, or that grow. */
static void sample(double (*f)(double), int count, bool is_graded, double *x, double *y) {
    for (int i = 0; i < count; i++) {
        double s = (double)i / (count - 1);
        x[i] = 0.3 + 8 * (is_graded ? s * (0.2 + 0.8 * s) : s);
        y[i] = round(1e4 * f(x[i])) / 1e4;
    }
}

START_TEST(honest_tables_have_no_outliers) {
    double (*const curves[])(double) = {morse, lennard_jones, kinked, stepped, flat_tail};
    double x[400], y[400];
    for (int count = 13; count < 400; count += count / 4)
        for (int k = 0; k < 2 * COUNT(curves); k++) {
            sample(curves[k / 2], count, k % 2, x, y);
            kw_problem *p = tabulate(count, x, y);
            ck_assert_msg(p->warning_count == 0, "curve %d, %d rows: %s", k, count, p->warnings[0]);
            kw_problem_destroy(p);
        }
}
END_TEST

START_TEST(noise_is_no_outlier) {
    static double x[20000], y[20000];
    uint64_t seed = 11;
    for (int i = 0; i < COUNT(x); i++) {
        x[i] = i;
        y[i] = sin(i / 500.0) +
               0.01 * sqrt(-2 * log(random_real(&seed, 1e-300, 1))) * cos(random_real(&seed, 0, M_PI));
    }
    kw_problem *p = tabulate(COUNT(x), x, y);
    ck_assert_msg(p->warning_count == 0, "%s", p->warnings[0]);
    kw_problem_destroy(p);
}
END_TEST

START_TEST(a_mistyped_row_is_named_wherever_it_is) {
    double x[100], y[100];
    for (int row = 0; row < 100; row++) {
        sample(morse, 100, _i, x, y);
        y[row] += row == 0 || row == 99 ? 10 : 0.1;
        kw_problem *p = tabulate(100, x, y);
        char place[20];
        snprintf(place, sizeof place, "row %d:", row + 1);
        ck_assert_msg(p->warning_count == 1, "%d warnings for row %d", p->warning_count, row);
        assert_says(p->warnings[0], place);
        kw_problem_destroy(p);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_domain_follows_the_argument);
    tcase_add_test(tests, outside);
    tcase_add_test(tests, misuses_are_refused);
    tcase_add_test(tests, bound_means_below_the_lower_end);
    tcase_add_test(tests, enclosures_hold_and_shrink);
    tcase_add_test(tests, honest_tables_have_no_outliers);
    tcase_add_test(tests, noise_is_no_outlier);
    tcase_add_loop_test(tests, a_mistyped_row_is_named_wherever_it_is, 0, 2);
}
