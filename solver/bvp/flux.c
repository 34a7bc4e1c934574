#include "solver/bvp/flux.h"

#include "solver/formula/calculus.h"

#include <float.h>
#include <math.h>

/* An expression as the sum of factors[i] * (fluxes[i])', and of terms that a jump leaves bounded. */
typedef struct divergence {
    kw_node *factors, *fluxes;
    int count;
    kw_node masked; /* the expression, with input i + 2 in the place of primes[i] */
    kw_bvp_nodes primes;
} divergence;

enum {
    FIRST_MASK = 2 /* inputs 0 and 1 are the variable on the two sides */
};

static kw_node partial_of(kw_graph *graph, const divergence *form, kw_node leaf) {
    kw_node slope = kw_partial(graph, form->masked, leaf);
    for (int i = 0; i < form->primes.count; i++)
        slope = kw_substitute(graph, slope, kw_input(graph, FIRST_MASK + i), form->primes.items[i]);
    return kw_expand_primes(graph, slope);
}

static void add_flux(kw_graph *graph, divergence *form, kw_node leaf, kw_node flux) {
    form->factors[form->count] = partial_of(graph, form, leaf);
    form->fluxes[form->count] = flux;
    form->count += form->factors[form->count] != KW_ZERO;
}

/* `depth` says how often the equation has been integrated to give `node`. */
static kw_status find_divergence(kw_bvp_task *task, kw_node node, int depth, divergence *form) {
    kw_graph *graph = task->graph;
    kw_bvp_nodes nodes;
    KW_TRY(kw_bvp_nodes_within(&task->arena, graph, 1, &node, false, &nodes, task->error));
    *form = (divergence){.masked = node, .primes = {.items = nodes.items}};
    for (int i = 0; i < nodes.count; i++)
        if (kw_graph_node(graph, nodes.items[i]).op == KW_OP_PRIME)
            form->primes.items[form->primes.count++] = nodes.items[i];
    form->factors = KW_NEW(&task->arena, kw_node, form->primes.count + task->system.unknowns);
    form->fluxes = KW_NEW(&task->arena, kw_node, form->primes.count + task->system.unknowns);
    if (!form->factors || !form->fluxes)
        return KW_FAIL_MEMORY(task->error);

    const kw_node *primes = form->primes.items;
    for (int i = 0; i < form->primes.count; i++)
        form->masked = kw_substitute(graph, form->masked, primes[i], kw_input(graph, FIRST_MASK + i));
    for (int i = 0; i < form->primes.count; i++)
        add_flux(graph, form, kw_input(graph, FIRST_MASK + i), kw_graph_node(graph, primes[i]).operands[0]);
    for (int j = 0; j < task->system.unknowns; j++) {
        int order = task->system.orders[j] - depth;
        if (order > 0)
            add_flux(graph, form, kw_unknown(graph, j, order), kw_unknown(graph, j, order - 1));
    }
    return KW_OK;
}

static kw_node total_flux(kw_graph *graph, const divergence *form) {
    kw_node sum = KW_ZERO;
    for (int i = 0; i < form->count; i++)
        sum = kw_add(graph, sum, kw_multiply(graph, form->factors[i], form->fluxes[i]));
    return sum;
}

/* The limit of an expression on one side of a joint. */
static kw_node limit_of(kw_bvp_task *task, kw_node node, kw_bvp_joint joint, int side) {
    kw_graph *graph = task->graph;
    node = kw_expand_primes(graph, node);
    if (joint.origin != 0)
        node = kw_recentre(graph, node, joint.origin);
    node = kw_substitute(graph, node, KW_X, kw_input(graph, side));
    for (int s = 0; s < task->system.slot_count; s++) {
        kw_bvp_slot slot = task->system.slots[s];
        kw_node value = kw_end_value(graph, slot.unknown, slot.order, side);
        node = kw_substitute(graph, node, task->system.equations.inputs[s],
                             kw_scale(graph, side ? joint.sign : 1, value));
    }
    return node;
}

static kw_node jump_of(kw_bvp_task *task, kw_node node, kw_bvp_joint joint) {
    return kw_subtract(task->graph, limit_of(task, node, joint, 0), limit_of(task, node, joint, 1));
}

static kw_node mean_of(kw_bvp_task *task, kw_node node, kw_bvp_joint joint) {
    kw_node sum = kw_add(task->graph, limit_of(task, node, joint, 0), limit_of(task, node, joint, 1));
    return kw_scale(task->graph, 0.5, sum);
}

double kw_bvp_delta_weight(kw_bvp_task *task, kw_node delta, double place) {
    kw_node operand = kw_graph_node(task->graph, delta).operands[0];
    double slope = fabs(kw_evaluate(task->graph, kw_derivative(task->graph, operand), place));
    double miss = fabs(kw_evaluate(task->graph, operand, place));
    return miss <= 16 * DBL_EPSILON * fabs(place) * slope ? 1 / slope : 0;
}

