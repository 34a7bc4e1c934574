#include "tests/safety/allocator.h"

#include <errno.h>
#include <stddef.h>

#ifdef ALLOCATOR_IS_SANITIZED
#define REAL(name) __interceptor_##name
#else
#define REAL(name) __libc_##name
#endif

/* The sanitizer itself allocates before its shadow memory exists. */
#define BARE __attribute__((no_sanitize("address", "thread", "undefined")))
#define REPLACEMENT BARE __attribute__((visibility("default")))

void *REAL(malloc)(size_t size);
void *REAL(calloc)(size_t count, size_t size);
void *REAL(realloc)(void *block, size_t size);
void *REAL(memalign)(size_t alignment, size_t size);
void REAL(free)(void *block);

static _Thread_local struct {
    bool is_armed, stays_failed;
    long doomed;
    allocation_tally tally;
} state;

void arm_allocator(long doomed, bool stays_failed) {
    state.doomed = doomed;
    state.stays_failed = stays_failed;
    state.tally = (allocation_tally){0};
    state.is_armed = true;
}

allocation_tally disarm_allocator(void) {
    state.is_armed = false;
#ifdef ALLOCATOR_IS_SANITIZED /* its strdup does not pass through here */
    state.tally.unreleased = 0;
#endif
    return state.tally;
}

BARE static bool must_fail(void) {
    if (!state.is_armed)
        return false;
    long request = state.tally.requests++;
    if (request < state.doomed || (request > state.doomed && !state.stays_failed))
        return false;
    errno = ENOMEM;
    return true;
}

BARE static void *counted(void *block) {
    state.tally.unreleased += block != NULL;
    return block;
}

REPLACEMENT void *malloc(size_t size) {
    return must_fail() ? NULL : counted(REAL(malloc)(size));
}

REPLACEMENT void *calloc(size_t count, size_t size) {
    return must_fail() ? NULL : counted(REAL(calloc)(count, size));
}

REPLACEMENT void *aligned_alloc(size_t alignment, size_t size) {
    return must_fail() ? NULL : counted(REAL(memalign)(alignment, size));
}

REPLACEMENT int posix_memalign(void **block, size_t alignment, size_t size) {
    *block = aligned_alloc(alignment, size);
    return *block ? 0 : ENOMEM;
}

REPLACEMENT void *realloc(void *block, size_t size) {
    return !block ? malloc(size) : must_fail() ? NULL : REAL(realloc)(block, size);
}

REPLACEMENT void free(void *block) {
    state.tally.unreleased -= block != NULL;
    REAL(free)(block);
}
