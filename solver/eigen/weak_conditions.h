/* Conditions among the end values z and the outward fluxes f, and what they add to the form. */
#ifndef KW_EIGEN_WEAK_CONDITIONS_H
#define KW_EIGEN_WEAK_CONDITIONS_H

#include "solver/eigen/model.h"

/* A row is four blocks of `size` numbers: its factors on f, z, λz and λf. Within a block they are ordered as
 * kw_boundary orders z. */
enum {
    KW_ON_FLUX,
    KW_ON_VALUE,
    KW_ON_EIGEN_VALUE,
    KW_ON_EIGEN_FLUX,
    KW_BLOCKS
};

/* From `size` rows, which it destroys. Refuses conditions that are not self-adjoint. */
kw_status kw_weaken_conditions(const kw_model *model, int size, double *rows, kw_boundary *boundary);

#endif
