#include "solver/bvp/solution.h"

#include "lib/element.h"

#include <math.h>

enum {
    BATCH = 16
};

kw_status kw_bvp_solution_create(kw_arena *arena, const kw_bvp_system *system, const kw_mesh *mesh, int order,
                                 kw_bvp_solution *solution, kw_error *error) {
    size_t count = (size_t)mesh->count;
    kw_mesh own = {kw_arena_grow(arena, mesh->cells, count, count, sizeof(kw_cell)), mesh->count,
                   mesh->count};
    if (!own.cells)
        return KW_FAIL_MEMORY(error);
    *solution = (kw_bvp_solution){.system = system, .piecewise = true};
    for (int c = 1; c < own.count; c++)
        solution->piecewise = solution->piecewise && own.cells[c].joint < 0;
    KW_TRY(kw_space_create(arena, &own, order, 1, &solution->space, error));
    solution->coefficients = KW_NEW(arena, double, kw_bvp_coefficient_count(solution));
    return solution->coefficients ? KW_OK : KW_FAIL_MEMORY(error);
}

kw_status kw_bvp_solution_copy(kw_arena *arena, const kw_bvp_solution *solution, kw_bvp_solution *copy,
                               kw_error *error) {
    const kw_bvp_system *system = kw_arena_grow(arena, solution->system, 1, 1, sizeof *system);
    if (!system)
        return KW_FAIL_MEMORY(error);
    KW_TRY(kw_bvp_solution_create(arena, system, &solution->space.mesh, solution->space.order, copy, error));
    for (int i = 0; i < kw_bvp_coefficient_count(solution); i++)
        copy->coefficients[i] = solution->coefficients[i];
    for (int side = 0; side < 2; side++)
        copy->domain[side] = solution->domain[side], copy->core[side] = solution->core[side];
    size_t slots = (size_t)system->slot_count;
    for (int side = 0; side < 2; side++) {
        if (!solution->tails[side])
            continue;
        copy->tails[side] = kw_arena_grow(arena, solution->tails[side], slots, slots, sizeof(double));
        if (!copy->tails[side])
            return KW_FAIL_MEMORY(error);
    }
    return KW_OK;
}

/* From the cell's left edge. */
static double distance_into(const kw_cell *cell, double origin, double offset) {
    return ((origin - cell->origin) + offset) - cell->from;
}

int kw_bvp_locate(const kw_mesh *mesh, double origin, double offset, int hint) {
    const kw_cell *cells = mesh->cells;
    for (int c = hint; c >= 0 && c <= hint + 1 && c < mesh->count; c++)
        if (distance_into(&cells[c], origin, offset) >= 0 &&
            (c + 1 == mesh->count || distance_into(&cells[c + 1], origin, offset) < 0))
            return c;
    int low = 0, high = mesh->count;
    while (high - low > 1) {
        int middle = low + (high - low) / 2;
        *(distance_into(&cells[middle], origin, offset) >= 0 ? &low : &high) = middle;
    }
    return low;
}

static double tail_value(const kw_bvp_solution *solution, int side, int component, int derivative,
                         double beyond) {
    const kw_bvp_system *system = solution->system;
    kw_bvp_slot slot = system->slots[component];
    int lowest = slot.order + derivative;
    double sum = 0;
    for (int k = system->orders[slot.unknown]; k >= lowest; k--) {
        double higher = sum == 0 ? 0 : sum * beyond / (k + 1 - lowest);
        sum = solution->tails[side][kw_bvp_slot_of(system, slot.unknown, k)] + higher;
    }
    return sum;
}

/* The side whose tail holds the point at `local` in a cell, or -1. */
static int tail_side(const kw_bvp_solution *solution, int cell, double local) {
    const kw_mesh *mesh = &solution->space.mesh;
    if (solution->tails[0] && cell == 0 && local < 0)
        return 0;
    return solution->tails[1] && cell == mesh->count - 1 && local > kw_cell_width(&mesh->cells[cell]) ? 1
                                                                                                      : -1;
}

