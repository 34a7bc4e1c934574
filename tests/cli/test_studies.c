/* What `knotwave converge` and `knotwave sweep` print. */
#include "tests/cli/problems.h"
#include "tests/cli/shell.h"

#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Linear elements of width h give (6 / h^2) (1 - cos h) / (2 + cos h) for the level 1. */
START_TEST(converge_gives_each_run_s_true_error) {
    const char *command = BOX "converge - --states 1 --orders 2,8 --intervals 8,16";
    json_t *study = parse_json(expect(0, "%s --format json", command).out);
    double h = M_PI / 16, error = 6 / (h * h) * (1 - cos(h)) / (2 + cos(h)) - 1;
    ck_assert_str_eq(string_at(study, "reference"), "adaptive");
    ck_assert_uint_eq(json_array_size(member(study, "runs")), 4);
    ck_assert_double_eq(number_at(study, "runs.1.order"), 2);
    ck_assert_double_eq(number_at(study, "runs.1.intervals"), 16);
    ck_assert_double_eq(number_at(study, "runs.1.size"), 15);
    ck_assert_double_eq_tol(number_at(study, "runs.1.error"), error, 1e-12);
    ck_assert_double_gt(number_at(study, "runs.1.seconds"), 0);
    ck_assert(json_is_null(member(study, "runs.3.rate")));
    ck_assert_double_eq(number_at(study, "smallest"), 2);

    ck_assert_double_eq_tol(csv_number(expect(0, "%s --format csv", command).out, 2, 4), error, 1e-12);
    const char *table = expect(0, "%s", command).out;
    assert_has(table, "is the floor");
    assert_has(table, "Smallest to reach 1e-10: order 8, 8 linear intervals (13 unknowns");
    assert_has(table, "Fastest to reach 1e-10: order 8");
}
END_TEST

START_TEST(converge_marks_a_basis_that_is_too_small) {
    const char *table = expect(0, BOX "converge - --orders 2 --intervals 2,8").out;
    assert_has(table, "Order 2 failed on 2 intervals");
    assert_has(table, "No basis here reaches");
    assert_has(expect(1, BOX "converge - --orders 2 --intervals 2").err, "every run failed");
}
END_TEST

static const struct {
    const char *flag;
    double values[4];
} variations[] = {{"L=0.1:0.4:4", {0.1, 0.2, 0.3, 0.4}},
                  {"L=1e3:1:4:log", {1000, 100, 10, 1}},
                  {"L=2..5", {2, 3, 4, 5}},
                  {"'L=1, pi, max(2, 3), L/2'", {1, M_PI, 3, M_PI / 2}}};

START_TEST(sweep_takes_every_form_of_values) {
    json_t *sweep = parse_json(expect(0, BOX "sweep - --vary %s --format json", variations[_i].flag).out);
    ck_assert_str_eq(string_at(sweep, "status"), "ok");
    ck_assert_uint_eq(json_array_size(member(sweep, "runs")), 4);
    for (int i = 0; i < 4; i++) {
        json_t *run = member(sweep, text_of("runs.%d", i));
        double length = variations[_i].values[i];
        ck_assert_double_eq(number_at(run, "parameters.L"), length);
        ck_assert_str_eq(string_at(run, "status"), "ok");
        ck_assert_double_eq_tol(number_at(run, "eigenvalues.0.value") * length * length, M_PI * M_PI, 1e-9);
    }
}
END_TEST

START_TEST(sweep_over_a_grid_runs_the_last_parameter_fastest) {
    write_file("a.yaml",
               "{potential: w^2*x^2/2 + c, domain: [-inf, inf], parameters: {w: 1, c: 0}, states: 1}");
    const char *csv = expect(0, "knotwave sweep a.yaml --vary c=10,20 --vary w=1..3 --format csv").out;
    assert_has(csv, "c,w,index,value,error,status,note\n");
    for (int c = 10, row = 1; c <= 20; c += 10)
        for (int w = 1; w <= 3; w++)
            ck_assert_double_eq_tol(csv_number(csv, row++, 3), c + w / 2.0, 1e-8);
}
END_TEST

START_TEST(sweep_varies_the_angular_momentum_of_any_potential) {
    const char *csv =
        expect(0,
               PIPED("{potential: -1/x, domain: [0, inf], states: 1}") "sweep - --vary l=0..2 --format csv")
            .out;
    ck_assert_double_eq_tol(csv_number(csv, 3, 2), -1.0 / 18, 1e-11);
}
END_TEST

