#include "solver/galerkin/mesh.h"

#include <stdbool.h>

kw_status kw_mesh_append(kw_arena *arena, kw_mesh *mesh, kw_cell cell, kw_error *error) {
    if (mesh->count == mesh->capacity) {
        int capacity = 2 * mesh->capacity + 64;
        kw_cell *cells =
            kw_arena_grow(arena, mesh->cells, (size_t)mesh->count, (size_t)capacity, sizeof cell);
        if (!cells)
            return KW_FAIL_MEMORY(error);
        mesh->cells = cells;
        mesh->capacity = capacity;
    }
    mesh->cells[mesh->count++] = cell;
    return KW_OK;
}

static bool starts_by(const kw_cell *cell, double x) {
    return x - cell->origin >= cell->from;
}

int kw_mesh_locate(const kw_mesh *mesh, double x, int hint) {
    if (hint >= 0 && hint + 1 < mesh->count && starts_by(&mesh->cells[hint], x) &&
        !starts_by(&mesh->cells[hint + 1], x))
        return hint;
    int low = 0, high = mesh->count;
    while (high - low > 1) {
        int middle = low + (high - low) / 2;
        if (starts_by(&mesh->cells[middle], x))
            low = middle;
        else
            high = middle;
    }
    return low;
}
