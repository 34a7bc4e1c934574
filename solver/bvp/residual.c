#include "solver/bvp/residual.h"

#include "lib/lanes.h"
#include "solver/bvp/sites.h"
#include "solver/bvp/transfer.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Writes a cell's slots as rows of length `stride`, and the residuals of the chains into its part of a load.
 */
static void sample_slots(const kw_bvp_grid *grid, int cell, const double *coefficients, double *slots,
                         size_t stride, double *chains) {
    const kw_bvp_system *system = &grid->task->system;
    double values[KW_BVP_MAX_COMPONENTS * KW_BVP_MAX_LANES];
    int lanes = grid->lanes;
    kw_bvp_grid_sample(grid, cell, coefficients, values, chains);
    for (int c = 0; c < system->components; c++) {
        int unknown = system->slots[c].unknown;
        bool last = c == kw_bvp_last_component(system, unknown);
        double viscosity = kw_bvp_viscosity(grid->task, unknown);
        double *own = slots + (size_t)c * stride,
               *top = slots + (size_t)(system->components + unknown) * stride;
        for (int p = 0; p < lanes; p += 4) {
            KW_QUAD(own + p) = KW_QUAD(values + c * lanes + p);
            if (last)
                KW_QUAD(top + p) = viscosity * KW_QUAD(chains + c * lanes + p);
            else
                KW_QUAD(chains + c * lanes + p) -= KW_QUAD(values + (c + 1) * lanes + p);
        }
    }
}

/* Copies the rows of the equations from a batch's outputs into a load. */
static void store_equations(const kw_bvp_grid *grid, const kw_bvp_batch *batch, const double *outputs,
                            double *load) {
    const kw_bvp_system *system = &grid->task->system;
    for (int j = 0; j < system->unknowns; j++)
        for (int c = 0; c < batch->cell_count; c++)
            memcpy(load + kw_bvp_load_index(grid, batch->first_cell + c, kw_bvp_last_component(system, j)),
                   outputs + (size_t)j * batch->points + c * grid->lanes, (size_t)grid->lanes * sizeof *load);
}

static size_t first_not_finite(const double *values, size_t count) {
    kw_quad sum = {0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        sum += 0 * KW_CONST_QUAD(values + i);
    for (i = sum[0] + sum[1] + sum[2] + sum[3] == 0 ? i : 0; i < count && isfinite(values[i]);)
        i++;
    return i;
}

/* Blames a part of the equations that fails without the unknowns' help, if there is one. */
static kw_status refuse_value(kw_bvp_grid *grid, const kw_bvp_batch *batch, size_t point) {
    kw_bvp_task *task = grid->task;
    const kw_cell *cell = kw_bvp_cell(grid, batch->first_cell + (int)point / grid->lanes);
    double x = cell->origin + (cell->from + kw_cell_width(cell) * grid->nodes[(int)point % grid->lanes]);
    const char *variable = task->problem->variable;
    for (int i = 0; i < task->system.coefficients.count && x != cell->origin; i++) {
        kw_node coefficient = task->system.coefficients.items[i];
        if (isfinite(kw_evaluate(task->graph, coefficient, x)))
            continue;
        char cause[200];
        kw_explain_failure(task->graph, coefficient, x, cause, sizeof cause);
        return KW_BVP_FAIL(task, KW_BVP_REFUSED, "a coefficient is not a finite real number at %s = %g: %s",
                           variable, x, cause);
    }
    return KW_BVP_FAIL(task, KW_BVP_NOT_FINITE, "the equation has no finite real value at %s = %g", variable,
                       x);
}

static kw_status plain_residual(kw_bvp_grid *grid, const double *coefficients, double *load) {
    kw_bvp_task *task = grid->task;
    size_t output_count = (size_t)kw_bvp_output_count(&task->system.equations);
    kw_bvp_charge(grid, 30.0 * grid->components * grid->lanes);
    for (const kw_bvp_batch *batch = grid->batches; batch < grid->batches + grid->batch_count; batch++) {
        if ((batch - grid->batches) % 64 == 0)
            KW_TRY(kw_request_poll(task->request, task->error));
        for (int c = 0; c < batch->cell_count; c++)
            sample_slots(grid, batch->first_cell + c, coefficients, batch->slots + c * grid->lanes,
                         batch->points, load + kw_bvp_load_index(grid, batch->first_cell + c, 0));
        KW_TRY(kw_program_run(batch->program, batch->points, batch->x, batch->slots, batch->outputs,
                              task->error));
        size_t bad = first_not_finite(batch->outputs, output_count * batch->points);
        if (bad < output_count * batch->points)
            return refuse_value(grid, batch, bad % batch->points);
        store_equations(grid, batch, batch->outputs, load);
    }
    KW_TRY(kw_bvp_sites_evaluate(grid, coefficients, load + kw_bvp_first_row_index(grid)));
    for (const kw_bvp_site *site = grid->sites; site < grid->sites + grid->site_count; site++) {
        size_t count = (size_t)kw_bvp_output_count(site->formulas);
        if (first_not_finite(site->outputs, count) < count)
            return KW_BVP_FAIL(task, KW_BVP_NOT_FINITE, "a condition %s has no finite real value",
                               site == grid->sites ? "at the ends" : "across a break");
    }
    return KW_OK;
}

static kw_status find_homotopy_load(kw_bvp_grid *grid) {
    kw_bvp_solution start = grid->solution;
    start.coefficients = KW_NEW(&grid->arena, double, kw_bvp_coefficient_count(&start));
    double *load = KW_NEW(&grid->arena, double, grid->load_size);
    if (!start.coefficients || !load)
        return KW_FAIL_MEMORY(grid->task->error);
    KW_TRY(kw_bvp_transfer(grid->task->path.start, &start, grid->task->error));
    KW_TRY(plain_residual(grid, start.coefficients, load));
    grid->homotopy_load = load;
    return KW_OK;
}

kw_status kw_bvp_residual(kw_bvp_grid *grid, const double *coefficients, double *load) {
    bool homotopic = grid->task->path.kind == KW_BVP_HOMOTOPIC;
    if (homotopic && !grid->homotopy_load)
        KW_TRY(find_homotopy_load(grid));
    KW_TRY(plain_residual(grid, coefficients, load));
    for (int i = 0; homotopic && i < grid->load_size; i++)
        load[i] -= grid->task->path.parameter * grid->homotopy_load[i];
    return KW_OK;
}

static bool is_viscous(const kw_bvp_task *task, int slot) {
    int unknown = slot - task->system.components;
    return unknown >= 0 && !(task->path.kind == KW_BVP_VISCOUS && task->system.chained[unknown]);
}

void kw_bvp_apply(const kw_bvp_grid *grid, const double *z, bool top_only, double *load) {
    const kw_bvp_system *system = &grid->task->system;
    const kw_bvp_formulas *equations = &system->equations;
    double slots[KW_BVP_MAX_SLOTS * KW_BVP_MAX_LANES];
    int lanes = grid->lanes;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        double *own = load + kw_bvp_load_index(grid, cell, 0);
        sample_slots(grid, cell, z, slots, (size_t)lanes, own);
        for (int c = 0; c < system->components; c++)
            if (top_only || c == kw_bvp_last_component(system, system->slots[c].unknown))
                memset(own + c * lanes, 0, (size_t)lanes * sizeof *own);
        for (int t = 0; t < equations->term_count; t++) {
            kw_bvp_term term = equations->terms[t];
            const double *entries = kw_bvp_output(grid, cell, equations->row_count + t);
            double *sums = own + kw_bvp_last_component(system, term.row) * lanes;
            for (int p = 0; p < lanes && (!top_only || is_viscous(grid->task, term.input)); p += 4)
                KW_QUAD(sums + p) += KW_CONST_QUAD(entries + p) * KW_QUAD(slots + term.input * lanes + p);
        }
    }
    for (int r = 0; r < grid->row_count; r++)
        load[kw_bvp_first_row_index(grid) + r] = top_only ? 0 : kw_bvp_row_apply(grid, &grid->rows[r], z);
}

