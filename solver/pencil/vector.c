#include "solver/pencil/vector.h"

#include "lib/simd.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Each half of a vector is padded with zeros to whole quads. */
static int quads_of(const kw_rows *rows) {
    return (rows->size + 3) / 4;
}

bool kw_vector_reserve(kw_arena *arena, const kw_rows *rows, kw_vector *vector) {
    if (vector->x)
        return true;
    vector->x = kw_arena_reserve(arena, 2 * (size_t)quads_of(rows), sizeof(kw_quad));
    if (!vector->x)
        return false;
    vector->bx = vector->x + 4 * quads_of(rows);
    for (int i = rows->size; i < 4 * quads_of(rows); i++)
        vector->x[i] = vector->bx[i] = 0;
    return true;
}

void kw_vector_copy(const kw_rows *rows, kw_vector from, kw_vector to) {
    memcpy(to.x, from.x, 2 * (size_t)quads_of(rows) * sizeof(kw_quad));
}

void kw_vector_update_image(const kw_rows *rows, kw_vector vector) {
    const double *restrict x = vector.x;
    double *restrict image = vector.bx;
    for (int i = 0; i < rows->size; i++) {
        const double *diagonal = rows->b + kw_rows_diagonal(rows, i);
        int reach = i < rows->width ? i : rows->width;
        double sum = *diagonal * x[i];
        for (int t = -reach; t < 0; t++) {
            sum += diagonal[t] * x[i + t];
            image[i + t] += diagonal[t] * x[i];
        }
        image[i] = sum;
    }
}

void kw_vector_randomise(const kw_rows *rows, uint64_t *seed, kw_vector vector) {
    memset(vector.x, 0, 2 * (size_t)quads_of(rows) * sizeof(kw_quad));
    for (int i = 0; i < rows->size; i++) {
        *seed = *seed * 6364136223846793005U + 1442695040888963407U;
        vector.bx[i] = ((double)(int64_t)(*seed >> 11) * 0x1p-52 - 1) * sqrt(fabs(rows->mass[i]));
    }
}

KW_VECTOR_CLONES double kw_vector_product(const kw_rows *rows, kw_vector u, kw_vector v) {
    const kw_quad *left = (const kw_quad *)u.x, *right = (const kw_quad *)v.bx;
    kw_quad even = {0}, odd = {0};
    int quads = quads_of(rows);
    for (int i = 0; i + 1 < quads; i += 2) {
        even += left[i] * right[i];
        odd += left[i + 1] * right[i + 1];
    }
    if (quads % 2)
        even += left[quads - 1] * right[quads - 1];
    even += odd;
    return (even[0] + even[1]) + (even[2] + even[3]);
}

KW_VECTOR_CLONES void kw_vector_add(const kw_rows *rows, double factor, kw_vector from, kw_vector to) {
    for (int i = 0, quads = 2 * quads_of(rows); i < quads; i++)
        ((kw_quad *)to.x)[i] += factor * ((const kw_quad *)from.x)[i];
}

KW_VECTOR_CLONES void kw_vector_scale(const kw_rows *rows, double factor, kw_vector vector) {
    for (int i = 0, quads = 2 * quads_of(rows); i < quads; i++)
        ((kw_quad *)vector.x)[i] *= factor;
}

double kw_vector_noise(const kw_rows *rows, double shift, kw_vector vector) {
    double sum = 0;
    for (int i = 0; i < rows->size; i++)
        sum += kw_rows_magnitude(rows, i, shift) * vector.x[i] * vector.x[i];
    return DBL_EPSILON * sum;
}
