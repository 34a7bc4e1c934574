/* Divides the domain into segments, and classifies their ends. */
#include "solver/eigen/gauge.h"
#include "solver/eigen/ladder.h"

#include <math.h>

kw_status kw_refuse_fall(const kw_model *model, const kw_end *end) {
    const char *variable = model->problem->variable;
    double x = kw_end_x(model, end);
    if (isinf(x))
        return KW_FAIL(
            model->error, KW_UNMET,
            "the potential is unbounded below as %s goes to %sinf, so there is no lowest level; on a "
            "finite domain the quasi-bound states can be found",
            variable, x < 0 ? "-" : "");
    return KW_FAIL(
        model->error, KW_UNMET,
        "fall to the centre at %s = %.8g: the attraction there is stronger than the critical inverse "
        "power, so the spectrum is unbounded below",
        variable, x);
}

kw_status kw_classify_by_level(const kw_model *model, kw_end *end, const double levels[KW_RUNGS],
                               double noise) {
    kw_limit level = kw_limit_of(levels, noise);
    if (level.value == -INFINITY)
        return kw_refuse_fall(model, end);
    end->kind = level.value == INFINITY ? KW_END_WALL : KW_END_CONTINUUM;
    end->threshold = level.value;
    end->inexact = level.wanders || model->profile.approximate;
    if (!level.wanders || model->profile.channels > 1 || model->plain.half_order > 1 ||
        isfinite(kw_end_x(model, end)))
        return KW_OK;
    /* A few samples of an oscillating potential miss its least value. */
    double bounds[2], far = kw_end_offset(model, end, 1e6), x = kw_end_x(model, end);
    kw_node potential = kw_form_term(&model->plain, (kw_pairing){0}).a;
    kw_enclose(model->graph, kw_divide(model->graph, potential, kw_form_weight(&model->plain, 0)),
               fmin(far, x), fmax(far, x), bounds);
    if (isfinite(bounds[0]))
        end->threshold = fmin(end->threshold, bounds[0]);
    return KW_OK;
}

/* A channel's level is the difference of much larger entries if the potential is not diagonal at the end. */
static bool is_drowned(const kw_model *model, const kw_ladder *ladder, int rung) {
    return fabs(ladder->media[rung * model->profile.channels].v) <= 1e3 * ladder->readings[rung].noise;
}

static kw_status check_channels(kw_model *model, const kw_end *end, const kw_ladder *ladder) {
    double first = ladder->readings[0].noise, last = ladder->readings[KW_RUNGS - 1].noise,
           x = kw_end_x(model, end);
    double square = ladder->d[KW_RUNGS - 1] * ladder->d[KW_RUNGS - 1];
    if (!is_drowned(model, ladder, KW_RUNGS - 1) ||
        (isfinite(x) ? last * square < 1e-6 : last <= 1e3 * first))
        return KW_OK;
    kw_ladder dense;
    KW_TRY(kw_ladder_dense(model, end, &dense));
    int rung = dense.count - 1, channels = model->profile.channels;
    while (rung > KW_RUNGS && (is_drowned(model, &dense, rung) || !dense.readings[rung].valid))
        rung--;
    if (isinf(x) && rung > KW_RUNGS &&
        dense.media[rung * channels].v < -30 * fabs(dense.media[(rung - KW_RUNGS) * channels].v))
        return kw_refuse_fall(model, end);
    return KW_FAIL(
        model->error, KW_UNMET,
        "towards %s = %.8g the lowest channel is lost in the rounding of much larger couplings; write the "
        "system in the basis that makes the potential diagonal there",
        model->problem->variable, x);
}

static kw_status check_leading_powers(const kw_model *model, const kw_end *end, const kw_ladder *ladder) {
    for (int j = 1; j < model->plain.unknowns; j++) {
        double alphas[KW_RUNGS];
        kw_ladder_evaluate(model, end, ladder,
                           kw_log_derivative(model->graph, kw_form_leading(&model->plain, j)), 1, alphas);
        if (!(fabs(kw_limit_of(alphas, 1e-14).value - end->alpha) <= 1e-9))
            return KW_FAIL(
                model->error, KW_UNMET,
                "the leading coefficients of equations 1 and %d go as different powers towards the singular "
                "point %s = %.8g, which is not supported",
                j + 1, model->problem->variable, kw_end_x(model, end));
    }
    return KW_OK;
}

static kw_status classify(kw_model *model, int site, int side, kw_end *end) {
    const kw_site *place = &model->layout->sites[site];
    *end = (kw_end){.site = site,
                    .stretch = place->stretch - side,
                    .side = side,
                    .threshold = INFINITY,
                    .zeros = KW_NEW(model->arena, int, model->plain.unknowns)};
    if (!end->zeros)
        return KW_FAIL_MEMORY(model->error);
    if (isfinite(place->x) && !place->singular)
        return KW_OK;
    kw_ladder ladder;
    KW_TRY(kw_ladder_climb(model, end, &ladder));
    if (model->profile.channels > 1)
        KW_TRY(check_channels(model, end, &ladder));
    double alphas[KW_RUNGS];
    for (int i = 0; i < KW_RUNGS; i++)
        alphas[i] = ladder.d[i] * ladder.readings[i].rate;
    kw_limit alpha = kw_limit_of(alphas, 1e-14);
    end->alpha = alpha.wanders ? 0 : kw_snap(alpha.value, 12, 1e-12);
    if (model->profile.channels > 1 && isfinite(place->x))
        KW_TRY(check_leading_powers(model, end, &ladder));
    return (model->plain.half_order == 1 ? kw_classify_string_end : kw_classify_beam_end)(model, end,
                                                                                          &ladder);
}

/* With 1/P, Q and W integrable, the function and its flux are continuous. */
static bool lets_through(const kw_end *end) {
    return end->kind == KW_END_REGULAR || (end->admits_natural && end->pole == 0);
}

static kw_status divide_at(kw_model *model, int site) {
    kw_site *place = &model->layout->sites[site];
    kw_segment *segment = &model->segments[model->segment_count - 1];
    kw_end *before = &segment[0].ends[1], *after = &segment[1].ends[0];
    KW_TRY(classify(model, site, 1, before));
    KW_TRY(classify(model, site, 0, after));
    if (lets_through(before) && lets_through(after)) {
        place->tips[0].power = before->alpha > -1 ? before->alpha : 0;
        place->tips[1].power = after->alpha > -1 ? after->alpha : 0;
        return KW_OK;
    }
    place->joint = KW_JOINT_CUT;
    model->segment_count++;
    if (place->named)
        return KW_OK;
    return kw_result_warn(
        model->result, model->error,
        "the equation is singular at %s = %.8g, and no state passes that point: each side takes "
        "its principal solution. List the point in `breakpoints` if that is what you mean",
        model->problem->variable, place->x);
}

kw_status kw_classify_ends(kw_model *model) {
    const kw_layout *layout = model->layout;
    KW_TRY(kw_profile_create(model->arena, &model->plain, layout, model->problem->variable, &model->profile,
                             model->error));
    int last = layout->site_count - 1, most = 1;
    for (int site = 1; site < last; site++)
        most += layout->sites[site].singular;
    if (!(model->segments = KW_NEW(model->arena, kw_segment, most)))
        return KW_FAIL_MEMORY(model->error);
    model->segment_count = 1;
    for (int site = 1; site < last; site++)
        if (layout->sites[site].singular)
            KW_TRY(divide_at(model, site));
    KW_TRY(classify(model, 0, 0, kw_outer_end(model, 0)));
    return classify(model, last, 1, kw_outer_end(model, 1));
}
