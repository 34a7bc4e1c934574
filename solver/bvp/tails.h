/* How well each cell is resolved, read from the last Legendre coefficients of the solution on it.
 *
 * Gauss collocation does not damp a mode that is far too fast for a cell: it passes on as a multiple of the
 * highest Legendre polynomial, and so pollutes every stiff cell downstream of an unresolved layer. The error
 * made on a cell is therefore extrapolated from the coefficients below the highest. */
#ifndef KW_BVP_TAILS_H
#define KW_BVP_TAILS_H

#include "solver/bvp/grid.h"

enum {
    KW_BVP_LEAST_TAIL_ORDER = 7
};

/* Sizes are relative to the local scales. */
typedef struct kw_bvp_tail {
    double error;     /* the first coefficient that is left out */
    double decay;     /* from one coefficient to the next, at most 1 */
    double pollution; /* the highest coefficient, if it stands out from those before it; else 0 */
    double last;      /* the highest coefficient of the unknowns */
} kw_bvp_tail;

/* One for each cell, as of the last kw_bvp_rescale. All 0 below KW_BVP_LEAST_TAIL_ORDER. */
void kw_bvp_read_tails(const kw_bvp_grid *grid, kw_bvp_tail *tails);

#endif
