/* Gauss rules on [0, 1], with ascending nodes. Nodes and weights are right to an ulp or two. */
#ifndef KW_LIB_GAUSS_H
#define KW_LIB_GAUSS_H

#include <knotwave/error.h>

void kw_gauss_legendre(int count, double *nodes, double *weights);

/* For the weight t^power, power > -1: the sum of weights[i] * f(nodes[i]) is the integral of t^power f(t). */
kw_status kw_gauss_jacobi(int count, double power, double *nodes, double *weights, kw_error *error);

#endif
