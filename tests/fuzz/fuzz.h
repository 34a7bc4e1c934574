/* What the fuzz targets share. scripts/fuzz runs them under libFuzzer; an ordinary build replays their seeds.
 */
#ifndef KW_TESTS_FUZZ_H
#define KW_TESTS_FUZZ_H

#include <knotwave/problem.h>

#include <stdbool.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts, and names the promise, unless it holds. */
void require(bool holds, const char *promise);
/* A refusal blames the input, and its message is text. */
void check_refusal(kw_status status, const kw_error *error);

/* A target opens no file: whatever path a problem names, it reads these bytes. */
void serve_as_every_file(const void *bytes, size_t size);

#endif
