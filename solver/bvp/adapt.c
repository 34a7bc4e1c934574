#include "solver/bvp/adapt.h"

#include "solver/bvp/anchors.h"
#include "solver/bvp/layout.h"
#include "solver/bvp/measure.h"
#include "solver/bvp/newton.h"
#include "solver/bvp/rounding.h"
#include "solver/bvp/seams.h"
#include "solver/bvp/tails.h"

enum {
    MAX_ROUNDS = 50,
    ROUNDS_BEFORE_FLOORS = 3,
    ROUNDS_BEFORE_SOURCES = 2
};

typedef struct review {
    kw_bvp_grid *grid;
    double target;
    bool lingering; /* every cell is resolved, and yet pollution is left */
    kw_bvp_tail *tails;
    kw_bvp_change *changes;
    int worst;   /* the cell with the largest error */
    int changed; /* how many cells are to be refined */
    int stuck;   /* a cell that needs it and cannot be, or -1 */
} review;

static kw_status add_seams(review *look) {
    double *errors = KW_NEW(&look->grid->arena, double, look->grid->cell_count);
    if (!errors)
        return KW_FAIL_MEMORY(look->grid->task->error);
    kw_bvp_read_seams(look->grid, errors);
    for (int c = 0; c < look->grid->cell_count; c++)
        if (errors[c] > look->tails[c].error && look->tails[c].pollution <= look->target)
            look->tails[c].error = errors[c], look->tails[c].decay = 1;
    return KW_OK;
}

static bool is_polluted(const review *look, int cell) {
    return cell >= 0 && cell < look->grid->cell_count && look->tails[cell].pollution > look->target;
}

/* A singularity at an anchor shows as slow decay on the innermost cell alone. Its error goes as a power of
 * the width, here taken to be 1; a weaker one is caught up with by steps that grow with the depth. */
static double singular_width(const review *look, int index, int side, const kw_bvp_anchor *anchor) {
    const kw_bvp_task *task = look->grid->task;
    if (index == (side ? 0 : look->grid->cell_count - 1))
        return 0;
    const kw_bvp_tail *own = &look->tails[index], *outer = own + (side ? -1 : 1);
    double width = kw_cell_width(kw_bvp_cell(look->grid, index));
    bool dominant = own->last > 30 * outer->last && width < task->length / 50;
    double excess = fmax(own->error, own->pollution) / look->target;
    if (excess <= 1 || (own->decay < 0.5 && width > 1e-4 * task->length) || !(anchor->singular || dominant))
        return 0;
    double share = fmin(fmax(1 / excess, 1e-8) / 8, pow(width / task->length, 0.3));
    return width * (anchor->singular || task->linear ? share : fmax(share, 1.0 / 16));
}

static kw_status plan_grading(review *look, int index, int side) {
    kw_bvp_grid *grid = look->grid;
    const kw_cell *cell = kw_bvp_cell(grid, index);
    const kw_bvp_anchor *anchor = kw_bvp_anchor_at(grid->task, cell, side);
    if (!anchor || !kw_bvp_can_split(grid->task, cell, 4))
        return KW_OK;
    double finest = 0;
    if (is_polluted(look, index) ||
        (look->tails[index].error > look->target && look->tails[index].decay > 0.7)) {
        kw_bvp_guess current = {.task = grid->task, .solution = &grid->solution};
        KW_TRY(kw_bvp_layer_width(grid->task, &current, cell, side, &finest));
    }
    if (finest == 0 || !(finest < kw_cell_width(cell) / 8))
        finest = singular_width(look, index, side, anchor);
    if (finest > 0) {
        look->changes[index].finest[side] = fmax(finest, kw_bvp_thinnest(grid->task, cell, side));
        look->changed++;
    }
    return KW_OK;
}

/* Within a polluted stretch only the worst cells are trusted to be at fault. It begins where a mode leaks out
 * of the cells that should have damped it, so its first and last cells are split too. Pollution that lingers
 * is the sum of errors that are each within the target. */
static int pieces_for(const review *look, int cell) {
    const kw_bvp_tail *tail = &look->tails[cell];
    if (look->lingering && tail->error > fmax(0.1 * look->tails[look->worst].error, 1e-3 * look->target))
        return 2;
    if (is_polluted(look, cell) && is_polluted(look, cell - 1) && is_polluted(look, cell + 1))
        return tail->error > 0.3 * look->tails[look->worst].error && tail->error > look->target ? 2 : 1;
    if (tail->error <= look->target)
        return is_polluted(look, cell) ? 2 : 1;
    double pieces = ceil(1.1 * pow(tail->error / look->target, 1.0 / look->grid->solution.space.order));
    return (int)fmin(pieces, 4);
}

