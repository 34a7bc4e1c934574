#include "solver/bvp/rounding.h"

#include "solver/bvp/jacobian.h"
#include "solver/bvp/measure.h"
#include "solver/bvp/residual.h"

#include <float.h>
#include <stdint.h>
#include <string.h>

/* Rounding errors have one of three patterns: a common bias, a bias in a coefficient, or none. */
typedef enum pattern {
    UNIFORM,
    LIKE_SOLUTION,
    RANDOM,
    PATTERN_COUNT
} pattern;

static double random_sign(int index) {
    uint32_t bits = (uint32_t)(index + 1) * 0x9E3779B1u;
    bits = (bits ^ bits >> 15) * 0x85EBCA77u;
    return (bits ^ bits >> 13) * 0xC2B2AE3Du >> 31 ? 1 : -1;
}

/* A slot on a cell's lanes, as of the last residual. */
static const double *slot_values(const kw_bvp_grid *grid, int cell, int slot) {
    const kw_bvp_batch *batch = &grid->batches[grid->batch_of[cell]];
    return batch->slots + (size_t)slot * batch->points + (cell - batch->first_cell) * grid->lanes;
}

static void give_signs(const kw_bvp_grid *grid, pattern kind, const double *bounds, double *load) {
    const kw_bvp_system *system = &grid->task->system;
    for (int i = 0; i < grid->load_size; i++)
        load[i] = kind == RANDOM ? random_sign(i) * bounds[i] : bounds[i];
    for (int cell = 0; cell < grid->cell_count && kind == LIKE_SOLUTION; cell++)
        for (int c = 0; c < grid->components; c++) {
            int unknown = system->slots[c].unknown;
            bool chain = c != kw_bvp_last_component(system, unknown);
            const double *values = slot_values(grid, cell, chain ? c + 1 : system->first[unknown]);
            double *own = load + kw_bvp_load_index(grid, cell, c);
            for (int p = 0; p < grid->lanes; p++)
                own[p] = copysign(own[p], chain ? -values[p] : values[p]);
        }
    for (int r = 1; r < grid->row_count && kind == LIKE_SOLUTION; r += 2)
        load[kw_bvp_first_row_index(grid) + r] *= -1;
}

kw_status kw_bvp_rounding_errors(kw_bvp_grid *grid, double *sizes) {
    double *bounds = KW_NEW(&grid->arena, double, grid->load_size);
    if (!bounds)
        return KW_FAIL_MEMORY(grid->task->error);
    KW_TRY(kw_bvp_residual_rounding(grid, bounds));
    for (int c = 0; c < grid->components; c++)
        sizes[c] = 4 * DBL_EPSILON;
    for (pattern kind = UNIFORM; kind < PATTERN_COUNT; kind++) {
        double own[KW_BVP_MAX_COMPONENTS];
        give_signs(grid, kind, bounds, grid->spare_load);
        kw_bvp_substitute(grid, grid->spare_load, grid->step);
        kw_bvp_relative_sizes(grid, grid->step, own);
        for (int c = 0; c < grid->components; c++)
            sizes[c] += own[c];
    }
    return KW_OK;
}

static double largest_unknown(const kw_bvp_grid *grid) {
    return kw_bvp_worst(&grid->task->system, grid->scales);
}

bool kw_bvp_has_faint_unknown(const kw_bvp_grid *grid) {
    const kw_bvp_system *system = &grid->task->system;
    for (int j = 0; j < system->unknowns; j++) {
        double scale = grid->scales[system->first[j]];
        if (scale > DBL_MIN && scale < 1e-8 * largest_unknown(grid))
            return true;
    }
    return false;
}

/* Noise that rivals the solution belongs to a grid that is still far off, and sets no floor. */
kw_status kw_bvp_set_floors(kw_bvp_grid *grid) {
    kw_bvp_task *task = grid->task;
    double sizes[KW_BVP_MAX_COMPONENTS];
    KW_TRY(kw_bvp_residual(grid, grid->solution.coefficients, grid->load));
    KW_TRY(kw_bvp_rounding_errors(grid, sizes));
    for (int j = 0; j < task->system.unknowns; j++) {
        double noise = sizes[task->system.first[j]] * grid->scales[task->system.first[j]];
        noise = fmin(noise, 1e-5 * largest_unknown(grid));
        task->floors[j] = noise / fmin(task->tolerance, 1e-7);
    }
    kw_bvp_rescale(grid);
    return KW_OK;
}

/* The size of each slot in a function that varies by its unknown's scale over a length. */
static void slot_sizes(const kw_bvp_system *system, const double *scales, double length, double *sizes) {
    for (int s = 0; s < system->slot_count; s++) {
        sizes[s] = scales[system->slots[s].unknown];
        for (int k = 0; k < system->slots[s].order; k++)
            sizes[s] /= length;
    }
}

