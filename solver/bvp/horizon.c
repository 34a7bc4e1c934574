#include "solver/bvp/horizon.h"

enum {
    PROBES = 64
};

/* From one probe's distance to the next. */
static const double spacing = 3;

typedef struct probes {
    double distances[PROBES], x[PROBES];
    double *slots, *outputs; /* a row of PROBES for each */
} probes;

/* The relative change in the unknowns that a row's residual stands for, if it varies over `distance`. */
static double misfit_of(const kw_bvp_grid *grid, const probes *far, int row, int p) {
    const kw_bvp_system *system = &grid->task->system;
    double response = 0;
    for (int t = 0; t < system->equations.term_count; t++) {
        kw_bvp_term term = system->equations.terms[t];
        if (term.row != row)
            continue;
        kw_bvp_slot slot = system->slots[term.input];
        int c = system->first[slot.unknown];
        double size = fmax(grid->scales[c], fabs(far->slots[c * PROBES + p]));
        for (int k = 0; k < slot.order; k++)
            size /= far->distances[p];
        response += fabs(far->outputs[(system->unknowns + t) * PROBES + p]) * size;
    }
    return response > 0 ? fabs(far->outputs[row * PROBES + p]) / response : 0;
}

static kw_status probe_side(kw_bvp_grid *grid, int side, probes *far, double *span) {
    kw_bvp_task *task = grid->task;
    const kw_bvp_system *system = &task->system;
    double cut = kw_bvp_end_anchor(task, side)->x, distance = kw_bvp_span(task);
    for (int p = 0; p < PROBES; p++) {
        far->distances[p] = distance *= spacing;
        far->x[p] = side ? cut + distance : cut - distance;
    }
    kw_bvp_points points = {0, far->x, PROBES};
    kw_bvp_solution_sample(&grid->solution, 0, system->components, 0, points, far->slots);
    for (int j = 0; j < system->unknowns; j++)
        kw_bvp_solution_sample(&grid->solution, kw_bvp_last_component(system, j), 1, 1, points,
                               far->slots + (system->components + j) * PROBES);
    KW_TRY(kw_program_run(system->equations.program, PROBES, far->x, far->slots, far->outputs, task->error));
    for (int i = 0; i < PROBES * system->unknowns; i++) {
        int p = i / system->unknowns;
        double misfit = misfit_of(grid, far, i % system->unknowns, p);
        if (isfinite(misfit) && misfit > fmax(task->tolerance, 1e-12)) {
            *span = fmax(*span, 2 * far->distances[p]);
            break;
        }
    }
    return KW_OK;
}

kw_status kw_bvp_find_horizon(kw_bvp_grid *grid, double *span) {
    kw_bvp_task *task = grid->task;
    probes far;
    far.slots = KW_NEW(&grid->arena, double, PROBES * task->system.slot_count);
    far.outputs = KW_NEW(&grid->arena, double, PROBES *kw_bvp_output_count(&task->system.equations));
    if (!far.slots || !far.outputs)
        return KW_FAIL_MEMORY(task->error);
    *span = 0;
    for (int side = 0; side < 2; side++)
        if (kw_bvp_end_anchor(task, side)->cut)
            KW_TRY(probe_side(grid, side, &far, span));
    return KW_OK;
}
