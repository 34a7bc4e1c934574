#include "solver/bvp/rounding.h"

#include "solver/bvp/anchors.h"
#include "solver/bvp/jacobian.h"
#include "solver/bvp/measure.h"
#include "solver/bvp/residual.h"

#include <float.h>
#include <stdint.h>
#include <string.h>

enum {
    RANDOM_TRIALS = 3
};

/* Of storing and evaluating a spline. */
static const double representation = 10 * DBL_EPSILON;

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

/* A constant that is rounded biases a term, and so the error has the sign of a derivative of the unknown. */
static void bias_like(const kw_bvp_grid *grid, int order, const double *bounds, double *load) {
    const kw_bvp_system *system = &grid->task->system;
    for (int cell = 0; cell < grid->cell_count; cell++)
        for (int c = 0; c < grid->components; c++) {
            int unknown = system->slots[c].unknown, first = kw_bvp_load_index(grid, cell, c);
            bool chain = c != kw_bvp_last_component(system, unknown);
            const double *values =
                slot_values(grid, cell, chain ? c + 1 : kw_bvp_slot_of(system, unknown, order));
            for (int p = 0; p < grid->lanes; p++)
                load[first + p] = copysign(bounds[first + p], chain && order == 1 ? -values[p] : values[p]);
        }
    for (int r = 0, i = kw_bvp_first_row_index(grid); r < grid->row_count; r++, i++)
        load[i] = (order == 1 ? r : order ? r / 2 + 1 : 0) % 2 ? -bounds[i] : bounds[i];
}

static void respond(kw_bvp_grid *grid, double *sizes) {
    kw_bvp_substitute(grid, grid->spare_load, grid->step);
    kw_bvp_relative_sizes(grid, grid->step, sizes);
}

/* The bounds add up the worst case of every operation. Only the few rounded constants among those act as a
 * bias, and the others cancel in part, so each kind of error is given a share of the bound. */
kw_status kw_bvp_rounding_errors(kw_bvp_grid *grid, double *sizes) {
    double *bounds = KW_NEW(&grid->arena, double, grid->load_size);
    if (!bounds)
        return KW_FAIL_MEMORY(grid->task->error);
    KW_TRY(kw_bvp_residual_rounding(grid, bounds));
    double own[KW_BVP_MAX_COMPONENTS], bias[KW_BVP_MAX_COMPONENTS] = {0},
                                       scatter[KW_BVP_MAX_COMPONENTS] = {0};
    for (int order = 0; order <= 2 && order <= grid->task->system.highest_order; order++) {
        bias_like(grid, order == 2 ? grid->task->system.highest_order : order, bounds, grid->spare_load);
        respond(grid, own);
        for (int c = 0; c < grid->components; c++)
            bias[c] = fmax(bias[c], own[c]);
    }
    for (int trial = 0; trial < RANDOM_TRIALS; trial++) {
        for (int i = 0; i < grid->load_size; i++)
            grid->spare_load[i] = random_sign(RANDOM_TRIALS * i + trial) * bounds[i];
        respond(grid, own);
        for (int c = 0; c < grid->components; c++)
            scatter[c] += own[c] * own[c] / RANDOM_TRIALS;
    }
    for (int c = 0; c < grid->components; c++)
        sizes[c] = representation + 0.25 * bias[c] + 0.4 * sqrt(scatter[c]);
    return KW_OK;
}

bool kw_bvp_has_faint_unknown(const kw_bvp_grid *grid) {
    const kw_bvp_system *system = &grid->task->system;
    double faint = system->unknowns > 1 ? 1e-8 * kw_bvp_largest_unknown(grid) : 0;
    for (int j = 0; j < system->unknowns; j++)
        if (grid->scales[system->first[j]] > DBL_MIN && grid->scales[system->first[j]] < faint)
            return true;
    return false;
}

