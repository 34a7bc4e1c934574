/* The symmetric band pencil A - λB: inertia counts and selected eigenpairs. */
#ifndef KW_PENCIL_PENCIL_H
#define KW_PENCIL_PENCIL_H

#include "lib/arena.h"

#include <knotwave/band.h>

#include <stdbool.h>

/* B is positive semi-definite, and A - σB is positive definite for some σ. Rows may be scaled by factors as
 * far apart as 1e±100, and the eigenvalues may span as many decades. */
typedef struct kw_pencil kw_pencil;

/* `a` and `b` are symmetric and of one size, and are copied. The pencil lives in the arena. */
kw_status kw_pencil_create(kw_arena *arena, const kw_band *a, const kw_band *b, kw_pencil **pencil,
                           kw_error *error);

/* For tests and benchmarks: replaces the fastest kernel that the processor can run (see lanes.h). */
struct kw_kernel;
void kw_pencil_use_kernel(kw_pencil *pencil, const struct kw_kernel *kernel);

/* counts[i] is the number of eigenvalues below shifts[i]. */
kw_status kw_pencil_count(kw_pencil *pencil, int shift_count, const double *shifts, int *counts,
                          kw_error *error);

typedef struct kw_pencil_request {
    int first, count; /* indices, from 0 */
    /* Optional hints, `count` of them, ascending. They never change the answer. Within a third of the level
     * spacing they halve the time. */
    const double *guesses;
    double guess_error; /* how far off the guesses may be, as a fraction of the level spacing */
    /* How much of other eigenvectors a vector may hold, in the B-norm, with those of its own tight cluster
     * not counted. 0 asks for all that rounding allows. Vectors overlap by at most twice this, or about
     * 1e-12. */
    double vector_tolerance;
    int (*interrupted)(void *context); /* optional; polled between passes */
    void *context;
} kw_pencil_request;

typedef struct kw_eigenpairs {
    int count;       /* fewer than asked if the pencil has no more finite eigenvalues */
    int stride;      /* count, rounded up to a multiple of eight */
    double *values;  /* ascending, and blurred by rounding in the factors; each index is proved by inertia */
    double *errors;  /* bounds what unfinished iteration leaves in each vector's Rayleigh quotient */
    double *noises;  /* what rounding in its factors may have added to a state's entries of A - λB */
    double *vectors; /* B-orthonormal; vectors[i * stride + s] is entry i of vector s, and the padding is 0 */
} kw_eigenpairs;

/* The pairs live in the pencil's arena. KW_UNMET if no σ makes A - σB positive definite. */
kw_status kw_pencil_solve(kw_pencil *pencil, const kw_pencil_request *request, kw_eigenpairs *pairs,
                          kw_error *error);

#endif
