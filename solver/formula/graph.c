/* The storage of nodes, each kept once. */
#include "solver/formula/store.h"

#include "lib/fail.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 128
};

static uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static bool are_equal(const kw_node_info *a, const kw_node_info *b) {
    return a->op == b->op && a->operands[0] == b->operands[0] && a->operands[1] == b->operands[1] &&
           a->operands[2] == b->operands[2] && a->index == b->index && a->order == b->order &&
           a->side == b->side && bits_of(a->value) == bits_of(b->value);
}

static size_t hash_of(const kw_node_info *info) {
    const uint64_t golden = 0x9e3779b97f4a7c15U;
    uint64_t operands =
        (uint64_t)info->operands[0] | (uint64_t)info->operands[1] << 20 | (uint64_t)info->operands[2] << 40;
    uint64_t label = (uint64_t)info->op | (uint64_t)info->side << 8 | (uint64_t)info->order << 10 |
                     (uint64_t)info->index << 20;
    uint64_t mixed = (operands * golden + label) * golden + bits_of(info->value);
    return (size_t)((mixed ^ mixed >> 32) * golden >> 40);
}

/* Where the node is, or would go. */
static kw_node *slot_for(const kw_graph *graph, const kw_node_info *info) {
    size_t mask = 2 * (size_t)graph->capacity - 1;
    size_t at = hash_of(info) & mask;
    while (graph->slots[at] >= 0 && !are_equal(&graph->nodes[graph->slots[at]], info))
        at = (at + 1) & mask;
    return &graph->slots[at];
}

/* Gives `graph` new storage that holds the nodes of `source`. The old storage is the caller's to free. */
static bool move_into(kw_graph *graph, const kw_graph *source, int capacity) {
    size_t slot_bytes = 2 * (size_t)capacity * sizeof(kw_node);
    kw_node_info *nodes = malloc((size_t)capacity * sizeof *nodes + slot_bytes);
    if (!nodes)
        return false;
    graph->nodes = memcpy(nodes, source->nodes, (size_t)source->size * sizeof *nodes);
    graph->slots = (kw_node *)(nodes + capacity);
    graph->capacity = capacity;
    if (capacity == source->capacity) {
        memcpy(graph->slots, source->slots, slot_bytes);
        return true;
    }
    memset(graph->slots, -1, slot_bytes);
    for (kw_node node = 0; node < source->size; node++)
        *slot_for(graph, &nodes[node]) = node;
    return true;
}

kw_graph *kw_graph_create(void) {
    kw_node_info first[] = {
        [KW_ZERO] = {.op = KW_OP_CONSTANT},
        [KW_ONE] = {.op = KW_OP_CONSTANT, .value = 1},
        [KW_X] = {.op = KW_OP_VARIABLE, .holds = KW_HAS_VARIABLE},
    };
    return kw_graph_copy(&(kw_graph){.nodes = first, .size = KW_X + 1});
}

kw_graph *kw_graph_copy(const kw_graph *graph) {
    kw_graph *copy = malloc(sizeof *copy);
    if (!copy)
        return NULL;
    *copy = *graph;
    copy->nodes = NULL;
    size_t external_bytes = (size_t)graph->external_count * sizeof(kw_external);
    copy->externals = external_bytes ? malloc(external_bytes) : NULL;
    if ((external_bytes && !copy->externals) ||
        !move_into(copy, graph, graph->capacity ? graph->capacity : FIRST_CAPACITY)) {
        kw_graph_destroy(copy);
        return NULL;
    }
    if (external_bytes)
        memcpy(copy->externals, graph->externals, external_bytes);
    return copy;
}

void kw_graph_destroy(kw_graph *graph) {
    if (!graph)
        return;
    free(graph->nodes);
    free(graph->externals);
    free(graph);
}

kw_node kw_graph_fail(kw_graph *graph, kw_status status, const char *literal) {
    if (graph->status == KW_OK) {
        graph->status = status;
        graph->failure = literal;
    }
    return KW_ZERO;
}

kw_node kw_graph_fail_memory(kw_graph *graph) {
    return kw_graph_fail(graph, KW_NO_MEMORY, "out of memory");
}

kw_status kw_graph_status(const kw_graph *graph, kw_error *error) {
    return graph->status == KW_OK ? KW_OK : KW_FAIL(error, graph->status, "%s", graph->failure);
}

