/* Numbers and users' words as text, whatever the locale. */
#ifndef KW_REPORT_TEXT_H
#define KW_REPORT_TEXT_H

#include <stddef.h>
#include <stdio.h>

/* Returned by value, so that a call can stand among printf's arguments: kw_digits_exact(x).text. */
typedef struct kw_digits {
    char text[40];
} kw_digits;

/* 17 significant digits, which give the double back. */
kw_digits kw_digits_exact(double value);
/* At most `count` significant digits. */
kw_digits kw_digits_rounded(double value, int count);
/* Down to the last place whose unit is no smaller than `error`. */
kw_digits kw_digits_measured(double value, double error);
/* Two digits, rounded up, so that an estimate never shrinks in print. */
kw_digits kw_digits_error(double error);
/* Three digits, with no exponent. */
kw_digits kw_digits_milliseconds(double seconds);

/* A copy that is valid UTF-8 and has no control character but those in `allowed`. The caller frees it; NULL
 * when memory runs out. */
char *kw_text_clean(const char *text, const char *allowed);
/* Writes the text cleaned in the same way, with line breaks as spaces. */
void kw_text_write(FILE *stream, const char *text);
/* In columns of a terminal, roughly: a character each. */
int kw_text_width(const char *text, size_t length);

/* `order` primes, up to KW_TEXT_MAX_PRIMES. */
enum {
    KW_TEXT_MAX_PRIMES = 8
};
const char *kw_text_primes(int order);

#endif
