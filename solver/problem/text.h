/* Files as text: any common encoding in, clean UTF-8 out. */
#ifndef KW_PROBLEM_TEXT_H
#define KW_PROBLEM_TEXT_H

#include "lib/arena.h"

#include <knotwave/error.h>

#include <stdbool.h>

/* Valid UTF-8 that ends at its only NUL. Lines end in '\n', exotic spaces are plain ones, and invisible
 * characters are gone. */
typedef struct kw_text {
    const char *name;
    char *chars;
    size_t size;
    bool is_legacy; /* some bytes were no UTF-8 */
} kw_text;

/* Knows UTF-8, UTF-16 and UTF-32, with or without a byte-order mark; other bytes are taken as Windows-1252.
 */
kw_status kw_text_decode(kw_arena *arena, const char *name, const char *bytes, size_t size, kw_text *text,
                         kw_error *error);
kw_status kw_text_load(kw_arena *arena, const char *path, size_t max_bytes, kw_text *text, kw_error *error);

/* The start of line `line`, counted from 1; the end of the text if there are fewer. */
const char *kw_line_start(const char *chars, int line);
/* Steps over `count` characters, but not past the end. */
const char *kw_skip_characters(const char *chars, int count);
int kw_count_characters(const char *from, const char *to);

/* "WHERE: MESSAGE", then the line of `chars` that holds `at`, and a caret under it. */
void kw_complain_with_caret(kw_error *error, kw_status status, const char *where, const char *message,
                            const char *chars, const char *at);

/* These do not depend on the locale. */

/* False unless the whole text is a finite number in C's decimal form. */
bool kw_read_decimal(const char *text, double *value);
static inline bool kw_is_digit(char c) {
    return c >= '0' && c <= '9';
}
static inline bool kw_is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}
static inline bool kw_is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\n';
}
/* What follows `prefix` in `text`, in any letter case; NULL if the text starts otherwise. */
const char *kw_after_word(const char *text, const char *prefix);
bool kw_same_word(const char *a, const char *b);
/* Whether a list that ends in NULL holds the word, letter for letter. */
bool kw_is_among(const char *word, const char *const *words);

#endif
