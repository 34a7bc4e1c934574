#include "solver/bvp/system.h"

#include "lib/fail.h"
#include "solver/formula/calculus.h"

#include <math.h>

static kw_status refuse_size(const kw_problem *problem, kw_error *error) {
    return KW_FAIL_AT(
        problem, problem->equations[0].place, error, KW_UNMET,
        "the orders of the unknowns add up to more than %d, the limit for a boundary-value problem",
        KW_BVP_MAX_COMPONENTS);
}

static kw_status find_orders(const kw_graph *graph, const kw_problem *problem, const kw_bvp_nodes *nodes,
                             kw_bvp_system *system, kw_error *error) {
    for (int i = 0; i < nodes->count; i++) {
        kw_node_info info = kw_graph_node(graph, nodes->items[i]);
        if (info.op == KW_OP_UNKNOWN && info.order > system->orders[info.index])
            system->orders[info.index] = info.order;
    }
    for (int j = 0; j < system->unknowns; j++) {
        if (system->orders[j] == 0)
            return KW_FAIL_AT(problem, problem->equations[j].place, error, KW_UNMET,
                              "no derivative of %s occurs, and algebraic equations are not solved: "
                              "substitute for %s, or differentiate its equation",
                              problem->unknowns[j], problem->unknowns[j]);
        system->first[j] = system->components;
        system->components += system->orders[j];
        if (system->orders[j] > system->highest_order)
            system->highest_order = system->orders[j];
    }
    if (system->components > KW_BVP_MAX_COMPONENTS)
        return refuse_size(problem, error);
    system->slot_count = system->components + system->unknowns;
    for (int j = 0; j < system->unknowns; j++)
        for (int k = 0; k <= system->orders[j]; k++)
            system->slots[kw_bvp_slot_of(system, j, k)] = (kw_bvp_slot){j, k};
    return KW_OK;
}

/* The exponent of a node that is a fractional power of an expression in the unknowns; else 0. */
static double fractional_exponent(const kw_graph *graph, kw_node_info info) {
    double exponent = 0.5;
    if (!(info.holds & KW_HAS_UNKNOWN))
        return 0;
    if (info.op != KW_OP_SQRT &&
        !(info.op == KW_OP_POWER && kw_graph_is_constant(graph, info.operands[1], &exponent)))
        return 0;
    return exponent != floor(exponent) ? exponent : 0;
}

/* Where u tends to 0, an iterate may dip below it. So u^p goes on as -|u|^p, or for p < 1 as 0. */
static kw_node continue_powers(kw_graph *graph, const kw_bvp_nodes *nodes, kw_node row) {
    for (int i = 0; i < nodes->count; i++) {
        kw_node power = nodes->items[i];
        kw_node_info info = kw_graph_node(graph, power);
        double exponent = fractional_exponent(graph, info);
        if (exponent <= 0)
            continue;
        kw_node base = info.operands[0], below = KW_ZERO;
        if (exponent > 1)
            below = kw_scale(graph, -1,
                             kw_binary(graph, KW_OP_POWER, kw_scale(graph, -1, base), info.operands[1]));
        kw_node positive = kw_binary(graph, KW_OP_LESS, KW_ZERO, base);
        row = kw_substitute(graph, row, power, kw_if(graph, positive, power, below));
    }
    return row;
}

/* One augmenting path of a bipartite matching between equations and top derivatives. */
static bool match(kw_bvp_system *system, int row, bool *tried) {
    const kw_bvp_formulas *equations = &system->equations;
    for (int t = 0; t < equations->term_count; t++) {
        int unknown = equations->terms[t].input - system->components;
        if (equations->terms[t].row != row || unknown < 0 || tried[unknown])
            continue;
        tried[unknown] = true;
        if (system->matched[unknown] < 0 || match(system, system->matched[unknown], tried)) {
            system->matched[unknown] = row;
            return true;
        }
    }
    return false;
}