static void sample_cell(const kw_bvp_solution *solution, int cell, int first, int component_count,
                        int derivative, int count, const double *local, double *values, size_t stride) {
    const kw_space *space = &solution->space;
    double table[(KW_BVP_MAX_DERIVATIVE + 1) * BATCH * KW_SPACE_MAX_ORDER];
    kw_space_tabulate(space, cell, count, local, derivative, table);
    for (int c = 0; c < component_count; c++) {
        const double *own = solution->coefficients + (first + c) * space->size + space->first[cell];
        for (int p = 0; p < count; p++) {
            const double *row = table + (derivative * count + p) * kw_element_stride(space->order);
            /* The B-splines sum to 1, so a nearby coefficient can be taken out, and a constant stays exact.
             */
            double base = own[2 * local[p] > kw_cell_width(&space->mesh.cells[cell]) ? space->order - 1 : 0],
                   sum = 0;
            for (int i = 0; i < space->order; i++)
                sum += (own[i] - base) * row[i];
            values[(size_t)c * stride + (size_t)p] = derivative ? sum : base + sum;
        }
    }
}

void kw_bvp_solution_sample(const kw_bvp_solution *solution, int first, int component_count, int derivative,
                            kw_bvp_points points, double *values) {
    const kw_mesh *mesh = &solution->space.mesh;
    int cell = -1;
    for (size_t p = 0; p < points.count;) {
        cell = kw_bvp_locate(mesh, points.origin, points.offsets[p], cell);
        double local[BATCH] = {distance_into(&mesh->cells[cell], points.origin, points.offsets[p])};
        double width = kw_cell_width(&mesh->cells[cell]);
        int side = tail_side(solution, cell, local[0]), count = 1;
        if (side >= 0) {
            for (int c = 0; c < component_count; c++)
                values[(size_t)c * points.count + p] =
                    tail_value(solution, side, first + c, derivative, local[0] - side * width);
            p++;
            continue;
        }
        local[0] = fmin(fmax(local[0], 0), width);
        for (; count < BATCH && p + (size_t)count < points.count; count++) {
            local[count] =
                distance_into(&mesh->cells[cell], points.origin, points.offsets[p + (size_t)count]);
            if (!(local[count] >= 0 && local[count] < width))
                break;
        }
        sample_cell(solution, cell, first, component_count, derivative, count, local, values + p,
                    points.count);
        p += (size_t)count;
    }
}

void kw_bvp_solution_slots(const kw_bvp_solution *solution, double origin, double offset, double *slots) {
    const kw_bvp_system *system = solution->system;
    kw_bvp_points point = {origin, &offset, 1};
    kw_bvp_solution_sample(solution, 0, system->components, 0, point, slots);
    for (int j = 0; j < system->unknowns; j++)
        kw_bvp_solution_sample(solution, kw_bvp_last_component(system, j), 1, 1, point,
                               &slots[system->components + j]);
}

void kw_bvp_lobatto_points(int count, double *points) {
    for (int p = 0; p < count; p++)
        points[p] = fmin(fmax((1 - cos(M_PI * p / (count - 1))) / 2, 1e-9), 1 - 1e-9);
}

double kw_bvp_solution_distance(const kw_bvp_solution *a, const kw_bvp_solution *b, const kw_mesh *where,
                                int samples, const double range[2]) {
    double unit[KW_BVP_MAX_SAMPLES], offsets[KW_BVP_MAX_SAMPLES], distance = 0;
    kw_bvp_lobatto_points(samples, unit);
    for (const kw_cell *cell = where->cells; cell < where->cells + where->count; cell++) {
        for (int p = 0; p < samples; p++)
            offsets[p] = cell->from + unit[p] * kw_cell_width(cell);
        kw_bvp_points points = {cell->origin, offsets, (size_t)samples};
        for (int j = 0; j < a->system->unknowns && kw_bvp_cell_reaches(cell, range); j++) {
            double ours[KW_BVP_MAX_SAMPLES], theirs[KW_BVP_MAX_SAMPLES];
            kw_bvp_solution_sample(a, a->system->first[j], 1, 0, points, ours);
            kw_bvp_solution_sample(b, a->system->first[j], 1, 0, points, theirs);
            for (int p = 0; p < samples; p++) {
                double gap = fabs(ours[p] - theirs[p]);
                distance = gap <= distance ? distance : isnan(gap) ? INFINITY : gap;
            }
        }
    }
    return distance;
}
