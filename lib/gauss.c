#include "lib/gauss.h"

#include "lib/fail.h"

#include <lapacke.h>
#include <math.h>

typedef struct gauss_point {
    double node, weight;
} gauss_point;

enum {
    LARGEST_TABULATED = 64,
    MAX_NEWTON_STEPS = 20
};

/* The rule of n points starts at entry floor(n^2 / 4). */
static const gauss_point legendre_table[] = {
#include "lib/gauss_table.inc"
};

/* R(t) = P(1 - 2t) / P(1), where P is the Jacobi polynomial of degree n for (a, 0). The recurrence runs on
 * the differences R_k - R_(k-1), in which t enters as a factor, so that a small root keeps all its digits. */
static long double jacobi_value(int n, long double a, long double t, long double *slope) {
    long double difference = -(a + 2) / (a + 1) * t, value = 1 + difference;
    for (int k = 1; k < n; k++) {
        long double s = 2 * k + a, scale = (s + 2) / ((k + a + 1) * (k + a + 1) * s);
        difference = scale * k * k * difference - scale * s * (s + 1) * t * value;
        value += difference;
    }
    *slope = n * (n * difference / (2 * n + a) - t * value) / (t * (1 - t));
    return value;
}

/* Newton's method from near a node. `at_one` is P(1), and the weight is 1 / (t (1 - t) (dP/dt)^2). */
static gauss_point polish(int n, long double a, long double at_one, long double t) {
    long double slope = 1;
    for (int i = 0; i < MAX_NEWTON_STEPS; i++) {
        long double step = jacobi_value(n, a, t, &slope) / slope;
        t -= step;
        if (fabsl(step) * n <= 1e-10L * t * (1 - t))
            break;
    }
    jacobi_value(n, a, t, &slope);
    slope *= at_one;
    return (gauss_point){(double)t, (double)(1 / (t * (1 - t) * slope * slope))};
}

static gauss_point computed_legendre_point(int count, int index) {
    double sine = sin(M_PI_2 * (index + 0.75) / (count + 0.5));
    return polish(count, 0, 1, sine * sine);
}

void kw_gauss_legendre(int count, double *nodes, double *weights) {
    for (int i = 0; 2 * i < count; i++) {
        gauss_point point = count <= LARGEST_TABULATED ? legendre_table[count * count / 4 + i]
                                                       : computed_legendre_point(count, i);
        nodes[count - 1 - i] = 1 - point.node;
        nodes[i] = point.node;
        weights[i] = weights[count - 1 - i] = point.weight;
    }
}

/* The recurrence of the orthonormal polynomials, as a tridiagonal matrix whose eigenvalues are the nodes. */
static void fill_jacobi_matrix(int count, double a, double *diagonal, double *beside) {
    diagonal[0] = (a + 1) / (a + 2);
    for (int k = 1; k < count; k++) {
        double s = 2 * k + a;
        diagonal[k] = (1 + a * a / (s * (s + 2))) / 2;
        beside[k - 1] = k * (k + a) / (s * sqrt((2 * k - 1 + a) * (s + 1)));
    }
}

kw_status kw_gauss_jacobi(int count, double power, double *nodes, double *weights, kw_error *error) {
    if (count < 1 || !(power > -1) || !isfinite(power))
        return KW_FAIL(error, KW_INVALID, "there is no Gauss rule of %d points for the weight t^%g", count,
                       power);
    fill_jacobi_matrix(count, power, nodes, weights);
    int failed = LAPACKE_dsterf_work(count, nodes, weights);
    long double at_one = 1;
    for (int k = 1; k <= count; k++)
        at_one *= (k + (long double)power) / k;
    /* As the power nears -1, the first node sinks below the matrix's rounding; its limit serves instead. */
    if (nodes[0] < 1e-13)
        nodes[0] = (power + 1) / (count * (count + power + 1));
    for (int i = 0; i < count && !failed; i++) {
        gauss_point point = polish(count, power, at_one, nodes[i]);
        nodes[i] = point.node;
        weights[i] = point.weight;
        failed = !(point.node > (i > 0 ? nodes[i - 1] : 0)) || !isfinite(point.weight);
    }
    if (failed)
        return KW_FAIL(error, KW_UNMET, "the Gauss rule of %d points for the weight t^%g did not converge",
                       count, power);
    return KW_OK;
}
