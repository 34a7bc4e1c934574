#include "lib/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    ALIGNMENT = 64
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

void *kw_arena_allocate(kw_arena *arena, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        return NULL;
    struct kw_arena_block *block = arena->newest;
    if (!block || padding_of(block->unused) + bytes > block->room) {
        size_t room = (bytes > SHARED_BLOCK_BYTES ? bytes : SHARED_BLOCK_BYTES) + ALIGNMENT;
        block = malloc(sizeof *block + room);
        if (!block)
            return NULL;
        *block = (struct kw_arena_block){arena->newest, (char *)(block + 1), room};
        arena->newest = block;
    }
    size_t padding = padding_of(block->unused);
    char *items = block->unused + padding;
    block->unused = items + bytes;
    block->room -= padding + bytes;
    return memset(items, 0, bytes);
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
