/* Part of kernel_body.h: inverse iteration with the factors at hand. */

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

/* by = B y, a few rows at a time so that they share the loads of y. */
PART void multiply(kw_lanes *lanes, const ptrdiff_t width) {
    const double *diagonal = lanes->rows->b + width;
    const pack *y = (const pack *)lanes->y, *bx = (const pack *)lanes->bx;
    pack *by = (pack *)lanes->by, square = {0}, overlap = {0};
    for (ptrdiff_t i = 0, size = lanes->rows->size; i < size; i += KW_PANEL_ROWS) {
        pack left[KW_PANEL_ROWS] = {{0}}, right[KW_PANEL_ROWS] = {{0}};
        HIDE(y);
        UNROLLED for (ptrdiff_t k = -width; k <= 0; k++) {
            for (ptrdiff_t r = 0; r < KW_PANEL_ROWS; r++)
                left[r] += diagonal[r * (width + 1) + k] * y[r + k];
        }
        UNROLLED for (ptrdiff_t k = 1; k <= width; k++) {
            for (ptrdiff_t r = 0; r < KW_PANEL_ROWS; r++)
                right[r] += diagonal[r * (width + 1) + k * width] * y[r + k];
        }
        for (ptrdiff_t r = 0; r < KW_PANEL_ROWS; r++) {
            pack image = by[i + r] = left[r] + right[r];
            square += y[r] * image;
            overlap += y[r] * bx[i + r];
        }
        y += KW_PANEL_ROWS;
        diagonal += KW_PANEL_ROWS * (width + 1);
    }
    *(pack *)lanes->gains = square;
    *(pack *)lanes->overlaps = overlap;
}

static KERNEL_TARGET void fill(kw_lanes *lanes, const double *right) {
    const pack zero = {0};
    for (ptrdiff_t i = 0, size = lanes->rows->size; i < size; i++)
        ((pack *)lanes->bx)[i] = right[i] - zero;
    *(pack *)lanes->gains = zero + 1;
}

/* With x and y scaled to unit length, (A - σB) y = g B x. So y's Rayleigh quotient is σ + g xᵀBy, and its
 * residual in the B^-1 norm is g times the part of x that is orthogonal to y. Neither needs a product with A.
 */
static KERNEL_TARGET void iterate(kw_lanes *lanes) {
    for (int lane = 0; lane < KERNEL_LANES; lane++) {
        lanes->last_gains[lane] = lanes->gains[lane];
        lanes->gains[lane] *= kw_shift_size(lanes->rows, lanes->shifts[lane]);
    }
    FOR_WIDTH(substitute, lanes)
    FOR_WIDTH(multiply, lanes)
    for (int lane = 0; lane < KERNEL_LANES; lane++) {
        double gain = lanes->gains[lane] = 1 / sqrt(lanes->gains[lane]);
        lanes->overlaps[lane] *= gain * lanes->last_gains[lane];
    }
}

/* After kw_lanes_iterate, which leaves the new vector in x. */
static KERNEL_TARGET void measure(kw_lanes *lanes) {
    const kw_rows *rows = lanes->rows;
    const pack *x = (const pack *)lanes->x, *bx = (const pack *)lanes->bx;
    const pack *last = (const pack *)lanes->y, *last_image = (const pack *)lanes->by;
    const pack gain = *(const pack *)lanes->gains, last_gain = *(const pack *)lanes->last_gains;
    const pack overlap = *(const pack *)lanes->overlaps, along = overlap * gain / last_gain;
    pack defect = {0}, energy = {0}, shift_size = {0};
    for (int lane = 0; lane < KERNEL_LANES; lane++)
        shift_size[lane] = fabs(lanes->shifts[lane]);
    const pack level = shift_size + rows->unit, per_level = gain * gain / level;
    for (ptrdiff_t i = 0, size = rows->size; i < size; i++) {
        pack share = (rows->weight[i] + shift_size * rows->mass[i]) * x[i] * x[i] * per_level;
        defect += (last[i] - along * x[i]) * (last_image[i] - along * bx[i]);
        energy += share * share;
    }
    for (int lane = 0; lane < KERNEL_LANES; lane++) {
        double growth = lanes->growths[lane] < 1 ? 1 : lanes->growths[lane];
        lanes->offsets[lane] = level[lane] * gain[lane] * overlap[lane];
        lanes->residuals[lane] = level[lane] * gain[lane] * last_gain[lane] * sqrt(fabs(defect[lane]));
        lanes->noises[lane] = DBL_EPSILON * level[lane] * growth * sqrt(rows->size * energy[lane]);
    }
}
