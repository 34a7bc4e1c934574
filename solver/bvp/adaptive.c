#include "solver/bvp/adaptive.h"

#include "solver/bvp/cuts.h"
#include "solver/bvp/displacement.h"
#include "solver/bvp/layout.h"
#include "solver/bvp/measure.h"
#include "solver/bvp/remarks.h"
#include "solver/bvp/retreat.h"
#include "solver/bvp/search.h"
#include "solver/bvp/tails.h"
#include "solver/bvp/verify.h"

#include <string.h>

/* An unknown that grows without bound has its absolute error stated up to this many core lengths out. */
static const double stated_lengths = 100;

/* A cell costs the cube of its unknowns, so large systems and dense tables do better at the lower order. */
static int choose_order(const kw_bvp_task *task) {
    return task->tolerance > 1e-7 || task->system.components > 8 || task->table_knot_count > 100 ? 9 : 13;
}

static kw_status find_start(kw_bvp_task *task, int order, double rough_target, kw_bvp_grid **grid) {
    if (task->linear)
        return kw_bvp_first_grid(task, NULL, order, kw_bvp_cell_target(task), grid);
    KW_TRY(kw_bvp_search(task, rough_target, grid));
    return kw_bvp_grid_replace(grid, &(*grid)->solution.space.mesh, order);
}

static kw_status state_error(const kw_bvp_estimate *estimate, kw_bvp_answer *answer) {
    const kw_bvp_grid *grid = answer->grid;
    kw_bvp_task *task = grid->task;
    double near[2] = {task->core[0] - stated_lengths * task->length,
                      task->core[1] + stated_lengths * task->length};
    answer->error = 0;
    for (int j = 0; j < task->shown; j++) {
        int c = task->system.first[j];
        double peak = kw_bvp_peak(grid, c, NULL);
        if (peak == 0)
            continue;
        bool grows = peak > 10 * fmax(kw_bvp_peak(grid, c, near), grid->scales[c]);
        answer->error =
            fmax(answer->error,
                 estimate->errors[j] * fmax(grows ? kw_bvp_peak(grid, c, near) : peak, grid->scales[c]));
        if (!grows)
            continue;
        memcpy(answer->range, near, sizeof near);
        KW_TRY(kw_result_warn(task->result, task->error,
                              "%s grows towards infinity; beyond |%s| = %.3g its error grows in proportion",
                              task->problem->unknowns[j], task->problem->variable,
                              fabs(near[kw_bvp_end_anchor(task, 1)->cut])));
    }
    return KW_OK;
}

kw_status kw_bvp_explain(kw_bvp_task *task, kw_status status) {
    if (status != KW_UNMET || task->failure == KW_BVP_REFUSED)
        return status;
    if (task->failure == KW_BVP_SINGULAR && task->linear)
        return KW_BVP_FAIL(
            task, KW_BVP_REFUSED,
            "the problem is singular to working precision, and has no solution or no unique one: "
            "without its loads it is solved by a function that is not zero (a resonance, or "
            "conditions that leave a constant free), or it amplifies rounding beyond all digits");
    if (task->failure == KW_BVP_SINGULAR)
        return KW_BVP_FAIL(task, KW_BVP_REFUSED,
                           "the solution found is not isolated: the Jacobian there is singular to working "
                           "precision, as it is at a fold and among many solutions that differ by a shift");
    if (task->failure == KW_BVP_DIVERGED)
        return KW_BVP_FAIL(
            task, KW_BVP_REFUSED,
            "no solution found: Newton's method converged on a coarse mesh, but not on finer ones. "
            "The problem may lie just past a fold");
    return status;
}

static kw_status solve(kw_bvp_task *task, int order, double rough_target, kw_bvp_answer *answer) {
    kw_bvp_estimate estimate = {0};
    /* Cuts are moved on meshes that adapt by their Legendre tails, which a low order lacks. */
    bool truncated = kw_bvp_is_truncated(task), too_low = truncated && order < KW_BVP_LEAST_TAIL_ORDER;
    KW_TRY(find_start(task, too_low ? choose_order(task) : order, rough_target, &answer->grid));
    if (truncated)
        KW_TRY(kw_bvp_move_cuts(&answer->grid, estimate.truncation));
    if (too_low)
        KW_TRY(kw_bvp_grid_replace(&answer->grid, &answer->grid->solution.space.mesh, order));
    kw_status status = kw_bvp_verify(&answer->grid, &estimate);
    if (!estimate.known || (status != KW_OK && status != KW_UNMET))
        return status;
    KW_TRY(kw_bvp_remark(answer->grid));
    KW_TRY(kw_bvp_set_tails(answer->grid));
    for (int side = 0; side < 2; side++)
        answer->range[side] = kw_bvp_end_anchor(task, side)->x;
    KW_TRY(state_error(&estimate, answer));
    double allowed = task->tolerance * kw_bvp_largest_unknown(answer->grid);
    KW_TRY(kw_bvp_add_displacement(answer->grid, allowed, &answer->error));
    answer->found = true;
    return status;
}

/* Detail that a rough search missed can throw Newton's method off later. The search is then repeated with
 * care. */
kw_status kw_bvp_solve_adaptively(kw_bvp_task *task, int order, kw_bvp_answer *answer) {
    *answer = (kw_bvp_answer){.error = NAN};
    order = order ? order : choose_order(task);
    int warnings = task->result->warning_count;
    kw_status status = solve(task, order, KW_BVP_ROUGH_TARGET, answer);
    if (status == KW_UNMET && !answer->found && !task->linear &&
        (task->failure == KW_BVP_DIVERGED || task->failure == KW_BVP_NOT_FINITE)) {
        task->result->warning_count = warnings;
        for (int side = 0; side < 2; side++)
            kw_bvp_end_anchor(task, side)->x = task->core[side];
        status = solve(task, order, KW_BVP_CAREFUL_TARGET, answer);
    }
    return kw_bvp_explain(task, status);
}
