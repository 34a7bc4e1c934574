/* B-spline bases: knots, values, quadrature and matrices. */
#ifndef KNOTWAVE_BASIS_H
#define KNOTWAVE_BASIS_H

#include <knotwave/band.h>
#include <knotwave/callback.h>
#include <knotwave/error.h>

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Fills intervals + 1 increasing points x = a + (b - a) g(i / intervals), where `spacing` names g(s):
 *   "linear" (or NULL), "quadratic", "cubic", "quartic", "power:P"   s^P
 *   "exponential:G"   (e^(G s) - 1) / (e^G - 1)
 *   "exponential"     G = log(b / a), a geometric sequence, if a > 0; else G = 5
 *   "chebyshev"       sin^2(pi s / 2), dense at both ends */
KW_API kw_status kw_breakpoints(const char *spacing, double a, double b, int intervals, double *points,
                                kw_error *error);

/* The B-splines of one order (degree + 1, from 1 to 128) on one knot vector. Immutable, so threads may share
 * one. The caller owns a basis that a call hands out; after a failure it is NULL. */
typedef struct kw_basis kw_basis;

/* count - order B-splines on any non-decreasing knots, none repeated more than `order` times. */
KW_API kw_status kw_basis_create(int order, int count, const double *knots, kw_basis **basis,
                                 kw_error *error);
/* The knots are the breakpoints, with the first and the last repeated to the given multiplicities.
 * Multiplicity `order` clamps an end; each one less makes one more derivative vanish there. */
KW_API kw_status kw_basis_from_breakpoints(int order, int count, const double *breakpoints,
                                           int left_multiplicity, int right_multiplicity, kw_basis **basis,
                                           kw_error *error);
/* Periodic B-splines. The breakpoints span one period, whose two ends are one knot of `end_multiplicity`.
 * There are count - 2 + end_multiplicity of them, and their indices wrap around. */
KW_API kw_status kw_basis_periodic(int order, int count, const double *breakpoints, int end_multiplicity,
                                   kw_basis **basis, kw_error *error);
/* The columns of SAS's BSPLINE(x, degree, knots): count - degree + 1 of them. At degree 0 there are `count`,
 * on (-inf, knots[0]], (knots[0], knots[1]], ... */
KW_API kw_status kw_basis_sas(int degree, int count, const double *knots, kw_basis **basis, kw_error *error);
/* The columns of BSPLINE(x, degree, ., interior), for data x from `low` to `high`. */
KW_API kw_status kw_basis_sas_automatic(int degree, int interior, double low, double high, kw_basis **basis,
                                        kw_error *error);
/* The same basis without its first `left` and last `right` B-splines. */
KW_API kw_status kw_basis_restrict(const kw_basis *basis, int left, int right, kw_basis **restricted,
                                   kw_error *error);
KW_API void kw_basis_destroy(kw_basis *basis);

KW_API int kw_basis_order(const kw_basis *basis);
/* The number of B-splines. */
KW_API int kw_basis_size(const kw_basis *basis);
KW_API int kw_basis_is_periodic(const kw_basis *basis);
/* Lends the knots t; B-spline i lives on t[i] .. t[i + order]. Those of a periodic basis run order - 1 past
 * each end of the period. `count` may be NULL. */
KW_API const double *kw_basis_knots(const kw_basis *basis, int *count);
/* From the first knot to the last, or the period. */
KW_API void kw_basis_domain(const kw_basis *basis, double domain[2]);

/* The B-splines that may be non-zero at each point, with derivatives d = 0..derivatives:
 *   values[(d * count + p) * order + j] belongs to B-spline (first[p] + j) % size, at x[p].
 * Indices wrap only if the basis is periodic, or has fewer B-splines than its order; values with the same
 * index add up. All are continuous from the right, but at the last knot from the left, and 0 outside the
 * knots. Points may come in any order, though sorted ones are fastest; they must be finite. */
KW_API kw_status kw_basis_evaluate(const kw_basis *basis, int derivatives, size_t count, const double *x,
                                   int *first, double *values, kw_error *error);
/* One derivative of every B-spline: rows[p * size + i] belongs to B-spline i, at x[p]. */
KW_API kw_status kw_basis_evaluate_dense(const kw_basis *basis, int derivative, size_t count, const double *x,
                                         double *rows, kw_error *error);

/* A Gauss-Legendre rule on each non-empty interval, exact for c(x) B_i B_j when c is a polynomial of `degree`
 * (0 to 1000). Sets *count, and fills `nodes` and `weights` unless they are NULL. */
KW_API kw_status kw_basis_quadrature(const kw_basis *basis, int degree, size_t *count, double *nodes,
                                     double *weights, kw_error *error);

/* c(x) B_i^(row_derivative) B_j^(column_derivative). All zero, it is the overlap B_i B_j. */
typedef struct kw_integrand {
    int row_derivative, column_derivative;
    kw_callback *coefficient; /* c; NULL is 1 */
    void *context;
    int degree; /* of c, or of a polynomial that is as good as c on each interval */
} kw_integrand;

/* Integrates, interval by interval, with B_i from `rows` and B_j from `columns`, where their domains overlap.
 * A NULL integrand is the overlap. The matrix is symmetric if the two bases are one object and the two
 * derivatives are equal. A periodic basis fills the corners, so its band is the whole matrix.
 * Release *matrix with kw_band_destroy. */
KW_API kw_status kw_basis_matrix(const kw_basis *rows, const kw_basis *columns, const kw_integrand *integrand,
                                 kw_band *matrix, kw_error *error);
/* result = S^-1 matrix coefficients, where S is the overlap of `basis`, to which the matrix's rows belong:
 * the operator, acting in coefficient space. `result` may be `coefficients`. */
KW_API kw_status kw_basis_apply(const kw_basis *basis, const kw_band *matrix, const double *coefficients,
                                double *result, kw_error *error);

/* On uniform knots, how much larger than a spline its coefficients can be (de Boor's condition number).
 * NaN for an order out of range. */
KW_API double kw_uniform_condition(int order);

#ifdef __cplusplus
}
#endif

#endif
