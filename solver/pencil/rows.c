#include "solver/pencil/rows.h"

#include "lib/fail.h"
#include "lib/simd.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

static int padded_width(int width) {
    if (width <= 15)
        return width < 3 ? 3 : width | 1;
    return width <= KW_WIDEST_NARROW ? width | 3 : width;
}

static double diagonal_of(const kw_band *band, int i) {
    return band->data[(size_t)i * (size_t)band->stride];
}

/* A power of two within a factor of two of 1/√size. */
static double inverse_root(double size) {
    uint64_t bits = 0;
    memcpy(&bits, &size, sizeof bits);
    bits = (1023 + 511 - (bits >> 53)) << 52;
    memcpy(&size, &bits, sizeof bits);
    return size;
}

/* The least |A_ii| / B_ii that is not zero, or 1. */
static double least_diagonal_ratio(const kw_band *a, const kw_band *b) {
    double least = INFINITY;
    for (int i = 0; i < a->rows; i++) {
        double ratio = fabs(diagonal_of(a, i)) / diagonal_of(b, i);
        if (ratio > 0 && ratio < least)
            least = ratio;
    }
    return isfinite(least) ? least : 1;
}

static void choose_scales(kw_rows *rows, const kw_band *a, const kw_band *b) {
    double ratio = least_diagonal_ratio(a, b);
    for (int i = 0; i < rows->size; i++) {
        double size = diagonal_of(a, i) != 0 ? fabs(diagonal_of(a, i)) : ratio * fabs(diagonal_of(b, i));
        rows->scale[i] = size > 0 ? inverse_root(size) : 1;
        rows->weight[i] = size > 0 ? size * rows->scale[i] * rows->scale[i] : 1;
        rows->mass[i] = diagonal_of(b, i) * rows->scale[i] * rows->scale[i];
    }
}

/* False if an entry is not finite. */
static bool copy_scaled(const kw_rows *rows, const kw_band *band, double *entries) {
    bool finite = true;
    for (int j = 0; j < rows->size; j++) {
        const double *column = band->data + (size_t)j * (size_t)band->stride;
        double *target = entries + kw_rows_diagonal(rows, j);
        int below = band->lower < rows->size - 1 - j ? band->lower : rows->size - 1 - j;
        for (int t = 0; t <= below; t++) {
            double entry = column[t] * rows->scale[j] * rows->scale[j + t];
            target[t * rows->width] = entry;
            finite &= fabs(entry) <= DBL_MAX;
        }
    }
    return finite;
}

/* Makes weight_i weight_j >= A_ij², at the cost of the row whose weight is the smaller beside B. */
static void raise_weights(kw_rows *rows, int i, int j, double entry) {
    double balance = sqrt(rows->mass[i] / rows->mass[j]);
    double for_i = fmin(fabs(entry) * balance, entry * entry / rows->weight[j]);
    double for_j = fmin(fabs(entry) / balance, entry * entry / rows->weight[i]);
    rows->weight[i] = fmax(rows->weight[i], for_i);
    rows->weight[j] = fmax(rows->weight[j], for_j);
}

static void mend_weights(kw_rows *rows) {
    for (int i = 0; i < rows->size; i++) {
        double *diagonal = rows->a + kw_rows_diagonal(rows, i);
        for (int t = 1; t <= rows->width && t <= i; t++)
            if (diagonal[-t] * diagonal[-t] > 4 * rows->weight[i] * rows->weight[i - t])
                raise_weights(rows, i, i - t, diagonal[-t]);
        /* A row that underflowed in both matrices gets an infinite eigenvalue. */
        if (*diagonal == 0 && rows->mass[i] == 0)
            *diagonal = 1;
    }
}

static void measure_spectrum(kw_rows *rows) {
    double least = INFINITY, greatest = 0;
    for (int i = 0; i < rows->size; i++) {
        double mass = rows->mass[i];
        if (mass <= 0)
            continue;
        double ratio = rows->weight[i] / mass;
        least = ratio < least ? ratio : least;
        greatest = ratio > greatest ? ratio : greatest;
        rows->rank++;
    }
    rows->least_ratio = isfinite(least) ? least : 1;
    rows->unit = rows->least_ratio / ((double)rows->size * rows->size + 1);
    rows->ceiling = fmin(1e14 * fmax(greatest, rows->least_ratio), 1e280);
}

kw_status kw_rows_create(kw_arena *arena, const kw_band *a, const kw_band *b, kw_rows *rows,
                         kw_error *error) {
    int size = a->rows, width = a->lower > b->lower ? a->lower : b->lower;
    *rows = (kw_rows){.size = size, .width = padded_width(width < size ? width : size - 1)};
    size_t entries = (size_t)(size + rows->width + KW_PANEL_ROWS) * (size_t)(rows->width + 1);
    rows->a = KW_NEW(arena, double, entries);
    rows->b = KW_NEW(arena, double, entries);
    rows->scale = KW_NEW(arena, double, size);
    rows->weight = KW_NEW(arena, double, size);
    rows->mass = KW_NEW(arena, double, size);
    if (!rows->a || !rows->b || !rows->scale || !rows->weight || !rows->mass)
        return KW_FAIL_MEMORY(error);
    choose_scales(rows, a, b);
    if (!copy_scaled(rows, a, rows->a) || !copy_scaled(rows, b, rows->b))
        return KW_FAIL(error, KW_UNMET, "the eigenproblem's matrices hold a value that is not finite");
    mend_weights(rows);
    measure_spectrum(rows);
    return KW_OK;
}
