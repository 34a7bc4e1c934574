/* Condition numbers: of the B-spline basis, and of a band matrix. */
#include "lib/band.h"
#include "lib/element.h"
#include "lib/fail.h"

#include <knotwave/basis.h>

#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <stdbool.h>

/* De Boor's 1 / sum over j of (sin(u/2) / (u/2))^k at u = (2j + 1) pi. The sum is the Taylor coefficient
 * a[k - 1] of y = sec + tan, which follows from 2 y' = 1 + y^2. */
double kw_uniform_condition(int order) {
    if (order < 1 || order > KW_ELEMENT_MAX_ORDER)
        return NAN;
    long double a[KW_ELEMENT_MAX_ORDER] = {1, 1};
    for (int n = 1; n + 1 < order; n++) {
        for (int i = 0; i <= n; i++)
            a[n + 1] += a[i] * a[n - i];
        a[n + 1] /= 2 * (n + 1);
    }
    return (double)(1 / a[order - 1]);
}

/* Whether sign * (band - shift) has a Cholesky factor. */
static bool is_definite(const kw_band *band, double sign, double shift, kw_band *work) {
    for (int j = 0; j < band->columns; j++)
        for (int i = j; i < kw_band_end_row(band, j); i++)
            *kw_band_at(work, i, j) = sign * (*kw_band_at(band, i, j) - (i == j ? shift : 0));
    return LAPACKE_dpbtrf_work(LAPACK_COL_MAJOR, 'L', work->rows, work->lower, work->data, work->stride) == 0;
}

/* The smallest (sign 1) or largest (sign -1) eigenvalue, by bisection of its logarithm. */
static double extreme_eigenvalue(const kw_band *band, double sign, double beyond, double within,
                                 kw_band *work) {
    for (int step = 0; step < 64 && fabs(beyond / within - 1) > 1e-6; step++) {
        double middle = sqrt(beyond) * sqrt(within);
        *(is_definite(band, sign, middle, work) ? &beyond : &within) = middle;
    }
    return within;
}

kw_status kw_band_condition(const kw_band *band, double *condition, kw_error *error) {
    kw_band work;
    KW_TRY(kw_band_create_symmetric(band->rows, band->lower, &work, error));
    double least = INFINITY, most = 0;
    for (int j = 0; j < band->columns; j++) {
        least = fmin(least, *kw_band_at(band, j, j));
        most = fmax(most, *kw_band_at(band, j, j));
    }
    *condition = INFINITY;
    if (least > 0 && isfinite(most) && is_definite(band, 1, 0, &work))
        *condition = extreme_eigenvalue(band, -1, most * (2 * band->lower + 1), most, &work) /
                     extreme_eigenvalue(band, 1, fmax(least * 1e-20, DBL_MIN), least, &work);
    kw_band_destroy(&work);
    return KW_OK;
}
