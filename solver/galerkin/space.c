#include "solver/galerkin/space.h"

#include "lib/element.h"

static int multiplicity_of(int joint, int order, int continuity) {
    if (joint == KW_JOINT_BREAK)
        return order > continuity ? order - continuity : 1;
    return joint == KW_JOINT_CUT || joint > order ? order : joint;
}

kw_status kw_space_create(kw_arena *arena, const kw_mesh *mesh, int order, int continuity, kw_space *space,
                          kw_error *error) {
    *space = (kw_space){.mesh = *mesh, .order = order, .intervals = 1};
    space->first = KW_NEW(arena, int, mesh->count);
    space->lead = KW_NEW(arena, double, mesh->count);
    space->trail = KW_NEW(arena, double, mesh->count);
    if (!space->first || !space->lead || !space->trail)
        return KW_FAIL_MEMORY(error);
    for (int c = 1; c < mesh->count; c++) {
        int multiplicity = multiplicity_of(mesh->cells[c].joint, order, continuity);
        space->first[c] = space->first[c - 1] + multiplicity;
        space->intervals += multiplicity > 0;
    }
    space->size = space->first[mesh->count - 1] + order;
    space->gaps = KW_NEW(arena, double, space->size + order);
    if (!space->gaps)
        return KW_FAIL_MEMORY(error);
    for (int c = 0; c < mesh->count; c++) {
        double *gap = &space->gaps[space->first[c] + order - 1];
        space->lead[c] = *gap;
        *gap += kw_cell_width(&mesh->cells[c]);
    }
    for (int c = mesh->count - 1; c > 0; c--)
        if (space->first[c] == space->first[c - 1])
            space->trail[c - 1] = space->trail[c] + kw_cell_width(&mesh->cells[c]);
    return KW_OK;
}

void kw_space_local_knots(const kw_space *space, int cell, double *knots) {
    int order = space->order;
    const double *gaps = space->gaps + space->first[cell];
    knots[order - 1] = -space->lead[cell];
    knots[order] = kw_cell_width(&space->mesh.cells[cell]) + space->trail[cell];
    for (int i = order + 1; i < 2 * order; i++)
        knots[i] = knots[i - 1] + gaps[i - 1];
    for (int i = order - 2; i >= 0; i--)
        knots[i] = knots[i + 1] - gaps[i];
}

void kw_space_tabulate(const kw_space *space, int cell, int point_count, const double *points,
                       int derivatives, double *table) {
    double knots[2 * KW_SPACE_MAX_ORDER];
    kw_space_local_knots(space, cell, knots);
    kw_element_tabulate(space->order, knots, point_count, points, derivatives, table);
}
