/* The short cut: inverse iteration straight from a guess or a forecast, with no bracket to guard it. What it
 * finds is only a candidate, until kw_brackets_confirm or further counts prove its index. */
#include "solver/pencil/forecast.h"
#include "solver/pencil/slicing.h"

#include <math.h>

/* Errors of an aim, as fractions of the level spacing. */
#define FAIR_ERROR 0.3    /* worth iterating from */
#define ROUGH_ERROR 0.1   /* to be given up if half of a batch goes astray */
#define SLIGHT_ERROR 1e-4 /* not worth a forecast */

enum {
    MOST_SCOUTING_PASSES = 3
};

/* Expected eigenvalues of states first..first + count - 1, with one more on each side. */
typedef struct outlook {
    int first, count;
    double around[KW_MOST_LANES + 2];
    double error;
} outlook;

static int wanted_count(const kw_slicing *slicing) {
    return slicing->wanted.end - slicing->wanted.begin;
}

/* Whether guesses s - 1 and s seem to belong to one cluster. */
static bool are_tight(const kw_slicing *slicing, int s) {
    const double *guesses = slicing->guesses;
    if (!guesses || s <= 0 || s >= wanted_count(slicing))
        return false;
    double before = s > 1 ? guesses[s - 1] - guesses[s - 2] : 0;
    double after = s + 1 < wanted_count(slicing) ? guesses[s + 1] - guesses[s] : 0;
    return guesses[s] - guesses[s - 1] <= 1e-3 * kw_greater(before, after) + 1e-9 * fabs(guesses[s]);
}

/* The distance from guess s to the nearest in the given direction that is outside its cluster. */
static double spacing_from(const kw_slicing *slicing, int s, int direction) {
    const double *guesses = slicing->guesses;
    for (int j = s + direction; j >= 0 && j < wanted_count(slicing); j += direction)
        if (!are_tight(slicing, direction > 0 ? j : j + 1))
            return fabs(guesses[j] - guesses[s]);
    return 0.1 * kw_shift_size(slicing->rows, guesses[s]);
}

/* Guess s, or one spacing beyond the first or the last. */
static double guess_of(const kw_slicing *slicing, int s) {
    const double *guesses = slicing->guesses;
    int last = wanted_count(slicing) - 1;
    if (s < 0)
        return guesses[0] - spacing_from(slicing, 0, 1);
    return s > last ? guesses[last] + spacing_from(slicing, last, -1) : guesses[s];
}

static bool has_value(const kw_state *state) {
    return state->stage == KW_SCOUTED || state->stage == KW_FINISHED;
}

/* Forecasts the eigenvalues, or their distances from the guesses, and takes that if it promises more. */
static void try_forecast(const kw_slicing *slicing, bool from_guesses, outlook *view) {
    const kw_state *states = slicing->states + view->first;
    int s = view->first - slicing->wanted.begin, known = 0;
    while (known < KW_FORECAST_MEMORY && known < s && has_value(&states[-1 - known]))
        known++;
    if (known < 2)
        return;
    double terms[KW_FORECAST_MEMORY], around[KW_MOST_LANES + 2] = {states[-1].value};
    for (int i = 0; i < known; i++)
        terms[i] = states[i - known].value - (from_guesses ? guess_of(slicing, s + i - known) : 0);
    double error = kw_forecast(known, terms, view->count, around + 1), spacing = INFINITY;
    for (int j = 1; j <= view->count; j++) {
        around[j] += from_guesses ? guess_of(slicing, s + j - 1) : 0;
        spacing = kw_lesser(around[j] - around[j - 1], spacing);
    }
    around[view->count + 1] = 2 * around[view->count] - around[view->count - 1];
    if (!(error < view->error * spacing && spacing > 1e-9 * fabs(around[0])))
        return;
    view->error = error / spacing;
    for (int j = 0; j < view->count + 2; j++)
        view->around[j] = around[j];
}

/* False if nothing says where the states are. */
static bool look_ahead(const kw_slicing *slicing, outlook *view) {
    bool has_guesses = slicing->guesses;
    view->error = has_guesses ? slicing->request->guess_error : FAIR_ERROR;
    for (int j = 0; has_guesses && j < view->count + 2; j++)
        view->around[j] = guess_of(slicing, view->first - slicing->wanted.begin + j - 1);
    if (has_guesses && view->error > SLIGHT_ERROR)
        try_forecast(slicing, true, view);
    if (view->error > SLIGHT_ERROR)
        try_forecast(slicing, false, view);
    return has_guesses || view->error < FAIR_ERROR;
}

