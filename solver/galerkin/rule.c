#include "solver/galerkin/rule.h"

#include "lib/gauss.h"
#include "lib/lanes.h"

#include <math.h>

/* The three-term recurrence of the polynomials that are orthonormal for the weight (power + 1) t^power. */
static void fill_modes(kw_panel_rule *rule) {
    double older[KW_RULE_MAX_POINTS] = {0}, current[KW_RULE_MAX_POINTS];
    double a = rule->power, diagonal = (a + 1) / (a + 2), beside = 0;
    for (int p = 0; p < rule->count; p++)
        current[p] = (a + 1) * rule->weights[p];
    for (int k = 1; k < rule->count; k++) {
        double s = 2 * k + a, next = k * (k + a) / (s * sqrt((s - 1) * (s + 1))), inverse = 1 / next;
        for (int p = 0; p < rule->count; p++) {
            double newer = ((rule->nodes[p] - diagonal) * current[p] - beside * older[p]) * inverse;
            older[p] = current[p];
            current[p] = newer;
        }
        diagonal = (1 + a * a / (s * (s + 2))) / 2;
        beside = next;
        for (int p = 0; p < rule->count && rule->count - 1 - k < KW_RULE_MODES; p++)
            rule->modes[rule->count - 1 - k][p] = current[p];
    }
}

kw_status kw_panel_rule_create(int count, double power, kw_panel_rule *rule, kw_error *error) {
    rule->count = count;
    rule->power = power;
    if (power == 0)
        kw_gauss_legendre(count, rule->nodes, rule->weights);
    else
        KW_TRY(kw_gauss_jacobi(count, power, rule->nodes, rule->weights, error));
    fill_modes(rule);
    for (int p = 0; p < count; p++) {
        rule->smoothing[p] = power == 0 ? 1 : pow(rule->nodes[p], -power);
        rule->weights[p] *= rule->smoothing[p];
    }
    return KW_OK;
}

KW_VECTOR_CLONES kw_spectrum_tail kw_panel_rule_tail(const kw_panel_rule *rule, const double *samples) {
    kw_quad sums[KW_RULE_MODES] = {{0}};
    double modes[KW_RULE_MODES], total = 0;
    for (int p = 0; p < rule->count; p += 4) {
        for (int i = 0; i < KW_RULE_MODES; i++)
            sums[i] += KW_CONST_QUAD(rule->modes[i] + p) * KW_CONST_QUAD(samples + p);
        total += (fabs(samples[p]) + fabs(samples[p + 1])) + (fabs(samples[p + 2]) + fabs(samples[p + 3]));
    }
    for (int i = 0; i < KW_RULE_MODES; i++)
        modes[i] = fabs((sums[i][0] + sums[i][1]) + (sums[i][2] + sums[i][3]));
    return (kw_spectrum_tail){total / rule->count, modes[0] + modes[1], modes[2] + modes[3]};
}
