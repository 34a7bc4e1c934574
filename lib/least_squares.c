#include "lib/least_squares.h"

#include <math.h>
#include <string.h>

/* Beyond this condition number, fewer than three digits of some coefficient are left. */
static const double LARGEST_CONDITION = 1e13;

/* A periodic system stays banded when its unknowns are folded: first, last, second, ... */
static int unknown_of(const kw_basis *basis, int index) {
    if (basis->kind != KW_BASIS_PERIODIC)
        return index;
    return 2 * index < basis->size ? 2 * index : 2 * (basis->size - 1 - index) + 1;
}

kw_status kw_least_squares_create(kw_arena *arena, const kw_basis *basis, int dimension,
                                  kw_least_squares *system, kw_error *error) {
    int width = basis->kind == KW_BASIS_PERIODIC ? 2 * basis->order - 1 : basis->order;
    size_t size = (size_t)basis->size;
    *system = (kw_least_squares){.basis = basis, .dimension = dimension, .width = width};
    system->triangle = KW_NEW(arena, double, size *(size_t)width);
    system->sides = KW_NEW(arena, double, size *(size_t)dimension);
    system->row = KW_NEW(arena, double, width);
    system->side = KW_NEW(arena, double, dimension);
    return system->triangle && system->sides && system->row && system->side ? KW_OK : KW_FAIL_MEMORY(error);
}

int kw_least_squares_lead(const kw_basis *basis, int interval) {
    int lead = basis->size;
    for (int j = 0; j < basis->order; j++) {
        int index = kw_basis_index(basis, interval, j);
        if (index >= 0 && unknown_of(basis, index) < lead)
            lead = unknown_of(basis, index);
    }
    return lead;
}

static double length_of(double a, double b) {
    double squares = a * a + b * b;
    return squares > 1e-290 && squares < 1e290 ? sqrt(squares) : hypot(a, b);
}

static void rotate(int count, double cosine, double sine, double *kept, double *rest) {
    for (int i = 0; i < count; i++) {
        double a = kept[i], b = rest[i];
        kept[i] = cosine * a + sine * b;
        rest[i] = cosine * b - sine * a;
    }
}

static double *row_of(const kw_least_squares *system, int unknown) {
    return system->triangle + (ptrdiff_t)unknown * system->width;
}

static double *sides_of(const kw_least_squares *system, int unknown) {
    return system->sides + (ptrdiff_t)unknown * system->dimension;
}

void kw_least_squares_add(kw_least_squares *system, int interval, const double *values, const double *y,
                          double scale) {
    const kw_basis *basis = system->basis;
    int lead = kw_least_squares_lead(basis, interval), width = system->width;
    double *row = system->row;
    memset(row, 0, (size_t)width * sizeof *row);
    for (int j = 0; j < basis->order; j++) {
        int index = kw_basis_index(basis, interval, j);
        if (index >= 0)
            row[unknown_of(basis, index) - lead] += scale * values[j];
    }
    for (int c = 0; c < system->dimension; c++)
        system->side[c] = scale * y[c];
    /* No earlier row reaches past lead + width, so the rotations fill nothing in. */
    for (int j = 0; j < width; j++) {
        if (row[j] == 0)
            continue;
        double *pivot = row_of(system, lead + j), length = length_of(pivot[0], row[j]);
        double cosine = pivot[0] / length, sine = row[j] / length;
        rotate(width - j, cosine, sine, pivot, row + j);
        rotate(system->dimension, cosine, sine, sides_of(system, lead + j), system->side);
    }
}

/* Overwrites `vector`, whose entries lie `step` apart, with R^-1 times it. */
static void substitute_back(const kw_least_squares *system, double *vector, ptrdiff_t step) {
    int size = system->basis->size;
    for (int i = size - 1; i >= 0; i--) {
        const double *row = row_of(system, i);
        double sum = vector[i * step];
        for (int j = 1; j < system->width && i + j < size; j++)
            sum -= row[j] * vector[(i + j) * step];
        vector[i * step] = row[0] != 0 ? sum / row[0] : 0;
    }
}

/* Estimates the condition of R with its columns scaled to unit size, as LINPACK does: solve R^T z = ±sizes
 * with the signs that make z grow, and then R v = z. The largest scaled v is the square of it. */
kw_status kw_least_squares_check(kw_arena *arena, const kw_least_squares *system, int *weakest,
                                 kw_error *error) {
    const kw_basis *basis = system->basis;
    double *sizes = KW_NEW(arena, double, basis->size), *v = KW_NEW(arena, double, basis->size);
    if (!sizes || !v)
        return KW_FAIL_MEMORY(error);
    int worst = -1;
    for (int i = 0; i < basis->size && worst < 0; i++) {
        const double *row = row_of(system, i);
        sizes[i] = fmax(sizes[i], fabs(row[0]));
        v[i] = row[0] != 0 ? (v[i] + copysign(sizes[i], v[i])) / row[0] : INFINITY;
        worst = fabs(v[i]) < 1e100 ? -1 : i;
        for (int j = 1; j < system->width && i + j < basis->size; j++) {
            sizes[i + j] = fabs(row[j]) > sizes[i + j] ? fabs(row[j]) : sizes[i + j];
            v[i + j] -= row[j] * v[i];
        }
    }
    if (worst < 0) {
        substitute_back(system, v, 1);
        double largest = LARGEST_CONDITION * LARGEST_CONDITION;
        for (int i = basis->size - 1; i >= 0 && isfinite(largest); i--)
            if (!(fabs(v[i]) * sizes[i] <= largest)) {
                largest = fabs(v[i]) * sizes[i];
                worst = i;
            }
    }
    *weakest = -1;
    for (int i = 0; i < basis->size && worst >= 0; i++)
        *weakest = unknown_of(basis, i) == worst ? i : *weakest;
    return KW_OK;
}

void kw_least_squares_solve(kw_least_squares *system, kw_spline *spline) {
    for (int c = 0; c < system->dimension; c++)
        substitute_back(system, system->sides + c, system->dimension);
    for (int i = 0; i < system->basis->size; i++)
        memcpy(kw_spline_at(spline, i), sides_of(system, unknown_of(system->basis, i)),
               (size_t)system->dimension * sizeof(double));
}
