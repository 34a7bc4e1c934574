#include "solver/eigen/adapt.h"

#include "lib/simd.h"
#include "solver/galerkin/sizing.h"

#include <float.h>
#include <limits.h>
#include <math.h>

enum {
    MAX_ROUNDS = 48,
    MAX_PLANS = 12,
    RUNAWAY = 20000, /* intervals, far past the plan, that still cannot hold the states */
    PATIENCE = 3     /* rounds without progress */
};

typedef struct adapter {
    kw_search *search;
    kw_model *model;

    kw_method method;
    kw_plan plan;
    kw_survey_goal goal;
    kw_mesh mesh;
    kw_round round;
    int plans, attempts, idle;
    double best; /* the shortfall of the search's round */
    bool finished;
} adapter;

double kw_depth_for(const kw_target *target) {
    return target->functions ? 3 - log(target->accuracy) : 2.5 - log(target->accuracy) / 2;
}

static int choose_order(const kw_model *model, const kw_target *target) {
    if (model->problem->basis.order > 0)
        return model->problem->basis.order;
    if (target->accuracy >= 1e-7)
        return target->functions ? 12 : 8;
    bool many = target->functions || (target->kind == KW_STATES_INDICES && target->last >= 150);
    return many && model->working.half_order == 1 && model->working.unknowns <= 4 ? 16 : 12;
}

/* The threshold, if levels come near it and the lowest can spare the digits. */
static double choose_shift(const kw_search *search) {
    double threshold = search->threshold;
    if (threshold == 0 || !(threshold - search->survey->energy < 1e-2 * fabs(threshold)))
        return 0;
    double lowest = search->target.first == 0 && search->target.kind == KW_STATES_INDICES
                        ? kw_survey_ground(search->survey, threshold)
                        : threshold;
    return 100 * DBL_EPSILON * fabs(threshold) < search->target.tolerance * fabs(lowest) ? threshold : 0;
}

static kw_status make_plan(adapter *work) {
    kw_survey *survey = work->search->survey;
    const kw_target *target = &work->search->target;
    work->plan.depth = work->goal.depth;
    KW_TRY(kw_survey_refine(survey, work->goal));
    double top = survey->energy;
    /* Lower states decay faster, which matters only where the potential is abrupt. */
    bool abrupt = work->model->layout->site_count > 2 || work->model->boundary.free_count > 0;
    work->plan.bottom =
        abrupt && target->first == 0 ? kw_survey_ground(survey, work->search->threshold) : top;
    KW_TRY(kw_plan_mesh(survey, &work->plan));
    work->mesh = work->plan.mesh;
    if (work->plans == 0)
        KW_TRY(kw_method_prepare(work->model, choose_shift(work->search), true, &work->method));
    work->method.floor = survey->floor;
    work->method.quadrature.energy =
        fmax(fabs(top - work->method.shift),
             isfinite(survey->floor) && work->search->threshold == INFINITY ? top - survey->floor : 0);
    work->plans++;
    work->attempts = work->idle = 0;
    work->best = INFINITY;
    return KW_OK;
}

static kw_status start(adapter *work) {
    kw_search *search = work->search;
    kw_model *model = work->model;
    const kw_target *target = &search->target;
    int order = choose_order(model, target), half_order = model->working.half_order;
    if (order < 2 * half_order || order > KW_SPACE_MAX_ORDER)
        return KW_FAIL_AT(model->problem, model->problem->basis.place, model->error, KW_INVALID,
                          "this equation adapts its mesh at orders from %d to %d", 2 * half_order,
                          KW_SPACE_MAX_ORDER);
    work->method = (kw_method){
        .order = order,
        .quadrature = {.points = kw_round_up(order < 8 ? 8 : order, 4),
                       .tolerance = 1e-2 * target->accuracy,
                       .cancelling = model->gauge.slope != KW_ZERO || model->gauge.omega != KW_ONE,
                       .smooth = true}};

    work->plan = (kw_plan){.order = order, .accuracy = target->accuracy, .pointwise = target->functions};
    work->goal = (kw_survey_goal){(target->last + 1.1) * M_PI, search->threshold - search->margin,
                                  kw_depth_for(target)};
    if (target->kind == KW_STATES_WINDOW)
        work->goal = (kw_survey_goal){0, target->to, work->goal.depth};
    KW_TRY(make_plan(work));
    int count = target->last - target->first + 2;
    if (target->kind == KW_STATES_WINDOW)
        return KW_OK;
    double *guesses = KW_NEW(search->survey->arena, double, count);
    if (!guesses)
        return KW_FAIL_MEMORY(model->error);
    work->method.guesses = kw_plan_guesses(search->survey, target->first, count, guesses) ? guesses : NULL;
    for (int n = 0; n < count; n++)
        guesses[n] -= work->method.shift;
    work->method.guess_first = target->first;
    work->method.guess_count = count;
    work->method.guess_error = 0.3;
    return KW_OK;
}

