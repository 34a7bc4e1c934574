#include "solver/bvp/layout.h"

#include "solver/bvp/anchors.h"
#include "solver/bvp/modes.h"
#include "solver/bvp/remesh.h"

#include <string.h>

typedef struct layout {
    kw_bvp_task *task;
    const kw_bvp_guess *guess;
    int order;
    double target;
    kw_arena scratch;
    kw_mesh mesh;
    int next_knot;
} layout;

/* The modes of a linear problem do not depend on the guess. */
static kw_status modes_near(kw_bvp_task *task, const kw_bvp_guess *guess, double origin, double offset,
                            kw_bvp_modes *modes) {
    double slots[KW_BVP_MAX_SLOTS];
    memset(slots, 0, (size_t)task->system.slot_count * sizeof *slots);
    if (!task->linear)
        KW_TRY(kw_bvp_guess_slots(guess, origin, offset, slots));
    return kw_bvp_modes_at(task, origin, offset, slots, modes);
}

/* Appends a cell, cut at the knots of tables. */
static kw_status append_cell(layout *plan, kw_cell cell) {
    const kw_bvp_task *task = plan->task;
    for (; plan->next_knot < task->table_knot_count; plan->next_knot++) {
        double knot = task->table_knots[plan->next_knot] - cell.origin, margin = 1e-9 * kw_cell_width(&cell);
        if (knot >= cell.to - margin)
            break;
        if (knot <= cell.from + margin)
            continue;
        KW_TRY(kw_mesh_append(&plan->scratch, &plan->mesh,
                              (kw_cell){cell.origin, cell.from, knot, cell.joint}, task->error));
        cell.from = knot;
        cell.joint = KW_JOINT_BREAK;
    }
    return kw_mesh_append(&plan->scratch, &plan->mesh, cell, task->error);
}

/* Each half of the way between two anchors is measured from its own. Only sampling sees into a callback. */
static kw_status lay_evenly(layout *plan) {
    const kw_bvp_task *task = plan->task;
    double cells = task->system.has_callback              ? 256
                   : task->linear                         ? 4
                   : plan->target > KW_BVP_CAREFUL_TARGET ? 8
                                                          : 64;
    for (const kw_bvp_anchor *left = task->anchors; left < kw_bvp_end_anchor(task, 1); left++) {
        double half = (left[1].x - left->x) / 2;
        int count = (int)ceil(0.999 * cells * half / task->length);
        for (int i = 0; i < count; i++) {
            int joint = i == 0 && left->jumps ? KW_JOINT_CUT : KW_JOINT_BREAK;
            KW_TRY(append_cell(plan, (kw_cell){left->x, half * i / count, half * (i + 1) / count, joint}));
        }
        for (int i = count; i > 0; i--)
            KW_TRY(append_cell(
                plan, (kw_cell){left[1].x, half * -i / count, half * (1 - i) / count, KW_JOINT_BREAK}));
    }
    return KW_OK;
}

/* The fastest oscillation on a cell that is not damped out within it. */
static kw_status find_wavenumber(layout *plan, const kw_cell *cell, double *wavenumber) {
    double width = kw_cell_width(cell);
    *wavenumber = 0;
    for (int side = 0; side < 2; side++) {
        double offset = cell->from + width * (side ? 0.85 : 0.15);
        kw_bvp_modes modes;
        KW_TRY(modes_near(plan->task, plan->guess, cell->origin, offset, &modes));
        for (int i = 0; i < modes.count; i++)
            if (fabs(modes.real[i]) * width < 30)
                *wavenumber = fmax(*wavenumber, modes.imaginary[i]);
    }
    return KW_OK;
}

/* On a cell of phase z, a wave's Legendre coefficient of degree n is about 2 (z/4)^n / n!. */
static kw_status plan_waves(layout *plan, kw_bvp_change *changes) {
    kw_bvp_task *task = plan->task;
    double phase = 4 * pow(plan->target * tgamma(plan->order + 1) / 20, 1.0 / plan->order), total = 0,
           wavelengths = 0;
    double wavenumber = 0, limit = kw_bvp_cell_limit(task, plan->order) / 2.0;
    for (int c = 0; c < plan->mesh.count; c++) {
        const kw_cell *cell = &plan->mesh.cells[c];
        if (c == 0 || task->system.has_variable || !task->linear)
            KW_TRY(find_wavenumber(plan, cell, &wavenumber));
        double pieces = ceil(wavenumber * kw_cell_width(cell) / phase);
        changes[c].pieces = (int)fmin(pieces, task->linear ? limit : 500);
        total += pieces;
        wavelengths += wavenumber * kw_cell_width(cell) / (2 * M_PI);
    }
    if (task->linear && total > limit)
        return KW_BVP_FAIL(task, KW_BVP_REFUSED,
                           "the domain holds about %.2g wavelengths, and %.2g is the most that order %d "
                           "resolves within the limit on memory",
                           wavelengths, wavelengths * limit / total, plan->order);
    return KW_OK;
}

