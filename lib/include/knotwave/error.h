/* How every Knotwave call reports failure. */
#ifndef KNOTWAVE_ERROR_H
#define KNOTWAVE_ERROR_H

#if defined(__GNUC__)
#define KW_API __attribute__((visibility("default")))
#else
#define KW_API
#endif

typedef enum kw_status {
    KW_OK = 0,
    KW_UNMET = 1,      /* the request is well formed, but could not be met */
    KW_INVALID = 2,    /* bad arguments or bad input */
    KW_NO_MEMORY = 3,  /* an allocation failed */
    KW_IO = 4,         /* a file could not be read or written */
    KW_INTERRUPTED = 5 /* a callback asked to stop */
} kw_status;

/* Filled by a call that fails, and left alone by one that succeeds. Any `kw_error *` may be NULL. */
typedef struct kw_error {
    kw_status status;
    char message[1020]; /* UTF-8, ready to print; it may have several lines */
} kw_error;

#endif
