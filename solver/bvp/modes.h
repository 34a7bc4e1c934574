/* The linearised equations frozen at a point, y' = A y, and their modes exp(lambda x). */
#ifndef KW_BVP_MODES_H
#define KW_BVP_MODES_H

#include "solver/bvp/task.h"

enum {
    KW_BVP_MATRIX_SIZE = KW_BVP_MAX_COMPONENTS * KW_BVP_MAX_COMPONENTS
};

typedef struct kw_bvp_modes {
    int count; /* 0 where the equations are singular or not finite */
    double real[KW_BVP_MAX_COMPONENTS], imaginary[KW_BVP_MAX_COMPONENTS];
} kw_bvp_modes;

/* A, by columns, at origin + offset. *regular says whether it exists. */
kw_status kw_bvp_freeze(kw_bvp_task *task, double origin, double offset, const double *slots, double *matrix,
                        bool *regular);

/* Overwrites the matrix. */
void kw_bvp_eigenvalues(int size, double *matrix, kw_bvp_modes *modes);

kw_status kw_bvp_modes_at(kw_bvp_task *task, double origin, double offset, const double *slots,
                          kw_bvp_modes *modes);

/* The largest |lambda| among the modes that decay to the left (-1) or right (1), or among all (0). */
double kw_bvp_fastest_rate(const kw_bvp_modes *modes, double direction);

#endif
