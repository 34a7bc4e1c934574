#include "solver/bvp/remarks.h"

#include "solver/bvp/measure.h"

#include <float.h>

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

kw_status kw_bvp_remark(const kw_bvp_grid *grid) {
    const kw_bvp_task *task = grid->task;
    KW_TRY(check_bases(grid));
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

/* A number with a short mantissa, such as 0.375, is taken to be meant as it is. */
static double displacement_at(const kw_bvp_grid *grid, const kw_bvp_anchor *anchor) {
    const kw_bvp_task *task = grid->task;
    int exponent = 0;
    double mantissa = ldexp(frexp(anchor->x, &exponent), 40), steepest = 0;
    if (anchor->cut || anchor->singular || mantissa == floor(mantissa))
        return 0;
    double offsets[2] = {-1e-20 * task->length, 1e-20 * task->length}, slopes[2];
    for (int j = 0; j < task->shown; j++) {
        kw_bvp_solution_sample(&grid->solution, task->system.first[j], 1, 1,
                               (kw_bvp_points){anchor->x, offsets, 2}, slopes);
        steepest = fmax(steepest, fmax(fabs(slopes[0]), fabs(slopes[1])));
    }
    return ldexp(DBL_EPSILON / 4, exponent) * steepest;
}

kw_status kw_bvp_add_displacement(const kw_bvp_grid *grid, double most, double *error) {
    const kw_bvp_task *task = grid->task;
    double sum = 0, largest = 0, place = 0;
    for (const kw_bvp_anchor *anchor = task->anchors; anchor < task->anchors + task->anchor_count; anchor++) {
        double own = displacement_at(grid, anchor);
        sum += own;
        if (own > largest)
            largest = own, place = anchor->x;
    }
    *error = fmax(*error, fmin(*error + sum, most));
    if (largest <= most)
        return KW_OK;
    return kw_result_warn(
        task->result, task->error,
        "the solution is so steep at %s = %.15g that rounding this number to a double moves it by up "
        "to %.1e there, which `error` leaves out. Measure %s from that point to avoid it",
        task->problem->variable, place, largest, task->problem->variable);
}
