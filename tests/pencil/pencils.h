/* Pencils to test with, and the checks that every answer must pass. */
#ifndef KW_TESTS_PENCIL_PENCILS_H
#define KW_TESTS_PENCIL_PENCILS_H

#include "solver/pencil/lanes.h"
#include "solver/pencil/pencil.h"
#include "tests/support/suite.h"

typedef struct matrices {
    kw_band a, b;
} matrices;

/* ∫ p u^(d) v^(d) + q u v = λ ∫ w u v, with u and its derivatives below the d-th zero at both ends. */
typedef struct spline_problem {
    int order, intervals;
    int derivative; /* d; 1 if left out */
    bool free_ends; /* no conditions */
    double from, to;
    double first_knot; /* if not 0, the knots after `from` grow geometrically from this one */
    double (*p)(double), (*q)(double), (*w)(double); /* 1, 0 and 1 if left out */
} spline_problem;

double *entry_of(const kw_band *band, int i, int j);
matrices zero_matrices(kw_arena *arena, int size, int width);
/* A has entries in [-1, 1), and B is diagonally dominant. */
matrices random_matrices(kw_arena *arena, uint64_t *seed, int size, int width);
matrices spline_matrices(kw_arena *arena, spline_problem problem);
/* Interleaved copies, of which copy c has its eigenvalues raised by c * splitting, mixed by rotations. */
matrices channel_matrices(kw_arena *arena, matrices one, int copies, double splitting);
/* Linear elements of length 1 on a ring, folded into a band. */
matrices ring_matrices(kw_arena *arena, int size);
/* Eigenvalue k of those elements, for a wave that advances by `angle` from node to node. */
double linear_element_value(double angle);

/* By dsygv. */
double *lapack_values(kw_arena *arena, matrices pencil);
/* By bisection on Sylvester's inertia in long double, which a graded pencil does not upset. */
double bisected_value(matrices pencil, int index);

/* Every kernel that can run here; NULL after the last. */
const kw_kernel *test_kernel(int number);
kw_eigenpairs solve_with(kw_arena *arena, matrices pencil, const kw_kernel *kernel,
                         kw_pencil_request request);
/* Checks order, padding, orthonormality, and that values and Rayleigh quotients are within `errors`,
 * rounding and `slack` of `expected`. */
void verify_pairs(matrices pencil, const kw_eigenpairs *pairs, double vector_tolerance,
                  const double *expected, double slack);
/* Solves and verifies with every kernel: without guesses, and with good, rough and wrong ones. */
void verify_request(matrices pencil, int first, int count, const double *expected, double slack);

#endif
