/* What `knotwave solve` prints. */
#include "tests/cli/problems.h"
#include "tests/cli/shell.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double HARTREE_IN_EV = 27.211386245981; /* CODATA 2022 */

START_TEST(json_has_levels_and_eigenfunctions) {
    json_t *result = parse_json(expect(0, BOX "solve - --format json --at 1,L/2 --derivatives 1").out);
    ck_assert_str_eq(string_at(result, "status"), "ok");
    ck_assert_str_eq(string_at(result, "kind"), "eigen");
    ck_assert_double_eq(number_at(result, "samples.x.1"), M_PI / 2);
    for (int n = 0; n < 3; n++) {
        json_t *level = member(result, text_of("eigenvalues.%d", n));
        json_t *state = member(result, text_of("samples.states.%d", n));
        ck_assert_int_eq(json_integer_value(member(level, "index")), n);
        ck_assert_double_le(fabs(number_at(level, "value") - (n + 1) * (n + 1)), number_at(level, "error"));
        ck_assert_double_eq_tol(number_at(state, "u.0"), sqrt(2 / M_PI) * sin(n + 1), 1e-10);
        ck_assert_double_eq_tol(number_at(state, "u'.0"), sqrt(2 / M_PI) * (n + 1) * cos(n + 1), 1e-7);
    }
    ck_assert_double_gt(number_at(result, "basis.size"), number_at(result, "basis.order") - 3);
    ck_assert_double_gt(number_at(result, "seconds"), 0);
    ck_assert_uint_eq(json_array_size(member(result, "warnings")), 0);
}
END_TEST

START_TEST(json_has_a_solution_and_its_derivative) {
    json_t *result = parse_json(expect(0, ROD "solve - --set k=2 --format json --samples 3").out);
    ck_assert_str_eq(string_at(result, "kind"), "bvp");
    ck_assert_double_eq(number_at(result, "samples.x.1"), 0.5);
    ck_assert_double_le(fabs(number_at(result, "samples.u.1") - sinh(1) / sinh(2)),
                        number_at(result, "error"));
    ck_assert_double_eq_tol(number_at(result, "samples.u'.0"), 2 / sinh(2), 1e-8);
}
END_TEST

START_TEST(flags_replace_the_file_s_values) {
    const char *out = expect(0, BOX "solve - --set L=2*pi --states 4..5 --tolerance 1e-6 --format csv").out;
    ck_assert_int_eq(count_of(out, "\n"), 3);
    assert_has(out, "index,value,error\n4,");
    ck_assert_double_eq_tol(csv_number(out, 2, 1), 9, 9e-6);
}
END_TEST

START_TEST(dots_lead_to_any_entry) {
    const char *out = expect(0, BOX "solve - --set domain.1=pi/2 --format csv").out;
    ck_assert_double_eq_tol(csv_number(out, 1, 1), 4, 4e-10);
}
END_TEST

START_TEST(no_two_columns_share_a_name) {
    const char *out =
        expect(0, BOX "solve - --set observables.value=x --set observables.r=x --format csv").out;
    assert_has(out, "index,value,error,<value>,<value>_error,r,r_error\n");
}
END_TEST

START_TEST(a_bound_on_the_continuum_is_called_one) {
    write_file("a.yaml", "{potential: cos(x)/10 - 5*exp(-x^2), domain: [-inf, inf], states: 1}");
    assert_has(expect(0, "knotwave solve a.yaml").out, "The continuum begins at or above ");
}
END_TEST

/* Holds the number that starts `text` to its last digit, and returns what follows it. */
static char *check_digits(const char *text, double truth, int least_decimals) {
    char *end;
    double shown = strtod(text, &end);
    const char *digits = text_of("%.*s", (int)(end - text), text), *point = strchr(digits, '.');
    const char *exponent = strchr(digits, 'e');
    double decimals =
        (point ? (double)strspn(point + 1, "0123456789") : 0) - (exponent ? strtod(exponent + 1, NULL) : 0);
    ck_assert_msg(shown == 0 || decimals >= least_decimals, "%s has too few digits", digits);
    ck_assert_msg(fabs(shown - truth) <= 1.5 * pow(10, shown == 0 ? -least_decimals : -decimals),
                  "%s stands for %.17g", digits, truth);
    return end;
}

START_TEST(table_shows_only_right_digits_of_levels) {
    const char *out = expect(0, OSCILLATOR "solve - --set w=pi --tolerance 1e-%d", _i).out;
    assert_has(out, "E (hartree)");
    assert_has(out, "At x = -inf: ");
    assert_has(out, "At x = inf: ");
    for (int n = 0; n < 3; n++) {
        const char *start = text_of("\n    %d  ", n);
        assert_has(out, start);
        check_digits(strstr(out, start) + strlen(start), M_PI * (n + 0.5), _i - 1);
    }
}
END_TEST

