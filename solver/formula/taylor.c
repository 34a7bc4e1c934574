#include "solver/formula/taylor.h"

#include "solver/formula/series.h"
#include "solver/formula/tape.h"

#include <float.h>
#include <math.h>

enum {
    DEGREE = KW_SERIES_TERMS - 1,
    MAX_STEPS = 200 /* a longer expression is not expanded */
};

static kw_series expand_step(const kw_node_info *step, double centre, const kw_series *earlier) {
    const kw_node *at = step->operands;
    if (kw_operand_count(step->op) == 0)
        return step->op == KW_OP_VARIABLE ? (kw_series){{centre, 1}} : (kw_series){{step->value}};
    return kw_operand_count(step->op) == 1 ? kw_series_unary(step->op, step->order, earlier[at[0]])
                                           : kw_series_binary(step->op, earlier[at[0]], earlier[at[1]]);
}

static bool expand(kw_graph *graph, kw_node f, double centre, kw_series *series) {
    kw_scratch scratch;
    kw_scratch_start(&scratch);
    kw_tape tape;
    kw_series *all = NULL;
    if (kw_tape_record(&scratch, graph, 1, &f, 0, &tape))
        all = KW_TAKE(&scratch, kw_series, tape.count < MAX_STEPS ? tape.count : MAX_STEPS);
    if (!all)
        kw_graph_fail_memory(graph);
    bool exists = all && tape.count <= MAX_STEPS;
    for (int i = 0; exists && i < tape.count; i++) {
        *series = all[i] = expand_step(&tape.steps[i], centre, all);
        for (int k = 0; k <= DEGREE; k++)
            exists &= isfinite(series->terms[k]) != 0;
    }
    kw_scratch_release(&scratch);
    return exists;
}

/* Where the terms left out sink below the rounding of the lowest, to judge by the last two that are kept. */
static double radius_of(const double *terms, int lowest, double centre) {
    double scale = INFINITY;
    for (int k = DEGREE, seen = 0; k > lowest && seen < 2; k--)
        if (terms[k] != 0) {
            scale = fmin(scale, pow(fabs(terms[lowest] / terms[k]), 1. / (k - lowest)));
            seen++;
        }
    if (isinf(scale)) /* a lone term shows none */
        scale = centre == 0 ? 1 : fabs(centre);
    return scale * pow(DBL_EPSILON, 1. / (DEGREE + 1 - lowest));
}

kw_node kw_taylor_increment(kw_graph *graph, kw_node f, double centre, kw_node offset, kw_node elsewhere) {
    kw_series series = {{0}};
    if (kw_graph_holds(graph, f, KW_HAS_FREE_LEAF) || !expand(graph, f, centre, &series))
        return elsewhere;
    int lowest = 1;
    while (lowest <= DEGREE && series.terms[lowest] == 0)
        lowest++;
    if (lowest + 2 > DEGREE)
        return elsewhere;
    kw_node polynomial = KW_ZERO, radius = kw_constant(graph, radius_of(series.terms, lowest, centre));
    for (int k = DEGREE; k > 0; k--)
        polynomial = kw_multiply(graph, offset, kw_shift(graph, series.terms[k], polynomial));
    return kw_if(graph, kw_binary(graph, KW_OP_LESS, kw_unary(graph, KW_OP_ABS, offset), radius), polynomial,
                 elsewhere);
}
