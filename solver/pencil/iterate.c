/* Passes of inverse iteration: one factorisation, and a few steps with it. */
#include "solver/pencil/slicing.h"

#include <math.h>

enum {
    /* A cluster's vectors are iterated apart, and drift together by up to a factor of three a step. */
    CLUSTER_STEPS = 3,
    PIVOTED_STEPS = 2
};

static kw_status prepare(kw_slicing *slicing, kw_state *state, bool is_single, kw_error *error) {
    const kw_rows *rows = slicing->rows;
    if (!kw_vector_reserve(slicing->arena, rows, &state->vector) ||
        (!is_single && !kw_vector_reserve(slicing->arena, rows, &state->source)))
        return KW_FAIL_MEMORY(error);
    state->last_residual = state->passes > 0 ? state->residual : INFINITY;
    state->passes++;
    state->stage = KW_ITERATED;
    return KW_OK;
}

/* Spare lanes take counts that have been asked for. */
static void factor_batch(kw_slicing *slicing, const kw_batch *batch) {
    kw_lanes *lanes = &slicing->lanes;
    double shifts[KW_MOST_LANES];
    int filled = 0;
    for (; filled < batch->count; filled++)
        shifts[filled] = slicing->states[batch->members[filled]].shift;
    while (filled < lanes->kernel->lanes && slicing->cut_count > 0)
        shifts[filled++] = slicing->cuts[--slicing->cut_count].low;
    kw_lanes_factor(lanes, filled, shifts);
    for (int lane = batch->count; lane < filled; lane++)
        kw_brackets_record_lane(slicing, lane);
}

/* *all_started says whether every member had a vector to go on from. */
static kw_status start_batch(kw_slicing *slicing, const kw_batch *batch, bool singles, bool *all_started,
                             kw_error *error) {
    KW_TRY(kw_slicing_poll(slicing, error));
    slicing->lanes.kernel->fill(&slicing->lanes, slicing->start.bx);
    *all_started = true;
    for (int lane = 0; lane < batch->count; lane++) {
        kw_state *state = &slicing->states[batch->members[lane]];
        KW_TRY(prepare(slicing, state, singles, error));
        /* A cluster's members need starts of their own, and so does a state that strayed from the shared one.
         */
        bool needs_start = !state->has_vector && (!singles || state->passes > 1);
        if (needs_start)
            kw_vector_randomise(slicing->rows, &slicing->seed, state->vector);
        if (state->has_vector || needs_start)
            kw_lanes_load(&slicing->lanes, lane, state->vector);
        *all_started &= state->has_vector;
        state->has_vector = true;
    }
    factor_batch(slicing, batch);
    return KW_OK;
}

static void read_lane(const kw_lanes *lanes, int lane, kw_state *state) {
    state->value = state->shift + lanes->offsets[lane];
    state->residual = lanes->residuals[lane];
    state->noise = lanes->noises[lane];
    state->growth = lanes->growths[lane];
}

/* Whether to go on with these factors, when new ones cost about `price` steps. A residual that is still large
 * would give the next pass a poor shift. */
static bool wants_step(const kw_slicing *slicing, const kw_state *state, double gap, double rate, int steps) {
    int price = 1 + slicing->rows->width / 24;
    double target = kw_plan_target(slicing, state, gap), residual = state->residual;
    if (!(residual > target && rate < 1) || steps > 2 * price + 2)
        return false;
    if (residual > 0.05 * gap && steps <= price)
        return true;
    for (int step = 0; step <= price; step++)
        residual *= rate;
    return residual <= target;
}

static bool read_step(kw_slicing *slicing, const kw_batch *batch, int steps, bool is_first) {
    bool wanted = false;
    slicing->lanes.kernel->measure(&slicing->lanes);
    for (int lane = 0; lane < batch->count; lane++) {
        kw_state *state = &slicing->states[batch->members[lane]];
        double before = state->residual;
        read_lane(&slicing->lanes, lane, state);
        double gap = kw_batch_gap(batch, lane, state->value);
        double rate = is_first ? fabs(state->value - state->shift) / fabs(gap) : state->residual / before;
        wanted = wanted || wants_step(slicing, state, gap, rate, steps);
    }
    return wanted;
}

kw_status kw_iterate_singles(kw_slicing *slicing, const kw_batch *batch, kw_error *error) {
    kw_lanes *lanes = &slicing->lanes;
    bool all_started = false;
    KW_TRY(start_batch(slicing, batch, true, &all_started, error));
    int first_measured = all_started ? 1 : 2, steps = 0;
    do
        kw_lanes_iterate(lanes);
    while (++steps < first_measured || read_step(slicing, batch, steps, steps == first_measured));
    for (int lane = 0; lane < batch->count; lane++) {
        kw_state *state = &slicing->states[batch->members[lane]];
        kw_lanes_store(lanes, lane, state->vector);
        if (fabs(lanes->offsets[lane]) > KW_NOISE_MARGIN * state->noise)
            kw_brackets_record_lane(slicing, lane);
    }
    return KW_OK;
}

static kw_status iterate_members(kw_slicing *slicing, const kw_batch *batch, kw_error *error) {
    kw_lanes *lanes = &slicing->lanes;
    bool all_started = false;
    KW_TRY(start_batch(slicing, batch, false, &all_started, error));
    for (int step = 0; step < CLUSTER_STEPS; step++)
        kw_lanes_iterate(lanes);
    lanes->kernel->measure(lanes);
    for (int lane = 0; lane < batch->count; lane++) {
        kw_state *state = &slicing->states[batch->members[lane]];
        read_lane(lanes, lane, state);
        kw_lanes_store(lanes, lane, state->vector);
        kw_lanes_store_source(lanes, lane, state->source);
    }
    return KW_OK;
}

static kw_status iterate_pivoted(kw_slicing *slicing, kw_group group, kw_error *error) {
    const kw_rows *rows = slicing->rows;
    double shift = slicing->states[group.begin].shift;
    KW_TRY(kw_slicing_poll(slicing, error));
    KW_TRY(kw_pivoted_factor(slicing->arena, rows, shift, &slicing->lu, error));
    for (int k = group.begin; k < group.end; k++) {
        kw_state *state = &slicing->states[k];
        KW_TRY(prepare(slicing, state, false, error));
        if (!state->has_vector)
            kw_vector_randomise(rows, &slicing->seed, state->vector);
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

static kw_status flush(kw_slicing *slicing, kw_batch *batch, bool singles, kw_error *error) {
    if (batch->count > 0)
        KW_TRY((singles ? kw_iterate_singles : iterate_members)(slicing, batch, error));
    batch->count = 0;
    return KW_OK;
}

/* Runs either the single states or the members of clusters through the lanes. */
static kw_status iterate_in_lanes(kw_slicing *slicing, bool singles, kw_error *error) {
    kw_batch batch = {0};
    for (int g = 0; g < slicing->ready_count; g++) {
        kw_group group = slicing->ready[g];
        if (slicing->states[group.begin].pivoted || (group.end - group.begin == 1) != singles)
            continue;
        for (int k = group.begin; k < group.end; k++) {
            kw_batch_add(&batch, k, slicing->high[group.begin - 1], slicing->low[group.end]);
            if (batch.count == slicing->lanes.kernel->lanes)
                KW_TRY(flush(slicing, &batch, singles, error));
        }
    }
    return flush(slicing, &batch, singles, error);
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
