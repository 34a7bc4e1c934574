#include "solver/bvp/grid.h"

#include "lib/element.h"
#include "lib/gauss.h"
#include "lib/lanes.h"
#include "solver/bvp/anchors.h"
#include "solver/bvp/sites.h"
#include "solver/bvp/transfer.h"

#include <string.h>

enum {
    BATCH_POINTS = 256
};

int kw_bvp_cell_limit(const kw_bvp_task *task, int order) {
    const double doubles = 6e7;
    int components = task->system.components;
    return (int)(doubles / (components * (components * order * (order + 3.0) + 10.0 * order + 40)));
}

/* From kw_element_tabulate's [derivative][lane][B-spline]. */
static void transpose_table(const kw_bvp_grid *grid, const double *table, double *basis) {
    int order = grid->solution.space.order, stride = kw_element_stride(order), lanes = grid->lanes;
    for (int d = 0; d < 2; d++)
        for (int i = 0; i < order; i++)
            for (int p = 0; p < lanes; p++)
                basis[(d * order + i) * lanes + p] = table[(d * lanes + p) * stride + i];
}

static kw_status choose_points(kw_bvp_grid *grid) {
    int order = grid->solution.space.order;
    grid->points = grid->solution.piecewise ? order - 1 : order;
    grid->lanes = kw_round_up(grid->points, 4);
    kw_gauss_legendre(grid->points, grid->nodes, grid->weights);
    for (int p = grid->points; p < grid->lanes; p++)
        grid->nodes[p] = grid->nodes[p - 1];
    grid->bernstein = KW_NEW(&grid->arena, double, 2 * order * grid->lanes);
    if (!grid->bernstein)
        return KW_FAIL_MEMORY(grid->task->error);
    double knots[2 * KW_SPACE_MAX_ORDER], table[2 * KW_BVP_MAX_LANES * KW_SPACE_MAX_ORDER];
    for (int i = 0; i < 2 * order; i++)
        knots[i] = i >= order;
    kw_element_tabulate(order, knots, grid->lanes, grid->nodes, 1, table);
    transpose_table(grid, table, grid->bernstein);
    return KW_OK;
}

static double *table_of(const kw_bvp_grid *grid, int cell) {
    return grid->tables ? grid->tables + (size_t)cell * (size_t)(2 * grid->solution.space.order * grid->lanes)
                        : grid->bernstein;
}

static kw_status tabulate_cells(kw_bvp_grid *grid) {
    const kw_space *space = &grid->solution.space;
    grid->tables =
        KW_NEW(&grid->arena, double, (size_t)grid->cell_count *(size_t)(2 * space->order * grid->lanes));
    if (!grid->tables)
        return KW_FAIL_MEMORY(grid->task->error);
    double points[KW_BVP_MAX_LANES] = {0}, table[2 * KW_BVP_MAX_LANES * KW_SPACE_MAX_ORDER];
    for (int cell = 0; cell < grid->cell_count; cell++) {
        for (int p = 0; p < grid->lanes; p++)
            points[p] = kw_cell_width(kw_bvp_cell(grid, cell)) * grid->nodes[p];
        kw_space_tabulate(space, cell, grid->lanes, points, 1, table);
        transpose_table(grid, table, table_of(grid, cell));
    }
    return KW_OK;
}

static kw_status group_cells(kw_bvp_grid *grid, double *x) {
    for (int c = 0; c < grid->cell_count; c++) {
        const kw_cell *cell = kw_bvp_cell(grid, c);
        const kw_program *program = NULL;
        double shift = 0;
        KW_TRY(kw_bvp_program_near(grid->task, cell->origin, fmax(-cell->from, cell->to), &program, &shift));
        kw_bvp_batch *batch = &grid->batches[grid->batch_count - (c > 0)];
        if (c == 0 || batch->program != program || batch->points >= BATCH_POINTS) {
            batch = &grid->batches[grid->batch_count++];
            *batch = (kw_bvp_batch){.first_cell = c, .program = program, .x = x};
        }
        batch->cell_count++;
        batch->points += (size_t)grid->lanes;
        grid->batch_of[c] = grid->batch_count - 1;
        for (int p = 0; p < grid->lanes; p++)
            *x++ = shift + (cell->from + kw_cell_width(cell) * grid->nodes[p]);
    }
    return KW_OK;
}

