/* Integrals between states, to the tolerance. */
#ifndef KW_STUDY_QUANTITIES_MEASURE_H
#define KW_STUDY_QUANTITIES_MEASURE_H

#include "solver/study/integrals.h"

#include <math.h>

/* A result, and the finer one that is made when first needed. */
typedef struct kw_solved {
    const kw_problem *problem;
    const kw_result *result;
    kw_result finer;
    bool was_tried, has_finer;
} kw_solved;

typedef struct kw_measurement {
    kw_arena arena;
    kw_solved sides[2]; /* the second is used only for overlaps */
    const kw_request *request;
    kw_graph *graph;
    double shortfall; /* of a matrix */
    kw_error *error;
} kw_measurement;

/* `f` is a node of the measurement's graph, and the integrals live in its arena. */
kw_status kw_measure_formula(kw_measurement *m, kw_node f, bool is_diagonal, kw_integrals *integrals);
/* Adds to the errors what the mixing of close levels may do. */
kw_status kw_count_turns(kw_measurement *m, const kw_bracket *bracket, kw_integrals *integrals);
void kw_measurement_release(kw_measurement *m);

static inline double kw_integral_error(const kw_integrals *integrals, size_t e) {
    return isinf(integrals->quadrature[e]) ? INFINITY : integrals->quadrature[e] + integrals->inherited[e];
}

static inline bool kw_integral_misses(const kw_integrals *integrals, size_t e, double tolerance) {
    return isfinite(integrals->quadrature[e]) &&
           !(kw_integral_error(integrals, e) <= tolerance * integrals->sizes[e]);
}

#endif
