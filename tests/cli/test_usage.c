/* Help, and the messages for bad usage. */
#include "tests/cli/problems.h"
#include "tests/cli/shell.h"

#include <string.h>

static const char *const commands[] = {"", "solve", "converge", "sweep", "basis"};

START_TEST(every_example_in_the_help_runs) {
    outcome help = expect(0, "knotwave %s --help", commands[_i]);
    ck_assert_str_eq(help.err, "");
    ck_assert_str_eq(expect(0, "knotwave help %s", commands[_i]).out, help.out);
    assert_has(help.out, "\nExamples:\n  ");
    char *rest = strstr(help.out, "\nExamples:\n") + strlen("\nExamples:\n");
    for (const char *line; (line = strsep(&rest, "\n")) && line[0];)
        expect(0, "%s", line);
}
END_TEST

START_TEST(every_flag_in_the_help_is_in_the_manual) {
    const char *manual =
        read_file(_i == 4 ? KW_SOURCE_DIR "/docs/splines.md" : KW_SOURCE_DIR "/docs/command-line.md");
    const char *help = expect(0, "knotwave %s --help", commands[_i]).out;
    for (const char *flag = help; (flag = strstr(flag, "\n  --")); flag++)
        assert_has(manual, text_of("%.*s", (int)strcspn(flag + 3, " "), flag + 3));
}
END_TEST

START_TEST(version_is_the_library_s) {
    ck_assert_str_eq(expect(0, "knotwave --version").out, "knotwave " KW_VERSION_TEXT "\n");
}
END_TEST

static const struct {
    const char *command, *message;
} mistakes[] = {
    {"knotwave", "no command"},
    {"knotwave slove x", "did you mean 'solve'"},
    {"touch a.yaml; knotwave a.yaml", "knotwave solve a.yaml"},
    {"knotwave solve", "needs a problem file"},
    {"knotwave solve nowhere.yaml", "nowhere.yaml"},
    {"knotwave solve .", "directory"},
    {"knotwave solve -", "empty"},
    {"printf 'potential: x^2\\ndomian: [0, 1]\\n' | knotwave solve -", "<stdin>:2:1: "},
    {BOX "solve - --fromat json", "did you mean --format"},
    {BOX "solve - --tol 1e-3", "did you mean --tolerance"},
    {BOX "solve - --format xml", "table, json or csv"},
    {BOX "solve - --format", "needs a value"},
    {BOX "solve - --at 1 --at 2", "given twice"},
    {BOX "solve - --at 1, 2", "unexpected argument '2'"},
    {BOX "solve - --at 1,,2", "a number is missing"},
    {BOX "solve - --at 4", "outside the domain"},
    {BOX "solve - --at 1 --samples 3", "one of them"},
    {BOX "solve - --samples 0", "whole number from 1"},
    {BOX "solve - --samples 2.5", "whole number from 1"},
    {BOX "solve - --derivatives 1", "needs points"},
    {BOX "solve - --set L", "NAME=VALUE"},
    {BOX "solve - --set M=1", "M"},
    {BOX "solve - --tolerance=-1", "tolerance"},
    {BOX "solve - --energy-unit eV", "potential"},
    {BOX "solve - --matrix-elements 'x+'", "--matrix-elements"},
    {BOX "solve - --matrix-elements d/dx", "not derivatives"},
    {BOX "solve - --matrix-elements x --at 1 --format csv", "not both"},
    {BOX "solve - --output nowhere/a.csv", "nowhere/a.csv"},
    {BOX "solve - --plot a.jpg", ".svg, .png or .pdf"},
    {BOX "solve - --plot nowhere/a.png", "nowhere/a.png"},
    {BOX "solve - --plot a.svg --output a.svg", "the same file"},
    {ROD "solve - --matrix-elements x", "needs an eigenproblem"},
    {OSCILLATOR "solve - --at inf", "not a finite number"},
    {OSCILLATOR "solve - --energy-unit furlong", "furlong"},
    {BOX "converge - --orders 1", "from 2 to"},
    {BOX "converge - --orders 5..3", "from 5 to"},
    {BOX "converge - --intervals 0", "from 1 to"},
    {BOX "converge - --spacing wobbly", "wobbly"},
    {BOX "converge - --orders 2..40 --intervals 1..1000", "the limit is"},
    {BOX "sweep -", "needs --vary"},
    {BOX "sweep - --vary L", "NAME=FROM:TO:COUNT"},
    {BOX "sweep - --vary L=1:2", "NAME=FROM:TO:COUNT"},
    {BOX "sweep - --vary L=1:2:0.1", "COUNT"},
    {BOX "sweep - --vary L=1:inf:3", "not finite"},
    {BOX "sweep - --vary L=0:2:3:log", "cross 0"},
    {BOX "sweep - --vary M=1:2:3", "`parameters` (L)"},
    {BOX "sweep - --vary L=1,2 --vary L=3,4", "twice"},
    {BOX "sweep - --vary L=1,2 --threads 0", "--threads"},
};

START_TEST(bad_usage_is_named_and_prints_no_results) {
    outcome done = expect(2, "%s", mistakes[_i].command);
    assert_has(done.err, mistakes[_i].message);
    ck_assert_str_eq(done.out, "");
}
END_TEST

void add_tests(TCase *tests) {
    use_shell(tests);
    tcase_add_loop_test(tests, every_example_in_the_help_runs, 0, sizeof commands / sizeof *commands);
    tcase_add_loop_test(tests, every_flag_in_the_help_is_in_the_manual, 1,
                        sizeof commands / sizeof *commands);
    tcase_add_test(tests, version_is_the_library_s);
    tcase_add_loop_test(tests, bad_usage_is_named_and_prints_no_results, 0,
                        sizeof mistakes / sizeof *mistakes);
}
