/* Where a survey's stations stand: evenly at first, on ladders towards every scale, and then where asked. */
#include "solver/eigen/survey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    EVEN_STATIONS = 32,
    LADDER_RUNGS = 61, /* from NEAREST to FARTHEST */
    FEATURE_RUNGS = 24
};

static const double NEAREST = 1e-32, FARTHEST = 1e40, RUNG_RATIO = 16, LARGEST = 1e200;

bool kw_end_can_be_cut(const kw_model *model, const kw_end *end) {
    if (end->kind != KW_END_REGULAR)
        return end->kind == KW_END_WALL || end->kind == KW_END_CONTINUUM;
    for (int j = 0; j < model->plain.unknowns; j++)
        if (end->zeros[j] < model->plain.half_order)
            return false;
    return true;
}

static bool is_source(const kw_model *model, const kw_segment *segment, int site) {
    for (int c = 0; c < model->plain.contact_count; c++)
        if (model->plain.contacts[c].site == site)
            return true;
    for (int side = 0; side < 2; side++)
        if (segment->ends[side].site == site)
            return segment->ends[side].kind == KW_END_REGULAR && kw_binding_rate(model, site) > 0;
    return model->layout->sites[site].singular;
}

static const kw_end *end_at(const kw_segment *segment, int site) {
    return segment->ends[0].site == site   ? &segment->ends[0]
           : segment->ends[1].site == site ? &segment->ends[1]
                                           : NULL;
}

/* Langer's correction makes WKB right at a singular end, and at an infinite one where the weight fades as
 * d^-2 and so shifts the threshold. */
static void correct(const kw_survey *survey, kw_medium *medium, double rate, kw_station *station) {
    const kw_model *model = survey->model;
    const kw_segment *segment = &model->segments[station->segment];
    const kw_stretch *stretch = &model->layout->stretches[station->stretch];
    double d = station->d, square = d * d, own = (d * rate - 1) * (d * rate - 1) / 4;
    bool singular = model->layout->frames[stretch->frame].singular;
    /* A little more keeps rounding from making a well of the critical potential. */
    if (singular)
        station->langer =
            model->plain.half_order == 1 ? (own + 1e-9 * (1 + own)) / square : 9 / (16 * square * square);
    station->barrier = station->langer;
    for (int side = 0; side < 2; side++) {
        const kw_end *end = &segment->ends[side];
        bool own_end = end->kind == KW_END_POWER && kw_end_x(model, end) == stretch->origin;
        if (own_end && model->plain.half_order == 1)
            station->barrier += end->centrifugal / square;
        else if (own_end) /* In fourth order, a negative inverse power is no well if Rellich's inequality
                             holds. */
            medium->v +=
                (fmax(-end->centrifugal, 0) + (end->tension < 0 ? end->tension * end->tension / 4 : 0)) /
                (square * square);
        else if (!singular && end->kind == KW_END_CONTINUUM && isfinite(end->weight_limit) &&
                 (side ? d >= 0 : d <= 0))
            station->langer = own * fmin(1 / square, medium->w / end->weight_limit);
    }
}

static double clamped(double value) {
    return value > LARGEST ? LARGEST : value < -LARGEST ? -LARGEST : value;
}

/* Fills the stations of one stretch, which know their place. */
static kw_status sample(kw_survey *survey, int count, kw_station *stations, kw_medium *media) {
    kw_model *model = survey->model;
    const kw_stretch *stretch = &model->layout->stretches[stations->stretch];
    double *d = KW_NEW(survey->arena, double, count);
    kw_reading *readings = KW_NEW(survey->arena, kw_reading, count);
    if (!d || !readings)
        return KW_FAIL_MEMORY(model->error);
    for (int i = 0; i < count; i++) {
        int side = stations[i].d == stretch->edges[1];
        bool at_edge = stations[i].d == stretch->edges[side];
        d[i] = at_edge ? kw_layout_inside(model->layout, stations->stretch, side) : stations[i].d;
    }
    KW_TRY(kw_profile_sample(&model->profile, survey->arena, stations->stretch, count, d, media, readings,
                             model->error));
    for (int i = 0; i < count; i++) {
        if (!readings[i].valid)
            return kw_profile_refuse(&model->profile, stations->stretch, d[i], model->error);
        for (kw_medium *medium = media + i * survey->channels; medium < media + (i + 1) * survey->channels;
             medium++)
            *medium = (kw_medium){clamped(medium->v), clamped(medium->w), clamped(medium->tension),
                                  clamped(medium->inertia)};
        stations[i].noise = fabs(media[i * survey->channels].v) < LARGEST ? fmax(readings[i].noise, 0) : 0;
        stations[i].skew = readings[i].skew;
        correct(survey, &media[i * survey->channels], readings[i].rate, &stations[i]);
    }
    return KW_OK;
}

