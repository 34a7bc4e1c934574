#include "solver/galerkin/doubt.h"

#include <float.h>
#include <math.h>
#include <string.h>

kw_status kw_doubter_prepare(kw_doubter *doubter, int points, kw_error *error) {
    const kw_integrand *integrand = doubter->integrand;
    doubter->doubts = KW_NEW(doubter->arena, double, 2 * integrand->weak.count);
    doubter->floors = KW_NEW(doubter->arena, double, 2 * integrand->weak.count);
    doubter->rounding = KW_NEW(doubter->arena, double, integrand->sampler.count *points);
    return doubter->doubts && doubter->floors && doubter->rounding ? KW_OK : KW_FAIL_MEMORY(error);
}

static int vanishing_order(const kw_tip *tip, int unknown, int derivative) {
    int zeros = tip->zeros ? tip->zeros[unknown] : 0;
    return zeros > derivative ? zeros - derivative : tip->flat && derivative == 1;
}

/* Near a singular site a coefficient counts with the power of d with which its two functions vanish. */
static void fill_tip_factors(const kw_doubter *doubter, const kw_cell *cell, const kw_panel *panel,
                             kw_pairing of, double *factors) {
    int power =
        vanishing_order(panel->tip, of.row, of.test) + vanishing_order(panel->tip, of.column, of.trial);
    double d[KW_RULE_MAX_POINTS];
    kw_panel_points(panel, cell->from, cell->to, d);
    for (int p = 0; p < panel->rule->count; p++) {
        factors[p] = panel->rule->smoothing[p];
        for (int i = 0; i < power; i++)
            factors[p] *= fabs(d[p]) / doubter->width;
    }
}

static kw_spectrum_tail tail_of(const kw_doubter *doubter, const kw_cell *cell, const kw_panel *panel,
                                kw_pairing of, const double *values) {
    if (!panel->tip)
        return kw_panel_rule_tail(panel->rule, values);
    double weighted[KW_RULE_MAX_POINTS];
    fill_tip_factors(doubter, cell, panel, of, weighted);
    for (int p = 0; p < panel->rule->count; p++)
        weighted[p] *= values[p];
    kw_spectrum_tail tail = kw_panel_rule_tail(panel->rule, weighted);
    /* Modes decay slowly beside a singularity, and more of the integral hides the stronger it is. */
    if ((cell->from == 0 || cell->to == 0) && tail.last > 0)
        tail.before = 0;
    return tail;
}

/* A rule of n points fails at mode 2n. Modes that shrink are followed two thirds of the way there; they also
 * meet the functions' own modes, of which those near n are below 1e-6. */
static double doubt_of(const kw_doubter *doubter, const kw_panel_rule *rule, kw_spectrum_tail tail) {
    double last = tail.last - 8 * DBL_EPSILON * tail.mean;
    if (!(last > 0))
        return 0;
    if (!doubter->smooth || !(tail.last < tail.before))
        return last;
    double ratio = tail.last / tail.before, factor = 1;
    for (int i = 0; i < rule->count / 3; i++)
        factor *= ratio;
    last *= fmax(factor, 1e-6);
    return last > DBL_EPSILON / 4 * tail.mean ? last : 0;
}

static double weight_of(const kw_doubter *doubter, int part) {
    return part ? doubter->energy : 1;
}

static bool is_resolved(const kw_doubter *doubter, const kw_cell *cell) {
    const kw_entries *weak = &doubter->integrand->weak;
    double allowed = doubter->tolerance * doubter->width / kw_cell_width(cell);
    for (int i = 0; i < 2 * weak->count; i++) {
        kw_pairing of = weak->items[i / 2].of;
        if (doubter->doubts[i] > doubter->floors[i] &&
            doubter->doubts[i] * weight_of(doubter, i % 2) > allowed * doubter->sizes[of.test + of.trial])
            return false;
    }
    return true;
}

/* No splitting removes what rounding puts into the modes. */
static kw_status find_floors(kw_doubter *doubter, const kw_cell *cell, const kw_panel *panel,
                             kw_error *error) {
    kw_integrand *integrand = doubter->integrand;
    int count = panel->rule->count;
    double d[KW_RULE_MAX_POINTS];
    kw_panel_points(panel, cell->from, cell->to, d);
    KW_TRY(kw_sampler_rounding(&integrand->sampler, panel->stretch, count, d, doubter->rounding, error));
    for (int i = 0; i < 2 * integrand->weak.count; i++) {
        const kw_entry *entry = &integrand->weak.items[i / 2];
        int slot = i % 2 ? entry->b : entry->a;
        if (slot >= 0)
            doubter->floors[i] =
                2 * tail_of(doubter, cell, panel, entry->of, doubter->rounding + slot * count).mean;
    }
    return KW_OK;
}

/* Rounding that shows in the modes may also have a bias, which does not. */
static void count_bias(kw_doubter *doubter) {
    const kw_entries *weak = &doubter->integrand->weak;
    for (int i = 0; i < 2 * weak->count; i++) {
        bool potential = i % 2 == 0 && weak->items[i / 2].of.test + weak->items[i / 2].of.trial == 0;
        if (doubter->doubts[i] > doubter->floors[i] / 1e3 || (potential && doubter->cancelling))
            doubter->doubts[i] = fmax(doubter->doubts[i], doubter->floors[i] / 6);
    }
}

