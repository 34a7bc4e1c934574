#include "solver/problem/text.h"

#include "lib/fail.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xc0) == 0x80;
}

const char *kw_line_start(const char *chars, int line) {
    for (; line > 1 && *chars; line--) {
        chars += strcspn(chars, "\n");
        chars += *chars == '\n';
    }
    return chars;
}

const char *kw_skip_characters(const char *chars, int count) {
    for (; count > 0 && *chars; count--)
        do
            chars++;
        while (continues_character(*chars));
    return chars;
}

int kw_count_characters(const char *from, const char *to) {
    int count = 0;
    for (; from < to; from++)
        count += !continues_character(*from);
    return count;
}

void kw_complain_with_caret(kw_error *error, kw_status status, const char *where, const char *message,
                            const char *chars, const char *at) {
    enum {
        BEFORE = 70,
        SHOWN = 100
    };
    const char *start = at;
    while (start > chars && start[-1] != '\n')
        start--;
    const char *end = at + strcspn(at, "\n");
    int column = kw_count_characters(start, at);
    int hidden = column > BEFORE && kw_count_characters(start, end) > SHOWN ? column - BEFORE : 0;
    start = kw_skip_characters(start, hidden);
    const char *cut = kw_skip_characters(start, SHOWN);

    char line[4 * SHOWN + 1];
    size_t length = 0;
    for (const char *p = start; p < end && p < cut && length + 1 < sizeof line; p++)
        line[length++] = (char)((unsigned char)*p < ' ' ? ' ' : *p);
    line[length] = '\0';
    kw_error_set(error, status, "%s: %s\n    %s%s%s\n    %*s^", where, message, hidden ? "..." : "", line,
                 cut < end ? "..." : "", column - hidden + (hidden ? 3 : 0), "");
}

bool kw_read_decimal(const char *text, double *value) {
    if (text[strspn(text, "0123456789+-.eE")])
        return false;
    locale_t locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!locale)
        return false;
    char *end = NULL;
    *value = strtod_l(text, &end, locale);
    freelocale(locale);
    return end > text && !*end && isfinite(*value);
}

static int lower(char c) {
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

const char *kw_after_word(const char *text, const char *prefix) {
    for (; *prefix; text++, prefix++)
        if (lower(*text) != lower(*prefix))
            return NULL;
    return text;
}

bool kw_same_word(const char *a, const char *b) {
    const char *rest = kw_after_word(a, b);
    return rest && !*rest;
}

bool kw_is_among(const char *word, const char *const *words) {
    while (*words && strcmp(*words, word) != 0)
        words++;
    return *words != NULL;
}
