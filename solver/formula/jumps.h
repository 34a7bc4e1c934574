/* The derivative that a user means by a prime: a jump leaves a delta. */
#ifndef KW_FORMULA_JUMPS_H
#define KW_FORMULA_JUMPS_H

#include "solver/formula/graph.h"

/* The classical derivative, plus J*delta(x - c) for each jump by J at c. `node` holds no unknown or delta.
 * Endless jumps make one delta of a periodic operand. KW_INVALID if the jumps cannot all be found. */
kw_status kw_derivative_with_jumps(kw_graph *graph, kw_node node, kw_node *derivative, kw_error *error);

#endif
