/* A spline, from the inside. */
#ifndef KW_LIB_SPLINE_H
#define KW_LIB_SPLINE_H

#include "lib/basis.h"

#include <knotwave/spline.h>

struct kw_spline {
    kw_basis *basis;
    int dimension;
    /* Padded like the knots: with zeros for the phantoms, or with the first ones again if periodic. */
    double *coefficients;
    double storage[];
};

kw_status kw_check_dimension(int dimension, kw_error *error);

/* A spline of zeros that takes over `basis`, also when it fails. Fill it, and then finish it. */
kw_status kw_spline_start(kw_basis *basis, int dimension, kw_spline **spline, kw_error *error);
/* Likewise, on a copy of `basis`. */
kw_status kw_spline_start_on_copy(const kw_basis *basis, int dimension, kw_spline **spline, kw_error *error);
/* Fills the padding. If `status` is a failure, or the coefficients overflowed, destroys the spline instead.
 */
kw_status kw_spline_finish(kw_spline **spline, kw_status status, kw_error *error);

/* The components of coefficient i, which may lie in the padding. */
static inline double *kw_spline_at(const kw_spline *spline, int i) {
    return spline->coefficients + (ptrdiff_t)i * spline->dimension;
}

#endif
