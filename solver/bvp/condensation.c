#include "solver/bvp/condensation.h"

#include "lib/lanes.h"

#include <math.h>
#include <string.h>

enum {
    MAX_HEIGHT = KW_BVP_MAX_COMPONENTS * KW_BVP_MAX_LANES
};

/* A cell's block is stored by columns: the inner coefficients, those at the left edge, those at the right. */
typedef struct kw_bvp_condensed {
    int height, inner, width;
    int *columns;      /* of component c and B-spline i, at c * order + i */
    int *nodes;        /* of each cell's left edge; the right edge has the next */
    double *blocks;    /* after elimination an inner column holds its multipliers */
    int *pivots;       /* for each cell, the row of each inner column, and then the rows that are left */
    double *reduced;   /* for each cell, the load after elimination */
    double *gradients; /* for each row and side, by columns */
} condensed;

static double *block_of(const condensed *cells, int cell) {
    return cells->blocks + (size_t)cell * (size_t)(cells->height * cells->width);
}

static int *pivots_of(const condensed *cells, int cell) {
    return cells->pivots + cell * cells->width;
}

static int equation_of(const kw_bvp_grid *grid, int cell, int index) {
    return grid->row_count + cell * grid->components + index;
}

static kw_status create_band(kw_bvp_grid *grid, kw_bvp_jacobian *jacobian) {
    int *nodes = jacobian->condensed->nodes, last = grid->cell_count - 1;
    for (int cell = 1; cell <= last; cell++)
        nodes[cell] = nodes[cell - 1] + 1 + (kw_bvp_cell(grid, cell)->joint == KW_JOINT_CUT);
    kw_bvp_reach *reaches = KW_NEW(&grid->arena, kw_bvp_reach, equation_of(grid, last + 1, 0));
    if (!reaches)
        return KW_FAIL_MEMORY(grid->task->error);
    for (int r = 0; r < grid->row_count; r++)
        for (int side = 0; side < 2; side++)
            if (grid->rows[r].cells[side] >= 0) {
                reaches[r].first[side] = nodes[grid->rows[r].cells[side]];
                reaches[r].count[side] = 2;
            }
    for (int cell = 0; cell <= last; cell++)
        for (int c = 0; c < grid->components; c++)
            reaches[equation_of(grid, cell, c)] = (kw_bvp_reach){.first = {nodes[cell]}, .count = {2}};
    return kw_bvp_banded_create(&grid->arena, nodes[last] + 2, grid->components, reaches, &jacobian->banded,
                                grid->task->error);
}

kw_status kw_bvp_condensation_create(kw_bvp_grid *grid, kw_bvp_jacobian *jacobian) {
    int order = grid->solution.space.order, components = grid->components;
    condensed *cells = jacobian->condensed = KW_NEW(&grid->arena, condensed, 1);
    if (!cells)
        return KW_FAIL_MEMORY(grid->task->error);
    *cells = (condensed){
        .height = components * grid->lanes, .inner = components * (order - 2), .width = components * order};
    cells->columns = KW_NEW(&grid->arena, int, cells->width);
    cells->nodes = KW_NEW(&grid->arena, int, grid->cell_count);
    cells->pivots = KW_NEW(&grid->arena, int, grid->cell_count * cells->width);
    cells->reduced = KW_NEW(&grid->arena, double, grid->cell_count * cells->height);
    cells->gradients = KW_NEW(&grid->arena, double, 2 * grid->row_count * cells->width);
    cells->blocks =
        KW_NEW(&grid->arena, double, (size_t)grid->cell_count *(size_t)(cells->height * cells->width));
    if (!cells->columns || !cells->nodes || !cells->pivots || !cells->reduced || !cells->gradients ||
        !cells->blocks)
        return KW_FAIL_MEMORY(grid->task->error);
    for (int c = 0; c < components; c++) {
        int *columns = cells->columns + c * order;
        for (int i = 1; i < order - 1; i++)
            columns[i] = c * (order - 2) + i - 1;
        columns[0] = cells->inner + c;
        columns[order - 1] = cells->inner + components + c;
    }
    return create_band(grid, jacobian);
}

/* A cell's block while it is filled, with the size to expect of each of its equations. */
typedef struct draft {
    double *block;
    double sizes[KW_BVP_MAX_COMPONENTS], magnitudes[MAX_HEIGHT];
} draft;

/* Adds factor * entries * (a derivative of the B-splines on [0, 1]). NULL entries are 1. */
KW_INLINE void add_term(const kw_bvp_grid *grid, const condensed *cells, draft *cell, int row, int component,
                        int derivative, double factor, const double *entries) {
    int order = grid->solution.space.order, lanes = grid->lanes;
    const double *basis = grid->bernstein + derivative * order * lanes;
    const int *columns = cells->columns + component * order;
    double size = cell->sizes[component] * (derivative ? order : 1);
    for (int p = 0; p < lanes; p += 4) {
        kw_quad weight = factor * (entries ? KW_CONST_QUAD(entries + p) : (kw_quad){1, 1, 1, 1});
        for (int i = 0; i < order; i++)
            KW_QUAD(cell->block + columns[i] * cells->height + row * lanes + p) +=
                weight * KW_CONST_QUAD(basis + i * lanes + p);
        for (int l = 0; l < 4; l++)
            cell->magnitudes[row * lanes + p + l] += size * fabs(weight[l]);
    }
}