/* Offsets within a stretch, in no order yet. */
typedef struct places {
    double *d;
    int count;
    double low, high; /* the range that they may lie in */
} places;

static void add_place(places *list, double d) {
    if (d >= list->low && d <= list->high)
        list->d[list->count++] = d;
}

static void add_ladder(places *list, double start, double direction, double longest) {
    double distance = NEAREST;
    for (int i = 0; i < LADDER_RUNGS && distance < longest; i++) {
        if (distance > 1e-12 * fabs(start))
            add_place(list, start + direction * distance);
        distance *= RUNG_RATIO;
    }
}

/* Around a feature, out to the next one or to the even stations. */
static void add_feature(places *list, const kw_layout *layout, int f, double origin, double spacing) {
    const kw_landmark *feature = &layout->features[f];
    double centre = feature->x - origin;
    if (feature->width > spacing)
        return;
    add_place(list, centre);
    for (int side = -1; side <= 1; side += 2) {
        bool flanked = f + side >= 0 && f + side < layout->feature_count;
        double longest =
            flanked ? fmin(spacing, fmax(fabs(feature[side].x - feature->x), 8 * feature->width)) : spacing;
        double distance = feature->width / 2;
        for (int i = 0; i < FEATURE_RUNGS && distance < longest; i++) {
            add_place(list, centre + side * distance);
            distance *= i < 4 ? 2 : 8;
        }
    }
}

static void bound_places(const kw_model *model, const kw_segment *segment, int s, places *list) {
    const kw_stretch *stretch = &model->layout->stretches[s];
    double bounds[2];
    for (int side = 0; side < 2; side++) {
        double edge = stretch->edges[side], outward = side ? 1 : -1;
        int site = stretch->sites[side];
        const kw_end *end = site < 0 ? NULL : end_at(segment, site);
        bounds[side] = edge;
        if (isinf(edge))
            bounds[side] = outward * fmin(FARTHEST, end ? end->reach : FARTHEST);
        else if (site >= 0 && model->layout->sites[site].singular)
            bounds[side] = -outward * fmax(NEAREST, end ? end->reach : 0);
    }
    list->low = bounds[0];
    list->high = bounds[1];
    add_place(list, list->low);
    add_place(list, list->high);
}

static void choose_places(const kw_model *model, const kw_segment *segment, int s, places *list) {
    const kw_layout *layout = model->layout;
    const kw_stretch *stretch = &layout->stretches[s];
    double from = stretch->edges[0], to = stretch->edges[1], length = to - from;
    double whole = model->problem->domain[1] - model->problem->domain[0];
    int even = isinf(length) ? 1 : isinf(whole) ? 8 : (int)fmax(4, ceil(EVEN_STATIONS * length / whole));
    bound_places(model, segment, s, list);
    for (int i = 1; i < even; i++)
        add_place(list, from + length * i / even);
    double start = fmin(fmax(0, from), to);
    if (isinf(length) || layout->frames[stretch->frame].singular) {
        add_ladder(list, start, 1, length / even);
        add_ladder(list, start, -1, length / even);
    }
    for (int f = 0; f < layout->feature_count; f++)
        add_feature(list, layout, f, stretch->origin, length / even);
}

