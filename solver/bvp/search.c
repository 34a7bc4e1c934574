#include "solver/bvp/search.h"

#include "solver/bvp/continuation.h"
#include "solver/bvp/layout.h"
#include "solver/bvp/march.h"
#include "solver/bvp/modes.h"
#include "solver/bvp/publish.h"
#include "solver/bvp/remarks.h"

#include <string.h>

enum {
    OTHER_GUESSES = 8
};

/* The share of the task's work that one attempt may use, and that all together may. */
static const double attempt_share = 0.25, search_share = 0.6;

typedef struct hunt {
    kw_bvp_task *task;
    kw_bvp_grid **grid;
    kw_bvp_guess guess;
    bool found, viscous; /* by continuation in the top derivatives, which forgets the guess */
    double fold;         /* the factor on the top derivatives at which such a path first turned back */
    double reached;      /* how far a march got, or NaN */
    double target, work_limit;
    kw_bvp_failure first_failure;
    kw_error first_error;
} hunt;

typedef kw_status strategy(hunt *state);

static kw_status start_grid(hunt *state) {
    return kw_bvp_first_grid(state->task, &state->guess, KW_BVP_ROUGH_ORDER, state->target, state->grid);
}

static kw_status by_newton(hunt *state) {
    KW_TRY(start_grid(state));
    return kw_bvp_solve_roughly(state->grid);
}

static kw_status by_strict_newton(hunt *state) {
    state->task->strict = true;
    kw_status status = by_newton(state);
    state->task->strict = false;
    return status;
}

static kw_status by_marching(hunt *state) {
    KW_TRY(start_grid(state));
    double reached = NAN;
    kw_status status = kw_bvp_march(state->grid, &reached);
    bool moved = reached != state->task->core[kw_bvp_starting_side(state->task)];
    state->reached = moved && state->task->failure != KW_BVP_EXHAUSTED ? reached : NAN;
    return status;
}

/* The guess solves F(u) = F(guess) exactly; the right side is then taken away. */
static kw_status by_homotopy(hunt *state) {
    kw_bvp_task *task = state->task;
    KW_TRY(start_grid(state));
    kw_bvp_solution start;
    KW_TRY(kw_bvp_solution_copy(&task->arena, &(*state->grid)->solution, &start, task->error));
    task->path = (kw_bvp_path){.kind = KW_BVP_HOMOTOPIC, .start = &start};
    kw_bvp_set_parameter(task, 1);
    KW_TRY(kw_bvp_solve_roughly(state->grid));
    double fold = NAN;
    return kw_bvp_follow(state->grid, &fold);
}

/* The length of the core in units of the fastest mode at the guess. */
static kw_status find_stiffness(const hunt *state, double *stiffness) {
    kw_bvp_task *task = state->task;
    *stiffness = 0;
    for (int i = 0; i < 3; i++) {
        double slots[KW_BVP_MAX_SLOTS], x = task->core[0] + (0.13 + 0.39 * i) * task->length;
        kw_bvp_modes modes;
        KW_TRY(kw_bvp_guess_slots(&state->guess, x, 0, slots));
        KW_TRY(kw_bvp_modes_at(task, x, 0, slots, &modes));
        *stiffness = fmax(*stiffness, kw_bvp_fastest_rate(&modes, 0) * task->length);
    }
    return KW_OK;
}

/* Top derivatives that are heavy enough outweigh all else, and leave a problem that Newton's method solves.
 */
static kw_status by_viscosity(hunt *state) {
    kw_bvp_task *task = state->task;
    task->path.kind = KW_BVP_VISCOUS;
    kw_bvp_set_parameter(task, 1.5);
    for (int round = 0; round < 20; round++) {
        double stiffness = 0;
        KW_TRY(find_stiffness(state, &stiffness));
        if (stiffness < 12)
            break;
        kw_bvp_set_parameter(task, task->path.parameter + log(stiffness / 8));
    }
    kw_status status = by_newton(state);
    for (int round = 1; round <= 4 && kw_bvp_may_retry(task, status); round++) {
        kw_bvp_set_parameter(task, task->path.parameter + 2 * round);
        status = by_newton(state);
    }
    KW_TRY(status);
    double fold = NAN;
    status = kw_bvp_follow(state->grid, &fold);
    state->fold = isnan(state->fold) ? exp(fold) : state->fold;
    state->viscous = status == KW_OK;
    return status;
}

