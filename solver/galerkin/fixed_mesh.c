#include "solver/galerkin/fixed_mesh.h"

#include <knotwave/basis.h>

#include <math.h>

bool kw_fixed_range(const kw_problem *problem, double range[2]) {
    const kw_basis_request *basis = &problem->basis;
    bool stated = basis->range[0] < basis->range[1];
    for (int side = 0; side < 2; side++)
        range[side] = stated ? basis->range[side] : problem->domain[side];
    if (basis->knot_count > 0) {
        range[0] = fmax(range[0], basis->knots[0]);
        range[1] = fmin(range[1], basis->knots[basis->knot_count - 1]);
    }
    return isfinite(range[0]) && isfinite(range[1]);
}

kw_status kw_fixed_mesh(kw_arena *arena, const kw_basis_request *basis, const double range[2], kw_mesh *mesh,
                        kw_error *error) {
    const double *knots = basis->knots;
    int count = basis->knot_count;
    if (count == 0) {
        count = basis->intervals + 1;
        double *points = KW_NEW(arena, double, count);
        if (!points)
            return KW_FAIL_MEMORY(error);
        KW_TRY(kw_breakpoints(basis->spacing, range[0], range[1], basis->intervals, points, error));
        knots = points;
    }
    *mesh = (kw_mesh){0};
    kw_cell cell = {.from = range[0], .joint = KW_JOINT_CUT};
    for (int i = 0; i < count && knots[i] < range[1]; i++) {
        if (knots[i] > cell.from) {
            cell.to = knots[i];
            KW_TRY(kw_mesh_append(arena, mesh, cell, error));
            cell = (kw_cell){.from = knots[i], .joint = KW_JOINT_SIMPLE};
        } else if (knots[i] > range[0]) {
            cell.joint++;
        }
    }
    cell.to = range[1];
    return kw_mesh_append(arena, mesh, cell, error);
}