/* As in u' = v: a constant times the top derivative, and a constant times a component of another unknown. */
static bool is_chained(const kw_graph *graph, const kw_bvp_system *system, int unknown) {
    const kw_bvp_formulas *equations = &system->equations;
    int count = 0, others = 0;
    for (int t = 0; t < equations->term_count; t++) {
        kw_bvp_term term = equations->terms[t];
        if (term.row != system->matched[unknown])
            continue;
        if (!kw_graph_is_constant(graph, equations->outputs[equations->row_count + t], NULL))
            return false;
        count++;
        others += term.input < system->components && system->slots[term.input].unknown != unknown;
    }
    return count == 2 && others == 1;
}

static kw_status match_equations(const kw_problem *problem, kw_bvp_system *system, kw_error *error) {
    for (int j = 0; j < system->unknowns; j++)
        system->matched[j] = -1;
    for (int row = 0; row < system->unknowns; row++) {
        bool tried[KW_BVP_MAX_COMPONENTS] = {false};
        if (!match(system, row, tried))
            return KW_FAIL_AT(
                problem, problem->equations[row].place, error, KW_UNMET,
                "the equations cannot be solved for the highest derivative of each unknown, and "
                "such differential-algebraic systems are not solved: differentiate this equation");
    }
    return KW_OK;
}

static kw_status find_deltas(kw_arena *arena, const kw_graph *graph, const kw_problem *problem,
                             kw_bvp_system *system, kw_error *error) {
    kw_node rows[KW_BVP_MAX_COMPONENTS];
    for (int i = 0; i < system->unknowns; i++) {
        rows[i] = problem->equations[i].residual;
        system->has_fluxes |= kw_graph_holds(graph, rows[i], KW_HAS_PRIME | KW_HAS_DELTA);
    }
    kw_bvp_nodes nodes;
    KW_TRY(kw_bvp_nodes_within(arena, graph, system->unknowns, rows, true, &nodes, error));
    system->deltas.items = nodes.items;
    for (int i = 0; i < nodes.count; i++) {
        kw_node_info info = kw_graph_node(graph, nodes.items[i]);
        if (info.op != KW_OP_DELTA)
            continue;
        if (info.holds & KW_HAS_UNKNOWN)
            return KW_FAIL_AT(problem, problem->equations[0].place, error, KW_UNMET,
                              "a delta whose place depends on the unknown is not solved");
        system->deltas.items[system->deltas.count++] = nodes.items[i];
    }
    return KW_OK;
}

static bool is_switch(kw_op op) {
    return (op >= KW_OP_MIN && op <= KW_OP_EQUAL) || (op >= KW_OP_CBRT && op <= KW_OP_FLOOR);
}

static kw_node divisor_of(const kw_graph *graph, kw_node_info info) {
    double exponent = 0;
    if (info.op == KW_OP_POWER && kw_graph_is_constant(graph, info.operands[1], &exponent) && exponent < 0)
        return info.operands[0];
    return info.op == KW_OP_DIVIDE ? info.operands[1] : KW_ONE;
}

/* Inside an `if` a formula may be anything where its branch is not taken, so nothing is watched then. */
static kw_status find_watched(kw_arena *arena, const kw_graph *graph, const kw_bvp_nodes *nodes,
                              kw_bvp_system *system, kw_bvp_nodes *watched, kw_error *error) {
    *watched = (kw_bvp_nodes){.items = KW_NEW(arena, kw_node, nodes->count)};
    if (!watched->items)
        return KW_FAIL_MEMORY(error);
    for (int i = 0; i < nodes->count; i++) {
        kw_node_info info = kw_graph_node(graph, nodes->items[i]);
        if (info.op == KW_OP_IF && (info.holds & KW_HAS_UNKNOWN))
            return KW_OK;
    }
    for (int i = 0; i < nodes->count; i++) {
        kw_node_info info = kw_graph_node(graph, nodes->items[i]);
        if (fractional_exponent(graph, info) > 0)
            watched->items[watched->count++] = info.operands[0];
    }
    system->base_count = watched->count;
    for (int i = 0; i < nodes->count; i++) {
        kw_node divisor = divisor_of(graph, kw_graph_node(graph, nodes->items[i]));
        if (kw_graph_holds(graph, divisor, KW_HAS_UNKNOWN))
            watched->items[watched->count++] = divisor;
    }
    return KW_OK;
}