KW_INLINE void fill_block(const kw_bvp_grid *grid, const condensed *cells, int index, draft *cell) {
    const kw_bvp_system *system = &grid->task->system;
    double per_width = 1 / kw_cell_width(kw_bvp_cell(grid, index));
    memset(cell->block, 0, (size_t)(cells->height * cells->width) * sizeof(double));
    memset(cell->magnitudes, 0, (size_t)cells->height * sizeof(double));
    for (int c = 1; c < system->components; c++)
        if (system->slots[c].order > 0) {
            add_term(grid, cells, cell, c - 1, c - 1, 1, per_width, NULL);
            add_term(grid, cells, cell, c - 1, c, 0, -1, NULL);
        }
    for (int t = 0; t < system->equations.term_count; t++) {
        kw_bvp_term term = system->equations.terms[t];
        const double *entries = kw_bvp_output(grid, index, system->unknowns + t);
        int row = kw_bvp_last_component(system, term.row), top = term.input - system->components;
        if (top < 0)
            add_term(grid, cells, cell, row, term.input, 0, 1, entries);
        else
            add_term(grid, cells, cell, row, kw_bvp_last_component(system, top), 1,
                     kw_bvp_viscosity(grid->task, top) * per_width, entries);
    }
}

/* column -= factor * multipliers */
KW_INLINE void subtract(int height, double factor, const double *multipliers, double *column) {
#pragma GCC unroll 6
    for (int r = 0; r < height; r += 4)
        KW_QUAD(column + r) -= factor * KW_CONST_QUAD(multipliers + r);
}

/* One step of Gauss-Jordan elimination on a column. A pivot's own multiplier is 0, and its reciprocal is kept
 * apart. */
KW_INLINE bool eliminate(const condensed *cells, int height, double *block, double *weights, int *pivots) {
    for (int k = 0; k < cells->inner; k++) {
        double *multipliers = block + k * height, best = 0;
        int pivot = 0;
        for (int r = 0; r < height; r++) {
            double merit = fabs(multipliers[r]) * weights[r];
            pivot = merit > best ? r : pivot;
            best = merit > best ? merit : best;
        }
        if (best == 0)
            return false;
        pivots[k] = pivot, weights[pivot] = 0;
        double reciprocal = 1 / multipliers[pivot];
        for (int j = k + 1; j < cells->width; j++) {
            double *column = block + j * height, factor = column[pivot] * reciprocal;
            if (factor == 0)
                continue;
            subtract(height, factor, multipliers, column);
            column[pivot] = factor;
        }
        multipliers[pivot] = reciprocal;
    }
    return true;
}

KW_VECTOR_CLONES static bool condense_cell(const kw_bvp_grid *grid, kw_bvp_jacobian *jacobian, int index) {
    const condensed *cells = jacobian->condensed;
    int components = grid->components, *pivots = pivots_of(cells, index), node = cells->nodes[index];
    draft cell;
    cell.block = block_of(cells, index);
    kw_bvp_expected_sizes(grid, jacobian, index, cell.sizes);
    fill_block(grid, cells, index, &cell);
    double *weights = cell.magnitudes;
    for (int c = 0; c < components; c++)
        for (int p = 0, r = c * grid->lanes; p < grid->lanes; p++, r++)
            weights[r] = p < grid->points && weights[r] > 0 ? 1 / weights[r] : 0;
    /* An equation of second order, at either of the usual orders, gets unrolled loops. */
    if (!(cells->height == 24   ? eliminate(cells, 24, cell.block, weights, pivots)
          : cells->height == 16 ? eliminate(cells, 16, cell.block, weights, pivots)
                                : eliminate(cells, cells->height, cell.block, weights, pivots)))
        return false;
    int left = 0;
    for (int r = 0; r < cells->height; r++) {
        if (weights[r] == 0)
            continue;
        for (int side = 0; side < 2; side++)
            for (int c = 0; c < components; c++)
                *kw_bvp_banded_at(&jacobian->banded, equation_of(grid, index, left), node + side, c) =
                    cell.block[(cells->inner + side * components + c) * cells->height + r];
        pivots[cells->inner + left++] = r;
    }
    for (int side = 0; side < 2; side++)
        memcpy(jacobian->banded.column_scales + (node + side) * components, cell.sizes,
               (size_t)components * sizeof(double));
    return left == components;
}

