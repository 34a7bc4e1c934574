/* Band matrices in LAPACK's storage. */
#ifndef KNOTWAVE_BAND_H
#define KNOTWAVE_BAND_H

#include <knotwave/error.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Entry (i, j), from 0, is data[j * stride + upper + i - j] for -upper <= i - j <= lower: LAPACK's AB, with
 * LDAB = stride. A symmetric matrix stores its lower triangle (UPLO = 'L'), and has upper = 0. */
typedef struct kw_band {
    int rows, columns;
    int lower, upper;
    int stride;
    int symmetric;
    double *data;
} kw_band;

/* A general matrix of zeros, and a symmetric one. Release them with kw_band_destroy. */
KW_API kw_status kw_band_create(int rows, int columns, int lower, int upper, kw_band *band, kw_error *error);
KW_API kw_status kw_band_create_symmetric(int size, int lower, kw_band *band, kw_error *error);
/* Frees the data and zeroes the struct. A zeroed struct, which every failed call leaves, and NULL are fine.
 */
KW_API void kw_band_destroy(kw_band *band);

/* Any entry: 0 outside the band, and mirrored if the matrix is symmetric. */
KW_API double kw_band_get(const kw_band *band, int row, int column);
/* product = band * vector. The two arrays must not overlap. */
KW_API void kw_band_multiply(const kw_band *band, const double *vector, double *product);

#ifdef __cplusplus
}
#endif

#endif
