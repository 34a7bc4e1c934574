/* Problems changed, or put together, by settings. */
#include "tests/problem/fixture.h"

static const char well[] = "potential: a*x^2\nparameters: {a: 2*L, L: 1}\ndomain: [0, L]\nStates: 3";

static kw_problem *derive(const kw_problem *problem, kw_setting setting) {
    kw_problem *derived = NULL;
    kw_error error = {0};
    kw_status status = kw_problem_derive(problem, 1, &setting, &derived, &error);
    ck_assert_msg(status == KW_OK, "%s", error.message);
    return derived;
}

START_TEST(a_parameter_carries_through_and_the_parent_stays) {
    kw_problem *parent = parse(well), *child = derive(parent, (kw_setting){"parameters.L", .number = 5});
    ck_assert(potential_at(parent, 1) == 2 && parent->domain[1] == 1);
    kw_problem_destroy(parent);
    ck_assert(potential_at(child, 1) == 10 && child->domain[1] == 5);
    double value = 0;
    ck_assert_str_eq(kw_problem_parameter(child, 0, &value), "a");
    ck_assert(value == 10 && !kw_problem_parameter(child, 2, NULL));
    ck_assert(kw_problem_number(child, "test", "a/L", &value, NULL) == KW_OK && value == 2);
    kw_problem_destroy(child);
}
END_TEST

START_TEST(settings_replace_add_and_remove) {
    const kw_setting settings[] = {{"states", .text = "null"},
                                   {"domain.1", .text = "max(2, 3)"},
                                   {"basis.order", .number = 5},
                                   {"parameters.l", .number = 1},
                                   {"observables", .text = "{r: x}"}};
    kw_problem *p = create((kw_recipe){.text = well, .settings = settings, .setting_count = COUNT(settings)});
    ck_assert(p->states.count == 10 && p->domain[1] == 3 && p->basis.order == 5 && p->observable_count == 1);
    ck_assert(potential_at(p, 1) == 3);
    kw_problem_destroy(p);
}
END_TEST

START_TEST(bad_settings_are_named) {
    const struct {
        kw_setting setting;
        const char *words;
    } cases[] = {{{"parameters.A", .number = 1}, "did you mean 'a'"},
                 {{"tolerence", .number = 1e-3}, "did you mean 'tolerance'"},
                 {{"domain.2", .number = 1}, "no position"},
                 {{"parameters.a", .text = "1 +"}, "parameters.a: "},
                 {{"tolerance", .number = NAN}, "undefined"},
                 {{"potential", .x = (double[]){0, 1}, .count = 2}, "both x and y"},
                 {{"potential", .x = (double[]){0, 1}, .y = (double[]){0, NAN}, .count = 2}, "row 2"},
                 {{NULL}, "no key"}};
    for (int i = 0; i < COUNT(cases); i++) {
        kw_error error =
            refusal_of((kw_recipe){.text = well, .settings = &cases[i].setting, .setting_count = 1});
        assert_says(error.message, cases[i].words);
    }
}
END_TEST

static int scaled_cube(void *context, size_t count, const double *x, double *values) {
    for (size_t i = 0; i < count; i++)
        values[i] = *(double *)context * x[i] * x[i] * x[i];
    return 0;
}

START_TEST(a_problem_of_callbacks_and_arrays) {
    double factor = 2, x[] = {3, 1, 0, 2}, y[] = {9, 1, 0, 4};
    const kw_setting settings[] = {{"potential", .text = "f + g'"},
                                   {"functions.f", .callback = scaled_cube, .context = &factor},
                                   {"functions.g", .x = x, .y = y, .count = 4}};
    kw_problem *p = create((kw_recipe){.settings = settings, .setting_count = COUNT(settings)});
    memset(y, 0, sizeof y);
    ck_assert(p->domain[0] == 0 && p->domain[1] == 3);
    ck_assert_double_eq_tol(potential_at(p, 1.5), 2 * 3.375 + 3, 1e-13);
    kw_problem_destroy(p);
}
END_TEST

START_TEST(tables_outlive_their_files) {
    kw_problem *p =
        parse_with_file("potential: a*V\nparameters: {a: 1}\nfunctions: {V: {table: v.dat, columns: [2, 3]}}",
                        "7 0 0\n7 1 1\n7 2 4\n");
    kw_problem *doubled = derive(p, (kw_setting){"parameters.a", .number = 2});
    kw_problem *linear = derive(doubled, (kw_setting){"functions.V.order", .number = 2});
    kw_problem *again = create(*kw_problem_recipe(linear));
    kw_problem_destroy(p);
    kw_problem_destroy(linear);
    ck_assert_double_eq_tol(potential_at(doubled, 1.5), 4.5, 1e-14);
    ck_assert_double_eq_tol(potential_at(again, 1.5), 5, 1e-14);
    kw_problem_destroy(doubled);
    kw_problem_destroy(again);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_parameter_carries_through_and_the_parent_stays);
    tcase_add_test(tests, settings_replace_add_and_remove);
    tcase_add_test(tests, bad_settings_are_named);
    tcase_add_test(tests, a_problem_of_callbacks_and_arrays);
    tcase_add_test(tests, tables_outlive_their_files);
}
