/* Gauss rules that also tell how well their points resolve a function. */
#ifndef KW_GALERKIN_RULE_H
#define KW_GALERKIN_RULE_H

#include "lib/fail.h"

enum {
    KW_RULE_MAX_POINTS = 48,
    KW_RULE_MODES = 4
};

/* On [0, 1], for integrands that are smooth once divided by t^power: Σ weights[p] f(nodes[p]) = ∫ f. */
typedef struct kw_panel_rule {
    int count; /* a multiple of four */
    double power;
    double nodes[KW_RULE_MAX_POINTS], weights[KW_RULE_MAX_POINTS];
    double smoothing[KW_RULE_MAX_POINTS]; /* t^-power */
    /* Σ modes[i][p] g(nodes[p]) is the share in g of the orthogonal polynomial of degree count - 1 - i. */
    double modes[KW_RULE_MODES][KW_RULE_MAX_POINTS];
} kw_panel_rule;

kw_status kw_panel_rule_create(int count, double power, kw_panel_rule *rule, kw_error *error);

/* Of a function's samples: its mean size, and the sizes of its last two modes and of the two before. */
typedef struct kw_spectrum_tail {
    double mean, last, before;
} kw_spectrum_tail;

kw_spectrum_tail kw_panel_rule_tail(const kw_panel_rule *rule, const double *samples);

#endif
