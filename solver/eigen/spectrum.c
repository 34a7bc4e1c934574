#include "solver/eigen/spectrum.h"

#include <limits.h>
#include <math.h>

void kw_spectrum_release(kw_spectrum *spectrum) {
    kw_arena_release(&spectrum->search.round.arena);
    kw_arena_release(&spectrum->arena);
}

kw_status kw_spectrum_check_count(const kw_spectrum *spectrum) {
    const kw_model *model = spectrum->search.model;
    int count = spectrum->search.target.available;
    if (!spectrum->short_of_states)
        return KW_OK;
    if (isinf(spectrum->continuum.threshold))
        return KW_FAIL(model->error, KW_UNMET,
                       "only %d eigenvalue%s, since the eigenvalue has no weight within the domain", count,
                       count == 1 ? " exists" : "s exist");
    bool inexact = spectrum->continuum.inexact;
    const char *where = inexact ? "at or above" : "at", *one = inexact ? " was found" : " exists",
               *many = inexact ? "s were found" : "s exist";
    if (count == 0)
        return KW_FAIL(model->error, KW_UNMET, "no bound state%s below the continuum, which begins %s %.12g",
                       one, where, spectrum->continuum.threshold);
    return KW_FAIL(model->error, KW_UNMET, "only %d bound state%s below the continuum, which begins %s %.12g",
                   count, count == 1 ? one : many, where, spectrum->continuum.threshold);
}

static kw_status refuse_endless(const kw_spectrum *spectrum, kw_states states) {
    const kw_model *model = spectrum->search.model;
    if (spectrum->continuum.accumulates)
        return KW_FAIL_AT(
            model->problem, states.place, model->error, KW_UNMET,
            "infinitely many bound states accumulate at %.12g, since the attraction has a long range; "
            "ask for a number of them, or for a window that ends below that",
            spectrum->continuum.threshold);
    return KW_FAIL_AT(
        model->problem, states.place, model->error, KW_UNMET,
        "there is no continuum, so infinitely many states are bound; ask for a number of them, or for a "
        "finite window");
}

static kw_status count_states(kw_spectrum *spectrum, kw_extent extent, kw_states states) {
    kw_target *target = &spectrum->search.target;
    KW_TRY(kw_count_bound_states(&spectrum->survey, spectrum->continuum, extent, &target->available));
    bool by_index = states.kind == KW_STATES_INDICES;
    spectrum->short_of_states = by_index ? target->last >= target->available : target->available == 0;
    if (!by_index || spectrum->short_of_states)
        target->last = target->available - 1;
    return target->first > target->last ? kw_spectrum_check_count(spectrum) : KW_OK;
}

/* A level that the count proves may lie too near the threshold for any cut that a double can tell apart. */
static kw_status find_counted(kw_spectrum *spectrum) {
    kw_search *search = &spectrum->search;
    const kw_model *model = search->model;
    KW_TRY(kw_adapt(search));
    for (int tries = 0; search->escaped && tries < 2; tries++) {
        KW_TRY(kw_result_warn(model->result, model->error,
                              "state %d is bound, but too weakly to be told from the continuum's edge %.12g",
                              search->target.last, search->threshold));
        search->target.available = search->target.last--;
        spectrum->short_of_states = true;
        if (search->target.first > search->target.last)
            return kw_spectrum_check_count(spectrum);
        KW_TRY(kw_adapt(search));
    }
    return KW_OK;
}

static kw_status measure_well(kw_spectrum *spectrum, kw_extent *extent) {
    kw_search *search = &spectrum->search;
    KW_TRY(kw_survey_refine(&spectrum->survey, (kw_survey_goal){0, search->threshold, 4}));
    *extent = kw_survey_extent(&spectrum->survey, search->threshold);
    search->margin = fmax(1e-3 * extent->energy, 1e-10 * fabs(search->threshold));
    return KW_OK;
}

/* Just under the threshold, a level that the mesh lifts a little is lost among the box states. So a window
 * that ends there needs the count too. */
static kw_status find_in_open_window(kw_spectrum *spectrum, kw_states states) {
    kw_search *search = &spectrum->search;
    kw_extent extent;
    KW_TRY(measure_well(spectrum, &extent));
    if (states.to < search->threshold - search->margin)
        return kw_adapt(search);
    KW_TRY(kw_count_bound_states(&spectrum->survey, spectrum->continuum, extent, &search->target.available));
    if (search->target.available == 0)
        return kw_adapt(search);
    search->target.kind = KW_STATES_INDICES;
    search->target.last = search->target.available - 1;
    return find_counted(spectrum);
}

/* States found below the threshold prove their own existence, so deep ones need no count. */
static kw_status find_below_threshold(kw_spectrum *spectrum, kw_states states) {
    kw_search *search = &spectrum->search;
    kw_survey *survey = &spectrum->survey;
    kw_extent extent;
    KW_TRY(measure_well(spectrum, &extent));
    if (states.kind == KW_STATES_INDICES &&
        kw_survey_phase(survey, search->threshold - search->margin) > (search->target.last + 2.0) * M_PI) {
        KW_TRY(kw_adapt(search));
        if (!search->escaped)
            return KW_OK;
    }
    KW_TRY(count_states(spectrum, extent, states));
    return find_counted(spectrum);
}

