/* Divides the domain into segments, and classifies their ends. */
#include "solver/eigen/ladder.h"

#include <float.h>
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
    end->inexact |= level.wanders || model->profile.approximate;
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
        KW_TRY(kw_check_channels(model, end, &ladder));
    double alphas[KW_RUNGS];
    for (int i = 0; i < KW_RUNGS; i++)
        alphas[i] = ladder.d[i] * ladder.readings[i].rate;
    kw_limit alpha = kw_limit_of(alphas, 1e-14);
    end->alpha = alpha.wanders ? 0 : kw_snap(alpha.value, 12, 1e-12);

    KW_TRY(
        (model->plain.half_order == 1 ? kw_classify_string_end : kw_classify_beam_end)(model, end, &ladder));
    return end->kind == KW_END_CONTINUUM ? kw_check_open_channels(model, end, &ladder) : KW_OK;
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

bool kw_end_opens_at(const kw_end *end, double threshold) {
    return end->kind == KW_END_CONTINUUM && end->threshold - threshold <= 8 * DBL_EPSILON * fabs(threshold);
}

kw_continuum kw_continuum_of(const kw_model *model) {
    kw_continuum continuum = {INFINITY, false, false};
    for (int n = 0; n < 2 * model->segment_count; n++)
        continuum.threshold = fmin(continuum.threshold, kw_nth_end(model, n)->threshold);
    for (int n = 0; n < 2 * model->segment_count; n++) {
        const kw_end *end = kw_nth_end(model, n);
        continuum.inexact |= kw_end_opens_at(end, continuum.threshold) && end->inexact;
        continuum.accumulates |= kw_end_opens_at(end, continuum.threshold) && end->accumulates;
    }
    return continuum;
}