START_TEST(table_shows_only_right_digits_of_a_solution) {
    char *row = strstr(expect(0, ROD "solve - --set k=9 --tolerance 1e-%d", _i).out, "u'\n");
    ck_assert_ptr_nonnull(row);
    row += 3;
    for (int i = 0; i <= 10; i++) {
        double x = strtod(row, &row);
        ck_assert_double_eq_tol(x, i / 10.0, 1e-12);
        row = check_digits(row, sinh(9 * x) / sinh(9), _i - 1);
        row = check_digits(row, 9 * cosh(9 * x) / sinh(9), _i - 4);
    }
}
END_TEST

START_TEST(table_shows_only_right_digits_of_an_eigenfunction) {
    write_file("a.yaml", text_of("{potential: 0, domain: [0, pi], states: 2%s}",
                                 _i ? ", basis: {order: 5, intervals: 20}" : ""));
    char *row = strstr(expect(0, "knotwave solve a.yaml --samples 8").out, "u[1]\n");
    ck_assert_ptr_nonnull(row);
    row += 5;
    for (int i = 0; i < 8; i++) {
        double x = strtod(row, &row);
        for (int n = 1; n <= 2; n++)
            row = check_digits(row, sqrt(2 / M_PI) * sin(n * x), _i ? 3 : 9);
    }
}
END_TEST

START_TEST(energies_are_converted_with_their_errors) {
    json_t *result = parse_json(expect(0, OSCILLATOR "solve - --energy-unit eV --format json").out);
    ck_assert_str_eq(string_at(result, "units.energy"), "eV");
    ck_assert_double_eq_tol(number_at(result, "eigenvalues.1.value"), 1.5 * HARTREE_IN_EV, 1e-8);
    ck_assert_double_le(number_at(result, "eigenvalues.1.true_error"),
                        number_at(result, "eigenvalues.1.error"));
    assert_has(expect(0, OSCILLATOR "solve - --energy-unit eV").out, "E (eV)");
}
END_TEST

START_TEST(matrix_elements_come_in_every_format) {
    json_t *result = parse_json(expect(0, OSCILLATOR "solve - --matrix-elements w*x --format json").out);
    ck_assert_double_eq_tol(fabs(number_at(result, "matrix_elements.values.1.2")), 1, 1e-9);
    ck_assert_double_eq_tol(number_at(result, "matrix_elements.values.0.2"), 0, 1e-9);
    ck_assert_double_lt(number_at(result, "matrix_elements.errors.1.2"), 1e-8);
    ck_assert_uint_eq(json_array_size(member(result, "warnings")), 0);
    const char *csv = expect(0, OSCILLATOR "solve - --matrix-elements x^2 --format csv").out;
    assert_has(csv, "i,j,value,error\n");
    ck_assert_double_eq_tol(csv_number(csv, 9, 2), 2.5, 1e-9);
    const char *table = expect(0, OSCILLATOR "solve - --matrix-elements x^2").out;
    assert_has(table, "<i|x^2|j>");
    assert_has(table, "\n2  1  0 ");
    assert_has(table, "\n2  2  2.50000");
}
END_TEST

START_TEST(observables_stand_beside_their_levels) {
    write_file("a.yaml", "{potential: x^2/2, domain: [-inf, inf], states: 2, observables: {spread: x^2}}");
    json_t *result = parse_json(expect(0, "knotwave solve a.yaml --format json").out);
    ck_assert_double_eq_tol(number_at(result, "eigenvalues.1.observables.spread.value"), 1.5, 1e-9);
    const char *csv = expect(0, "knotwave solve a.yaml --format csv").out;
    assert_has(csv, "index,value,error,spread,spread_error\n");
    ck_assert_double_eq_tol(csv_number(csv, 1, 3), 0.5, 1e-9);
}
END_TEST

/* The coupling's eigenvectors are (2, -1) and (1, 2). */
START_TEST(channels_have_their_weights) {
    write_file("a.yaml", "{potential: [[x^2/2 + 0.1, 0.2], [0.2, x^2/2 + 0.4]], unknown: [a, b], "
                         "domain: [-inf, inf], states: 2}");
    json_t *result = parse_json(expect(0, "knotwave solve a.yaml --format json").out);
    ck_assert_double_eq_tol(number_at(result, "eigenvalues.0.weights.a"), 0.8, 1e-6);
    ck_assert_double_eq_tol(number_at(result, "eigenvalues.1.weights.a"), 0.2, 1e-6);
    const char *table = expect(0, "knotwave solve a.yaml").out;
    assert_has(table, "weight a  weight b");
    assert_has(table, "0.8000    0.2000");
}
END_TEST

