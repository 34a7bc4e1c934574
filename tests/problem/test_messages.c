/* Slips in problem files: each gets its place, its cause and a way to mend it. */
#include "solver/problem/bounds.h"
#include "tests/problem/fixture.h"

#define WELL "potential: x^2\ndomain: [0, 1]\n"
#define ROD "equation: u'' = 1\ndomain: [0, 1]\n"

typedef struct slip {
    const char *text, *place, *words;
} slip;

static const slip errors[] = {
    {"", ":1:1:", "empty"},
    {"- a\n- b", ":1:1:", "key: value"},
    {"domain: [0, 1]", ":1:1:", "nothing to solve"},
    {"potential: x", ":1:1:", "`domain` is missing"},
    {WELL "staets: 3", ":3:1:", "did you mean 'states'"},
    {WELL "k: 2", ":3:1:", "under `parameters`"},
    {WELL "bc: periodic", ":3:1:", "did you mean 'boundary'"},
    {WELL "states: 3\nStates: 4", ":4:1:", "repeated, after line 3"},
    {WELL "---\nstates: 3", ":4:1:", "second document"},
    {WELL "parameters:\n\ta: 1", ":4:1:", "tab"},
    {WELL "states:3\nl: 1", ":3:1:", "space must follow the colon"},
    {WELL "states = 3", ":3:1:", "colon, not '='"},
    {WELL "title: Morse: a test", ":3:13:", "double quotes"},
    {WELL " states: 3", ":3:2:", "line up"},
    {"equation: - u'' = 1\ndomain: [0, 1]", ":1:11:", "remove the space"},
    {"potential: x\ndomain: [0, inf)", ":2:9:", "ends with ']'"},
    {"potential: x\ndomain: (0, 1)", ":2:9:", "square brackets"},
    {"potential: x\ndomain: [0,5, 1,5]", ":2:9:", "decimal comma"},
    {"potential: x\ndomain: [1, 0]", ":2:9:", "backwards"},
    {"potential: x\ndomain: [0, x]", ":2:13:", "must be a constant"},
    {WELL "functions: {f: max(x, 1)}", ":3:21:", "double quotes"},
    {WELL "parameters: {a: 0,5}", ":3:19:", "decimal comma"},
    {WELL "parameters: {a: b, b: a}", ":3:14:", "a -> b -> a"},
    {WELL "parameters: {x: 1}", ":3:14:", "already the variable"},
    {WELL "functions: {f(x): x}", ":3:13:", "no argument"},
    {WELL "breakpoints: [0,5, 0,7]", ":3:15:", "decimal comma"},
    {WELL "breakpoints: 2", ":3:14:", "outside the domain"},
    {WELL "states: 0", ":3:9:", "whole number from 1"},
    {WELL "states: 3-7", ":3:9:", "3..7"},
    {WELL "states: all", ":3:9:", "fixed basis"},
    {WELL "states: {from: 2, to: 1}", ":3:9:", "empty"},
    {WELL "states: 1e9", ":3:9:", "limit"},
    {WELL "tolerance: 0", ":3:12:", "between 0 and 1"},
    {WELL "mass: -1", ":3:7:", "positive"},
    {WELL "units: {energy: erg}", ":3:17:", "choose from hartree"},
    {WELL "basis: {order: 3, knots: [0, 0, 0.5, 1, 1]}", ":3:26:", "repeat the end knots"},
    {WELL "observables: {contact: delta(x - 0.5)}", ":3:24:", "delta"},
    {"potential: [[x, 1], [2, x]]\ndomain: [0, 1]", ":1:22:", "symmetric"},
    {"potential: [[x, 1], [1]]\ndomain: [0, 1]", ":1:21:", "needs 2 entries"},
    {"potential: -1/r\ndomain: [0, inf]", ":1:15:", "`variable: r`"},
    {"equation: -u'' = E*u\ndomain: [0, 1]", ":1:18:", "`eigenvalue: E`"},
    {"equation: \"\\u03c0*u'' = k\"\ndomain: [0, 1]", ":1:25:", "unknown name 'k'"},
    {"equation: u'' +\n  2*k = 0\ndomain: [0, 1]", ":2:5:", "unknown name 'k'"},
    {"potential: data/co.CSV", ":1:12:", "`{table: data/co.CSV}`"},
    {"potential: V(x) = x^2\ndomain: [0, 1]", ":1:12:", "only the right-hand side"},
    {"potential: 2*np.exp(x)\ndomain: [0, 1]", ":1:14:", "no prefix"},
    {"potential: l*(l+1)/(2*x^2)\nl: 1\ndomain: [0, 1]", ":1:12:", "centrifugal term by itself"},
    {ROD "eigenvalue: E", ":3:13:", "in no equation"},
    {ROD "mass: 2", ":3:7:", "goes with `potential`"},
    {ROD "boundary: dirichlet", ":3:11:", "u(0) = 0"},
    {ROD "boundary: [u(0) = 0, u(2) = 0]", ":3:24:", "not an end"},
    {ROD "boundary: [periodic, u(0) = 0]", ":3:12:", "all the conditions"},
    {ROD "boundary: [u(0) = 0, u(1) = 0,5]", ":3:31:", "decimal comma"},
};

