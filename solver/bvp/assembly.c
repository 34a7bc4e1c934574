#include "solver/bvp/assembly.h"

#include "lib/element.h"

#include <string.h>

enum {
    TABLE_SIZE = KW_BVP_MAX_LANES * KW_SPACE_MAX_ORDER
};

/* One cell's quadrature and B-splines. */
typedef struct element {
    int cell;
    double points[KW_BVP_MAX_LANES], weights[KW_BVP_MAX_LANES];
    double tests[TABLE_SIZE], trials[2 * TABLE_SIZE];
} element;

static int equation_of(const kw_bvp_grid *grid, int test, int component) {
    return grid->row_count + test * grid->components + component;
}

kw_status kw_bvp_assembly_create(kw_bvp_grid *grid, kw_bvp_jacobian *jacobian) {
    const kw_space *space = &grid->solution.space;
    kw_error *error = grid->task->error;
    KW_TRY(kw_space_create(&grid->arena, &space->mesh, space->order - 1, 0, &jacobian->tests, error));
    kw_bvp_reach *reaches = KW_NEW(&grid->arena, kw_bvp_reach, kw_bvp_coefficient_count(&grid->solution));
    if (!reaches)
        return KW_FAIL_MEMORY(error);
    for (int r = 0; r < grid->row_count; r++)
        for (int side = 0; side < 2; side++)
            if (grid->rows[r].cells[side] >= 0) {
                reaches[r].first[side] = space->first[grid->rows[r].cells[side]];
                reaches[r].count[side] = space->order;
            }
    for (int cell = 0; cell < grid->cell_count; cell++) {
        int first = jacobian->tests.first[cell];
        for (int r = equation_of(grid, first, 0); r < equation_of(grid, first + space->order - 1, 0); r++) {
            if (reaches[r].count[0] == 0)
                reaches[r].first[0] = space->first[cell];
            reaches[r].count[0] = space->first[cell] + space->order - reaches[r].first[0];
        }
    }
    return kw_bvp_banded_create(&grid->arena, space->size, grid->components, reaches, &jacobian->banded,
                                error);
}

static void tabulate_tests(const kw_bvp_grid *grid, const kw_bvp_jacobian *jacobian, int cell, element *at) {
    double width = kw_cell_width(kw_bvp_cell(grid, cell));
    at->cell = cell;
    for (int p = 0; p < grid->points; p++) {
        at->points[p] = width * grid->nodes[p];
        at->weights[p] = width * grid->weights[p];
    }
    kw_space_tabulate(&jacobian->tests, cell, grid->points, at->points, 0, at->tests);
}

/* Adds the integrals of test * factor * entries * (a derivative of a trial function). NULL entries are 1. */
static void add_term(const kw_bvp_grid *grid, kw_bvp_jacobian *jacobian, const element *at, int row,
                     int column, int derivative, double factor, const double *entries) {
    const kw_space *space = &grid->solution.space;
    int order = space->order, stride = kw_element_stride(order - 1);
    double weights[KW_BVP_MAX_LANES], block[KW_SPACE_MAX_ORDER * KW_SPACE_MAX_ORDER];
    for (int p = 0; p < grid->points; p++)
        weights[p] = factor * at->weights[p] * (entries ? entries[p] : 1);
    memset(block, 0, (size_t)(kw_element_stride(order) * stride) * sizeof *block);
    kw_element_accumulate(grid->points, weights, order - 1, at->tests, order,
                          at->trials + derivative * grid->points * kw_element_stride(order), 0, block);
    for (int j = 0; j < order; j++)
        for (int i = 0; i < order - 1; i++)
            *kw_bvp_banded_at(&jacobian->banded, equation_of(grid, jacobian->tests.first[at->cell] + i, row),
                              space->first[at->cell] + j, column) += block[j * stride + i];
}

static void add_cell(const kw_bvp_grid *grid, kw_bvp_jacobian *jacobian, const element *at) {
    const kw_bvp_system *system = &grid->task->system;
    for (int c = 1; c < system->components; c++)
        if (system->slots[c].order > 0) {
            add_term(grid, jacobian, at, c - 1, c - 1, 1, 1, NULL);
            add_term(grid, jacobian, at, c - 1, c, 0, -1, NULL);
        }
    for (int t = 0; t < system->equations.term_count; t++) {
        kw_bvp_term term = system->equations.terms[t];
        const double *entries = kw_bvp_output(grid, at->cell, system->unknowns + t);
        int row = kw_bvp_last_component(system, term.row), top = term.input - system->components;
        if (top < 0)
            add_term(grid, jacobian, at, row, term.input, 0, 1, entries);
        else
            add_term(grid, jacobian, at, row, kw_bvp_last_component(system, top), 1,
                     kw_bvp_viscosity(grid->task, top), entries);
    }
}

void kw_bvp_assemble(const kw_bvp_grid *grid, kw_bvp_jacobian *jacobian) {
    const kw_space *space = &grid->solution.space;
    element at;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        tabulate_tests(grid, jacobian, cell, &at);
        kw_space_tabulate(space, cell, grid->points, at.points, 1, at.trials);
        add_cell(grid, jacobian, &at);
        for (int node = space->first[cell]; node < space->first[cell] + space->order; node++)
            kw_bvp_expected_sizes(grid, jacobian, cell,
                                  jacobian->banded.column_scales + node * grid->components);
    }
    for (int r = 0; r < grid->row_count; r++)
        for (int side = 0; side < 2; side++) {
            const kw_bvp_row *row = &grid->rows[r];
            for (int i = 0; i < grid->components * space->order && row->cells[side] >= 0; i++)
                *kw_bvp_banded_at(&jacobian->banded, r, space->first[row->cells[side]] + i % space->order,
                                  i / space->order) += row->gradients[side][i];
        }
}

void kw_bvp_assembled_solve(const kw_bvp_grid *grid, const double *load, double *z) {
    const kw_bvp_jacobian *jacobian = grid->jacobian;
    int size = grid->solution.space.size, order = jacobian->tests.order, stride = kw_element_stride(order);
    double *vector = jacobian->vector;
    memset(vector, 0, (size_t)jacobian->banded.size * sizeof *vector);
    memcpy(vector, load + kw_bvp_first_row_index(grid), (size_t)grid->row_count * sizeof *vector);
    element at = {0};
    for (int cell = 0; cell < grid->cell_count; cell++) {
        tabulate_tests(grid, jacobian, cell, &at);
        for (int c = 0; c < grid->components; c++)
            for (int p = 0; p < grid->points; p++) {
                double weighted = at.weights[p] * load[kw_bvp_load_index(grid, cell, c) + p];
                for (int i = 0; i < order; i++)
                    vector[equation_of(grid, jacobian->tests.first[cell] + i, c)] +=
                        weighted * at.tests[p * stride + i];
            }
    }
    kw_bvp_banded_solve(&jacobian->banded, vector);
    for (int c = 0; c < grid->components; c++)
        for (int i = 0; i < size; i++)
            z[c * size + i] = vector[i * grid->components + c];
}
