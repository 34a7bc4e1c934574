/* Matrices of integrals between two bases, and operators in coefficient space. */
#include "lib/band.h"
#include "lib/quadrature.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A stretch with no knot of either basis inside. */
typedef struct piece {
    double from, to;
    int row_interval, column_interval;
} piece;

typedef struct assembly {
    const kw_basis *rows, *columns;
    kw_integrand integrand;
    kw_rule rule;
    double *coefficient, *row_table, *column_table, *block;
} assembly;

static piece before_first_piece(const assembly *a) {
    return (piece){.to = fmax(a->rows->low, a->columns->low)};
}

static bool next_piece(const assembly *a, piece *p) {
    p->from = p->to;
    if (p->from >= a->rows->high || p->from >= a->columns->high)
        return false;
    p->row_interval = kw_basis_interval_from(a->rows, p->from);
    p->column_interval = kw_basis_interval_from(a->columns, p->from);
    p->to = fmin(a->rows->knots[p->row_interval + 1], a->columns->knots[p->column_interval + 1]);
    return true;
}

static void widen_to_index_range(const kw_basis *basis, int interval, int *least, int *most) {
    for (int j = 0; j < basis->order; j++) {
        int index = kw_basis_index(basis, interval, j);
        *least = index >= 0 && index < *least ? index : *least;
        *most = index > *most ? index : *most;
    }
}

static kw_status create_matrix(const assembly *a, kw_band *matrix, kw_error *error) {
    int lower = 0, upper = 0;
    for (piece p = before_first_piece(a); next_piece(a, &p);) {
        int top = a->rows->size, bottom = -1, left = a->columns->size, right = -1;
        widen_to_index_range(a->rows, p.row_interval, &top, &bottom);
        widen_to_index_range(a->columns, p.column_interval, &left, &right);
        lower = bottom - left > lower ? bottom - left : lower;
        upper = right - top > upper ? right - top : upper;
    }
    if (a->rows == a->columns && a->integrand.row_derivative == a->integrand.column_derivative)
        return kw_band_create_symmetric(a->rows->size, lower, matrix, error);
    return kw_band_create(a->rows->size, a->columns->size, lower, upper, matrix, error);
}

static kw_status prepare(kw_arena *arena, assembly *a, kw_error *error) {
    const kw_integrand *f = &a->integrand;
    int row_stride = kw_element_stride(a->rows->order), column_stride = kw_element_stride(a->columns->order);
    int count = (a->rows->order + a->columns->order + f->degree) / 2;
    KW_TRY(kw_rule_create(arena, count, &a->rule, error));
    a->coefficient = KW_NEW(arena, double, count);
    a->row_table = KW_NEW(arena, double, (f->row_derivative + 1) * count * row_stride);
    a->column_table = KW_NEW(arena, double, (f->column_derivative + 1) * count * column_stride);
    a->block = KW_NEW(arena, double, row_stride *column_stride);
    return a->coefficient && a->row_table && a->column_table && a->block ? KW_OK : KW_FAIL_MEMORY(error);
}

static const double *tabulate(const assembly *a, const piece *p, const kw_basis *basis, int interval,
                              int derivative, double *table) {
    kw_rule_tabulate(&a->rule, p->from, basis, interval, derivative, table);
    return table + derivative * a->rule.count * kw_element_stride(basis->order);
}

