/* The ends, breaks, singular points, turning points and features that a mesh is built around. */
#ifndef KW_BVP_ANCHORS_H
#define KW_BVP_ANCHORS_H

#include "solver/bvp/task.h"

/* Fills the task's anchors and table knots. An infinite end is left for kw_bvp_place_cuts. */
kw_status kw_bvp_find_anchors(kw_bvp_task *task);

kw_bvp_anchor *kw_bvp_nearest_anchor(const kw_bvp_task *task, double x);

/* The anchor at a cell's left (0) or right (1) edge, or NULL. */
const kw_bvp_anchor *kw_bvp_anchor_at(const kw_bvp_task *task, const kw_cell *cell, int side);

/* A point so close to x, on the side of `direction`, that it gives one-sided limits. */
double kw_bvp_beside(const kw_bvp_task *task, double x, double direction);

/* The equations for offsets up to `reach` from an origin. The program's variable is *shift + offset. */
kw_status kw_bvp_program_near(kw_bvp_task *task, double origin, double reach, const kw_program **program,
                              double *shift);

#endif
