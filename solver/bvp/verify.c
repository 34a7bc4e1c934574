#include "solver/bvp/verify.h"

#include "solver/bvp/adapt.h"
#include "solver/bvp/anchors.h"
#include "solver/bvp/condensation.h"
#include "solver/bvp/measure.h"
#include "solver/bvp/newton.h"
#include "solver/bvp/residual.h"
#include "solver/bvp/rounding.h"
#include "solver/bvp/seams.h"
#include "solver/bvp/tails.h"

#include <float.h>

enum {
    MAX_ROUNDS = 40
};

/* The finer solution is handed out, with the coarser one's error: this much is left for slow convergence. */
static const double safety = 2;
/* Above this amplification, the two grids must also agree on it. */
static const double sensitive = 1e4;

typedef struct comparison {
    kw_bvp_grid *coarse, *fine;
    double gaps[KW_BVP_MAX_COMPONENTS], noise[KW_BVP_MAX_COMPONENTS];
    double hidden;   /* what a jump or kink may hide */
    bool shallow;    /* Newton's method could not follow the finer mesh into a singularity */
    bool settled;    /* the grids agree on how sensitive the problem is */
    bool met, noisy; /* the tolerance; rounding outweighs the gaps */
} comparison;

/* An error that moves a step in the unknown grows by the ratio of the slopes on its two sides. */
static double step_margin(const kw_bvp_task *task) {
    return task->system.has_step ? 8 : 1;
}

double kw_bvp_cell_target(const kw_bvp_task *task) {
    return fmax(fmin(task->tolerance, 1e-5) / (4 * step_margin(task)), 8 * DBL_EPSILON);
}

/* A weak singularity can hide under the tail of the smooth part, unless that is down to rounding. */
static bool may_be_singular(const kw_bvp_grid *grid, const kw_cell *cell, int side, const kw_bvp_tail *tail) {
    const kw_bvp_anchor *anchor = kw_bvp_anchor_at(grid->task, cell, side);
    if (!anchor || anchor->cut)
        return false;
    if (anchor->bridged || grid->solution.space.order < KW_BVP_LEAST_TAIL_ORDER)
        return anchor->singular;
    return anchor->singular ? tail->last > DBL_EPSILON || kw_cell_width(cell) < 1e-4 * grid->task->length
                            : tail->decay > 0.4 && tail->error > 32 * DBL_EPSILON;
}

/* Halving gains little next to a singularity, so the finer mesh goes much deeper there. */
static kw_status solve_fine(comparison *pair, bool deepen) {
    kw_bvp_grid *coarse = pair->coarse;
    kw_bvp_task *task = coarse->task;
    kw_bvp_change *changes = KW_NEW(&coarse->arena, kw_bvp_change, coarse->cell_count);
    kw_bvp_tail *tails = KW_NEW(&coarse->arena, kw_bvp_tail, coarse->cell_count);
    if (!changes || !tails)
        return KW_FAIL_MEMORY(task->error);
    kw_bvp_read_tails(coarse, tails);
    for (int c = 0; c < coarse->cell_count; c++) {
        const kw_cell *cell = kw_bvp_cell(coarse, c);
        changes[c].pieces = 2;
        for (int side = 0; side < 2; side++) {
            if (deepen && may_be_singular(coarse, cell, side, &tails[c]))
                changes[c].finest[side] =
                    kw_cell_width(cell) * fmin(1e-6, pow(kw_cell_width(cell) / task->length, 0.1));
        }
    }
    kw_mesh mesh;
    KW_TRY(kw_bvp_remesh(&coarse->arena, &coarse->solution.space.mesh, changes, &mesh, task->error));
    kw_bvp_grid_destroy(pair->fine);
    pair->fine = NULL;
    KW_TRY(kw_bvp_grid_create(task, &mesh, coarse->solution.space.order, &coarse->solution, &pair->fine));
    return kw_bvp_newton(pair->fine, kw_bvp_cell_target(task) / 16);
}

kw_status kw_bvp_check_regular(kw_bvp_grid *grid) {
    double share = 0;
    KW_TRY(kw_bvp_singularity(grid, &share));
    return share < 0.02 ? KW_OK : KW_BVP_FAIL(grid->task, KW_BVP_SINGULAR, "the Jacobian is singular");
}

/* Near a resonance, or where the solution hangs on exponentially small terms, two grids can agree on a wrong
 * answer. They do not agree on the amplification then. */