START_TEST(sweep_prints_the_same_on_any_number_of_threads) {
    const char *command = _i ? BRATU "sweep - --vary lambda=0:3:30" : OSCILLATOR "sweep - --vary w=1:9:100";
    const char *alone = expect(0, "%s --format csv --threads 1", command).out;
    ck_assert(strcmp(alone, expect(0, "%s --format csv --threads 4", command).out) == 0);
}
END_TEST

START_TEST(sweep_moves_its_points_with_the_parameters) {
    const char *csv = expect(0, BOX "sweep - --vary L=2,8 --at L/2 --states 1 --format csv").out;
    assert_has(csv, "L,index,x,u,status,note\n");
    ck_assert_double_eq(csv_number(csv, 2, 2), 4);
    ck_assert_double_eq_tol(csv_number(csv, 2, 3), 0.5, 1e-10);
}
END_TEST

START_TEST(sweep_marks_a_failed_point_and_goes_on) {
    const char *command = BOX "sweep - --vary L=1,-1,2 --states 1";
    outcome done = expect(1, "%s --format json", command);
    json_t *sweep = parse_json(done.out);
    ck_assert_str_eq(string_at(sweep, "status"), "incomplete");
    ck_assert_str_eq(string_at(sweep, "runs.1.status"), "incomplete");
    ck_assert_uint_eq(json_array_size(member(sweep, "runs.1.eigenvalues")), 0);
    ck_assert_str_eq(string_at(sweep, "runs.2.status"), "ok");
    assert_has(done.err, "failed at L = -1: ");
    assert_has(done.err, "1 of 3 points failed");
    assert_has(expect(1, "%s --format csv", command).out, "\n-1,,,,incomplete,");
    assert_has(expect(1, "%s", command).out, "failed\n");
}
END_TEST

#define ENDLESS_SWEEP                                                                                        \
    "echo '{potential: x^2, domain: [0, L], parameters: {L: 1}, states: 100}' >a.yaml\n"                     \
    "knotwave sweep a.yaml --vary L=1:2:200000 "

/* A shell's background job ignores SIGINT, so this sends SIGTERM, which is handled alike. */
START_TEST(an_interrupted_sweep_keeps_its_points) {
    outcome done = expect(128 + SIGTERM, ENDLESS_SWEEP
                          "--output a.json &\n"
                          "until cat .knotwave-* 2>&1 | grep -q parameters; do sleep 0.05; done\n"
                          "kill $!; wait $!");
    assert_has(done.err, "interrupted after");
    json_t *sweep = parse_json(read_file("a.json"));
    ck_assert_str_eq(string_at(sweep, "status"), "incomplete");
    ck_assert_str_eq(string_at(sweep, "runs.0.status"), "ok");
}
END_TEST

START_TEST(a_progress_bar_shows_on_a_terminal_only) {
    int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    ck_assert(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    expect(0,
           "export TERM=xterm\n" ENDLESS_SWEEP "--threads 1 >/dev/null 2>piped &\n"
           "plain=$!; exec 3<&%d\n" ENDLESS_SWEEP "--threads 1 >/dev/null 2>%s &\n"
           "until grep -q 'sweep \\[[#.]*\\]' shown; do sleep 0.1; cat <&3 >>shown; done\n"
           "kill $! $plain; wait",
           terminal, ptsname(terminal));
    assert_lacks(read_file("piped"), "sweep [");
    close(terminal);
}
END_TEST

void add_tests(TCase *tests) {
    use_shell(tests);
    tcase_add_test(tests, converge_gives_each_run_s_true_error);
    tcase_add_test(tests, converge_marks_a_basis_that_is_too_small);
    tcase_add_loop_test(tests, sweep_takes_every_form_of_values, 0, sizeof variations / sizeof *variations);
    tcase_add_test(tests, sweep_over_a_grid_runs_the_last_parameter_fastest);
    tcase_add_test(tests, sweep_varies_the_angular_momentum_of_any_potential);
    tcase_add_loop_test(tests, sweep_prints_the_same_on_any_number_of_threads, 0, 2);
    tcase_add_test(tests, sweep_moves_its_points_with_the_parameters);
    tcase_add_test(tests, sweep_marks_a_failed_point_and_goes_on);
    tcase_add_test(tests, an_interrupted_sweep_keeps_its_points);
    tcase_add_test(tests, a_progress_bar_shows_on_a_terminal_only);
}
