/* Phases, energies and decays from a survey's stations. */
#include "solver/eigen/survey.h"

#include <float.h>
#include <math.h>

static inline double square_of(const kw_survey *survey, int i, int channel, double energy) {
    const kw_station *station = &survey->stations[i];
    const kw_medium *medium = &survey->media[i * survey->channels + channel];
    double level = energy * medium->w, net = level - medium->v;
    /* At a threshold, rounding would leave waves where there are none. */
    net = fabs(net) <= station->noise + 2 * DBL_EPSILON * fabs(level) ? 0 : net;
    if (survey->model->plain.half_order == 1)
        return net - station->langer;
    kw_medium quiet = {level - net, medium->w, medium->tension, medium->inertia};
    return kw_beam_wave(&quiet, energy, station->langer, NULL);
}

double kw_survey_carrier(const kw_survey *survey, int i, double energy) {
    double carrier = kw_skew_carrier(&survey->stations[i].skew, energy);
    for (int c = 0; c < survey->channels && survey->model->plain.half_order == 2; c++) {
        const kw_medium *medium = &survey->media[i * survey->channels + c];
        carrier = fmax(carrier, sqrt(fmax(energy * medium->inertia - medium->tension, 0) / 2));
    }
    return carrier;
}

/* ∫ sqrt(z) over the part of a gap where z > 0, for z linear from a to b, given their roots there. */
static inline double root_integral(double gap, double a, double b, double root_a, double root_b) {
    if (a > 0 && b > 0)
        return gap * (2.0 / 3) * (a + b + root_a * root_b) / (root_a + root_b);
    if (a > 0 || b > 0)
        return gap * (2.0 / 3) * (root_a + root_b) * (a > b ? a : b) / fabs(a - b);
    return 0;
}

double kw_survey_phase(const kw_survey *survey, double energy) {
    double phase = 0;
    for (int c = 0; c < survey->channels; c++) {
        double before = 0, root_before = 0, gap = 0;
        for (int i = 0; i < survey->count; i++) {
            double square = square_of(survey, i, c, energy), root = square > 0 ? sqrt(square) : 0;
            phase += gap > 0 ? root_integral(gap, before, square, root_before, root) : 0;
            before = square;
            root_before = root;
            gap = survey->stations[i].gap;
        }
    }
    return phase;
}

/* All energies between the floor and the ceiling, as s runs over the reals. Phases are near powers of e^s. */
static double energy_at(const kw_survey *survey, double ceiling, double s) {
    if (isinf(ceiling))
        return survey->floor + exp(s);
    double share = (ceiling - survey->floor) / (1 + exp(fabs(s)));
    return s < 0 ? survey->floor + share : ceiling - share;
}

static double first_try(const kw_survey *survey, double phase, double ceiling) {
    double height = survey->energy - survey->floor;
    if (isfinite(ceiling))
        return height > 0 && survey->energy < ceiling ? log(height / (ceiling - survey->energy)) : 0;
    const kw_model *model = survey->model;
    double length = model->problem->domain[1] - model->problem->domain[0];
    const kw_medium *medium = &survey->media[survey->lowest * survey->channels];
    if (!(height > 0))
        height = pow(phase / (isfinite(length) ? length : 1), 2 * model->plain.half_order) /
                 (medium->w + medium->inertia);
    return height > 0 && isfinite(height) ? log(height) : 0;
}

double kw_survey_energy_of(const kw_survey *survey, double phase, double ceiling) {
    if (!(survey->floor < ceiling))
        return isfinite(ceiling) ? ceiling : 0;
    if (isfinite(ceiling) && kw_survey_phase(survey, ceiling) <= phase)
        return ceiling;
    double s = first_try(survey, phase, ceiling), low = -700, high = 340, slope = 0.5, last_s = NAN,
           last_miss = NAN;
    for (int step = 0; step < 80 && high - low > 1e-9; step++) {
        double found = kw_survey_phase(survey, energy_at(survey, ceiling, s)), miss = log(found / phase);
        if (fabs(found - phase) <= 0.1 * M_PI)
            return energy_at(survey, ceiling, s);
        *(miss < 0 ? &low : &high) = s;
        slope = isfinite(miss - last_miss) && miss != last_miss ? (miss - last_miss) / (s - last_s) : slope;
        last_s = s;
        last_miss = miss;
        s -= isfinite(miss) ? miss / slope : copysign(4 << (step < 8 ? step : 8), miss);
        if (!(s > low && s < high) || (step > 8 && step % 2))
            s = (low + high) / 2;
    }
    return energy_at(survey, ceiling, high);
}

