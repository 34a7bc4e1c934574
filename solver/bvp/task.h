/* What all steps of one solve share. */
#ifndef KW_BVP_TASK_H
#define KW_BVP_TASK_H

#include "lib/fail.h"
#include "solver/bvp/system.h"
#include "solver/galerkin/mesh.h"
#include "solver/galerkin/result.h"

#include <math.h>

/* For the relative error of each cell while a nonlinear solution is sought: as a rule, and where that fails.
 */
#define KW_BVP_ROUGH_TARGET 1e-4
#define KW_BVP_CAREFUL_TARGET 1e-8

/* A point that the mesh is built around. Every cell is measured from the nearest one. */
typedef struct kw_bvp_anchor {
    double x;
    double width;  /* of the finest feature of the coefficients, as seen from here; may be infinite */
    bool broken;   /* a coefficient jumps or kinks */
    bool singular; /* a coefficient is not analytic, or the leading one vanishes */
    bool cut;      /* it stands for an infinite end */
    bool bridged;  /* slopes may be unbounded here, so `jumps` relates the far edges of the two cells */
    kw_bvp_formulas *jumps;      /* what holds across it, if not just continuity */
    const kw_program *recentred; /* the equations in x - anchor; made when first needed */
} kw_bvp_anchor;

/* Selects the smooth solution at a singular end: the component has one degree less on the last cell. */
typedef struct kw_bvp_closure {
    int side, component;
} kw_bvp_closure;

/* Formulas in end values take the slots at side 0, the slots at side 1, and the variable at either side. */
typedef struct kw_bvp_boundary {
    kw_node *inputs;
    kw_bvp_formulas imposed; /* with the closures, one for each component */
    int closure_count;
    kw_bvp_closure closures[KW_BVP_MAX_COMPONENTS];
    bool named[2][KW_BVP_MAX_SLOTS]; /* the slots that the problem's own conditions hold */
    bool natural[2], bounded[2];     /* what else was applied at each end */
} kw_bvp_boundary;

/* Continuation deforms the problem by a parameter that is 0 for the problem as posed. */
typedef enum kw_bvp_deformation {
    KW_BVP_AS_POSED,
    KW_BVP_VISCOUS,  /* exp(parameter) multiplies the top derivatives */
    KW_BVP_HOMOTOPIC /* the parameter times the residual of `start` is taken off */
} kw_bvp_deformation;

typedef struct kw_bvp_path {
    kw_bvp_deformation kind;
    double parameter, viscosity;
    bool free; /* Newton's method may change the parameter too, and so get round a fold */
    const struct kw_bvp_solution *start;
    double scales[KW_BVP_MAX_COMPONENTS]; /* the largest of each unknown so far, for lengths along the path */
} kw_bvp_path;

/* Why a step came back with KW_UNMET. */
typedef enum kw_bvp_failure {
    KW_BVP_REFUSED,    /* no other start or mesh would help */
    KW_BVP_NOT_FINITE, /* the residual at an iterate */
    KW_BVP_SINGULAR,
    KW_BVP_DIVERGED,
    KW_BVP_UNRESOLVED,
    KW_BVP_EXHAUSTED /* `work_limit` */
} kw_bvp_failure;

typedef struct kw_bvp_task {
    const kw_problem *problem;
    int shown; /* how many of the unknowns are the user's; fluxes may follow them */
    const kw_request *request;
    kw_result *result;
    kw_error *error;
    kw_bvp_failure failure;
    kw_arena arena;
    kw_graph *graph;
    kw_bvp_system system;
    kw_bvp_boundary boundary;
    bool linear;
    bool rough;       /* the equations may kink or jump where no anchor says so */
    bool shuns_poles; /* an iterate whose divisors change sign is given up */
    bool strict;      /* Newton's method gives up unless its steps contract from the first */

    kw_bvp_anchor *anchors; /* ascending, from one end of the mesh to the other */
    int anchor_count;
    double *table_knots;
    int table_knot_count;
    double core[2]; /* the domain, or its first truncation */
    double length;  /* of the core */

    double tolerance;
    double rough_target;
    double floors[KW_BVP_MAX_COMPONENTS]; /* the least scale of each unknown, so that noise is not resolved */
    kw_bvp_path path;
    double work; /* spent so far, roughly in nanoseconds; counted, so that runs repeat exactly */
    double work_limit;
    int factorisations;
} kw_bvp_task;

#define KW_BVP_FAIL(task, why, ...) ((task)->failure = (why), KW_FAIL((task)->error, KW_UNMET, __VA_ARGS__))

/* Whether another start, a shorter step or another mesh might do better. */
static inline bool kw_bvp_may_retry(const kw_bvp_task *task, kw_status status) {
    return status == KW_UNMET && task->failure != KW_BVP_REFUSED && task->failure != KW_BVP_EXHAUSTED;
}

static inline kw_bvp_anchor *kw_bvp_end_anchor(const kw_bvp_task *task, int side) {
    return &task->anchors[side ? task->anchor_count - 1 : 0];
}

static inline double kw_bvp_span(const kw_bvp_task *task) {
    return kw_bvp_end_anchor(task, 1)->x - kw_bvp_end_anchor(task, 0)->x;
}

static inline bool kw_bvp_is_truncated(const kw_bvp_task *task) {
    return kw_bvp_end_anchor(task, 0)->cut || kw_bvp_end_anchor(task, 1)->cut;
}

/* The factor on an unknown's top derivative. Sparing u' = v makes a first-order system follow the same path
 * as the equation that it stands for. */
static inline double kw_bvp_viscosity(const kw_bvp_task *task, int unknown) {
    return task->system.chained[unknown] ? 1 : task->path.viscosity;
}

static inline void kw_bvp_set_parameter(kw_bvp_task *task, double parameter) {
    task->path.parameter = parameter;
    task->path.viscosity = task->path.kind == KW_BVP_VISCOUS ? exp(parameter) : 1;
}

#endif