static kw_status create_batches(kw_bvp_grid *grid) {
    const kw_bvp_formulas *equations = &grid->task->system.equations;
    size_t points = (size_t)grid->cell_count * (size_t)grid->lanes;
    size_t inputs = (size_t)equations->input_count, outputs = (size_t)kw_bvp_output_count(equations);
    double *room = KW_NEW(&grid->arena, double, points *(1 + inputs + outputs));
    grid->batches = KW_NEW(&grid->arena, kw_bvp_batch, grid->cell_count);
    grid->batch_of = KW_NEW(&grid->arena, int, grid->cell_count);
    if (!room || !grid->batches || !grid->batch_of)
        return KW_FAIL_MEMORY(grid->task->error);
    KW_TRY(group_cells(grid, room));
    room += points;
    for (kw_bvp_batch *batch = grid->batches; batch < grid->batches + grid->batch_count; batch++) {
        batch->slots = room;
        batch->outputs = room + inputs * batch->points;
        room += (inputs + outputs) * batch->points;
    }
    return KW_OK;
}

static kw_status fill(kw_bvp_grid *grid, const kw_mesh *mesh, int order, const kw_bvp_solution *from) {
    kw_bvp_task *task = grid->task;
    KW_TRY(kw_bvp_solution_create(&grid->arena, &task->system, mesh, order, &grid->solution, task->error));
    memcpy(grid->solution.domain, task->problem->domain, sizeof grid->solution.domain);
    memcpy(grid->solution.core, task->core, sizeof grid->solution.core);
    KW_TRY(choose_points(grid));
    if (!grid->solution.piecewise)
        KW_TRY(tabulate_cells(grid));
    KW_TRY(create_batches(grid));
    KW_TRY(kw_bvp_sites_create(grid));
    grid->load_size = kw_bvp_first_row_index(grid) + grid->row_count;
    grid->peaks = KW_NEW(&grid->arena, double, grid->cell_count * grid->components);
    grid->spare_peaks = KW_NEW(&grid->arena, double, grid->cell_count * grid->components);
    grid->load = KW_NEW(&grid->arena, double, grid->load_size);
    grid->spare_load = KW_NEW(&grid->arena, double, grid->load_size);
    grid->step = KW_NEW(&grid->arena, double, kw_bvp_coefficient_count(&grid->solution));
    if (!grid->peaks || !grid->spare_peaks || !grid->load || !grid->spare_load || !grid->step)
        return KW_FAIL_MEMORY(task->error);
    kw_bvp_charge(grid, 40.0 * grid->components * grid->lanes);
    return from ? kw_bvp_transfer(from, &grid->solution, task->error) : KW_OK;
}

kw_status kw_bvp_grid_create(kw_bvp_task *task, const kw_mesh *mesh, int order, const kw_bvp_solution *from,
                             kw_bvp_grid **grid) {
    kw_arena arena = {0};
    *grid = KW_NEW(&arena, kw_bvp_grid, 1);
    if (!*grid)
        return KW_FAIL_MEMORY(task->error);
    **grid = (kw_bvp_grid){
        .arena = arena, .task = task, .cell_count = mesh->count, .components = task->system.components};
    kw_status status = fill(*grid, mesh, order, from);
    if (status != KW_OK) {
        kw_bvp_grid_destroy(*grid);
        *grid = NULL;
    }
    return status;
}

void kw_bvp_grid_destroy(kw_bvp_grid *grid) {
    kw_arena arena = grid ? grid->arena : (kw_arena){0};
    kw_arena_release(&arena);
}

kw_status kw_bvp_grid_replace(kw_bvp_grid **grid, const kw_mesh *mesh, int order) {
    kw_bvp_grid *next = NULL;
    KW_TRY(kw_bvp_grid_create((*grid)->task, mesh, order, &(*grid)->solution, &next));
    kw_bvp_grid_destroy(*grid);
    *grid = next;
    return KW_OK;
}

/* Differences of the coefficients keep the digits of a slope on a thin cell. */
KW_INLINE void combine(int order, int lanes, const double *own, const double *basis, double base,
                       double factor, double *sums) {
    for (int p = 0; p < lanes; p += 4) {
        kw_quad sum = {0};
        for (int i = 1; i < order; i++)
            sum += (own[i] - own[0]) * KW_CONST_QUAD(basis + i * lanes + p);
        KW_QUAD(sums + p) = base + factor * sum;
    }
}

KW_VECTOR_CLONES void kw_bvp_grid_sample(const kw_bvp_grid *grid, int cell, const double *coefficients,
                                         double *values, double *slopes) {
    const kw_space *space = &grid->solution.space;
    const double *basis = table_of(grid, cell);
    double factor = grid->tables ? 1 : 1 / kw_cell_width(kw_bvp_cell(grid, cell));
    int order = space->order, lanes = grid->lanes;
    for (int c = 0; c < grid->components; c++) {
        const double *own = coefficients + c * space->size + space->first[cell];
        combine(order, lanes, own, basis, own[0], 1, values + c * lanes);
        if (slopes)
            combine(order, lanes, own, basis + order * lanes, 0, factor, slopes + c * lanes);
    }
}
