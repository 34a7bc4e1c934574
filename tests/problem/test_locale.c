/* Reading under a Turkish locale, where 0.5 is 0,5 and the lower case of I is not i. */
#include "tests/problem/fixture.h"

#include <locale.h>

START_TEST(the_locale_changes_nothing) {
    ck_assert_msg(setlocale(LC_ALL, "tr_TR.ISO-8859-9"),
                  "the locale is missing: run this test through ctest");
    kw_problem *p = parse_with_file("POTENTIAL: 0.25*V\nFUNCTIONS: {V: {table: v.dat}}\nDOMAIN: [0.5, 1.5]",
                                    "0.5 1.5\n1.5 2.5\n");
    kw_error error = refusal_of((kw_recipe){.text = "potential: x\ndomain: [2.5, 1.5]"});
    setlocale(LC_ALL, "C");
    ck_assert(p->domain[0] == 0.5 && p->domain[1] == 1.5);
    ck_assert_double_eq_tol(potential_at(p, 1), 0.5, 1e-15);
    assert_says(error.message, "from 2.5 to 1.5");
    kw_problem_destroy(p);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_locale_changes_nothing);
}
