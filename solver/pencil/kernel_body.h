/* The source of every kw_kernel. The file that includes it defines
 *   KERNEL          the name of the kw_kernel to define
 *   KERNEL_NAME     its name for people
 *   KERNEL_LANES    doubles in a vector
 *   KERNEL_TARGET   the attribute that selects the instruction set */
#include "lib/simd.h"
#include "solver/pencil/lanes.h"

#include <float.h>
#include <math.h>
#include <stddef.h>

typedef double pack __attribute__((vector_size(8 * KERNEL_LANES), aligned(8), may_alias));
typedef long long pack_count __attribute__((vector_size(8 * KERNEL_LANES), aligned(8)));

#define PART KW_INLINE KERNEL_TARGET
/* Unrolled loops take a minute to compile with a sanitizer, or with vectors wider than the target's. */
#if defined(KERNEL_ROLLED) || defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define UNROLLED
#else
#define UNROLLED _Pragma("GCC unroll 24")
#endif

enum {
    WIDEST_UNROLLED = 23
};

/* Calls `narrow` with the width as a constant, so that its loops unroll, or else `wide`. */
#define WIDTH_CASE(narrow, lanes, width)                                                                     \
    case width:                                                                                              \
        narrow(lanes, width);                                                                                \
        break;
#define FOR_WIDTH(narrow, wide, lanes)                                                                       \
    switch ((lanes)->rows->width) {                                                                          \
        WIDTH_CASE(narrow, lanes, 3)                                                                         \
        WIDTH_CASE(narrow, lanes, 5)                                                                         \
        WIDTH_CASE(narrow, lanes, 7)                                                                         \
        WIDTH_CASE(narrow, lanes, 9)                                                                         \
        WIDTH_CASE(narrow, lanes, 11)                                                                        \
        WIDTH_CASE(narrow, lanes, 13)                                                                        \
        WIDTH_CASE(narrow, lanes, 15)                                                                        \
        WIDTH_CASE(narrow, lanes, 19)                                                                        \
        WIDTH_CASE(narrow, lanes, WIDEST_UNROLLED)                                                           \
    default:                                                                                                 \
        wide(lanes, (lanes)->rows->width);                                                                   \
    }

typedef struct pivot_tally {
    pack shift_size, growth;
    pack_count negatives;
} pivot_tally;

PART void start_tally(const kw_lanes *lanes, pivot_tally *tally) {
    *tally = (pivot_tally){.growth = {0}};
    for (int lane = 0; lane < KERNEL_LANES; lane++)
        tally->shift_size[lane] = fabs(lanes->shifts[lane]);
}

/* Replaces a pivot by its inverse. One that is exactly zero counts as tiny and positive. */
PART void invert_pivot(pivot_tally *tally, double weight, double mass, pack *pivot) {
    pack size = weight + tally->shift_size * mass, ratio = *pivot / size;
    tally->growth += ratio * ratio;
    tally->negatives -= (pack_count)(*pivot < 0);
    *pivot = 1 / (*pivot + 0x1p-100 * size);
}

PART void finish_tally(kw_lanes *lanes, const pivot_tally *tally) {
    for (int lane = 0; lane < KERNEL_LANES; lane++) {
        lanes->counts[lane] = (int)tally->negatives[lane];
        lanes->growths[lane] = sqrt(tally->growth[lane] / lanes->rows->size);
    }
}

/* Row by row, with W = LD: W_ij = (A - σB)_ij - Σ_k<j W_ik L_jk. The row of W stays in registers. */
PART void factor_narrow(kw_lanes *lanes, const ptrdiff_t width) {
    const kw_rows *rows = lanes->rows;
    const double *a = rows->a, *b = rows->b, *weight = rows->weight;
    const pack shift = *(const pack *)lanes->shifts;
    pack *row = (pack *)lanes->factors;
    pivot_tally tally;
    start_tally(lanes, &tally);
    for (int i = 0, size = rows->size; i < size; i++, a += width + 1, b += width + 1, row += width + 1) {
        pack w[WIDEST_UNROLLED], pivot = a[width] - shift * b[width];
        UNROLLED for (ptrdiff_t t = 0; t < width; t++) {
            const pack *diagonal = row - (width - t) * (width + 1) + width;
            pack sum = a[t] - shift * b[t];
            UNROLLED for (ptrdiff_t s = 0; s < t; s++) {
                sum -= w[s] * diagonal[s - t];
            }
            pack multiplier = sum * *diagonal;
            w[t] = sum;
            row[t] = multiplier;
            pivot -= sum * multiplier;
        }
        invert_pivot(&tally, weight[i], b[width], &pivot);
        row[width] = pivot;
    }
    finish_tally(lanes, &tally);
}

