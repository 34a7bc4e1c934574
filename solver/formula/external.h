/* Functions that are not formulas: tables and callbacks. */
#ifndef KW_FORMULA_EXTERNAL_H
#define KW_FORMULA_EXTERNAL_H

#include "solver/formula/graph.h"

#include <stddef.h>

typedef struct kw_external {
    const char *name; /* for messages */
    void *context;
    /* values[p] is derivative `order` at x[p], or NaN where it is not defined; x may be anything, NaN too.
     * A failure ends the run, with this status and message. */
    kw_status (*evaluate)(void *context, int order, size_t count, const double *x, double *values,
                          kw_error *error);
    /* A callback is asked for order 0 only. Its first two derivatives are found by extrapolated differences,
     * and a higher one fails the graph. A table is asked for any order. */
    bool is_callback;
    /* Optional, for a callback: the differences sample only inside this range, unless it is empty. */
    double range[2];
    /* Optional: the ascending points at which a table's pieces meet. */
    const double *knots;
    size_t knot_count;
    /* Optional: the order of a table's spline, whose derivative spline_order - 1 jumps at the knots. */
    int spline_order;
    /* Optional: bounds derivative `order` on [from, to], which may be infinite or reach outside. */
    void (*enclose)(void *context, int order, double from, double to, double bounds[2]);
} kw_external;

/* The function applied to the variable. The struct is copied; what it points to must outlive the graph, its
 * copies and their programs. A formula outside a table's range is the caller's to add, with kw_if. */
kw_node kw_graph_add_external(kw_graph *graph, const kw_external *external);
/* `index` is that of a KW_OP_EXTERNAL node. */
const kw_external *kw_graph_external(const kw_graph *graph, int index);

#endif
