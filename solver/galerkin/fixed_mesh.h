/* The mesh of a problem's fixed `basis`. */
#ifndef KW_GALERKIN_FIXED_MESH_H
#define KW_GALERKIN_FIXED_MESH_H

#include "solver/galerkin/mesh.h"
#include "solver/problem/problem.h"

static inline bool kw_basis_is_fixed(const kw_basis_request *basis) {
    return basis->intervals > 0 || basis->knot_count > 0;
}

/* The finite range that the basis spans, if the problem says: false if an adaptive solve must cut it. */
bool kw_fixed_range(const kw_problem *problem, double range[2]);

/* A cell for each knot interval in `range`, measured from 0. */
kw_status kw_fixed_mesh(kw_arena *arena, const kw_basis_request *basis, const double range[2], kw_mesh *mesh,
                        kw_error *error);

#endif
