/* How far a table's rows are from lying on a smooth curve. The measure is a window's misfit: the distance of
 * m + 1 neighbouring values from the nearest polynomial of degree m - 1. Smooth data make it tiny, and
 * independent noise makes it about as large as that noise. */
#include "solver/problem/table.h"

#include "lib/fail.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
    NARROW = 6, /* the m of two kinds of window */
    WIDE = 12,
    NEARBY = 20, /* windows on either side that show how noisy the data are */
    NO_ROW = -1
};

/* The m-th divided difference over m + 1 rows from `first`, `omitted` aside; up to a factor, it is
 * sum(weights[j] y[j]). */
static double difference(const kw_table *table, int m, int first, int omitted, double *weights) {
    double x[WIDE + 1], y[WIDE + 1], sum = 0;
    for (int j = 0, row = first; j <= m; j++, row++) {
        row += row == omitted;
        x[j] = table->x[row];
        y[j] = table->y[row];
    }
    double scale = m / (x[m] - x[0]);
    for (int j = 0; j <= m; j++) {
        double product = 1;
        for (int l = 0; l <= m; l++)
            product *= l == j ? 1 : (x[j] - x[l]) * scale;
        weights[j] = 1 / product;
        sum += weights[j] * (y[j] - y[0]);
    }
    return sum;
}

static double misfit(const kw_table *table, int m, int first, int omitted) {
    double weights[WIDE + 1], sum = difference(table, m, first, omitted, weights), squares = 0;
    for (int j = 0; j <= m; j++)
        squares += weights[j] * weights[j];
    double distance = fabs(sum) / sqrt(squares);
    return isfinite(distance) ? distance : 0;
}

static int clamp(int value, int low, int high) {
    return value < low ? low : value > high ? high : value;
}