/* Fails only if nothing else is worth trying. */
static kw_status attempt(hunt *state, strategy *method) {
    kw_bvp_task *task = state->task;
    if (state->found || !isnan(state->reached) || task->work > state->work_limit)
        return KW_OK;
    double whole_limit = task->work_limit;
    task->work_limit = fmin(task->work + attempt_share * whole_limit, state->work_limit);
    memset(task->floors, 0, sizeof task->floors);
    task->rough_target = state->target;
    task->shuns_poles = !state->guess.formulas && !state->guess.solution;
    kw_status status = method(state);
    task->shuns_poles = false;
    if (status == KW_OK && !state->guess.formulas && !state->guess.solution &&
        kw_bvp_passes_pole(*state->grid))
        status = KW_BVP_FAIL(task, KW_BVP_DIVERGED, "Newton's method stepped over a pole of the equation");
    task->work_limit = whole_limit;
    task->path = (kw_bvp_path){.viscosity = 1};
    state->found = status == KW_OK;
    if (status != KW_UNMET || task->failure == KW_BVP_REFUSED)
        return status;
    if (state->first_error.status == KW_OK)
        state->first_error = *task->error, state->first_failure = task->failure;
    return KW_OK;
}

/* Thin layers are best found by thinning them. Otherwise a guess that was given is kept to as long as may be.
 */
static kw_status try_guess(hunt *state) {
    if (kw_bvp_starting_side(state->task) >= 0) {
        KW_TRY(attempt(state, by_strict_newton));
        KW_TRY(attempt(state, by_marching));
    }
    KW_TRY(attempt(state, by_newton));
    if (state->found)
        return KW_OK;
    double stiffness = 0;
    KW_TRY(find_stiffness(state, &stiffness));
    bool keep_close = state->guess.solution || (state->guess.formulas && stiffness < 100);
    KW_TRY(attempt(state, keep_close ? by_homotopy : by_viscosity));
    return attempt(state, keep_close ? by_viscosity : by_homotopy);
}

/* With no guess to choose among solutions, the one wanted is as a rule the one that weak nonlinear terms lead
 * on to. Beyond second order a wandering Newton's method often misses that: in free convection it finds a
 * reversed flow. */
static kw_status try_plain_start(hunt *state) {
    if (state->task->system.components <= 2 || kw_bvp_starting_side(state->task) >= 0)
        return try_guess(state);
    KW_TRY(attempt(state, by_strict_newton));
    KW_TRY(attempt(state, by_viscosity));
    KW_TRY(attempt(state, by_newton));
    return attempt(state, by_homotopy);
}

static kw_status guess_afresh(kw_bvp_task *task, kw_bvp_guess *guess) {
    return task->problem->guess ? kw_bvp_guess_from_formulas(task, guess)
                                : kw_bvp_guess_from_conditions(task, guess);
}

kw_status kw_bvp_choose_guess(kw_bvp_task *task, kw_bvp_guess *guess) {
    const kw_bvp_solution *start = kw_bvp_solution_of(task->request->start);
    const kw_bvp_system *system = &task->system;
    if (!start || start->system->unknowns != system->unknowns ||
        memcmp(start->system->orders, system->orders, sizeof system->orders) != 0)
        return guess_afresh(task, guess);
    *guess = (kw_bvp_guess){.task = task, .solution = start};
    return KW_OK;
}

/* Tries a method from the first few of some other starts: for equations that have no value, or no regular
 * Jacobian, at the plain polynomials, and for solutions on another branch. */
