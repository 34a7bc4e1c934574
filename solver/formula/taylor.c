#include "solver/formula/taylor.h"

#include "solver/formula/calculus.h"
#include "solver/formula/point.h"

#include <float.h>
#include <math.h>

enum {
    MAX_DEGREE = 14,
    MAX_STEPS = 1500 /* a longer derivative is the last */
};

/* Fills terms 1 to the degree, which it returns; 0 if there is no series. A polynomial gets two zeros. */
static int find_terms(kw_graph *graph, kw_node f, double centre, double terms[MAX_DEGREE + 1]) {
    double factorial = 1;
    int degree = 0, steps = 0;
    while (degree < MAX_DEGREE && steps < MAX_STEPS) {
        f = kw_derivative(graph, f);
        factorial *= ++degree;
        kw_scratch scratch;
        kw_scratch_start(&scratch);
        kw_probe probe;
        double value = NAN;
        if (kw_probe_start(&scratch, graph, 1, &f, &probe)) {
            value = kw_probe_at(&probe, centre);
            terms[degree] =
                isfinite(value) && fabs(value) <= 2 * kw_probe_rounding(&probe) ? 0 : value / factorial;
            steps = probe.tape.count;
        } else {
            kw_graph_fail_memory(graph);
        }
        kw_scratch_release(&scratch);
        if (!isfinite(value))
            return 0;
    }
    return degree;
}

/* Where the last terms sink below the rounding of the first. Sparse series need a look at several. */
static double radius_of(const double *terms, int lowest, int degree) {
    double radius = INFINITY;
    for (int k = degree, seen = 0; k > lowest && seen < 2; k--)
        if (terms[k] != 0) {
            double ratio = fabs(terms[lowest] / terms[k]);
            radius =
                fmin(radius, pow(ratio, 1. / (k - lowest)) * pow(DBL_EPSILON, 1. / (degree + 1 - lowest)));
            seen++;
        }
    return radius;
}

kw_node kw_taylor_increment(kw_graph *graph, kw_node f, double centre, kw_node offset, kw_node elsewhere) {
    if (kw_graph_holds(graph, f, KW_HAS_SWITCH | KW_HAS_TABLE | KW_HAS_CALLBACK))
        return elsewhere;
    double terms[MAX_DEGREE + 1] = {0};
    int degree = find_terms(graph, f, centre, terms), lowest = 1;
    while (lowest <= degree && terms[lowest] == 0)
        lowest++;
    if (lowest + 2 > degree)
        return elsewhere;
    kw_node series = KW_ZERO;
    for (int k = degree; k > 0; k--)
        series = kw_multiply(graph, offset, kw_shift(graph, terms[k], series));
    double radius = radius_of(terms, lowest, degree);
    if (isinf(radius)) /* one term shows no scale */
        radius = centre == 0 ? 0.01 : 0.01 * fabs(centre);
    kw_node is_near =
        kw_binary(graph, KW_OP_LESS, kw_unary(graph, KW_OP_ABS, offset), kw_constant(graph, radius));
    return kw_if(graph, is_near, series, elsewhere);
}
