/* What the ends of a system need, beyond those of one equation. */
#include "solver/eigen/gauge.h"
#include "solver/eigen/ladder.h"

#include <math.h>

static double lowest_at(const kw_model *model, const kw_ladder *ladder, int rung) {
    return ladder->media[rung * model->profile.channels].v;
}

/* A channel's level is the difference of much larger entries if the potential is not diagonal at the end. */
static bool is_drowned(const kw_model *model, const kw_ladder *ladder, int rung) {
    return !(fabs(lowest_at(model, ladder, rung)) > 1e3 * ladder->readings[rung].noise);
}

static bool is_lost(const kw_model *model, const kw_end *end, const kw_ladder *ladder) {
    double first = ladder->readings[0].noise, last = ladder->readings[KW_RUNGS - 1].noise,
           d = ladder->d[KW_RUNGS - 1];
    return is_drowned(model, ladder, KW_RUNGS - 1) &&
           (isfinite(kw_end_x(model, end)) ? last * d * d >= 1e-6 : last > 1e3 * first);
}

static kw_status refuse_lost(const kw_model *model, const kw_end *end) {
    return KW_FAIL(
        model->error, KW_UNMET,
        "towards %s = %.8g the lowest channel is lost in the rounding of much larger couplings; write the "
        "system in the basis that makes the potential diagonal there",
        model->problem->variable, kw_end_x(model, end));
}

/* An infinite end is read only as far out as the rounding stays far below the channel's own energies. */
static kw_status stop_short(kw_model *model, kw_end *end, kw_ladder *ladder) {
    kw_ladder dense;
    KW_TRY(kw_ladder_dense(model, end, &dense));
    int audible = 0, quiet = 0;
    double energy = 0;
    for (int i = 0; i < dense.count; i++) {
        audible = is_drowned(model, &dense, i) ? audible : i;
        if (audible == i)
            energy = fmax(energy, fmin(fabs(lowest_at(model, &dense, i)), 1 / (dense.d[i] * dense.d[i])));
    }
    if (audible > KW_RUNGS &&
        lowest_at(model, &dense, audible) < -30 * fabs(lowest_at(model, &dense, audible - KW_RUNGS)))
        return kw_refuse_fall(model, end);
    for (int i = 0; i < dense.count; i++)
        quiet = dense.readings[i].valid && dense.readings[i].noise < 1e-7 * energy ? i : quiet;
    int first = quiet + 1 - KW_RUNGS;
    if (first < 0 || dense.d[quiet] * dense.d[quiet] * energy < 1e4)
        return refuse_lost(model, end);
    *ladder = (kw_ladder){KW_RUNGS, dense.d + first, dense.media + first * model->profile.channels,
                          dense.readings + first};
    end->reach = end->tail_reach = fabs(dense.d[quiet]);
    end->inexact = true;
    return KW_OK;
}

static kw_status check_leading_powers(const kw_model *model, const kw_end *end, const kw_ladder *ladder) {
    double alpha = ladder->d[KW_RUNGS - 1] * ladder->readings[KW_RUNGS - 1].rate;
    for (int j = 1; j < model->plain.unknowns; j++) {
        double alphas[KW_RUNGS];
        kw_ladder_evaluate(model, end, ladder,
                           kw_log_derivative(model->graph, kw_form_leading(&model->plain, j)), 1, alphas);
        if (!(fabs(alphas[KW_RUNGS - 1] - alpha) <= 1e-9))
            return KW_FAIL(
                model->error, KW_UNMET,
                "the leading coefficients of equations 1 and %d go as different powers towards the singular "
                "point %s = %.8g, which is not supported",
                j + 1, model->problem->variable, kw_end_x(model, end));
    }
    return KW_OK;
}

kw_status kw_check_channels(kw_model *model, kw_end *end, kw_ladder *ladder) {
    if (isinf(kw_end_x(model, end)))
        return is_lost(model, end, ladder) ? stop_short(model, end, ladder) : KW_OK;
    return is_lost(model, end, ladder) ? refuse_lost(model, end) : check_leading_powers(model, end, ladder);
}

static bool persists(const kw_model *model, const kw_end *end, const kw_ladder *ladder, kw_node coupling,
                     kw_node own) {
    double ratios[KW_RUNGS];
    if (coupling == KW_ZERO)
        return false;
    kw_ladder_evaluate(model, end, ladder, kw_divide(model->graph, coupling, own), 0, ratios);
    return fabs(ratios[KW_RUNGS - 1]) > 1e-3 * fabs(ratios[0]);
}

/* Coupled weights cannot move a threshold of zero, nor can coupled leading terms move one that long waves
 * set. */
kw_status kw_check_open_channels(const kw_model *model, const kw_end *end, const kw_ladder *ladder) {
    const kw_form *form = &model->plain;
    for (const kw_term *term = form->terms; term < form->terms + form->count; term++) {
        kw_pairing of = term->of;
        if (of.row == of.column)
            continue;
        bool moves_waves = form->half_order == 2 ? of.test + of.trial > 0
                                                 : of.test + of.trial == 2 &&
                                                       ladder->readings[KW_RUNGS - 1].skew.wavenumber > 0;
        bool by_weight =
            end->threshold != 0 && persists(model, end, ladder, term->b, kw_form_weight(form, of.row));
        if (by_weight ||
            (moves_waves && persists(model, end, ladder, term->a, kw_form_leading(form, of.row))))
            return KW_FAIL(
                model->error, KW_UNMET,
                "equations %d and %d stay coupled through %s as %s goes to %.8g, where the continuum's edge "
                "then cannot be found; choose unknowns that uncouple them there, or a finite domain",
                of.row + 1, of.column + 1, by_weight ? "the eigenvalue's terms" : "higher derivatives",
                model->problem->variable, kw_end_x(model, end));
    }
    return KW_OK;
}
