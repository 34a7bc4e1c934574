#include "solver/bvp/continuation.h"

#include "solver/bvp/adapt.h"
#include "solver/bvp/measure.h"
#include "solver/bvp/newton.h"

enum {
    MAX_STEPS = 400,
    MAX_STEPS_BACK = 60
};

static const double rough_target = 1e-4, longest_step = 2.5, shortest_step = 1e-4;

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
    return kw_bvp_adapt(grid, (kw_bvp_goal){rough_target, room < limit ? room : limit, coarsen});
}

static kw_status find_tangent(kw_bvp_grid *grid, double **tangent) {
    *tangent = KW_NEW(&grid->arena, double, kw_bvp_coefficient_count(&grid->solution));
    if (!*tangent)
        return KW_FAIL_MEMORY(grid->task->error);
    kw_bvp_tangent(grid, *tangent);
    return KW_OK;
}

/* Predicts along the tangent and corrects. The step that reaches 0 holds the parameter there. */
static kw_status try_step(const walk *state, kw_bvp_grid **next) {
    const kw_bvp_solution *from = &state->grid->solution;
    kw_bvp_task *task = state->grid->task;
    double change = state->direction * state->step /
                    sqrt(1 + kw_bvp_inner_product(state->grid, state->tangent, state->tangent));
    task->path.free = state->parameter + 1.2 * change > 0;
    change = task->path.free ? change : -state->parameter;
    kw_bvp_set_parameter(task, state->parameter + change);
    KW_TRY(kw_bvp_grid_create(task, &from->space.mesh, from->space.order, NULL, next));
    for (int i = 0; i < kw_bvp_coefficient_count(from); i++)
        (*next)->solution.coefficients[i] = from->coefficients[i] + change * state->tangent[i];
    KW_TRY(kw_bvp_solve_roughly(next));
    if (task->path.parameter < 0)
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

static kw_status take_step(walk *state) {
    kw_bvp_task *task = state->grid->task;
    kw_bvp_grid *next = NULL;
    int before = task->factorisations;
    kw_status status = try_step(state, &next);
    if (status == KW_OK) {
        int effort = task->factorisations - before;
        state->step = fmin(state->step * (effort <= 5 ? 2 : effort <= 9 ? 1.3 : 0.9), longest_step);
        status = advance(state, &next);
    } else if (kw_bvp_may_retry(task, status) && state->step > shortest_step) {
        state->step /= 3;
        status = KW_OK;
    }
    kw_bvp_grid_destroy(next);
    return status;
}

/* Steps stay short where the solution changes faster than the parameter, as it does near a fold. */
static kw_status walk_down(walk *state, double *fold) {
    kw_bvp_task *task = state->grid->task;
    double start = state->parameter, least = start;
    KW_TRY(find_tangent(state->grid, &state->tangent));
    for (int count = 0, back = 0; count < MAX_STEPS && back < MAX_STEPS_BACK && state->parameter < start + 30;
         count++) {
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
