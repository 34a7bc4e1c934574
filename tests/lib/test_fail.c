#include "lib/fail.h"
#include "tests/support/suite.h"

START_TEST(no_character_is_cut_in_two) {
    char text[9];
    kw_format(text, sizeof text, "%.1s!%.4s", "é", "€€");
    ck_assert_str_eq(text, "!€");
    kw_format(text, sizeof text, "%s", "€€€");
    ck_assert_str_eq(text, "€€");
    kw_format(text, sizeof text, "%s", "ééééé");
    ck_assert_str_eq(text, "éééé");
}
END_TEST

START_TEST(a_message_may_quote_the_one_before) {
    kw_error error;
    kw_error_set(&error, KW_IO, "inner");
    ck_assert_int_eq(KW_FAIL(&error, KW_UNMET, "outer: %s", error.message), KW_UNMET);
    ck_assert_int_eq(error.status, KW_UNMET);
    ck_assert_str_eq(error.message, "outer: inner");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, no_character_is_cut_in_two);
    tcase_add_test(tests, a_message_may_quote_the_one_before);
}