/* Far from its origin a point is rounded by much of an ulp, which a sloping coefficient magnifies. Such
 * errors fall at random, and a sixth of an ulp covers their mean over a few cells. */
static void count_jitter(kw_doubter *doubter, const kw_cell *cell, const kw_panel *panel) {
    const kw_entries *weak = &doubter->integrand->weak;
    double remoteness = fabs(cell->from) / kw_cell_width(cell);
    for (int i = 0; i < 2 * weak->count && remoteness > 8 && !panel->tip; i++) {
        const kw_entry *entry = &weak->items[i / 2];
        int slot = i % 2 ? entry->b : entry->a, last = panel->rule->count - 1;
        if (slot < 0 || doubter->integrand->constant[slot])
            continue;
        const double *values = kw_panel_values(panel, slot);
        double swing = fabs(values[last / 2] - values[0]) + fabs(values[last] - values[last / 2]);
        if (remoteness * swing * weight_of(doubter, i % 2) >
            16 * doubter->sizes[entry->of.test + entry->of.trial])
            doubter->doubts[i] = fmax(doubter->doubts[i], DBL_EPSILON / 6 * remoteness * swing);
    }
}

kw_status kw_doubter_judge(kw_doubter *doubter, const kw_cell *cell, const kw_panel *panel, bool whole,
                           bool *resolved, kw_error *error) {
    const kw_integrand *integrand = doubter->integrand;
    bool noisy = doubter->cancelling;
    if (whole) {
        doubter->width = kw_cell_width(cell);
        memset(doubter->sizes, 0, sizeof doubter->sizes);
    }
    for (int i = 0; i < 2 * integrand->weak.count; i++) {
        const kw_entry *entry = &integrand->weak.items[i / 2];
        int slot = i % 2 ? entry->b : entry->a;
        doubter->doubts[i] = doubter->floors[i] = 0;
        if (slot < 0)
            continue;
        const double *values = kw_panel_values(panel, slot);
        kw_spectrum_tail tail = {fabs(values[0]), 0, 0};
        if (!integrand->constant[slot] || panel->rule->power != 0)
            tail = tail_of(doubter, cell, panel, entry->of, values);
        doubter->doubts[i] = doubt_of(doubter, panel->rule, tail);
        noisy |= tail.last > 32 * DBL_EPSILON * tail.mean && tail.last < 1e-9 * tail.mean &&
                 tail.last > tail.before / 4;
        double *size = &doubter->sizes[entry->of.test + entry->of.trial];
        if (whole)
            *size = fmax(*size, tail.mean * weight_of(doubter, i % 2));
    }
    if (noisy || !is_resolved(doubter, cell)) {
        KW_TRY(find_floors(doubter, cell, panel, error));
        count_bias(doubter);
    }
    *resolved = is_resolved(doubter, cell);
    count_jitter(doubter, cell, panel);
    return KW_OK;
}

/* |v^(a) u^(b)| <= (h^(a - b) (v^(a))^2 + h^(b - a) (u^(b))^2) / 2. */
static void spread(const kw_doubter *doubter, const kw_cell *cell, const kw_panel *panel, int i,
                   double *doubts) {
    const kw_form *form = doubter->integrand->form;
    kw_pairing of = doubter->integrand->weak.items[i / 2].of;
    int count = panel->rule->count;
    double factors[KW_RULE_MAX_POINTS], balance = 1;
    if (panel->tip)
        fill_tip_factors(doubter, cell, panel, of, factors);
    if (of.test != of.trial)
        balance = of.test > of.trial ? doubter->width : 1 / doubter->width;
    double *part = doubts + (i % 2) * form->unknowns * (form->half_order + 1) * count;
    double *tests = part + (of.row * (form->half_order + 1) + of.test) * count;
    double *trials = part + (of.column * (form->half_order + 1) + of.trial) * count;
    for (int p = 0; p < count; p++) {
        double doubt = doubter->doubts[i] / (of.row == of.column ? 2 : 1) / (panel->tip ? factors[p] : 1);
        doubt = isfinite(doubt) ? doubt : 0;
        tests[p] += doubt * balance;
        trials[p] += doubt / balance;
    }
}

kw_status kw_doubter_record(kw_doubter *doubter, const kw_cell *cell, kw_panel *panel, kw_error *error) {
    const kw_integrand *integrand = doubter->integrand;
    const kw_form *form = integrand->form;
    double *doubts = NULL;
    for (int i = 0; i < 2 * integrand->weak.count; i++) {
        kw_pairing of = integrand->weak.items[i / 2].of;
        double negligible = 1e-4 * DBL_EPSILON * doubter->sizes[of.test + of.trial];
        if (!(doubter->doubts[i] * weight_of(doubter, i % 2) > negligible))
            continue;
        if (!doubts)
            doubts = KW_NEW(doubter->arena, double,
                            2 * form->unknowns * (form->half_order + 1) * panel->rule->count);
        if (!doubts)
            return KW_FAIL_MEMORY(error);
        spread(doubter, cell, panel, i, doubts);
    }
    panel->doubts = doubts;
    return KW_OK;
}
