/* knotwave basis */
#include "tests/cli/shell.h"

#include <math.h>

static json_t *basis_json(const char *flags) {
    return parse_json(expect(0, "knotwave basis %s --format json", flags).out);
}

static void assert_list(json_t *root, const char *path, size_t count, const double *expected) {
    ck_assert_uint_eq(json_array_size(member(root, path)), count);
    for (size_t i = 0; i < count; i++)
        ck_assert_double_eq_tol(number_at(root, text_of("%s.%zu", path, i)), expected[i], 1e-14);
}

START_TEST(json_has_the_knots_and_a_full_row_a_point) {
    json_t *root = basis_json("--order 3 --knots 0,1,1,3,4,6,6,6 --at 7/2,6,-1");
    assert_list(root, "knots", 8, (double[]){0, 1, 1, 3, 4, 6, 6, 6});
    assert_list(root, "values.0", 5, (double[]){0, 1 / 12.0, 5 / 6.0, 1 / 12.0, 0});
    assert_list(root, "values.1", 5, (double[]){0, 0, 0, 0, 1});
    assert_list(root, "values.2", 5, (double[]){0, 0, 0, 0, 0});
}
END_TEST

START_TEST(a_domain_gets_clamped_knots_and_even_samples) {
    json_t *root =
        basis_json("--degree 1 --domain 0,4 --intervals 2 --spacing quadratic --samples 3 --derivative 1");
    assert_list(root, "knots", 5, (double[]){0, 0, 1, 4, 4});
    assert_list(root, "x", 3, (double[]){0, 2, 4});
    assert_list(root, "values.0", 3, (double[]){-1, 1, 0});
    assert_list(root, "values.2", 3, (double[]){0, -1 / 3.0, 1 / 3.0});
}
END_TEST

START_TEST(sas_knots_are_shown_as_sas_counts_them) {
    json_t *root = basis_json("--sas --degree 3 --knots 0,1,2,3,4,5,6,7,8 --at 2.5");
    assert_list(root, "knots", 9, (double[]){0, 1, 2, 3, 4, 5, 6, 7, 8});
    assert_list(root, "values.0", 7, (double[]){1 / 48.0, 23 / 48.0, 23 / 48.0, 1 / 48.0, 0, 0, 0});
    root = basis_json("--sas --degree 0 --interior 1 --at 4,3,2");
    assert_list(root, "knots", 2, (double[]){3, 4 + 1e-12});
    assert_list(root, "values.1", 2, (double[]){1, 0});
    root = basis_json("--sas --degree 1 --interior 1 --domain 0,2 --samples 3");
    assert_list(root, "values.1", 3, (double[]){0, 1, 0});
}
END_TEST

static const struct {
    const char *name;
    double first_row[3];
} hats[] = {{"overlap", {1 / 6.0, 1 / 12.0, 0}}, {"derivative", {-0.5, 0.5, 0}}, {"stiffness", {2, -2, 0}}};

START_TEST(matrices_agree_in_every_format) {
    const char *flags = text_of("--order 2 --domain 0,1 --intervals 2 --matrix %s", hats[_i].name);
    assert_list(basis_json(flags), "matrix.0", 3, hats[_i].first_row);
    const char *csv = expect(0, "knotwave basis %s --format csv", flags).out;
    ck_assert_str_eq(csv_cell(csv, 0, 2), "B1");
    ck_assert_double_eq_tol(csv_number(csv, 1, 2), hats[_i].first_row[1], 1e-15);

    expect(0, "knotwave basis %s --output m.mtx", flags);
    assert_has(read_file("m.mtx"), _i == 1 ? "matrix coordinate real general\n" : "real symmetric\n");
    const char *entry = expect(0, "sed -n 's/^2 1 /entry\\n/p' m.mtx").out;
    ck_assert_double_eq_tol(csv_number(entry, 1, 0), hats[_i].first_row[1] * (_i == 1 ? -1 : 1), 1e-15);
}
END_TEST

START_TEST(quadrature_is_gauss_s_on_each_interval) {
    json_t *root = basis_json("--order 2 --knots -1,1,1,5 --quadrature");
    double g = 1 / sqrt(3);
    assert_list(root, "quadrature.nodes", 4, (double[]){-g, g, 3 - 2 * g, 3 + 2 * g});
    assert_list(root, "quadrature.weights", 4, (double[]){1, 1, 2, 2});
}
END_TEST

static const struct {
    int status;
    const char *flags, *message;
} mistakes[] = {
    {2, "", "needs --knots LIST, or --domain"},
    {2, "--order 2 --knots 0,2,1,3", "must not decrease"},
    {2, "--order 2 --knots 0,nan,3", "--knots"},
    {2, "--knots 0,1,2", "too few knots"},
    {2, "--order 2 --knots 0,0,0,1", "multiplicity"},
    {2, "--order 2 --degree 1 --knots 0,1,2", "--order or --degree"},
    {2, "--order 0 --knots 0,1,2", "--order"},
    {2, "--domain 1,0 --intervals 3", "A < B"},
    {2, "--domain 0,1 --intervals 3 --spacing log", "unknown spacing"},
    {2, "--domain 0,1 --intervals 3 --derivative 1", "give --at"},
    {2, "--domain 0,1 --intervals 3 --matrix mass", "overlap"},
    {2, "--domain 0,1 --intervals 3 --format mtx", "give --matrix"},
    {2, "--domain 0,1 --intervals 3 --at 0 --quadrature --format csv", "one table"},
    {2, "--domain 0,1 --intervals 20000 --matrix overlap", "--format mtx"},
    {2, "--interior 3 --at 0,1", "goes with --sas"},
    {2, "--sas --interior 3", "the data's range"},
    {2, "--sas --interior 3 --at 1", "span"},
    {1, "--domain 0,1e-200 --intervals 1 --at 0 --derivative 2 --format json", "overflows"},
};

START_TEST(mistakes_are_named_before_anything_is_printed) {
    outcome refusal = expect(mistakes[_i].status, "knotwave basis %s", mistakes[_i].flags);
    assert_has(refusal.err, mistakes[_i].message);
    ck_assert_str_eq(refusal.out, "");
}
END_TEST

void add_tests(TCase *tests) {
    use_shell(tests);
    tcase_add_test(tests, json_has_the_knots_and_a_full_row_a_point);
    tcase_add_test(tests, a_domain_gets_clamped_knots_and_even_samples);
    tcase_add_test(tests, sas_knots_are_shown_as_sas_counts_them);
    tcase_add_loop_test(tests, matrices_agree_in_every_format, 0, sizeof hats / sizeof *hats);
    tcase_add_test(tests, quadrature_is_gauss_s_on_each_interval);
    tcase_add_loop_test(tests, mistakes_are_named_before_anything_is_printed, 0,
                        sizeof mistakes / sizeof *mistakes);
}
