#include "solver/pencil/slicing.h"

#include "lib/simd.h"

#include <math.h>

enum {
    NEIGHBOURS = 48,   /* tracked on each side of the request */
    FIRST_STRETCH = 8, /* states to find by counts, before their trend is looked for */
    MOST_ROUNDS = 2000,
    MOST_PASSES = 100
};

static void open_brackets(kw_slicing *slicing) {
    for (int k = -1; k <= slicing->tracked; k++) {
        slicing->low[k] = -INFINITY;
        slicing->high[k] = INFINITY;
    }
    if (slicing->base == 0)
        slicing->high[-1] = -INFINITY;
    if (slicing->base + slicing->tracked == slicing->rows->rank)
        slicing->low[slicing->tracked] = INFINITY;
}

static kw_status set_up(kw_slicing *slicing, const kw_kernel *kernel, int count, kw_error *error) {
    const kw_rows *rows = slicing->rows;
    kw_arena *arena = slicing->arena;
    int first = slicing->request->first;
    /* Where B is singular, the indices mean nothing until a shift is found that has no state below it. */
    slicing->base = first > NEIGHBOURS && rows->rank == rows->size ? first - NEIGHBOURS : 0;
    slicing->wanted = (kw_group){first - slicing->base, first - slicing->base + count};
    slicing->frontier = slicing->wanted.begin;
    int beyond = rows->rank - first - count;
    slicing->tracked = slicing->wanted.end + (beyond < NEIGHBOURS ? beyond : NEIGHBOURS);
    slicing->states = KW_NEW(arena, kw_state, slicing->tracked);
    double *bounds = KW_NEW(arena, double, 2 * (slicing->tracked + 2));
    slicing->cuts = KW_NEW(arena, kw_cut, 3 * count + 2 * NEIGHBOURS + 4);
    slicing->ready = KW_NEW(arena, kw_group, count);
    if (!slicing->states || !bounds || !slicing->cuts || !slicing->ready ||
        !kw_vector_reserve(arena, rows, &slicing->start))
        return KW_FAIL_MEMORY(error);
    slicing->low = bounds + 1;
    slicing->high = bounds + slicing->tracked + 3;
    open_brackets(slicing);
    slicing->reaches[0] = slicing->reaches[1] = rows->unit * (first + count) * (first + count);
    slicing->growth_limit = KW_COUNT_GROWTH;
    kw_vector_randomise(rows, &slicing->seed, slicing->start);
    return kw_lanes_create(arena, rows, kernel, &slicing->lanes, error);
}

static kw_group group_around(const kw_slicing *slicing, int k) {
    kw_group group = {k, k + 1};
    while (group.begin > 0 && slicing->low[group.begin] < slicing->high[group.begin - 1])
        group.begin--;
    while (group.end < slicing->tracked && slicing->low[group.end] < slicing->high[group.end - 1])
        group.end++;
    return group;
}

static void confirm_groups(kw_slicing *slicing) {
    for (int k = slicing->wanted.begin; k < slicing->frontier;) {
        kw_stage stage = slicing->states[k].stage;
        if (stage != KW_SCOUTED && stage != KW_ITERATED) {
            k++;
            continue;
        }
        kw_group group = group_around(slicing, k);
        kw_brackets_confirm(slicing, group);
        k = group.end;
    }
}

static kw_status plan_round(kw_slicing *slicing, kw_error *error) {
    const kw_rows *rows = slicing->rows;
    if (slicing->high[0] <= -rows->ceiling)
        return KW_FAIL(error, KW_UNMET, "the spectrum is not bounded below");
    while (slicing->wanted.end > slicing->wanted.begin &&
           slicing->low[slicing->wanted.end - 1] >= rows->ceiling)
        slicing->wanted.end--;
    slicing->frontier = slicing->frontier < slicing->wanted.end ? slicing->frontier : slicing->wanted.end;
    slicing->ready_count = 0;
    confirm_groups(slicing);
    if (rows->rank < rows->size && isinf(slicing->low[0])) {
        kw_brackets_ask(slicing, slicing->low[0], slicing->high[0], 1);
        return KW_OK;
    }
    for (int k = slicing->wanted.begin; k < slicing->frontier;) {
        if (slicing->states[k].stage == KW_FINISHED) {
            k++;
            continue;
        }
        if (slicing->states[k].passes > MOST_PASSES || slicing->round > MOST_ROUNDS)
            return KW_FAIL(error, KW_UNMET, "rounding in the matrices hides state %d", slicing->base + k);
        kw_group group = group_around(slicing, k);
        kw_plan_group(slicing, group);
        k = group.end;
    }
    return KW_OK;
}

