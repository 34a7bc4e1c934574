#include "solver/bvp/retreat.h"

#include "solver/bvp/adapt.h"
#include "solver/bvp/cuts.h"
#include "solver/bvp/horizon.h"
#include "solver/bvp/jacobian.h"
#include "solver/bvp/measure.h"
#include "solver/bvp/newton.h"
#include "solver/bvp/residual.h"
#include "solver/bvp/rounding.h"
#include "solver/bvp/verify.h"

enum {
    MOST_CELLS = 10000,
    MAX_MOVES = 60,
    MAX_DOUBTS = 6
};

/* A cut is confirmed by one this many times farther. */
static const double confirming_factor = 16;
/* How much a change at a cut may grow on its way in. */
static const double tolerated_leak = 100;

/* What lies beyond a cut is itself only resolved to this, which counts towards the error. */
static double cell_target(const kw_bvp_task *task) {
    return kw_bvp_cell_target(task) / 8;
}

/* Appends the cells between a cut and one `extra` farther out; they widen in proportion to the distance. */
static kw_status append_stretch(kw_bvp_grid *grid, int side, double reach, double extra, kw_mesh *mesh) {
    kw_bvp_anchor *end = kw_bvp_end_anchor(grid->task, side);
    double ratio = 1 + extra / reach, old = end->x, sign = side ? 1 : -1;
    int count = 1 + (int)ceil(log(ratio) / log(3));
    end->x = old + sign * extra;
    for (int n = 0; n < count; n++) {
        int i = side ? n : count - 1 - n;
        double near = reach * (pow(ratio, (double)i / count) - 1),
               far = reach * (pow(ratio, (i + 1.0) / count) - 1);
        if (i == count - 1)
            near -= extra, far = 0;
        kw_cell cell = {i == count - 1 ? end->x : old, side ? near : -far, side ? far : -near,
                        KW_JOINT_BREAK};
        KW_TRY(kw_mesh_append(&grid->arena, mesh, cell, grid->task->error));
    }
    return KW_OK;
}

/* A cell far too wide for a decaying tail reflects it, just as the cut did, and the move would show nothing.
 * The grid's cells stand in the mesh from `first` on. */
static kw_status soften_joints(kw_bvp_grid *grid, int first, kw_mesh *mesh) {
    kw_bvp_change *changes = KW_NEW(&grid->arena, kw_bvp_change, mesh->count);
    if (!changes)
        return KW_FAIL_MEMORY(grid->task->error);
    for (int side = 0; side < 2; side++) {
        int last = first + side * (grid->cell_count - 1), next = side ? last + 1 : last - 1;
        double width = kw_cell_width(kw_bvp_cell(grid, last - first));
        if (next >= 0 && next < mesh->count && kw_cell_width(&mesh->cells[next]) > 30 * width)
            changes[next].finest[!side] = width;
    }
    return kw_bvp_remesh(&grid->arena, mesh, changes, mesh, grid->task->error);
}

/* Solves on a range `factor` times as long, and measures what that changed. */
static kw_status extend(kw_bvp_grid *grid, double factor, int most_cells, kw_bvp_grid **longer,
                        double *gaps) {
    kw_bvp_task *task = grid->task;
    const kw_bvp_anchor *ends[2] = {kw_bvp_end_anchor(task, 0), kw_bvp_end_anchor(task, 1)};
    double reach = (ends[1]->x - ends[0]->x) / (ends[0]->cut + ends[1]->cut);
    kw_mesh mesh = {0};
    KW_TRY(kw_bvp_set_tails(grid));
    if (ends[0]->cut)
        KW_TRY(append_stretch(grid, 0, reach, (factor - 1) * reach, &mesh));
    int before = mesh.count;
    for (int c = 0; c < grid->cell_count; c++)
        KW_TRY(kw_mesh_append(&grid->arena, &mesh, *kw_bvp_cell(grid, c), task->error));
    if (ends[1]->cut)
        KW_TRY(append_stretch(grid, 1, reach, (factor - 1) * reach, &mesh));
    KW_TRY(soften_joints(grid, before, &mesh));
    KW_TRY(kw_bvp_grid_create(task, &mesh, grid->solution.space.order, &grid->solution, longer));
    KW_TRY(kw_bvp_adapt(longer, (kw_bvp_goal){cell_target(task), most_cells, false}));
    for (int i = 0; i < 2 && task->linear; i++) /* a step from so far off leaves much rounding */
        KW_TRY(kw_bvp_polish(*longer));
    KW_TRY(kw_bvp_relative_gaps(*longer, &grid->solution, gaps));
    for (int c = 0; c < grid->components; c++)
        gaps[c] += (*longer)->defect;
    return KW_OK;
}

