/* Part of kernel_body.h: A - σB = LDLᵀ without pivoting, with the pivots' signs and growth. */

typedef long long pack_count __attribute__((vector_size(8 * KERNEL_LANES), aligned(8)));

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
        HIDE(row);
        pack w[KW_WIDEST_NARROW], pivot = a[width] - shift * b[width];
        UNROLLED for (ptrdiff_t t = 0; t < width; t++) {
            w[t] = a[t] - shift * b[t];
        }
        UNROLLED for (ptrdiff_t s = 0; s < width; s++) {
            const pack *diagonal = row - (width - s) * (width + 1) + width;
            UNROLLED for (ptrdiff_t t = s + 1; t < width; t++) {
                w[t] -= w[s] * diagonal[(t - s) * width];
            }
            row[s] = w[s] * *diagonal;
            pivot -= w[s] * row[s];
        }
        invert_pivot(&tally, weight[i], b[width], &pivot);
        row[width] = pivot;
    }
    finish_tally(lanes, &tally);
}

/* A panel holds W for rows top..top + 3; its column c is the matrix's column top - width + c. */
typedef pack panel_column[KW_PANEL_ROWS];

enum {
    TILE_COLUMNS = 3
};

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

/* Reduces columns c..c + 2 together, so that their twelve sums share seven loads. `row` is that of L for
 * the first of them, at the panel's column 0. */
PART void reduce_tile(panel_column *panel, ptrdiff_t c, const pack *row, ptrdiff_t width) {
    pack sums[TILE_COLUMNS][KW_PANEL_ROWS];
    for (int t = 0; t < TILE_COLUMNS; t++)
        for (int r = 0; r < KW_PANEL_ROWS; r++)
            sums[t][r] = panel[c + t][r];
    for (ptrdiff_t k = 0; k < c; k++)
        for (int r = 0; r < KW_PANEL_ROWS; r++)
            for (int t = 0; t < TILE_COLUMNS; t++)
                sums[t][r] -= panel[k][r] * row[t * width + k];
    for (int t = 0; t < TILE_COLUMNS; t++) {
        for (int s = 0; s < t; s++)
            for (int r = 0; r < KW_PANEL_ROWS; r++)
                sums[t][r] -= sums[s][r] * row[t * width + c + s];
        for (int r = 0; r < KW_PANEL_ROWS; r++)
            panel[c + t][r] = sums[t][r];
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
        ptrdiff_t c = top < width ? width - top : 0;
        for (; c + TILE_COLUMNS <= width; c += TILE_COLUMNS)
            reduce_tile(panel, c, diagonals + (top - width + c) * (width + 1) - c, width);
        for (; c < width; c++)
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

PART void factor_any(kw_lanes *lanes, const ptrdiff_t width) {
    if (width <= KW_WIDEST_NARROW)
        factor_narrow(lanes, width);
    else
        factor_wide(lanes, width);
}

static KERNEL_TARGET void factor(kw_lanes *lanes) {
    FOR_WIDTH(factor_any, lanes)
}