START_TEST(samples_of_an_infinite_domain_cover_the_states) {
    const char *csv = expect(0, OSCILLATOR "solve - --samples 41 --format csv").out;
    assert_has(csv, "x,u[0],u[1],u[2]\n");
    ck_assert(csv_number(csv, 1, 0) <= -4 && csv_number(csv, 1, 0) >= -10);
    for (int row = 1; row <= 41; row++) {
        double x = csv_number(csv, row, 0);
        ck_assert_double_eq_tol(csv_number(csv, row, 1), exp(-x * x / 2) / pow(M_PI, 0.25), 1e-10);
    }
}
END_TEST

START_TEST(an_unmet_request_prints_what_was_found) {
    outcome done = expect(1, SHALLOW_WELL "solve - --format json");
    json_t *result = parse_json(done.out);
    ck_assert_str_eq(string_at(result, "status"), "incomplete");
    assert_has(done.err, string_at(result, "reason"));
    ck_assert_uint_eq(json_array_size(member(result, "eigenvalues")), 2);
    ck_assert_double_eq_tol(number_at(result, "eigenvalues.1.value"), -0.5, 1e-10);
    ck_assert_double_eq(number_at(result, "continuum"), 0);
    result = parse_json(expect(1, BRATU "solve - --set lambda=4 --at 0.5 --format json").out);
    ck_assert_str_eq(string_at(result, "status"), "incomplete");
    ck_assert_uint_eq(json_array_size(member(result, "samples.u")), 0);
}
END_TEST

/* Linear B-splines on four unit intervals have the matrices tridiag(-1, 2, -1) and tridiag(1, 4, 1) / 6. */
START_TEST(matrices_are_saved_as_matrix_market) {
    write_file("a.yaml", "{equation: -u'' = E*u, eigenvalue: E, domain: [0, 4], states: all, "
                         "basis: {order: 2, intervals: 4}}");
    expect(0, "knotwave solve a.yaml --matrices box");
    double entries[2][2];
    for (int which = 0; which < 2; which++) {
        const char *text = read_file(text_of("box-%c.mtx", 'a' + which));
        assert_has(text, "%%MatrixMarket matrix coordinate real symmetric\n");
        assert_has(text, "\n3 3 5\n1 1 ");
        entries[which][0] = strtod(strstr(text, "\n1 1 ") + 5, NULL);
        entries[which][1] = strtod(strstr(text, "\n2 1 ") + 5, NULL);
    }
    ck_assert_double_eq_tol(entries[0][1] / entries[0][0], -0.5, 1e-14);
    ck_assert_double_eq_tol(entries[1][1] / entries[1][0], 0.25, 1e-14);
    ck_assert_double_eq_tol(entries[0][0] / entries[1][0], 3, 1e-14);
    expect(0, ROD "solve - --matrices rod");
    assert_has(read_file("rod-a.mtx"), "%%MatrixMarket matrix coordinate real general\n");
}
END_TEST

START_TEST(a_title_stays_text) {
    write_file("a.yaml", "{title: \"=\\\"a\\\\\\n\\e[31m \u03c8\", potential: 0, domain: [0, 1], states: 1}");
    json_t *result = parse_json(expect(0, "knotwave solve a.yaml --format json").out);
    assert_has(string_at(result, "title"), "=\"a\\");
    assert_has(string_at(result, "title"), "\u03c8");
    assert_lacks(expect(0, "knotwave solve a.yaml").out, "\033");
}
END_TEST

void add_tests(TCase *tests) {
    use_shell(tests);
    tcase_add_test(tests, json_has_levels_and_eigenfunctions);
    tcase_add_test(tests, json_has_a_solution_and_its_derivative);
    tcase_add_test(tests, flags_replace_the_file_s_values);
    tcase_add_test(tests, dots_lead_to_any_entry);
    tcase_add_test(tests, no_two_columns_share_a_name);
    tcase_add_test(tests, a_bound_on_the_continuum_is_called_one);
    tcase_add_loop_test(tests, table_shows_only_right_digits_of_levels, 3, 13);
    tcase_add_loop_test(tests, table_shows_only_right_digits_of_a_solution, 4, 13);
    tcase_add_loop_test(tests, table_shows_only_right_digits_of_an_eigenfunction, 0, 2);
    tcase_add_test(tests, energies_are_converted_with_their_errors);
    tcase_add_test(tests, matrix_elements_come_in_every_format);
    tcase_add_test(tests, observables_stand_beside_their_levels);
    tcase_add_test(tests, channels_have_their_weights);
    tcase_add_test(tests, samples_of_an_infinite_domain_cover_the_states);
    tcase_add_test(tests, an_unmet_request_prints_what_was_found);
    tcase_add_test(tests, matrices_are_saved_as_matrix_market);
    tcase_add_test(tests, a_title_stays_text);
}
