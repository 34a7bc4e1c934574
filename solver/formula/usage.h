/* Which steps matter near a point: a branch that is not taken, or a factor that a step switches off, does
 * not.
 */
#ifndef KW_FORMULA_USAGE_H
#define KW_FORMULA_USAGE_H

#include "solver/formula/tape.h"

typedef struct kw_usage {
    const kw_tape *tape;
    int root_count;
    const kw_node *roots;
    double *values;
    bool *is_flat, *is_used; /* flat: constant near the point */
} kw_usage;

/* False when memory runs out. The roots are those of the tape. */
bool kw_usage_start(kw_scratch *scratch, const kw_tape *tape, int root_count, const kw_node *roots,
                    kw_usage *usage);
/* Whether the step may affect a root just to the left of x, or just to the right. */
bool kw_is_used_near(const kw_usage *usage, int position, double x);

#endif
