/* A cell's quadrature rule and the coefficients at its points. */
#ifndef KW_GALERKIN_PANEL_H
#define KW_GALERKIN_PANEL_H

#include "solver/galerkin/integrand.h"
#include "solver/galerkin/rule.h"

typedef struct kw_panel {
    const kw_panel_rule *rule;
    bool mirrored; /* the rule runs from the right edge */
    int stretch;
    const kw_tip *tip; /* if the panel is near a singular site, which is then its origin */
    /* Coefficient `slot` at point p is values[slot * pitch + p]. */
    const double *values;
    int pitch;
    /* NULL, or how far the rule may be from the coefficients, as weights on the squares of derivative d of
     * unknown j, for a (0) and b (1): doubts[((part * unknowns + j) * (half_order + 1) + d) * count + p]. */
    const double *doubts;
} kw_panel;

static inline const double *kw_panel_values(const kw_panel *panel, int slot) {
    return panel->values + (ptrdiff_t)slot * panel->pitch;
}

/* The point that lies nearest to the left (0) or right (1) edge. */
static inline int kw_panel_nearest(const kw_panel *panel, int side) {
    return side != panel->mirrored ? panel->rule->count - 1 : 0;
}

/* The points, measured as `from` and `to` are. */
static inline void kw_panel_points(const kw_panel *panel, double from, double to, double *points) {
    double start = panel->mirrored ? to : from, step = panel->mirrored ? from - to : to - from;
    for (int p = 0; p < panel->rule->count; p++)
        points[p] = start + step * panel->rule->nodes[p];
}

#endif
