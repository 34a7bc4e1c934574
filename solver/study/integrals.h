/* Integrals of w f u v between eigenfunctions, by adaptive quadrature. */
#ifndef KW_STUDY_INTEGRALS_H
#define KW_STUDY_INTEGRALS_H

#include "solver/galerkin/result.h"

/* <i|f|j>, for the states i of sides[0] and j of sides[1]. Where their weights differ, w is the geometric
 * mean. */
typedef struct kw_bracket {
    const kw_result *sides[2];
    int unknown_count;
    double domain[2];
    kw_graph *graph; /* holds f, and may grow */
    kw_node f;
    bool is_diagonal; /* only i = j is wanted */
} kw_bracket;

/* One entry for each pair, row by row. */
typedef struct kw_integrals {
    size_t count;
    double *values;
    double *quadrature; /* its error; infinite if the integral diverges */
    double *inherited;  /* bounds what the errors of the eigenfunctions do to it */
    double *sizes;      /* sqrt(<i| |f| |i> <j| |f| |j>), to which the tolerance is relative */
    double diverges_at; /* NaN if none does */
} kw_integrals;

/* The arrays live in the arena. KW_UNMET if f is no finite real somewhere, or there is no weight. */
kw_status kw_integrate_bracket(kw_arena *arena, const kw_bracket *bracket, const kw_request *request,
                               kw_integrals *integrals, kw_error *error);

static inline int kw_bracket_row(const kw_bracket *bracket, size_t entry) {
    return (int)(bracket->is_diagonal ? entry : entry / (size_t)bracket->sides[1]->level_count);
}

static inline int kw_bracket_column(const kw_bracket *bracket, size_t entry) {
    return (int)(bracket->is_diagonal ? entry : entry % (size_t)bracket->sides[1]->level_count);
}

#endif
