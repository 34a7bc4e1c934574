/* What each group of states needs next: counts, a pass of inverse iteration, or nothing more. */
#include "solver/pencil/slicing.h"

#include <float.h>
#include <math.h>

/* A group, with its bracket and the sum of its last pass. */
typedef struct survey {
    kw_group group;
    kw_state *states;
    int size;
    double low, high;
    double least, greatest, gap; /* of the values */
    double residual, noise, growth;
} survey;

static void set_stage(const survey *view, kw_stage stage) {
    for (int k = 0; k < view->size; k++)
        view->states[k].stage = stage;
}

static void add_to_ready(kw_slicing *slicing, const survey *view) {
    slicing->ready[slicing->ready_count++] = view->group;
}

static void aim(kw_slicing *slicing, const survey *view, double shift) {
    for (int k = 0; k < view->size; k++)
        view->states[k].shift = shift;
    set_stage(view, KW_AIMED);
    add_to_ready(slicing, view);
}

/* No count can cut a bracket as narrow as this. */
static double resolution(const kw_slicing *slicing, const survey *view) {
    return 8 * DBL_EPSILON * (kw_lesser(fabs(view->low), fabs(view->high)) + slicing->rows->least_ratio);
}

static bool is_collapsed(const kw_slicing *slicing, const survey *view) {
    double width = view->high - view->low;
    return isfinite(width) && width <= resolution(slicing, view);
}

static kw_group wanted_part(const kw_slicing *slicing, kw_group group) {
    return (kw_group){group.begin > slicing->wanted.begin ? group.begin : slicing->wanted.begin,
                      group.end < slicing->wanted.end ? group.end : slicing->wanted.end};
}

static survey survey_of(const kw_slicing *slicing, kw_group group) {
    return (survey){.group = group,
                    .states = slicing->states + group.begin,
                    .size = group.end - group.begin,
                    .low = slicing->low[group.begin],
                    .high = slicing->high[group.begin]};
}

/* A single state is aimed at the middle of its bracket, where it is the nearest. A cluster is aimed at from
 * outside, so that no member swamps the others. */
static void aim_by_bracket(kw_slicing *slicing, const survey *view) {
    double width = view->high - view->low;
    double blur = kw_greater(resolution(slicing, view), KW_NOISE_MARGIN * view->states->noise);
    aim(slicing, view, view->size == 1 ? view->low + width / 2 : view->low - kw_greater(width / 2, blur));
}

static void narrow(kw_slicing *slicing, const survey *view) {
    double width = view->high - view->low;
    kw_state *state = view->states;
    if (isinf(state->target_width))
        state->target_width = width / 1.6;
    if (!is_collapsed(slicing, view) && (isinf(width) || width > state->target_width))
        kw_brackets_ask(slicing, view->low, view->high, 1);
    else
        aim_by_bracket(slicing, view);
}

static void start_single(kw_slicing *slicing, const survey *view) {
    const double *guesses = slicing->guesses;
    kw_state *state = view->states;
    double guess = state->has_vector ? state->value
                   : guesses         ? guesses[view->group.begin - slicing->wanted.begin]
                                     : NAN;
    if (guess > view->low && guess < view->high && fabs(guess) < slicing->rows->ceiling) {
        aim(slicing, view, guess);
        return;
    }
    state->stage = KW_NARROWING;
    state->target_width = INFINITY;
    narrow(slicing, view);
}

