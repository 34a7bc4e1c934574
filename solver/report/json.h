/* JSON written as it comes, so that a report of any size needs no memory. */
#ifndef KW_REPORT_JSON_H
#define KW_REPORT_JSON_H

#include <stdbool.h>
#include <stdio.h>

/* Starts as {.stream = stream}. Each `key` names a member of an object, and is NULL elsewhere. */
typedef struct kw_json {
    FILE *stream;
    int depth;
    int flat_from; /* the depth from which all stays on one line; 0 for none */
    bool has_items;
    bool failed; /* memory ran out */
} kw_json;

typedef enum kw_json_layout {
    KW_JSON_LINES, /* an item a line */
    KW_JSON_FLAT
} kw_json_layout;

/* `bracket` is one of { [ and ] }. */
void kw_json_open(kw_json *json, const char *key, char bracket, kw_json_layout layout);
void kw_json_close(kw_json *json, char bracket);

/* 17 digits; null if not finite. */
void kw_json_real(kw_json *json, const char *key, double value);
void kw_json_reals(kw_json *json, const char *key, size_t count, const double *values);
void kw_json_integer(kw_json *json, const char *key, long long value);
/* null for NULL. */
void kw_json_text(kw_json *json, const char *key, const char *text);

#endif
