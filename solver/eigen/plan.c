#include "solver/eigen/plan.h"

#include "solver/galerkin/sizing.h"

#include <math.h>

/* Fitted for the least work on some 160 problems. They change the speed, and never the accuracy. */
typedef struct habits {
    double airy, parabolic; /* what the potential's slope and curvature add to the square of the wavenumber */
    double margin;          /* how far the error estimate lies above the error of a plane wave */
    double growth;          /* of the intervals, for each unit of length */
    double relief;          /* the share of a decay that the mesh takes advantage of */
    double at_sites;        /* the factor on intervals at an end or a break, where residuals peak */
    double at_features;     /* the wavenumber that a feature is worth, over the distance to it */
} habits;

static const double MOST_RADIANS = 2.4; /* of a wave, on one interval */

static const habits for_values = {2, 3.5, 20, 0.55, 1.4, 1, 2.5};
static const habits for_functions = {5.5, 1.5, 60, 0.35, 1.15, 0.6, 1.5};

static const habits *habits_of(const kw_plan *plan) {
    return plan->pointwise ? &for_functions : &for_values;
}

/* A wave of θ radians an interval leaves an error t^order in the function, and t^(2 order - 2m) in the
 * eigenvalue, where t = θ / (2π - θ) compares it with its alias. */
static double radians_per_interval(const kw_plan *plan, int half_order) {
    double t = plan->pointwise
                   ? pow(plan->accuracy / habits_of(plan)->margin, 1.0 / plan->order)
                   : pow(plan->accuracy / habits_of(plan)->margin, 0.5 / (plan->order - half_order));
    return fmin(2 * M_PI * t / (1 + t), MOST_RADIANS);
}

/* The square of the wavenumber, less what an end's factor accounts for. */
static double own_square(const kw_survey *survey, int i) {
    const kw_station *station = &survey->stations[i];
    if (survey->model->plain.half_order == 1)
        return station->square + station->barrier;
    double size = 0;
    kw_beam_wave(&survey->media[i * survey->channels], survey->energy, 0, &size);
    return copysign(size, station->square);
}

static double feature_square(const kw_survey *survey, int i) {
    const kw_layout *layout = survey->model->layout;
    double x = kw_station_x(survey, i), nearest = INFINITY;
    for (const kw_landmark *each = layout->features; each < layout->features + layout->feature_count;
         each++) {
        double square = (x - each->x) * (x - each->x) + each->width * each->width;
        nearest = square < nearest && !each->is_nominal ? square : nearest;
    }
    return 1 / nearest;
}

static double wavenumber_at(const kw_survey *survey, const habits *usual, int i) {
    const kw_station *station = &survey->stations[i];
    double own = own_square(survey, i), slopes[2] = {0, 0}, bend = 0;
    bool left = i > 0 && station[-1].gap > 0, right = station->gap > 0;
    /* The rungs of a ladder may lie so close that their differences are mere rounding. */
    double noise = 1e4 * station->noise + 1e-11 * (fabs(own) + fabs(station->barrier) + station->langer);
    double rises[2] = {left ? own - own_square(survey, i - 1) : 0,
                       right ? own_square(survey, i + 1) - own : 0};
    for (int side = 0; side < 2; side++)
        slopes[side] = fabs(rises[side]) > noise ? rises[side] / station[side - 1].gap : 0;
    double gap = left && right ? fmin(station[-1].gap, station->gap) : 0,
           kink = fabs(slopes[1] - slopes[0]) * gap;
    if (kink > 2 * noise && kink * gap * gap > 1e-9)
        bend = 2 * (slopes[1] - slopes[0]) / (station[-1].gap + station->gap);
    double slope = left && right ? fmin(fabs(slopes[0]), fabs(slopes[1])) : fabs(slopes[0] + slopes[1]);
    double size = fmin(fabs(own), station->square > 0 ? INFINITY : -station->square);
    return sqrt(size + station->ripple * station->ripple + usual->airy * cbrt(slope * slope) +
                usual->parabolic * sqrt(fabs(bend)) + usual->at_features * feature_square(survey, i));
}

