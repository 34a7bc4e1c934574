#include "solver/formula/jumps.h"

#include "lib/fail.h"
#include "solver/formula/calculus.h"

kw_status kw_derivative_with_jumps(kw_graph *graph, kw_node node, kw_node *derivative, kw_error *error) {
    if (kw_graph_holds(graph, node, KW_HAS_SWITCH))
        return KW_FAIL(error, KW_INVALID, "a prime on a piecewise formula is not supported");
    *derivative = kw_derivative(graph, node);
    return KW_OK;
}
