/* Samples a form's coefficients on a mesh, and splits its cells until their Gauss rules resolve them. */
#ifndef KW_GALERKIN_QUADRATURE_H
#define KW_GALERKIN_QUADRATURE_H

#include "solver/galerkin/panel.h"

typedef struct kw_quadrature_request {
    int points;       /* in a cell; a multiple of four */
    double tolerance; /* relative to the size of the coefficients */
    double energy;    /* the size of the eigenvalues */
    bool cancelling;  /* the potential is what is left of larger terms, so its rounding counts */
    bool smooth;      /* the functions vary slowly within a cell */
} kw_quadrature_request;

typedef struct kw_quadrature {
    kw_mesh mesh;     /* the same knots, and more cells */
    kw_panel *panels; /* one for each cell */
    int points;
} kw_quadrature;

/* Refuses coefficients that are not finite, and a leading coefficient or weight that is negative. */
kw_status kw_quadrature_create(kw_arena *arena, kw_integrand *integrand, const kw_mesh *mesh,
                               const kw_quadrature_request *request, kw_quadrature *quadrature,
                               kw_error *error);

/* The refusals that go with a sign, at the point x. */
kw_status kw_refuse_leading_sign(const char *variable, double x, kw_error *error);
kw_status kw_refuse_weight_sign(const char *variable, double x, kw_error *error);

#endif