/* Noise that rivals the solution belongs to a grid that is still far off, and sets no floor. */
kw_status kw_bvp_set_floors(kw_bvp_grid *grid) {
    kw_bvp_task *task = grid->task;
    double sizes[KW_BVP_MAX_COMPONENTS], most = 1e-5 * kw_bvp_largest_unknown(grid);
    KW_TRY(kw_bvp_residual(grid, grid->solution.coefficients, grid->load));
    KW_TRY(kw_bvp_rounding_errors(grid, sizes));
    for (int j = 0; j < task->system.unknowns; j++) {
        double noise = (sizes[task->system.first[j]] - representation) * grid->scales[task->system.first[j]];
        task->floors[j] = fmin(noise, most) / fmax(fmin(task->tolerance, 1e-7), 1e-13);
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

/* No solution has another slope at a centre of symmetry, so there the change shrinks with the cell. */
static void disturb_conditions(const kw_bvp_grid *grid, const double *scales, double length, bool cuts_only,
                               double *rows) {
    const kw_bvp_task *task = grid->task;
    const kw_bvp_site *ends = grid->sites;
    double sizes[KW_BVP_MAX_SLOTS];
    slot_sizes(&task->system, scales, length, sizes);
    for (int t = 0; t < ends->formulas->term_count; t++) {
        kw_bvp_term term = ends->formulas->terms[t];
        int side = term.input / task->system.slot_count;
        const kw_bvp_anchor *end = kw_bvp_end_anchor(task, side);
        bool symmetry = end->singular && task->system.slots[term.input % task->system.slot_count].order > 0;
        if (!cuts_only || end->cut)
            rows[term.row] += (symmetry ? kw_cell_width(kw_bvp_cell(grid, ends->cells[side])) / length : 1) *
                              fabs(ends->outputs[ends->formulas->row_count + t]) *
                              sizes[term.input % task->system.slot_count] / sqrt(1.5 + term.row);
    }
}

static double span_of(const kw_bvp_grid *grid) {
    const kw_cell *first = kw_bvp_cell(grid, 0), *last = kw_bvp_cell(grid, grid->cell_count - 1);
    return (last->origin + last->to) - (first->origin + first->from);
}

/* Lopsided, so that no mode of a symmetric problem is blind to it. It is 0 beyond the core, and fades towards
 * ends and singular points, where not every load has a bounded response. */
static void disturb_equations(const kw_bvp_grid *grid, const double *scales, double *load) {
    const kw_bvp_task *task = grid->task;
    const kw_bvp_formulas *equations = &task->system.equations;
    double sizes[KW_BVP_MAX_SLOTS], shape[KW_BVP_MAX_LANES];
    slot_sizes(&task->system, scales, task->length, sizes);
    for (int c = 0; c < grid->cell_count; c++) {
        const kw_cell *cell = kw_bvp_cell(grid, c);
        bool fades = cell->origin == task->core[0] || cell->origin == task->core[1] ||
                     kw_bvp_nearest_anchor(task, cell->origin)->singular;
        for (int p = 0; p < grid->lanes; p++) {
            double offset = (cell->from + kw_cell_width(cell) * grid->nodes[p]) / task->length;
            double square = 400 * offset * offset, fade = fades ? square / (1 + square) : 1;
            double t = (cell->origin - task->core[0]) / task->length + offset;
            shape[p] = t >= 0 && t <= 1 ? (0.4 + 0.6 * t * t) * fade * fade : 0;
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

/* The size of what the conditions at the cuts speak of, over the last quarter of the way to them. */
static double response_near_cuts(const kw_bvp_grid *grid, const double *units) {
    const kw_bvp_task *task = grid->task;
    const kw_bvp_formulas *imposed = &task->boundary.imposed;
    double span = span_of(grid), sizes[KW_BVP_MAX_SLOTS], largest = 1;
    slot_sizes(&task->system, units, span, sizes);
    for (int t = 0; t < imposed->term_count; t++) {
        int side = imposed->terms[t].input / task->system.slot_count,
            slot = imposed->terms[t].input % task->system.slot_count;
        const kw_bvp_anchor *end = kw_bvp_end_anchor(task, side);
        double reach = span / (kw_bvp_end_anchor(task, !side)->cut ? 8 : 4),
               range[2] = {end->x - reach, end->x + reach};
        for (int cell = 0; cell < grid->cell_count && end->cut && slot < grid->components; cell++)
            if (kw_bvp_cell_reaches(kw_bvp_cell(grid, cell), range))
                largest = fmax(largest, grid->spare_peaks[cell * grid->components + slot] / sizes[slot]);
    }
    return largest;
}

double kw_bvp_reach_of_cuts(kw_bvp_grid *grid) {
    double units[KW_BVP_MAX_COMPONENTS], *load = grid->spare_load;
    unit_scales(&grid->task->system, grid->scales, units);
    memset(load, 0, (size_t)grid->load_size * sizeof *load);
    disturb_conditions(grid, units, span_of(grid), true, load + kw_bvp_first_row_index(grid));
    kw_bvp_substitute(grid, load, grid->step);
    double on_core = response_on_core(grid, grid->step, units);
    return on_core / response_near_cuts(grid, units);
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
