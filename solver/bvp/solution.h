/* The components as splines on one mesh, with polynomial tails beyond it. */
#ifndef KW_BVP_SOLUTION_H
#define KW_BVP_SOLUTION_H

#include "solver/bvp/system.h"
#include "solver/galerkin/space.h"

enum {
    KW_BVP_MAX_DERIVATIVE = 4
};

typedef struct kw_bvp_solution {
    const kw_bvp_system *system;
    double domain[2], core[2]; /* of the problem that it solves */
    kw_space space;
    bool piecewise;       /* every knot has full multiplicity: a cell holds Bernstein polynomials */
    double *coefficients; /* of component c and B-spline i at c * space.size + i */
    double *tails[2];     /* the slots at a cut end, which a Taylor polynomial continues; else NULL */
} kw_bvp_solution;

/* Zero, on a copy of the mesh. */
kw_status kw_bvp_solution_create(kw_arena *arena, const kw_bvp_system *system, const kw_mesh *mesh, int order,
                                 kw_bvp_solution *solution, kw_error *error);
/* The copy has its own system, of which only the orders and slots may be used. */
kw_status kw_bvp_solution_copy(kw_arena *arena, const kw_bvp_solution *solution, kw_bvp_solution *copy,
                               kw_error *error);

static inline int kw_bvp_coefficient_count(const kw_bvp_solution *solution) {
    return solution->system->components * solution->space.size;
}

/* The cell that holds origin + offset, or the nearest one. `hint` is tried first. */
int kw_bvp_locate(const kw_mesh *mesh, double origin, double offset, int hint);

/* The points origin + offsets[p]. */
typedef struct kw_bvp_points {
    double origin;
    const double *offsets;
    size_t count;
} kw_bvp_points;

/* values[c * points.count + p] is a derivative, at most KW_BVP_MAX_DERIVATIVE, of component first + c. */
void kw_bvp_solution_sample(const kw_bvp_solution *solution, int first, int component_count, int derivative,
                            kw_bvp_points points, double *values);
/* All slots at one point. */
void kw_bvp_solution_slots(const kw_bvp_solution *solution, double origin, double offset, double *slots);

/* The largest difference in any unknown, at `samples` points on each cell of `where` that reaches into
 * `range`. */
double kw_bvp_solution_distance(const kw_bvp_solution *a, const kw_bvp_solution *b, const kw_mesh *where,
                                int samples, const double range[2]);

enum {
    KW_BVP_MAX_SAMPLES = 64
};

/* Chebyshev's extreme points on [0, 1], the two ends moved just inside. */
void kw_bvp_lobatto_points(int count, double *points);

static inline bool kw_bvp_cell_reaches(const kw_cell *cell, const double range[2]) {
    return cell->origin + cell->to > range[0] && cell->origin + cell->from < range[1];
}

#endif