START_TEST(errors_name_place_and_cause) {
    kw_error error = refusal_of((kw_recipe){.text = errors[_i].text});
    ck_assert_int_eq(error.status, KW_INVALID);
    assert_says(error.message, errors[_i].place);
    assert_says(error.message, errors[_i].words);
}
END_TEST

/* These are valid, but hardly what was meant. */
static const slip warnings[] = {
    {"equation: '-u'' = 1'\ndomain: [0, 1]", ":1:11:", "one prime"},
    {"equation:\n  - u'' = 1\ndomain: [0, 1]", ":2:3:", "no minus sign"},
    {WELL "title: \xdf\xec\xe0", ":3:8:", "Windows-1252"},
    {WELL "parameters: {l: 1}", ":3:14:", "`l: l`"},
    {"potential: l*(l+1)/(2*x^2) - 1/x\nl: l\nparameters: {l: 2}\ndomain: [0, inf]",
     ":2:4:", "hold it already"},
};

START_TEST(a_potential_may_depend_on_l_in_other_ways) {
    kw_problem *p = parse("{potential: -1/x + l*exp(-x)/x, l: l, parameters: {l: 2}, domain: [0, inf]}");
    ck_assert_int_eq(p->warning_count, 0);
    kw_problem_destroy(p);
}
END_TEST

START_TEST(warnings_name_place_and_cause) {
    kw_problem *p = parse(warnings[_i].text);
    ck_assert_int_eq(p->warning_count, 1);
    assert_says(p->warnings[0], warnings[_i].place);
    assert_says(p->warnings[0], warnings[_i].words);
    kw_problem_destroy(p);
}
END_TEST

START_TEST(the_caret_counts_characters) {
    kw_error error = refusal_of((kw_recipe){.path = "a.yaml", .text = "domain: [0, 1]\npotential: π·k\n"});
    assert_says(error.message, "a.yaml:2:14: ");
    assert_says(error.message, "\n    potential: π·k\n                 ^");
}
END_TEST

START_TEST(files_that_are_no_problem) {
    ck_assert_int_eq(refusal_of((kw_recipe){.path = KW_SOURCE_DIR "/no such file"}).status, KW_IO);
    ck_assert_int_eq(refusal_of((kw_recipe){.path = KW_SOURCE_DIR}).status, KW_IO);
    kw_error error = refusal_of((kw_recipe){.text = "PK\3\4\24\0\6\0\10", .text_size = 9});
    assert_says(error.message, "spreadsheet");
}
END_TEST

/* `line` is written `count` times, given its number and the next. */
static void assert_over_limit(const char *head, const char *line, int count, const char *tail) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    fputs(head, stream);
    for (int i = 0; i < count; i++)
        fprintf(stream, line, i, i + 1);
    fputs(tail, stream);
    fclose(stream);
    kw_error error = refusal_of((kw_recipe){.text = text});
    assert_says(error.message, "limit");
    free(text);
}

START_TEST(limits) {
    assert_over_limit(WELL, "# a comment that takes up thirty-two bytes\n", KW_MAX_FILE_BYTES / 32, "");
    assert_over_limit(WELL "states: ", "[", 100000, "");
    assert_over_limit("a: &a0 [x, x]\n", "b%1$d: &a%2$d [*a%1$d, *a%1$d, *a%1$d]\n", 100, "");
    assert_over_limit(WELL "parameters:\n", "  a%d: %d\n", KW_MAX_NAMES + 1, "");
    assert_over_limit(WELL "parameters:\n", "  a%d: a%d\n", 100, "  a100: 1");
    assert_over_limit("domain: [0, 1]\nequation:\n", "  - u%d'' = %d\n", KW_MAX_UNKNOWNS + 1, "");
    assert_over_limit(ROD "boundary:\n", "  - u(0) = %d/%d\n", KW_MAX_CONDITIONS + 1, "");
    assert_over_limit(ROD "boundary: ", "u(0) = ", KW_MAX_CHAIN_BYTES, "0");
    assert_over_limit(WELL "basis:\n knots: [", "1,", KW_MAX_DOCUMENT_ITEMS, "]");
    assert_over_limit(WELL "breakpoints:\n", "  - %d/%d\n", KW_MAX_BREAKPOINTS + 1, "");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, errors_name_place_and_cause, 0, COUNT(errors));
    tcase_add_loop_test(tests, warnings_name_place_and_cause, 0, COUNT(warnings));
    tcase_add_test(tests, a_potential_may_depend_on_l_in_other_ways);
    tcase_add_test(tests, the_caret_counts_characters);
    tcase_add_test(tests, files_that_are_no_problem);
    tcase_add_test(tests, limits);
}
