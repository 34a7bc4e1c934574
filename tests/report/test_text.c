/* Numbers and words as text: digits, sheets and JSON. */
#include "solver/report/json.h"
#include "solver/report/sheet.h"
#include "solver/report/text.h"
#include "tests/support/suite.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    double value, error;
    const char *text;
} measurements[] = {
    {1.23456789, 3e-5, "1.2346"},
    {-0.125, 2e-14, "-0.1250000000000"},
    {12345.678, 20, "1.23e+04"},
    {1.23456e-20, 2e-23, "1.23e-20"},
    {3e-16, 1e-14, "0"},
    {-3e-16, 1e-14, "0"},
    {9.99996, 3e-5, "10.0000"},
    {1.0 / 3, 0, "0.333333333333333"},
    {0.5, NAN, "0.5"},
    {INFINITY, 1, "inf"},
};

START_TEST(digits_stop_at_the_error) {
    ck_assert_str_eq(kw_digits_measured(measurements[_i].value, measurements[_i].error).text,
                     measurements[_i].text);
}
END_TEST

START_TEST(printing_loses_no_more_than_the_last_place_and_never_shrinks_an_error) {
    uint64_t seed = 1;
    for (int trial = 0; trial < 5000; trial++) {
        double value = random_real(&seed, -1, 1) * random_scale(&seed, 1e-30, 1e30);
        double error = fabs(value) * random_scale(&seed, 1e-13, 10);
        double shown = strtod(kw_digits_error(error).text, NULL);
        ck_assert(fabs(strtod(kw_digits_measured(value, error).text, NULL) - value) <= 5 * error);
        ck_assert(shown >= error * (1 - 1e-11) && shown <= 1.1 * error);
        ck_assert(strtod(kw_digits_exact(value).text, NULL) == value);
    }
}
END_TEST

START_TEST(cleaning_leaves_valid_text_without_control_characters) {
    char *clean = kw_text_clean("a\033[1m\n\u03c8\xff\xc0\x80\xed\xa0\x80\xe2\x82", "\n");
    ck_assert_str_eq(clean, "a [1m\n\u03c8????????");
    free(clean);
}
END_TEST

static char *written;
static size_t written_size;

static FILE *capture(void) {
    return open_memstream(&written, &written_size);
}

static void assert_sheet(kw_sheet *sheet, const char *expected) {
    ck_assert_int_eq(kw_sheet_finish(sheet, NULL), KW_OK);
    fclose(sheet->stream);
    ck_assert_str_eq(written, expected);
    free(written);
}

START_TEST(csv_text_is_never_a_formula) {
    kw_sheet sheet = {.stream = capture(), .format = KW_REPORT_CSV};
    static const char *const texts[] = {"=1+1", "-x", " @a", "\t+1", "a,\"b\"", "two\nlines", "u'"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        kw_sheet_text(&sheet, "%s", texts[i]);
    kw_sheet_real(&sheet, -0.1, 3);
    kw_sheet_real(&sheet, NAN, 3);
    kw_sheet_end_row(&sheet);
    assert_sheet(&sheet, "'=1+1,'-x,' @a,' +1,\"a,\"\"b\"\"\",two lines,u',-0.10000000000000001,\n");
}
END_TEST

START_TEST(a_table_aligns_its_points) {
    kw_sheet sheet = {.stream = capture(), .format = KW_REPORT_TABLE};
    kw_sheet_text(&sheet, "n");
    kw_sheet_text(&sheet, "\u03bb");
    kw_sheet_text(&sheet, "error");
    kw_sheet_end_row(&sheet);
    for (int row = 0; row < 2; row++) {
        kw_sheet_integer(&sheet, 9 + row);
        kw_sheet_measured(&sheet, row ? 100.5 : -1.25, row ? 0.05 : 0.0005);
        kw_sheet_error(&sheet, row ? 0.05 : 0.0005);
        kw_sheet_end_row(&sheet);
    }
    assert_sheet(&sheet, " n  \u03bb        error\n"
                         " 9   -1.250  5.0e-04\n"
                         "10  100.5    5.0e-02\n");
}
END_TEST

START_TEST(json_reads_back_whatever_went_in) {
    kw_json json = {.stream = capture()};
    kw_json_open(&json, NULL, '{', KW_JSON_LINES);
    kw_json_text(&json, "a\"b", "\\ \" \n \u03c8 \xff");
    kw_json_reals(&json, "reals", 4, (double[]){0.1, 2, NAN, -INFINITY});
    kw_json_open(&json, "empty", '[', KW_JSON_LINES);
    kw_json_close(&json, ']');
    kw_json_close(&json, '}');
    fclose(json.stream);
    json_t *read = json_loads(written, 0, NULL);
    json_t *expected = json_pack("{ss s[ffnn] s[]}", "a\"b", "\\ \" \n \u03c8 ?", "reals", 0.1, 2.0, "empty");
    ck_assert_msg(json_equal(read, expected), "%s", written);
    json_decref(read);
    json_decref(expected);
    free(written);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, digits_stop_at_the_error, 0, sizeof measurements / sizeof *measurements);
    tcase_add_test(tests, printing_loses_no_more_than_the_last_place_and_never_shrinks_an_error);
    tcase_add_test(tests, cleaning_leaves_valid_text_without_control_characters);
    tcase_add_test(tests, csv_text_is_never_a_formula);
    tcase_add_test(tests, a_table_aligns_its_points);
    tcase_add_test(tests, json_reads_back_whatever_went_in);
}
