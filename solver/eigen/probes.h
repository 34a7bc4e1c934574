/* A few points of no special kind in each stretch, at which identities between coefficients are tested. */
#ifndef KW_EIGEN_PROBES_H
#define KW_EIGEN_PROBES_H

#include "solver/galerkin/layout.h"

enum {
    KW_MAX_PROBES = 24
};

/* Fills their offsets, and returns their count: at least five. The first are those of ordinary size. */
int kw_probes_of(const kw_layout *layout, int stretch, double d[KW_MAX_PROBES]);

#endif
