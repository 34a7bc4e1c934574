/* A tape's steps at one point. */
#ifndef KW_FORMULA_POINT_H
#define KW_FORMULA_POINT_H

#include "solver/formula/tape.h"
#include "solver/formula/wide.h"

/* Finds every step in wide arithmetic. `plain[i * stride]` is step i as doubles gave it: leaves are read from
 * there, and so are tables and callbacks whose argument has not changed. */
kw_status kw_redo_wide(const kw_tape *tape, const double *plain, size_t stride, kw_wide *wide,
                       kw_error *error);

/* One step in doubles, from the values of those before it. NaN for a leaf other than a constant. */
double kw_step_value(const kw_tape *tape, int position, const double *values);

/* An expression in the variable, ready to be evaluated at one point after another. */
typedef struct kw_probe {
    kw_tape tape;
    double
        *values;   /* of each step at the last point. Only a true zero is 0: an underflow is +-DBL_TRUE_MIN */
    double *spare; /* two for each step, for rounding errors or intervals */
    kw_wide *wide;
} kw_probe;

/* False when memory runs out. */
bool kw_probe_start(kw_scratch *scratch, const kw_graph *graph, int root_count, const kw_node *roots,
                    kw_probe *probe);
/* The last step's value. */
double kw_probe_at(const kw_probe *probe, double x);
/* Bounds its rounding error at the last point. */
double kw_probe_rounding(const kw_probe *probe);

/* After kw_probe_rounding: whether a divisor or a logarithm's operand was lost in rounding, so that the bound
 * means nothing. */
bool kw_probe_is_blind(const kw_probe *probe);

/* Bounds the rounding error of one step at `count` points. Both arrays hold step i at point p in
 * [i * stride + p]. */
kw_status kw_step_rounding(const kw_tape *tape, int position, size_t count, size_t stride,
                           const double *values, double *errors, kw_error *error);

#endif
