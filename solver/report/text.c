#include "solver/report/text.h"

#include "lib/fail.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_MEASURED_DIGITS = 15
};

kw_digits kw_digits_exact(double value) {
    return kw_digits_rounded(value, 17);
}

kw_digits kw_digits_rounded(double value, int count) {
    kw_digits digits;
    kw_format(digits.text, sizeof digits.text, "%.*g", count, value == 0 ? 0 : value);
    return digits;
}

kw_digits kw_digits_measured(double value, double error) {
    if (!isfinite(value) || isnan(error) || (value == 0 && error == 0))
        return kw_digits_rounded(value, MOST_MEASURED_DIGITS);
    double leading = floor(log10(fabs(value))); /* the places of the first and last digits */
    double last = fmax(ceil(log10(error)), leading - (MOST_MEASURED_DIGITS - 1));
    if (fabs(value) <= pow(10, last) / 2)
        return (kw_digits){"0"};
    kw_digits digits;
    if (last <= 0 && leading >= -4)
        kw_format(digits.text, sizeof digits.text, "%.*f", (int)-last, value);
    else if (leading < last)
        kw_format(digits.text, sizeof digits.text, "%.0e", copysign(pow(10, last), value));
    else
        kw_format(digits.text, sizeof digits.text, "%.*e", (int)(leading - last), value);
    return digits;
}

kw_digits kw_digits_error(double error) {
    if (!isnormal(error))
        return kw_digits_rounded(error, 2);
    double unit = pow(10, floor(log10(error)) - 1);
    kw_digits digits;
    kw_format(digits.text, sizeof digits.text, "%.1e", ceil(error / unit * (1 - 1e-12)) * unit);
    return digits;
}

kw_digits kw_digits_milliseconds(double seconds) {
    kw_digits digits;
    int decimals = seconds < 1e-3 ? 3 : seconds < 1e-2 ? 2 : seconds < 1e-1 ? 1 : 0;
    kw_format(digits.text, sizeof digits.text, "%.*f", decimals, 1e3 * seconds);
    return digits;
}

/* The bytes in the character that `text` starts with; 0 if it is not well formed. */
static size_t character_length(const unsigned char *text) {
    static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (text[0] < 0x80)
        return 1;
    if (text[0] < 0xc0 || text[0] > 0xf4)
        return 0;
    size_t length = text[0] < 0xe0 ? 2 : text[0] < 0xf0 ? 3 : 4;
    unsigned code = text[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3fU);
    }
    return code < least[length] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000) ? 0 : length;
}

/* What replaces the character at `text`, or 0 if it stays; *length takes its bytes. */
static char replacement(const char *text, const char *allowed, size_t *length) {
    const unsigned char *bytes = (const unsigned char *)text;
    *length = character_length(bytes);
    if (*length == 0) {
        *length = 1;
        return '?';
    }
    bool control = bytes[0] < ' ' || bytes[0] == 0x7f || (bytes[0] == 0xc2 && bytes[1] < 0xa0);
    return control && !strchr(allowed, text[0]) ? ' ' : 0;
}

char *kw_text_clean(const char *text, const char *allowed) {
    char *clean = malloc(strlen(text) + 1), *end = clean;
    if (!clean)
        return NULL;
    for (size_t length; *text; text += length) {
        char other = replacement(text, allowed, &length);
        end = other ? mempcpy(end, &other, 1) : mempcpy(end, text, length);
    }
    *end = '\0';
    return clean;
}

void kw_text_write(FILE *stream, const char *text) {
    for (size_t length; *text; text += length) {
        char other = replacement(text, "", &length);
        fwrite(other ? &other : text, 1, other ? 1 : length, stream);
    }
}

int kw_text_width(const char *text, size_t length) {
    int width = 0;
    for (size_t i = 0; i < length; i++)
        width += ((unsigned char)text[i] & 0xc0) != 0x80;
    return width;
}

const char *kw_text_primes(int order) {
    static const char primes[KW_TEXT_MAX_PRIMES + 1] = "''''''''";
    return primes + (order < KW_TEXT_MAX_PRIMES ? KW_TEXT_MAX_PRIMES - order : 0);
}
