#include "solver/bvp/sites.h"

#include "lib/element.h"
#include "solver/bvp/anchors.h"

#include <math.h>
#include <string.h>

static kw_status create_row(kw_bvp_grid *grid, kw_bvp_row *row) {
    int width = grid->components * grid->solution.space.order;
    double *room = KW_NEW(&grid->arena, double, 2 * width);
    if (!room)
        return KW_FAIL_MEMORY(grid->task->error);
    *row = (kw_bvp_row){{-1, -1}, {room, room + width}};
    return KW_OK;
}

static kw_status create_side(kw_bvp_grid *grid, kw_bvp_site *site, int side, const kw_bvp_anchor *anchor) {
    const kw_cell *cell = kw_bvp_cell(grid, site->cells[side]);
    double width = kw_cell_width(cell), local = (side == 1) != anchor->bridged ? width : 0;
    site->tables[side] = KW_NEW(&grid->arena, double, 2 * kw_element_stride(grid->solution.space.order));
    if (!site->tables[side])
        return KW_FAIL_MEMORY(grid->task->error);
    kw_space_tabulate(&grid->solution.space, site->cells[side], 1, &local, 1, site->tables[side]);
    double *x = &site->inputs[2 * grid->task->system.slot_count + side];
    *x = anchor->bridged ? (side ? -width : width) : kw_bvp_beside(grid->task, anchor->x, side ? -1 : 1);
    return KW_OK;
}

static kw_status add_site(kw_bvp_grid *grid, const kw_bvp_formulas *formulas, const int cells[2],
                          const kw_bvp_anchor *const anchors[2]) {
    kw_bvp_site *site = &grid->sites[grid->site_count++];
    *site = (kw_bvp_site){.formulas = formulas, .cells = {cells[0], cells[1]}, .first_row = grid->row_count};
    site->inputs = KW_NEW(&grid->arena, double, formulas->input_count);
    site->outputs = KW_NEW(&grid->arena, double, kw_bvp_output_count(formulas));
    if (!site->inputs || !site->outputs)
        return KW_FAIL_MEMORY(grid->task->error);
    for (int side = 0; side < 2; side++)
        KW_TRY(create_side(grid, site, side, anchors[side]));
    for (int r = 0; r < formulas->row_count; r++)
        KW_TRY(create_row(grid, &grid->rows[grid->row_count++]));
    for (const kw_bvp_term *term = formulas->terms; term < formulas->terms + formulas->term_count; term++) {
        int side = term->input / grid->task->system.slot_count;
        grid->rows[site->first_row + term->row].cells[side] = cells[side];
    }
    return KW_OK;
}

/* The highest derivative of each B-spline on a cell, times a common factor. */
static void top_derivatives(const kw_space *space, int cell, double *weights) {
    int order = space->order;
    double knots[2 * KW_SPACE_MAX_ORDER];
    kw_space_local_knots(space, cell, knots);
    weights[order - 1] = 1;
    for (int span = 1; span < order; span++) /* the transposed differencing of coefficients */
        for (int i = order - span; i < order; i++) {
            weights[i] *= kw_space_interval_width(space, cell) / (knots[i + span] - knots[i]);
            weights[i - 1] -= weights[i];
        }
}

static kw_status add_closure(kw_bvp_grid *grid, kw_bvp_closure closure) {
    kw_bvp_row *row = &grid->rows[grid->row_count++];
    KW_TRY(create_row(grid, row));
    row->cells[closure.side] = closure.side * (grid->cell_count - 1);
    top_derivatives(&grid->solution.space, row->cells[closure.side],
                    row->gradients[closure.side] + closure.component * grid->solution.space.order);
    return KW_OK;
}

