#include "solver/bvp/displacement.h"

#include "solver/bvp/anchors.h"
#include "solver/bvp/jacobian.h"
#include "solver/bvp/measure.h"
#include "solver/bvp/seams.h"

#include <float.h>
#include <string.h>

typedef struct effect {
    double sum, largest, place;
} effect;

/* Half an ulp. A number with a short mantissa, such as 0.375, is taken to be meant as it is. */
static double shift_of(const kw_bvp_anchor *anchor) {
    int exponent = 0;
    double mantissa = ldexp(frexp(anchor->x, &exponent), 40);
    return anchor->cut || anchor->singular || mantissa == floor(mantissa) ? 0
                                                                          : ldexp(DBL_EPSILON / 4, exponent);
}

static void record(effect *total, double own, double place) {
    total->sum += own;
    if (own > total->largest)
        total->largest = own, total->place = place;
}

/* At the anchor, and on the flanks of its feature. */
static double steepest_near(const kw_bvp_grid *grid, const kw_bvp_anchor *anchor) {
    const kw_bvp_task *task = grid->task;
    double near = 1e-20 * task->length, flank = anchor->width < task->length ? anchor->width : near;
    double offsets[6] = {-flank, -flank / 2, -near, near, flank / 2, flank}, slopes[6], steepest = 0;
    for (int j = 0; j < task->shown; j++) {
        kw_bvp_solution_sample(&grid->solution, task->system.first[j], 1, 1,
                               (kw_bvp_points){anchor->x, offsets, 6}, slopes);
        for (int p = 0; p < 6; p++)
            steepest = fmax(steepest, fabs(slopes[p]));
    }
    return steepest;
}

/* Moving a break gives each component the other side's slope over that distance. */
static void add_impulses(const kw_bvp_grid *grid, int cell, double shift, double *load) {
    const kw_bvp_system *system = &grid->task->system;
    double impulses[KW_BVP_MAX_COMPONENTS], width = kw_cell_width(kw_bvp_cell(grid, cell));
    for (int c = 0; c < grid->components; c++) {
        double jump = kw_bvp_slope_at_edge(grid, cell, c, 0) - kw_bvp_slope_at_edge(grid, cell - 1, c, 1);
        impulses[c] = shift * jump / (width * grid->weights[0]);
        if (c != kw_bvp_last_component(system, system->slots[c].unknown))
            load[kw_bvp_load_index(grid, cell, c)] += impulses[c];
    }
    for (int t = 0; t < system->equations.term_count; t++) {
        kw_bvp_term term = system->equations.terms[t];
        if (term.input >= system->components)
            load[kw_bvp_load_index(grid, cell, kw_bvp_last_component(system, term.row))] +=
                kw_bvp_output(grid, cell, system->unknowns + t)[0] *
                impulses[kw_bvp_last_component(system, term.input - system->components)];
    }
}

/* The breaks move in alternate directions, which changes the thickness of what lies between them. */
static void record_thicknesses(kw_bvp_grid *grid, effect *total) {
    double *load = memset(grid->spare_load, 0, (size_t)grid->load_size * sizeof *load);
    double sign = 1, thinnest = INFINITY, place = 0, largest = 0;
    for (int cell = 1; cell < grid->cell_count; cell++) {
        const kw_bvp_anchor *anchor = kw_bvp_anchor_at(grid->task, kw_bvp_cell(grid, cell), 0);
        if (!anchor || !anchor->broken || shift_of(anchor) == 0)
            continue;
        sign = -sign;
        add_impulses(grid, cell, sign * shift_of(anchor), load);
        if (anchor->x - anchor[-1].x < thinnest)
            thinnest = anchor->x - anchor[-1].x, place = anchor->x;
    }
    if (isinf(thinnest))
        return;
    kw_bvp_substitute(grid, load, grid->step);
    kw_bvp_grid_peaks(grid, grid->step, grid->spare_peaks);
    for (int cell = 0; cell < grid->cell_count; cell++)
        for (int j = 0; j < grid->task->shown; j++)
            largest = fmax(largest, grid->spare_peaks[cell * grid->components + grid->task->system.first[j]]);
    record(total, largest, place);
}

kw_status kw_bvp_add_displacement(kw_bvp_grid *grid, double most, double *error) {
    const kw_bvp_task *task = grid->task;
    effect total = {0};
    for (const kw_bvp_anchor *anchor = task->anchors; anchor < task->anchors + task->anchor_count; anchor++)
        if (shift_of(anchor) > 0)
            record(&total, shift_of(anchor) * steepest_near(grid, anchor), anchor->x);
    record_thicknesses(grid, &total);
    *error = fmax(*error, fmin(*error + total.sum, most));
    if (total.largest <= most)
        return KW_OK;
    return kw_result_warn(
        task->result, task->error,
        "the problem changes so fast at %s = %.15g that rounding this number to a double moves the "
        "solution by up to %.1e, which `error` leaves out. Measure %s from that point to avoid it",
        task->problem->variable, total.place, total.largest, task->problem->variable);
}
