/* Meshes: rows of quadrature cells, with knots at some or all of their edges. */
#ifndef KW_GALERKIN_MESH_H
#define KW_GALERKIN_MESH_H

#include "lib/arena.h"
#include "lib/fail.h"

/* What stands at a cell's left edge. A positive number is a knot of that multiplicity. */
enum {
    KW_JOINT_NONE = 0, /* no knot: the cell only refines the quadrature */
    KW_JOINT_SIMPLE = 1,
    KW_JOINT_BREAK = -1, /* a knot that leaves only the space's `continuity` */
    KW_JOINT_CUT = -2    /* no continuity at all; the cell before need not touch this one */
};

/* The points origin + d, from <= d <= to. Measuring from a nearby singular point or layer lets a cell be
 * thinner than an ulp of x. */
typedef struct kw_cell {
    double origin, from, to;
    int joint;
} kw_cell;

/* Starts as {0}. Cells ascend, and live in an arena. */
typedef struct kw_mesh {
    kw_cell *cells;
    int count, capacity;
} kw_mesh;

kw_status kw_mesh_append(kw_arena *arena, kw_mesh *mesh, kw_cell cell, kw_error *error);

/* The cell that holds x, or the nearest one. An edge belongs to the cell on its right. `hint` is tried first.
 */
int kw_mesh_locate(const kw_mesh *mesh, double x, int hint);

static inline double kw_cell_width(const kw_cell *cell) {
    return cell->to - cell->from;
}

#endif
