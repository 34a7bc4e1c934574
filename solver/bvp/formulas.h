/* Formulas compiled together with their Jacobian. */
#ifndef KW_BVP_FORMULAS_H
#define KW_BVP_FORMULAS_H

#include "solver/formula/program.h"

/* An entry of the Jacobian that is not identically zero. */
typedef struct kw_bvp_term {
    int row, input;
} kw_bvp_term;

typedef struct kw_bvp_formulas {
    int row_count, term_count, watched_count, input_count;
    kw_bvp_term *terms;
    const kw_node *inputs;
    kw_node *outputs; /* the rows, the terms, and then expressions that are only watched */
    const kw_program *program;
    bool linear;
} kw_bvp_formulas;

typedef struct kw_bvp_nodes {
    kw_node *items;
    int count;
} kw_bvp_nodes;

/* Differentiates the rows with respect to the first `varying` inputs. Keeps `inputs`. */
kw_status kw_bvp_formulas_create(kw_arena *arena, kw_graph *graph, kw_bvp_nodes rows, kw_bvp_nodes watched,
                                 kw_bvp_nodes inputs, int varying, kw_bvp_formulas *formulas,
                                 kw_error *error);

static inline int kw_bvp_output_count(const kw_bvp_formulas *formulas) {
    return formulas->row_count + formulas->term_count + formulas->watched_count;
}

static inline bool kw_bvp_is_step(kw_op op) {
    return (op >= KW_OP_LESS && op <= KW_OP_EQUAL) || (op >= KW_OP_SIGN && op <= KW_OP_FLOOR);
}

/* Every node that the roots are made of, outermost first. What lies under a prime may be left out. */
kw_status kw_bvp_nodes_within(kw_arena *arena, const kw_graph *graph, int root_count, const kw_node *roots,
                              bool under_primes, kw_bvp_nodes *nodes, kw_error *error);

#endif
