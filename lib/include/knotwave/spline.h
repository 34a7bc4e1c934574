/* Splines: their values, calculus and fitting. This header brings in the whole B-spline library. */
#ifndef KNOTWAVE_SPLINE_H
#define KNOTWAVE_SPLINE_H

#include <knotwave/basis.h>
#include <knotwave/version.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The sum of c_i B_i(x), where each c_i has `dimension` components. Immutable, so threads may share one.
 * The caller owns a spline that a call hands out; after a failure it is NULL. A spline keeps its own copy of
 * whatever it was made from. */
typedef struct kw_spline kw_spline;

/* coefficients[i * dimension + c] is component c of c_i. Values of all kinds are laid out likewise. */
KW_API kw_status kw_spline_create(const kw_basis *basis, int dimension, const double *coefficients,
                                  kw_spline **spline, kw_error *error);
KW_API void kw_spline_destroy(kw_spline *spline);

/* These lend memory that lives as long as the spline. */
KW_API const kw_basis *kw_spline_basis(const kw_spline *spline);
KW_API const double *kw_spline_coefficients(const kw_spline *spline);
KW_API int kw_spline_dimension(const kw_spline *spline);

/* What a point outside the domain gives. A periodic spline has no outside. */
typedef enum kw_outside {
    KW_OUTSIDE_ERROR = 0, /* KW_INVALID */
    KW_OUTSIDE_ZERO = 1,
    KW_OUTSIDE_EXTEND = 2 /* the value of the nearest polynomial piece */
} kw_outside;

/* One derivative (0 for the value) at `count` finite points, in any order; sorted ones are fastest. */
KW_API kw_status kw_spline_evaluate(const kw_spline *spline, int derivative, kw_outside outside, size_t count,
                                    const double *x, double *values, kw_error *error);
/* The integral of each component, between two points of the domain. */
KW_API kw_status kw_spline_integrate(const kw_spline *spline, double from, double to, double *integrals,
                                     kw_error *error);

/* The derivative of each piece, one order lower; that of order 1 is the zero spline of order 1. */
KW_API kw_status kw_spline_derivative(const kw_spline *spline, kw_spline **derivative, kw_error *error);
/* The integral from the domain's left end, one order higher. It is never periodic. */
KW_API kw_status kw_spline_antiderivative(const kw_spline *spline, kw_spline **antiderivative,
                                          kw_error *error);
/* The same function, with `count` more knots from its domain, given in any order. */
KW_API kw_status kw_spline_insert_knots(const kw_spline *spline, int count, const double *knots,
                                        kw_spline **refined, kw_error *error);

/* Through `count` >= order points with increasing x, on not-a-knot knots, in linear time. */
KW_API kw_status kw_spline_interpolate(int order, size_t count, const double *x, int dimension,
                                       const double *y, kw_spline **spline, kw_error *error);
/* Minimises the sum of weights[p] |spline(x[p]) - y[p]|^2, so as many points as B-splines are interpolated.
 * Points may come in any order, and repeat. NULL weights are all 1. If the data do not determine the spline,
 * the status is KW_UNMET and the message says where they are lacking. */
KW_API kw_status kw_spline_fit(const kw_basis *basis, size_t count, const double *x, int dimension,
                               const double *y, const double *weights, kw_spline **spline, kw_error *error);
/* The spline nearest to a function in the mean square, by order + 8 Gauss points on each interval. */
KW_API kw_status kw_spline_project(const kw_basis *basis, kw_callback *function, void *context,
                                   kw_spline **spline, kw_error *error);

#ifdef __cplusplus
}
#endif

#endif
