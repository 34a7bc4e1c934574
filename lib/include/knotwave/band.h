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

#ifdef __cplusplus
}
#endif

#endif
