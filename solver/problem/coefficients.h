/* The coefficients of a second-order eigenproblem -p u'' + ... + q u = E w u, at one point. */
#ifndef KW_PROBLEM_COEFFICIENTS_H
#define KW_PROBLEM_COEFFICIENTS_H

#include "solver/problem/problem.h"

/* NaN where the equation has no such form. */
typedef struct kw_coefficients {
    double p, q, w;
} kw_coefficients;

/* Those of unknown `column` in equation `row`, as it is written. `graph` is the problem's, or a copy. */
kw_coefficients kw_coefficients_at(const kw_problem *problem, kw_graph *graph, int row, int column, double x);

#endif
