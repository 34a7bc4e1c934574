/* The unknowns of the linear system: B-spline coefficients, less what the conditions hold. */
#ifndef KW_GALERKIN_NUMBERING_H
#define KW_GALERKIN_NUMBERING_H

#include "solver/galerkin/quadrature.h"
#include "solver/galerkin/space.h"

/* Conditions in weak form. The end values z, at (side * unknowns + j) * half_order + derivative, are
 * combinations of free values f, and the form gains fᵀ (a - λb) f. */
typedef struct kw_boundary {
    int free_count;
    int *sides;    /* the end at which each free value lies */
    double *basis; /* z[i] = Σ basis[i * free_count + n] f[n] */
    double *a, *b;
    bool coupled; /* the conditions tie the two ends together */
} kw_boundary;

/* Makes the conditions those for λ - shift, without changing what they were copied from. */
kw_status kw_boundary_shift(kw_arena *arena, kw_boundary *boundary, double shift, kw_error *error);

typedef struct kw_share {
    int dof;
    double weight;
} kw_share;

/* The coefficient of B-spline i in unknown j has the slot i * unknowns + j, and is the sum of its shares of
 * the degrees of freedom. Channels interleave and coupled ends fold, so that the matrices are banded. */
typedef struct kw_numbering {
    int size, bandwidth;
    int *starts; /* a slot's shares are starts[slot] .. starts[slot + 1] - 1 */
    kw_share *shares;
    int *free_dofs; /* for each free value of the boundary */
} kw_numbering;

kw_status kw_numbering_create(kw_arena *arena, const kw_form *form, const kw_space *space,
                              const kw_quadrature *quadrature, const kw_layout *layout,
                              const kw_boundary *boundary, kw_numbering *numbering, kw_error *error);

/* coefficients[slot * stride + s] from vectors[dof * stride + s]. The coefficients start as zeros. */
void kw_numbering_expand(const kw_numbering *numbering, int slots, int stride, const double *vectors,
                         double *coefficients);

#endif
