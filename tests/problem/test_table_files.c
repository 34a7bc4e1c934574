/* Tables as people save them. */
#include "tests/problem/fixture.h"

static const char problem_text[] = "potential: {table: v.dat}";

/* Each holds the points (0.5, -1.25), (1, 2), (1.5, 1234.5), and gives no warning. */
static const char *const savings[] = {
    "0.5 -1.25\n1 2\n1.5 1234.5",
    "  .5\t\t-1.25  \n\n 1.\t+2\n  1.5   1234.5\n\n",
    "0.5,-1.25\r\n1,2\r\n1.5,1234.5\r\n",
    "0.5, -1.25,\r1, 2,\r1.5, 1234.5,\r,,\r",
    "\xef\xbb\xbfMorse curve, run 3\n\nR (\xc5),V\n0.5,-1.25\n1,2\n1.5,1234.5\nSource: a test\n",
    "sep=;\nR;V\n0,5;-1,25\n;\n1;2\n1,5;1234,5\n",
    "0,5 -1,25\n1 2\n1,5 1234,5\n",
    "0,5\t-1,25\n1\t2\n1,5\t1 234,5\n",
    "0,5;-1,25\n1;2\n1,5;1.234,5\n",
    "\"R\",\"V, \"\"raw\"\"\"\n\"0,5\",\"-1,25\"\n\"1\",\"2\"\n\"1,5\",\"1234,5\"\n",
    "0.5,-1.25\n1,2\n1.5,\"1,234.5\"\n",
    "0.500 -1.250\n1.000 2.000\n1.500 1234.500\n",
    "0,500;-1,250\n1,000;2,000\n1,500;1234,500\n",
    " 5.0D-01 -1.25d+00\n 1.0Q0 0.2E+01\n 1.5 1.2345*^3\n",
    "# 1 2\n% 3 4\n! 5 6\n// 7 8\n0.5 −1.25 # first\n#0.7 9\n1 2 ! second\n1.5 1234.5\n",
    "1.5 1234.5\n1 2\n0.5 -1.25\n",
    "1 2\n1.5 1234.5\n0.5 -1.25\n1.0 2.0\n",
    "0.5,-1.25,\"a, b\",7\n1,2,,8\n1.5,1234.5,#3,nan\n",
    ",R,,V\n,-,,-\n,0.5,,-1.25\n,1,,2\n,1.5,,1234.5\n",
    "R V\n0.5 -1.25\nR V\n1 2\n1.5 1234.5\n\x1a",
    "| R | V |\n| --- | --- |\n|0.5|-1.25|\n|1|2|\n|1.5|1234.5|\n",
};

START_TEST(savings_of_one_table) {
    kw_problem *p = parse_with_file(problem_text, savings[_i]);
    ck_assert(p->domain[0] == 0.5 && p->domain[1] == 1.5);
    ck_assert_double_eq_tol(potential_at(p, 0.5), -1.25, 1e-12);
    ck_assert_double_eq_tol(potential_at(p, 1), 2, 1e-12);
    ck_assert_double_eq_tol(potential_at(p, 1.5), 1234.5, 1e-12);
    ck_assert_msg(p->warning_count == 0, "%s", p->warnings[0]);
    kw_problem_destroy(p);
}
END_TEST

START_TEST(exponents_and_thousands) {
    kw_problem *fortran = parse_with_file(problem_text, "0 0.25-100\n1 0.5-100\n");
    kw_problem *grouped = parse_with_file(problem_text, "0\t1,250\n1\t1,000,000\n");
    ck_assert_double_eq_tol(potential_at(fortran, 1), 0.5e-100, 1e-115);
    ck_assert_double_eq_tol(potential_at(grouped, 0), 1250, 1e-9);
    kw_problem_destroy(fortran);
    kw_problem_destroy(grouped);
}
END_TEST

typedef struct flaw {
    const char *rows, *place, *words;
} flaw;

