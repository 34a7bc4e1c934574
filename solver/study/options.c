#include "solver/study/solve.h"

#include "lib/fail.h"

#include <stdlib.h>

kw_status kw_options_create(kw_options **options, kw_error *error) {
    if (!options)
        return KW_FAIL(error, KW_INVALID, "kw_options_create needs a place for the options");
    *options = calloc(1, sizeof **options);
    return *options ? KW_OK : KW_FAIL_MEMORY(error);
}

void kw_options_destroy(kw_options *options) {
    free(options);
}

void kw_options_set_eigenfunctions(kw_options *options, int wanted) {
    options->eigenfunctions = wanted != 0;
}

void kw_options_set_matrices(kw_options *options, int wanted) {
    options->matrices = wanted != 0;
}

void kw_options_set_start(kw_options *options, const kw_result *start) {
    options->start = start;
}

void kw_options_set_monitor(kw_options *options, kw_monitor *monitor, void *context) {
    options->monitor = monitor;
    options->context = context;
}

void kw_options_set_threads(kw_options *options, int threads) {
    options->threads = threads > 0 ? threads : 0;
}

static int poll_monitor(void *context) {
    const kw_watch *watch = context;
    return watch->options->monitor(watch->options->context, watch->done);
}

kw_request kw_watch_request(kw_watch *watch) {
    const kw_options *options = watch->options;
    if (!options)
        return (kw_request){0};
    return (kw_request){.eigenfunctions = options->eigenfunctions,
                        .matrices = options->matrices,
                        .start = options->start,
                        .interrupted = options->monitor ? poll_monitor : NULL,
                        .context = watch};
}
