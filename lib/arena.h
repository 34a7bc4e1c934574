/* Memory that is released all at once, so that a failure needs no clean-up on the way out. */
#ifndef KW_LIB_ARENA_H
#define KW_LIB_ARENA_H

#include <stddef.h>

/* Starts as {0}. */
typedef struct kw_arena {
    struct kw_arena_block *newest;
} kw_arena;

/* Zeroed room for `count` items, aligned to 64 bytes. NULL only when memory runs out. */
void *kw_arena_allocate(kw_arena *arena, size_t count, size_t size);
/* The same, not zeroed: for large arrays that are written in full before they are read. */
void *kw_arena_reserve(kw_arena *arena, size_t count, size_t size);
/* A copy of `count` items with room for `capacity`; the rest is zeroed. */
void *kw_arena_grow(kw_arena *arena, const void *items, size_t count, size_t capacity, size_t size);
char *kw_arena_copy_text(kw_arena *arena, const char *text);
/* Leaves the arena empty and ready for use. */
void kw_arena_release(kw_arena *arena);
/* Lets malloc keep up to 32 MB of released memory for the next arenas. */
void kw_arena_expect_reuse(void);

#define KW_NEW(arena, type, count) ((type *)kw_arena_allocate(arena, (size_t)(count), sizeof(type)))

#endif
