/* --output, full disks and closed pipes. */
#include "tests/cli/problems.h"
#include "tests/cli/shell.h"

static void assert_folder_holds(const char *names) {
    ck_assert_str_eq(expect(0, "LC_ALL=C ls -A | grep -v '^problems$' | tr '\\n' ' '").out, names);
}

START_TEST(the_ending_chooses_the_format) {
    ck_assert_str_eq(expect(0, BOX "solve - --output a.json").out, "");
    ck_assert_double_eq_tol(number_at(parse_json(read_file("a.json")), "eigenvalues.1.value"), 4, 1e-9);
    expect(0, BOX "solve - --output a.CSV");
    assert_has(read_file("a.CSV"), "index,value,error\n");
    expect(0, BOX "solve - --output a.json --format table");
    assert_has(read_file("a.json"), "Box\n");
    assert_folder_holds("a.CSV a.json ");
}
END_TEST

static const struct {
    int status;
    const char *command;
} failures[] = {
    {2, BOX "solve - --set L=oops --output old"},
    {1, PIPED("{potential: -x^2, domain: [-inf, inf]}") "solve - --output old"},
    {1, BOX "converge - --orders 2 --intervals 2 --output old"},
    {1, BOX "sweep - --vary L=-1,-2 --output old"},
    {2, "ulimit -f 4; " BOX "solve - --samples 1000 --output old"},
    {2, "ulimit -f 4; " BOX "sweep - --vary L=1:2:1000 --output old"},
};

START_TEST(a_failure_leaves_the_old_file_and_no_other) {
    write_file("old", "precious");
    expect(failures[_i].status, "%s", failures[_i].command);
    ck_assert_str_eq(read_file("old"), "precious");
    assert_folder_holds("old ");
}
END_TEST

START_TEST(a_replaced_file_keeps_its_mode_and_its_link) {
    expect(0, "echo old >real && chmod 640 real && ln -s real link && " BOX "solve - --output link");
    assert_has(read_file("real"), "Box");
    ck_assert_str_eq(expect(0, "test -L link && stat -c %%a real").out, "640\n");
}
END_TEST

START_TEST(the_problem_file_is_never_replaced) {
    write_file("a.yaml", "{potential: 0, domain: [0, 1]}");
    assert_has(expect(2, "knotwave solve a.yaml --output ./a.yaml").err, "would replace the problem file");
    assert_has(read_file("a.yaml"), "potential");
}
END_TEST

START_TEST(messages_stay_out_of_the_file_when_standard_error_is_closed) {
    expect(1, BOX "sweep - --vary L=1,-1 --output a.json 2>&-");
    ck_assert_str_eq(string_at(parse_json(read_file("a.json")), "runs.0.status"), "ok");
}
END_TEST

static const char *const writers[] = {BOX "solve -", BOX "converge - --orders 4", BOX "sweep - --vary L=1,2",
                                      "knotwave --help"};

START_TEST(a_full_disk_is_reported) {
    assert_has(expect(2, "%s >/dev/full", writers[_i]).err, "No space left");
}
END_TEST

/* The sweep would take many minutes if it went on. */
START_TEST(a_closed_pipe_is_reported_and_ends_the_work) {
    const char *command =
        _i ? BOX "sweep - --vary L=1:2:10000 --set L=1 --states 200" : BOX "solve - --samples 10000";
    outcome done = expect(0, "{ %s; echo \"status $?\" >&2; } | head -n 1", command);
    ck_assert_str_eq(done.out, "Box\n");
    assert_has(done.err, "the pipe was closed");
    assert_has(done.err, "status 2");
}
END_TEST

void add_tests(TCase *tests) {
    use_shell(tests);
    tcase_add_test(tests, the_ending_chooses_the_format);
    tcase_add_loop_test(tests, a_failure_leaves_the_old_file_and_no_other, 0,
                        sizeof failures / sizeof *failures);
    tcase_add_test(tests, a_replaced_file_keeps_its_mode_and_its_link);
    tcase_add_test(tests, messages_stay_out_of_the_file_when_standard_error_is_closed);
    tcase_add_test(tests, the_problem_file_is_never_replaced);
    tcase_add_loop_test(tests, a_full_disk_is_reported, 0, sizeof writers / sizeof *writers);
    tcase_add_loop_test(tests, a_closed_pipe_is_reported_and_ends_the_work, 0, 2);
}