/* A panel holds W for rows top..top + 3; its column c is the matrix's column top - width + c. */
typedef pack panel_column[KW_PANEL_ROWS];

PART void load_panel(const kw_lanes *lanes, ptrdiff_t width, ptrdiff_t top, panel_column *panel) {
    const pack shift = *(const pack *)lanes->shifts;
    for (ptrdiff_t r = 0; r < KW_PANEL_ROWS; r++) {
        const double *a = lanes->rows->a + (top + r) * (width + 1),
                     *b = lanes->rows->b + (top + r) * (width + 1);
        for (ptrdiff_t c = 0; c < r; c++)
            panel[c][r] = (pack){0};
        for (ptrdiff_t t = 0; t <= width; t++)
            panel[r + t][r] = a[t] - shift * b[t];
    }
}

/* column[0] -= Σ column[-k] diagonal[-k] over k = 1..length. Each entry of L is read once for all rows. */
PART void reduce_column(panel_column *column, const pack *diagonal, ptrdiff_t length) {
    pack even[KW_PANEL_ROWS] = {{0}}, odd[KW_PANEL_ROWS] = {{0}};
    ptrdiff_t k = -length;
    for (; k < -1; k += 2) {
        UNROLLED for (int r = 0; r < KW_PANEL_ROWS; r++) {
            even[r] += column[k][r] * diagonal[k];
            odd[r] += column[k + 1][r] * diagonal[k + 1];
        }
    }
    UNROLLED for (int r = 0; r < KW_PANEL_ROWS; r++) {
        if (k < 0)
            even[r] += column[k][r] * diagonal[k];
        column[0][r] -= even[r] + odd[r];
    }
}

PART void factor_wide(kw_lanes *lanes, const ptrdiff_t width) {
    const kw_rows *rows = lanes->rows;
    panel_column *panel = (panel_column *)lanes->panel;
    pack *diagonals = (pack *)lanes->factors + width;
    pivot_tally tally;
    start_tally(lanes, &tally);
    for (ptrdiff_t top = 0; top < rows->size; top += KW_PANEL_ROWS) {
        load_panel(lanes, width, top, panel);
        for (ptrdiff_t c = top < width ? width - top : 0; c < width; c++)
            reduce_column(panel + c, diagonals + (top - width + c) * (width + 1), c);
        for (ptrdiff_t r = 0; r < KW_PANEL_ROWS && top + r < rows->size; r++) {
            pack *diagonal = diagonals + (top + r) * (width + 1);
            for (ptrdiff_t k = -width; k < 0; k++)
                diagonal[k] = panel[r + width + k][r] * diagonal[k * (width + 1)];
            reduce_column(panel + r + width, diagonal, width);
            *diagonal = panel[r + width][r];
            invert_pivot(&tally, rows->weight[top + r], rows->b[(top + r) * (width + 1) + width], diagonal);
        }
    }
    finish_tally(lanes, &tally);
}

/* *sum -= Σ entries[k * step] values[k * direction] over k = width..2, in two chains. */
PART void subtract_far_terms(pack *sum, const pack *entries, ptrdiff_t step, const pack *values,
                             ptrdiff_t direction, const ptrdiff_t width) {
    pack other = entries[width * step] * values[width * direction];
    ptrdiff_t k = width - 1;
    UNROLLED for (; k > 2; k -= 2) {
        *sum -= entries[k * step] * values[k * direction];
        other += entries[(k - 1) * step] * values[(k - 1) * direction];
    }
    if (k == 2)
        *sum -= entries[k * step] * values[k * direction];
    *sum -= other;
}

/* y = gain (LDLᵀ)^-1 bx. The newest entry is used last and kept in a register, since each row waits for it.
 */
