#include "solver/galerkin/result.h"

#include "lib/fail.h"

kw_status kw_result_warn(kw_result *result, kw_error *error, const char *format, ...) {
    char text[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    kw_format_list(text, sizeof text, format, arguments);
    va_end(arguments);

    size_t count = (size_t)result->warning_count;
    const char **warnings =
        kw_arena_grow(&result->arena, result->warnings, count, count + 1, sizeof *warnings);
    const char *kept = kw_arena_copy_text(&result->arena, text);
    if (!warnings || !kept)
        return KW_FAIL_MEMORY(error);
    warnings[result->warning_count++] = kept;
    result->warnings = warnings;
    return KW_OK;
}

void kw_result_release(kw_result *result) {
    kw_graph_destroy(result->graph);
    kw_arena_release(&result->arena);
    *result = (kw_result){0};
}

kw_status kw_request_poll(const kw_request *request, kw_error *error) {
    if (request->interrupted && request->interrupted(request->context))
        return KW_FAIL(error, KW_INTERRUPTED, "interrupted");
    return KW_OK;
}
