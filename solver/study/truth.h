/* True errors: a result held against the problem's `exact`, or against a better result. */
#ifndef KW_STUDY_TRUTH_H
#define KW_STUDY_TRUTH_H

#include "solver/galerkin/result.h"

typedef struct kw_deviation {
    double absolute;
    double relative; /* on the scale of the tolerance */
} kw_deviation;

/* The largest over the levels, or over the unknowns and the range of `result`; NaN if nothing can be
 * compared. With a NULL `reference`, the problem's `exact` is the truth. */
kw_status kw_measure_deviation(const kw_problem *problem, const kw_result *result, const kw_result *reference,
                               kw_deviation *deviation, kw_error *error);

#endif
