#include "lib/arena.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#if defined(__linux__)
#include <sys/mman.h>
#endif

enum {
    ALIGNMENT = 64,
    HUGE_PAGE_BYTES = 2 << 20,
    REUSED_BYTES = 32 << 20
};

/* Under AddressSanitizer each request gets its own block, so that overruns show. */
#if defined(__SANITIZE_ADDRESS__)
enum {
    SHARED_BLOCK_BYTES = 0
};
#else
enum {
    SHARED_BLOCK_BYTES = 16384
};
#endif

struct kw_arena_block {
    struct kw_arena_block *older;
    char *unused;
    size_t room;
};

static size_t padding_of(const char *address) {
    return (ALIGNMENT - (uintptr_t)address % ALIGNMENT) % ALIGNMENT;
}

/* Touching fresh memory page by page costs more than most of what is then done with it. */
static void prefer_huge_pages(char *start, size_t bytes) {
#if defined(MADV_HUGEPAGE)
    size_t skipped = (HUGE_PAGE_BYTES - (uintptr_t)start % HUGE_PAGE_BYTES) % HUGE_PAGE_BYTES;
    if (bytes >= skipped + HUGE_PAGE_BYTES)
        madvise(start + skipped, (bytes - skipped) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES, MADV_HUGEPAGE);
#else
    (void)start;
    (void)bytes;
#endif
}

/* A block for one large request goes behind the newest, which may still have room. */
static struct kw_arena_block *add_block(kw_arena *arena, size_t bytes) {
    bool shared = 2 * bytes + 1 <= SHARED_BLOCK_BYTES;
    size_t room = (shared ? SHARED_BLOCK_BYTES : bytes) + ALIGNMENT;
    struct kw_arena_block *block = malloc(sizeof *block + room);
    if (!block)
        return NULL;
    struct kw_arena_block **link = shared || !arena->newest ? &arena->newest : &arena->newest->older;
    *block = (struct kw_arena_block){*link, (char *)(block + 1), room};
    prefer_huge_pages(block->unused, room);
    return *link = block;
}

void *kw_arena_reserve(kw_arena *arena, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        return NULL;
    struct kw_arena_block *block = arena->newest;
    if (!block || padding_of(block->unused) + bytes > block->room)
        block = add_block(arena, bytes);
    if (!block)
        return NULL;
    size_t padding = padding_of(block->unused);
    char *items = block->unused + padding;
    block->unused = items + bytes;
    block->room -= padding + bytes;
    return items;
}

void *kw_arena_allocate(kw_arena *arena, size_t count, size_t size) {
    void *items = kw_arena_reserve(arena, count, size);
    return items ? memset(items, 0, count * size) : NULL;
}

/* glibc returns free memory to the system once there is twice as much as the largest block that has been
 * freed. After a solve there is, and the next one spent a third of its time in page faults. */
void kw_arena_expect_reuse(void) {
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
    void *volatile untouched = malloc(REUSED_BYTES / 2);
    free(untouched);
#endif
}

void *kw_arena_grow(kw_arena *arena, const void *items, size_t count, size_t capacity, size_t size) {
    void *grown = kw_arena_allocate(arena, capacity, size);
    if (grown && count > 0)
        memcpy(grown, items, count * size);
    return grown;
}

char *kw_arena_copy_text(kw_arena *arena, const char *text) {
    size_t size = strlen(text) + 1;
    return kw_arena_grow(arena, text, size, size, 1);
}

void kw_arena_release(kw_arena *arena) {
    while (arena->newest) {
        struct kw_arena_block *older = arena->newest->older;
        free(arena->newest);
        arena->newest = older;
    }
}