double kw_binding_rate(const kw_model *model, int site) {
    const kw_form *form = &model->plain;
    const kw_boundary *boundary = &model->boundary;
    int side = site > 0, last = model->layout->site_count - 1;
    double pull = 0;
    for (const kw_contact *contact = form->contacts; contact < form->contacts + form->contact_count;
         contact++)
        if (contact->site == site && (contact->a < 0 || contact->of.row != contact->of.column))
            pull =
                fmax(pull, fabs(contact->a) / 2 /
                               kw_value_beside(model, kw_form_leading(form, contact->of.row), site, !side));
    for (int n = 0; n < boundary->free_count * boundary->free_count && (site == 0 || site == last); n++) {
        int row = n / boundary->free_count;
        bool attracts = boundary->a[n] < 0 || (boundary->a[n] != 0 && n % boundary->free_count != row);
        if (attracts && (boundary->coupled || boundary->sides[row] == side))
            pull = fmax(pull, fabs(boundary->a[n]) /
                                  kw_value_beside(model, kw_form_leading(&model->working, 0), site, !side));
    }
    return form->half_order == 1 ? pull : cbrt(pull);
}

/* The binding rate at a station, if a site stands there. */
static double rate_at(const kw_survey *survey, int i) {
    const kw_station *station = &survey->stations[i];
    const kw_stretch *stretch = &survey->model->layout->stretches[station->stretch];
    int site = stretch->sites[station->gap <= 0];
    return station->source && site >= 0 ? kw_binding_rate(survey->model, site) : 0;
}

double kw_survey_ground(const kw_survey *survey, double ceiling) {
    double ground = kw_survey_energy_of(survey, M_PI / 2, fmin(ceiling, survey->energy));
    int half_order = survey->model->plain.half_order;
    for (int i = 0; i < survey->count; i++) {
        double rate = rate_at(survey, i);
        if (rate > 0)
            ground = fmin(ground, kw_medium_level(&survey->media[i * survey->channels], half_order,
                                                  -pow(rate, 2 * half_order)));
    }
    return ground;
}

static void spread_decay(kw_station *first, kw_station *last) {
    for (kw_station *station = first; station < last; station++) {
        double a = -station[0].square, b = -station[1].square;
        station->cost = root_integral(station->gap, a, b, a > 0 ? sqrt(a) : 0, b > 0 ? sqrt(b) : 0);
        station[1].decay = fmin(station[1].decay, station->decay + station->cost);
    }
    for (kw_station *station = last - 1; station >= first; station--)
        station->decay = fmin(station->decay, station[1].decay + station->cost);
}

static double decays_from_origin(const kw_station *station) {
    return -station->square * station->d * station->d;
}

/* A segment that holds no state still needs a mesh: it is laid where the level is lowest or, if that is far
 * out on a slope, one decay length from the origin. */
static void ensure_source(const kw_survey *survey, int first, int last) {
    int lowest = first;
    double least = INFINITY;
    for (int i = first; i <= last; i++)
        if (survey->stations[i].decay == 0)
            return;
    for (int i = first; i <= last; i++) {
        double level = kw_medium_level(&survey->media[i * survey->channels], survey->model->plain.half_order,
                                       survey->stations[i].langer);
        lowest = level < least ? i : lowest;
        least = fmin(least, level);
    }
    lowest = isfinite(least) ? lowest : (first + last) / 2;
    for (int i = lowest; decays_from_origin(&survey->stations[lowest]) > 1e12 && i >= first && i <= last;
         i += survey->stations[lowest].d > 0 ? -1 : 1)
        lowest = decays_from_origin(&survey->stations[i]) < 4 ? i : lowest;
    survey->stations[lowest].decay = 0;
}