/* A cluster is left to the brackets, with a count close by on each side. */
static void fence_cluster(kw_slicing *slicing, int s) {
    const double *guesses = slicing->guesses;
    int last = s;
    while (are_tight(slicing, last + 1))
        last++;
    double below = guesses[s] - guess_of(slicing, s - 1), above = guess_of(slicing, last + 1) - guesses[last];
    double share = kw_lesser(kw_greater(2 * slicing->request->guess_error, 1e-5), 0.499);
    kw_brackets_ask_at(slicing, guesses[s] - share * below);
    kw_brackets_ask_at(slicing, guesses[last] + share * above);
}

static bool is_lone(const kw_slicing *slicing, int k) {
    int s = k - slicing->wanted.begin;
    return !are_tight(slicing, s) && !are_tight(slicing, s + 1);
}

/* Candidates are proved by a count beyond each end of the request, which also bounds the gaps there. */
static void ask_at_ends(kw_slicing *slicing, const outlook *view) {
    const double *around = view->around, *last = around + view->count;
    if (view->first == slicing->wanted.begin && slicing->base + view->first > 0)
        kw_brackets_ask_at(slicing, around[1] - 0.499 * (around[1] - around[0]));
    if (view->first + view->count == slicing->wanted.end)
        kw_brackets_ask_at(slicing, last[0] + 0.499 * (last[1] - last[0]));
    if (last[1] - last[0] < slicing->rows->ceiling)
        slicing->reaches[0] = slicing->reaches[1] = kw_greater(last[1] - last[0], slicing->rows->unit);
}

static void fill_batch(kw_slicing *slicing, const outlook *view, kw_batch *batch) {
    for (int j = 0; j < view->count; j++) {
        int k = view->first + j, s = k - slicing->wanted.begin;
        const double *aim = view->around + j + 1;
        if (!are_tight(slicing, s) && are_tight(slicing, s + 1))
            fence_cluster(slicing, s);
        if (!is_lone(slicing, k) || slicing->states[k].stage != KW_UNSTARTED ||
            !(fabs(*aim) < slicing->rows->ceiling))
            continue;
        slicing->states[k].shift = *aim;
        bool is_last = k + 1 == slicing->wanted.end, is_first = s == 0 && slicing->base + k > 0;
        kw_batch_add(batch, k, *aim - (is_first ? 0.45 : 0.9) * (aim[0] - aim[-1]),
                     *aim + (is_last ? 0.45 : 0.9) * (aim[1] - aim[0]));
    }
}

/* Keeps the candidates whose counts fit their indices. Returns how many of them have not converged. */
static int sift(kw_slicing *slicing, kw_batch *batch) {
    kw_batch kept = {0};
    int rough = 0;
    for (int lane = 0; lane < batch->count; lane++) {
        int k = batch->members[lane];
        kw_state *state = &slicing->states[k];
        double offset = state->value - state->shift, blur = KW_NOISE_MARGIN * state->noise;
        int passed = slicing->lanes.counts[lane] - slicing->base - k;
        if (!((passed == 0 && offset >= -blur) || (passed == 1 && offset <= blur))) {
            kw_state_forget(state);
            continue;
        }
        state->stage = KW_SCOUTED;
        state->shift = state->value;
        rough += state->residual > kw_plan_target(slicing, state, kw_batch_gap(batch, lane, state->value));
        kw_batch_add(&kept, k, batch->below[lane], batch->above[lane]);
    }
    *batch = kept;
    return rough;
}

/* A few rough candidates are left to share the lanes of a later pass. */
static kw_status scout_batch(kw_slicing *slicing, kw_batch *batch, kw_error *error) {
    for (int pass = 0; pass < MOST_SCOUTING_PASSES && batch->count > 0; pass++) {
        KW_TRY(kw_iterate_singles(slicing, batch, error));
        if (2 * sift(slicing, batch) < batch->count)
            break;
    }
    return KW_OK;
}

kw_status kw_scout(kw_slicing *slicing, int *next, kw_error *error) {
    while (*next < slicing->wanted.end) {
        int left = slicing->wanted.end - *next, lanes = slicing->lanes.kernel->lanes;
        outlook view = {.first = *next, .count = left < lanes ? left : lanes};
        if (!look_ahead(slicing, &view))
            break;
        kw_batch batch = {0};
        fill_batch(slicing, &view, &batch);
        ask_at_ends(slicing, &view);
        int tried = batch.count;
        KW_TRY(scout_batch(slicing, &batch, error));
        if (2 * batch.count <= tried && tried > 1 && view.error > ROUGH_ERROR) {
            slicing->guesses = NULL;
            break;
        }
        *next += view.count;
    }
    if (slicing->cut_count > 0)
        kw_brackets_cut(slicing);
    return KW_OK;
}
