#include "solver/bvp/cuts.h"

#include "solver/bvp/measure.h"
#include "solver/bvp/modes.h"
#include "solver/bvp/search.h"

/* The first cut lies this many decay lengths out. */
static const double first_depth = 8;

/* The range that holds the finite end and all landmarks, with the widths of the features. */
static void find_inner_range(const kw_bvp_task *task, double range[2]) {
    range[0] = INFINITY, range[1] = -INFINITY;
    for (const kw_bvp_anchor *anchor = task->anchors; anchor < task->anchors + task->anchor_count; anchor++)
        if (!anchor->cut)
            range[0] = fmin(range[0], anchor->x), range[1] = fmax(range[1], anchor->x);
    if (range[0] > range[1])
        range[0] = range[1] = 0;
}

static void set_core(kw_bvp_task *task, const double inner[2], double margin) {
    for (int side = 0; side < 2; side++) {
        kw_bvp_anchor *end = kw_bvp_end_anchor(task, side);
        if (end->cut)
            end->x = inner[side] + (side ? 1 : -1) * fmax(margin, 1e-9 * fabs(inner[side]));
        task->core[side] = end->x;
    }
    task->length = task->core[1] - task->core[0];
}

/* The fastest mode at the cuts, or halfway to them if the equation is flat there. */
static kw_status find_far_rate(kw_bvp_task *task, double margin, double *rate) {
    kw_bvp_guess guess;
    if (!task->linear)
        KW_TRY(kw_bvp_choose_guess(task, &guess));
    *rate = 0;
    for (int i = 0; i < 4 && (i < 2 || *rate * margin < 1e-3); i++) {
        const kw_bvp_anchor *end = kw_bvp_end_anchor(task, i % 2);
        double slots[KW_BVP_MAX_SLOTS] = {0}, x = end->x + (i < 2 ? 0 : i % 2 ? -margin / 2 : margin / 2);
        if (!end->cut)
            continue;
        if (!task->linear)
            KW_TRY(kw_bvp_guess_slots(&guess, x, 0, slots));
        kw_bvp_modes modes;
        KW_TRY(kw_bvp_modes_at(task, x, 0, slots, &modes));
        *rate = fmax(*rate, kw_bvp_fastest_rate(&modes, 0));
    }
    return KW_OK;
}

/* Solves margin * rate(margin) = first_depth, unless that product does not depend on the margin. */
static kw_status fit_margin(kw_bvp_task *task, const double inner[2], double least, double *margin) {
    double trial = *margin, last_depth = 0;
    for (int round = 0; round < 40; round++) {
        double rate = 0;
        set_core(task, inner, trial);
        KW_TRY(find_far_rate(task, trial, &rate));
        double depth = rate * trial;
        if (!(depth > 0) || fabs(depth - last_depth) < 0.02 * depth)
            return KW_OK;
        if (depth > first_depth / 1.5 && (depth < 1.5 * first_depth || trial == least)) {
            *margin = trial;
            return KW_OK;
        }
        if (round > 0 && (depth > last_depth) != (last_depth < first_depth))
            return KW_OK;
        last_depth = depth;
        trial = fmax(trial * fmin(fmax(sqrt(first_depth / depth), 1e-6), 1e6), least);
    }
    return KW_OK;
}

kw_status kw_bvp_place_cuts(kw_bvp_task *task) {
    double inner[2], least = 0;
    find_inner_range(task, inner);
    for (int side = 0; side < 2; side++) {
        const kw_bvp_anchor *outermost = kw_bvp_end_anchor(task, side) + (side ? -1 : 1);
        if (kw_bvp_end_anchor(task, side)->cut && isfinite(outermost->width))
            least = fmax(least, 4 * outermost->width);
    }
    double margin = fmax(least, inner[1] - inner[0]);
    margin = margin > 0 ? margin : inner[0] != 0 ? fabs(inner[0]) : 1;
    if (kw_bvp_is_truncated(task))
        KW_TRY(fit_margin(task, inner, least, &margin));
    set_core(task, inner, margin);
    return KW_OK;
}

/* Of an unknown that is largest at the cut, the highest derivative that has settled at a value which matters.
 */
static int growth_order(const kw_bvp_grid *grid, int side, int unknown, const double *at_cut,
                        const double *before, double reach) {
    const kw_bvp_system *system = &grid->task->system;
    int first = system->first[unknown];
    if (fabs(at_cut[first]) < 0.01 * kw_bvp_peak(grid, first, NULL))
        return 0;
    int highest = 0; /* a derivative that has a limit leaves none to those above it */
    while (highest < system->orders[unknown] && !grid->task->boundary.named[side][first + highest])
        highest++;
    for (int k = highest; k > 0; k--) {
        int slot = kw_bvp_slot_of(system, unknown, k);
        if (fabs(at_cut[slot] - before[slot]) < 0.1 * fabs(at_cut[slot]) &&
            fabs(at_cut[slot]) * pow(reach, k) > 0.1 * fabs(at_cut[first]))
            return k;
    }
    return 0;
}

kw_status kw_bvp_set_tails(kw_bvp_grid *grid) {
    const kw_bvp_task *task = grid->task;
    const kw_bvp_system *system = &task->system;
    double reach = kw_bvp_span(task);
    for (int side = 0; side < 2; side++) {
        const kw_bvp_anchor *end = kw_bvp_end_anchor(task, side);
        if (!end->cut)
            continue;
        double before[KW_BVP_MAX_SLOTS], *tail = KW_NEW(&grid->arena, double, system->slot_count);
        if (!tail)
            return KW_FAIL_MEMORY(task->error);
        grid->solution.tails[side] = NULL;
        kw_bvp_solution_slots(&grid->solution, end->x, 0, tail);
        kw_bvp_solution_slots(&grid->solution, end->x, (side ? -0.1 : 0.1) * reach, before);
        for (int j = 0; j < system->unknowns; j++)
            for (int k = growth_order(grid, side, j, tail, before, reach) + 1; k <= system->orders[j]; k++)
                tail[kw_bvp_slot_of(system, j, k)] = 0;
        grid->solution.tails[side] = tail;
    }
    return KW_OK;
}