/* Solves width * rate(width) = span. At an end only the modes that decay into the domain make a layer. */
kw_status kw_bvp_layer_width(kw_bvp_task *task, const kw_bvp_guess *guess, const kw_cell *cell, int side,
                             double *width) {
    const double span = 2.5;
    double inward = side ? -1 : 1, room = kw_cell_width(cell), trial = room / 64;
    bool at_end = cell->origin == kw_bvp_end_anchor(task, side)->x;
    *width = 0;
    for (int round = 0; round < 8; round++) {
        kw_bvp_modes modes;
        KW_TRY(modes_near(task, guess, cell->origin, inward * trial, &modes));
        double wanted = span / kw_bvp_fastest_rate(&modes, at_end ? inward : 0);
        if (wanted >= room && (trial >= room || isinf(wanted)))
            return KW_OK;
        if ((wanted > trial / 2 && wanted < 2 * trial) || (task->linear && !task->system.has_variable)) {
            *width = wanted < room / 2 ? fmax(wanted, kw_bvp_thinnest(task, cell, side)) : 0;
            return KW_OK;
        }
        trial = fmin(round == 0 ? wanted : sqrt(trial * wanted), room);
    }
    return KW_OK;
}

/* A bridged anchor leaves its two cells out of the problem, so they start thin. */
static kw_status plan_layers(layout *plan, kw_bvp_change *changes) {
    kw_bvp_task *task = plan->task;
    for (int i = 0; i < 2 * plan->mesh.count; i++) {
        const kw_cell *cell = &plan->mesh.cells[i / 2];
        int side = i % 2;
        const kw_bvp_anchor *anchor = kw_bvp_anchor_at(task, cell, side);
        if (!anchor)
            continue;
        double layer = 0;
        KW_TRY(kw_bvp_layer_width(task, plan->guess, cell, side, &layer));
        double finest =
            fmin(layer > 0 ? layer : INFINITY, anchor->bridged ? 1e-16 * task->length : anchor->width);
        changes[i / 2].finest[side] =
            finest < kw_cell_width(cell) ? fmax(finest, kw_bvp_thinnest(task, cell, side)) : 0;
    }
    return KW_OK;
}

/* Halves each cell that covers more than a few of the cells of the solution that is followed. */
static kw_status plan_like_start(layout *plan, kw_bvp_change *changes) {
    const kw_mesh *theirs = &plan->guess->solution->space.mesh;
    double shift = 0, stretch = 1;
    kw_bvp_guess_map(plan->guess, &shift, &stretch);
    for (int c = 0, last = 0; c < plan->mesh.count; c++) {
        const kw_cell *cell = &plan->mesh.cells[c];
        int first = kw_bvp_locate(theirs, shift + stretch * cell->origin, stretch * cell->from, last);
        last = kw_bvp_locate(theirs, shift + stretch * cell->origin, stretch * cell->to, first);
        changes[c].pieces = last - first > 5 && kw_bvp_can_split(plan->task, cell, 2) ? 2 : 1;
    }
    return KW_OK;
}

static kw_status refine(layout *plan, kw_status (*planner)(layout *, kw_bvp_change *)) {
    kw_bvp_change *changes = KW_NEW(&plan->scratch, kw_bvp_change, plan->mesh.count);
    if (!changes)
        return KW_FAIL_MEMORY(plan->task->error);
    KW_TRY(planner(plan, changes));
    return kw_bvp_remesh(&plan->scratch, &plan->mesh, changes, &plan->mesh, plan->task->error);
}

static kw_status lay_out(layout *plan, kw_bvp_grid **grid) {
    KW_TRY(lay_evenly(plan));
    KW_TRY(refine(plan, plan_waves));
    KW_TRY(refine(plan, plan_layers));
    for (int count = 0; !plan->task->linear && plan->guess->solution && count < plan->mesh.count;) {
        count = plan->mesh.count;
        KW_TRY(refine(plan, plan_like_start));
    }
    KW_TRY(kw_bvp_grid_create(plan->task, &plan->mesh, plan->order, NULL, grid));
    return plan->task->linear ? KW_OK : kw_bvp_guess_apply(plan->guess, &(*grid)->solution);
}

kw_status kw_bvp_first_grid(kw_bvp_task *task, const kw_bvp_guess *guess, int order, double target,
                            kw_bvp_grid **grid) {
    layout plan = {.task = task, .guess = guess, .order = order, .target = target};
    kw_bvp_grid_destroy(*grid);
    *grid = NULL;
    kw_status status = lay_out(&plan, grid);
    kw_arena_release(&plan.scratch);
    return status;
}