static int compare_reals(const void *a, const void *b) {
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

static double typical_misfit(const kw_table *table, const double *misfits, int row) {
    double nearby[2 * NEARBY + 1];
    int count = 0;
    for (int w = row - NARROW - NEARBY; w <= row + NEARBY; w++)
        if (w >= 0 && w + NARROW < table->count && (w > row || w + NARROW < row))
            nearby[count++] = misfits[w];
    qsort(nearby, (size_t)count, sizeof *nearby, compare_reals);
    return count > 0 ? nearby[count / 2] : 0;
}

/* The last digit that the values around a row were written to. */
static double last_digit(const kw_table *table, int first) {
    double largest = DBL_MIN;
    for (int i = first; i <= first + NARROW; i++)
        largest = fmax(largest, fabs(table->y[i]));
    double unit = pow(10, floor(log10(largest)));
    for (int i = first; i <= first + NARROW; i++)
        while (unit > 1e-12 * largest && fabs(remainder(table->y[i], unit)) > 1e-14 * largest)
            unit /= 10;
    return unit;
}

/* How many times smoother the table is around a row without that row; 0 if less than `least`. At a jump or a
 * kink no one row is to blame, so the gain is small. */
static double gain_without(const kw_table *table, const double *misfits, int row, double least) {
    int last_window = table->count - NARROW - 1;
    double with = 0, without = DBL_MIN;
    for (int w = clamp(row - NARROW, 0, last_window); w <= row && w <= last_window; w++)
        with = fmax(with, misfits[w]);
    int from = clamp(row - NARROW, 0, last_window - 1), to = clamp(row - 1, 0, last_window - 1);
    for (int w = from; w <= to && with > least * without; w++)
        without = fmax(without, misfit(table, NARROW, w, row));
    if (with > least * without)
        without = fmax(without, 2 * typical_misfit(table, misfits, row));
    return with > least * without ? fmin(with / without, DBL_MAX) : 0;
}

/* An end row has neighbours on one side only, where a steep wall or a long last step would look the same. */
static double suspicion(const kw_table *table, const double *misfits, int row) {
    const double *x = table->x + row;
    if (row > 0 && row < table->count - 1)
        return gain_without(table, misfits, row, 8);
    int inward = row == 0 ? 1 : -1;
    bool is_near = fabs(x[inward] - x[0]) < 1.5 * fabs(x[2 * inward] - x[inward]);
    const double *end = misfits + (row == 0 ? 0 : row - NARROW);
    double steepness = fmax(1, end[inward] / fmax(end[2 * inward], end[3 * inward]));
    return is_near ? gain_without(table, misfits, row, 300 * steepness * steepness) : 0;
}

static kw_status report_outlier(kw_table *table, int row, kw_error *error) {
    double weights[NARROW + 1];
    int first = clamp(row - NARROW / 2, 0, table->count - NARROW - 1);
    double excess = difference(table, NARROW, first, NO_ROW, weights) / weights[row - first];
    if (!(fabs(excess) > 3 * last_digit(table, first)) || isinf(excess))
        return KW_OK;
    double y = table->y[row];
    int digits = clamp((int)log10(fmax(fabs(y / excess), 1)) + 3, 3, 15);
    return kw_table_warn(
        table, table->lines[row], error,
        "the row at %.15g looks mistyped: it has %.15g, where its neighbours suggest %.*g; it "
        "is used as it stands",
        table->x[row], y, digits, y - excess);
}

static kw_status report_outliers(kw_table *table, const double *misfits, kw_error *error) {
    int suspect = NO_ROW;
    double strongest = 0;
    for (int row = 0; row < table->count && table->warning_count < KW_TABLE_MAX_WARNINGS; row++) {
        double gain = suspicion(table, misfits, row);
        if (gain > strongest) {
            strongest = gain;
            suspect = row;
        }
        if (suspect != NO_ROW && (row == suspect + NARROW || row == table->count - 1)) {
            KW_TRY(report_outlier(table, suspect, error));
            suspect = NO_ROW;
            strongest = 0;
        }
    }
    return KW_OK;
}

kw_status kw_table_find_outliers(kw_table *table, kw_error *error) {
    if (table->count < 2 * NARROW)
        return KW_OK;
    double *misfits = calloc((size_t)table->count, sizeof *misfits);
    if (!misfits)
        return KW_FAIL_MEMORY(error);
    for (int w = 0; w + NARROW < table->count; w++)
        misfits[w] = misfit(table, NARROW, w, NO_ROW);
    kw_status status = report_outliers(table, misfits, error);
    free(misfits);
    return status;
}

/* Lowers each of `noise` to the mean misfit of the five windows most nearly centred on its row. */
static void bound_noise(const kw_table *table, int m, double *misfits, double *noise) {
    int last_window = table->count - m - 1;
    for (int w = 0; w <= last_window; w++)
        misfits[w] = misfit(table, m, w, NO_ROW);
    for (int row = 0; row < table->count && last_window >= 0; row++) {
        double sum = 0;
        for (int w = row - m / 2 - 2; w <= row - m / 2 + 2; w++)
            sum += misfits[clamp(w, 0, last_window)];
        noise[row] = fmin(noise[row], sum / 5);
    }
}

/* Lowers gaps[i] to the distance, midway from row i to the next, to the spline of another order. */
static kw_status compare_orders(const kw_table *table, int order, kw_arena *scratch, double *gaps,
                                kw_error *error) {
    size_t count = (size_t)table->count;
    double *x = KW_NEW(scratch, double, 3 * count);
    if (!x)
        return KW_FAIL_MEMORY(error);
    double *y = x + count, *own = y + count;
    for (size_t i = 0; i < count; i++) {
        x[i] = i + 1 < count ? (table->x[i] + table->x[i + 1]) / 2 : table->x[i];
        y[i] = table->y[i] - table->offset;
    }
    kw_spline *other = NULL;
    kw_status status = kw_spline_interpolate(order, count, table->x, 1, y, &other, error);
    if (status == KW_OK)
        status = kw_spline_evaluate(other, 0, KW_OUTSIDE_EXTEND, count, x, y, error);
    kw_spline_destroy(other);
    KW_TRY(status);
    KW_TRY(kw_spline_evaluate(table->spline, 0, KW_OUTSIDE_EXTEND, count, x, own, error));
    for (size_t i = 0; i < count; i++)
        gaps[i] = fmin(gaps[i], fabs(own[i] - y[i]));
    return KW_OK;
}

kw_status kw_table_doubts(const kw_table *table, kw_arena *scratch, double *doubts, kw_error *error) {
    double *work = KW_NEW(scratch, double, table->count);
    if (!work)
        return KW_FAIL_MEMORY(error);
    for (int row = 0; row < table->count; row++)
        doubts[row] = table->count > NARROW ? INFINITY : 0;
    bound_noise(table, NARROW, work, doubts);
    bound_noise(table, clamp(table->count - 2, NARROW, WIDE), work, doubts);
    /* A higher order is nearer the truth where the data are smooth, and a lower one where they make it ring.
     */
    int lower = table->order > 3 ? table->order - 2 : 2, higher = clamp(table->order + 2, 2, table->count);
    for (int row = 0; row < table->count; row++)
        work[row] = table->count > 2 ? INFINITY : 0;
    if (higher > table->order)
        KW_TRY(compare_orders(table, higher, scratch, work, error));
    if (lower < table->order)
        KW_TRY(compare_orders(table, lower, scratch, work, error));
    for (int row = 0; row < table->count; row++)
        doubts[row] += (work[row] + work[row > 0 ? row - 1 : 0]) / 2;
    return KW_OK;
}
