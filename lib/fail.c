#include "lib/fail.h"

#include <locale.h>
#include <stdio.h>

/* A full buffer, or a precision such as %.40s, may end in the middle of a character. */
static void drop_broken_characters(char *text) {
    char *kept = text;
    while (*text) {
        unsigned char lead = (unsigned char)*text;
        int length = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4, present = 1;
        while (present < length && ((unsigned char)text[present] & 0xc0) == 0x80)
            present++;
        for (int k = 0; k < present && present == length; k++)
            *kept++ = text[k];
        text += present;
    }
    *kept = '\0';
}

void kw_format_list(char *text, size_t size, const char *format, va_list arguments) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    locale_t before = plain ? uselocale(plain) : (locale_t)0;
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): the caller started the list */
    int length = vsnprintf(text, size, format, arguments);
    if (plain) {
        uselocale(before);
        freelocale(plain);
    }
    if (size > 0 && length >= 0)
        drop_broken_characters(text);
}

void kw_format(char *text, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    kw_format_list(text, size, format, arguments);
    va_end(arguments);
}

void kw_error_set(kw_error *error, kw_status status, const char *format, ...) {
    if (!error)
        return;
    kw_error filled = {.status = status}; /* an argument may be the old message */
    va_list arguments;
    va_start(arguments, format);
    kw_format_list(filled.message, sizeof filled.message, format, arguments);
    va_end(arguments);
    *error = filled;
}
