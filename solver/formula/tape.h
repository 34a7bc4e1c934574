/* The part of a graph that some nodes need, laid out in order. Every traversal is a loop over one, so that
 * it meets a shared node once and cannot overflow the stack. */
#ifndef KW_FORMULA_TAPE_H
#define KW_FORMULA_TAPE_H

#include "lib/arena.h"
#include "solver/formula/store.h"

#include <stdint.h>

/* Working memory that comes from the stack while the needs are small. */
typedef struct kw_scratch {
    kw_arena overflow;
    size_t used;
    _Alignas(16) char local[8192];
} kw_scratch;

static inline void kw_scratch_start(kw_scratch *scratch) {
    scratch->overflow = (kw_arena){0};
    scratch->used = 0;
}
static inline void kw_scratch_release(kw_scratch *scratch) {
    kw_arena_release(&scratch->overflow);
}
/* Not zeroed. NULL when memory runs out. */
void *kw_scratch_take(kw_scratch *scratch, size_t count, size_t size);
#define KW_TAKE(scratch, type, count) ((type *)kw_scratch_take(scratch, (size_t)(count), sizeof(type)))

typedef struct kw_tape {
    int count;
    kw_node_info *steps; /* their operands are positions on the tape; those not used are 0 */
    kw_node *nodes;      /* ascending, so that a lone root comes last */
    const kw_external *externals;
    uint64_t *members; /* a bit for each node of the graph */
    int *ranks;        /* how many members lie before each word */
} kw_tape;

/* False when memory runs out. With `through` other than 0, a node that holds none of it is recorded without
 * its operands. */
bool kw_tape_record(kw_scratch *scratch, const kw_graph *graph, int root_count, const kw_node *roots,
                    unsigned through, kw_tape *tape);
/* `node` must be on the tape. */
int kw_tape_position(const kw_tape *tape, kw_node node);

#endif
