/* A list of coefficients, evaluated together at offsets within a stretch. */
#ifndef KW_GALERKIN_SAMPLER_H
#define KW_GALERKIN_SAMPLER_H

#include "solver/formula/program.h"
#include "solver/galerkin/layout.h"

typedef struct kw_sampler {
    kw_arena *arena;
    kw_graph *graph;
    const kw_layout *layout;
    const char *variable;
    int count;
    kw_node *nodes;
    const kw_program **programs; /* one for each frame, compiled on first use */
} kw_sampler;

/* With room for `capacity` coefficients. */
kw_status kw_sampler_create(kw_arena *arena, kw_graph *graph, const kw_layout *layout, const char *variable,
                            int capacity, kw_sampler *sampler, kw_error *error);

/* The node's slot among the outputs, which equal nodes share; -1 for zero. All come before the first run. */
int kw_sampler_add(kw_sampler *sampler, kw_node node);

/* values[slot * count + p] is a coefficient at the offset d[p]. */
kw_status kw_sampler_run(kw_sampler *sampler, int stretch, int count, const double *d, double *values,
                         kw_error *error);
/* The same for bounds on their rounding errors. */
kw_status kw_sampler_rounding(kw_sampler *sampler, int stretch, int count, const double *d, double *bounds,
                              kw_error *error);

/* Refuses the problem because a coefficient is no finite real at the offset d. */
kw_status kw_sampler_refuse(const kw_sampler *sampler, int stretch, kw_node node, double d, kw_error *error);

#endif