static kw_status add_piece(assembly *a, const piece *p, kw_band *matrix, kw_error *error) {
    const kw_integrand *f = &a->integrand;
    int height = a->rows->order, width = a->columns->order, stride = kw_element_stride(height);
    kw_rule_lay(&a->rule, p->from, p->to);
    if (f->coefficient) {
        KW_TRY(kw_rule_sample(&a->rule, "coefficient", f->coefficient, f->context, a->coefficient, error));
        for (int q = 0; q < a->rule.count; q++)
            a->rule.weights[q] *= a->coefficient[q];
    }
    const double *rows = tabulate(a, p, a->rows, p->row_interval, f->row_derivative, a->row_table);
    const double *columns = matrix->symmetric ? rows
                                              : tabulate(a, p, a->columns, p->column_interval,
                                                         f->column_derivative, a->column_table);
    memset(a->block, 0, (size_t)stride * (size_t)width * sizeof *a->block);
    kw_element_accumulate(a->rule.count, a->rule.weights, height, rows, width, columns,
                          matrix->symmetric && a->rows->kind != KW_BASIS_PERIODIC, a->block);
    for (int j = 0; j < width; j++) {
        int column = kw_basis_index(a->columns, p->column_interval, j);
        for (int i = 0; column >= 0 && i < height; i++) {
            int row = kw_basis_index(a->rows, p->row_interval, i);
            if (row < (matrix->symmetric ? column : 0))
                continue;
            double *entry = kw_band_at(matrix, row, column);
            *entry += a->block[j * stride + i];
            if (!isfinite(*entry))
                return KW_FAIL(error, KW_UNMET, "the matrix overflows near x = %g; rescale the variable",
                               p->from);
        }
    }
    return KW_OK;
}

static kw_status assemble(kw_arena *arena, assembly *a, kw_band *matrix, kw_error *error) {
    KW_TRY(kw_check_operator_degree(a->integrand.degree, error));
    KW_TRY(kw_check_derivative(a->integrand.row_derivative, error));
    KW_TRY(kw_check_derivative(a->integrand.column_derivative, error));
    KW_TRY(create_matrix(a, matrix, error));
    if (a->integrand.row_derivative >= a->rows->order || a->integrand.column_derivative >= a->columns->order)
        return KW_OK;
    KW_TRY(prepare(arena, a, error));
    for (piece p = before_first_piece(a); next_piece(a, &p);)
        KW_TRY(add_piece(a, &p, matrix, error));
    return KW_OK;
}

kw_status kw_basis_matrix(const kw_basis *rows, const kw_basis *columns, const kw_integrand *integrand,
                          kw_band *matrix, kw_error *error) {
    *matrix = (kw_band){0};
    kw_arena arena = {0};
    assembly a = {.rows = rows, .columns = columns, .integrand = integrand ? *integrand : (kw_integrand){0}};
    kw_status status = assemble(&arena, &a, matrix, error);
    kw_arena_release(&arena);
    if (status != KW_OK)
        kw_band_destroy(matrix);
    return status;
}

static kw_status solve_overlap(const kw_basis *basis, double *vector, kw_error *error) {
    kw_band overlap;
    KW_TRY(kw_basis_matrix(basis, basis, NULL, &overlap, error));
    int failed = LAPACKE_dpbsv_work(LAPACK_COL_MAJOR, 'L', overlap.rows, overlap.lower, 1, overlap.data,
                                    overlap.stride, vector, overlap.rows);
    kw_band_destroy(&overlap);
    if (failed && basis->knots[failed - 1] == basis->knots[failed - 1 + basis->order])
        return KW_FAIL(error, KW_UNMET, "B-spline %d is zero everywhere; restrict the basis", failed - 1);
    if (failed)
        return KW_FAIL(error, KW_UNMET,
                       "the overlap matrix is singular to rounding at B-spline %d; use a lower order",
                       failed - 1);
    return KW_OK;
}

kw_status kw_basis_apply(const kw_basis *basis, const kw_band *matrix, const double *coefficients,
                         double *result, kw_error *error) {
    if (matrix->rows != basis->size)
        return KW_FAIL(error, KW_INVALID, "the matrix has %d rows, but the basis has %d B-splines",
                       matrix->rows, basis->size);
    KW_TRY(kw_check_finite("coefficients", (size_t)matrix->columns, coefficients, error));
    double *product = calloc((size_t)basis->size, sizeof *product);
    if (!product)
        return KW_FAIL_MEMORY(error);
    kw_band_multiply(matrix, coefficients, product);
    kw_status status = solve_overlap(basis, product, error);
    if (status == KW_OK)
        memcpy(result, product, (size_t)basis->size * sizeof *result);
    free(product);
    return status;
}
