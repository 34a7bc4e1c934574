/* The equations as a bilinear form, with each derivative where the user wrote it. */
#ifndef KW_EIGEN_TERMS_H
#define KW_EIGEN_TERMS_H

#include "solver/eigen/model.h"

/* A coefficient that was differentiated on the way, and so may not jump. */
typedef struct kw_differentiated {
    kw_node node;
    int row;
    struct kw_differentiated *next;
} kw_differentiated;

/* Multiplies equation i by multipliers[i], if there are any, and integrates by parts until neither function
 * has two derivatives more than the other. */
kw_status kw_collect_terms(const kw_model *model, const kw_node *multipliers, kw_form *form,
                           kw_differentiated **differentiated);

/* Moves the deltas of a form's coefficients into its contacts. */
kw_status kw_extract_contacts(const kw_model *model, kw_form *form);

#endif
