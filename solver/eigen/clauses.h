/* The user's conditions as rows of numbers. */
#ifndef KW_EIGEN_CLAUSES_H
#define KW_EIGEN_CLAUSES_H

#include "solver/eigen/model.h"

/* Σ (a[i] + λ b[i]) u_i = 0, over the jets u_i at both ends: i = (side * unknowns + j) * order + derivative.
 */
typedef struct kw_clause {
    double *a, *b;
    bool sides[2]; /* which ends it speaks of */
} kw_clause;

static inline int kw_jet_count(const kw_form *form) {
    return 4 * form->half_order * form->unknowns;
}

static inline int kw_jet_index(const kw_form *form, int side, int unknown, int derivative) {
    return (side * form->unknowns + unknown) * 2 * form->half_order + derivative;
}

/* All zeros. */
kw_status kw_clause_create(const kw_model *model, kw_clause *clause);

/* `natural(a)` gives an empty clause that speaks of its end. */
kw_status kw_clause_read(const kw_model *model, const kw_condition *condition, kw_clause *clause);

/* Adds `sign` times one row of a flux, as it is at an end. */
void kw_clause_add_flux(const kw_model *model, const kw_form *flux, int row, int side, double sign,
                        kw_clause *clause);

#endif
