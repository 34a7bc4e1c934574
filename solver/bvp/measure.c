#include "solver/bvp/measure.h"

#include "solver/bvp/transfer.h"

#include <float.h>

void kw_bvp_grid_peaks(const kw_bvp_grid *grid, const double *coefficients, double *peaks) {
    const kw_space *space = &grid->solution.space;
    double values[KW_BVP_MAX_COMPONENTS * KW_BVP_MAX_LANES];
    for (int cell = 0; cell < grid->cell_count; cell++) {
        kw_bvp_grid_sample(grid, cell, coefficients, values, NULL);
        for (int c = 0; c < grid->components; c++) {
            const double *own = coefficients + c * space->size + space->first[cell];
            const double *samples = values + c * grid->lanes;
            double left = fabs(own[0]), right = fabs(own[space->order - 1]);
            double peak = left > right ? left : right;
            for (int p = 0; p < grid->points; p++)
                peak = fabs(samples[p]) > peak ? fabs(samples[p]) : peak;
            *peaks++ = isnan(samples[0]) ? INFINITY : peak;
        }
    }
}

/* A component that is largest at a cut may grow without bound, and takes its scale from the core. */
static double scale_of(const kw_bvp_grid *grid, int component) {
    double whole = kw_bvp_peak(grid, component, NULL);
    for (int side = 0; side < 2; side++)
        if (kw_bvp_end_anchor(grid->task, side)->cut &&
            grid->peaks[side * (grid->cell_count - 1) * grid->components + component] > 0.999 * whole)
            return kw_bvp_peak(grid, component, grid->task->core);
    return whole;
}

void kw_bvp_rescale(kw_bvp_grid *grid) {
    const kw_bvp_task *task = grid->task;
    kw_bvp_grid_peaks(grid, grid->solution.coefficients, grid->peaks);
    for (int c = 0; c < grid->components; c++) {
        kw_bvp_slot slot = task->system.slots[c];
        double least = slot.order ? grid->scales[c - 1] / task->length : task->floors[slot.unknown];
        grid->scales[c] = fmax(fmax(scale_of(grid, c), least), DBL_MIN);
    }
}

void kw_bvp_relative_sizes(const kw_bvp_grid *grid, const double *change, double *sizes) {
    kw_bvp_grid_peaks(grid, change, grid->spare_peaks);
    for (int c = 0; c < grid->components; c++) {
        sizes[c] = 0;
        for (int cell = 0; cell < grid->cell_count; cell++) {
            double size = grid->spare_peaks[cell * grid->components + c] / kw_bvp_local_scale(grid, cell, c);
            sizes[c] = size <= sizes[c] ? sizes[c] : isnan(size) ? INFINITY : size;
        }
    }
}

kw_status kw_bvp_relative_gaps(kw_bvp_grid *grid, const kw_bvp_solution *other, double *sizes) {
    kw_bvp_solution gap = grid->solution;
    gap.coefficients = grid->step;
    KW_TRY(kw_bvp_transfer(other, &gap, grid->task->error));
    for (int i = 0; i < kw_bvp_coefficient_count(&gap); i++)
        grid->step[i] = grid->solution.coefficients[i] - grid->step[i];
    kw_bvp_relative_sizes(grid, grid->step, sizes);
    return KW_OK;
}

double kw_bvp_worst(const kw_bvp_system *system, const double *sizes) {
    double worst = 0;
    for (int j = 0; j < system->unknowns; j++)
        worst = fmax(worst, sizes[system->first[j]]);
    return worst;
}

double kw_bvp_peak(const kw_bvp_grid *grid, int component, const double range[2]) {
    double peak = 0;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        double own = grid->peaks[cell * grid->components + component];
        if (own > peak && (!range || kw_bvp_cell_reaches(kw_bvp_cell(grid, cell), range)))
            peak = own;
    }
    return peak;
}

double kw_bvp_largest_unknown(const kw_bvp_grid *grid) {
    double largest = 0;
    for (int j = 0; j < grid->task->system.unknowns; j++)
        largest = fmax(largest, kw_bvp_peak(grid, grid->task->system.first[j], NULL));
    return largest;
}
