/* Filling a kw_error, and passing a failure on. */
#ifndef KW_LIB_FAIL_H
#define KW_LIB_FAIL_H

#include <knotwave/error.h>

#include <stdarg.h>
#include <stddef.h>

/* vsnprintf in the C locale, which drops any UTF-8 character that is cut short. So it is not for paths. */
void kw_format_list(char *text, size_t size, const char *format, va_list arguments);
__attribute__((format(printf, 3, 4))) void kw_format(char *text, size_t size, const char *format, ...);
__attribute__((format(printf, 3, 4))) void kw_error_set(kw_error *error, kw_status status, const char *format,
                                                        ...);

/* Both have the status as their value: `return KW_FAIL(error, KW_INVALID, "...", ...);` */
#define KW_FAIL(error, status, ...) (kw_error_set(error, status, __VA_ARGS__), (kw_status)(status))
#define KW_FAIL_MEMORY(error) KW_FAIL(error, KW_NO_MEMORY, "out of memory")

/* Returns a failure to the caller. For functions that hold nothing to release. */
#define KW_TRY(call)                                                                                         \
    do {                                                                                                     \
        kw_status tried = (call);                                                                            \
        if (tried != KW_OK)                                                                                  \
            return tried;                                                                                    \
    } while (0)

#endif
