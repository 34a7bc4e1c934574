/* A - σB = LDLᵀ and inverse iteration, for several shifts side by side in vector lanes. */
#ifndef KW_PENCIL_LANES_H
#define KW_PENCIL_LANES_H

#include "solver/pencil/vector.h"

enum {
    KW_MOST_LANES = 8
};

typedef struct kw_lanes kw_lanes;

/* One build of kernel_body.h. */
typedef struct kw_kernel {
    const char *name;
    int lanes;
    /* From `shifts`: the factors, `counts` and `growths`. */
    void (*factor)(kw_lanes *lanes);
    /* Sets bx in every lane, with a gain of 1. The first iteration from it cannot be measured. */
    void (*fill)(kw_lanes *lanes, const double *right);
    /* One inverse iteration from bx to y and by, with `gains` and `overlaps`. */
    void (*iterate)(kw_lanes *lanes);
    /* The `offsets`, `residuals` and `noises` of the last iteration. */
    void (*measure)(kw_lanes *lanes);
} kw_kernel;

struct kw_lanes {
    const kw_rows *rows;
    const kw_kernel *kernel;
    double *factors;         /* laid out like rows->a, with 1/D on the diagonal */
    double *panel;           /* scratch for wide bands */
    double *x, *bx, *y, *by; /* entry i of lane l is at i * kernel->lanes + l */
    double shifts[KW_MOST_LANES];
    int counts[KW_MOST_LANES];     /* negative pivots: the eigenvalues below the shift */
    double growths[KW_MOST_LANES]; /* root mean square of pivot / row size: what rounding is multiplied by */
    /* x times its gain is a unit vector u. If v is the one before, (A - σB) u = gain kw_shift_size(σ) B v. */
    double gains[KW_MOST_LANES], last_gains[KW_MOST_LANES];
    double overlaps[KW_MOST_LANES];  /* uᵀBv */
    double offsets[KW_MOST_LANES];   /* u's Rayleigh quotient, less the shift */
    double residuals[KW_MOST_LANES]; /* an eigenvalue lies this near the quotient */
    double noises[KW_MOST_LANES];    /* as kw_vector_noise, with the growth counted in */
};

/* Right-hand sides are multiplied by this, so that the squares of solutions stay in range. */
static inline double kw_shift_size(const kw_rows *rows, double shift) {
    return __builtin_fabs(shift) + rows->unit;
}

/* The kernels that this processor can run, fastest first; NULL after the last. */
const kw_kernel *kw_kernel_available(int rank);

kw_status kw_lanes_create(kw_arena *arena, const kw_rows *rows, const kw_kernel *kernel, kw_lanes *lanes,
                          kw_error *error);
/* Factorises at up to kernel->lanes shifts, unless the factors are at hand. Spare lanes repeat the last. */
void kw_lanes_factor(kw_lanes *lanes, int count, const double *shifts);
/* One inverse iteration. The new vectors are in x and bx, and the ones before in y and by. */
void kw_lanes_iterate(kw_lanes *lanes);
void kw_lanes_load(kw_lanes *lanes, int lane, kw_vector vector);
void kw_lanes_store(const kw_lanes *lanes, int lane, kw_vector vector);
/* Stores gain × v, in the terms above. */
void kw_lanes_store_source(const kw_lanes *lanes, int lane, kw_vector vector);

extern const kw_kernel kw_kernel_portable, kw_kernel_avx2, kw_kernel_avx512;

#endif