typedef struct retreat {
    kw_bvp_grid **grid;
    double factor, most; /* for the next move, and the most that has not failed */
    double last_factor;
    double gaps[KW_BVP_MAX_COMPONENTS], gap; /* of the last move: the error of the cut that it left */
    double influence;                        /* of the conditions at the cuts on the core */
    double leak;                             /* the most that it grew to while the solution stood still */
    int doubts;                              /* long moves in a row in which it grew */
    int first_count;                         /* room for cells that the first cut calls for */
    double horizon; /* the range is too short below this length, whatever the gaps say */
    bool settled;
} retreat;

/* Power-law tails need long strides, which exponential ones would overshoot with. So would waves, which show
 * as a mesh that grows in proportion to the range. */
static void choose_factor(retreat *state, const kw_bvp_grid *longer, double last_gap, bool still) {
    bool linear = (*state->grid)->task->linear, steep = state->gap < last_gap / pow(state->last_factor, 4.5);
    double factor = state->last_factor = state->factor;
    if (still)
        factor = confirming_factor;
    else if (longer->cell_count > fmax(0.7 * factor * (*state->grid)->cell_count, 40))
        factor = 2;
    else if (steep)
        factor = fmin(factor, 3);
    else
        factor = fmin(factor * (state->gap > 0.05 ? fmin(factor, 2) : factor), linear ? 1e4 : 256);
    state->factor = fmin(factor, state->most);
}

/* In a linear problem any lasting growth of the influence is a leak, and only cuts farther out can tell. */
static bool is_in_doubt(retreat *state, double influence) {
    bool linear = (*state->grid)->task->linear;
    bool leaking = state->gap < 0.01 && influence > (linear ? 1.1 : 4) * state->influence;
    if (leaking)
        state->leak = fmax(state->leak, influence);
    bool in_doubt = linear && leaking && influence > 0.3 && state->leak < tolerated_leak;
    state->doubts = in_doubt && state->factor >= confirming_factor ? state->doubts + 1 : 0;
    if (state->doubts == MAX_DOUBTS)
        state->leak = INFINITY;
    return in_doubt;
}

/* Where a slope is free to stay constant, its rounding errors add up in proportion to the range. */
static kw_status is_rounding(kw_bvp_grid *longer, double gap, bool *rounding) {
    double sizes[KW_BVP_MAX_COMPONENTS];
    KW_TRY(kw_bvp_rounding_errors(longer, sizes));
    *rounding = gap < 4 * kw_bvp_worst(&longer->task->system, sizes);
    return KW_OK;
}

static kw_status move_once(retreat *state, kw_bvp_grid **longer) {
    kw_bvp_task *task = (*state->grid)->task;
    double last_gap = state->gap;
    int most_cells = (last_gap < 0.2 ? MOST_CELLS : MOST_CELLS / 4) + state->first_count;
    KW_TRY(extend(*state->grid, state->factor, most_cells, longer, state->gaps));
    state->gap = kw_bvp_worst(&task->system, state->gaps);
    if (!task->linear) { /* Newton's last Jacobian may be that of the kinked start */
        KW_TRY(kw_bvp_residual(*longer, (*longer)->solution.coefficients, (*longer)->load));
        KW_TRY(kw_bvp_factorise(*longer));
    }
    double influence = kw_bvp_reach_of_cuts(*longer);
    bool in_doubt = is_in_doubt(state, influence), still = state->gap <= task->tolerance / 8,
         rounding = false;
    if (!still && state->gap < 1e-8)
        KW_TRY(is_rounding(*longer, state->gap, &rounding));
    if (rounding && state->factor > 3) {
        state->factor = state->most = sqrt(state->factor);
        return KW_OK;
    }
    still |= rounding;
    state->most = rounding ? state->factor : state->most;
    in_doubt |= kw_bvp_span(task) < state->factor * state->horizon;
    state->settled = still && !in_doubt && state->factor >= fmin(confirming_factor, state->most);
    choose_factor(state, *longer, last_gap, still);
    if (!still || in_doubt) {
        kw_bvp_grid *shorter = *state->grid;
        *state->grid = *longer, *longer = shorter;
        state->influence = influence;
    }
    return KW_OK;
}