static kw_status compare_sensitivity(comparison *pair) {
    double fine = kw_bvp_amplification(pair->fine, pair->fine->scales);
    pair->settled = fine < sensitive;
    if (pair->settled)
        return KW_OK;
    KW_TRY(kw_bvp_check_regular(pair->fine));
    double ratio = fine / kw_bvp_amplification(pair->coarse, pair->fine->scales);
    pair->settled = ratio > 0.5 && ratio < 2;
    return KW_OK;
}

/* Across a jump or kink two grids can agree by chance. */
static kw_status find_hidden(comparison *pair) {
    double *errors = KW_NEW(&pair->fine->arena, double, pair->fine->cell_count);
    kw_bvp_tail *tails = KW_NEW(&pair->fine->arena, kw_bvp_tail, pair->fine->cell_count);
    if (!errors || !tails)
        return KW_FAIL_MEMORY(pair->fine->task->error);
    kw_bvp_read_seams(pair->fine, errors);
    kw_bvp_read_tails(pair->fine, tails);
    for (int c = 0; c < pair->fine->cell_count; c++)
        pair->hidden = fmax(pair->hidden, fmax(errors[c], tails[c].error));
    return KW_OK;
}

static kw_status compare(comparison *pair) {
    kw_bvp_task *task = pair->coarse->task;
    kw_status status = solve_fine(pair, true);
    pair->shallow = !task->linear && kw_bvp_may_retry(task, status);
    KW_TRY(pair->shallow ? solve_fine(pair, false) : status);
    KW_TRY(compare_sensitivity(pair));
    if (!task->system.has_switch)
        KW_TRY(kw_bvp_polish(pair->fine));
    KW_TRY(kw_bvp_rounding_errors(pair->fine, pair->noise));
    if (task->rough)
        KW_TRY(find_hidden(pair));
    return kw_bvp_relative_gaps(pair->fine, &pair->coarse->solution, pair->gaps);
}

static void judge(comparison *pair, kw_bvp_estimate *estimate) {
    const kw_bvp_grid *fine = pair->fine;
    const kw_bvp_task *task = fine->task;
    double caution = pair->shallow ? 4 : task->rough ? 2 : 1;
    pair->met = pair->noisy = pair->settled;
    for (int j = 0; j < task->shown; j++) {
        int c = task->system.first[j];
        double curable = caution * safety * pair->gaps[c] + step_margin(task) * pair->hidden + fine->defect;
        estimate->errors[j] = curable + pair->noise[c] + estimate->truncation[j];
        double peak = fmin(kw_bvp_peak(fine, c, NULL) / fine->scales[c], 1);
        bool met = estimate->errors[j] <= task->tolerance * peak;
        bool vanishes = peak <= estimate->errors[j] &&
                        (peak + curable == 0 || estimate->errors[j] * fine->scales[c] <=
                                                    task->tolerance * kw_bvp_largest_unknown(fine));
        bool noisy = curable <= pair->noise[c] / 8 ||
                     (pair->noise[c] > task->tolerance * peak / 2 && curable <= 4 * pair->noise[c]);
        pair->met = pair->met && (met || vanishes);
        pair->noisy = pair->noisy && (met || vanishes || noisy);
    }
}

/* The gap that a cell makes itself, rather than inherits: its distance from the line between its edges. */
static void find_local_gaps(const comparison *pair, const int *parents, double *shares) {
    const kw_bvp_grid *fine = pair->fine;
    const kw_bvp_system *system = &fine->task->system;
    const kw_space *space = &fine->solution.space;
    double values[KW_BVP_MAX_COMPONENTS * KW_BVP_MAX_LANES];
    for (int cell = 0; cell < fine->cell_count; cell++) {
        kw_bvp_grid_sample(fine, cell, fine->step, values, NULL);
        int first = cell, last = cell;
        while (first > 0 && parents[first - 1] == parents[cell])
            first--;
        while (last + 1 < fine->cell_count && parents[last + 1] == parents[cell])
            last++;
        const kw_cell *whole = kw_bvp_cell(pair->coarse, parents[cell]), *part = kw_bvp_cell(fine, cell);
        for (int j = 0; j < system->unknowns; j++) {
            int c = system->first[j];
            double left = fine->step[c * space->size + space->first[first]];
            double right = fine->step[c * space->size + space->first[last] + space->order - 1];
            for (int p = 0; p < fine->points; p++) {
                double t =
                    (part->from - whole->from + fine->nodes[p] * kw_cell_width(part)) / kw_cell_width(whole);
                double gap = fabs(values[c * fine->lanes + p] - left - t * (right - left));
                shares[parents[cell]] = fmax(shares[parents[cell]], gap / kw_bvp_local_scale(fine, cell, c));
            }
        }
    }
}

