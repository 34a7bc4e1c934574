/* The factor u / v between the user's unknown and the spline. */
#ifndef KW_EIGEN_GAUGE_H
#define KW_EIGEN_GAUGE_H

#include "solver/eigen/model.h"

/* f'/f, with products, powers and exponentials taken apart so that nothing overflows. */
kw_node kw_log_derivative(kw_graph *graph, kw_node node);

/* Adds the contacts that a term X (v u)' leaves where X jumps. */
void kw_add_jumps(const kw_model *model, kw_form *form, kw_pairing of, kw_node cross);

/* A form's contacts, times a factor, and no terms. */
kw_form kw_scaled_contacts(const kw_model *model, const kw_form *form, kw_node factor);

/* The power of the distance in u / v at an end. */
double kw_gauge_power(const kw_end *end);

/* A slope less its poles at the ends; `drift` says which of the gauge's two it is. */
kw_node kw_regular_slope(const kw_model *model, bool drift);

/* log(u / v) at an offset within a stretch. The integrating factor is scaled to be 1, or a pure power, at 0
 * or at the end nearest to it. */
kw_status kw_gauge_logarithm(const kw_model *model, int stretch, double d, double *logarithm);

/* Whether an end lies on the side of a point that its pole speaks of. */
static inline bool kw_end_faces(const kw_end *end, double distance) {
    return distance == 0 || (distance > 0) == (end->side == 0);
}

#endif