/* To the rounding of a formula's own operations, adds that of half an ulp in each input. */
static kw_status bound_rounding(const kw_bvp_formulas *formulas, const kw_bvp_batch *batch, double *bounds,
                                kw_error *error) {
    KW_TRY(kw_program_rounding(batch->program, batch->points, batch->x, batch->slots, bounds, error));
    for (size_t i = 0; i < (size_t)formulas->row_count * batch->points; i++)
        bounds[i] = isfinite(bounds[i]) ? bounds[i] : 0;
    for (int t = 0; t < formulas->term_count; t++) {
        const double *entries = batch->outputs + (size_t)(formulas->row_count + t) * batch->points;
        const double *inputs = batch->slots + (size_t)formulas->terms[t].input * batch->points;
        double *sums = bounds + (size_t)formulas->terms[t].row * batch->points;
        for (size_t p = 0; p < batch->points; p++)
            sums[p] += DBL_EPSILON / 2 * fabs(entries[p] * inputs[p]);
    }
    return KW_OK;
}

static kw_status bound_all(kw_bvp_grid *grid, kw_arena *scratch, double *load) {
    const kw_bvp_formulas *equations = &grid->task->system.equations;
    kw_error *error = grid->task->error;
    for (const kw_bvp_batch *batch = grid->batches; batch < grid->batches + grid->batch_count; batch++) {
        for (int c = 0; c < batch->cell_count; c++)
            for (int k = 0; k + 1 < grid->components; k++)
                for (int p = 0; p < grid->lanes; p++)
                    load[kw_bvp_load_index(grid, batch->first_cell + c, k) + p] =
                        DBL_EPSILON *
                        fabs(batch->slots[(size_t)(k + 1) * batch->points + (size_t)(c * grid->lanes + p)]);
        double *bounds = KW_NEW(scratch, double, (size_t)kw_bvp_output_count(equations) * batch->points);
        if (!bounds)
            return KW_FAIL_MEMORY(error);
        KW_TRY(bound_rounding(equations, batch, bounds, error));
        store_equations(grid, batch, bounds, load);
        kw_arena_release(scratch);
    }
    double *rows = load + kw_bvp_first_row_index(grid);
    memset(rows, 0, (size_t)grid->row_count * sizeof *rows);
    for (const kw_bvp_site *site = grid->sites; site < grid->sites + grid->site_count; site++) {
        kw_bvp_batch batch = {.points = 1,
                              .program = site->formulas->program,
                              .x = &(double){0},
                              .slots = site->inputs,
                              .outputs = site->outputs};
        double *bounds = KW_NEW(scratch, double, kw_bvp_output_count(site->formulas));
        if (!bounds)
            return KW_FAIL_MEMORY(error);
        KW_TRY(bound_rounding(site->formulas, &batch, bounds, error));
        memcpy(rows + site->first_row, bounds, (size_t)site->formulas->row_count * sizeof *rows);
    }
    return KW_OK;
}

kw_status kw_bvp_residual_rounding(kw_bvp_grid *grid, double *load) {
    kw_arena scratch = {0};
    kw_status status = bound_all(grid, &scratch, load);
    kw_arena_release(&scratch);
    return status;
}
