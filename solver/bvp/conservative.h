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

/* How a flux depends on the unknowns. */
typedef enum kw_bvp_flux_kind {
    KW_BVP_SMOOTH_FLUX,
    KW_BVP_KINKED_FLUX,
    KW_BVP_JUMPING_FLUX /* as in (if(u < 0, 1, 4)*u')'; multiplying out would lose a delta */
} kw_bvp_flux_kind;

kw_status kw_bvp_roughest_flux(kw_arena *arena, const kw_graph *graph, const kw_problem *problem,
                               kw_bvp_flux_kind *kind, kw_error *error);

#endif
