/* Band matrices, from the inside. */
#ifndef KW_LIB_BAND_H
#define KW_LIB_BAND_H

#include "lib/arena.h"

#include <knotwave/band.h>

/* Gives zeroed data from the arena to a band whose shape is set. A stride of 0 becomes the least that fits.
 */
kw_status kw_band_allocate(kw_arena *arena, kw_band *band, kw_error *error);

/* The ratio of a symmetric matrix's largest eigenvalue to its smallest, to five digits or as far as rounding
 * allows. Infinite if the matrix is not positive definite. */
kw_status kw_band_condition(const kw_band *band, double *condition, kw_error *error);

/* Where a stored entry is. */
static inline double *kw_band_at(const kw_band *band, int row, int column) {
    return band->data + (ptrdiff_t)column * band->stride + (band->upper + row - column);
}

/* A column's stored rows are kw_band_first_row <= row < kw_band_end_row. */
static inline int kw_band_first_row(const kw_band *band, int column) {
    return column > band->upper ? column - band->upper : 0;
}

static inline int kw_band_end_row(const kw_band *band, int column) {
    return band->lower < band->rows - column ? column + band->lower + 1 : band->rows;
}

#endif