static void condense_row(const kw_bvp_grid *grid, kw_bvp_jacobian *jacobian, int row, int side) {
    const condensed *cells = jacobian->condensed;
    int cell = grid->rows[row].cells[side];
    const int *pivots = pivots_of(cells, cell);
    double *gradient = cells->gradients + (2 * row + side) * cells->width;
    for (int i = 0; i < cells->width; i++)
        gradient[cells->columns[i]] = grid->rows[row].gradients[side][i];
    for (int e = 0; e < 2 * grid->components; e++) {
        const double *column = block_of(cells, cell) + (cells->inner + e) * cells->height;
        double entry = gradient[cells->inner + e];
        for (int k = 0; k < cells->inner; k++)
            entry -= gradient[k] * column[pivots[k]];
        *kw_bvp_banded_at(&jacobian->banded, row, cells->nodes[cell] + e / grid->components,
                          e % grid->components) += entry;
    }
}

bool kw_bvp_condense(const kw_bvp_grid *grid, kw_bvp_jacobian *jacobian) {
    for (int cell = 0; cell < grid->cell_count; cell++)
        if (!condense_cell(grid, jacobian, cell))
            return false;
    for (int r = 0; r < grid->row_count; r++)
        for (int side = 0; side < 2; side++)
            if (grid->rows[r].cells[side] >= 0)
                condense_row(grid, jacobian, r, side);
    return true;
}

/* The band's right-hand side. The loop over cells is the inner one, since each step waits for the one before.
 */
KW_VECTOR_CLONES static void reduce(const kw_bvp_grid *grid, const double *load, double *vector) {
    const condensed *cells = grid->jacobian->condensed;
    const int group = 8, height = cells->height;
    memcpy(cells->reduced, load, (size_t)kw_bvp_first_row_index(grid) * sizeof *load);
    for (int first = 0; first < grid->cell_count; first += group)
        for (int k = 0; k < cells->inner; k++)
            for (int cell = first; cell < first + group && cell < grid->cell_count; cell++) {
                const double *multipliers = block_of(cells, cell) + k * height;
                int pivot = pivots_of(cells, cell)[k];
                double *column = cells->reduced + cell * height, factor = column[pivot] * multipliers[pivot];
                subtract(height, factor, multipliers, column);
                column[pivot] = factor;
            }
    for (int cell = 0; cell < grid->cell_count; cell++)
        for (int c = 0; c < grid->components; c++)
            vector[equation_of(grid, cell, c)] =
                cells->reduced[cell * height + pivots_of(cells, cell)[cells->inner + c]];
    for (int r = 0; r < grid->row_count; r++) {
        vector[r] = load[kw_bvp_first_row_index(grid) + r];
        for (int side = 0; side < 2; side++)
            for (int k = 0, cell = grid->rows[r].cells[side]; k < cells->inner && cell >= 0; k++)
                vector[r] -= cells->gradients[(2 * r + side) * cells->width + k] *
                             cells->reduced[cell * height + pivots_of(cells, cell)[k]];
    }
}

KW_VECTOR_CLONES void kw_bvp_condensed_solve(const kw_bvp_grid *grid, const double *load, double *z) {
    const condensed *cells = grid->jacobian->condensed;
    const kw_space *space = &grid->solution.space;
    int components = grid->components, last = space->order - 1;
    reduce(grid, load, grid->jacobian->vector);
    kw_bvp_banded_solve(&grid->jacobian->banded, grid->jacobian->vector);
    for (int cell = 0; cell < grid->cell_count; cell++) {
        const double *edges = grid->jacobian->vector + cells->nodes[cell] * components;
        const int *pivots = pivots_of(cells, cell);
        double *column = cells->reduced + cell * cells->height;
        for (int e = 0; e < 2 * components; e++)
            subtract(cells->height, edges[e], block_of(cells, cell) + (cells->inner + e) * cells->height,
                     column);
        for (int c = 0; c < components; c++) {
            double *own = z + c * space->size + space->first[cell];
            own[0] = edges[c], own[last] = edges[components + c];
            for (int i = 1; i < last; i++)
                own[i] = column[*pivots++];
        }
    }
}

void kw_bvp_blame(const kw_bvp_grid *grid, const double *load, const double *weights, double *shares) {
    const condensed *cells = grid->jacobian->condensed;
    const kw_space *space = &grid->solution.space;
    double *adjoint = grid->jacobian->vector;
    int components = grid->components;
    reduce(grid, load, adjoint);
    for (int r = 0; r < grid->row_count; r++)
        grid->step[r] = adjoint[r];
    for (int cell = 0; cell < grid->cell_count; cell++)
        for (int side = 0; side < 2; side++)
            for (int c = 0; c < components; c++)
                adjoint[(cells->nodes[cell] + side) * components + c] =
                    weights[c * space->size + space->first[cell] + side * (space->order - 1)];
    kw_bvp_banded_solve_transposed(&grid->jacobian->banded, adjoint);
    for (int cell = 0; cell < grid->cell_count; cell++) {
        shares[cell] = 0;
        for (int c = 0; c < components; c++)
            shares[cell] += adjoint[equation_of(grid, cell, c)] *
                            cells->reduced[cell * cells->height + pivots_of(cells, cell)[cells->inner + c]];
    }
    for (int r = 0; r < grid->row_count; r++)
        for (int side = 0; side < 2; side++)
            if (grid->rows[r].cells[side] >= 0)
                shares[grid->rows[r].cells[side]] += adjoint[r] * grid->step[r];
}
