#include "solver/formula/tape.h"

#include <string.h>

void *kw_scratch_take(kw_scratch *scratch, size_t count, size_t size) {
    size_t bytes = (count * size + 15) / 16 * 16;
    if (bytes > sizeof scratch->local - scratch->used)
        return kw_arena_allocate(&scratch->overflow, count, size);
    scratch->used += bytes;
    return scratch->local + scratch->used - bytes;
}

static unsigned word_of(kw_node node) {
    return (unsigned)node / 64;
}

static uint64_t bit_of(kw_node node) {
    return (uint64_t)1 << (node & 63);
}

/* The builtin is a library call unless the whole build targets a newer processor. */
static int count_bits(uint64_t word) {
    word -= word >> 1 & 0x5555555555555555U;
    word = (word & 0x3333333333333333U) + (word >> 2 & 0x3333333333333333U);
    return (int)(((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U >> 56);
}

static int operands_followed(const kw_node_info *info, unsigned through) {
    return !through || (info->holds & through) ? kw_operand_count(info->op) : 0;
}

/* Operands come before their users, so one sweep downwards finds them all. Returns how many there are. */
static int mark_operands(const kw_graph *graph, unsigned through, int word_count, uint64_t *members) {
    int count = 0;
    for (int word = word_count - 1; word >= 0; word--)
        for (uint64_t left = members[word]; left; count++) {
            kw_node node = 64 * word + 63 - __builtin_clzll(left);
            const kw_node_info *info = &graph->nodes[node];
            for (int k = operands_followed(info, through) - 1; k >= 0; k--)
                members[word_of(info->operands[k])] |= bit_of(info->operands[k]);
            left = members[word] & (bit_of(node) - 1);
        }
    return count;
}

int kw_tape_position(const kw_tape *tape, kw_node node) {
    return tape->ranks[word_of(node)] + count_bits(tape->members[word_of(node)] & (bit_of(node) - 1));
}

static void append(kw_tape *tape, const kw_graph *graph, kw_node node, unsigned through) {
    kw_node_info *step = &tape->steps[tape->count];
    *step = graph->nodes[node];
    int followed = operands_followed(step, through);
    for (int k = 0; k < 3; k++)
        step->operands[k] = k < followed ? kw_tape_position(tape, step->operands[k]) : 0;
    tape->nodes[tape->count++] = node;
}

bool kw_tape_record(kw_scratch *scratch, const kw_graph *graph, int root_count, const kw_node *roots,
                    unsigned through, kw_tape *tape) {
    int word_count = 1;
    for (int k = 0; k < root_count; k++)
        if (roots[k] / 64 >= word_count)
            word_count = roots[k] / 64 + 1;
    *tape = (kw_tape){.externals = graph->externals,
                      .members = KW_TAKE(scratch, uint64_t, word_count),
                      .ranks = KW_TAKE(scratch, int, word_count)};
    if (!tape->members || !tape->ranks)
        return false;
    memset(tape->members, 0, (size_t)word_count * sizeof(uint64_t));
    for (int k = 0; k < root_count; k++)
        tape->members[word_of(roots[k])] |= bit_of(roots[k]);
    int count = mark_operands(graph, through, word_count, tape->members);
    tape->steps = KW_TAKE(scratch, kw_node_info, count);
    tape->nodes = KW_TAKE(scratch, kw_node, count);
    if (!tape->steps || !tape->nodes)
        return false;
    for (int word = 0; word < word_count; word++) {
        tape->ranks[word] = tape->count;
        for (uint64_t left = tape->members[word]; left; left &= left - 1)
            append(tape, graph, 64 * word + __builtin_ctzll(left), through);
    }
    return true;
}
