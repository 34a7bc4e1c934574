#include "tests/pencil/pencils.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

enum {
    MOST_ORDER = 24
};

double *entry_of(const kw_band *band, int i, int j) {
    return band->data + (size_t)(i < j ? i : j) * (size_t)band->stride + abs(i - j);
}

matrices zero_matrices(kw_arena *arena, int size, int width) {
    kw_band shape = {.rows = size, .columns = size, .lower = width, .stride = width + 1, .symmetric = 1};
    matrices pencil = {shape, shape};
    pencil.a.data = KW_NEW(arena, double, (width + 1) * size);
    pencil.b.data = KW_NEW(arena, double, (width + 1) * size);
    ck_assert(pencil.a.data && pencil.b.data);
    return pencil;
}

matrices random_matrices(kw_arena *arena, uint64_t *seed, int size, int width) {
    matrices pencil = zero_matrices(arena, size, width);
    for (int j = 0; j < size; j++) {
        for (int i = j; i <= j + width && i < size; i++) {
            *entry_of(&pencil.a, i, j) = random_real(seed, -1, 1);
            *entry_of(&pencil.b, i, j) =
                i == j ? random_real(seed, 1, 2) : random_real(seed, -0.5, 0.5) / width;
        }
    }
    return pencil;
}

/* Golub and Welsch's rule on [-1, 1]. */
static void gauss_rule(int count, double *points, double *weights) {
    double beside[MOST_ORDER], vectors[MOST_ORDER * MOST_ORDER];
    for (int i = 0; i < count; i++) {
        points[i] = 0;
        beside[i] = (i + 1) / sqrt(4.0 * (i + 1) * (i + 1) - 1);
    }
    ck_assert(LAPACKE_dstev(LAPACK_COL_MAJOR, 'V', count, points, beside, vectors, count) == 0);
    for (int i = 0; i < count; i++)
        weights[i] = 2 * vectors[i * count] * vectors[i * count];
}

/* The derivative of the splines that live on [knot[0], knot[1]], by the Cox–de Boor recurrence. */
static void splines_at(const double *knot, int order, int derivative, double x, double *values) {
    values[0] = 1;
    for (int k = 1; k < order; k++) {
        double carried = 0;
        for (int i = 0; i < k; i++) {
            double left = knot[i + 1 - k], right = knot[i + 1], share = values[i] / (right - left);
            bool differentiate = k >= order - derivative;
            values[i] = carried + share * (differentiate ? -k : right - x);
            carried = share * (differentiate ? k : x - left);
        }
        values[k] = carried;
    }
}

static double knot_of(const spline_problem *problem, int i) {
    if (i <= 0 || i >= problem->intervals)
        return i <= 0 ? problem->from : problem->to;
    if (problem->first_knot == 0)
        return problem->from + (problem->to - problem->from) * i / problem->intervals;
    return problem->first_knot * pow(problem->to / problem->first_knot, (i - 1.0) / (problem->intervals - 1));
}

static void add_point(const spline_problem *problem, matrices pencil, int first, const double *knot, double x,
                      double weight) {
    double values[MOST_ORDER], slopes[MOST_ORDER];
    splines_at(knot, problem->order, 0, x, values);
    splines_at(knot, problem->order, problem->derivative, x, slopes);
    double p = problem->p ? problem->p(x) : 1, q = problem->q ? problem->q(x) : 0;
    double w = problem->w ? problem->w(x) : 1;
    for (int j = first < 0 ? -first : 0; j < problem->order; j++) {
        for (int i = j; i < problem->order && first + i < pencil.a.rows; i++) {
            *entry_of(&pencil.a, first + i, first + j) +=
                weight * (p * slopes[i] * slopes[j] + q * values[i] * values[j]);
            *entry_of(&pencil.b, first + i, first + j) += weight * w * values[i] * values[j];
        }
    }
}

matrices spline_matrices(kw_arena *arena, spline_problem problem) {
    problem.derivative += problem.derivative == 0;
    int order = problem.order, dropped = problem.free_ends ? 0 : problem.derivative;
    matrices pencil = zero_matrices(arena, problem.intervals + order - 1 - 2 * dropped, order - 1);
    double points[MOST_ORDER], weights[MOST_ORDER], knots[2 * MOST_ORDER] = {0};
    gauss_rule(order, points, weights);
    for (int interval = 0; interval < problem.intervals; interval++) {
        for (int i = 0; i < 2 * order; i++)
            knots[i] = knot_of(&problem, interval + i - order + 1);
        const double *knot = knots + order - 1, half = (knot[1] - knot[0]) / 2;
        for (int g = 0; g < order; g++)
            add_point(&problem, pencil, interval - dropped, knot, knot[0] + half * (1 + points[g]),
                      half * weights[g]);
    }
    return pencil;
}

/* The channels are mixed by the reflection I - (2/copies) 1 1ᵀ. */
static double mixed_splitting(int copies, int c, int d) {
    double sum = 0;
    for (int e = 0; e < copies; e++)
        sum += e * ((c == e) - 2.0 / copies) * ((d == e) - 2.0 / copies);
    return sum;
}

matrices channel_matrices(kw_arena *arena, matrices one, int copies, double splitting) {
    matrices pencil = zero_matrices(arena, one.a.rows * copies, (one.a.lower + 1) * copies - 1);
    for (int pair = 0; pair < copies * copies; pair++) {
        int c = pair / copies, d = pair % copies;
        double coupling = splitting * mixed_splitting(copies, c, d);
        for (int j = 0; j < one.a.rows; j++) {
            for (int i = j; i <= j + one.a.lower && i < one.a.rows; i++) {
                double a = *entry_of(&one.a, i, j), b = *entry_of(&one.b, i, j);
                *entry_of(&pencil.a, i * copies + c, j * copies + d) = (c == d) * a + coupling * b;
                *entry_of(&pencil.b, i * copies + c, j * copies + d) = (c == d) * b;
            }
        }
    }
    return pencil;
}

static int folded(int size, int node) {
    return 2 * node < size ? 2 * node : 2 * (size - 1 - node) + 1;
}

matrices ring_matrices(kw_arena *arena, int size) {
    matrices pencil = zero_matrices(arena, size, 2);
    for (int node = 0; node < size; node++) {
        int i = folded(size, node), j = folded(size, (node + 1) % size);
        *entry_of(&pencil.a, i, i) = 2;
        *entry_of(&pencil.b, i, i) = 4.0 / 6;
        *entry_of(&pencil.a, i, j) = -1;
        *entry_of(&pencil.b, i, j) = 1.0 / 6;
    }
    return pencil;
}

double linear_element_value(double angle) {
    return 12 * pow(sin(angle / 2), 2) / (2 + cos(angle));
}