static int ascending(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static kw_status make_room(kw_survey *survey, int count, int *capacity) {
    if (survey->count + count <= *capacity)
        return KW_OK;
    *capacity = 2 * survey->count + count;
    size_t used = (size_t)survey->count, room = (size_t)*capacity;
    survey->stations = kw_arena_grow(survey->arena, survey->stations, used, room, sizeof(kw_station));
    survey->media =
        kw_arena_grow(survey->arena, survey->media, used, room, sizeof(kw_medium) * (size_t)survey->channels);
    return survey->stations && survey->media ? KW_OK : KW_FAIL_MEMORY(survey->model->error);
}

static kw_status add_stretch(kw_survey *survey, int segment, int s, double *d, int *capacity) {
    const kw_model *model = survey->model;
    places list = {0};
    list.d = d;
    choose_places(model, &model->segments[segment], s, &list);
    if (list.count < 2)
        return KW_FAIL(model->error, KW_UNMET,
                       "the scales near %s = %.8g lie outside 1e-32 to 1e40; choose other units",
                       model->problem->variable, model->layout->stretches[s].origin);
    qsort(d, (size_t)list.count, sizeof *d, ascending);
    KW_TRY(make_room(survey, list.count, capacity));
    kw_station *stations = survey->stations + survey->count;
    int count = 0;
    for (int i = 0; i < list.count; i++)
        if (i == 0 || d[i] > d[i - 1])
            stations[count++] = (kw_station){.stretch = s, .segment = segment, .d = d[i]};
    for (int side = 0; side < 2; side++) {
        int site = model->layout->stretches[s].sites[side];
        stations[side ? count - 1 : 0].source =
            site >= 0 && is_source(model, &model->segments[segment], site);
    }
    KW_TRY(sample(survey, count, stations, survey->media + survey->count * survey->channels));
    survey->count += count;
    return KW_OK;
}

static void take_stock(kw_survey *survey) {
    survey->floor = INFINITY;
    survey->lowest = 0;
    for (int i = 0; i < survey->count; i++) {
        kw_station *station = &survey->stations[i];
        bool last = i + 1 == survey->count || station[1].segment != station->segment;
        station->gap = last ? -1 : station[1].stretch == station->stretch ? station[1].d - station->d : 0;
        double level = kw_medium_level(&survey->media[i * survey->channels], survey->model->plain.half_order,
                                       station->langer);
        if (level < survey->floor && level > -INFINITY) {
            survey->floor = level;
            survey->lowest = i;
        }
    }
}

kw_status kw_survey_create(kw_arena *arena, kw_model *model, kw_survey *survey) {
    *survey = (kw_survey){.model = model, .arena = arena, .channels = model->plain.unknowns, .energy = NAN};
    int most = 3 + EVEN_STATIONS + 2 * LADDER_RUNGS + (2 * FEATURE_RUNGS + 1) * model->layout->feature_count;
    int capacity = 0;
    double *d = KW_NEW(arena, double, most);
    if (!d)
        return KW_FAIL_MEMORY(model->error);
    for (int segment = 0; segment < model->segment_count; segment++)
        for (int s = model->segments[segment].ends[0].stretch; s <= model->segments[segment].ends[1].stretch;
             s++)
            KW_TRY(add_stretch(survey, segment, s, d, &capacity));
    take_stock(survey);
    return KW_OK;
}

static void place_between(const kw_station *left, kw_station *three) {
    double from = left[0].d, to = left[1].d, ratio = to / from;
    double step = from * to > 0 && (ratio > 4 || ratio < 0.25) ? sqrt(sqrt(ratio)) : 0, d = from;
    for (int i = 0; i < 3; i++) {
        d = step > 0 ? d * step : from + (to - from) * (i + 1) / 4;
        three[i] = (kw_station){.stretch = left->stretch, .segment = left->segment, .d = d};
    }
}

kw_status kw_survey_split(kw_survey *survey, const bool *marks) {
    int added = 0, channels = survey->channels;
    for (int i = 0; i < survey->count; i++)
        added += marks[i] ? 3 : 0;
    kw_station *fresh = KW_NEW(survey->arena, kw_station, added),
               *stations = KW_NEW(survey->arena, kw_station, survey->count + added);
    kw_medium *fresh_media = KW_NEW(survey->arena, kw_medium, added * channels);
    kw_medium *media = KW_NEW(survey->arena, kw_medium, (survey->count + added) * channels);
    if (!fresh || !stations || !fresh_media || !media)
        return KW_FAIL_MEMORY(survey->model->error);
    for (int i = 0, n = 0; i < survey->count; n += marks[i++] ? 3 : 0)
        if (marks[i])
            place_between(&survey->stations[i], fresh + n);
    for (int first = 0, end = 0; first < added; first = end) {
        while (end < added && fresh[end].stretch == fresh[first].stretch)
            end++;
        KW_TRY(sample(survey, end - first, fresh + first, fresh_media + first * channels));
    }
    size_t size = sizeof *media * (size_t)channels;
    for (int i = 0, n = 0; i < survey->count; i++) {
        stations[i + n] = survey->stations[i];
        memcpy(media + (i + n) * channels, survey->media + i * channels, size);
        if (!marks[i])
            continue;
        memcpy(stations + i + n + 1, fresh + n, 3 * sizeof *fresh);
        memcpy(media + (i + n + 1) * channels, fresh_media + n * channels, 3 * size);
        n += 3;
    }
    survey->stations = stations;
    survey->media = media;
    survey->count += added;
    take_stock(survey);
    return KW_OK;
}
