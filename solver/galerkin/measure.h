/* Rayleigh quotients and residuals of computed states, by quadrature. The matrices would lose digits to
 * cancellation: as h^-2 in second order, and h^-4 in fourth. */
#ifndef KW_GALERKIN_MEASURE_H
#define KW_GALERKIN_MEASURE_H

#include "solver/galerkin/discrete.h"
#include "solver/galerkin/result.h"

/* Numbers for each state lie side by side, `stride` of them: a multiple of four, padded with zeros. */
typedef struct kw_measure_request {
    int count, stride;
    const double *values;                 /* near the eigenvalues */
    const double *vectors, *coefficients; /* by degree of freedom, and by slot */
    double energy;                        /* the highest eigenvalue of interest */
    /* To measure errors point by point: the factor on the functions, at cell * points + p. Else NULL. */
    const double *amplitudes;
    const kw_request *caller; /* is polled */
} kw_measure_request;

typedef struct kw_measures {
    double *values;   /* Rayleigh quotients */
    double *norms;    /* the form B of each state */
    double *rounding; /* absolute errors of the values: from the arithmetic, */
    double *doubts;   /* from the quadrature, */
    double *residual; /* and from the space, if the integrand has a strong form */
    double *channels; /* in a system: unknown j's part of the norm, at j * stride + s */
    double *peaks;    /* with amplitudes: the largest value */
    /* For each knot interval, at interval * stride + s: its part of `residual`, and the largest error of the
     * function there. */
    double *local_residuals, *local_deviations;
    bool *too_wide; /* for each knot interval: it cannot hold waves of the request's energy */
} kw_measures;

kw_status kw_measure(kw_arena *arena, const kw_discrete *discrete, const kw_measure_request *request,
                     kw_measures *measures, kw_error *error);

/* values[s] is a derivative of one unknown at a cell's edge, up to the form's half order. */
void kw_measure_at_edge(const kw_discrete *discrete, const kw_measure_request *request, int cell, int side,
                        int unknown, int derivative, double *values);

#endif
