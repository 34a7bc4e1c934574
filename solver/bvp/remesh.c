#include "solver/bvp/remesh.h"

#include <float.h>

enum {
    DOUBLINGS = 4,
    MAX_LEVELS = 600
};

typedef struct builder {
    kw_arena *arena;
    kw_mesh *mesh;
    kw_error *error;
    kw_cell rest; /* of the cell that is being cut up */
} builder;

static kw_status cut_at(builder *out, double edge) {
    kw_cell piece = out->rest;
    piece.to = edge;
    out->rest.from = edge;
    out->rest.joint = KW_JOINT_BREAK;
    return kw_mesh_append(out->arena, out->mesh, piece, out->error);
}

/* The distances of graded edges from a wall. Doubling widths damp a layer's mode to rounding; after that
 * only algebraic tails are left, and longer strides do. */
static int grade(double finest, double room, double *distances) {
    int count = 0;
    for (double d = finest; finest > 0 && d < 0.7 * room && count < MAX_LEVELS;) {
        distances[count++] = d;
        d = count < DOUBLINGS ? 2 * d + finest : 4 * d;
    }
    return count;
}

static kw_status cut_cell(builder *out, kw_cell cell, const kw_bvp_change *change) {
    int pieces = change->pieces > 1 ? change->pieces : change->finest[0] > 0 && change->finest[1] > 0 ? 2 : 1;
    double room = kw_cell_width(&cell) / pieces, distances[MAX_LEVELS];
    out->rest = cell;
    for (int i = 0, count = grade(change->finest[0], room, distances); i < count; i++)
        KW_TRY(cut_at(out, cell.from + distances[i]));
    for (int i = 1; i < pieces; i++)
        KW_TRY(cut_at(out, cell.from + i * room));
    for (int i = grade(change->finest[1], room, distances) - 1; i >= 0; i--)
        KW_TRY(cut_at(out, cell.to - distances[i]));
    return cut_at(out, cell.to);
}

kw_status kw_bvp_remesh(kw_arena *arena, const kw_mesh *mesh, const kw_bvp_change *changes, kw_mesh *changed,
                        kw_error *error) {
    kw_mesh cut = {0};
    builder out = {.arena = arena, .mesh = &cut, .error = error};
    for (int c = 0; c < mesh->count; c++) {
        kw_cell cell = mesh->cells[c];
        if (changes[c].joins_next)
            cell.to = mesh->cells[++c].to;
        KW_TRY(cut_cell(&out, cell, &changes[c]));
    }
    *changed = cut;
    return KW_OK;
}

/* At the origin the limit is overflow in the top derivative. */
double kw_bvp_thinnest(const kw_bvp_task *task, const kw_cell *cell, int side) {
    static const double depths[] = {1e-130, 1e-130, 1e-130, 1e-85, 1e-65, 1e-30};
    double edge = fabs(side ? cell->to : cell->from);
    int order = task->system.highest_order;
    return edge > 0 ? 64 * DBL_EPSILON * edge : task->length * depths[order < 5 ? order : 5];
}
