/* The splines of one order on a mesh, clamped at both ends. */
#ifndef KW_GALERKIN_SPACE_H
#define KW_GALERKIN_SPACE_H

#include "solver/galerkin/mesh.h"

enum {
    KW_SPACE_MAX_ORDER = 40
};

typedef struct kw_space {
    kw_mesh mesh;
    int order;
    int size;      /* the number of B-splines */
    int intervals; /* the number of knot intervals that are not empty */
    int *first;    /* for each cell, the first of the `order` B-splines that live on it */
    double *lead;  /* for each cell, the distance from the knot before it to its left edge */
    double *trail; /* and from its right edge to the knot after it */
    double *gaps;  /* gaps[i] = t[i + 1] - t[i], for the size + order knots t */
} kw_space;

/* At a KW_JOINT_BREAK, derivatives 0 .. continuity - 1 stay continuous. The space shares the mesh's cells. */
kw_status kw_space_create(kw_arena *arena, const kw_mesh *mesh, int order, int continuity, kw_space *space,
                          kw_error *error);

/* The 2 * order knots around a cell, measured from the cell's left edge. */
void kw_space_local_knots(const kw_space *space, int cell, double *knots);

/* kw_element_tabulate on a cell, at points measured from its left edge. */
void kw_space_tabulate(const kw_space *space, int cell, int point_count, const double *points,
                       int derivatives, double *table);

/* The width of the knot interval that a cell lies in. */
static inline double kw_space_interval_width(const kw_space *space, int cell) {
    return space->gaps[space->first[cell] + space->order - 1];
}

#endif
