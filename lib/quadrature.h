/* Gauss-Legendre rules laid on intervals, and callbacks sampled on them. */
#ifndef KW_LIB_QUADRATURE_H
#define KW_LIB_QUADRATURE_H

#include "lib/basis.h"

typedef struct kw_rule {
    int count;
    double *unit_nodes, *unit_weights; /* on [0, 1] */
    /* On the interval that the rule was last laid on. Offsets from its left end keep the digits that the
     * nodes of a thin interval lose. */
    double *offsets, *nodes, *weights;
} kw_rule;

kw_status kw_rule_create(kw_arena *arena, int count, kw_rule *rule, kw_error *error);
void kw_rule_lay(kw_rule *rule, double from, double to);

/* A function at the rule's nodes, which must be finite there. `name` is what messages call it. */
kw_status kw_rule_sample(const kw_rule *rule, const char *name, kw_callback *function, void *context,
                         double *values, kw_error *error);

/* kw_element_tabulate at the nodes of a rule that is laid from `origin`, inside the interval. */
void kw_rule_tabulate(const kw_rule *rule, double origin, const kw_basis *basis, int interval,
                      int derivatives, double *table);

/* The degree of an operator, for which a rule is sized. */
kw_status kw_check_operator_degree(int degree, kw_error *error);

#endif