static kw_status try_other_guesses(hunt *state, strategy *method, int count) {
    static const double disturbances[OTHER_GUESSES][2] = {{0, 0.5}, {1, 0},   {-1, 0},   {0, -0.5},
                                                          {0, 8},   {100, 0}, {0.01, 0}, {0, -8}};
    for (int i = 0; i < count && !state->found; i++) {
        KW_TRY(kw_bvp_guess_from_conditions(state->task, &state->guess));
        kw_bvp_guess_disturb(&state->guess, disturbances[i][0], disturbances[i][1]);
        KW_TRY(attempt(state, method));
    }
    return KW_OK;
}

/* From zero, the homotopy applies the loads and the data of the conditions by degrees. */
static kw_status try_from_rest(hunt *state) {
    state->guess = (kw_bvp_guess){.task = state->task};
    KW_TRY(attempt(state, by_newton));
    return attempt(state, by_homotopy);
}

/* A path that has turned back at a fold would only be followed again. */
static kw_status try_harder(hunt *state) {
    KW_TRY(try_other_guesses(state, by_newton, OTHER_GUESSES));
    if (state->found || !isnan(state->fold))
        return KW_OK;
    KW_TRY(try_from_rest(state));
    double target = state->target;
    state->target = KW_BVP_CAREFUL_TARGET;
    KW_TRY(try_other_guesses(state, by_newton, 3));
    KW_TRY(try_other_guesses(state, by_viscosity, 1));
    state->target = target;
    KW_TRY(try_other_guesses(state, by_viscosity, 4));
    return try_other_guesses(state, by_homotopy, 4);
}

static kw_status refuse(const hunt *state) {
    kw_bvp_task *task = state->task;
    if (!isnan(state->reached))
        return KW_BVP_FAIL(task, KW_BVP_REFUSED,
                           "no solution on the whole domain: followed from the end that holds the "
                           "conditions, it diverges or ends near %s = %.6g",
                           task->problem->variable, state->reached);
    if (!isnan(state->fold))
        return KW_BVP_FAIL(
            task, KW_BVP_REFUSED,
            "no solution found: there are solutions when the highest derivative is multiplied by "
            "about %.4g or more, but there the branch turns back at a fold, and past a fold there may be "
            "none. If there is one, give a `guess` near it",
            state->fold);
    return KW_BVP_FAIL(
        task, KW_BVP_REFUSED,
        "no solution found: from the %s, %s, and continuation did not converge either. There may be "
        "no solution%s; if there is one, give a `guess` near it",
        task->problem->guess ? "guess" : "plain start", state->first_error.message,
        state->first_failure == KW_BVP_SINGULAR ? ", or many" : "");
}

static kw_status warn_of_detour(const hunt *state, const char *given) {
    return kw_result_warn(
        state->task->result, state->task->error,
        "Newton's method did not converge from the %s. This solution was found by continuation; "
        "if there are several, it need not be the nearest",
        given);
}

kw_status kw_bvp_search(kw_bvp_task *task, double target, kw_bvp_grid **grid) {
    hunt state = {.task = task,
                  .grid = grid,
                  .fold = NAN,
                  .reached = NAN,
                  .target = target,
                  .work_limit = search_share * task->work_limit};

    KW_TRY(kw_bvp_choose_guess(task, &state.guess));
    const char *given = state.guess.solution ? "previous solution" : state.guess.formulas ? "guess" : NULL;
    KW_TRY(given ? try_guess(&state) : try_plain_start(&state));
    bool detour = !state.found || state.viscous;
    if (!state.found && state.guess.solution) {
        KW_TRY(guess_afresh(task, &state.guess));
        KW_TRY(try_guess(&state));
    }
    if (!state.found && state.guess.formulas) {
        KW_TRY(kw_bvp_guess_from_conditions(task, &state.guess));
        KW_TRY(try_guess(&state));
    }
    KW_TRY(try_harder(&state));
    if (!state.found)
        return refuse(&state);
    return given && detour ? warn_of_detour(&state, given) : KW_OK;
}
