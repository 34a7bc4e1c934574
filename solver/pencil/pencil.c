#include "solver/pencil/pencil.h"

#include "solver/pencil/slicing.h"

#include <float.h>
#include <math.h>

enum {
    LARGEST_FOR_LAPACK = 1000 /* it cannot be interrupted, and on larger pencils it is slower than slicing */
};

struct kw_pencil {
    kw_arena *arena;
    kw_rows rows;
    const kw_kernel *kernel;
};

kw_status kw_pencil_create(kw_arena *arena, const kw_band *a, const kw_band *b, kw_pencil **pencil,
                           kw_error *error) {
    if (!a->symmetric || !b->symmetric || a->rows != b->rows || a->rows < 0)
        return KW_FAIL(error, KW_INVALID, "a pencil needs two symmetric matrices of one size");
    kw_pencil *created = KW_NEW(arena, kw_pencil, 1);
    if (!created)
        return KW_FAIL_MEMORY(error);
    created->arena = arena;
    created->kernel = kw_kernel_available(0);
    KW_TRY(kw_rows_create(arena, a, b, &created->rows, error));
    *pencil = created;
    return KW_OK;
}

void kw_pencil_use_kernel(kw_pencil *pencil, const kw_kernel *kernel) {
    pencil->kernel = kernel;
}

/* A shift that meets a tiny pivot moves down, until the move is larger than the rounding that it avoids. */
static void count_batch(kw_lanes *lanes, int count, const double *shifts, int *counts) {
    const kw_rows *rows = lanes->rows;
    double moved[KW_MOST_LANES];
    for (int lane = 0; lane < count; lane++)
        moved[lane] = fmax(-rows->ceiling, fmin(shifts[lane], rows->ceiling));
    bool trusted = false;
    for (int attempt = 0; attempt < 12 && !trusted; attempt++) {
        double move = ldexp(DBL_EPSILON, 4 * attempt);
        kw_lanes_factor(lanes, count, moved);
        trusted = true;
        for (int lane = 0; lane < count; lane++) {
            counts[lane] = shifts[lane] == -INFINITY ? 0 : lanes->counts[lane];
            if (!(lanes->growths[lane] <= fmax(KW_COUNT_GROWTH, move / DBL_EPSILON))) {
                moved[lane] -= 16 * move * kw_shift_size(rows, moved[lane]);
                trusted = false;
            }
        }
    }
}

kw_status kw_pencil_count(kw_pencil *pencil, int shift_count, const double *shifts, int *counts,
                          kw_error *error) {
    for (int i = 0; i < shift_count; i++)
        if (isnan(shifts[i]))
            return KW_FAIL(error, KW_INVALID, "a shift is not a number");
    kw_arena scratch = {0};
    kw_lanes lanes;
    kw_status status = kw_lanes_create(&scratch, &pencil->rows, pencil->kernel, &lanes, error);
    for (int i = 0, most = pencil->kernel->lanes; status == KW_OK && i < shift_count; i += most)
        count_batch(&lanes, shift_count - i < most ? shift_count - i : most, shifts + i, counts + i);
    kw_arena_release(&scratch);
    return status;
}

/* Every eigenvalue by dsbgv, or NULL in *values if B is not definite. */
static kw_status estimate_spectrum(kw_arena *arena, const kw_rows *rows, const double **values,
                                   kw_error *error) {
    size_t entries = (size_t)rows->size * (size_t)(rows->width + 1);
    double *a = kw_arena_grow(arena, rows->a, entries, entries, sizeof(double));
    double *b = kw_arena_grow(arena, rows->b, entries, entries, sizeof(double));
    double *found = KW_NEW(arena, double, rows->size), *work = KW_NEW(arena, double, 3 * rows->size);
    if (!a || !b || !found || !work)
        return KW_FAIL_MEMORY(error);
    /* The lower triangle by rows is the upper triangle by columns. */
    int width = rows->width < rows->size ? rows->width : rows->size - 1, unused = rows->width - width;
    lapack_int info = LAPACKE_dsbgv_work(LAPACK_COL_MAJOR, 'N', 'U', rows->size, width, width, a + unused,
                                         rows->width + 1, b + unused, rows->width + 1, found, NULL, 1, work);
    *values = info == 0 ? found : NULL;
    return KW_OK;
}

/* Guesses must not change the outcome, so a failure is tried again without them. */
static kw_status slice(kw_pencil *pencil, kw_pencil_request request, kw_eigenpairs *pairs, kw_error *error) {
    if (request.guesses) {
        kw_error first_error;
        kw_status status =
            kw_slice(pencil->arena, &pencil->rows, pencil->kernel, &request, pairs, &first_error);
        if (status != KW_UNMET)
            return status == KW_OK ? KW_OK : KW_FAIL(error, status, "%s", first_error.message);
        request.guesses = NULL;
    }
    return kw_slice(pencil->arena, &pencil->rows, pencil->kernel, &request, pairs, error);
}

/* LAPACK's values of a whole spectrum are right only beside the largest, which on a graded mesh says nothing
 * of the lowest. So they serve as guesses. Vectors by inverse iteration also cost O(n² k²) rather than O(n³).
 */
kw_status kw_pencil_solve(kw_pencil *pencil, const kw_pencil_request *request, kw_eigenpairs *pairs,
                          kw_error *error) {
    if (request->first < 0 || request->count < 0)
        return KW_FAIL(error, KW_INVALID, "states are counted from 0");
    const kw_rows *rows = &pencil->rows;
    bool is_whole = request->first == 0 && request->count >= rows->size && rows->rank == rows->size;
    kw_pencil_request guided = *request;
    kw_arena scratch = {0};
    kw_status status = KW_OK;
    if (is_whole && !request->guesses && rows->size > 0 && rows->size <= LARGEST_FOR_LAPACK) {
        guided.guess_error = 0;
        status = estimate_spectrum(&scratch, rows, &guided.guesses, error);
    }
    if (status == KW_OK)
        status = slice(pencil, guided, pairs, error);
    kw_arena_release(&scratch);
    return status;
}