kw_status kw_bvp_sites_create(kw_bvp_grid *grid) {
    const kw_bvp_task *task = grid->task;
    int count = 1;
    for (int c = 1; c < grid->cell_count; c++)
        count += kw_bvp_cell(grid, c)->joint == KW_JOINT_CUT;
    grid->sites = KW_NEW(&grid->arena, kw_bvp_site, count);
    grid->rows = KW_NEW(&grid->arena, kw_bvp_row, count * grid->components);
    if (!grid->sites || !grid->rows)
        return KW_FAIL_MEMORY(task->error);
    const kw_bvp_anchor *ends[2] = {kw_bvp_end_anchor(task, 0), kw_bvp_end_anchor(task, 1)};
    KW_TRY(add_site(grid, &task->boundary.imposed, (int[2]){0, grid->cell_count - 1}, ends));
    for (int c = 1; c < grid->cell_count; c++) {
        const kw_cell *cell = kw_bvp_cell(grid, c);
        if (cell->joint != KW_JOINT_CUT)
            continue;
        const kw_bvp_anchor *anchor = kw_bvp_nearest_anchor(task, cell->origin + cell->from);
        KW_TRY(add_site(grid, anchor->jumps, (int[2]){c, c - 1}, (const kw_bvp_anchor *[2]){anchor, anchor}));
    }
    for (int i = 0; i < task->boundary.closure_count; i++)
        KW_TRY(add_closure(grid, task->boundary.closures[i]));
    return KW_OK;
}

/* A slot at one side of a site is the sum of these weights times one component's coefficients. */
static const double *slot_weights(const kw_bvp_grid *grid, const kw_bvp_site *site, int input,
                                  int *component) {
    const kw_bvp_system *system = &grid->task->system;
    int slot = input % system->slot_count, unknown = slot - system->components;
    *component = unknown < 0 ? slot : kw_bvp_last_component(system, unknown);
    return site->tables[input / system->slot_count] +
           (unknown < 0 ? 0 : kw_element_stride(grid->solution.space.order));
}

static double dot(int count, const double *weights, const double *coefficients, double base) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += weights[i] * (coefficients[i] - base);
    return sum;
}

static kw_status evaluate_site(kw_bvp_grid *grid, kw_bvp_site *site, const double *coefficients,
                               double *residuals) {
    const kw_space *space = &grid->solution.space;
    const kw_bvp_formulas *formulas = site->formulas;
    int slots = grid->task->system.slot_count, order = space->order, component = 0;
    for (int input = 0; input < 2 * slots; input++) {
        const double *weights = slot_weights(grid, site, input, &component);
        const double *own = coefficients + component * space->size + space->first[site->cells[input / slots]];
        site->inputs[input] = dot(order, weights, own, input % slots < grid->components ? 0 : own[0]);
    }
    KW_TRY(
        kw_program_run(formulas->program, 1, &(double){0}, site->inputs, site->outputs, grid->task->error));
    kw_bvp_row *rows = grid->rows + site->first_row;
    for (int r = 0; r < formulas->row_count; r++) {
        residuals[site->first_row + r] = site->outputs[r];
        memset(rows[r].gradients[0], 0, (size_t)(2 * grid->components * order) * sizeof(double));
    }
    for (int t = 0; t < formulas->term_count; t++) {
        kw_bvp_term term = formulas->terms[t];
        const double *weights = slot_weights(grid, site, term.input, &component);
        double *gradient = rows[term.row].gradients[term.input / slots] + component * order;
        for (int i = 0; i < order; i++)
            gradient[i] += site->outputs[formulas->row_count + t] * weights[i];
    }
    return KW_OK;
}

double kw_bvp_row_apply(const kw_bvp_grid *grid, const kw_bvp_row *row, const double *coefficients) {
    const kw_space *space = &grid->solution.space;
    bool closure = row >= grid->rows + grid->row_count - grid->task->boundary.closure_count;
    double sum = 0;
    for (int side = 0; side < 2; side++)
        for (int c = 0; c < grid->components && row->cells[side] >= 0; c++) {
            const double *own = coefficients + c * space->size + space->first[row->cells[side]];
            sum += dot(space->order, row->gradients[side] + c * space->order, own, closure ? own[0] : 0);
        }
    return sum;
}

kw_status kw_bvp_sites_evaluate(kw_bvp_grid *grid, const double *coefficients, double *residuals) {
    for (int s = 0; s < grid->site_count; s++)
        KW_TRY(evaluate_site(grid, &grid->sites[s], coefficients, residuals));
    for (int r = grid->row_count - grid->task->boundary.closure_count; r < grid->row_count; r++)
        residuals[r] = kw_bvp_row_apply(grid, &grid->rows[r], coefficients);
    return KW_OK;
}