/* Counts go first, so that as many states as possible share the lanes of a pass. */
static kw_status finish_up_to_frontier(kw_slicing *slicing, kw_error *error) {
    for (slicing->round = 0;; slicing->round++) {
        KW_TRY(kw_slicing_poll(slicing, error));
        KW_TRY(plan_round(slicing, error));
        if (slicing->cut_count > 0)
            kw_brackets_cut(slicing);
        else if (slicing->ready_count > 0)
            KW_TRY(kw_iterate_ready(slicing, error));
        else
            return KW_OK;
    }
}

/* Scouts as far as it can see. Where it cannot, the brackets find a stretch of states, longer each time. */
static kw_status converge(kw_slicing *slicing, kw_error *error) {
    for (int stretch = FIRST_STRETCH; slicing->frontier < slicing->wanted.end; stretch *= 2) {
        KW_TRY(kw_scout(slicing, &slicing->frontier, error));
        int left = slicing->wanted.end - slicing->frontier;
        slicing->frontier += left < stretch ? left : stretch;
        KW_TRY(finish_up_to_frontier(slicing, error));
    }
    return KW_OK;
}

/* Eight vectors at a time, which fill a cache line. */
static void copy_vectors(const kw_rows *rows, const kw_state *states, int count, size_t stride,
                         double *vectors) {
    const double *columns[8];
    for (int s = 0; s < count; s++)
        columns[s] = states[s].vector.x;
    for (size_t i = 0; i < (size_t)rows->size; i++, vectors += stride) {
        double scale = rows->scale[i];
        for (int s = 0; s < count; s++)
            vectors[s] = columns[s][i] * scale;
    }
}

static kw_status hand_over(kw_arena *arena, const kw_slicing *slicing, kw_eigenpairs *pairs,
                           kw_error *error) {
    const kw_rows *rows = slicing->rows;
    int count = slicing->wanted.end - slicing->wanted.begin;
    size_t stride = (size_t)kw_round_up(count, 8);
    *pairs = (kw_eigenpairs){.count = count, .stride = (int)stride};
    pairs->values = KW_NEW(arena, double, stride);
    pairs->errors = KW_NEW(arena, double, stride);
    pairs->noises = KW_NEW(arena, double, stride);
    pairs->vectors = KW_NEW(arena, double, (size_t)rows->size *stride);
    if (!pairs->values || !pairs->errors || !pairs->noises || !pairs->vectors)
        return KW_FAIL_MEMORY(error);
    for (int s = 0; s < count; s++) {
        const kw_state *state = &slicing->states[slicing->wanted.begin + s];
        pairs->values[s] = state->value;
        pairs->errors[s] = state->error;
        pairs->noises[s] = state->noise;
        if (s % 8 == 0)
            copy_vectors(rows, state, count - s < 8 ? count - s : 8, stride, pairs->vectors + s);
    }
    return KW_OK;
}

static kw_status find_states(kw_slicing *slicing, const kw_kernel *kernel, kw_error *error) {
    int available = slicing->rows->rank - slicing->request->first;
    int count = slicing->request->count < available ? slicing->request->count : available;
    if (count <= 0)
        return KW_OK;
    KW_TRY(set_up(slicing, kernel, count, error));
    KW_TRY(converge(slicing, error));
    return kw_orthogonalise(slicing, error);
}

kw_status kw_slice(kw_arena *arena, const kw_rows *rows, const kw_kernel *kernel,
                   const kw_pencil_request *request, kw_eigenpairs *pairs, kw_error *error) {
    kw_arena scratch = {0};
    kw_slicing slicing = {
        .arena = &scratch, .rows = rows, .request = request, .guesses = request->guesses, .seed = 1};
    kw_status status = find_states(&slicing, kernel, error);
    if (status == KW_OK)
        status = hand_over(arena, &slicing, pairs, error);
    kw_arena_release(&scratch);
    return status;
}
