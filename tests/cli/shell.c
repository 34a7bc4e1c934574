#include "tests/cli/shell.h"

#include "lib/arena.h"

#include <ftw.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static kw_arena memory;
static json_t *documents;
static char *folder;

static char *format_list(const char *format, va_list arguments) {
    char *text;
    ck_assert_int_ge(vasprintf(&text, format, arguments), 0);
    char *kept = kw_arena_copy_text(&memory, text);
    free(text);
    return kept;
}

char *text_of(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = format_list(format, arguments);
    va_end(arguments);
    return text;
}

bool has_gnuplot(void) {
    return system("command -v gnuplot >/dev/null") == 0;
}

static void enter_folder(void) {
    const char *temporary = getenv("TMPDIR"), *command = KW_COMMAND;
    folder = mkdtemp(text_of("%s/knotwave-test-XXXXXX", temporary ? temporary : "/tmp"));
    ck_assert_ptr_nonnull(folder);
    ck_assert_int_eq(mkdir(text_of("%s/work", folder), 0700), 0);
    ck_assert_int_eq(chdir(text_of("%s/work", folder)), 0);
    ck_assert_int_eq(symlink(KW_SOURCE_DIR "/problems", "problems"), 0);
    write_file("../gnuplot", "#!/bin/sh\necho blank\n");
    ck_assert_int_eq(chmod("../gnuplot", 0700), 0);
    int length = (int)(strlen(command) - strlen("/knotwave"));
    setenv("PATH", text_of("%.*s:%s:%s", length, command, getenv("PATH"), folder), 1);
    documents = json_array();
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void leave_folder(void) {
    ck_assert_int_eq(chdir("/"), 0);
    ck_assert_int_eq(nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
    json_decref(documents);
    kw_arena_release(&memory);
}

void use_shell(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_folder, leave_folder);
}

void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    ck_assert_msg(file && fputs(text, file) >= 0 && fclose(file) == 0, "cannot write %s", path);
}

char *read_file(const char *path) {
    struct stat status;
    FILE *file = stat(path, &status) == 0 ? fopen(path, "r") : NULL;
    if (!file)
        return NULL;
    char *text = KW_NEW(&memory, char, status.st_size + 1);
    ck_assert_int_eq((off_t)fread(text, 1, (size_t)status.st_size, file), status.st_size);
    fclose(file);
    return text;
}

static outcome run(const char *command) {
    char *arguments[] = {"sh", "-c", text_of("exec </dev/null >../out 2>../err\n%s", command), NULL};
    pid_t child;
    int ending;
    ck_assert_int_eq(posix_spawnp(&child, "sh", NULL, NULL, arguments, environ), 0);
    ck_assert_int_eq(waitpid(child, &ending, 0), child);
    outcome done = {WIFEXITED(ending) ? WEXITSTATUS(ending) : 128 + WTERMSIG(ending), read_file("../out"),
                    read_file("../err")};
    assert_lacks(done.err, "Sanitizer"); /* whose exit status is 1 too */
    assert_lacks(done.err, "runtime error");
    return done;
}

outcome shell(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *command = format_list(format, arguments);
    va_end(arguments);
    return run(command);
}

outcome expect(int status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *command = format_list(format, arguments);
    va_end(arguments);
    outcome done = run(command);
    ck_assert_msg(done.status == status, "%.500s\nended with %d, not %d:\n%.1000s", command, done.status,
                  status, done.err);
    return done;
}

int count_of(const char *text, const char *part) {
    int count = 0;
    for (; (text = strstr(text, part)); text += strlen(part))
        count++;
    return count;
}

json_t *parse_json(const char *text) {
    json_error_t error;
    json_t *root = json_loads(text, JSON_REJECT_DUPLICATES, &error);
    ck_assert_msg(root, "line %d: %s\n%.1000s", error.line, error.text, text);
    json_array_append_new(documents, root);
    return root;
}

json_t *member(json_t *root, const char *path) {
    char *rest = text_of("%s", path);
    for (const char *key; root && (key = strsep(&rest, "."));)
        root =
            json_is_array(root) ? json_array_get(root, strtoul(key, NULL, 10)) : json_object_get(root, key);
    ck_assert_msg(root, "there is no %s", path);
    return root;
}

double number_at(json_t *root, const char *path) {
    ck_assert_msg(json_is_number(member(root, path)), "%s is not a number", path);
    return json_number_value(member(root, path));
}

const char *string_at(json_t *root, const char *path) {
    ck_assert_msg(json_is_string(member(root, path)), "%s is not a string", path);
    return json_string_value(member(root, path));
}

char *csv_cell(const char *text, int row, int column) {
    for (int i = 0; i < row + column; i++) {
        text += strcspn(text, i < row ? "\n" : ",\n");
        ck_assert_msg(*text == (i < row ? '\n' : ','), "there is no column %d in row %d", column, row);
        text++;
    }
    return text_of("%.*s", (int)strcspn(text, ",\n"), text);
}

double csv_number(const char *text, int row, int column) {
    char *cell = csv_cell(text, row, column), *end;
    double value = strtod(cell, &end);
    ck_assert_msg(end > cell && !*end, "'%s' is not a number", cell);
    return value;
}

void check_has(const char *text, const char *part, bool wanted, const char *file, int line) {
    ck_assert_msg(text && (strstr(text, part) != NULL) == wanted, "%s:%d: '%s' is %s in:\n%.1500s", file,
                  line, part, wanted ? "not" : "unwanted", text ? text : "a missing file");
}
