#include "solver/bvp/banded.h"

#include "lib/fail.h"

#include <math.h>
#include <string.h>

/* The first and last column of an equation. */
static void find_span(const kw_bvp_banded *banded, const kw_bvp_reach *reach, int span[2]) {
    span[0] = banded->size - 1, span[1] = 0;
    for (int i = 0; i < 2; i++)
        for (int node = reach->first[i]; node < reach->first[i] + reach->count[i]; node++) {
            int column = kw_bvp_banded_column(banded, node);
            span[0] = column < span[0] ? column : span[0];
            span[1] = column + banded->width - 1 > span[1] ? column + banded->width - 1 : span[1];
        }
}

/* A counting sort by first column. */
static void place_rows(kw_bvp_banded *banded, const kw_bvp_reach *reaches, int *starts) {
    int span[2], lower = 0, upper = 0;
    for (int r = 0; r < banded->size; r++) {
        find_span(banded, &reaches[r], span);
        starts[span[0] + 1]++;
    }
    for (int column = 0; column < banded->size; column++)
        starts[column + 1] += starts[column];
    for (int r = 0; r < banded->size; r++) {
        find_span(banded, &reaches[r], span);
        int place = banded->places[r] = starts[span[0]]++;
        lower = place - span[0] > lower ? place - span[0] : lower;
        upper = span[1] - place > upper ? span[1] - place : upper;
    }
    banded->band =
        (kw_band){.rows = banded->size, .columns = banded->size, .lower = lower, .upper = upper + lower};
}

kw_status kw_bvp_banded_create(kw_arena *arena, int nodes, int width, const kw_bvp_reach *reaches,
                               kw_bvp_banded *banded, kw_error *error) {
    int size = nodes * width;
    *banded = (kw_bvp_banded){.nodes = nodes, .width = width, .size = size};
    for (const kw_bvp_reach *reach = reaches; reach < reaches + size; reach++)
        banded->folded |= reach->count[0] && reach->count[1] && reach->first[1] > reach->first[0];
    int *starts = KW_NEW(arena, int, size + 1);
    banded->places = KW_NEW(arena, int, size);
    banded->pivots = KW_NEW(arena, lapack_int, size);
    banded->room = KW_NEW(arena, double, 3 * size);
    if (!starts || !banded->places || !banded->pivots || !banded->room)
        return KW_FAIL_MEMORY(error);
    banded->column_scales = banded->room + size;
    banded->row_scales = banded->room + 2 * size;
    place_rows(banded, reaches, starts);
    return kw_band_allocate(arena, &banded->band, error);
}

void kw_bvp_banded_clear(kw_bvp_banded *banded) {
    memset(banded->band.data, 0, (size_t)banded->size * (size_t)banded->band.stride * sizeof(double));
}

kw_status kw_bvp_banded_export(kw_arena *arena, const kw_bvp_banded *banded, kw_band *matrix,
                               kw_error *error) {
    const kw_band *band = &banded->band;
    *matrix = (kw_band){.rows = band->rows,
                        .columns = band->columns,
                        .lower = band->lower,
                        .upper = band->upper - band->lower};
    KW_TRY(kw_band_allocate(arena, matrix, error));
    for (int column = 0; column < matrix->columns; column++)
        for (int row = kw_band_first_row(matrix, column); row < kw_band_end_row(matrix, column); row++)
            *kw_band_at(matrix, row, column) = *kw_band_at(band, row, column);
    return KW_OK;
}

/* Scaling columns would not change the pivots, so their scales only weigh the rows. */
static bool equilibrate(kw_bvp_banded *banded) {
    const kw_band *band = &banded->band;
    double *scales = banded->row_scales;
    memset(scales, 0, (size_t)banded->size * sizeof *scales);
    for (int node = 0; node < banded->nodes; node++)
        for (int c = 0; c < banded->width; c++) {
            int column = kw_bvp_banded_column(banded, node) + c;
            for (int row = kw_band_first_row(band, column); row < kw_band_end_row(band, column); row++)
                scales[row] +=
                    fabs(*kw_band_at(band, row, column)) * banded->column_scales[node * banded->width + c];
        }
    for (int row = 0; row < banded->size; row++) {
        scales[row] = 1 / scales[row];
        if (!isfinite(scales[row]))
            return false;
    }
    for (int column = 0; column < banded->size; column++)
        for (int row = kw_band_first_row(band, column); row < kw_band_end_row(band, column); row++)
            *kw_band_at(band, row, column) *= scales[row];
    return true;
}

bool kw_bvp_banded_factorise(kw_bvp_banded *banded) {
    const kw_band *band = &banded->band;
    return equilibrate(banded) &&
           LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, banded->size, banded->size, band->lower,
                               band->upper - band->lower, band->data, band->stride, banded->pivots) == 0;
}

static void substitute(const kw_bvp_banded *banded, char transposed) {
    const kw_band *band = &banded->band;
    LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, transposed, banded->size, band->lower, band->upper - band->lower, 1,
                        band->data, band->stride, banded->pivots, banded->room, banded->size);
}

void kw_bvp_banded_solve(const kw_bvp_banded *banded, double *vector) {
    for (int r = 0; r < banded->size; r++)
        banded->room[banded->places[r]] = vector[r] * banded->row_scales[banded->places[r]];
    substitute(banded, 'N');
    for (int node = 0; node < banded->nodes; node++)
        for (int c = 0; c < banded->width; c++)
            vector[node * banded->width + c] = banded->room[kw_bvp_banded_column(banded, node) + c];
}

void kw_bvp_banded_solve_transposed(const kw_bvp_banded *banded, double *vector) {
    for (int node = 0; node < banded->nodes; node++)
        for (int c = 0; c < banded->width; c++)
            banded->room[kw_bvp_banded_column(banded, node) + c] = vector[node * banded->width + c];
    substitute(banded, 'T');
    for (int r = 0; r < banded->size; r++)
        vector[r] = banded->room[banded->places[r]] * banded->row_scales[banded->places[r]];
}