static kw_status trim_to_window(kw_spectrum *spectrum, kw_states states) {
    const kw_model *model = spectrum->search.model;
    kw_round *round = &spectrum->search.round;
    while (round->begin < round->end &&
           round->verdicts[round->begin].value + round->verdicts[round->begin].error < states.from)
        round->begin++;
    while (round->begin < round->end &&
           round->verdicts[round->end - 1].value - round->verdicts[round->end - 1].error > states.to)
        round->end--;
    if (states.to >= spectrum->continuum.threshold)
        KW_TRY(kw_result_warn(model->result, model->error,
                              "the window reaches into the continuum, which begins at %.12g; only the states "
                              "below it are listed",
                              spectrum->continuum.threshold));
    if (round->begin == round->end)
        return kw_result_warn(model->result, model->error, "no eigenvalue lies between %.12g and %.12g",
                              states.from, states.to);
    const kw_verdict *lowest = &round->verdicts[round->begin], *highest = &round->verdicts[round->end - 1];
    if (lowest->value - lowest->error > states.from && highest->value + highest->error < states.to)
        return KW_OK;
    return kw_result_warn(model->result, model->error,
                          "an eigenvalue lies on the window's edge, to within its error, and is listed");
}

static kw_status find(kw_spectrum *spectrum, kw_states states) {
    kw_search *search = &spectrum->search;
    const kw_model *model = search->model;
    bool window = states.kind == KW_STATES_WINDOW, open = isfinite(search->threshold);
    bool to_the_top = states.kind == KW_STATES_BOUND || (window && states.to >= search->threshold);
    if (window && states.from >= search->threshold)
        return KW_FAIL_AT(model->problem, states.place, model->error, KW_UNMET,
                          "the window lies in the continuum, which begins at %.12g", search->threshold);
    if (to_the_top && (!open || spectrum->continuum.accumulates))
        return refuse_endless(spectrum, states);
    if (to_the_top)
        search->target.kind = KW_STATES_INDICES;
    if (open && !spectrum->continuum.accumulates && search->target.kind == KW_STATES_INDICES)
        return find_below_threshold(spectrum, states);
    if (open && !spectrum->continuum.accumulates && !spectrum->continuum.inexact)
        return find_in_open_window(spectrum, states);
    KW_TRY(kw_adapt(search));
    if (search->round.lacking && !window) {
        search->target.available = search->round.first + search->round.states.count;
        spectrum->short_of_states = search->target.available <= search->target.last;
    }
    return KW_OK;
}

/* What the mesh leaves out must have been looked at. */
static kw_status check_reach(const kw_spectrum *spectrum) {
    const kw_model *model = spectrum->search.model;
    const kw_mesh *mesh = &spectrum->search.round.mesh;
    const double *searched = model->layout->searched;
    double from = mesh->cells->origin + mesh->cells->from,
           to = mesh->cells[mesh->count - 1].origin + mesh->cells[mesh->count - 1].to;
    bool limited = searched[0] > model->problem->domain[0] || searched[1] < model->problem->domain[1];
    if (limited && (from < searched[0] || to > searched[1]))
        return kw_result_warn(
            model->result, model->error,
            "the coefficients have too many jumps or peaks to list; those outside [%.6g, %.6g] were "
            "only sampled",
            searched[0], searched[1]);
    for (int n = 0; n < 2 * model->segment_count && !spectrum->survey.settled; n++)
        if (spectrum->search.round.cuts[n].applied)
            return kw_result_warn(model->result, model->error,
                                  "the potential varies too fast to rule out a well outside [%.6g, %.6g]",
                                  from, to);
    if (spectrum->survey.settled || !kw_survey_has_barriers(&spectrum->survey))
        return KW_OK;
    return kw_result_warn(model->result, model->error,
                          "the potential varies too fast to rule out a well that the mesh passes over");
}

kw_status kw_spectrum_find(kw_model *model, kw_states states, double tolerance, bool functions,
                           kw_spectrum *spectrum) {
    *spectrum = (kw_spectrum){.continuum = kw_continuum_of(model)};
    bool by_index = states.kind == KW_STATES_INDICES;
    kw_search *search = &spectrum->search;
    tolerance = fmin(fmax(tolerance, 1e-15), 1e-3);
    *search = (kw_search){.model = model,
                          .survey = &spectrum->survey,
                          .target = {.kind = states.kind,
                                     .first = by_index ? states.first : 0,
                                     .last = by_index ? states.first + (states.count - 1) : 0,
                                     .from = states.from,
                                     .to = states.to,
                                     .available = INT_MAX,
                                     .tolerance = tolerance,
                                     .accuracy = fmax(tolerance, functions ? 1e-13 : 0),
                                     .functions = functions},
                          .threshold = spectrum->continuum.threshold};
    KW_TRY(kw_survey_create(&spectrum->arena, model, &spectrum->survey));
    KW_TRY(find(spectrum, states));
    if (search->round.states.count == 0 && isinf(spectrum->survey.floor))
        return KW_FAIL(model->error, KW_UNMET,
                       "the spectrum is empty: the eigenvalue %s has no weight anywhere in the domain",
                       model->problem->eigenvalue);
    if (!search->trusted || search->escaped)
        return KW_FAIL(
            model->error, KW_UNMET,
            "the levels did not converge: no mesh within the limits could be shown to hold them all");
    KW_TRY(check_reach(spectrum));
    return states.kind == KW_STATES_WINDOW ? trim_to_window(spectrum, states) : KW_OK;
}