static kw_status find_parts(kw_arena *arena, const kw_graph *graph, const kw_bvp_nodes *nodes,
                            kw_bvp_system *system, kw_error *error) {
    system->coefficients.items = KW_NEW(arena, kw_node, nodes->count);
    if (!system->coefficients.items)
        return KW_FAIL_MEMORY(error);
    for (int i = 0; i < nodes->count; i++) {
        kw_node_info info = kw_graph_node(graph, nodes->items[i]);
        system->has_variable |= (info.holds & KW_HAS_VARIABLE) != 0;
        system->has_callback |= (info.holds & KW_HAS_CALLBACK) != 0;
        if (!(info.holds & KW_HAS_UNKNOWN))
            continue;
        system->has_step |= kw_bvp_is_step(info.op);
        system->has_switch |= is_switch(info.op) || fractional_exponent(graph, info) > 0;
        for (int k = 0; k < kw_operand_count(info.op) && info.op != KW_OP_IF; k++)
            if (kw_graph_holds(graph, info.operands[k], KW_HAS_VARIABLE) &&
                !kw_graph_holds(graph, info.operands[k], KW_HAS_UNKNOWN))
                system->coefficients.items[system->coefficients.count++] = info.operands[k];
    }
    return KW_OK;
}

kw_status kw_bvp_system_create(kw_arena *arena, kw_graph *graph, const kw_problem *problem,
                               kw_bvp_system *system, kw_error *error) {
    int count = problem->unknown_count;
    if (count > KW_BVP_MAX_COMPONENTS)
        return refuse_size(problem, error);
    *system = (kw_bvp_system){.unknowns = count};
    kw_node rows[KW_BVP_MAX_COMPONENTS], *inputs = KW_NEW(arena, kw_node, KW_BVP_MAX_SLOTS);
    if (!inputs)
        return KW_FAIL_MEMORY(error);
    for (int i = 0; i < count; i++)
        rows[i] = kw_expand_primes(graph, problem->equations[i].residual);
    KW_TRY(kw_graph_status(graph, error));

    kw_bvp_nodes nodes;
    KW_TRY(kw_bvp_nodes_within(arena, graph, count, rows, true, &nodes, error));
    KW_TRY(find_orders(graph, problem, &nodes, system, error));
    KW_TRY(find_deltas(arena, graph, problem, system, error));
    KW_TRY(find_parts(arena, graph, &nodes, system, error));
    kw_bvp_nodes watched;
    KW_TRY(find_watched(arena, graph, &nodes, system, &watched, error));
    for (int i = 0; i < count && system->base_count > 0; i++)
        rows[i] = continue_powers(graph, &nodes, rows[i]);
    for (int s = 0; s < system->slot_count; s++)
        inputs[s] = kw_unknown(graph, system->slots[s].unknown, system->slots[s].order);
    KW_TRY(kw_bvp_formulas_create(arena, graph, (kw_bvp_nodes){rows, count}, watched,
                                  (kw_bvp_nodes){inputs, system->slot_count}, system->slot_count,
                                  &system->equations, error));
    system->point_outputs = KW_NEW(arena, double, kw_bvp_output_count(&system->equations));
    if (!system->point_outputs)
        return KW_FAIL_MEMORY(error);
    KW_TRY(match_equations(problem, system, error));
    for (int j = 0; j < count; j++)
        system->chained[j] = is_chained(graph, system, j);
    return KW_OK;
}
