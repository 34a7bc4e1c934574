/* From rows to a spline, and that spline as a function in formulas. */
#include "solver/problem/table.h"

#include "lib/fail.h"
#include "solver/problem/bounds.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

static void name_row(const kw_table *table, int line, char *text, size_t size) {
    kw_format(text, size, table->is_file ? "%s:%d:1" : "%s, row %d", table->name, line);
}

kw_status kw_table_warn(kw_table *table, int line, kw_error *error, const char *format, ...) {
    if (table->warning_count == KW_TABLE_MAX_WARNINGS)
        return KW_OK;
    char where[400], message[400], text[900];
    va_list arguments;
    va_start(arguments, format);
    kw_format_list(message, sizeof message, format, arguments);
    va_end(arguments);
    name_row(table, line, where, sizeof where);
    bool is_last = table->warning_count == KW_TABLE_MAX_WARNINGS - 1;
    kw_format(text, sizeof text, "%s: %s%s", where, message,
              is_last ? " (any more warnings on this table are left out)" : "");
    if (!(table->warnings[table->warning_count] = kw_arena_copy_text(&table->arena, text)))
        return KW_FAIL_MEMORY(error);
    table->warning_count++;
    return KW_OK;
}

static int compare_rows(const void *left, const void *right) {
    const kw_row *a = left, *b = right;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : a->line - b->line;
}

static bool runs_one_way(const kw_row *rows, int count, int direction) {
    for (int i = 1; i < count; i++)
        if (direction * (rows[i].x - rows[i - 1].x) < 0)
            return false;
    return true;
}

static void sort_rows(kw_row *rows, int count) {
    if (runs_one_way(rows, count, 1))
        return;
    if (!runs_one_way(rows, count, -1)) {
        qsort(rows, (size_t)count, sizeof *rows, compare_rows);
        return;
    }
    for (int i = 0, j = count - 1; i < j; i++, j--) {
        kw_row row = rows[i];
        rows[i] = rows[j];
        rows[j] = row;
    }
}

/* Rows may come in any order, but if only the values are in order, they are more likely the points. */
static kw_status check_columns(kw_table *table, const kw_row *rows, int count, kw_error *error) {
    bool is_swapped =
        count >= 6 && !runs_one_way(rows + 1, count - 1, 1) && !runs_one_way(rows + 1, count - 1, -1);
    for (int i = 2; i < count && is_swapped; i++)
        is_swapped = (rows[i].y - rows[i - 1].y) * (rows[1].y - rows[0].y) > 0;
    if (!is_swapped)
        return KW_OK;
    return kw_table_warn(table, rows[0].line, error,
                         "the table's values are in order, but its points are not; if the columns are "
                         "swapped, say `columns: [2, 1]`");
}

/* A heading of numbers, such as the counts of rows and columns, reads like a row. */
static kw_status check_first_row(kw_table *table, const kw_row *rows, int count, kw_error *error) {
    if (!table->is_file || count < 6 || rows[0].x == rows[count - 1].x)
        return KW_OK;
    int direction = rows[count - 1].x > rows[1].x ? 1 : -1;
    if (runs_one_way(rows, 2, direction) || !runs_one_way(rows + 1, count - 1, direction))
        return KW_OK;
    return kw_table_warn(table, rows[0].line, error,
                         "this line was read as a row, though it alone is out of order; if it is a heading, "
                         "start it with '#'");
}

static bool agree(double a, double b) {
    return fabs(a - b) <= 4 * DBL_EPSILON * fabs(a);
}

static kw_status refuse_conflict(const kw_table *table, const kw_row *a, const kw_row *b, kw_error *error) {
    const kw_row *later = a->line > b->line ? a : b, *earlier = later == a ? b : a;
    char where[400];
    name_row(table, later->line, where, sizeof where);
    bool is_whole = a->x == round(a->x) && a->y == round(a->y) && b->y == round(b->y);
    return KW_FAIL(error, KW_INVALID,
                   "%s: the table has two values at %.15g: %.15g here, and %.15g in %s %d; keep one%s", where,
                   later->x, later->y, earlier->y, table->is_file ? "line" : "row", earlier->line,
                   is_whole && table->is_file
                       ? ". If the file has decimal commas, put semicolons or tabs between its cells"
                       : ", or for a jump join two tables with if(...)");
}

static kw_status take_rows(kw_table *table, const kw_row *rows, int count, kw_error *error) {
    table->x = KW_NEW(&table->arena, double, count);
    table->y = KW_NEW(&table->arena, double, count);
    table->lines = KW_NEW(&table->arena, int, count);
    if (!table->x || !table->y || !table->lines)
        return KW_FAIL_MEMORY(error);
    for (int i = 0; i < count; i++) {
        if (i > 0 && agree(rows[i].x, rows[i - 1].x)) {
            if (!agree(rows[i].y, rows[i - 1].y))
                return refuse_conflict(table, &rows[i - 1], &rows[i], error);
            continue;
        }
        table->x[table->count] = rows[i].x;
        table->y[table->count] = rows[i].y;
        table->lines[table->count++] = rows[i].line;
    }
    return KW_OK;
}

