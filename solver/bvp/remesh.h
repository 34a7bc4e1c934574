/* From one piecewise mesh to the next. */
#ifndef KW_BVP_REMESH_H
#define KW_BVP_REMESH_H

#include "solver/bvp/task.h"

/* What becomes of a cell. {0} leaves it as it is. */
typedef struct kw_bvp_change {
    int pieces;       /* equal ones */
    double finest[2]; /* if positive, the piece at that edge is graded down to this width */
    bool joins_next;
} kw_bvp_change;

kw_status kw_bvp_remesh(kw_arena *arena, const kw_mesh *mesh, const kw_bvp_change *changes, kw_mesh *changed,
                        kw_error *error);

/* The least width that a part of a cell may have at its left (0) or right (1) edge. */
double kw_bvp_thinnest(const kw_bvp_task *task, const kw_cell *cell, int side);

static inline bool kw_bvp_can_split(const kw_bvp_task *task, const kw_cell *cell, int pieces) {
    return kw_cell_width(cell) >=
           pieces * fmax(kw_bvp_thinnest(task, cell, 0), kw_bvp_thinnest(task, cell, 1));
}

#endif
