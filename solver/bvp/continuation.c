#include "solver/bvp/continuation.h"

#include "solver/bvp/adapt.h"
#include "solver/bvp/measure.h"
#include "solver/bvp/newton.h"

#include <float.h>

enum {
    MAX_STEPS = 400,
    MAX_STEPS_BACK = 60
};

static const double longest_step = 2.5, shortest_step = 1e-3, widest_deviation = 0.2;
static const double farthest_back = 25;

typedef struct walk {
    kw_bvp_grid *grid; /* solved at `parameter` */
    double parameter, *tangent;
    double direction; /* in which the parameter is changing */
    double step;      /* along the path: in the parameter, and in the unknowns relative to their scales */
} walk;

kw_status kw_bvp_solve_roughly(kw_bvp_grid **grid) {
    int limit = kw_bvp_cell_limit((*grid)->task, (*grid)->solution.space.order),
        room = 4 * (*grid)->cell_count + 150;
    bool coarsen = (*grid)->task->path.kind == KW_BVP_VISCOUS;
    return kw_bvp_adapt(grid,
                        (kw_bvp_goal){(*grid)->task->rough_target, room < limit ? room : limit, coarsen});
}

/* An unknown that is still zero takes its scale from where it is heading. */
static kw_status find_tangent(kw_bvp_grid *grid, double **tangent) {
    *tangent = KW_NEW(&grid->arena, double, kw_bvp_coefficient_count(&grid->solution));
    if (!*tangent)
        return KW_FAIL_MEMORY(grid->task->error);
    kw_bvp_tangent(grid, *tangent);
    const kw_bvp_system *system = &grid->task->system;
    double *scales = grid->task->path.scales, sizes[KW_BVP_MAX_COMPONENTS];
    for (int j = 0; j < system->unknowns; j++) {
        int c = system->first[j];
        scales[j] = fmax(scales[j], grid->scales[c]);
        if (scales[j] > DBL_MIN)
            continue;
        grid->scales[c] = 1;
        kw_bvp_relative_sizes(grid, *tangent, sizes);
        grid->scales[c] = scales[j] = fmax(0.1 * sizes[c], DBL_MIN);
    }
    return KW_OK;
}

/* How far the solution on *next lies from the prediction; much, if it belongs to another branch. */
static kw_status find_deviation(kw_bvp_grid *next, const kw_bvp_solution *predicted, double parameter,
                                double *deviation) {
    double sizes[KW_BVP_MAX_COMPONENTS];
    KW_TRY(kw_bvp_relative_gaps(next, predicted, sizes));
    *deviation = hypot(sqrt(kw_bvp_inner_product(next, next->step, next->step)),
                       next->task->path.parameter - parameter);
    return KW_OK;
}

/* Predicts along the tangent and corrects. The step that reaches 0 holds the parameter there. */
static kw_status try_step(walk *state, kw_bvp_grid **next, double *deviation) {
    kw_bvp_task *task = state->grid->task;
    double speed = sqrt(1 + kw_bvp_inner_product(state->grid, state->tangent, state->tangent));
    double change = state->direction * state->step / speed;
    task->path.free = state->parameter + 1.2 * change > 0;
    change = task->path.free ? change : -state->parameter;
    state->step = fabs(change) * speed;
    kw_bvp_solution predicted = state->grid->solution;
    predicted.coefficients = state->grid->step;
    for (int i = 0; i < kw_bvp_coefficient_count(&predicted); i++)
        predicted.coefficients[i] = state->grid->solution.coefficients[i] + change * state->tangent[i];
    kw_bvp_set_parameter(task, state->parameter + change);
    KW_TRY(kw_bvp_grid_create(task, &predicted.space.mesh, predicted.space.order, &predicted, next));
    KW_TRY(kw_bvp_solve_roughly(next));
    KW_TRY(find_deviation(*next, &predicted, state->parameter + change, deviation));
    if (task->path.parameter < 0 || !(*deviation < widest_deviation))
        return KW_BVP_FAIL(task, KW_BVP_DIVERGED, "Newton's method did not converge");
    return KW_OK;
}

/* Moves on to *next, and leaves the old grid there. The tangent keeps pointing away from where it came. */
static kw_status advance(walk *state, kw_bvp_grid **next) {
    kw_bvp_grid *old = state->grid, *grid = *next;
    double sizes[KW_BVP_MAX_COMPONENTS], change = grid->task->path.parameter - state->parameter;
    state->grid = grid, *next = old;
    state->parameter = grid->task->path.parameter;
    KW_TRY(find_tangent(grid, &state->tangent));
    KW_TRY(kw_bvp_relative_gaps(grid, &old->solution, sizes));
    state->direction = change + kw_bvp_inner_product(grid, state->tangent, grid->step) > 0 ? 1 : -1;
    return KW_OK;
}

/* Steps that keep failing may be running into detail that the mesh has not shown yet. */
static kw_status sharpen(walk *state) {
    kw_bvp_task *task = state->grid->task;
    task->rough_target /= 10;
    task->path.free = true;
    kw_bvp_set_parameter(task, state->parameter);
    KW_TRY(kw_bvp_solve_roughly(&state->grid));
    state->parameter = task->path.parameter;
    return find_tangent(state->grid, &state->tangent);
}

static kw_status take_step(walk *state) {
    kw_bvp_task *task = state->grid->task;
    kw_bvp_grid *next = NULL;
    int before = task->factorisations;
    double deviation = 0;
    kw_status status = try_step(state, &next, &deviation);
    if (status == KW_OK) {
        int effort = task->factorisations - before;
        double growth = fmin(effort <= 5   ? 2
                             : effort <= 9 ? 1.3
                                           : 0.9,
                             sqrt(0.5 * widest_deviation / deviation));
        state->step = fmin(state->step * growth, longest_step);
        status = advance(state, &next);
    } else if (kw_bvp_may_retry(task, status) && state->step > shortest_step) {
        state->step /= 2.5;
        status = state->step < 0.05 && task->rough_target > KW_BVP_CAREFUL_TARGET ? sharpen(state) : KW_OK;
    }
    kw_bvp_grid_destroy(next);
    return status;
}

/* Steps stay short where the solution changes faster than the parameter, as it does near a fold. */
static kw_status walk_down(walk *state, double *fold) {
    kw_bvp_task *task = state->grid->task;
    double start = state->parameter, least = start;
    KW_TRY(find_tangent(state->grid, &state->tangent));
    for (int count = 0, back = 0;
         count < MAX_STEPS && back < MAX_STEPS_BACK && state->parameter < start + farthest_back; count++) {
        KW_TRY(take_step(state));
        if (state->parameter == 0)
            return KW_OK;
        least = fmin(least, state->parameter);
        if (state->direction > 0)
            *fold = least, back++;
        if (kw_bvp_inner_product(state->grid, state->tangent, state->tangent) > 4)
            state->step = fmin(state->step, 0.5);
    }
    return KW_BVP_FAIL(task, KW_BVP_DIVERGED, "Newton's method did not converge");
}

kw_status kw_bvp_follow(kw_bvp_grid **grid, double *fold) {
    const kw_bvp_path *path = &(*grid)->task->path;
    walk state = {.grid = *grid, .parameter = path->parameter, .direction = -1};
    state.step = path->kind == KW_BVP_VISCOUS ? 1 : 0.3;
    *fold = NAN;
    kw_status status = walk_down(&state, fold);
    *grid = state.grid;
    return status;
}
