/* The fluxes of the equations as written: what is continuous across a break, and vanishes at a free end. */
#ifndef KW_BVP_FLUX_H
#define KW_BVP_FLUX_H

#include "solver/bvp/task.h"

/* Two sides that meet: side 0 begins what follows the joint, and side 1 ends what precedes it. */
typedef struct kw_bvp_joint {
    double x[2];   /* they differ only between periodic ends */
    double origin; /* the variable is measured from here */
    double sign;   /* -1 between antiperiodic ends, else 1 */
} kw_bvp_joint;

/* Fills one row for each component, in end values. *ambiguous is not 0 if a delta multiplies what jumps. */
kw_status kw_bvp_jump_rows(kw_bvp_task *task, kw_bvp_joint joint, kw_node *rows, kw_node *ambiguous);

/* The conditions of a free end for one unknown: half as many as its order, the flux first. */
kw_status kw_bvp_natural_rows(kw_bvp_task *task, int unknown, int side, kw_node *rows);

/* The multiple of delta(x - place) that a KW_OP_DELTA node holds. */
double kw_bvp_delta_weight(kw_bvp_task *task, kw_node delta, double place);

#endif
