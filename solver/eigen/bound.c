/* A - ΣB has as many negative directions as there are levels below the threshold Σ, however weakly they are
 * bound. So they are counted as the negative eigenvalues of (A - ΣB) u = μ W u, for a weight W that fades
 * fast enough to leave a discrete spectrum. A level 1e-20 under the threshold has a μ of 1e-10. */
#include "solver/eigen/bound.h"

#include <limits.h>
#include <math.h>

/* Where the count is not exact, levels are sought up to this fraction of the well's energy under the
 * threshold. */
static const double INEXACT_MARGIN = 1e-5;

static const double SLOWEST_DECAY = 3e-3; /* as a share of the carrier's wavenumber */

static kw_form sturmian_form(const kw_form *form, double threshold, kw_node fading) {
    kw_graph *graph = form->graph;
    kw_form shifted = kw_form_shifted(form, threshold);
    for (int c = 0; c < shifted.contact_count; c++)
        shifted.contacts[c].b = 0;
    for (int t = 0; t < shifted.count; t++)
        shifted.terms[t].b = KW_ZERO;
    for (int j = 0; j < form->unknowns; j++)
        kw_form_add(&shifted, (kw_pairing){j, j, 0, 0}, 1, KW_ZERO,
                    kw_multiply(graph, kw_form_leading(form, j), fading));
    return shifted;
}

/* 1 / (length^2 (1 + t^2)^(5/4)), with t the distance from the centre in lengths. Were it to fade faster, a
 * small error of the mesh would give a state far out so large a μ that it went unseen. */
static kw_node fading_weight(kw_graph *graph, kw_extent extent) {
    kw_node t =
        kw_scale(graph, 1 / extent.length, kw_subtract(graph, KW_X, kw_constant(graph, extent.centre)));
    kw_node bell = kw_add(graph, KW_ONE, kw_multiply(graph, t, t));
    return kw_divide(
        graph, kw_constant(graph, 1 / (extent.length * extent.length)),
        kw_multiply(graph, bell, kw_unary(graph, KW_OP_SQRT, kw_unary(graph, KW_OP_SQRT, bell))));
}

static kw_status make_sturmian(const kw_model *model, double threshold, kw_extent extent,
                               kw_model *sturmian) {
    *sturmian = *model;
    kw_node fading = fading_weight(model->graph, extent);
    sturmian->plain = sturmian_form(&model->plain, threshold, fading);
    sturmian->working = sturmian_form(&model->working, threshold, fading);
    KW_TRY(kw_form_status(&sturmian->plain, model->error));
    KW_TRY(kw_form_status(&sturmian->working, model->error));
    KW_TRY(kw_boundary_shift(model->arena, &sturmian->boundary, threshold, model->error));
    size_t segments = (size_t)model->segment_count;
    sturmian->segments = kw_arena_grow(model->arena, model->segments, segments, segments, sizeof(kw_segment));
    if (!sturmian->segments)
        return KW_FAIL_MEMORY(model->error);
    return kw_profile_create(model->arena, &sturmian->plain, model->layout, model->problem->variable,
                             &sturmian->profile, model->error);
}

/* An open end becomes remote, and so frees the values that a wall held. */
static kw_status open_end(kw_model *model, kw_end *end, kw_extent extent) {
    kw_boundary old = model->boundary, *new = &model->boundary;
    int unknowns = model->working.unknowns, count = old.free_count + unknowns;
    end->kind = KW_END_REMOTE;
    end->reach = end->tail_reach;
    if (isinf(kw_end_x(model, end)))
        end->reach = fmin(end->reach, 1e13 * (extent.length + fabs(extent.centre)));
    if (end != kw_outer_end(model, end->side))
        return KW_OK;
    *new = (kw_boundary){
        count,
        kw_arena_grow(model->arena, old.sides, (size_t)old.free_count, (size_t)count, sizeof(int)),
        KW_NEW(model->arena, double, 2 * unknowns * count),
        KW_NEW(model->arena, double, count *count),
        KW_NEW(model->arena, double, count *count),
        old.coupled};
    if (!new->sides || !new->basis || !new->a || !new->b)
        return KW_FAIL_MEMORY(model->error);
    for (int n = 0; n < old.free_count; n++) {
        for (int z = 0; z < 2 * unknowns; z++)
            new->basis[z * count + n] = old.basis[z * old.free_count + n];
        for (int k = 0; k < old.free_count; k++) {
            new->a[k * count + n] = old.a[k * old.free_count + n];
            new->b[k * count + n] = old.b[k * old.free_count + n];
        }
    }
    for (int j = 0; j < unknowns; j++) {
        new->sides[old.free_count + j] = end->side;
        new->basis[(end->side * unknowns + j) * count + old.free_count + j] = 1;
    }
    return KW_OK;
}