static bool is_near_cut(const kw_survey *survey, const kw_station *station) {
    const kw_end *end = &survey->model->segments[station->segment].ends[station->d < 0];
    return end->kind != KW_END_REGULAR && end->kind != KW_END_POWER &&
           kw_end_x(survey->model, end) == survey->model->layout->stretches[station->stretch].origin;
}

/* Where the states have fallen by e^-decay, an error that much larger will do. */
static void limit_sizes(const kw_survey *survey, const kw_plan *plan, double *sizes) {
    const kw_layout *layout = survey->model->layout;
    const habits *usual = habits_of(plan);
    double radians = radians_per_interval(plan, survey->model->plain.half_order);
    for (int i = 0; i < survey->count; i++) {
        const kw_station *station = &survey->stations[i];
        if (station->decay > plan->depth + 8)
            continue;
        double carrier = kw_survey_carrier(survey, i, survey->energy);
        bool counted = survey->model->plain.half_order == 2 && station->square > 0;
        double size = radians / (wavenumber_at(survey, usual, i) + (counted ? 0 : carrier) +
                                 kw_skew_flattening(&station->skew, survey->energy, station->square));
        size *= station->gap > 0 && i > 0 && station[-1].gap > 0 ? 1 : usual->at_sites;
        size *= station->decay > 0 ? exp(usual->relief * station->decay / plan->order) : 1;
        /* No residual betrays a carrier that the mesh cannot hold at all. */
        size = carrier > 0 && station->decay < plan->depth ? fmin(size, MOST_RADIANS / carrier) : size;
        /* A wavenumber that grows towards a singular point matters only outside the first interval, if the
         * mesh runs up to that point. */
        if (layout->frames[layout->stretches[station->stretch].frame].singular &&
            size >= 2 * fabs(station->d))
            size = is_near_cut(survey, station) ? 2 * fabs(station->d) : INFINITY;
        sizes[i] = fmin(sizes[i], size);
    }
}

static double remainder_at(const kw_survey *survey, const kw_end *end, int i) {
    double square = survey->stations[i].d * survey->stations[i].d;
    const kw_medium *medium = &survey->media[i * survey->channels];
    return fabs(medium->v * square - end->centrifugal) + fabs(survey->energy) * medium->w * square;
}

/* A cut just past the last jump would leave a sliver of a cell, whose stiffness rounds the levels away. */
static bool leaves_sliver(const kw_model *model, const kw_end *end, double d) {
    const kw_layout *layout = model->layout;
    int before = end->stretch + (end->side ? -1 : 1);
    if (isfinite(kw_end_x(model, end)) || before < 0 || before >= layout->stretch_count)
        return false;
    double width = layout->stretches[before].edges[1] - layout->stretches[before].edges[0];
    return isfinite(width) && fabs(d - layout->stretches[end->stretch].edges[!end->side]) < width / 16;
}

/* The innermost station beyond which only the power is left. `step` leads inwards. */
static int cut_remote(const kw_survey *survey, const kw_plan *plan, const kw_end *end, int outermost,
                      int step, kw_cut *cut) {
    const kw_station *stations = survey->stations;
    int i = outermost;
    double allowed = 1e-3 * fmin(plan->accuracy, 1e-9);
    while (stations[i + 2 * step].stretch == end->stretch && i + 2 * step > 0 &&
           i + 2 * step + 1 < survey->count && stations[i + 2 * step].d * stations[i].d > 0 &&
           !leaves_sliver(survey->model, end, stations[i + step].d) &&
           remainder_at(survey, end, i + step) <= allowed &&
           remainder_at(survey, end, i + 2 * step) <= 1e4 * allowed &&
           survey->media[(i + 2 * step) * survey->channels].w * stations[i + 2 * step].d *
                   stations[i + 2 * step].d <
               0.2)
        i += step;
    *cut = (kw_cut){.applied = true, .remainder = remainder_at(survey, end, i)};
    return i;
}