PART void substitute(kw_lanes *lanes, const ptrdiff_t width) {
    const ptrdiff_t size = lanes->rows->size;
    const pack gain = *(const pack *)lanes->gains, *right = (const pack *)lanes->bx;
    const pack *diagonal = (const pack *)lanes->factors + width;
    pack *y = (pack *)lanes->y, newest = {0};
    for (ptrdiff_t i = 0; i < size; i++, diagonal += width + 1) {
        pack sum = gain * right[i];
        subtract_far_terms(&sum, diagonal, -1, y + i, -1, width);
        y[i] = newest = sum - diagonal[-1] * newest;
    }
    newest = (pack){0};
    for (ptrdiff_t i = size - 1; i >= 0; i--) {
        diagonal -= width + 1;
        pack sum = y[i] * *diagonal;
        subtract_far_terms(&sum, diagonal, width, y + i, 1, width);
        y[i] = newest = sum - diagonal[width] * newest;
    }
}

/* by = B y. */
PART void multiply(kw_lanes *lanes, const ptrdiff_t width) {
    const double *diagonal = lanes->rows->b + width;
    const pack *y = (const pack *)lanes->y;
    pack *by = (pack *)lanes->by;
    for (ptrdiff_t i = 0, size = lanes->rows->size; i < size; i++, diagonal += width + 1) {
        pack left = *diagonal * y[i], right = {0};
        UNROLLED for (ptrdiff_t k = 1; k <= width; k++) {
            left += diagonal[-k] * y[i - k];
            right += diagonal[k * width] * y[i + k];
        }
        by[i] = left + right;
    }
}

/* With y scaled to unit length, (A - σB) y = g B x. So y's Rayleigh quotient is σ + g xᵀBy, and its residual
 * in the B^-1 norm is g times the part of x that is orthogonal to y. Neither needs a product with A. */
PART void normalise_and_measure(kw_lanes *lanes) {
    const kw_rows *rows = lanes->rows;
    const ptrdiff_t size = rows->size, width = rows->width;
    const pack *x = (const pack *)lanes->x, *bx = (const pack *)lanes->bx;
    pack *y = (pack *)lanes->y, *by = (pack *)lanes->by;
    pack overlap = {0}, square = {0}, defect = {0}, energy = {0}, gain = {0}, shift_size = {0};
    for (ptrdiff_t i = 0; i < size; i++) {
        overlap += y[i] * bx[i];
        square += y[i] * by[i];
    }
    for (int lane = 0; lane < KERNEL_LANES; lane++) {
        gain[lane] = 1 / sqrt(square[lane]);
        shift_size[lane] = fabs(lanes->shifts[lane]);
    }
    overlap *= gain;
    const pack level = shift_size + rows->unit, per_level = 1 / level;
    const double *weight = rows->weight, *mass = rows->b + width;
    for (ptrdiff_t i = 0; i < size; i++) {
        pack entry = y[i] * gain, image = by[i] * gain;
        pack share = (weight[i] + shift_size * mass[i * (width + 1)]) * entry * entry * per_level;
        defect += (x[i] - overlap * entry) * (bx[i] - overlap * image);
        energy += share * share;
        y[i] = entry;
        by[i] = image;
    }
    for (int lane = 0; lane < KERNEL_LANES; lane++) {
        double growth = lanes->growths[lane] < 1 ? 1 : lanes->growths[lane];
        lanes->gains[lane] = gain[lane];
        lanes->offsets[lane] = level[lane] * gain[lane] * overlap[lane];
        lanes->residuals[lane] = level[lane] * gain[lane] * sqrt(fabs(defect[lane]));
        lanes->noises[lane] = DBL_EPSILON * level[lane] * growth * sqrt((double)size * energy[lane]);
    }
}

static KERNEL_TARGET void factor(kw_lanes *lanes) {
    FOR_WIDTH(factor_narrow, factor_wide, lanes)
}

static KERNEL_TARGET void solve_with_gains(kw_lanes *lanes) {
    FOR_WIDTH(substitute, substitute, lanes)
}

static KERNEL_TARGET void solve(kw_lanes *lanes) {
    for (int lane = 0; lane < KERNEL_LANES; lane++)
        lanes->gains[lane] = 1;
    solve_with_gains(lanes);
}

static KERNEL_TARGET void iterate(kw_lanes *lanes) {
    for (int lane = 0; lane < KERNEL_LANES; lane++)
        lanes->gains[lane] = kw_shift_size(lanes->rows, lanes->shifts[lane]);
    solve_with_gains(lanes);
    FOR_WIDTH(multiply, multiply, lanes)
    normalise_and_measure(lanes);
}

const kw_kernel KERNEL = {KERNEL_NAME, KERNEL_LANES, factor, solve, iterate};