/* Each cell's share in the gap at the edge where that is largest, by the adjoint equations. */
static kw_status find_blame(comparison *pair, const int *parents, double *shares) {
    kw_bvp_grid *fine = pair->fine;
    const kw_space *space = &fine->solution.space;
    int size = kw_bvp_coefficient_count(&fine->solution), worst = 0;
    double *weights = KW_NEW(&fine->arena, double, size + fine->cell_count), weight = 0;
    if (!weights)
        return KW_FAIL_MEMORY(fine->task->error);
    for (int j = 0; j < fine->task->system.unknowns; j++)
        for (int edge = 0, c = fine->task->system.first[j]; edge < 2 * fine->cell_count; edge++) {
            int i = c * space->size + space->first[edge / 2] + edge % 2 * (space->order - 1);
            double own = 1 / kw_bvp_local_scale(fine, edge / 2, c);
            if (fabs(own * fine->step[i]) > fabs(weight * fine->step[worst]))
                worst = i, weight = own;
        }
    for (int i = 0; i < size; i++)
        fine->step[i] = fine->solution.coefficients[i] - fine->step[i];
    KW_TRY(kw_bvp_residual(fine, fine->step, fine->load));
    weights[worst] = weight;
    kw_bvp_blame(fine, fine->load, weights, weights + size);
    for (int cell = 0; cell < fine->cell_count; cell++)
        shares[parents[cell]] += weights[size + cell];
    return KW_OK;
}

static kw_status plan_next(comparison *pair, bool everywhere, kw_bvp_change *changes) {
    kw_bvp_grid *coarse = pair->coarse, *fine = pair->fine;
    int count = coarse->cell_count, order = coarse->solution.space.order;
    int *parents = KW_NEW(&fine->arena, int, fine->cell_count);
    double *local = KW_NEW(&fine->arena, double, 2 * count), *blame = local + count;
    if (!parents || !local)
        return KW_FAIL_MEMORY(fine->task->error);
    for (int cell = 1; cell < fine->cell_count; cell++)
        parents[cell] = parents[cell - 1] +
                        (kw_bvp_cell(fine, cell - 1)->to == kw_bvp_cell(coarse, parents[cell - 1])->to);
    find_local_gaps(pair, parents, local);
    KW_TRY(find_blame(pair, parents, blame));
    double allowed = fine->task->tolerance / (8 * safety), worst_blame = 0;
    for (int c = 0; c < count; c++)
        worst_blame = fmax(worst_blame, fabs(blame[c]));
    for (int c = 0; c < count; c++) {
        double excess = fmax(local[c], fabs(blame[c])) / allowed;
        bool guilty = fabs(blame[c]) > fmax(worst_blame / 8, allowed / count);
        double pieces = fmax(fmin(ceil(pow(excess, 1.0 / order)), order < KW_BVP_LEAST_TAIL_ORDER ? 8 : 3),
                             everywhere || guilty ? 2 : 1);
        changes[c].pieces =
            kw_bvp_can_split(fine->task, kw_bvp_cell(coarse, c), (int)pieces) ? (int)pieces : 1;
        for (int side = 0; side < 2 && excess > 1; side++) {
            const kw_cell *cell = kw_bvp_cell(coarse, c);
            const kw_bvp_anchor *anchor = kw_bvp_anchor_at(fine->task, cell, side);
            if (anchor && anchor->singular && changes[c].pieces > 1)
                changes[c].finest[side] =
                    fmax(kw_cell_width(cell) * fmin(fmax(1 / excess, 1e-8) / 8,
                                                    pow(kw_cell_width(cell) / fine->task->length, 0.2)),
                         kw_bvp_thinnest(fine->task, cell, side));
        }
    }
    return KW_OK;
}