/* `rest` is room for the values. */
static kw_status interpolate(kw_table *table, double *rest, kw_error *error) {
    double low = INFINITY, high = -INFINITY;
    for (int i = 0; i < table->count; i++) {
        low = fmin(low, table->y[i]);
        high = fmax(high, table->y[i]);
    }
    /* Within a factor of two of each other, the values lose nothing in the subtraction. */
    table->offset = high - low <= fmin(fabs(low), fabs(high)) ? low : 0;

    for (int i = 0; i < table->count; i++)
        rest[i] = table->y[i] - table->offset;
    kw_error cause;
    kw_status status =
        kw_spline_interpolate(table->order, (size_t)table->count, table->x, 1, rest, &table->spline, &cause);

    if (status == KW_OK)
        return KW_OK;
    if (status == KW_NO_MEMORY)
        return KW_FAIL_MEMORY(error);
    return KW_FAIL(error, KW_INVALID, "%s: the table cannot be interpolated: %s", table->name, cause.message);
}

kw_status kw_table_build(kw_table *table, kw_arena *scratch, kw_row *rows, int count, int order,
                         kw_error *error) {
    for (int i = 0; i < count; i++)
        if (!isfinite(rows[i].x) || !isfinite(rows[i].y))
            return KW_FAIL(error, KW_INVALID, "%s, row %d: a table holds finite numbers, not (%g, %g)",
                           table->name, rows[i].line, rows[i].x, rows[i].y);
    KW_TRY(check_first_row(table, rows, count, error));
    KW_TRY(check_columns(table, rows, count, error));
    sort_rows(rows, count);
    KW_TRY(take_rows(table, rows, count, error));
    if (table->count < 2)
        return KW_FAIL(error, KW_INVALID, "%s: a table needs at least two points, but this one has %d",
                       table->name, table->count);
    table->order = order < table->count ? order : table->count;
    double *rest = KW_NEW(scratch, double, table->count);
    if (!rest)
        return KW_FAIL_MEMORY(error);
    KW_TRY(interpolate(table, rest, error));
    return kw_table_find_outliers(table, error);
}

void kw_table_release(kw_table *table) {
    kw_spline_destroy(table->spline);
    kw_arena_release(&table->arena);
}

/* A point that rounding has carried just past an end still counts as inside. */
static bool covers(const kw_table *table, double x) {
    double first = table->x[0], last = table->x[table->count - 1];
    double slack = 16 * DBL_EPSILON * fmax(fabs(first), fabs(last));
    return x >= first - slack && x <= last + slack;
}

static kw_status evaluate(void *context, int order, size_t count, const double *x, double *values,
                          kw_error *error) {
    const kw_table *table = context;
    for (size_t p = 0; p < count;) {
        size_t from = p;
        while (p < count && covers(table, x[p]))
            p++;
        KW_TRY(kw_spline_evaluate(table->spline, order, KW_OUTSIDE_EXTEND, p - from, x + from, values + from,
                                  error));
        for (; order == 0 && from < p; from++)
            values[from] += table->offset;
        for (; p < count && !covers(table, x[p]); p++)
            values[p] = NAN;
    }
    return KW_OK;
}

/* The last knot interval that starts at or before x, or else the first. */
static int interval_of(const kw_table *table, const double *knots, double x) {
    int low = table->order - 1, high = table->count - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (knots[middle] <= x)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* A derivative of the spline lies between the least and the greatest of its own B-spline coefficients. */
static void bound_by_coefficients(const kw_table *table, int derivative, double from, double to,
                                  double bounds[2]) {
    const double *t = kw_basis_knots(kw_spline_basis(table->spline), NULL);
    const double *coefficients = kw_spline_coefficients(table->spline);
    int k = table->order, first = interval_of(table, t, from) - k + 1, last = interval_of(table, t, to);
    double before[KW_MAX_TABLE_ORDER] = {0};
    bounds[0] = derivative < k ? INFINITY : 0;
    bounds[1] = -bounds[0];
    for (int i = first; i <= last && derivative < k; i++) {
        double c = coefficients[i];
        for (int d = 0; d < derivative && d <= i - first; d++) {
            double change = c - before[d];
            before[d] = c;
            c = d < i - first ? (k - d - 1) * change / (t[i + k - d - 1] - t[i]) : 0;
        }
        if (i - first >= derivative) {
            bounds[0] = fmin(bounds[0], c);
            bounds[1] = fmax(bounds[1], c);
        }
    }
}

static void enclose(void *context, int order, double from, double to, double bounds[2]) {
    const kw_table *table = context;
    from = fmin(fmax(from, table->x[0]), table->x[table->count - 1]);
    to = fmax(fmin(to, table->x[table->count - 1]), from);
    bound_by_coefficients(table, order, from, to, bounds);
    /* Within one knot interval those bounds stop shrinking, and the mean value theorem takes over. */
    double middle = from + (to - from) / 2, value = 0, slopes[2];
    if (order + 1 < table->order &&
        kw_spline_evaluate(table->spline, order, KW_OUTSIDE_EXTEND, 1, &middle, &value, NULL) == KW_OK) {
        bound_by_coefficients(table, order + 1, from, to, slopes);
        double reach = (to - from) / 2 * fmax(-slopes[0], slopes[1]);
        bounds[0] = fmin(value, fmax(bounds[0], value - reach));
        bounds[1] = fmax(value, fmin(bounds[1], value + reach));
    }
    for (int side = 0; side < 2 && order == 0; side++)
        bounds[side] += table->offset;
}

kw_external kw_table_external(const kw_table *table) {
    const double *knots = kw_basis_knots(kw_spline_basis(table->spline), NULL);
    return (kw_external){.name = table->name,
                         .context = (void *)table,
                         .evaluate = evaluate,
                         .knots = knots + table->order - 1,
                         .knot_count = (size_t)(table->count - table->order + 2),
                         .spline_order = table->order,
                         .enclose = enclose};
}
