/* Running the command from a shell, in a scratch folder with `knotwave` on the path and the gallery in
 * problems/. What these calls return lives until the test ends. */
#ifndef KW_TESTS_CLI_SHELL_H
#define KW_TESTS_CLI_SHELL_H

#include "tests/support/suite.h"

#include <jansson.h>
#include <stdbool.h>

/* Call this first in add_tests: it gives each test a folder of its own. */
void use_shell(TCase *tests);

/* gnuplot is optional. Where it is missing, `knotwave` in these tests finds a stand-in that draws a blank. */
bool has_gnuplot(void);

typedef struct outcome {
    int status; /* 128 + n after signal n */
    char *out, *err;
} outcome;

__attribute__((format(printf, 1, 2))) outcome shell(const char *format, ...);
/* The same, but the test fails unless the command ends with `status`. */
__attribute__((format(printf, 2, 3))) outcome expect(int status, const char *format, ...);

__attribute__((format(printf, 1, 2))) char *text_of(const char *format, ...);
void write_file(const char *path, const char *text);
/* NULL if there is no such file. */
char *read_file(const char *path);
int count_of(const char *text, const char *part);

/* These fail the test if the text is not JSON, or the member at a path such as "runs.0.error" is missing. */
json_t *parse_json(const char *text);
json_t *member(json_t *root, const char *path);
double number_at(json_t *root, const char *path);
const char *string_at(json_t *root, const char *path);

/* The cell of a CSV text without quotes; row 0 is the heading. */
char *csv_cell(const char *text, int row, int column);
double csv_number(const char *text, int row, int column);

#define assert_has(text, part) check_has(text, part, true, __FILE__, __LINE__)
#define assert_lacks(text, part) check_has(text, part, false, __FILE__, __LINE__)
void check_has(const char *text, const char *part, bool wanted, const char *file, int line);

#endif