/* Cuts a bracket that holds several states, until they part or prove to be a cluster. */
static void start_several(kw_slicing *slicing, const survey *view) {
    kw_group group = view->group, wanted = wanted_part(slicing, group);
    double room = 4 * view->size * (view->high - view->low);
    double below = view->low - slicing->high[group.begin - 1], above = slicing->low[group.end] - view->high;
    bool is_narrow = room < kw_shift_size(slicing->rows, view->low);
    if (is_collapsed(slicing, view) || (is_narrow && below >= room && above >= room)) {
        /* Candidates within a cluster may all be the same vector. */
        for (int k = 0; k < view->size; k++)
            if (view->states[k].stage == KW_SCOUTED)
                kw_state_forget(&view->states[k]);
        aim_by_bracket(slicing, view);
        return;
    }
    int points = (wanted.end < slicing->frontier ? wanted.end : slicing->frontier) - wanted.begin;
    kw_brackets_ask(slicing, view->low, view->high, points < view->size ? points : points - 1);
    /* The neighbours may be far enough away, and only their brackets too wide to show it. */
    double left = view->low - room, right = view->high + room;
    if (!is_narrow || left <= slicing->low[group.begin - 1] || right >= slicing->high[group.end])
        return;
    if (below < room)
        kw_brackets_ask(slicing, left, left, 1);
    if (above < room)
        kw_brackets_ask(slicing, right, right, 1);
}

/* The iteration is heading for another state, or nowhere: shrink the bracket, by more each time. */
static void start_again(kw_slicing *slicing, const survey *view) {
    bool is_lost = !(kw_greater(view->low - view->greatest, view->least - view->high) < view->residual / 2);
    for (int k = 0; k < view->size; k++) {
        kw_state *state = &view->states[k];
        state->strays += state->strays < 6;
        state->target_width = ldexp(view->high - view->low, -(1 << state->strays)) * 1.6;
        state->has_vector &= !is_lost;
        state->residual = INFINITY;
    }
    set_stage(view, KW_NARROWING);
    narrow(slicing, view);
}

/* The noise is an estimate on the high side, so the first passes must get well below it. */
static double noise_floor(const kw_state *state, double noise) {
    return noise * kw_lesser(state->passes * state->passes * state->passes / 64.0, 16);
}

double kw_plan_target(const kw_slicing *slicing, const kw_state *state, double gap) {
    double tolerance = kw_lesser(slicing->request->vector_tolerance, 0.1);
    return kw_greater(tolerance * gap, noise_floor(state, state->noise));
}

static void sum_up_pass(const kw_slicing *slicing, survey *view) {
    view->least = view->states[0].value;
    view->greatest = view->states[view->size - 1].value;
    view->gap = kw_brackets_gap(slicing, view->group, view->least, view->greatest);
    view->residual = view->states[0].residual;
    for (int k = 0; k < view->size; k++) {
        if (k > 0)
            view->residual = hypot(view->residual, view->states[k].residual);
        view->noise = kw_greater(view->noise, view->states[k].noise);
        view->growth = kw_greater(view->growth, view->states[k].growth);
    }
}

static void finish(const survey *view, double doubt) {
    double residual =
        view->residual + (view->growth > KW_HARMLESS_GROWTH ? KW_NOISE_MARGIN * view->noise : 0);
    for (int k = 0; k < view->size; k++)
        view->states[k].error = doubt + (residual < view->gap ? residual * (residual / view->gap) : residual);
    set_stage(view, KW_FINISHED);
}

/* The values have converged, but a neighbour's bracket comes within the noise of them. Counts just outside
 * either push that bracket away, or show that the indices are right as far as rounding can tell. */
static void settle_in_noise(kw_slicing *slicing, const survey *view) {
    double blur = KW_NOISE_MARGIN * view->noise + view->residual;
    double left = view->least - 2 * blur, right = view->greatest + 2 * blur;
    bool is_outside = view->high <= left + blur / 2 || view->low >= right - blur / 2;
    if (view->low >= left - blur && view->high <= right + blur) {
        finish(view, 0);
    } else if (is_outside && is_collapsed(slicing, view) && view->states->strays > 2) {
        /* No eigenvalue is nearer to the bracket than this one, so the counts were off by as much. */
        finish(view, kw_greater(view->high - view->least, view->greatest - view->low));
    } else if (is_outside) {
        start_again(slicing, view);
    } else {
        if (view->low < left)
            kw_brackets_ask(slicing, left, left, 1);
        if (view->high > right)
            kw_brackets_ask(slicing, right, right, 1);
        /* If that does not settle it, the counts are noisier than was thought. */
        for (int k = 0; k < view->size; k++)
            view->states[k].noise *= 1.25;
    }
}

