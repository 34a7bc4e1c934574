#include "solver/bvp/remarks.h"

#include "solver/bvp/measure.h"

static void find_extremes(const kw_bvp_grid *grid, int watched, double extremes[2]) {
    extremes[0] = extremes[1] = 0;
    for (int cell = 0; cell < grid->cell_count; cell++)
        for (int p = 0; p < grid->points; p++) {
            extremes[0] = fmin(extremes[0], kw_bvp_watched(grid, cell, watched)[p]);
            extremes[1] = fmax(extremes[1], kw_bvp_watched(grid, cell, watched)[p]);
        }
}

/* A divisor that also holds the variable may change sign by that alone. */
bool kw_bvp_passes_pole(const kw_bvp_grid *grid) {
    const kw_bvp_formulas *equations = &grid->task->system.equations;
    const kw_node *watched = equations->outputs + equations->row_count + equations->term_count;
    for (int i = grid->task->system.base_count; i < equations->watched_count; i++) {
        double extremes[2];
        find_extremes(grid, i, extremes);
        if (extremes[0] < 0 && extremes[1] > 0 &&
            !kw_graph_holds(grid->task->graph, watched[i], KW_HAS_VARIABLE))
            return true;
    }
    return false;
}

/* Fractional powers were continued to negative bases for the iterates' sake; the solution may not need that.
 */
static kw_status check_bases(const kw_bvp_grid *grid) {
    kw_bvp_task *task = grid->task;
    for (int i = 0; i < task->system.base_count; i++) {
        double extremes[2];
        find_extremes(grid, i, extremes);
        if (extremes[0] < -fmax(100 * fmin(task->tolerance, 1e-5), 1e-9) * extremes[1])
            return KW_BVP_FAIL(
                task, KW_BVP_REFUSED,
                "no real solution found: the one candidate needs a fractional power of a negative "
                "number (%.3g). Say what the equation means there, with abs or max",
                extremes[0]);
    }
    return KW_OK;
}

/* A site watches nothing but whether its rows are ambiguous. */
static kw_status warn_of_means(const kw_bvp_grid *grid) {
    const kw_bvp_task *task = grid->task;
    for (const kw_bvp_site *site = grid->sites; site < grid->sites + grid->site_count; site++) {
        if (site->formulas->watched_count == 0 || site->outputs[kw_bvp_output_count(site->formulas) - 1] == 0)
            continue;
        const kw_cell *cell = kw_bvp_cell(grid, site->cells[0]);
        return kw_result_warn(
            task->result, task->error,
            "at %s = %g a delta, or the slope of a jump, meets a quantity that jumps too. That "
            "is ambiguous, and the mean of the two sides was taken. A prime on a whole flux, "
            "as in (p*u')', says what is continuous",
            task->problem->variable, cell->origin + cell->from);
    }
    return KW_OK;
}

kw_status kw_bvp_remark(const kw_bvp_grid *grid) {
    const kw_bvp_task *task = grid->task;
    KW_TRY(check_bases(grid));
    KW_TRY(warn_of_means(grid));
    if (kw_bvp_passes_pole(grid))
        return kw_result_warn(task->result, task->error,
                              "a divisor in the equation changes sign along this solution. Unless the "
                              "numerator vanishes with it, the solution is spurious: try another `guess`");
    if (!task->linear && kw_bvp_largest_unknown(grid) == 0)
        return kw_result_warn(
            task->result, task->error,
            "the solution found is zero; if there is another, a `guess` near it will find it");
    return KW_OK;
}