/* A level's whole error holds those of the levels below it, which are left rough since they are only counted.
 */
static double least_value(const kw_round *round, int s) {
    const kw_verdict *verdict = &round->verdicts[s];
    double own =
        round->measures.residual[s] + round->measures.doubts[s] + verdict->truncation + verdict->rounding;
    return verdict->value - fmin(verdict->error, 3 * own);
}

/* Solves for a window, and takes the counts below it and within it. */
static kw_status count_around(kw_search *search, int *below, int *within) {
    const kw_model *model = search->model;
    kw_status status = kw_adapt(search);
    const kw_round *round = &search->round;
    *below = round->first + round->begin;
    *within = round->end - round->begin;
    bool clear = search->trusted &&
                 (round->end == round->states.count || least_value(round, round->end) > search->target.to);
    kw_arena_release(&search->round.arena);
    KW_TRY(status);
    if (!search->trusted)
        return KW_FAIL(model->error, KW_UNMET, "the number of states below the continuum could not be found");
    *within += !clear;
    return KW_OK;
}

static kw_status count_exactly(kw_survey *survey, double threshold, kw_extent extent, int *count) {
    kw_model *model = survey->model, sturmian;
    KW_TRY(make_sturmian(model, threshold, extent, &sturmian));
    for (int n = 0; n < 2 * model->segment_count; n++) {
        kw_end *end = kw_nth_end(&sturmian, n);
        if (kw_end_opens_at(end, threshold) && isfinite(end->nu))
            KW_TRY(open_end(&sturmian, end, extent));
        else if (end->kind == KW_END_CONTINUUM)
            end->kind = KW_END_WALL;
        end->threshold = INFINITY;
    }
    kw_survey own;
    KW_TRY(kw_survey_create(survey->arena, &sturmian, &own));
    kw_search search = {
        .model = &sturmian,
        .survey = &own,
        .target = {.kind = KW_STATES_WINDOW, .available = INT_MAX, .tolerance = 1e-10, .accuracy = 1e-7},
        .threshold = INFINITY};
    int marginal = 0;
    KW_TRY(count_around(&search, count, &marginal));
    if (marginal == 0)
        return KW_OK;
    return kw_result_warn(
        model->result, model->error,
        "a state lies on the continuum's edge %.10g, as nearly as can be told; it is not counted as bound",
        threshold);
}

/* The highest energy at which states still decay within a few hundred waves of their carrier. */
static double carried_top(const kw_survey *survey, double threshold) {
    double top = threshold;
    for (int side = 0; side < 2; side++) {
        int i = side ? survey->count - 1 : 0, half_order = survey->model->plain.half_order;
        const kw_medium *medium = &survey->media[i * survey->channels];
        if (kw_outer_end(survey->model, side)->kind != KW_END_CONTINUUM ||
            isfinite(survey->model->problem->domain[side]))
            continue;
        double carrier = kw_survey_carrier(survey, i, threshold), rate = SLOWEST_DECAY * carrier;
        double barrier = half_order == 1 ? rate * rate : 4 * carrier * carrier * rate * rate;
        top = carrier > 0 ? fmin(top, kw_medium_level(medium, half_order, -barrier)) : top;
    }
    return top;
}

static kw_status count_with_margin(kw_survey *survey, double threshold, kw_extent extent, int *count) {
    kw_model *model = survey->model;
    double margin = INEXACT_MARGIN * fmax(extent.energy, threshold - survey->floor);
    double top = fmin(threshold - fmax(margin, 1e-12 * fabs(threshold)), carried_top(survey, threshold));
    kw_search search = {.model = model,
                        .survey = survey,
                        .target = {.kind = KW_STATES_WINDOW,
                                   .from = top,
                                   .to = top,
                                   .available = INT_MAX,
                                   .tolerance = 1e-8,
                                   .accuracy = 1e-7},
                        .threshold = threshold};
    int marginal = 0;
    KW_TRY(count_around(&search, count, &marginal));
    return kw_result_warn(
        model->result, model->error,
        "the continuum begins at or above %.10g, but the coefficients far out do not say just where "
        "or how; levels were sought only below %.10g",
        threshold, top);
}

kw_status kw_count_bound_states(kw_survey *survey, kw_continuum continuum, kw_extent extent, int *count) {
    return (continuum.inexact ? count_with_margin : count_exactly)(survey, continuum.threshold, extent,
                                                                   count);
}