void kw_survey_set_energy(kw_survey *survey, double energy) {
    kw_station *stations = survey->stations;
    survey->energy = energy;
    for (int i = 0, first = 0; i < survey->count; i++) {
        stations[i].square = square_of(survey, i, 0, energy);
        for (int c = 1; c < survey->channels; c++)
            stations[i].square = fmax(stations[i].square, square_of(survey, i, c, energy));
        stations[i].decay = stations[i].square > 0 || stations[i].source ? 0 : INFINITY;
        if (stations[i].gap >= 0)
            continue;
        ensure_source(survey, first, i);
        spread_decay(stations + first, stations + i);
        if (survey->model->boundary.coupled) {
            stations[first].decay = stations[i].decay = fmin(stations[first].decay, stations[i].decay);
            spread_decay(stations + first, stations + i);
        }
        first = i + 1;
    }
}

static double distance_between(const kw_survey *survey, int i, int j) {
    const kw_stretch *stretches = survey->model->layout->stretches;
    const kw_station *a = &survey->stations[i], *b = &survey->stations[j];
    return fabs((stretches[a->stretch].origin - stretches[b->stretch].origin) + (a->d - b->d));
}

/* What a station at the distance D adds to the count of levels goes as k^2 D^2. An inverse square that
 * attracts has no range, and is left out. */
static double grip_of(const kw_survey *survey, int i, int centre, double threshold, double sign) {
    const kw_station *station = &survey->stations[i];
    double distance = distance_between(survey, i, centre);
    double langer = survey->model->plain.half_order == 1 ? fmin(station->langer, station->barrier) : 0;
    if (station->barrier < station->langer)
        distance = fmin(distance, fabs(station->d));
    return sign * (square_of(survey, i, 0, threshold) + langer) * distance * distance;
}

/* The distance at which the attraction, or with a negative sign the repulsion, is near its strongest. */
static double range_of(const kw_survey *survey, int centre, double threshold, double sign) {
    double strongest = 0, near = INFINITY, far = 0;
    for (int i = 0; i < survey->count; i++)
        strongest = fmax(strongest, grip_of(survey, i, centre, threshold, sign));
    for (int i = 0; i < survey->count && strongest > 0; i++) {
        double grip = grip_of(survey, i, centre, threshold, sign),
               distance = distance_between(survey, i, centre);
        near = grip >= fmin(strongest / 2, 1) ? fmin(near, distance) : near;
        far = grip >= fmax(strongest / 2, 1) ? fmax(far, distance) : far;
    }
    return isinf(near) ? 0 : sign > 0 && far < 1e6 * near ? fmax(near, far) : near;
}

kw_extent kw_survey_extent(const kw_survey *survey, double threshold) {
    const kw_layout *layout = survey->model->layout;
    int centre = survey->lowest;
    double rate = 0, deepest = 0;
    if (!(survey->floor < threshold))
        for (int i = centre = 0; i < survey->count; i++)
            centre = fabs(kw_station_x(survey, i)) < fabs(kw_station_x(survey, centre)) ? i : centre;
    for (int i = 0; i < survey->count; i++) {
        double own = rate_at(survey, i), depth = fmax(own * own, square_of(survey, i, 0, threshold));
        centre = depth > deepest && own > 0 ? i : centre;
        deepest = fmax(deepest, depth);
        rate = fmax(rate, own);
    }
    double length = fmax(range_of(survey, centre, threshold, 1), rate > 0 ? 1 / rate : 0);
    double x = kw_station_x(survey, centre);
    for (int site = 0; site < layout->site_count; site++)
        length = isfinite(layout->sites[site].x) ? fmax(length, fabs(layout->sites[site].x - x)) : length;
    if (!(length > 1e-25))
        length = range_of(survey, centre, threshold, -1);
    length = length > 1e-25 ? length : 1;
    int half_order = survey->model->plain.half_order;
    double weight = 0;
    for (int i = 0; i < survey->count; i++) {
        const kw_medium *medium = &survey->media[i * survey->channels];
        if (distance_between(survey, i, centre) <= 16 * length &&
            distance_between(survey, i, centre) >= length / 16)
            weight = fmax(weight, medium->w + medium->inertia / (length * length));
    }
    return (kw_extent){x, length, 1 / (pow(length, 2 * half_order) * (weight > 0 ? weight : 1))};
}
