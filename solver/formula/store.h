/* The inside of a graph, for this folder alone. */
#ifndef KW_FORMULA_STORE_H
#define KW_FORMULA_STORE_H

#include "solver/formula/external.h"
#include "solver/formula/graph.h"

struct kw_graph {
    kw_node_info *nodes; /* one allocation with `slots` */
    kw_node *slots;      /* a hash table of 2 * capacity entries, -1 where empty */
    int size, capacity;
    kw_external *externals;
    int external_count;
    long effort; /* steps rewritten or searched so far; the parser holds it to a limit */
    kw_status status;
    const char *failure; /* a literal */
};

/* What makes an expression more than a function of the variable. */
enum {
    KW_HAS_FREE_LEAF = KW_HAS_UNKNOWN | KW_HAS_END_VALUE | KW_HAS_EIGENVALUE | KW_HAS_INPUT
};

/* The one node that equals `info`, as it stands. Unused members must be zero; `holds` is worked out. */
kw_node kw_graph_intern(kw_graph *graph, kw_node_info info);
/* The operation of `like` on other operands, simplified. */
kw_node kw_graph_remake(kw_graph *graph, const kw_node_info *like, const kw_node *operands);
/* Both keep the first failure, and return KW_ZERO. */
kw_node kw_graph_fail(kw_graph *graph, kw_status status, const char *literal);
kw_node kw_graph_fail_memory(kw_graph *graph);

/* Whether an operation's value is constant between its jumps. */
static inline bool kw_is_staircase(kw_op op) {
    return (op >= KW_OP_LESS && op <= KW_OP_EQUAL) || (op >= KW_OP_SIGN && op <= KW_OP_FLOOR);
}

static inline kw_node kw_negate(kw_graph *graph, kw_node node) {
    return kw_unary(graph, KW_OP_NEGATE, node);
}
static inline kw_node kw_shift(kw_graph *graph, double amount, kw_node node) {
    return kw_add(graph, kw_constant(graph, amount), node);
}
static inline kw_node kw_raise(kw_graph *graph, kw_node base, double exponent) {
    return kw_binary(graph, KW_OP_POWER, base, kw_constant(graph, exponent));
}

#endif