static kw_node point_load(kw_bvp_task *task, const divergence *form, kw_bvp_joint joint) {
    kw_node load = KW_ZERO;
    for (int i = 0; i < task->system.deltas.count; i++) {
        kw_node delta = task->system.deltas.items[i];
        double weight =
            fmax(kw_bvp_delta_weight(task, delta, joint.x[0]), kw_bvp_delta_weight(task, delta, joint.x[1]));
        if (weight > 0)
            load = kw_add(task->graph, load,
                          kw_scale(task->graph, weight, partial_of(task->graph, form, delta)));
    }
    return load;
}

/* The expression's integral over an ever shorter interval around the joint. */
static kw_node integral_across(kw_bvp_task *task, const divergence *form, kw_bvp_joint joint) {
    kw_node load = point_load(task, form, joint);
    if (form->count == 1 && load == KW_ZERO)
        return jump_of(task, form->fluxes[0], joint);
    kw_node sum = mean_of(task, load, joint);
    for (int i = 0; i < form->count; i++) {
        kw_node factor = mean_of(task, form->factors[i], joint);
        sum =
            kw_add(task->graph, sum, kw_multiply(task->graph, factor, jump_of(task, form->fluxes[i], joint)));
    }
    return sum;
}

static kw_node add_size(kw_graph *graph, kw_node sum, kw_node factor, kw_node other) {
    return kw_add(graph, sum, kw_unary(graph, KW_OP_ABS, kw_multiply(graph, factor, other)));
}

/* Whether that integral would change if one side's values were taken for the means. */
static kw_node depends_on_means(kw_bvp_task *task, const divergence *form, kw_bvp_joint joint) {
    kw_graph *graph = task->graph;
    kw_node load = point_load(task, form, joint);
    if (load == KW_ZERO)
        return KW_ZERO;
    kw_node spread = add_size(graph, KW_ZERO, KW_ONE, jump_of(task, load, joint));
    kw_node size = add_size(graph, KW_ZERO, KW_ONE, mean_of(task, load, joint));
    for (int i = 0; i < form->count; i++) {
        spread = add_size(graph, spread, jump_of(task, form->factors[i], joint),
                          jump_of(task, form->fluxes[i], joint));
        size = add_size(graph, size, mean_of(task, form->factors[i], joint),
                        mean_of(task, form->fluxes[i], joint));
    }
    return kw_binary(graph, KW_OP_LESS, kw_scale(graph, 1e-9, size), spread);
}

kw_status kw_bvp_jump_rows(kw_bvp_task *task, kw_bvp_joint joint, kw_node *rows, kw_node *ambiguous) {
    const kw_bvp_system *system = &task->system;
    *ambiguous = KW_ZERO;
    for (int j = 0; j < system->unknowns; j++) {
        kw_node level = task->problem->equations[system->matched[j]].residual;
        for (int depth = 0; depth < system->orders[j]; depth++) {
            int order = system->orders[j] - 1 - depth;
            kw_node *row = &rows[system->first[j] + order];
            if (!system->has_fluxes ||
                (depth > 0 && !kw_graph_holds(task->graph, level, KW_HAS_PRIME | KW_HAS_DELTA))) {
                *row = jump_of(task, kw_unknown(task->graph, j, order), joint);
                continue;
            }
            divergence form;
            KW_TRY(find_divergence(task, level, depth, &form));
            *row = integral_across(task, &form, joint);
            *ambiguous = kw_add(task->graph, *ambiguous, depends_on_means(task, &form, joint));
            level = total_flux(task->graph, &form);
        }
    }
    return kw_graph_status(task->graph, task->error);
}

/* (p u'')'' + (q u')' has p'' + q on u'' when it is multiplied out, and q u' belongs to its shear force. */
static kw_node tension_term(kw_graph *graph, const divergence *form, int unknown) {
    kw_node stiffness = partial_of(graph, form, kw_unknown(graph, unknown, 4));
    kw_node tension = kw_subtract(graph, partial_of(graph, form, kw_unknown(graph, unknown, 2)),
                                  kw_derivative(graph, kw_derivative(graph, stiffness)));
    return kw_multiply(graph, tension, kw_unknown(graph, unknown, 1));
}

kw_status kw_bvp_natural_rows(kw_bvp_task *task, int unknown, int side, kw_node *rows) {
    int order = task->system.orders[unknown];
    kw_node level = task->problem->equations[task->system.matched[unknown]].residual;
    for (int depth = 0; depth < order / 2; depth++) {
        divergence form;
        KW_TRY(find_divergence(task, level, depth, &form));
        level = total_flux(task->graph, &form);
        kw_node flux = form.count == 1 ? form.fluxes[0] : level;
        kw_node tension = order == 4 && depth == 0 ? tension_term(task->graph, &form, unknown) : KW_ZERO;
        if (tension != KW_ZERO)
            flux = kw_add(task->graph, level, tension);
        rows[depth] = limit_of(task, flux, (kw_bvp_joint){.sign = 1}, side);
    }
    return kw_graph_status(task->graph, task->error);
}
