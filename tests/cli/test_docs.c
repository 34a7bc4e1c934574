/* Every example in the README and the docs, a page at a time, in one folder:
 *   ```yaml     a whole problem, which must solve. It is saved as problem.yaml.
 *   ```console  "$ " lines are run, and must print what follows them. They must succeed, unless that is an
 * error.
 *   ```c        an excerpt of a file in examples/, where a line of "..." leaves some out
 * A block of any kind whose first line is "# NAME.ENDING" is saved under that name. With "# NAME.yaml
 * (refused)" the problem must not solve. */
#include "tests/cli/shell.h"
#include "tests/cli/transcript.h"

#include <glob.h>
#include <regex.h>
#include <string.h>

static glob_t pages;

static bool matches(const char *text, const char *pattern) {
    regex_t compiled;
    ck_assert_int_eq(regcomp(&compiled, pattern, REG_EXTENDED | REG_NEWLINE | REG_NOSUB), 0);
    bool found = regexec(&compiled, text, 0, NULL, 0) == 0;
    regfree(&compiled);
    return found;
}

static char *first_line(const char *text) {
    return text_of("%.*s", (int)strcspn(text, "\n"), text);
}

static void check_problem(const char *place, const char *block) {
    write_file("problem.yaml", block);
    outcome done = shell("knotwave solve problem.yaml");
    bool refused = strstr(first_line(block), "(refused)");
    ck_assert_msg(refused ? done.status == 1 || done.status == 2 : done.status == 0, "%s: exit status %d\n%s",
                  place, done.status, done.err);
}

static void check_command(const char *place, const char *command, const char *shown) {
    outcome done = shell("%s", command);
    bool fails = matches(shown, "^(knotwave|[^ :]+:[0-9]+:[0-9]+): ");
    ck_assert_msg(fails ? done.status == 1 || done.status == 2 : done.status == 0,
                  "%s: %s\nexit status %d\n%s", place, command, done.status, done.err);
    const char *printed = text_of("%s%s", done.out, done.err), *difference = first_difference(shown, printed);
    ck_assert_msg(!difference, "%s: %s\ndoes not print\n%s\nbut\n%.2500s", place, command, difference,
                  printed);
}

static void check_session(const char *place, const char *block) {
    ck_assert_msg(strncmp(block, "$ ", 2) == 0, "%s: a console block starts with a command", place);
    for (const char *next; *block; block = next) {
        const char *end = strchr(block, '\n');
        while (end[-1] == '\\' && end[1])
            end = strchr(end + 1, '\n');
        next = strstr(end, "\n$ ");
        next = next ? next + 1 : end + strlen(end);
        check_command(place, text_of("%.*s", (int)(end - block) - 2, block + 2),
                      text_of("%.*s", (int)(next - end), end));
    }
}

/* Line by line and in order, whatever the indentation. */
static bool is_excerpt(const char *block, const char *source) {
    char *rest = text_of("%s", block);
    for (const char *line; source && (line = strsep(&rest, "\n"));) {
        line += strspn(line, " ");
        if (strcmp(line, "...") != 0 && (source = strstr(source, line)))
            source += strlen(line);
    }
    return source != NULL;
}

static void check_excerpt(const char *place, const char *block) {
    glob_t examples;
    bool found = false;
    ck_assert_int_eq(glob(KW_SOURCE_DIR "/examples/*.c", 0, NULL, &examples), 0);
    for (size_t i = 0; i < examples.gl_pathc; i++)
        found |= is_excerpt(block, read_file(examples.gl_pathv[i]));
    globfree(&examples);
    ck_assert_msg(found, "%s: this is in no file of examples/", place);
}

static void check_block(const char *place, const char *kind, const char *block) {
    if (matches(first_line(block), "^# [[:alnum:]_-]+\\.[a-z]+( \\(refused\\))?$"))
        write_file(text_of("%.*s", (int)strcspn(block + 2, " \n"), block + 2), block);
    if (strcmp(kind, "yaml") == 0)
        check_problem(place, block);
    else if (strcmp(kind, "console") == 0)
        check_session(place, block);
    else if (strcmp(kind, "c") == 0)
        check_excerpt(place, block);
}

static const char *page_path(int page) {
    return page == 0 ? KW_SOURCE_DIR "/README.md" : pages.gl_pathv[page - 1];
}

START_TEST(examples_do_what_the_page_shows) {
    const char *path = page_path(_i), *text = read_file(path);
    ck_assert_msg(text, "%s is missing", path);
    expect(0, "mkdir -p docs/images");
    for (const char *fence = text; (fence = strstr(fence, "\n```"));) {
        const char *kind = first_line(fence + 4), *start = fence + 4 + strlen(kind),
                   *end = strstr(start, "\n```");
        const char *place =
            text_of("%s:%d", path, 2 + count_of(text_of("%.*s", (int)(fence - text), text), "\n"));
        ck_assert_msg(end, "%s: the block does not end", place);
        check_block(place, kind, text_of("%.*s", (int)(end - start), start + 1));
        fence = end + 4;
    }
}
END_TEST

START_TEST(links_lead_to_files) {
    const char *path = page_path(_i), *text = read_file(path);
    ck_assert_msg(text, "%s is missing", path);
    for (const char *link = text; (link = strstr(link, "](")); link += 2) {
        const char *target = text_of("%.*s", (int)strcspn(link + 2, "#)\n"), link + 2);
        const char *file = text_of("%.*s/%s", (int)(strrchr(path, '/') - path), path, target);
        if (matches(target, "^[[:alnum:]_./-]+\\.(md|png|svg|yaml|c|h|py)$"))
            ck_assert_msg(read_file(file), "%s links to %s, which is missing", path, target);
    }
}
END_TEST

START_TEST(transcripts_tell_a_wrong_digit_from_a_harmless_change) {
    ck_assert_ptr_null(first_difference("0  0.500000000  1.2e-13\n", "0   0.50000000001  4.0e-12\n"));
    ck_assert_ptr_null(first_difference("a\n...\nd\n", "a\nb\nc\nd\ne\n"));
    ck_assert_ptr_null(first_difference("Basis: order 12. Time: 1 ms\n", "Basis: order 14. Time: 3 ms\n"));
    ck_assert_ptr_nonnull(first_difference("0  0.500000000\n", "0  0.500000100\n"));
    ck_assert_ptr_nonnull(first_difference("0  0.5\n", "1  0.5\n"));
    ck_assert_ptr_nonnull(first_difference("1.2e-13\n", "1.2e-06\n"));
    ck_assert_ptr_nonnull(first_difference("a\nc\n", "a\nb\nc\n"));
    ck_assert_ptr_nonnull(first_difference("a\nb\n", "a\n"));
}
END_TEST

void add_tests(TCase *tests) {
    use_shell(tests);
    glob(KW_SOURCE_DIR "/docs/*.md", 0, NULL, &pages);
    tcase_add_loop_test(tests, examples_do_what_the_page_shows, 0, 1 + (int)pages.gl_pathc);
    tcase_add_loop_test(tests, links_lead_to_files, 0, 1 + (int)pages.gl_pathc);
    tcase_add_test(tests, transcripts_tell_a_wrong_digit_from_a_harmless_change);
}
