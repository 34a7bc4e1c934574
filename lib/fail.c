#include "lib/fail.h"

#include <locale.h>
#include <stdio.h>

static void drop_last_character(char *text, size_t length) {
    while (length > 0 && ((unsigned char)text[length - 1] & 0xc0) == 0x80)
        length--;
    text[length > 0 ? length - 1 : 0] = '\0';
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
    if (size > 1 && length >= 0 && (size_t)length >= size && ((unsigned char)text[size - 2] & 0x80))
        drop_last_character(text, size - 1);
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
