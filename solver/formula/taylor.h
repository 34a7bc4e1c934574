/* Taylor polynomials, for the zeros that no identity can keep accurate. */
#ifndef KW_FORMULA_TAYLOR_H
#define KW_FORMULA_TAYLOR_H

#include "solver/formula/graph.h"

/* f(centre + offset) - f(centre), for f in the variable alone: by its Taylor polynomial as far as that is
 * good to rounding, and `elsewhere` beyond. Just `elsewhere` if f is not analytic at the centre. */
kw_node kw_taylor_increment(kw_graph *graph, kw_node f, double centre, kw_node offset, kw_node elsewhere);

#endif