/* The outermost station inside the mesh, or the first one outside. */
static int cut_decayed(const kw_survey *survey, const kw_plan *plan, const kw_end *end, int outermost,
                       int step, kw_cut *cut) {
    const kw_station *stations = survey->stations;
    int i = outermost;
    while (stations[i].decay >= plan->depth && stations[i + step].decay >= plan->depth)
        i += step;
    if (stations[i].stretch != stations[i + step].stretch)
        i += step;
    if (end->kind == KW_END_REGULAR && i == outermost)
        return outermost;
    *cut = (kw_cut){.applied = true, .decay = stations[i].decay};
    cut->tail = stations[i].square < 0 ? 0.5 / sqrt(-stations[i].square) : 0;
    double sum = 0;
    for (int j = i; j != outermost && stations[j].decay < cut->decay + 20; j -= step) {
        const kw_station *span = &stations[step > 0 ? j - 1 : j];
        sum += span->gap * exp(2 * (cut->decay - stations[j].decay)) / fmax(1, 2 * span->cost);
    }
    cut->tail = fmax(cut->tail, sum);
    return i;
}

/* Stations stand a little off singular sites, but the mesh runs up to them. */
static double mesh_offset(const kw_survey *survey, int i, bool cut) {
    const kw_station *station = &survey->stations[i];
    const kw_stretch *stretch = &survey->model->layout->stretches[station->stretch];
    if (cut || (station->gap > 0 && i > 0 && station[-1].gap > 0))
        return station->d;
    return stretch->edges[station->gap <= 0];
}

static int mark_segment(const kw_survey *survey, kw_plan *plan, int first, int last, const double *sizes,
                        kw_size_mark *marks) {
    int segment = survey->stations[first].segment, range[2] = {first, last};
    kw_cut *cuts = &plan->cuts[2 * segment];
    for (int side = 0; side < 2; side++) {
        const kw_end *end = &survey->model->segments[segment].ends[side];
        cuts[side] = (kw_cut){0};
        if (end->kind == KW_END_REMOTE)
            range[side] = cut_remote(survey, plan, end, range[side], side ? -1 : 1, &cuts[side]);
        else if (kw_end_can_be_cut(survey->model, end))
            range[side] = cut_decayed(survey, plan, end, range[side], side ? -1 : 1, &cuts[side]);
        cuts[side].x = kw_station_x(survey, range[side]);
    }
    for (int i = range[0]; i <= range[1]; i++) {
        bool cut = (i == range[0] && cuts[0].applied) || (i == range[1] && cuts[1].applied);
        marks[i - range[0]] =
            (kw_size_mark){survey->stations[i].stretch, mesh_offset(survey, i, cut), sizes[i]};
    }
    return range[1] - range[0] + 1;
}

kw_status kw_plan_mesh(kw_survey *survey, kw_plan *plan) {
    const kw_model *model = survey->model;
    double *sizes = KW_NEW(survey->arena, double, survey->count), top = survey->energy;
    kw_size_mark *marks = KW_NEW(survey->arena, kw_size_mark, survey->count);
    plan->cuts = KW_NEW(survey->arena, kw_cut, 2 * model->segment_count);
    if (!sizes || !marks || !plan->cuts)
        return KW_FAIL_MEMORY(model->error);
    for (int i = 0; i < survey->count; i++)
        sizes[i] = INFINITY;
    if (plan->bottom < top) {
        kw_survey_set_energy(survey, plan->bottom);
        limit_sizes(survey, plan, sizes);
        kw_survey_set_energy(survey, top);
    }
    limit_sizes(survey, plan, sizes);
    int count = 0;
    for (int first = 0, last = 0; first < survey->count; first = ++last) {
        while (survey->stations[last].gap >= 0)
            last++;
        count += mark_segment(survey, plan, first, last, sizes, marks + count);
    }
    return kw_mesh_from_sizes(survey->arena, model->layout, count, marks, habits_of(plan)->growth,
                              &plan->mesh, model->error);
}
