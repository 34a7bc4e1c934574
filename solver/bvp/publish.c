#include "solver/bvp/publish.h"

#include "solver/bvp/conditions.h"
#include "solver/bvp/jacobian.h"
#include "solver/bvp/residual.h"

static kw_status evaluate(const kw_result *result, int first_state, int state_count, int unknown,
                          int derivative, size_t count, const double *x, double *values, kw_error *error) {
    (void)first_state, (void)state_count;
    const kw_bvp_solution *solution = result->functions;
    int last = solution->system->orders[unknown] - 1, own = derivative < last ? derivative : last;
    if (derivative - own > KW_BVP_MAX_DERIVATIVE)
        return KW_FAIL(error, KW_INVALID, "derivatives beyond order %d of this solution are not available",
                       last + KW_BVP_MAX_DERIVATIVE);
    kw_bvp_solution_sample(solution, solution->system->first[unknown] + own, 1, derivative - own,
                           (kw_bvp_points){0, x, count}, values);
    return KW_OK;
}

const kw_bvp_solution *kw_bvp_solution_of(const kw_result *result) {
    return result && result->evaluate == evaluate ? result->functions : NULL;
}

/* Cells thinner than an ulp of their place share a breakpoint. */
static kw_status list_breakpoints(const kw_bvp_grid *grid, kw_result *result) {
    double *points = result->breakpoints = KW_NEW(&result->arena, double, grid->cell_count + 1);
    if (!points)
        return KW_FAIL_MEMORY(grid->task->error);
    int count = 0;
    for (int c = 0; c <= grid->cell_count; c++) {
        const kw_cell *cell = kw_bvp_cell(grid, c - (c == grid->cell_count));
        double x = cell->origin + (c == grid->cell_count ? cell->to : cell->from);
        if (c == 0 || (x > points[count - 1] && (c == grid->cell_count || cell->joint != KW_JOINT_NONE)))
            points[count++] = x;
    }
    result->intervals = count - 1;
    return KW_OK;
}

static kw_status describe_ends(const kw_bvp_task *task, kw_result *result) {
    for (int side = 0; side < 2; side++) {
        char text[500];
        kw_bvp_describe_end(task, side, text, sizeof text);
        if (!(result->ends[side] = kw_arena_copy_text(&result->arena, text)))
            return KW_FAIL_MEMORY(task->error);
    }
    return KW_OK;
}

kw_status kw_bvp_publish(kw_bvp_grid *grid, double error) {
    kw_bvp_task *task = grid->task;
    kw_result *result = task->result;
    kw_bvp_solution *copy = KW_NEW(&result->arena, kw_bvp_solution, 1);
    if (!copy)
        return KW_FAIL_MEMORY(task->error);
    KW_TRY(kw_bvp_solution_copy(&result->arena, &grid->solution, copy, task->error));
    KW_TRY(list_breakpoints(grid, result));
    KW_TRY(describe_ends(task, result));
    if (task->request->matrices) {
        KW_TRY(kw_bvp_residual(grid, grid->solution.coefficients, grid->load));
        KW_TRY(kw_bvp_jacobian_export(grid, &result->arena, &result->a));
    }
    result->order = copy->space.order;
    result->size = kw_bvp_coefficient_count(copy);
    result->error = error;
    result->functions = copy;
    result->evaluate = evaluate;
    return KW_OK;
}
