#include "tests/fuzz/fuzz.h"

#include "solver/problem/text.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *served;
static size_t served_size;

void require(bool holds, const char *promise) {
    if (!holds) {
        fprintf(stderr, "broken promise: %s\n", promise);
        abort();
    }
}

void check_refusal(kw_status status, const kw_error *error) {
    require(setlocale(LC_CTYPE, "C.UTF-8") != NULL, "there is a UTF-8 locale");
    require(status == KW_INVALID && error->status == status, "a refusal blames the input");
    require(error->message[0] && memchr(error->message, 0, sizeof error->message), "a refusal has a message");
    require(mbstowcs(NULL, error->message, 0) != (size_t)-1, "a message is UTF-8");
}

void serve_as_every_file(const void *bytes, size_t size) {
    served = bytes;
    served_size = size;
}

kw_status __wrap_kw_text_load(kw_arena *arena, const char *path, size_t max_bytes, kw_text *text,
                              kw_error *error) {
    (void)max_bytes;
    return kw_text_decode(arena, path, served, served_size, text, error);
}
