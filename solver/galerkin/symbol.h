/* How stiffly a form resists the shortest wave that its space cannot hold. The error of a Galerkin solution
 * is such a wave: the residual, divided by this stiffness. */
#ifndef KW_GALERKIN_SYMBOL_H
#define KW_GALERKIN_SYMBOL_H

#include "solver/galerkin/discrete.h"

#include <complex.h>

typedef struct kw_symbol {
    const kw_discrete *discrete;
    double energy;          /* the highest eigenvalue of interest */
    double *compliance;     /* 1 / stiffness, at unknown * points + p */
    double complex *matrix; /* room for a system's symbol */
} kw_symbol;

kw_status kw_symbol_create(kw_arena *arena, const kw_discrete *discrete, double energy, kw_symbol *symbol,
                           kw_error *error);

/* Fills `compliance` for a cell. False if the cell is too wide for waves of the symbol's energy: states could
 * then be missing, whatever the residuals of the others. */
bool kw_symbol_evaluate(kw_symbol *symbol, int cell);

#endif
