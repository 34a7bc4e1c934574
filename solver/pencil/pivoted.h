/* A - σB by LAPACK's banded LU, for shifts at which LDLᵀ without pivoting meets a tiny pivot. */
#ifndef KW_PENCIL_PIVOTED_H
#define KW_PENCIL_PIVOTED_H

#include "solver/pencil/vector.h"

#include <lapacke.h>

/* Starts as {0}, and takes its memory at the first factorisation. */
typedef struct kw_pivoted {
    const kw_rows *rows;
    double shift;
    double *factors, *scale;
    lapack_int *pivots;
} kw_pivoted;

kw_status kw_pivoted_factor(kw_arena *arena, const kw_rows *rows, double shift, kw_pivoted *lu,
                            kw_error *error);
/* One inverse iteration, to a unit `next`. Returns the gain, as kw_lanes defines it. */
double kw_pivoted_iterate(const kw_pivoted *lu, kw_vector previous, kw_vector next);

#endif
