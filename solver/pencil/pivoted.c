#include "solver/pencil/pivoted.h"

#include "lib/fail.h"
#include "solver/pencil/lanes.h"

#include <float.h>
#include <math.h>
#include <string.h>

static int stride_of(const kw_rows *rows) {
    return 3 * rows->width + 1;
}

static double *diagonal_of(const kw_pivoted *lu, int column) {
    return lu->factors + (size_t)column * (size_t)stride_of(lu->rows) + 2 * (size_t)lu->rows->width;
}

/* Pivoting compares rows, so they are equilibrated for this shift. */
static void fill(kw_pivoted *lu) {
    const kw_rows *rows = lu->rows;
    memset(lu->factors, 0, (size_t)rows->size * (size_t)stride_of(rows) * sizeof(double));
    for (int i = 0; i < rows->size; i++) {
        lu->scale[i] = 1 / sqrt(kw_rows_magnitude(rows, i, lu->shift));
        const double *a = rows->a + kw_rows_diagonal(rows, i), *b = rows->b + kw_rows_diagonal(rows, i);
        for (int t = 0; t <= rows->width && t <= i; t++) {
            double entry = (a[-t] - lu->shift * b[-t]) * lu->scale[i] * lu->scale[i - t];
            diagonal_of(lu, i)[-t] = diagonal_of(lu, i - t)[t] = entry;
        }
    }
}

kw_status kw_pivoted_factor(kw_arena *arena, const kw_rows *rows, double shift, kw_pivoted *lu,
                            kw_error *error) {
    if (!lu->rows) {
        lu->factors = KW_NEW(arena, double, (size_t)rows->size *(size_t)stride_of(rows));
        lu->scale = KW_NEW(arena, double, rows->size);
        lu->pivots = KW_NEW(arena, lapack_int, rows->size);
        if (!lu->factors || !lu->scale || !lu->pivots)
            return KW_FAIL_MEMORY(error);
        lu->rows = rows;
    }
    lu->shift = shift;
    fill(lu);
    LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, rows->size, rows->size, rows->width, rows->width, lu->factors,
                        stride_of(rows), lu->pivots);
    /* A shift may be an eigenvalue. The factors are complete all the same. */
    for (int i = 0; i < rows->size; i++)
        if (fabs(*diagonal_of(lu, i)) < DBL_EPSILON * DBL_EPSILON)
            *diagonal_of(lu, i) = DBL_EPSILON * DBL_EPSILON;
    return KW_OK;
}

/* Overwrites x with (A - σB)^-1 x. */
static void solve(const kw_pivoted *lu, double *x) {
    const kw_rows *rows = lu->rows;
    for (int i = 0; i < rows->size; i++)
        x[i] *= lu->scale[i];
    LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, 'N', rows->size, rows->width, rows->width, 1, lu->factors,
                        stride_of(rows), lu->pivots, x, rows->size);
    for (int i = 0; i < rows->size; i++)
        x[i] *= lu->scale[i];
}

double kw_pivoted_iterate(const kw_pivoted *lu, kw_vector previous, kw_vector next) {
    const kw_rows *rows = lu->rows;
    for (int i = 0; i < rows->size; i++)
        next.x[i] = kw_shift_size(rows, lu->shift) * previous.bx[i];
    solve(lu, next.x);
    kw_vector_update_image(rows, next);
    double gain = 1 / sqrt(kw_vector_product(rows, next, next));
    kw_vector_scale(rows, gain, next);
    return gain;
}
