/* Text to expression graph. */
#ifndef KW_FORMULA_PARSE_H
#define KW_FORMULA_PARSE_H

#include "solver/formula/graph.h"

#include <stddef.h>

typedef enum kw_name_kind {
    KW_NAME_VALUE,    /* a parameter, the variable, the eigenvalue: stands for `node` */
    KW_NAME_FUNCTION, /* `node` is in the variable: written f, f(x), f(2*x), f', f'(1) */
    KW_NAME_UNKNOWN,  /* number `index`: written u, u(x), u''(x), and in a condition u'(pi) */
    KW_NAME_PENDING,  /* to be defined when it is first met: see kw_scope */
    KW_NAME_BARRED    /* known, but not allowed here: the message is "'NAME' REASON" */
} kw_name_kind;

typedef struct kw_name {
    const char *text;
    kw_name_kind kind;
    kw_node node;
    int index;
    const char *reason; /* such as "is the variable, but a parameter must be constant" */
} kw_name;

/* The user's names, which hide the built-in ones (pi, inf, sin, ...). The variable is one of them. */
typedef struct kw_scope {
    const kw_name *names;
    int name_count;
    /* Called with a copy of a pending name, perhaps many times, to fill in its kind and node. It may parse
     * other formulas into the same graph; finding cycles is its business. Its failure is passed on unchanged.
     */
    kw_status (*define)(void *context, kw_name *name, kw_error *error);
    void *context;
    /* In a condition, the two ends of the domain; else NULL. */
    const double *ends;
} kw_scope;

enum {
    KW_FORMULA_MAX_NESTING = 200, /* of brackets, signs and powers in one formula */
    KW_FORMULA_MAX_ORDER = 16,    /* of a derivative of an unknown, and of a run of primes */
    KW_FORMULA_MAX_BYTES = 1000000,
    KW_FORMULA_MAX_EFFORT = 10000000, /* steps spent on the primes and function calls of one graph */
    KW_NAME_MAX_BYTES = 63
};

/* On KW_INVALID the message gives the cause and how to mend it, and *offset the byte of `text` at fault.
 * `offset` may be NULL. A constant may come out infinite (`inf`, `-inf`), but never NaN. */
kw_status kw_parse_formula(kw_graph *graph, const kw_scope *scope, const char *text, kw_node *node,
                           size_t *offset, kw_error *error);
/* LEFT = RIGHT, as LEFT - RIGHT. */
kw_status kw_parse_equation(kw_graph *graph, const kw_scope *scope, const char *text, kw_node *residual,
                            size_t *offset, kw_error *error);

/* Whether a formula would read `text` as one name. */
bool kw_is_name(const char *text);
/* The edit distance with transpositions, in which a change of letter case is free: for "did you mean". */
int kw_spelling_distance(const char *typed, const char *known);

#endif
