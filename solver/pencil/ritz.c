/* Rayleigh–Ritz within a cluster. With K = A - σB and h = kw_shift_size(σ), each vector v has a source s
 * with K v = h B s. Every combination is applied to both, so K is never multiplied out. */
#include "solver/pencil/slicing.h"

#include <math.h>

/* Gram–Schmidt, twice. False if the vectors are not independent. Where they nearly are not, cancellation
 * magnifies their rounding, which no residual would show: *hidden bounds that. */
static bool orthonormalise(const kw_rows *rows, int count, kw_state *states, double *hidden) {
    double noise = 0;
    for (int k = 0; k < count; k++) {
        for (int j = 0; j < 2 * k; j++) {
            const kw_state *earlier = &states[j % k];
            double overlap = kw_vector_product(rows, earlier->vector, states[k].vector);
            kw_vector_add(rows, -overlap, earlier->vector, states[k].vector);
            kw_vector_add(rows, -overlap, earlier->source, states[k].source);
        }
        if (k > 0 && kw_vector_product(rows, states[k].vector, states[k].vector) < 0.01)
            kw_vector_update_image(rows, states[k].vector);
        double square = kw_vector_product(rows, states[k].vector, states[k].vector);
        if (!(square > 1e-24 && square < 2))
            return false;
        noise = kw_greater(noise, states[k].noise);
        if (square < 0.1)
            *hidden = kw_greater(*hidden, noise / sqrt(square));
        kw_vector_scale(rows, 1 / sqrt(square), states[k].vector);
        kw_vector_scale(rows, 1 / sqrt(square), states[k].source);
    }
    return true;
}

/* The eigenpairs of VᵀKV / h. It is passed as a full band, since dsbev works by plane rotations, whereas
 * dsyev calls BLAS routines for which OpenBLAS wakes its threads at any size. */
static bool diagonalise(const kw_rows *rows, int count, const kw_state *states, double *band, double *values,
                        double *rotation, double *work) {
    for (int j = 0; j < count; j++)
        for (int i = j; i < count; i++)
            band[j * count + i - j] = (kw_vector_product(rows, states[i].vector, states[j].source) +
                                       kw_vector_product(rows, states[j].vector, states[i].source)) /
                                      2;
    return LAPACKE_dsbev_work(LAPACK_COL_MAJOR, 'V', 'L', count, count - 1, band, count, values, rotation,
                              count, work) == 0;
}

static kw_vector part_of(const kw_state *state, bool source) {
    return source ? state->source : state->vector;
}

static void rotate(const kw_rows *rows, int count, const kw_state *states, bool source,
                   const double *rotation, const kw_vector *copies) {
    for (int k = 0; k < count; k++)
        kw_vector_copy(rows, part_of(&states[k], source), copies[k]);
    for (int k = 0; k < count; k++) {
        kw_vector_scale(rows, rotation[k * count + k], part_of(&states[k], source));
        for (int j = 0; j < count; j++)
            if (j != k)
                kw_vector_add(rows, rotation[k * count + j], copies[j], part_of(&states[k], source));
    }
}

static kw_status project(kw_arena *arena, const kw_rows *rows, int count, kw_state *states, kw_error *error) {
    double *band = KW_NEW(arena, double, count *count), *rotation = KW_NEW(arena, double, count *count);
    double *values = KW_NEW(arena, double, count), *work = KW_NEW(arena, double, 3 * count);
    kw_vector *copies = KW_NEW(arena, kw_vector, count);
    if (!band || !rotation || !values || !work || !copies)
        return KW_FAIL_MEMORY(error);
    for (int k = 0; k < count; k++) {
        states[k].residual = INFINITY;
        states[k].has_vector = false;
        if (!kw_vector_reserve(arena, rows, &copies[k]))
            return KW_FAIL_MEMORY(error);
    }
    double hidden = 0;
    if (!orthonormalise(rows, count, states, &hidden) ||
        !diagonalise(rows, count, states, band, values, rotation, work))
        return KW_OK;
    rotate(rows, count, states, false, rotation, copies);
    rotate(rows, count, states, true, rotation, copies);
    double shift = states->shift, size = kw_shift_size(rows, shift);
    for (int k = 0; k < count; k++) {
        kw_vector_add(rows, -values[k], states[k].vector, states[k].source);
        states[k].value = shift + size * values[k];
        states[k].residual =
            hidden + size * sqrt(fabs(kw_vector_product(rows, states[k].source, states[k].source)));
        states[k].has_vector = true;
    }
    return KW_OK;
}

kw_status kw_rayleigh_ritz(const kw_rows *rows, int count, kw_state *states, kw_error *error) {
    kw_arena scratch = {0};
    kw_status status = project(&scratch, rows, count, states, error);
    kw_arena_release(&scratch);
    return status;
}
