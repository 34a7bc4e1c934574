/* Single vectors in the B inner product. */
#ifndef KW_PENCIL_VECTOR_H
#define KW_PENCIL_VECTOR_H

#include "solver/pencil/rows.h"

#include <stdint.h>

/* A vector with its image under B. One allocation holds both, x first. */
typedef struct kw_vector {
    double *x, *bx;
} kw_vector;

/* Does nothing to a vector that has its memory already. False when memory runs out. */
bool kw_vector_reserve(kw_arena *arena, const kw_rows *rows, kw_vector *vector);
void kw_vector_copy(const kw_rows *rows, kw_vector from, kw_vector to);
/* Sets bx from x. */
void kw_vector_update_image(const kw_rows *rows, kw_vector vector);
/* A start for inverse iteration, which holds some of every eigenvector. It has only the image bx, and x = 0.
 */
void kw_vector_randomise(const kw_rows *rows, uint64_t *seed, kw_vector vector);
/* uᵀBv. */
double kw_vector_product(const kw_rows *rows, kw_vector u, kw_vector v);
/* to += factor * from. */
void kw_vector_add(const kw_rows *rows, double factor, kw_vector from, kw_vector to);
void kw_vector_scale(const kw_rows *rows, double factor, kw_vector vector);
/* How far rounding in A - shift B can move the Rayleigh quotient of a unit vector. */
double kw_vector_noise(const kw_rows *rows, double shift, kw_vector vector);

#endif
