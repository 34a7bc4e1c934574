#include "solver/problem/coefficients.h"

#include "lib/fail.h"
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

/* q / w of an equation ... + q u = E w u: the eigenvalue at which its term in u vanishes. */
static kw_node potential_of(kw_graph *graph, const kw_problem *problem, int unknown) {
    if (problem->potential)
        return problem->potential[unknown];
    kw_node eigenvalue = kw_eigenvalue(graph);
    kw_node term = kw_partial(graph, kw_expand_primes(graph, problem->equations[unknown].residual),
                              kw_unknown(graph, unknown, 0));
    kw_node potential = kw_divide(graph, kw_substitute(graph, term, eigenvalue, KW_ZERO),
                                  kw_scale(graph, -1, kw_partial(graph, term, eigenvalue)));
    return kw_graph_holds(graph, potential, KW_HAS_UNKNOWN | KW_HAS_EIGENVALUE) ? kw_constant(graph, NAN)
                                                                                : potential;
}

static kw_status sample_potentials(kw_arena *arena, kw_graph *graph, const kw_problem *problem, size_t count,
                                   const double *x, double *values, kw_error *error) {
    kw_node *nodes = KW_NEW(arena, kw_node, problem->unknown_count);
    if (!graph || !nodes)
        return KW_FAIL_MEMORY(error);
    for (int unknown = 0; unknown < problem->unknown_count; unknown++)
        nodes[unknown] = potential_of(graph, problem, unknown);
    const kw_program *program;
    KW_TRY(kw_program_compile(arena, graph, problem->unknown_count, nodes, 0, NULL, &program, error));
    return kw_program_run(program, count, x, NULL, values, error);
}

kw_status kw_problem_potential(const kw_problem *problem, size_t count, const double *x, double *values,
                               kw_error *error) {
    if (!problem || (count > 0 && (!x || !values)))
        return KW_FAIL(error, KW_INVALID,
                       "kw_problem_potential needs a problem, points, and a place for the values");
    if (!problem->eigenvalue)
        return KW_FAIL(error, KW_INVALID, "a boundary-value problem has no potential");
    kw_arena arena = {0};
    kw_graph *graph = kw_graph_copy(problem->graph);
    kw_status status = sample_potentials(&arena, graph, problem, count, x, values, error);
    kw_graph_destroy(graph);
    kw_arena_release(&arena);
    return status;
}
