#include "solver/bvp/conservative.h"

#include "lib/fail.h"
#include "solver/bvp/formulas.h"
#include "solver/formula/calculus.h"

#include <math.h>

static kw_bvp_flux_kind kind_of(kw_node_info info) {
    if (!(info.holds & KW_HAS_UNKNOWN))
        return KW_BVP_SMOOTH_FLUX;
    if (kw_bvp_is_step(info.op))
        return KW_BVP_JUMPING_FLUX;
    bool kinks = info.op == KW_OP_ABS || info.op == KW_OP_MIN || info.op == KW_OP_MAX;
    return kinks ? KW_BVP_KINKED_FLUX : KW_BVP_SMOOTH_FLUX;
}

/* Raises *kind to that of the node's flux, if it is a prime. */
static kw_status grade_flux(kw_arena *arena, const kw_graph *graph, kw_node node, kw_bvp_flux_kind *kind,
                            kw_error *error) {
    if (kw_graph_node(graph, node).op != KW_OP_PRIME || !kw_graph_holds(graph, node, KW_HAS_SWITCH))
        return KW_OK;
    kw_bvp_nodes nodes;
    KW_TRY(kw_bvp_nodes_within(arena, graph, 1, &node, true, &nodes, error));
    for (int i = 0; i < nodes.count; i++) {
        kw_bvp_flux_kind own = kind_of(kw_graph_node(graph, nodes.items[i]));
        *kind = own > *kind ? own : *kind;
    }
    return KW_OK;
}

kw_status kw_bvp_roughest_flux(kw_arena *arena, const kw_graph *graph, const kw_problem *problem,
                               kw_bvp_flux_kind *kind, kw_error *error) {
    *kind = KW_BVP_SMOOTH_FLUX;
    for (int row = 0; row < problem->unknown_count; row++) {
        const kw_node *residual = &problem->equations[row].residual;
        kw_bvp_nodes nodes = {0};
        if (kw_graph_holds(graph, *residual, KW_HAS_PRIME))
            KW_TRY(kw_bvp_nodes_within(arena, graph, 1, residual, false, &nodes, error));
        for (int i = 0; i < nodes.count; i++)
            KW_TRY(grade_flux(arena, graph, nodes.items[i], kind, error));
    }
    return KW_OK;
}

/* Whether the node is a prime on a flux whose slope in some u' depends on the unknowns. */
static bool is_nonlinear_flux(kw_graph *graph, kw_node node, int unknowns) {
    kw_node_info info = kw_graph_node(graph, node);
    if (info.op != KW_OP_PRIME || kw_graph_holds(graph, info.operands[0], KW_HAS_DELTA))
        return false;
    kw_node flux = kw_expand_primes(graph, info.operands[0]);
    for (int j = 0; j < unknowns; j++)
        if (kw_graph_holds(graph, kw_partial(graph, flux, kw_unknown(graph, j, 1)), KW_HAS_UNKNOWN))
            return true;
    return false;
}

static kw_node guess_for(kw_graph *graph, const kw_problem *problem, kw_node flux) {
    for (int j = 0; j < problem->unknown_count; j++) {
        flux = kw_substitute(graph, flux, kw_unknown(graph, j, 0), problem->guess[j]);
        flux = kw_substitute(graph, flux, kw_unknown(graph, j, 1), kw_derivative(graph, problem->guess[j]));
    }
    return kw_graph_holds(graph, flux, KW_HAS_UNKNOWN) ? KW_ZERO : flux;
}

/* A condition that gives a slope is put as one on the flux, which stays smooth where the slope does not. */
static void restate(kw_graph *graph, const kw_problem *problem, kw_node flux, int added,
                    kw_condition *condition) {
    for (int i = 0; i < 2 * problem->unknown_count; i++) {
        int side = i % 2;
        kw_node slope = kw_end_value(graph, i / 2, 1, side), at_end = kw_at_end(graph, flux, side);
        double factor = 0;
        if (isinf(problem->domain[side]) || kw_partial(graph, at_end, slope) == KW_ZERO ||
            !kw_graph_is_constant(graph, kw_partial(graph, condition->residual, slope), &factor) ||
            factor == 0)
            continue;
        kw_node given =
            kw_scale(graph, -1 / factor, kw_substitute(graph, condition->residual, slope, KW_ZERO));
        at_end = kw_substitute(graph, kw_substitute(graph, at_end, slope, given), KW_X,
                               kw_constant(graph, problem->domain[side]));
        double value = 0;
        if (!kw_graph_is_constant(graph, at_end, &value) || isfinite(value))
            condition->residual = kw_subtract(graph, kw_end_value(graph, added, 0, side), at_end);
        return;
    }
}

static void split_flux(kw_graph *graph, const kw_problem *problem, int row, kw_node prime,
                       kw_problem *split) {
    int added = split->unknown_count++;
    kw_node flux = kw_expand_primes(graph, kw_graph_node(graph, prime).operands[0]);
    kw_equation *equation = &split->equations[row];
    equation->residual = kw_substitute(graph, equation->residual, prime, kw_unknown(graph, added, 1));
    split->equations[added] =
        (kw_equation){kw_subtract(graph, flux, kw_unknown(graph, added, 0)), equation->place};
    split->unknowns[added] = "the flux";
    for (int i = 0; i < problem->condition_count; i++)
        restate(graph, problem, flux, added, &split->conditions[i]);
    if (problem->guess)
        split->guess[added] = guess_for(graph, problem, flux);
}

kw_status kw_bvp_split_fluxes(kw_arena *arena, kw_graph *graph, const kw_problem *problem, kw_problem *split,
                              kw_error *error) {
    size_t count = (size_t)problem->unknown_count;
    *split = *problem;
    for (int i = 0; i < problem->condition_count; i++)
        if (problem->conditions[i].natural_side >= 0)
            return KW_OK;
    split->equations = kw_arena_grow(arena, problem->equations, count, 2 * count, sizeof(kw_equation));
    split->unknowns = kw_arena_grow(arena, problem->unknowns, count, 2 * count, sizeof(const char *));
    split->guess =
        problem->guess ? kw_arena_grow(arena, problem->guess, count, 2 * count, sizeof(kw_node)) : NULL;
    size_t conditions = (size_t)problem->condition_count;
    split->conditions =
        kw_arena_grow(arena, problem->conditions, conditions, conditions, sizeof(kw_condition));
    if (!split->equations || !split->conditions || !split->unknowns || (problem->guess && !split->guess))
        return KW_FAIL_MEMORY(error);
    for (int row = 0; row < problem->unknown_count; row++) {
        kw_bvp_nodes nodes;
        KW_TRY(kw_bvp_nodes_within(arena, graph, 1, &problem->equations[row].residual, false, &nodes, error));
        for (int i = 0; i < nodes.count; i++) {
            kw_bvp_flux_kind kind = KW_BVP_SMOOTH_FLUX;
            KW_TRY(grade_flux(arena, graph, nodes.items[i], &kind, error));
            if (kind == KW_BVP_JUMPING_FLUX ||
                is_nonlinear_flux(graph, nodes.items[i], problem->unknown_count)) {
                split_flux(graph, problem, row, nodes.items[i], split);
                break;
            }
        }
    }
    return kw_graph_status(graph, error);
}
