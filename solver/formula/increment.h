/* f(c + e) - f(c) by identities that do not cancel when e is small. */
#ifndef KW_FORMULA_INCREMENT_H
#define KW_FORMULA_INCREMENT_H

#include "solver/formula/graph.h"

/* An expression near an origin: whole = value + increment, both in the offset from the origin. */
typedef struct kw_local {
    double value; /* at the origin; NaN if it is not known */
    kw_node whole, increment;
} kw_local;

/* The increment of `step`, whose value is `value` and whose whole is `whole`, from finite operands. */
kw_node kw_increment(kw_graph *graph, const kw_node_info *step, double value, kw_node whole,
                     const kw_local *a);
/* `near` while `a` is within half of its value at the origin, and else `far`. */
kw_node kw_while_near(kw_graph *graph, kw_local a, kw_node near, kw_node far);
/* acos(1 - gap) or acosh(1 + gap). */
kw_node kw_arc_from_gap(kw_graph *graph, kw_op op, kw_node gap);

#endif
