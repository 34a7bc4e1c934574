#include "solver/bvp/march.h"

#include "solver/bvp/continuation.h"

int kw_bvp_starting_side(const kw_bvp_task *task) {
    const kw_bvp_boundary *boundary = &task->boundary;
    bool held[2] = {false, false};
    for (int t = 0; t < boundary->imposed.term_count; t++)
        held[boundary->imposed.terms[t].input / task->system.slot_count] = true;
    for (int i = 0; i < boundary->closure_count; i++)
        held[boundary->closures[i].side] = true;
    return held[0] == held[1] ? -1 : held[1];
}

typedef struct front {
    const kw_bvp_grid *whole; /* with the guess */
    kw_bvp_grid *done;        /* solved, from the starting end to the front */
    int side;
    double stride;
} front;

/* The solution so far goes on as a constant, for a start on the next stretch. */
static kw_status solve_with(const front *state, kw_cell next, kw_arena *scratch, kw_bvp_grid **longer) {
    kw_bvp_task *task = state->whole->task;
    kw_mesh mesh = {0};
    int count = state->done ? state->done->cell_count : 0;
    for (int c = 0; c <= count; c++) {
        bool fresh = c == (state->side ? 0 : count);
        KW_TRY(kw_mesh_append(scratch, &mesh, fresh ? next : *kw_bvp_cell(state->done, c - state->side),
                              task->error));
    }
    const kw_bvp_solution *from = state->done ? &state->done->solution : &state->whole->solution;
    KW_TRY(kw_bvp_grid_create(task, &mesh, from->space.order, from, longer));
    return kw_bvp_solve_roughly(longer);
}

/* Takes a stride off the near edge of *rest, or shortens the stride. */
static kw_status advance(front *state, kw_cell *rest) {
    kw_bvp_task *task = state->whole->task;
    kw_cell next = *rest, left = *rest;
    if (kw_cell_width(rest) < 1.3 * state->stride) {
        left.to = left.from;
    } else if (state->side) {
        next.from = left.to = rest->to - state->stride;
        next.joint = KW_JOINT_BREAK;
    } else {
        next.to = left.from = rest->from + state->stride;
        left.joint = KW_JOINT_BREAK;
    }
    kw_arena scratch = {0};
    kw_bvp_grid *longer = NULL;
    kw_status status = solve_with(state, next, &scratch, &longer);
    kw_arena_release(&scratch);
    kw_bvp_grid_destroy(status == KW_OK ? state->done : longer);
    if (status == KW_OK) {
        state->done = longer;
        state->stride = fmax(state->stride, 1.5 * kw_cell_width(&next));
        *rest = left;
        return KW_OK;
    }
    state->stride = kw_cell_width(&next) / 3;
    return kw_bvp_may_retry(task, status) && state->stride > 1e-10 * task->length ? KW_OK : status;
}

/* Cells of one width were laid for the waves of the guess, which tell nothing of the solution's. */
static bool is_like(const kw_bvp_task *task, const kw_cell *left, const kw_cell *right) {
    return task->table_knot_count == 0 && !task->system.has_callback && left->origin == right->origin &&
           right->from != 0 && fabs(kw_cell_width(left) / kw_cell_width(right) - 1) < 1e-6;
}

/* The next run of like cells as one. *taken counts the cells from the starting end. */
static kw_cell take_run(const front *state, int *taken) {
    const kw_bvp_grid *grid = state->whole;
    int first = state->side ? grid->cell_count - 1 - *taken : *taken, last = first;
    for (++*taken; *taken < grid->cell_count; ++*taken) {
        const kw_cell *left = kw_bvp_cell(grid, state->side ? first - 1 : last);
        if (!is_like(grid->task, left, left + 1))
            break;
        first -= state->side, last += !state->side;
    }
    kw_cell run = *kw_bvp_cell(grid, first);
    run.to = kw_bvp_cell(grid, last)->to;
    return run;
}

kw_status kw_bvp_march(kw_bvp_grid **grid, double *reached) {
    front state = {
        .whole = *grid, .side = kw_bvp_starting_side((*grid)->task), .stride = (*grid)->task->length / 16};
    kw_status status = KW_OK;
    for (int taken = 0; taken < (*grid)->cell_count && status == KW_OK;) {
        kw_cell rest = take_run(&state, &taken);
        while (status == KW_OK && kw_cell_width(&rest) > 0) {
            *reached = rest.origin + (state.side ? rest.to : rest.from);
            status = advance(&state, &rest);
        }
    }
    kw_bvp_grid_destroy(*grid);
    *grid = state.done;
    return status;
}
