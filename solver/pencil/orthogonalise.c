/* Vectors that were found apart overlap by up to their residuals over the distance between their values.
 * This removes the overlaps that could matter. */
#include "solver/pencil/slicing.h"

#include <float.h>
#include <math.h>

enum {
    REPAIR_STEPS = 4
};

/* At the least 1e-13, or the ε a vector that any orthogonalisation of many leaves. */
static double allowed_overlap(const kw_slicing *slicing) {
    double least = kw_greater(1e-13, 2 * DBL_EPSILON * (slicing->wanted.end - slicing->wanted.begin));
    return kw_greater(kw_lesser(slicing->request->vector_tolerance, 0.01), least);
}

/* Takes the earlier states out of state k, none of which has more than `doubt`. Returns the squared length
 * that was left, before it is made 1 again. */
static double remove_earlier(kw_slicing *slicing, int k, double doubt) {
    const kw_rows *rows = slicing->rows;
    kw_state *state = &slicing->states[k];
    double allowed = allowed_overlap(slicing);
    bool changed = false;
    for (int j = k - 1; j >= slicing->wanted.begin; j--) {
        const kw_state *earlier = &slicing->states[j];
        double distance = state->value - earlier->value;
        if (kw_state_radius(state) + doubt < allowed * distance)
            break;
        if (kw_state_radius(state) + kw_state_radius(earlier) < allowed * distance)
            continue;
        double overlap = kw_vector_product(rows, earlier->vector, state->vector);
        if (fabs(overlap) <= allowed)
            continue;
        kw_vector_add(rows, -overlap, earlier->vector, state->vector);
        state->error += overlap * overlap * (distance + earlier->error);
        changed = true;
    }
    if (!changed)
        return 1;
    double square = kw_vector_product(rows, state->vector, state->vector);
    if (square > 0)
        kw_vector_scale(rows, 1 / sqrt(square), state->vector);
    return square;
}

/* Noisy counts can part a multiple eigenvalue, whose states may then find the same vector. This finds
 * another, by inverse iteration that is kept orthogonal to the earlier ones. */
static kw_status replace_vector(kw_slicing *slicing, int k, double doubt, kw_error *error) {
    const kw_rows *rows = slicing->rows;
    kw_state *state = &slicing->states[k];
    double shift = state->value - KW_NOISE_MARGIN * state->noise, own_error = state->error, square = 0;
    if (!kw_vector_reserve(slicing->arena, rows, &state->source))
        return KW_FAIL_MEMORY(error);
    KW_TRY(kw_slicing_poll(slicing, error));
    KW_TRY(kw_pivoted_factor(slicing->arena, rows, shift, &slicing->lu, error));
    kw_vector_randomise(rows, &slicing->seed, state->vector);
    for (int step = 0; step < REPAIR_STEPS; step++) {
        kw_vector_copy(rows, state->vector, state->source);
        kw_vector_scale(rows, kw_pivoted_iterate(&slicing->lu, state->source, state->vector), state->source);
        double offset = kw_shift_size(rows, shift) * kw_vector_product(rows, state->source, state->vector);
        state->error = own_error + kw_greater(fabs(shift + offset - state->value) - state->noise, 0);
        remove_earlier(slicing, k, doubt);
        kw_vector_update_image(rows, state->vector);
        square = remove_earlier(slicing, k, doubt);
    }
    if (!(square > 0.5))
        return KW_FAIL(error, KW_UNMET, "rounding hides the eigenvector of state %d", slicing->base + k);
    return KW_OK;
}

kw_status kw_orthogonalise(kw_slicing *slicing, kw_error *error) {
    double doubt = 0;
    for (int k = slicing->wanted.begin + 1; k < slicing->wanted.end; k++) {
        kw_state *state = &slicing->states[k];
        if ((k - slicing->wanted.begin) % 32 == 0)
            KW_TRY(kw_slicing_poll(slicing, error));
        /* Values that rounding cannot tell apart may have come out in either order. */
        state->value = kw_greater(state->value, state[-1].value);
        doubt = kw_greater(doubt, kw_state_radius(state - 1));
        double square = remove_earlier(slicing, k, doubt);
        if (!(square > 0.01))
            KW_TRY(replace_vector(slicing, k, doubt, error));
        else if (square < 0.99)
            remove_earlier(slicing, k, doubt);
    }
    return KW_OK;
}
