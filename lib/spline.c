#include "lib/spline.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_DIMENSION = 1000000
};

kw_status kw_check_dimension(int dimension, kw_error *error) {
    if (dimension < 1 || dimension > MAX_DIMENSION)
        return KW_FAIL(error, KW_INVALID, "the dimension must be from 1 to %d, not %d", MAX_DIMENSION,
                       dimension);
    return KW_OK;
}

kw_status kw_spline_start(kw_basis *basis, int dimension, kw_spline **spline, kw_error *error) {
    size_t padding = (size_t)(basis->order + 2) * (size_t)dimension;
    size_t total = (size_t)basis->size * (size_t)dimension + 2 * padding;
    kw_spline *made = calloc(1, sizeof *made + total * sizeof(double));
    *spline = made;
    if (!made) {
        kw_basis_destroy(basis);
        return KW_FAIL_MEMORY(error);
    }
    *made = (kw_spline){basis, dimension, made->storage + padding};
    return KW_OK;
}

kw_status kw_spline_start_on_copy(const kw_basis *basis, int dimension, kw_spline **spline, kw_error *error) {
    kw_basis *copy = NULL;
    KW_TRY(kw_basis_assemble(basis->kind, basis->order, basis->knot_count, basis->knots, &copy, error));
    return kw_spline_start(copy, dimension, spline, error);
}

kw_status kw_spline_finish(kw_spline **spline, kw_status status, kw_error *error) {
    kw_spline *made = *spline;
    size_t dimension = (size_t)made->dimension, total = (size_t)made->basis->size * dimension;
    if (status == KW_OK && kw_check_finite("", total, made->coefficients, NULL) != KW_OK)
        status = KW_FAIL(error, KW_UNMET, "the spline's coefficients overflow; rescale the data");
    if (status != KW_OK) {
        kw_spline_destroy(made);
        *spline = NULL;
        return status;
    }
    if (made->basis->kind == KW_BASIS_PERIODIC)
        for (size_t i = 0; i < (size_t)made->basis->order * dimension; i++)
            made->coefficients[total + i] = made->coefficients[i];
    return KW_OK;
}

kw_status kw_spline_create(const kw_basis *basis, int dimension, const double *coefficients,
                           kw_spline **spline, kw_error *error) {
    *spline = NULL;
    KW_TRY(kw_check_dimension(dimension, error));
    size_t total = (size_t)basis->size * (size_t)dimension;
    KW_TRY(kw_check_finite("coefficients", total, coefficients, error));
    KW_TRY(kw_spline_start_on_copy(basis, dimension, spline, error));
    memcpy((*spline)->coefficients, coefficients, total * sizeof *coefficients);
    return kw_spline_finish(spline, KW_OK, error);
}

void kw_spline_destroy(kw_spline *spline) {
    if (spline)
        kw_basis_destroy(spline->basis);
    free(spline);
}

const kw_basis *kw_spline_basis(const kw_spline *spline) {
    return spline->basis;
}

const double *kw_spline_coefficients(const kw_spline *spline) {
    return spline->coefficients;
}

int kw_spline_dimension(const kw_spline *spline) {
    return spline->dimension;
}
