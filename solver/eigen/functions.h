/* Eigenfunctions, as a result keeps and evaluates them. */
#ifndef KW_EIGEN_FUNCTIONS_H
#define KW_EIGEN_FUNCTIONS_H

#include "solver/eigen/round.h"

typedef struct kw_functions {
    const kw_model *model;
    kw_space space;
    kw_factor factor;
    int stride;
    double *coefficients; /* of v, at slot * stride + state */
} kw_functions;

/* Copies the round's wanted states into the result, with unit norm and positive from the left end. */
kw_status kw_functions_keep(const kw_model *model, const kw_round *round);

kw_status kw_functions_evaluate(const kw_result *result, int first_state, int state_count, int unknown,
                                int derivative, size_t count, const double *x, double *values,
                                kw_error *error);
kw_status kw_functions_weight(const kw_result *result, int row, int column, size_t count, const double *x,
                              double *values, kw_error *error);

/* The cell whose closed range holds x, or -1. `hint` is tried first. */
int kw_functions_locate(const kw_functions *functions, double x, int hint);

#endif
