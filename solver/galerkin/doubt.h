/* How far a panel's rule may be from the integrals of the coefficients, judged by their last modes. */
#ifndef KW_GALERKIN_DOUBT_H
#define KW_GALERKIN_DOUBT_H

#include "solver/galerkin/panel.h"

typedef struct kw_doubter {
    kw_integrand *integrand;
    kw_arena *arena;
    double energy;    /* the size of the eigenvalues */
    double tolerance; /* relative to the size of the coefficients */
    bool cancelling;  /* the potential is what is left of larger terms, so its rounding counts */
    bool smooth;      /* the functions vary slowly within a cell */
    /* Of the cell whose parts are being judged: its width, and the size of the terms of each total order. */
    double width, sizes[KW_FORM_MAX_DERIVATIVE + 1];
    double *doubts, *floors; /* two for each entry of the weak form: in a, and in b */
    double *rounding;
} kw_doubter;

kw_status kw_doubter_prepare(kw_doubter *doubter, int points, kw_error *error);

/* Sets `resolved` if splitting the cell would not help. A `whole` cell sets the standard for its parts. */
kw_status kw_doubter_judge(kw_doubter *doubter, const kw_cell *cell, const kw_panel *panel, bool whole,
                           bool *resolved, kw_error *error);

/* Leaves the doubts of the last judgement with its panel. */
kw_status kw_doubter_record(kw_doubter *doubter, const kw_cell *cell, kw_panel *panel, kw_error *error);

#endif
