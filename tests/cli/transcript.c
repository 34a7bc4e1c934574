#include "tests/cli/transcript.h"

#include "tests/cli/shell.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double TOLERANCE = 1e-9;

typedef struct number {
    double value, unit; /* of its last digit */
    bool whole, estimate;
} number;

static bool starts_number(const char *text) {
    return isdigit((unsigned char)text[text[0] == '-']);
}

static number read_number(const char **text) {
    char *end;
    number read = {.value = strtod(*text, &end)};
    const char *digits = text_of("%.*s", (int)(end - *text), *text);
    const char *point = strchr(digits, '.'), *exponent = strchr(digits, 'e');
    double decimals = point ? (double)strspn(point + 1, "0123456789") : 0;
    read.unit =
        decimals > 0 || exponent ? pow(10, (exponent ? strtod(exponent + 1, NULL) : 0) - decimals) : 0;
    read.whole = !point && !exponent;
    read.estimate = exponent && decimals == 1;
    *text = end;
    return read;
}

static bool numbers_agree(number a, number b, bool is_error) {
    if (a.whole && b.whole)
        return a.value == b.value;
    double larger = fmax(fabs(a.value), fabs(b.value)), smaller = fmin(fabs(a.value), fabs(b.value));
    if (is_error || a.estimate || b.estimate)
        return larger < fmax(TOLERANCE, 100 * smaller);
    return fabs(a.value - b.value) <= fmax(2 * fmax(a.unit, b.unit), TOLERANCE * fmax(larger, 1e-3));
}

static bool varies(const char *line) {
    static const char *const marks[] = {"Basis: ",   "Fastest to", "\"seconds\"",
                                        "\"basis\"", "is cut to",  "mesh ends at"};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (strstr(line, marks[i]))
            return true;
    return false;
}

static bool lines_agree(const char *shown, const char *printed) {
    if (varies(shown))
        return strncmp(shown, printed, strcspn(shown, "0123456789")) == 0;
    for (const char *start = shown;;) {
        shown += strspn(shown, " ");
        printed += strspn(printed, " ");
        if (starts_number(shown) && starts_number(printed)) {
            bool is_error = shown - start >= 8 && strncmp(shown - 8, "error\": ", 8) == 0;
            number a = read_number(&shown), b = read_number(&printed);
            if (!numbers_agree(a, b, is_error) && strncmp(shown, " ms", 3) != 0)
                return false;
        } else if (*shown != *printed || !*shown) {
            return *shown == *printed;
        } else {
            shown++, printed++;
        }
    }
}

typedef struct reader {
    char *rest;
    size_t times_from; /* where a table's column of times begins, or 0 */
} reader;

/* The next line that is not blank, up to its times. */
static char *next_line(reader *text) {
    char *line;
    while ((line = strsep(&text->rest, "\n")) && !line[0])
        continue;
    const char *heading = line ? strstr(line, "condition  ms") : NULL;
    if (heading)
        text->times_from = (size_t)(heading - line) + strlen("condition");
    else if (line && isupper((unsigned char)line[0]))
        text->times_from = 0;
    if (line && text->times_from && strlen(line) > text->times_from)
        line[text->times_from] = '\0';
    return line;
}

const char *first_difference(const char *shown, const char *printed) {
    reader page = {text_of("%s", shown), 0}, output = {text_of("%s", printed), 0};
    bool skipping = false;
    for (const char *wanted, *found; (wanted = next_line(&page));) {
        if (strcmp(wanted + strspn(wanted, " "), "...") == 0) {
            skipping = true;
            continue;
        }
        while ((found = next_line(&output)) && !lines_agree(wanted, found))
            if (!skipping)
                return wanted;
        if (!found)
            return wanted;
        skipping = false;
    }
    return NULL;
}
