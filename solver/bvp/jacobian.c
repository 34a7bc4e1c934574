#include "solver/bvp/jacobian.h"

#include "solver/bvp/assembly.h"
#include "solver/bvp/condensation.h"

#include <float.h>
#include <math.h>

void kw_bvp_expected_sizes(const kw_bvp_grid *grid, const kw_bvp_jacobian *jacobian, int cell,
                           double *sizes) {
    double per_width = 1 / kw_cell_width(kw_bvp_cell(grid, cell));
    for (int c = 0; c < grid->components; c++) {
        double steepest = grid->task->system.slots[c].order ? sizes[c - 1] * per_width : INFINITY;
        sizes[c] = steepest < jacobian->units[c] ? steepest : jacobian->units[c];
    }
}

/* An unknown that is still zero is taken to be like the largest one, and its derivatives to be unlimited. */
static void choose_units(const kw_bvp_grid *grid, kw_bvp_jacobian *jacobian) {
    const kw_bvp_system *system = &grid->task->system;
    double largest = DBL_MIN;
    for (int j = 0; j < system->unknowns; j++)
        largest = fmax(largest, grid->scales[system->first[j]]);
    for (int c = 0; c < system->components; c++) {
        kw_bvp_slot slot = system->slots[c];
        if (grid->scales[system->first[slot.unknown]] > 1e-100 * largest && largest > DBL_MIN)
            jacobian->units[c] = grid->scales[c] / largest;
        else
            jacobian->units[c] = slot.order ? 1e100 : 1;
    }
}

static kw_status create(kw_bvp_grid *grid, bool condense, kw_bvp_jacobian **created) {
    kw_bvp_jacobian *jacobian = KW_NEW(&grid->arena, kw_bvp_jacobian, 1);
    if (!jacobian)
        return KW_FAIL_MEMORY(grid->task->error);
    KW_TRY(condense ? kw_bvp_condensation_create(grid, jacobian) : kw_bvp_assembly_create(grid, jacobian));
    jacobian->vector = KW_NEW(&grid->arena, double, jacobian->banded.size);
    if (!jacobian->vector)
        return KW_FAIL_MEMORY(grid->task->error);
    *created = jacobian;
    return KW_OK;
}

kw_status kw_bvp_factorise(kw_bvp_grid *grid) {
    kw_bvp_task *task = grid->task;
    KW_TRY(kw_request_poll(task->request, task->error));
    if (task->work > task->work_limit)
        return KW_BVP_FAIL(task, KW_BVP_EXHAUSTED, "the solution was not resolved within the limit on work");
    if (!grid->jacobian)
        KW_TRY(create(grid, grid->solution.piecewise, &grid->jacobian));
    task->factorisations++;
    double rows = grid->components * grid->lanes;
    kw_bvp_charge(grid, 1000 + rows * rows * (3 + rows / 20));

    kw_bvp_jacobian *jacobian = grid->jacobian;
    choose_units(grid, jacobian);
    kw_bvp_banded_clear(&jacobian->banded);
    bool regular = true;
    if (jacobian->condensed)
        regular = kw_bvp_condense(grid, jacobian);
    else
        kw_bvp_assemble(grid, jacobian);
    if (!regular || !kw_bvp_banded_factorise(&jacobian->banded))
        return KW_BVP_FAIL(task, KW_BVP_SINGULAR, "the Jacobian is singular");
    return KW_OK;
}

void kw_bvp_substitute(const kw_bvp_grid *grid, const double *load, double *z) {
    double rows = grid->components * grid->lanes;
    kw_bvp_charge(grid, rows * (20 + rows / 3));
    if (grid->jacobian->condensed)
        kw_bvp_condensed_solve(grid, load, z);
    else
        kw_bvp_assembled_solve(grid, load, z);
}

kw_status kw_bvp_jacobian_export(kw_bvp_grid *grid, kw_arena *arena, kw_band *matrix) {
    kw_bvp_jacobian *whole = NULL;
    KW_TRY(create(grid, false, &whole));
    kw_bvp_assemble(grid, whole);
    return kw_bvp_banded_export(arena, &whole->banded, matrix, grid->task->error);
}