static kw_status keep_guesses(adapter *work) {
    const kw_round *round = &work->round;
    size_t count = (size_t)round->states.count;
    work->method.guesses =
        kw_arena_grow(work->search->survey->arena, round->measures.values, count, count, sizeof(double));
    work->method.guess_first = round->first;
    work->method.guess_count = round->states.count;
    work->method.guess_error = 0.01;
    return work->method.guesses ? KW_OK : KW_FAIL_MEMORY(work->model->error);
}

static bool has_cuts(const adapter *work) {
    for (int n = 0; n < 2 * work->model->segment_count; n++)
        if (work->plan.cuts[n].applied)
            return true;
    return false;
}

static double least_decay(const adapter *work) {
    double least = INFINITY;
    for (int n = 0; n < 2 * work->model->segment_count; n++)
        if (work->plan.cuts[n].applied && kw_nth_end(work->model, n)->kind != KW_END_REMOTE)
            least = fmin(least, work->plan.cuts[n].decay);
    return least;
}

/* How many times too large the cuts' errors are, as the square of an amplitude. A coarse mesh rings at its
 * cuts, which is not their fault. */
static double truncation_excess(const adapter *work) {
    const kw_round *round = &work->round;
    double excess = 0;
    for (int s = round->begin; s < round->end; s++) {
        double deviation = fmax(round->verdicts[s].cut_deviation - round->verdicts[s].deviation, 0) /
                           (0.2 * fmax(work->search->target.tolerance, 1e-14));
        excess = fmax(excess, fmax((round->verdicts[s].truncation - round->measures.residual[s]) /
                                       (0.3 * round->verdicts[s].aim),
                                   deviation * deviation));
    }
    return excess;
}

/* Cuts and barriers hold for the survey's energy. Says whether they must move, and sets the goal if so. */
static bool must_replan(adapter *work, double refinable) {
    kw_search *search = work->search;
    const kw_round *round = &work->round;
    double top = search->target.kind == KW_STATES_WINDOW ? search->target.to
                                                         : round->states.energy + round->shift,
           planned = search->survey->energy, room = search->threshold - top;
    bool resolved = refinable < 1e4 || work->attempts > 3;
    if (!has_cuts(work) && !(top > planned && kw_survey_has_barriers(work->search->survey)))
        return false;
    if (top > planned && room <= 4 * DBL_EPSILON * fabs(top) && resolved) {
        double gap = (search->threshold - planned) * 1e-4;
        search->escaped = search->target.available == INT_MAX && search->margin > 0;
        search->escaped |= gap < 4 * DBL_EPSILON * fabs(planned) || work->plans > 7;
        work->goal = (kw_survey_goal){0, search->threshold - gap, work->goal.depth};
        return true;
    }
    /* The survey may also have ended before states of too high a planned energy had decayed. */
    bool overplanned = top < planned - 0.1 * room && least_decay(work) < work->goal.depth - 1;
    if ((top > planned || overplanned) && room > 0) {
        double spare = round->verdicts[round->end - 1].scale * 1e-6 + 0.02 * fabs(top - planned);
        work->goal = (kw_survey_goal){0, top + fmin(spare, room / 2), work->goal.depth};
        return true;
    }
    double excess = truncation_excess(work) / fmax(1, refinable);
    if (!(excess > 1) || work->plans >= MAX_PLANS / 2)
        return false;
    work->goal = (kw_survey_goal){0, planned, work->goal.depth + 1 + log(fmin(excess, 1e30)) / 2};
    work->plan.accuracy *= 0.5;
    return true;
}

/* The worst ratio of a wanted state's whole error to what it may be. */
static double shortfall_of(const kw_round *round, const kw_target *target, double refinable) {
    double worst = round->begin == round->end ? refinable : 0;
    for (int s = round->begin; s < round->end; s++) {
        const kw_verdict *verdict = &round->verdicts[s];
        worst = fmax(worst, verdict->error / (verdict->budget + verdict->rounding > 0
                                                  ? fmin(verdict->budget + verdict->rounding,
                                                         target->tolerance * verdict->scale)
                                                  : 1));
        worst = fmax(worst, target->functions ? verdict->function_error / target->tolerance : 0);
    }
    return worst;
}

