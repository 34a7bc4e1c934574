/* Finding the intervals of an array of points, a batch at a time. */
#ifndef KW_LIB_BATCH_H
#define KW_LIB_BATCH_H

#include "lib/basis.h"

enum {
    KW_BATCH = 16,
    KW_LONGEST_RUN = 256
};

/* Either a run of whole batches strictly inside intervals[0], or up to one batch of scattered points. */
typedef struct kw_batch {
    int count;
    bool shared;
    /* Bit p tells of scattered point p: it is outside the domain, or on an end of its interval. */
    unsigned outside, on_knot;
    int intervals[KW_BATCH];
    double points[KW_BATCH]; /* the scattered ones, wrapped into the period; the last fills the rest */
} kw_batch;

/* Takes some of x[start .. count - 1]. Unless `extend`, points outside the domain move to its left end.
 * Fails on a point that is not finite. */
kw_status kw_batch_take(const kw_basis *basis, bool extend, size_t start, size_t count, const double *x,
                        kw_batch *batch, kw_error *error);

#endif
