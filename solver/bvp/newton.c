#include "solver/bvp/newton.h"

#include "solver/bvp/jacobian.h"
#include "solver/bvp/measure.h"
#include "solver/bvp/remarks.h"
#include "solver/bvp/residual.h"
#include "solver/bvp/rounding.h"

#include <string.h>

/* To be subtracted from the solution and from the path's parameter. */
typedef struct correction {
    double *coefficients, parameter;
    double norm;    /* a mean over the cells, for the damping */
    double largest; /* for the convergence */
} correction;

typedef enum verdict {
    PASSED,
    NOISE,
    STALLED
} verdict;

typedef struct iteration {
    kw_bvp_grid *grid;
    int size;
    double *trial, *tangent;
    bool *negative; /* the sign of each divisor at each point */
    correction full, next;
    double damping;
    bool floored;
    double start[KW_BVP_MAX_COMPONENTS]; /* each unknown's scale at the start, until it has been tried at 0 */
} iteration;

double kw_bvp_inner_product(const kw_bvp_grid *grid, const double *a, const double *b) {
    const kw_space *space = &grid->solution.space;
    const kw_bvp_system *system = &grid->task->system;
    double sum = 0;
    for (int j = 0; j < system->unknowns; j++)
        for (int cell = 0; cell < grid->cell_count; cell++) {
            int c = system->first[j], left = c * space->size + space->first[cell],
                right = left + space->order - 1;
            double scale = fmax(kw_bvp_local_scale(grid, cell, c), grid->task->path.scales[j]);
            sum += kw_cell_width(kw_bvp_cell(grid, cell)) *
                   (a[left] / scale * (b[left] / scale) + a[right] / scale * (b[right] / scale));
        }
    return sum / (2 * grid->task->length * system->unknowns);
}

void kw_bvp_tangent(kw_bvp_grid *grid, double *tangent) {
    if (grid->task->path.kind == KW_BVP_VISCOUS) {
        kw_bvp_apply(grid, grid->solution.coefficients, true, grid->spare_load);
        for (int i = 0; i < grid->load_size; i++)
            grid->spare_load[i] = -grid->spare_load[i];
    }
    kw_bvp_substitute(grid, grid->task->path.kind == KW_BVP_VISCOUS ? grid->spare_load : grid->homotopy_load,
                      tangent);
}

/* Derivatives carry more noise, and follow the unknowns anyway. */
static double weight_of(const kw_bvp_grid *grid, int component) {
    return grid->task->system.slots[component].order ? 1e-3 : 1;
}

static void measure(const kw_bvp_grid *grid, correction *change) {
    double sum = 0;
    change->largest = fabs(change->parameter);
    for (int c = 0; c < grid->components; c++) {
        double weight = weight_of(grid, c);
        for (int cell = 0; cell < grid->cell_count; cell++) {
            double size = grid->spare_peaks[cell * grid->components + c] / kw_bvp_local_scale(grid, cell, c);
            size = isnan(size) ? INFINITY : size;
            sum += size * size;
            change->largest = weight * size > change->largest ? weight * size : change->largest;
        }
    }
    change->norm = sqrt(sum / (grid->cell_count * grid->components) + change->parameter * change->parameter);
}

/* With a free parameter, the shortest of the corrections that solve the linearised equations. */
static void correct(iteration *state, correction *change) {
    kw_bvp_grid *grid = state->grid;
    kw_bvp_substitute(grid, grid->load, change->coefficients);
    change->parameter = 0;
    if (grid->task->path.free) {
        change->parameter = -kw_bvp_inner_product(grid, change->coefficients, state->tangent) /
                            (1 + kw_bvp_inner_product(grid, state->tangent, state->tangent));
        for (int i = 0; i < state->size; i++)
            change->coefficients[i] += change->parameter * state->tangent[i];
    }
    kw_bvp_grid_peaks(grid, change->coefficients, grid->spare_peaks);
}

/* A component that is still small next to its correction is measured against that. */
static kw_status linearise(iteration *state) {
    kw_bvp_grid *grid = state->grid;
    kw_bvp_rescale(grid);
    KW_TRY(kw_bvp_factorise(grid));
    if (grid->task->path.free)
        kw_bvp_tangent(grid, state->tangent);
    correct(state, &state->full);
    for (int i = 0; i < grid->cell_count * grid->components; i++) {
        if (!isfinite(grid->spare_peaks[i]))
            return KW_BVP_FAIL(grid->task, KW_BVP_SINGULAR, "the Jacobian is singular");
        if (grid->spare_peaks[i] > kw_bvp_local_scale(grid, i / grid->components, i % grid->components))
            grid->scales[i % grid->components] = grid->spare_peaks[i];
    }
    measure(grid, &state->full);
    return KW_OK;
}

static void take(kw_bvp_grid *grid, const correction *change, double share) {
    for (int i = 0; i < kw_bvp_coefficient_count(&grid->solution); i++)
        grid->solution.coefficients[i] -= share * change->coefficients[i];
    kw_bvp_set_parameter(grid->task, grid->task->path.parameter - share * change->parameter);
}

