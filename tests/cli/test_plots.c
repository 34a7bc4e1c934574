/* --plot, in every command. gnuplot is optional, so the tests that need it are left out where it is missing.
 */
#include "tests/cli/problems.h"
#include "tests/cli/shell.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LAYER PIPED("{equation: 1e-6*u'' = u', domain: [0, 1], boundary: [u(0) = 1, u(1) = 0]}")

static const struct {
    const char *command, *words[3];
} pictures[] = {
    {OSCILLATOR "solve - --energy-unit eV", {">E (eV)<", ">x (bohr)<", ">potential<"}},
    {ROD "solve -", {">Rod<", ">u<", ">knots<"}},
    {BOX "converge - --orders 3,5 --intervals 8,16", {">unknowns<", ">order 3<", ">order 5<"}},
    {BOX "sweep - --vary L=1:2:3", {">L<", ">E<", ">E[2]<"}},
    {ROD "sweep - --vary k=1:2:3 --at 0", {">k = 1.5<", ">u'(0)<", ">k<"}},
    {"knotwave basis --order 3 --knots 0,0,0,1,2,2,2", {">4 B-splines of order 3<", ">B3<", ">knots<"}},
    {LAYER "solve -", {">x - 1, enlarged<", "e-06<", ">knots<"}},
    {PIPED("{potential: -1/x, domain: [0, inf]}") "solve -",
     {"logarithmic scale", "square-root scale", ">-0.5<"}},
};

START_TEST(a_picture_has_its_names) {
    expect(0, "%s --plot a.svg", pictures[_i].command);
    for (int i = 0; i < 3; i++)
        assert_has(read_file("a.svg"), pictures[_i].words[i]);
}
END_TEST

START_TEST(each_layer_is_enlarged_once) {
    expect(0, LAYER "solve - --plot a.svg");
    ck_assert_int_eq(count_of(read_file("a.svg"), "enlarged"), 1);
    expect(0, ROD "solve - --set k=1e6 --set 'boundary.0=u(0) = 1' --plot a.svg");
    ck_assert_int_eq(count_of(read_file("a.svg"), "enlarged"), 2);
}
END_TEST

START_TEST(the_ending_chooses_the_format) {
    expect(0, BOX "solve - --plot a.PNG");
    ck_assert_mem_eq(read_file("a.PNG"), "\x89PNG", 4);
    expect(0, BOX "solve - --plot a.pdf");
    ck_assert_mem_eq(read_file("a.pdf"), "%PDF", 4);
}
END_TEST

START_TEST(titles_and_file_names_stay_text) {
    write_file("a.yaml", "title: |-\n  `touch made` \\\"; system('touch made') # @GPVAL_PWD a_b^c '1\n"
                         "  !touch made \u03c8 <b> &#x\npotential: 0\ndomain: [0, 1]\nstates: 1\n");
    expect(0, "knotwave solve a.yaml --plot '|touch made; \"`.svg'");
    const char *picture = read_file("|touch made; \"`.svg");
    assert_has(picture,
               "`touch made` \\\"; system('touch made') # @GPVAL_PWD a_b^c '1 !touch made \u03c8 &lt;b>");
    assert_lacks(picture, "&#x<");
    ck_assert_ptr_null(read_file("made"));
}
END_TEST

START_TEST(without_gnuplot_the_numbers_still_come) {
    write_file("a.svg", "old");
    const char *command = pictures[_i].command, *numbers = expect(0, "%s --format csv", command).out;
    outcome done =
        expect(1,
               "program=$(command -v knotwave); knotwave() { PATH=/nowhere \"$program\" \"$@\"; }\n"
               "%s --format csv --plot a.svg",
               command);
    assert_has(done.err, "apt install gnuplot");
    ck_assert_int_eq(count_of(done.out, "\n"), count_of(numbers, "\n"));
    ck_assert_str_eq(read_file("a.svg"), "old");
}
END_TEST

START_TEST(a_failing_gnuplot_is_quoted_and_replaces_nothing) {
    write_file("a.svg", "old");
    write_file("gnuplot", "#!/bin/sh\necho half a picture; echo no such terminal >&2; exit 1\n");
    outcome done = expect(1, "chmod +x gnuplot; PATH=$PWD:$PATH\n" BOX "solve - --plot a.svg --format json");
    assert_has(done.err, "no such terminal");
    ck_assert_str_eq(string_at(parse_json(done.out), "status"), "incomplete");
    ck_assert_str_eq(read_file("a.svg"), "old");
}
END_TEST

void add_tests(TCase *tests) {
    use_shell(tests);
    tcase_add_loop_test(tests, without_gnuplot_the_numbers_still_come, 0, 6);
    tcase_add_test(tests, a_failing_gnuplot_is_quoted_and_replaces_nothing);
    if (!has_gnuplot()) {
        puts("gnuplot is missing: the pictures are not tested");
        return;
    }
    tcase_add_loop_test(tests, a_picture_has_its_names, 0, sizeof pictures / sizeof *pictures);
    tcase_add_test(tests, each_layer_is_enlarged_once);
    tcase_add_test(tests, the_ending_chooses_the_format);
    tcase_add_test(tests, titles_and_file_names_stay_text);
}