static void repeat_with_pivoting(kw_slicing *slicing, const survey *view) {
    for (int k = 0; k < view->size; k++) {
        view->states[k].pivoted = true;
        view->states[k].has_vector &= view->residual + view->noise < view->gap;
        view->states[k].residual = INFINITY;
    }
    aim(slicing, view, view->states->shift);
}

/* A cluster converges at the rate spread / gap. If that is slow, its Ritz values show where to cut it. */
static bool split_cluster(kw_slicing *slicing, const survey *view) {
    double spread = view->greatest - view->least;
    double least_step = kw_greater(spread / (2 * view->size), 1e3 * view->noise + view->residual);
    int asked = slicing->cut_count;
    for (int k = 1; k < view->size && spread > 1e-3 * view->gap; k++) {
        double step = view->states[k].value - view->states[k - 1].value;
        double middle = view->states[k].value - step / 2;
        if (step > least_step && middle > view->low && middle < view->high)
            kw_brackets_ask(slicing, middle, middle, 1);
    }
    if (slicing->cut_count == asked)
        return false;
    set_stage(view, KW_UNSTARTED);
    return true;
}

static void continue_iterating(kw_slicing *slicing, const survey *view) {
    if (view->size == 1) {
        aim(slicing, view, view->least);
    } else if (!split_cluster(slicing, view)) {
        double doubt = view->residual * (view->residual < view->gap ? view->residual / view->gap : 1);
        double distance = kw_greater(view->greatest - view->least, 2 * doubt);
        /* Coming nearer than a pass needs would only invite small pivots. */
        distance = kw_greater(distance, isfinite(view->gap) ? 1e-5 * view->gap : 0);
        aim(slicing, view, view->least - kw_greater(distance, KW_NOISE_MARGIN * view->noise));
    }
}

static void judge(kw_slicing *slicing, survey *view) {
    sum_up_pass(slicing, view);
    const kw_state *first = view->states;
    double tolerance = kw_lesser(slicing->request->vector_tolerance, 0.1);
    bool is_settled = view->residual <= noise_floor(first, view->noise) * view->size;
    bool is_converged = is_settled || view->residual <= tolerance * view->gap;
    bool is_spoilt = view->growth > KW_HARMLESS_GROWTH &&
                     KW_NOISE_MARGIN * view->noise > kw_greater(tolerance, 1e-13) * view->gap;
    bool is_placed = view->residual < view->gap || (view->least >= view->low && view->greatest <= view->high);
    bool is_ruined = !isfinite(view->residual + view->noise) || view->growth > KW_COUNT_GROWTH;
    bool is_gaining = first->residual < 0.7 * first->last_residual;
    if (!first->pivoted && (is_ruined || (is_spoilt && (is_converged || !is_gaining))))
        repeat_with_pivoting(slicing, view);
    else if (is_converged && view->gap > KW_NOISE_MARGIN * view->noise + view->residual)
        finish(view, 0);
    else if (is_settled)
        settle_in_noise(slicing, view);
    else if (is_placed && is_gaining)
        continue_iterating(slicing, view);
    else
        start_again(slicing, view);
}

void kw_plan_group(kw_slicing *slicing, kw_group group) {
    survey view = survey_of(slicing, group);
    /* Any vectors will do within a collapsed bracket, so those not wanted are left out. */
    if (view.size > 1 && is_collapsed(slicing, &view))
        view = survey_of(slicing, wanted_part(slicing, group));
    switch (view.states->stage) {
    case KW_UNSTARTED:
        (view.size == 1 ? start_single : start_several)(slicing, &view);
        break;
    case KW_SCOUTED:
        if (view.size == 1)
            judge(slicing, &view);
        else
            start_several(slicing, &view);
        break;
    case KW_NARROWING:
        narrow(slicing, &view);
        break;
    case KW_AIMED:
        add_to_ready(slicing, &view);
        break;
    case KW_ITERATED:
        judge(slicing, &view);
        break;
    case KW_FINISHED:
        break;
    }
}
