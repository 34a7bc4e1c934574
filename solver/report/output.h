/* Where a report goes: standard output, or a file that appears whole or not at all. */
#ifndef KW_REPORT_OUTPUT_H
#define KW_REPORT_OUTPUT_H

#include "lib/fail.h"

#include <stdbool.h>
#include <stdio.h>

typedef enum kw_report_format {
    KW_REPORT_TABLE,
    KW_REPORT_JSON,
    KW_REPORT_CSV
} kw_report_format;

/* Write to `stream` with no checks: closing reports whatever went wrong. */
typedef struct kw_output {
    FILE *stream;
    const char *name;
    char *target, *draft; /* the draft replaces the target; both NULL for a terminal, pipe or device */
    bool replaces;        /* the target exists already */
} kw_output;

/* A `path` of NULL or "-" is standard output. */
kw_status kw_output_open(kw_output *output, const char *path, kw_error *error);
/* Fails as opening would, but leaves no trace. */
kw_status kw_output_check(const char *path, kw_error *error);
/* KW_IO if anything written so far was lost. */
kw_status kw_output_flush(kw_output *output, kw_error *error);
/* With `status` KW_OK, puts the file in place. With any other, leaves the old file and returns `status`. */
kw_status kw_output_close(kw_output *output, kw_status status, kw_error *error);

/* Whether writing one path would replace the other. */
bool kw_same_file(const char *first, const char *second);

#endif
