/* Expression graphs. Equal expressions share one node, and constants fold as nodes are made. */
#ifndef KW_FORMULA_GRAPH_H
#define KW_FORMULA_GRAPH_H

#include <knotwave/error.h>

#include <stdbool.h>

typedef struct kw_graph kw_graph;

/* An index into a graph. A node's operands come before it. Every graph starts with these three. */
typedef int kw_node;
enum {
    KW_ZERO,
    KW_ONE,
    KW_X
};

typedef enum kw_op {
    /* leaves */
    KW_OP_CONSTANT,
    KW_OP_VARIABLE,
    KW_OP_UNKNOWN,   /* derivative `order` of unknown `index` */
    KW_OP_END_VALUE, /* the same at the end `side`, in a condition */
    KW_OP_EIGENVALUE,
    KW_OP_INPUT, /* a quantity that the caller supplies, numbered by `index` */
    /* two operands; a comparison is 1 or 0 */
    KW_OP_ADD,
    KW_OP_SUBTRACT,
    KW_OP_MULTIPLY,
    KW_OP_DIVIDE,
    KW_OP_POWER,
    KW_OP_MIN,
    KW_OP_MAX,
    KW_OP_LESS,
    KW_OP_LESS_EQUAL,
    KW_OP_EQUAL,
    /* three operands; the branch not taken may be anything, NaN too */
    KW_OP_IF,
    /* one operand */
    KW_OP_NEGATE,
    KW_OP_PRIME, /* d/dx of an expression in the unknowns, kept as written: (p*u')' makes p*u' continuous */
    KW_OP_DELTA, /* Dirac's delta of its operand; it evaluates to 0 */
    KW_OP_EXTERNAL, /* derivative `order` of the table or callback `index` */
    KW_OP_SIN,
    KW_OP_COS,
    KW_OP_TAN,
    KW_OP_ASIN,
    KW_OP_ACOS,
    KW_OP_ATAN,
    KW_OP_SINH,
    KW_OP_COSH,
    KW_OP_TANH,
    KW_OP_SECH,
    KW_OP_ASINH,
    KW_OP_ACOSH,
    KW_OP_ATANH,
    KW_OP_EXP,
    KW_OP_EXPM1,
    KW_OP_LOG,
    KW_OP_LOG1P,
    KW_OP_SQRT,
    KW_OP_CBRT,
    KW_OP_ABS,
    KW_OP_SIGN,
    KW_OP_STEP, /* 1 from 0 on */
    KW_OP_FLOOR,
    KW_OP_ERF,
    KW_OP_ERFC,
    KW_OP_GAMMA,
    KW_OP_POLYGAMMA /* derivative `order` of gamma'/gamma */
} kw_op;

/* What an expression holds, at any depth. */
enum {
    KW_HAS_VARIABLE = 1,
    KW_HAS_UNKNOWN = 2,
    KW_HAS_END_VALUE = 4,
    KW_HAS_EIGENVALUE = 8,
    KW_HAS_INPUT = 16,
    KW_HAS_DELTA = 32,
    KW_HAS_PRIME = 64,
    KW_HAS_SWITCH = 128, /* abs, sign, step, floor, if, min, max or a comparison */
    KW_HAS_TABLE = 256,
    KW_HAS_CALLBACK = 512
};

typedef struct kw_node_info {
    kw_op op;
    unsigned holds;
    kw_node operands[3];
    int index, order, side;
    double value; /* of a constant */
} kw_node_info;

enum {
    KW_GRAPH_MAX_NODES = 200000
};

static inline int kw_operand_count(kw_op op) {
    return op < KW_OP_ADD ? 0 : op < KW_OP_IF ? 2 : op == KW_OP_IF ? 3 : 1;
}

/* NULL when memory runs out. A copy keeps every node's number, and shares the tables and callbacks. */
kw_graph *kw_graph_create(void);
kw_graph *kw_graph_copy(const kw_graph *graph);
void kw_graph_destroy(kw_graph *graph);

/* Making a node never fails on the spot. Out of memory or past the size limit, the graph hands back
 * KW_ZERO from then on and remembers why: ask here before trusting what was built. */
kw_status kw_graph_status(const kw_graph *graph, kw_error *error);
int kw_graph_size(const kw_graph *graph);
kw_node_info kw_graph_node(const kw_graph *graph, kw_node node);
bool kw_graph_holds(const kw_graph *graph, kw_node node, unsigned any_of);
/* `value` may be NULL. */
bool kw_graph_is_constant(const kw_graph *graph, kw_node node, double *value);

kw_node kw_constant(kw_graph *graph, double value);
kw_node kw_unknown(kw_graph *graph, int index, int order);
kw_node kw_end_value(kw_graph *graph, int index, int order, int side);
kw_node kw_eigenvalue(kw_graph *graph);
kw_node kw_input(kw_graph *graph, int index);
kw_node kw_unary(kw_graph *graph, kw_op op, kw_node operand);
kw_node kw_binary(kw_graph *graph, kw_op op, kw_node left, kw_node right);
kw_node kw_if(kw_graph *graph, kw_node condition, kw_node then, kw_node otherwise);

static inline kw_node kw_add(kw_graph *graph, kw_node left, kw_node right) {
    return kw_binary(graph, KW_OP_ADD, left, right);
}
static inline kw_node kw_subtract(kw_graph *graph, kw_node left, kw_node right) {
    return kw_binary(graph, KW_OP_SUBTRACT, left, right);
}
static inline kw_node kw_multiply(kw_graph *graph, kw_node left, kw_node right) {
    return kw_binary(graph, KW_OP_MULTIPLY, left, right);
}
static inline kw_node kw_divide(kw_graph *graph, kw_node left, kw_node right) {
    return kw_binary(graph, KW_OP_DIVIDE, left, right);
}
static inline kw_node kw_scale(kw_graph *graph, double factor, kw_node node) {
    return kw_multiply(graph, kw_constant(graph, factor), node);
}

#endif
