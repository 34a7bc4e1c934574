/* One pass of inverse iteration over the groups that are ready. */
#include "solver/pencil/slicing.h"

#include <math.h>

enum {
    /* A cluster's vectors are iterated apart, and drift together by up to a factor of three a step. */
    CLUSTER_STEPS = 3,
    PIVOTED_STEPS = 2
};

/* States that share a factorisation call, one to a lane. */
typedef struct batch {
    int count;
    int members[KW_MOST_LANES];
} batch;

static kw_status prepare(kw_slicing *slicing, kw_state *state, bool is_single, kw_error *error) {
    const kw_rows *rows = slicing->rows;
    if (!kw_vector_reserve(slicing->arena, rows, &state->vector) ||
        (!is_single && !kw_vector_reserve(slicing->arena, rows, &state->source)))
        return KW_FAIL_MEMORY(error);
    if (!state->has_vector && (!is_single || state->passes > 0)) {
        kw_vector_randomise(rows, &slicing->seed, state->vector);
        state->has_vector = true;
    }
    state->last_residual = state->passes > 0 ? state->residual : INFINITY;
    state->passes++;
    state->stage = KW_ITERATED;
    return KW_OK;
}

static void load(kw_slicing *slicing, const batch *work) {
    double shifts[KW_MOST_LANES];
    for (int lane = 0; lane < work->count; lane++) {
        kw_state *state = &slicing->states[work->members[lane]];
        shifts[lane] = state->shift;
        kw_lanes_load(&slicing->lanes, lane, state->has_vector ? state->vector : slicing->start);
        state->has_vector = true;
    }
    kw_lanes_factor(&slicing->lanes, work->count, shifts);
}

static void read_lane(const kw_lanes *lanes, int lane, kw_state *state) {
    state->value = state->shift + lanes->offsets[lane];
    state->residual = lanes->residuals[lane];
    state->noise = lanes->noises[lane];
    state->growth = lanes->growths[lane];
}

/* Whether to go on with these factors, when new ones cost as much as `price` steps. */
static bool wants_step(const kw_slicing *slicing, int k, int steps, int price) {
    const kw_state *state = &slicing->states[k];
    double gap = kw_brackets_gap(slicing, (kw_group){k, k + 1}, state->value, state->value);
    double target = kw_plan_target(slicing, state, gap), residual = state->residual;
    if (!(residual > target))
        return false;
    if (steps <= price && (state->passes == 1 || steps < price))
        return true;
    double rate = fabs(state->value - state->shift) / gap;
    for (int step = 0; step < price; step++)
        residual *= rate;
    return gap > 0 && residual <= target && steps <= 2 * price + 2;
}

static void iterate_singles(kw_slicing *slicing, const batch *work) {
    kw_lanes *lanes = &slicing->lanes;
    int price = 1 + slicing->rows->width / 24;
    load(slicing, work);
    for (int steps = 1, wanted = 1; wanted; steps++) {
        kw_lanes_iterate(lanes);
        wanted = 0;
        for (int lane = 0; lane < work->count; lane++) {
            read_lane(lanes, lane, &slicing->states[work->members[lane]]);
            wanted = wanted || wants_step(slicing, work->members[lane], steps, price);
        }
    }
    for (int lane = 0; lane < work->count; lane++) {
        kw_state *state = &slicing->states[work->members[lane]];
        kw_lanes_store(lanes, lane, state->vector);
        if (fabs(lanes->offsets[lane]) > KW_NOISE_MARGIN * state->noise && state->growth <= KW_COUNT_GROWTH)
            kw_brackets_record(slicing, state->shift, lanes->counts[lane]);
    }
}

static void iterate_members(kw_slicing *slicing, const batch *work) {
    kw_lanes *lanes = &slicing->lanes;
    load(slicing, work);
    for (int step = 0; step < CLUSTER_STEPS; step++)
        kw_lanes_iterate(lanes);
    for (int lane = 0; lane < work->count; lane++) {
        kw_state *state = &slicing->states[work->members[lane]];
        read_lane(lanes, lane, state);
        kw_lanes_store(lanes, lane, state->vector);
        kw_lanes_store_previous(lanes, lane, state->source);
        kw_vector_scale(slicing->rows, lanes->gains[lane], state->source);
    }
}

static kw_status iterate_pivoted(kw_slicing *slicing, kw_group group, kw_error *error) {
    const kw_rows *rows = slicing->rows;
    double shift = slicing->states[group.begin].shift;
    KW_TRY(kw_slicing_poll(slicing, error));
    KW_TRY(kw_pivoted_factor(slicing->arena, rows, shift, &slicing->lu, error));
    for (int k = group.begin; k < group.end; k++) {
        kw_state *state = &slicing->states[k];
        KW_TRY(prepare(slicing, state, false, error));
        for (int step = 0; step < PIVOTED_STEPS; step++) {
            kw_vector_copy(rows, state->vector, state->source);
            kw_vector_scale(rows, kw_pivoted_iterate(&slicing->lu, state->source, state->vector),
                            state->source);
        }
        state->noise = kw_vector_noise(rows, shift, state->vector);
        state->growth = 1;
    }
    return KW_OK;
}

static kw_status flush(kw_slicing *slicing, batch *work, bool singles, kw_error *error) {
    if (work->count == 0)
        return KW_OK;
    KW_TRY(kw_slicing_poll(slicing, error));
    (singles ? iterate_singles : iterate_members)(slicing, work);
    work->count = 0;
    return KW_OK;
}

/* Runs either the single states or the members of clusters through the lanes. */
static kw_status iterate_in_lanes(kw_slicing *slicing, bool singles, kw_error *error) {
    batch work = {0};
    for (int g = 0; g < slicing->ready_count; g++) {
        kw_group group = slicing->ready[g];
        if (slicing->states[group.begin].pivoted || (group.end - group.begin == 1) != singles)
            continue;
        for (int k = group.begin; k < group.end; k++) {
            KW_TRY(prepare(slicing, &slicing->states[k], singles, error));
            work.members[work.count++] = k;
            if (work.count == slicing->lanes.kernel->lanes)
                KW_TRY(flush(slicing, &work, singles, error));
        }
    }
    return flush(slicing, &work, singles, error);
}

kw_status kw_iterate_ready(kw_slicing *slicing, kw_error *error) {
    KW_TRY(iterate_in_lanes(slicing, true, error));
    KW_TRY(iterate_in_lanes(slicing, false, error));
    for (int g = 0; g < slicing->ready_count; g++) {
        kw_group group = slicing->ready[g];
        kw_state *states = slicing->states + group.begin;
        if (states->pivoted)
            KW_TRY(iterate_pivoted(slicing, group, error));
        if (states->pivoted || group.end - group.begin > 1)
            KW_TRY(kw_rayleigh_ritz(slicing->rows, group.end - group.begin, states, error));
    }
    return KW_OK;
}
