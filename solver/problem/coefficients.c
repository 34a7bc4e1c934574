#include "solver/problem/coefficients.h"

#include "solver/formula/calculus.h"
#include "solver/formula/program.h"

#include <math.h>

static double value_at(const kw_graph *graph, kw_node node, double x) {
    return kw_graph_holds(graph, node, KW_HAS_UNKNOWN | KW_HAS_EIGENVALUE) ? NAN
                                                                           : kw_evaluate(graph, node, x);
}

kw_coefficients kw_coefficients_at(const kw_problem *problem, kw_graph *graph, int row, int column,
                                   double x) {
    kw_node residual = kw_expand_primes(graph, problem->equations[row].residual), e = kw_eigenvalue(graph);
    kw_node of_value = kw_partial(graph, residual, kw_unknown(graph, column, 0));
    bool is_second_order = kw_partial(graph, residual, kw_unknown(graph, column, 4)) == KW_ZERO;
    kw_node of_curvature = kw_partial(graph, residual, kw_unknown(graph, column, 2));
    return (kw_coefficients){.p = is_second_order ? -value_at(graph, of_curvature, x) : NAN,
                             .q = value_at(graph, kw_substitute(graph, of_value, e, KW_ZERO), x),
                             .w = -value_at(graph, kw_partial(graph, of_value, e), x)};
}