static kw_status move(retreat *state) {
    kw_bvp_task *task = (*state->grid)->task;
    const kw_bvp_grid *before = *state->grid;
    double cuts[2] = {kw_bvp_end_anchor(task, 0)->x, kw_bvp_end_anchor(task, 1)->x};
    kw_bvp_grid *other = NULL;
    bool strict = task->strict = !task->linear && state->gap > 0.05 && state->factor > 1.15;
    kw_status status = move_once(state, &other);
    task->strict = false;
    for (int side = 0; side < 2 && *state->grid == before; side++)
        kw_bvp_end_anchor(task, side)->x = cuts[side];
    kw_bvp_grid_destroy(other);
    if (strict && status == KW_UNMET && task->failure == KW_BVP_DIVERGED) {
        state->factor = sqrt(state->factor);
        return KW_OK;
    }
    if (status != KW_UNMET || task->failure == KW_BVP_EXHAUSTED || state->factor < 1.5 ||
        (task->failure == KW_BVP_UNRESOLVED && state->factor < 8))
        return status;
    state->factor = sqrt(state->factor);
    state->most = task->failure == KW_BVP_DIVERGED ? 2 * state->factor : state->factor;
    return KW_OK;
}

static kw_status look_beyond(retreat *state) {
    KW_TRY(kw_bvp_set_tails(*state->grid));
    KW_TRY(kw_bvp_find_horizon(*state->grid, &state->horizon));
    state->settled = state->horizon == 0;
    return KW_OK;
}

static kw_status refuse_unsettled(const retreat *state) {
    kw_bvp_task *task = (*state->grid)->task;
    const kw_bvp_anchor *end = kw_bvp_end_anchor(task, kw_bvp_end_anchor(task, 1)->cut);
    return KW_BVP_FAIL(
        task, KW_BVP_REFUSED,
        "the solution does not settle towards infinity: with the domain cut at %s = %.3g it still "
        "changes by %.1g of its size as the cut moves. Either no solution meets the conditions at "
        "infinity (nothing decays, or it oscillates for ever), or it nears its limit too slowly",
        task->problem->variable, end->x, fmin(state->gap, 1));
}

/* If a change at the cut grows on its way in, solutions that the condition should exclude meet it too. Where
 * they differ only by a power of the variable, the one that decays fastest is the custom in a nonlinear
 * problem. */
static kw_status check_uniqueness(const retreat *state) {
    kw_bvp_task *task = (*state->grid)->task;
    if (state->leak < tolerated_leak)
        return KW_OK;
    if (task->linear || state->leak > 1e3)
        return KW_BVP_FAIL(
            task, KW_BVP_REFUSED,
            "the solution is not unique, if there is one: the conditions at infinity leave more "
            "freedom than the other conditions take away");
    return kw_result_warn(
        task->result, task->error,
        "other solutions near this one may meet the conditions at infinity too; this is the one "
        "that reaches its limit fastest");
}

kw_status kw_bvp_move_cuts(kw_bvp_grid **grid, double *errors) {
    kw_bvp_task *task = (*grid)->task;
    KW_TRY(
        kw_bvp_adapt(grid, (kw_bvp_goal){cell_target(task),
                                         kw_bvp_cell_limit(task, (*grid)->solution.space.order) / 4, false}));
    retreat state = {.grid = grid,
                     .factor = 2,
                     .last_factor = 2,
                     .most = INFINITY,
                     .gap = INFINITY,
                     .first_count = 4 * (*grid)->cell_count};
    state.influence = kw_bvp_reach_of_cuts(*grid);
    kw_status status = KW_OK;
    for (int count = 0; count < MAX_MOVES && status == KW_OK && !state.settled; count++) {
        if (kw_bvp_span(task) > 1e70 * task->length)
            break;
        status = move(&state);
        if (status == KW_OK && state.settled)
            status = look_beyond(&state);
    }
    if (status != KW_OK && (status != KW_UNMET || task->failure == KW_BVP_REFUSED))
        return status;
    KW_TRY(check_uniqueness(&state));
    if (!state.settled)
        return refuse_unsettled(&state);
    for (int j = 0; j < task->system.unknowns; j++)
        errors[j] = (state.most < 4 ? 4 : 2) * state.gaps[task->system.first[j]] +
                    fmin(30 * state.gaps[task->system.first[j]], cell_target(task));
    return KW_OK;
}