/* Whether the last residual's divisors have other signs than those on record, which `record` replaces. */
static bool crosses_pole(iteration *state, bool record) {
    const kw_bvp_grid *grid = state->grid;
    const kw_bvp_system *system = &grid->task->system;
    bool *negative = state->negative, crossed = false;
    for (int i = system->base_count; i < system->equations.watched_count; i++)
        for (int cell = 0; cell < grid->cell_count; cell++)
            for (int p = 0; p < grid->points; p++, negative++) {
                bool now = kw_bvp_watched(grid, cell, i)[p] < 0;
                crossed |= now != *negative;
                *negative = record ? now : *negative;
            }
    return crossed;
}

/* Sets `next` to the correction after a damped step; its norm is infinite if the equations have no value. */
static kw_status try_step(iteration *state) {
    kw_bvp_grid *grid = state->grid;
    kw_bvp_task *task = grid->task;
    double parameter = task->path.parameter;
    for (int i = 0; i < state->size; i++)
        state->trial[i] = grid->solution.coefficients[i] - state->damping * state->full.coefficients[i];
    kw_bvp_set_parameter(task, parameter - state->damping * state->full.parameter);
    kw_status status = kw_bvp_residual(grid, state->trial, grid->load);
    kw_bvp_set_parameter(task, parameter);
    state->next.norm = INFINITY;
    if (status != KW_OK)
        return kw_bvp_may_retry(task, status) ? KW_OK : status;
    if (crosses_pole(state, false))
        return KW_OK;
    correct(state, &state->next);
    measure(grid, &state->next);
    return KW_OK;
}

/* Whether a step that fails to contract is no larger than rounding makes it. */
static kw_status is_noise(iteration *state, bool *noise) {
    double sizes[KW_BVP_MAX_COMPONENTS];
    *noise = false;
    if (state->full.largest > 1e-5 || state->damping < 1 || isinf(state->next.norm))
        return KW_OK;
    KW_TRY(kw_bvp_rounding_errors(state->grid, sizes));
    double largest = 0;
    for (int c = 0; c < state->grid->components; c++)
        largest = fmax(largest, weight_of(state->grid, c) * sizes[c]);
    *noise = state->full.largest <= 4 * largest;
    return KW_OK;
}

/* Shortens the step until it passes the test. */
static kw_status damp(iteration *state, double least, verdict *outcome) {
    for (*outcome = STALLED; state->damping >= least;) {
        KW_TRY(try_step(state));
        double ratio = state->next.norm / state->full.norm, damping = state->damping;
        bool noise = false;
        if (ratio > 1 - damping / 4)
            KW_TRY(is_noise(state, &noise));
        if (noise || ratio <= 1 - damping / 4) {
            *outcome = noise ? NOISE : PASSED;
            break;
        }
        state->damping *= fmin(fmax(damping / (2 * (ratio + damping - 1)), 0.1), 0.5);
    }
    return KW_OK;
}

/* An unknown that collapses would never converge relative to itself, so it is tried at 0, once. */
static bool snap_to_zero(iteration *state) {
    kw_bvp_grid *grid = state->grid;
    const kw_bvp_system *system = &grid->task->system;
    size_t size = (size_t)grid->solution.space.size;
    bool snapped = false;
    for (int j = 0; j < system->unknowns; j++) {
        if (!(grid->scales[system->first[j]] < 1e-9 * state->start[j]))
            continue;
        memset(grid->solution.coefficients + (size_t)system->first[j] * size, 0,
               (size_t)system->orders[j] * size * sizeof(double));
        state->start[j] = 0;
        snapped = true;
    }
    return snapped;
}

static kw_status finish(kw_bvp_grid *grid, const correction *last, double defect) {
    take(grid, last, 1);
    kw_bvp_rescale(grid);
    grid->defect = defect;
    return KW_OK;
}

/* While full steps contract fast, the Jacobian is kept. True in *converged once they are small enough. */
static kw_status coast(iteration *state, double accuracy, bool *converged) {
    for (bool passed = true; passed;) {
        double ratio = state->next.norm / state->full.norm;
        take(state->grid, &state->full, state->damping);
        *converged = state->damping == 1 && ratio < 0.5 && state->full.largest < 0.5 &&
                     state->next.largest <= accuracy;
        if (*converged || state->damping < 1 || ratio > 0.02 || state->full.largest > 0.1)
            return KW_OK;
        correction spare = state->full;
        state->full = state->next;
        state->next = spare;
        KW_TRY(try_step(state));
        passed = state->next.norm < 0.5 * state->full.norm;
    }
    return kw_bvp_residual(state->grid, state->grid->solution.coefficients, state->grid->load);
}

/* An unknown that vanishes needs a scale before its noise can pass for converged. True in *fresh if it got
 * one. */
static kw_status tend_faint_unknowns(iteration *state, bool moved, bool *fresh) {
    kw_bvp_grid *grid = state->grid;
    kw_bvp_rescale(grid);
    if (snap_to_zero(state) || !moved)
        KW_TRY(kw_bvp_residual(grid, grid->solution.coefficients, grid->load));
    *fresh = !state->floored && kw_bvp_has_faint_unknown(grid);
    if (!*fresh)
        return KW_OK;
    state->floored = true;
    state->damping = 1;
    return kw_bvp_set_floors(grid);
}

