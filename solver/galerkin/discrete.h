/* A symmetric form on one spline space, and its matrices. */
#ifndef KW_GALERKIN_DISCRETE_H
#define KW_GALERKIN_DISCRETE_H

#include "lib/band.h"
#include "solver/galerkin/numbering.h"

/* A contact at the left (0) or right (1) edge of a cell. */
typedef struct kw_point_term {
    kw_pairing of;
    int cell, side;
    double a, b;
} kw_point_term;

typedef struct kw_discrete {
    const kw_integrand *integrand;
    const kw_boundary *boundary;
    kw_quadrature quadrature;
    kw_space space;
    kw_numbering numbering;
    int point_term_count;
    kw_point_term *point_terms;
    int derivatives; /* the highest that is tabulated */
    int table_size;
    double *tables; /* of every cell, or room for one if that would take too much memory */
    bool tables_kept;
    kw_band a, b;
} kw_discrete;

/* All but the matrices. There is room for `spare_point_terms` more. */
kw_status kw_discrete_create(kw_arena *arena, kw_integrand *integrand, const kw_boundary *boundary,
                             const kw_mesh *mesh, int order, const kw_quadrature_request *request,
                             int spare_point_terms, kw_discrete *discrete, kw_error *error);

/* The B-splines at a cell's quadrature points, as kw_element_tabulate lays them out. It lasts until the next
 * call. */
const double *kw_discrete_table(const kw_discrete *discrete, int cell);

/* The same at one edge, with derivatives up to the form's half order. */
void kw_discrete_edge_table(const kw_discrete *discrete, int cell, int side, double *table);

kw_status kw_discrete_assemble(kw_arena *arena, kw_discrete *discrete, kw_error *error);

#endif
