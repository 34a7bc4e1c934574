/* Every file in problems/ solves, and is held to its `exact` if it has one. */
#include "tests/cli/shell.h"

#include <float.h>
#include <glob.h>
#include <math.h>
#include <string.h>

static const double ROUNDING = 8 * DBL_EPSILON; /* of `exact` itself, relative */

static glob_t gallery;

static void check_levels(const char *path, json_t *result, double tolerance) {
    json_t *levels = member(result, "eigenvalues"), *level;
    size_t count = json_array_size(levels), i;
    ck_assert_msg(count > 0, "%s has no states", path);
    double span = number_at(json_array_get(levels, count - 1), "value") - number_at(levels, "0.value");
    json_array_foreach(levels, i, level) {
        double scale = fmax(fabs(number_at(level, "value")), span / 100),
               off = number_at(level, "true_error");
        ck_assert_msg(off <= fmin(number_at(level, "error"), tolerance * scale) + ROUNDING * scale,
                      "%s: level %zu is off by %g, with an error of %g", path, i, off,
                      number_at(level, "error"));
    }
}

static double largest_sample(json_t *result) {
    double largest = 0;
    const char *name;
    json_t *column;
    json_object_foreach(member(result, "samples"), name, column) {
        for (size_t p = 0; p < json_array_size(column) && strcmp(name, "x") != 0; p++)
            largest = fmax(largest, fabs(json_number_value(json_array_get(column, p))));
    }
    return largest;
}

static void check_solution(const char *path, const char *flags) {
    json_t *result =
        parse_json(expect(0, "knotwave solve '%s' %s --samples 50 --derivatives 0", path, flags).out);
    double off = number_at(result, "true_error"), error = number_at(result, "error");
    ck_assert_msg(off <= error + ROUNDING * largest_sample(result), "%s is off by %g, with an error of %g",
                  path, off, error);
}

START_TEST(file_solves_within_its_error) {
    ck_assert_msg(gallery.gl_pathc > 0, "the gallery is empty");
    const char *path = gallery.gl_pathv[_i / 2], *text = read_file(path);
    const char *flags = _i % 2 ? "--format json --tolerance 1e-6" : "--format json";
    json_t *result = parse_json(expect(0, "knotwave solve '%s' %s", path, flags).out);
    ck_assert_str_eq(string_at(result, "status"), "ok");
    if (!strstr(text, "\nexact:"))
        return;
    bool own_tolerance = strstr(text, "\ntolerance:");
    if (strcmp(string_at(result, "kind"), "bvp") == 0)
        check_solution(path, flags);
    else if (!strstr(text, "\nbasis:"))
        check_levels(path, result, _i % 2 ? 1e-6 : own_tolerance ? 1 : 1e-10);
    else
        check_levels(path, result, 1);
}
END_TEST

void add_tests(TCase *tests) {
    use_shell(tests);
    glob(KW_SOURCE_DIR "/problems/*.yaml", 0, NULL, &gallery);
    tcase_add_loop_test(tests, file_solves_within_its_error, 0,
                        gallery.gl_pathc ? 2 * (int)gallery.gl_pathc : 1);
}
