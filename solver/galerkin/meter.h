/* The inner loops of kw_measure: every state's integrals over one cell, four states to a vector. */
#ifndef KW_GALERKIN_METER_H
#define KW_GALERKIN_METER_H

#include "lib/simd.h"
#include "solver/galerkin/measure.h"
#include "solver/galerkin/symbol.h"

/* The sums over cells, for each state. The first two carry their rounding errors along. */
typedef struct kw_meter_sums {
    double *excess, *excess_carry; /* the form A - λB */
    double *norm_carry;
    double *sizes; /* what rounding is relative to */
} kw_meter_sums;

typedef struct kw_meter {
    const kw_discrete *discrete;
    const kw_measure_request *request;
    kw_measures *out;
    kw_meter_sums sums;
    kw_symbol symbol;
    kw_quad *jets; /* four states at a cell's points: (unknown * (derivatives + 1) + d) * points + p */
    /* the cell in hand */
    int cell, interval, points;
    const kw_panel *panel;
    const double *table;
    double weights[KW_RULE_MAX_POINTS];
    double uncertainty; /* of its edges' places, in ulps of 1 */
} kw_meter;

/* Adds the cell in hand to `sums` and `out`. */
void kw_meter_add_cell(kw_meter *work);

#endif