static void disturb_conditions(const kw_bvp_grid *grid, const double *scales, double length, bool cuts_only,
                               double *rows) {
    const kw_bvp_task *task = grid->task;
    const kw_bvp_site *ends = grid->sites;
    double sizes[KW_BVP_MAX_SLOTS];
    slot_sizes(&task->system, scales, length, sizes);
    for (int t = 0; t < ends->formulas->term_count; t++) {
        kw_bvp_term term = ends->formulas->terms[t];
        if (!cuts_only || kw_bvp_end_anchor(task, term.input / task->system.slot_count)->cut)
            rows[term.row] += fabs(ends->outputs[ends->formulas->row_count + t]) *
                              sizes[term.input % task->system.slot_count] / sqrt(1.5 + term.row);
    }
}

static double span_of(const kw_bvp_grid *grid) {
    const kw_cell *first = kw_bvp_cell(grid, 0), *last = kw_bvp_cell(grid, grid->cell_count - 1);
    return (last->origin + last->to) - (first->origin + first->from);
}

/* Lopsided, so that no mode of a symmetric problem is blind to it. It fades beyond the core. */
static void disturb_equations(const kw_bvp_grid *grid, const double *scales, double *load) {
    const kw_bvp_task *task = grid->task;
    const kw_bvp_formulas *equations = &task->system.equations;
    double sizes[KW_BVP_MAX_SLOTS], shape[KW_BVP_MAX_LANES];
    slot_sizes(&task->system, scales, task->length, sizes);
    for (int c = 0; c < grid->cell_count; c++) {
        const kw_cell *cell = kw_bvp_cell(grid, c);
        for (int p = 0; p < grid->lanes; p++) {
            double t = (cell->origin - task->core[0] + cell->from + kw_cell_width(cell) * grid->nodes[p]) /
                       task->length;
            shape[p] = t >= 0 && t <= 1 ? 0.4 + 0.6 * t * t : 0;
        }
        for (int t = 0; t < equations->term_count; t++) {
            kw_bvp_term term = equations->terms[t];
            const double *entries = kw_bvp_output(grid, c, equations->row_count + t);
            double *own = load + kw_bvp_load_index(grid, c, kw_bvp_last_component(&task->system, term.row));
            for (int p = 0; p < grid->lanes; p++)
                own[p] += fabs(entries[p]) * sizes[term.input] * shape[p];
        }
    }
}

/* Unknowns that are zero count as being like the largest. */
static void unit_scales(const kw_bvp_system *system, const double *scales, double *units) {
    double largest = kw_bvp_worst(system, scales);
    for (int j = 0; j < system->unknowns; j++)
        units[j] = scales[system->first[j]] > 1e-100 * largest && largest > DBL_MIN
                       ? scales[system->first[j]] / largest
                       : 1;
}

static double response_on_core(kw_bvp_grid *grid, const double *z, const double *units) {
    const kw_bvp_system *system = &grid->task->system;
    kw_bvp_grid_peaks(grid, z, grid->spare_peaks);
    double largest = 0;
    for (int cell = 0; cell < grid->cell_count; cell++)
        for (int j = 0;
             j < system->unknowns && kw_bvp_cell_reaches(kw_bvp_cell(grid, cell), grid->task->core); j++)
            largest = fmax(largest, grid->spare_peaks[cell * grid->components + system->first[j]] / units[j]);
    return largest;
}

double kw_bvp_amplification(kw_bvp_grid *grid, const double *scales) {
    double units[KW_BVP_MAX_COMPONENTS], *load = grid->spare_load;
    unit_scales(&grid->task->system, scales, units);
    memset(load, 0, (size_t)grid->load_size * sizeof *load);
    disturb_equations(grid, units, load);
    disturb_conditions(grid, units, span_of(grid), false, load + kw_bvp_first_row_index(grid));
    kw_bvp_substitute(grid, load, grid->step);
    return response_on_core(grid, grid->step, units);
}

double kw_bvp_reach_of_cuts(kw_bvp_grid *grid) {
    double units[KW_BVP_MAX_COMPONENTS], *load = grid->spare_load;
    unit_scales(&grid->task->system, grid->scales, units);
    memset(load, 0, (size_t)grid->load_size * sizeof *load);
    disturb_conditions(grid, units, span_of(grid), true, load + kw_bvp_first_row_index(grid));
    kw_bvp_substitute(grid, load, grid->step);
    return response_on_core(grid, grid->step, units);
}

/* Recovers the response z from J z, with the coefficient of each term off by a few ulps. */
kw_status kw_bvp_singularity(kw_bvp_grid *grid, double *share) {
    int size = kw_bvp_coefficient_count(&grid->solution);
    double units[KW_BVP_MAX_COMPONENTS], *z = KW_NEW(&grid->arena, double, size);
    double *tops = KW_NEW(&grid->arena, double, grid->load_size);
    if (!z || !tops)
        return KW_FAIL_MEMORY(grid->task->error);
    unit_scales(&grid->task->system, grid->scales, units);
    double response = kw_bvp_amplification(grid, grid->scales);
    kw_bvp_apply(grid, grid->step, false, grid->spare_load);
    kw_bvp_apply(grid, grid->step, true, tops);
    for (int i = 0; i < grid->load_size; i++)
        grid->spare_load[i] += 8 * DBL_EPSILON * tops[i];
    kw_bvp_substitute(grid, grid->spare_load, z);
    for (int i = 0; i < size; i++)
        z[i] -= grid->step[i];
    *share = isfinite(response) ? response_on_core(grid, z, units) / response : 1;
    return KW_OK;
}
