/* Nonlinear fluxes as unknowns of their own.
 *
 * Multiplied out, (u*u')' or (abs(u')*u')' loses its leading coefficient wherever u or u' vanishes, and
 * collocation fails there. As the pair w' = ..., w = u*u' it does not. */
#ifndef KW_BVP_CONSERVATIVE_H
#define KW_BVP_CONSERVATIVE_H

#include "lib/arena.h"
#include "solver/problem/problem.h"

/* *split is the problem with the fluxes after its own unknowns, in `graph`; it has none if that cannot be
 * done. */
kw_status kw_bvp_split_fluxes(kw_arena *arena, kw_graph *graph, const kw_problem *problem, kw_problem *split,
                              kw_error *error);

#endif
