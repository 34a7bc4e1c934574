#include "lib/band.h"

#include "lib/fail.h"

#include <limits.h>
#include <stdlib.h>

kw_status kw_band_allocate(kw_arena *arena, kw_band *band, kw_error *error) {
    if (band->stride == 0)
        band->stride = band->lower + band->upper + 1;
    band->data = KW_NEW(arena, double, (size_t)band->columns *(size_t)band->stride);
    return band->data ? KW_OK : KW_FAIL_MEMORY(error);
}

kw_status kw_band_create(int rows, int columns, int lower, int upper, kw_band *band, kw_error *error) {
    *band = (kw_band){0};
    if (rows < 1 || columns < 1 || lower < 0 || upper < 0 || lower >= INT_MAX - upper)
        return KW_FAIL(error, KW_INVALID, "there is no %d by %d matrix with %d diagonals below and %d above",
                       rows, columns, lower, upper);
    int stride = lower + upper + 1;
    double *data = calloc((size_t)columns * (size_t)stride, sizeof *data);
    if (!data)
        return KW_FAIL_MEMORY(error);
    *band = (kw_band){rows, columns, lower, upper, stride, 0, data};
    return KW_OK;
}

kw_status kw_band_create_symmetric(int size, int lower, kw_band *band, kw_error *error) {
    KW_TRY(kw_band_create(size, size, lower, 0, band, error));
    band->symmetric = 1;
    return KW_OK;
}

void kw_band_destroy(kw_band *band) {
    if (!band)
        return;
    free(band->data);
    *band = (kw_band){0};
}

double kw_band_get(const kw_band *band, int row, int column) {
    int mirrored = band->symmetric && row < column;
    int i = mirrored ? column : row, j = mirrored ? row : column;
    if (j < 0 || j >= band->columns || i < kw_band_first_row(band, j) || i >= kw_band_end_row(band, j))
        return 0;
    return *kw_band_at(band, i, j);
}

void kw_band_multiply(const kw_band *band, const double *vector, double *product) {
    for (int i = 0; i < band->rows; i++)
        product[i] = 0;
    for (int j = 0; j < band->columns; j++) {
        int end = kw_band_end_row(band, j);
        for (int i = kw_band_first_row(band, j); i < end; i++)
            product[i] += *kw_band_at(band, i, j) * vector[j];
        for (int i = j + 1; band->symmetric && i < end; i++)
            product[j] += *kw_band_at(band, i, j) * vector[i];
    }
}
