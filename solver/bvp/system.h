/* The equations as a first-order system. An unknown u of order m has the m components u, u', ..., each a
 * spline of its own. They are chained by y[k]' = y[k + 1], and the last one's slope is the top derivative. */
#ifndef KW_BVP_SYSTEM_H
#define KW_BVP_SYSTEM_H

#include "solver/bvp/formulas.h"
#include "solver/problem/problem.h"

enum {
    KW_BVP_MAX_COMPONENTS = 64,
    KW_BVP_MAX_SLOTS = 2 * KW_BVP_MAX_COMPONENTS
};

/* Derivative `order` of an unknown. The slots are the components, and then each unknown's top derivative. */
typedef struct kw_bvp_slot {
    int unknown, order;
} kw_bvp_slot;

typedef struct kw_bvp_system {
    int unknowns, components, slot_count;
    int highest_order;
    int orders[KW_BVP_MAX_COMPONENTS];  /* of each unknown */
    int first[KW_BVP_MAX_COMPONENTS];   /* each unknown's first component */
    int matched[KW_BVP_MAX_COMPONENTS]; /* for each unknown, an equation of its own with its top derivative */
    bool chained[KW_BVP_MAX_COMPONENTS]; /* for each unknown: that equation only names its top derivative */
    kw_bvp_slot slots[KW_BVP_MAX_SLOTS];
    kw_bvp_formulas equations; /* in the slots, with fractional powers continued to negative bases */
    int base_count; /* the equations watch the bases of those powers, and then the divisors that hold an
                       unknown */
    kw_bvp_nodes coefficients; /* the largest parts that hold the variable but no unknown */
    kw_bvp_nodes deltas;
    double *point_outputs; /* room for the equations at one point */
    bool has_variable, has_callback;
    bool has_switch; /* on an unknown: abs(u), max(u, 0), sqrt(u) */
    bool has_step;   /* a switch at which the equations jump, and do not just kink */
    bool has_fluxes; /* a prime or a delta lets components jump at a break */
} kw_bvp_system;

kw_status kw_bvp_system_create(kw_arena *arena, kw_graph *graph, const kw_problem *problem,
                               kw_bvp_system *system, kw_error *error);

static inline int kw_bvp_slot_of(const kw_bvp_system *system, int unknown, int order) {
    return order < system->orders[unknown] ? system->first[unknown] + order : system->components + unknown;
}

/* The component whose slope is an unknown's top derivative. Equation i takes the place of the chain there. */
static inline int kw_bvp_last_component(const kw_bvp_system *system, int unknown) {
    return system->first[unknown] + system->orders[unknown] - 1;
}

#endif
