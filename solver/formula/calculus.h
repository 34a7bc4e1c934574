/* Derivatives of expressions, and other rewritings. All are classical: the derivative of a step is 0. */
#ifndef KW_FORMULA_CALCULUS_H
#define KW_FORMULA_CALCULUS_H

#include "solver/formula/graph.h"

/* The total derivative in the variable: u becomes u'. The result holds no KW_OP_PRIME. */
kw_node kw_derivative(kw_graph *graph, kw_node node);
/* Carries out every KW_OP_PRIME. */
kw_node kw_expand_primes(kw_graph *graph, kw_node node);
/* The partial derivative with respect to a leaf or a KW_OP_DELTA node. `node` holds no KW_OP_PRIME. */
kw_node kw_partial(kw_graph *graph, kw_node node, kw_node with_respect_to);
kw_node kw_substitute(kw_graph *graph, kw_node node, kw_node old, kw_node replacement);
/* Carries out the primes, and puts for each unknown its value at the end `side`. The variable stays. */
kw_node kw_at_end(kw_graph *graph, kw_node node, int side);

/* The same function with the variable standing for the offset d = x - origin. What vanishes at the origin
 * to within rounding (1 - x^2 at 1, sin(x) at pi, 1 - cos(x) at 0) vanishes exactly at d = 0, and keeps its
 * relative accuracy down to |d| = 1e-300. Elsewhere the result is as accurate as the original.
 * It may switch between two forms of one function, so look for landmarks in the original. */
kw_node kw_recentre(kw_graph *graph, kw_node node, double origin);

#endif
