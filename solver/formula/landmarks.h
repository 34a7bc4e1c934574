/* The places where expressions do something that sampling could miss, read from their graph. */
#ifndef KW_FORMULA_LANDMARKS_H
#define KW_FORMULA_LANDMARKS_H

#include "lib/arena.h"
#include "solver/formula/graph.h"

typedef enum kw_landmark_kind {
    KW_LANDMARK_KNOT,    /* a knot of a table's spline: only a high derivative jumps */
    KW_LANDMARK_FEATURE, /* the centre of a smooth peak, well or front, or a near-pole: see `width` */
    KW_LANDMARK_BREAK,   /* a jump, a kink or a delta, with smooth pieces on both sides */
    KW_LANDMARK_SINGULAR /* a zero of a divisor, or of the operand of a root, fractional power or logarithm */
} kw_landmark_kind;

typedef struct kw_landmark {
    kw_landmark_kind kind;
    double x;        /* the nearest double; exact where the formula states it, as in x - c */
    double width;    /* of a feature: the distance over which it changes. A power such as (x - c)^2 has none
                      * of its own, and gets the distance at which its base is 1, or |c| if that is less */
    bool is_nominal; /* the width is of that kind, and so depends on the units */
} kw_landmark;

/* Ascending in x. Breaks and singular points that agree to rounding are merged, into the graver kind; those
 * that agree with an end are moved onto it. A feature centred outside is listed at the nearer end if it
 * reaches in. Between landmarks the expressions are analytic, and samples no farther apart than a fraction of
 * (width + distance to the centre) see every feature. */
typedef struct kw_landmarks {
    kw_landmark *items;
    int count;
    /* The range that was searched in full. It is narrower than asked only when landmarks are too many, as
     * for step(sin(x)) on an infinite range; it then keeps those nearest the finite end, or nearest 0. */
    double searched[2];
} kw_landmarks;

/* Searches [from, to], which may be infinite. Parts that hold an unknown are passed over; callbacks are
 * opaque. */
kw_status kw_landmarks_find(kw_arena *arena, kw_graph *graph, int node_count, const kw_node *nodes,
                            double from, double to, kw_landmarks *landmarks, kw_error *error);

/* Bounds an expression in the variable alone on [from, to], by interval arithmetic. The range may be
 * infinite. Points at which the expression is not defined are left out; if all are, the bounds are NaN. */
void kw_enclose(const kw_graph *graph, kw_node node, double from, double to, double bounds[2]);

#endif