static const flaw errors[] = {
    {"", "v.dat:1:1:", "no row"},
    {"a 1\nb 2\n", "v.dat:1:1:", "columns 1 and 2"},
    {"0 1\n0 1\n", "v.dat:", "two points"},
    {"0 1\n1 nan\n2 3\n", "v.dat:2:3:", "'nan'"},
    {"0 inf\n1 2\n2 3\n", "v.dat:1:3:", "'inf'"},
    {"0 1\n1 2\n2 ******\n", "v.dat:3:3:", "not a finite number"},
    {"0 1\n1 1e999\n2 3\n", "v.dat:2:3:", "not a finite number"},
    {"0 1\n1 2\n2\n", "v.dat:3:2:", "no number in column 2"},
    {"0 1\nsecond run\n1 2\n", "v.dat:2:1:", "start the line with '#'"},
    {"0 1\n1.2.3 2\n2 3\n", "v.dat:2:1:", "'1.2.3'"},
    {"0 1\n1 2O\n2 3\n", "v.dat:2:3:", "'2O'"},
    {"0,1\n#N/A,2\n2,3\n", "v.dat:2:1:", "'#N/A'"},
    {"0\t1\t5\n1\t\t5\n2\t3\t5\n3\t3\t5\n", "v.dat:2:3:", "no number in column 2"},
    {"0 1\n1 2\n2 3\n1 2.5\n", "v.dat:4:1:", "2 in line 2"},
    {"0,1,5,5\n0,2,6,5\n", "v.dat:2:1:", "decimal commas"},
    {"0.5\t1,234\n1.5\t2.25\n", "v.dat:1:5:", "fraction or thousands"},
};

START_TEST(bad_rows_are_errors) {
    kw_problem *p = NULL;
    kw_error error;
    const flaw *f = &errors[_i];
    ck_assert_int_eq(create_with_file(problem_text, f->rows, strlen(f->rows), &p, &error), KW_INVALID);
    assert_says(error.message, f->place);
    assert_says(error.message, f->words);
}
END_TEST

static const flaw warnings[] = {
    {"3\n0 1\n1 2\n2 3\n", "v.dat:1:1:", "heading"},
    {"x,y\nabout 0,1\n1,2\n2,3\n", "v.dat:2:1:", "heading"},
    {"9 0\n4 1\n1 2\n0 3\n2 4\n5 5\n", "v.dat:1:1:", "swapped"},
    {"0 1\n1 2\n2 3\nTotal 6\n", "v.dat:4:1:", "footer"},
    {"6 2\n0 1\n1 2\n2 3\n3 4\n4 5\n5 6\n", "v.dat:1:1:", "out of order"},
    {"0.5 1 5\n1.5   5\n2.5 3 5\n", "v.dat:2:1:", "missing"},
    {"0.5,1.5\n1,5,2.5\n2.5,3.5\n", "v.dat:2:1:", "holds a comma"},
    {",R,V\n0,0.5,7\n1,0.6,8\n2,0.7,9\n", "v.dat:2:1:", "`columns: [2, 3]`"},
    {"1\t1,234\n2\t2,345\n", "v.dat:1:1:", "thousands"},
};

START_TEST(doubtful_rows_are_warnings) {
    kw_problem *p = parse_with_file(problem_text, warnings[_i].rows);
    ck_assert_int_eq(p->warning_count, 1);
    assert_says(p->warnings[0], warnings[_i].place);
    assert_says(p->warnings[0], warnings[_i].words);
    kw_problem_destroy(p);
}
END_TEST

START_TEST(a_missing_file_is_blamed_on_its_line) {
    kw_error error = refusal_of((kw_recipe){.text = problem_text, .folder = KW_SOURCE_DIR});
    ck_assert_int_eq(error.status, KW_IO);
    assert_says(error.message, ":1:20: cannot read");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, savings_of_one_table, 0, COUNT(savings));
    tcase_add_test(tests, exponents_and_thousands);
    tcase_add_loop_test(tests, bad_rows_are_errors, 0, COUNT(errors));
    tcase_add_loop_test(tests, doubtful_rows_are_warnings, 0, COUNT(warnings));
    tcase_add_test(tests, a_missing_file_is_blamed_on_its_line);
}