static bool is_doubtful(const kw_round *round) {
    for (int s = round->begin; s < round->end; s++)
        if (round->measures.doubts[s] > 0.2 * round->verdicts[s].aim)
            return true;
    return false;
}

/* No state can be missing if the cells hold the highest waves, and the cuts lie where those have decayed. */
static bool is_trusted(const adapter *work) {
    const kw_round *round = &work->round;
    double top = round->states.energy + round->shift;
    bool by_index = work->search->target.kind == KW_STATES_INDICES;

    double decay = least_decay(work);
    if (decay < 2 || (by_index && top > work->search->survey->energy &&
                      (isfinite(decay) || kw_survey_has_barriers(work->search->survey))))
        return false;
    return !kw_round_has_wide_cells(round);
}

static void keep_round(adapter *work, bool trusted, double shortfall) {
    kw_search *search = work->search;
    kw_arena_release(&search->round.arena);
    search->round = work->round;
    search->trusted = trusted;
    work->round = (kw_round){0};
    work->best = shortfall;
}

/* A space that lacks states grows evenly, unless no weight could ever supply them. */
static kw_status grow(adapter *work, double *factors) {
    int intervals = work->mesh.count;
    if (isinf(work->search->survey->floor) && work->round.states.count > 0)
        return KW_OK;
    for (int i = 0; i < intervals; i++)
        factors[i] = 0.5;
    work->finished = ++work->idle > 4 * PATIENCE;
    return kw_mesh_rescale(work->search->survey->arena, work->model->layout, &work->mesh, factors,
                           &work->mesh, work->model->error);
}

static kw_status step(adapter *work) {
    kw_search *search = work->search;
    kw_round *round = &work->round;
    kw_arena_release(&round->arena);
    *round = (kw_round){.mesh = work->mesh, .cuts = work->plan.cuts};
    const kw_method method = work->method;
    KW_TRY(kw_round_solve(work->model, &search->target, &method, round));
    double *factors = KW_NEW(search->survey->arena, double, 2 * work->mesh.count);
    if (!factors)
        return KW_FAIL_MEMORY(work->model->error);
    if (round->lacking && (isfinite(search->survey->floor) || round->states.count == 0))
        return grow(work, factors);
    double refinable = kw_refinement(round, &search->target, work->attempts++, factors);
    bool trusted = is_trusted(work);
    if (work->plans < MAX_PLANS && must_replan(work, refinable)) {
        work->finished = search->escaped;
        if (!search->escaped)
            KW_TRY(keep_guesses(work));
        return search->escaped ? KW_OK : make_plan(work);
    }
    bool doubtful = is_doubtful(round) && work->method.quadrature.tolerance > 1e-16;
    work->method.quadrature.tolerance *= doubtful ? 1e-3 : 1;
    work->finished = refinable <= 1 && !doubtful && (trusted || !kw_round_has_wide_cells(round));
    if (!work->finished)
        KW_TRY(keep_guesses(work));
    double shortfall = shortfall_of(round, &search->target, refinable);
    work->idle =
        !trusted || !search->trusted || shortfall < 0.7 * work->best || shortfall < 1 ? 0 : work->idle + 1;
    if (!search->trusted || (trusted && (shortfall < fmax(work->best, 1))))
        keep_round(work, trusted, shortfall);
    work->finished |=
        work->idle >= PATIENCE || (!trusted && work->mesh.count > RUNAWAY + 64 * work->plan.mesh.count);
    if (work->finished || (trusted && refinable <= 1))
        return KW_OK;
    return kw_mesh_rescale(search->survey->arena, work->model->layout, &work->mesh, factors, &work->mesh,
                           work->model->error);
}

kw_status kw_adapt(kw_search *search) {
    adapter work = {.search = search, .model = search->model};
    kw_arena_release(&search->round.arena);
    search->round = (kw_round){0};
    search->trusted = search->escaped = false;
    kw_status status = start(&work);
    for (int round = 0; status == KW_OK && !work.finished && round < MAX_ROUNDS; round++)
        status = step(&work);
    kw_arena_release(&work.round.arena);
    /* A limit met on the way leaves the best round so far. */
    return status == KW_UNMET && search->trusted ? KW_OK : status;
}