static unsigned holds_of(const kw_graph *graph, const kw_node_info *info) {
    static const unsigned short own[KW_OP_POLYGAMMA + 1] = {
        [KW_OP_VARIABLE] = KW_HAS_VARIABLE,   [KW_OP_UNKNOWN] = KW_HAS_UNKNOWN,
        [KW_OP_END_VALUE] = KW_HAS_END_VALUE, [KW_OP_EIGENVALUE] = KW_HAS_EIGENVALUE,
        [KW_OP_INPUT] = KW_HAS_INPUT,         [KW_OP_DELTA] = KW_HAS_DELTA,
        [KW_OP_PRIME] = KW_HAS_PRIME,         [KW_OP_MIN] = KW_HAS_SWITCH,
        [KW_OP_MAX] = KW_HAS_SWITCH,          [KW_OP_LESS] = KW_HAS_SWITCH,
        [KW_OP_LESS_EQUAL] = KW_HAS_SWITCH,   [KW_OP_EQUAL] = KW_HAS_SWITCH,
        [KW_OP_IF] = KW_HAS_SWITCH,           [KW_OP_ABS] = KW_HAS_SWITCH,
        [KW_OP_SIGN] = KW_HAS_SWITCH,         [KW_OP_STEP] = KW_HAS_SWITCH,
        [KW_OP_FLOOR] = KW_HAS_SWITCH,
    };
    unsigned holds = own[info->op];
    if (info->op == KW_OP_EXTERNAL)
        holds = graph->externals[info->index].is_callback ? KW_HAS_CALLBACK : KW_HAS_TABLE;
    for (int k = 0; k < 3; k++)
        holds |= graph->nodes[info->operands[k]].holds;
    return holds;
}

kw_node kw_graph_intern(kw_graph *graph, kw_node_info info) {
    if (graph->status != KW_OK)
        return KW_ZERO;
    kw_node *slot = slot_for(graph, &info);
    if (*slot >= 0)
        return *slot;
    if (graph->size == KW_GRAPH_MAX_NODES)
        return kw_graph_fail(graph, KW_INVALID,
                             "the formulas, with the derivatives that they need, pass the limit of 200000 "
                             "operations; simplify them, or take fewer derivatives");
    if (graph->size == graph->capacity) {
        kw_graph old = *graph;
        if (!move_into(graph, &old, 2 * old.capacity))
            return kw_graph_fail_memory(graph);
        free(old.nodes);
        slot = slot_for(graph, &info);
    }
    info.holds = holds_of(graph, &info);
    graph->nodes[graph->size] = info;
    return *slot = graph->size++;
}

int kw_graph_size(const kw_graph *graph) {
    return graph->size;
}

kw_node_info kw_graph_node(const kw_graph *graph, kw_node node) {
    return graph->nodes[node];
}

bool kw_graph_holds(const kw_graph *graph, kw_node node, unsigned any_of) {
    return (graph->nodes[node].holds & any_of) != 0;
}

bool kw_graph_is_constant(const kw_graph *graph, kw_node node, double *value) {
    if (graph->nodes[node].op != KW_OP_CONSTANT)
        return false;
    if (value)
        *value = graph->nodes[node].value;
    return true;
}

kw_node kw_constant(kw_graph *graph, double value) {
    if (value == 0)
        return KW_ZERO;
    return kw_graph_intern(graph, (kw_node_info){.op = KW_OP_CONSTANT, .value = isnan(value) ? NAN : value});
}

kw_node kw_unknown(kw_graph *graph, int index, int order) {
    return kw_graph_intern(graph, (kw_node_info){.op = KW_OP_UNKNOWN, .index = index, .order = order});
}

kw_node kw_end_value(kw_graph *graph, int index, int order, int side) {
    return kw_graph_intern(
        graph, (kw_node_info){.op = KW_OP_END_VALUE, .index = index, .order = order, .side = side});
}

kw_node kw_eigenvalue(kw_graph *graph) {
    return kw_graph_intern(graph, (kw_node_info){.op = KW_OP_EIGENVALUE});
}

kw_node kw_input(kw_graph *graph, int index) {
    return kw_graph_intern(graph, (kw_node_info){.op = KW_OP_INPUT, .index = index});
}

kw_node kw_graph_add_external(kw_graph *graph, const kw_external *external) {
    kw_external *grown = realloc(graph->externals, (size_t)(graph->external_count + 1) * sizeof *grown);
    if (!grown)
        return kw_graph_fail_memory(graph);
    graph->externals = grown;
    int index = graph->external_count++;
    grown[index] = *external;
    return kw_graph_intern(graph, (kw_node_info){.op = KW_OP_EXTERNAL, .operands = {KW_X}, .index = index});
}

const kw_external *kw_graph_external(const kw_graph *graph, int index) {
    return &graph->externals[index];
}