/* At a switch the Jacobian jumps, and small steps fail the test though they lead the right way. They may go
 * on chattering until the mesh is finer. */
static bool may_chatter(const iteration *state) {
    const kw_bvp_system *system = &state->grid->task->system;
    return system->has_switch && state->full.largest < (system->has_step ? 0.3 : 1e-3);
}

static kw_status give_up(const iteration *state) {
    state->grid->defect = state->full.largest;
    if (may_chatter(state) || state->full.largest < 1e-9)
        return KW_OK;
    return KW_BVP_FAIL(state->grid->task, KW_BVP_DIVERGED, "Newton's method did not converge");
}

/* Long steps that fail to halve the correction may end at any solution, however far from the start. */
static bool wanders(const iteration *state) {
    return state->full.largest > 0.05 && (state->damping < 1 || state->next.norm > 0.5 * state->full.norm);
}

static kw_status iterate(iteration *state, double accuracy) {
    kw_bvp_grid *grid = state->grid;
    bool continuing = grid->task->path.kind != KW_BVP_AS_POSED;
    int most = continuing ? 15 : grid->task->rough_target > KW_BVP_CAREFUL_TARGET ? 60 : 200;
    for (int count = 0, nudges = 0; count < most; count++) {
        KW_TRY(linearise(state));
        verdict outcome = NOISE;
        if (state->full.largest > accuracy / 8)
            KW_TRY(damp(state, continuing ? 0.02 : 1e-4, &outcome));
        if (outcome == NOISE)
            return finish(grid, &state->full, state->full.largest);
        if (grid->task->strict && wanders(state))
            break;
        if (outcome == STALLED && may_chatter(state) && ++nudges < 8) {
            take(grid, &state->full, 0.7);
            KW_TRY(kw_bvp_residual(grid, grid->solution.coefficients, grid->load));
            state->damping = 1;
            continue;
        }
        bool converged = false, fresh = false;
        if (outcome == PASSED)
            KW_TRY(coast(state, accuracy, &converged));
        if (converged)
            return finish(grid, &state->next, state->next.largest);
        state->damping = fmin(1, 4 * state->damping);
        KW_TRY(tend_faint_unknowns(state, outcome == PASSED, &fresh));
        if (outcome == STALLED && !fresh)
            break;
    }
    return give_up(state);
}

static kw_status solve_nonlinear(kw_bvp_grid *grid, double accuracy, kw_arena *scratch) {
    int size = kw_bvp_coefficient_count(&grid->solution);
    double *room = KW_NEW(scratch, double, 4 * (size_t)size);
    bool *negative =
        KW_NEW(scratch, bool, grid->task->system.equations.watched_count * grid->cell_count * grid->points);
    if (!room || !negative)
        return KW_FAIL_MEMORY(grid->task->error);
    iteration state = {.grid = grid,
                       .size = size,
                       .trial = room,
                       .tangent = room + size,
                       .negative = negative,
                       .damping = 1};
    crosses_pole(&state, true);
    state.full.coefficients = room + 3 * size;
    state.next.coefficients = room + 2 * size;
    for (int j = 0; j < grid->task->system.unknowns; j++)
        state.start[j] = grid->scales[grid->task->system.first[j]];
    return iterate(&state, accuracy);
}

static kw_status step_once(kw_bvp_grid *grid) {
    kw_bvp_substitute(grid, grid->load, grid->step);
    finish(grid, &(correction){.coefficients = grid->step}, 0);
    for (int c = 0; c < grid->components; c++)
        if (!(grid->scales[c] < 1e300))
            return KW_BVP_FAIL(grid->task, KW_BVP_SINGULAR, "the solution overflows");
    return KW_OK;
}

kw_status kw_bvp_newton(kw_bvp_grid *grid, double accuracy) {
    KW_TRY(kw_bvp_residual(grid, grid->solution.coefficients, grid->load));
    kw_bvp_rescale(grid);
    if (grid->task->linear) {
        KW_TRY(kw_bvp_factorise(grid));
        return step_once(grid);
    }
    if (grid->task->shuns_poles && kw_bvp_passes_pole(grid))
        return KW_BVP_FAIL(grid->task, KW_BVP_DIVERGED,
                           "Newton's method stepped over a pole of the equation");
    kw_arena scratch = {0};
    kw_status status = solve_nonlinear(grid, accuracy, &scratch);
    kw_arena_release(&scratch);
    return status;
}

kw_status kw_bvp_polish(kw_bvp_grid *grid) {
    KW_TRY(kw_bvp_residual(grid, grid->solution.coefficients, grid->load));
    KW_TRY(step_once(grid));
    double sizes[KW_BVP_MAX_COMPONENTS];
    kw_bvp_relative_sizes(grid, grid->step, sizes);
    grid->defect = kw_bvp_worst(&grid->task->system, sizes);
    return KW_OK;
}