static kw_status refuse_noise(const comparison *pair, const kw_bvp_estimate *estimate) {
    const kw_bvp_grid *fine = pair->fine;
    double worst = 0;
    for (int j = 0; j < fine->task->shown; j++) {
        int c = fine->task->system.first[j];
        worst = fmax(worst, estimate->errors[j] * fmax(fine->scales[c] / kw_bvp_peak(fine, c, NULL), 1));
    }
    return KW_BVP_FAIL(fine->task, KW_BVP_REFUSED,
                       "rounding limits the relative error to about %.1e, above the tolerance of %.1e%s",
                       worst, fine->task->tolerance, worst > 1e-12 ? ": the problem is ill-conditioned" : "");
}

static kw_status refuse_stagnation(kw_bvp_task *task, double gap) {
    return KW_BVP_FAIL(
        task, KW_BVP_UNRESOLVED,
        "the solution does not converge as the mesh is refined: it keeps changing by %.1e of its size%s", gap,
        gap > 1e-3 ? ". There seems to be no solution that is bounded and continuous" : "");
}

typedef struct progress {
    double gap;    /* in the last round */
    int stagnant;  /* rounds in a row in which it hardly fell */
    int doublings; /* of the whole mesh, to settle the amplification */
    bool done;
} progress;

/* One comparison. Ends with `done` set, or with a coarse grid that is refined where it fell short. */
static kw_status verify_round(kw_bvp_grid **grid, comparison *pair, kw_bvp_estimate *estimate,
                              progress *so_far) {
    kw_bvp_task *task = (*grid)->task;
    kw_bvp_goal goal = {kw_bvp_cell_target(task), kw_bvp_cell_limit(task, (*grid)->solution.space.order) / 2,
                        false};
    kw_status adapted = kw_bvp_adapt(grid, goal);
    if (adapted != KW_OK && !(adapted == KW_UNMET && task->failure == KW_BVP_UNRESOLVED))
        return adapted;
    if (adapted != KW_OK) {
        KW_TRY(kw_bvp_check_regular(*grid));
        return adapted;
    }
    pair->coarse = *grid;
    KW_TRY(compare(pair));
    judge(pair, estimate);
    estimate->known = pair->met || (pair->settled && kw_bvp_worst(&task->system, pair->gaps) +
                                                             kw_bvp_worst(&task->system, pair->noise) <
                                                         0.1);
    if (pair->settled ? !pair->met && kw_bvp_worst(&task->system, pair->noise) > 1
                      : ++so_far->doublings > 2 && (*grid)->cell_count > 1000)
        return KW_BVP_FAIL(task, KW_BVP_SINGULAR, "the Jacobian is singular");
    so_far->done = pair->met || pair->noisy;
    if (so_far->done)
        return pair->met ? KW_OK : refuse_noise(pair, estimate);
    double gap = kw_bvp_worst(&task->system, pair->gaps);
    bool stagnant = gap >= 0.7 * so_far->gap;
    so_far->stagnant = stagnant ? so_far->stagnant + 1 : 0;
    if (so_far->stagnant > 3 && (*grid)->cell_count > 1000)
        return refuse_stagnation(task, gap);
    kw_bvp_change *changes = KW_NEW(&(*grid)->arena, kw_bvp_change, (*grid)->cell_count);
    if (!changes)
        return KW_FAIL_MEMORY(task->error);
    KW_TRY(plan_next(pair, !pair->settled || stagnant, changes));
    so_far->gap = gap;
    return kw_bvp_change_grid(grid, changes, goal.most_cells);
}

kw_status kw_bvp_verify(kw_bvp_grid **grid, kw_bvp_estimate *estimate) {
    kw_bvp_task *task = (*grid)->task;
    kw_bvp_grid *best = NULL;
    kw_status status = KW_OK;
    progress so_far = {.gap = INFINITY};
    estimate->known = false;
    for (int round = 0; !so_far.done && status == KW_OK; round++) {
        comparison pair = {0};
        kw_bvp_estimate own = *estimate;
        own.known = false;
        status = round < MAX_ROUNDS ? verify_round(grid, &pair, &own, &so_far)
                                    : refuse_stagnation(task, so_far.gap);
        kw_bvp_grid_destroy(own.known ? best : pair.fine);
        if (own.known)
            best = pair.fine, *estimate = own;
    }
    if (best) {
        kw_bvp_grid_destroy(*grid);
        *grid = best;
    }
    if (status != KW_OK && task->failure == KW_BVP_SINGULAR)
        estimate->known = false;
    return status;
}
