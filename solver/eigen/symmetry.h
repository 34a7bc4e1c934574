/* Self-adjointness of systems and fourth-order equations. */
#ifndef KW_EIGEN_SYMMETRY_H
#define KW_EIGEN_SYMMETRY_H

#include "solver/eigen/model.h"

/* Scales the equations by constants, which start as signs, and replaces the form by its symmetric part.
 * KW_UNMET, naming a term, if that would change the operator. */
kw_status kw_symmetrise(const kw_model *model, kw_form *form, double *scales);

/* For each equation, the factor |x - c|^k or exp(r x), over the leading coefficient, that its own two highest
 * terms call for. */
kw_status kw_integrating_factors(const kw_model *model, const kw_form *form, kw_node *factors);

#endif