static kw_status plan_refinement(review *look) {
    const kw_bvp_grid *grid = look->grid;
    for (int c = 0; c < grid->cell_count; c++)
        for (int side = 0; side < 2; side++)
            KW_TRY(plan_grading(look, c, side));
    for (int c = 0; c < grid->cell_count; c++) {
        int pieces = pieces_for(look, c);
        if (pieces == 1 || look->changes[c].finest[0] > 0 || look->changes[c].finest[1] > 0)
            continue;
        if (!kw_bvp_can_split(grid->task, kw_bvp_cell(grid, c), pieces)) {
            look->stuck = c;
            continue;
        }
        look->changes[c].pieces = pieces;
        look->changed++;
    }
    return KW_OK;
}

static bool is_spare(const review *look, int cell) {
    double slack = ldexp(look->target, -look->grid->solution.space.order);
    return look->tails[cell].error < slack && look->tails[cell].pollution < slack;
}

/* Widths keep growing gently, so that a layer has room to move and its mode is still damped. */
static bool may_join(const review *look, int index) {
    const kw_bvp_grid *grid = look->grid;
    const kw_cell *cell = kw_bvp_cell(grid, index);
    double width = cell[1].to - cell->from;
    if (cell->origin != cell[1].origin || cell->to == 0 || cell->from == 0 || cell[1].to == 0 ||
        !is_spare(look, index) || !is_spare(look, index + 1))
        return false;
    double feature =
        kw_bvp_nearest_anchor(grid->task, cell->origin)->width + fmin(fabs(cell->from), fabs(cell[1].to));
    return width <= fmin(grid->task->length / 7, 2 * feature) && width <= 4.5 * kw_cell_width(cell - 1) &&
           width <= 4.5 * kw_cell_width(cell + 2);
}

static void plan_coarsening(review *look) {
    const kw_bvp_task *task = look->grid->task;
    if (task->table_knot_count > 0 || task->system.has_callback)
        return;
    for (int c = 1; c + 2 < look->grid->cell_count; c++)
        if (may_join(look, c))
            look->changes[c++].joins_next = true;
}

kw_status kw_bvp_change_grid(kw_bvp_grid **grid, const kw_bvp_change *changes, int most_cells) {
    kw_bvp_task *task = (*grid)->task;
    kw_mesh mesh;
    KW_TRY(kw_bvp_remesh(&(*grid)->arena, &(*grid)->solution.space.mesh, changes, &mesh, task->error));
    if (mesh.count > most_cells)
        return KW_BVP_FAIL(task, KW_BVP_UNRESOLVED, "the solution is not resolved by %d intervals",
                           most_cells);
    return kw_bvp_grid_replace(grid, &mesh, (*grid)->solution.space.order);
}

static kw_status refuse_point(const review *look, int index) {
    const kw_cell *cell = kw_bvp_cell(look->grid, index);
    kw_bvp_task *task = look->grid->task;
    return KW_BVP_FAIL(
        task, KW_BVP_UNRESOLVED,
        "no mesh resolves the solution near %s = %g: it seems to be unbounded there, or to jump, as "
        "it does where a singular end cannot meet its condition",
        task->problem->variable, cell->origin + (fabs(cell->from) < fabs(cell->to) ? cell->from : cell->to));
}

static kw_status review_grid(kw_bvp_grid *grid, double target, int round, review *look) {
    *look = (review){.grid = grid, .target = target, .stuck = -1};
    look->tails = KW_NEW(&grid->arena, kw_bvp_tail, grid->cell_count);
    look->changes = KW_NEW(&grid->arena, kw_bvp_change, grid->cell_count);
    if (!look->tails || !look->changes)
        return KW_FAIL_MEMORY(grid->task->error);
    kw_bvp_read_tails(grid, look->tails);
    if (grid->task->rough)
        KW_TRY(add_seams(look));
    for (int c = 0; c < grid->cell_count; c++) {
        look->worst = look->tails[c].error > look->tails[look->worst].error ? c : look->worst;
        look->lingering |= is_polluted(look, c);
    }
    look->lingering &= round >= ROUNDS_BEFORE_SOURCES && look->tails[look->worst].error <= target;
    return plan_refinement(look);
}

kw_status kw_bvp_adapt(kw_bvp_grid **grid, kw_bvp_goal goal) {
    for (int round = 0;; round++) {
        KW_TRY(kw_bvp_newton(*grid, goal.target / 4));
        if (round >= ROUNDS_BEFORE_FLOORS || kw_bvp_has_faint_unknown(*grid))
            KW_TRY(kw_bvp_set_floors(*grid));
        review look;
        KW_TRY(review_grid(*grid, fmax(goal.target, (*grid)->defect / 16), round, &look));
        if (look.changed == 0 && look.stuck < 0)
            return KW_OK;
        if (round == MAX_ROUNDS)
            return look.tails[look.worst].error < 1e-4 ? KW_OK : refuse_point(&look, look.worst);
        if (look.stuck >= 0 && (look.changed == 0 || look.stuck == look.worst))
            return refuse_point(&look, look.stuck);

        if (goal.coarsen && round == 0)
            plan_coarsening(&look);
        KW_TRY(kw_bvp_change_grid(grid, look.changes, goal.most_cells));
    }
}
