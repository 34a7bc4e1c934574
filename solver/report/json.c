#include "solver/report/json.h"

#include "solver/report/text.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool needs_escapes(const char *text) {
    for (; *text; text++)
        if (*text < ' ' || *text > '~' || *text == '"' || *text == '\\')
            return true;
    return false;
}

static void write_string(kw_json *json, const char *text) {
    if (!needs_escapes(text)) {
        fprintf(json->stream, "\"%s\"", text);
        return;
    }
    char *clean = kw_text_clean(text, "\n\t");
    json_t *string = clean ? json_string(clean) : NULL;
    if (!string || (json_dumpf(string, json->stream, JSON_ENCODE_ANY) != 0 && !ferror(json->stream)))
        json->failed = true;
    json_decref(string);
    free(clean);
}

static void new_line(const kw_json *json) {
    fprintf(json->stream, "\n%*s", 2 * json->depth, "");
}

static void begin_item(kw_json *json, const char *key) {
    if (json->has_items)
        fputs(json->flat_from ? ", " : ",", json->stream);
    if (json->depth > 0 && !json->flat_from)
        new_line(json);
    if (key) {
        write_string(json, key);
        fputs(": ", json->stream);
    }
    json->has_items = true;
}

void kw_json_open(kw_json *json, const char *key, char bracket, kw_json_layout layout) {
    begin_item(json, key);
    fputc(bracket, json->stream);
    json->depth++;
    json->has_items = false;
    if (layout == KW_JSON_FLAT && !json->flat_from)
        json->flat_from = json->depth;
}

void kw_json_close(kw_json *json, char bracket) {
    json->depth--;
    if (json->has_items && !json->flat_from)
        new_line(json);
    if (json->flat_from > json->depth)
        json->flat_from = 0;
    fputc(bracket, json->stream);
    json->has_items = true;
    if (json->depth == 0)
        fputc('\n', json->stream);
}

void kw_json_real(kw_json *json, const char *key, double value) {
    begin_item(json, key);
    if (!isfinite(value)) {
        fputs("null", json->stream);
        return;
    }
    kw_digits digits = kw_digits_exact(value);
    fputs(digits.text, json->stream);
    if (!strpbrk(digits.text, ".e"))
        fputs(".0", json->stream); /* so that typed readers see a real */
}

void kw_json_reals(kw_json *json, const char *key, size_t count, const double *values) {
    kw_json_open(json, key, '[', KW_JSON_FLAT);
    for (size_t i = 0; i < count; i++)
        kw_json_real(json, NULL, values[i]);
    kw_json_close(json, ']');
}

void kw_json_integer(kw_json *json, const char *key, long long value) {
    begin_item(json, key);
    fprintf(json->stream, "%lld", value);
}

void kw_json_text(kw_json *json, const char *key, const char *text) {
    begin_item(json, key);
    if (text)
        write_string(json, text);
    else
        fputs("null", json->stream);
}
