/* The gauge's factor F = u / v on a mesh: powers of the distances to singular ends, times exp(L). */
#ifndef KW_EIGEN_FACTOR_H
#define KW_EIGEN_FACTOR_H

#include "solver/eigen/plan.h"

enum {
    KW_FACTOR_MAX_DERIVATIVE = 8
};

typedef struct kw_factor {
    const kw_model *model;
    kw_mesh mesh;
    bool trivial;
    double constant; /* L, if there is no series */
    double *series;  /* Chebyshev coefficients of L on each cell, or NULL */
    bool grows;      /* it outweighs the states' decay at a cut */
} kw_factor;

/* The factor shares the mesh. `cuts` may be NULL. */
kw_status kw_factor_create(kw_arena *arena, const kw_model *model, const kw_mesh *mesh, const kw_cut *cuts,
                           kw_factor *factor);

/* taylor[i] = F^(i) / i! for i <= derivatives, at an offset in a cell. */
void kw_factor_taylor(const kw_factor *factor, int cell, double d, int derivatives, double *taylor);

/* What errors in v are weighted by at each quadrature point: F, but for its parts that have no bound. */
kw_status kw_factor_amplitudes(kw_arena *arena, const kw_factor *factor, const kw_quadrature *quadrature,
                               const double **amplitudes, kw_error *error);

#endif
