/* Wells between stations: ruled out by bounds on the formulas, or sought with more stations. */
#include "solver/eigen/inspection.h"

#include "solver/formula/program.h"

/* Outside the states' region, gaps are split down to this fraction of their distance from it, and out to this
 * multiple of its size. */
static const double FINEST_FRACTION = 0.04, WIDEST_MULTIPLE = 1e6;

/* Past this decay, a state is too faint for its residual to betray a well that the mesh neglects. */
static const double FAINT = 3;

static bool is_periodic(kw_op op) {
    return op == KW_OP_SIN || op == KW_OP_COS || op == KW_OP_TAN;
}

/* The greatest finite range of the argument of a sine, cosine or tangent. */
static double widest_angle(const kw_graph *graph, double from, double to) {
    double widest = 0, angles[2];
    for (kw_node node = 0; node < kw_graph_size(graph); node++) {
        kw_node_info info = kw_graph_node(graph, node);
        if (!is_periodic(info.op) || (info.holds & ~(unsigned)(KW_HAS_VARIABLE | KW_HAS_SWITCH)))
            continue;
        kw_enclose(graph, info.operands[0], from, to, angles);
        widest = isfinite(angles[1] - angles[0]) ? fmax(widest, angles[1] - angles[0]) : widest;
    }
    return widest;
}

static bool oscillates(const kw_graph *graph) {
    for (kw_node node = 0; node < kw_graph_size(graph); node++) {
        kw_node_info info = kw_graph_node(graph, node);
        if (is_periodic(info.op) || (info.holds & KW_HAS_TABLE))
            return true;
    }
    return false;
}

/* A part of a segment that the mesh will neglect or leave out. */
typedef struct outskirts {
    kw_node excess; /* at most (Q - λW)/P, or zero if that cannot be bounded */
    double edge, size;
} outskirts;

/* A lower bound on the square of the rate of decay between two stations; NaN if there is none. */
static double least_barrier(const kw_inspection *work, const outskirts *part, int first, int last) {
    const kw_survey *survey = work->survey;
    double from = kw_station_x(survey, first), to = kw_station_x(survey, last), bounds[2];
    if (part->excess == KW_ZERO)
        return NAN;
    bool overflows = fmax(survey->stations[first].square, survey->stations[last].square) < -1e140;
    if (to - from <= 1e-9 * fabs(from) || (last == first + 1 && overflows))
        return INFINITY;
    kw_enclose(survey->model->graph, part->excess, from, to, bounds);
    return bounds[0] + fmin(survey->stations[first].langer, survey->stations[last].langer);
}

static bool is_string(const kw_model *model) {
    return model->plain.unknowns == 1 && model->plain.half_order == 1;
}

/* For a system the bound may fail however short the gap, so it is enough that the sines are resolved. */
static bool may_swing(const kw_inspection *work, const outskirts *part, int first, double scale) {
    const kw_survey *survey = work->survey;
    if (part->excess == KW_ZERO || !work->oscillates)
        return false;
    if (is_string(survey->model))
        return survey->stations[first].gap > 1e-4 * scale;
    return widest_angle(survey->model->graph, kw_station_x(survey, first), kw_station_x(survey, first + 1)) >
           0.25;
}

/* Without sines, a bound that fails says less for a system or a beam, and a missing one says nothing. */
static double finest_fraction(const kw_inspection *work, const outskirts *part) {
    if (work->oscillates)
        return FINEST_FRACTION;
    if (part->excess == KW_ZERO)
        return 16 * FINEST_FRACTION;
    return is_string(work->survey->model) ? FINEST_FRACTION : 4 * FINEST_FRACTION;
}

/* Interval arithmetic proves that no well lies between the stations; where it cannot, more of them look. */
static void confirm(kw_inspection *work, const outskirts *part, int first, int last) {
    const kw_survey *survey = work->survey;
    double from = kw_station_x(survey, first) - part->edge, to = kw_station_x(survey, last) - part->edge;
    double nearest = fmin(fabs(from), fabs(to));
    if (first >= last || nearest > WIDEST_MULTIPLE * part->size)
        return;
    double barrier = least_barrier(work, part, first, last);
    if (barrier > 0)
        return;
    if (last > first + 1) {
        confirm(work, part, first, (first + last) / 2);
        confirm(work, part, (first + last) / 2, last);
        return;
    }
    const kw_station *station = &survey->stations[first];
    double fraction = finest_fraction(work, part);
    /* A pocket near the origin may be far smaller than the part, if it is deep. */
    if (barrier * station->gap * station->gap < -1 && station->gap > fraction * fabs(station->d))
        kw_mark_gap(work, first);
    bool singular =
        survey->model->layout->frames[survey->model->layout->stretches[station->stretch].frame].singular;
    double scale = singular ? fmin(nearest + part->size, fabs(station->d)) : nearest + part->size;
    if (scale > part->size / WIDEST_MULTIPLE &&
        (station->gap > fraction * scale || may_swing(work, part, first, scale)))
        kw_mark_gap(work, first);
}

static kw_node net_term(const kw_survey *survey, kw_pairing of) {
    const kw_form *form = &survey->model->plain;
    kw_term term = kw_form_term(form, of);
    return kw_subtract(form->graph, term.a, kw_scale(form->graph, survey->energy, term.b));
}

/* Gershgorin's bound on a row of Q - λW, less the most that a beam's compression takes from it, over P. */
static kw_node excess_in_row(const kw_survey *survey, int row) {
    const kw_form *form = &survey->model->plain;
    kw_graph *graph = form->graph;
    kw_node leading = kw_form_leading(form, row), net = net_term(survey, (kw_pairing){row, row, 0, 0});
    for (int column = 0; column < form->unknowns; column++)
        if (column != row)
            net = kw_subtract(graph, net,
                              kw_unary(graph, KW_OP_ABS, net_term(survey, (kw_pairing){row, column, 0, 0})));
    net = kw_divide(graph, net, leading);
    if (form->half_order == 1)
        return net;
    kw_node tension = kw_divide(graph, net_term(survey, (kw_pairing){row, row, 1, 1}), leading);
    kw_node compression = kw_binary(graph, KW_OP_MIN, tension, KW_ZERO);
    return kw_subtract(graph, net, kw_scale(graph, 0.25, kw_multiply(graph, compression, compression)));
}

/* Where the bound fails, a large system would take long to sample finely. */
static kw_node excess_of(const kw_inspection *work) {
    const kw_model *model = work->survey->model;
    if (model->profile.approximate || (model->plain.unknowns > 8 && !work->oscillates))
        return KW_ZERO;
    kw_node least = excess_in_row(work->survey, 0);
    for (int row = 1; row < model->plain.unknowns; row++)
        least = kw_binary(model->graph, KW_OP_MIN, least, excess_in_row(work->survey, row));
    return kw_graph_holds(model->graph, least, KW_HAS_CALLBACK) ? KW_ZERO : least;
}

/* From second differences over half a period, at two phases. */
static double amplitude_near(const kw_graph *graph, kw_node excess, double x, double quarter) {
    double v[6];
    for (int i = 0; i < 6; i++)
        v[i] = kw_evaluate(graph, excess, x + (i + 0.5) * quarter);
    return hypot(v[0] - 2 * v[2] + v[4], v[1] - 2 * v[3] + v[5]) / 4;
}

/* A ripple A sin(kx) too weak to make wells still attracts, by A^2 / 2k^2, and may so bind a state. */
static void note_ripple(kw_inspection *work, kw_node excess, int i, double radian) {
    const kw_graph *graph = work->survey->model->graph;
    kw_station *station = &work->survey->stations[i];
    double quarter = fmin(radian * M_PI / 2, station->gap / 6), far = fabs(station->d) + station->gap;
    double amplitude = fmax(amplitude_near(graph, excess, kw_station_x(work->survey, i), quarter),
                            amplitude_near(graph, excess, kw_station_x(work->survey, i + 1), -quarter));
    double pull = amplitude > 10 * station->noise ? amplitude * radian * amplitude * radian : 0;
    if (!(pull > 1e-5 * (fabs(station->square) + 1 / (far * far))))
        return;
    if (station->gap > 50 * radian)
        kw_mark_gap(work, i);
    else
        station[0].ripple = station[1].ripple = 1 / radian;
}

/* Between stations where states live, a strong sine may swing through whole wells unseen. */
static void mark_aliased(kw_inspection *work, kw_node excess, int first, int last) {
    const kw_survey *survey = work->survey;
    const kw_station *stations = survey->stations;
    while (first < last && fmin(stations[first].decay, stations[first + 1].decay) >= FAINT)
        first++;
    while (first < last && fmin(stations[last - 1].decay, stations[last].decay) >= FAINT)
        last--;
    if (first == last)
        return;
    double from = kw_station_x(survey, first), to = kw_station_x(survey, last), bounds[2];
    double angle = widest_angle(survey->model->graph, from, to), radian = (to - from) / angle;
    if (angle <= 1.6)
        return;
    if (last > first + 1) {
        mark_aliased(work, excess, first, (first + last) / 2);
        mark_aliased(work, excess, (first + last) / 2, last);
        return;
    }
    kw_enclose(survey->model->graph, excess, from, to, bounds);
    const double *domain = survey->model->problem->domain;
    if (excess == KW_ZERO ? isfinite(domain[1] - domain[0]) : (bounds[1] - bounds[0]) * radian * radian > 0.1)
        kw_mark_gap(work, first);
    else if (excess != KW_ZERO)
        note_ripple(work, excess, first, radian);
}

/* The barriers between the stations `first` and `last`. */
static void confirm_barriers(kw_inspection *work, int first, int last) {
    const kw_survey *survey = work->survey;
    for (int from = first, to = first; from < last; from = ++to) {
        if (survey->stations[from].decay < FAINT)
            continue;
        while (to < last && survey->stations[to + 1].decay >= FAINT)
            to++;
        if (to == from)
            continue;
        double edge = kw_station_x(survey, from);
        outskirts part = {excess_of(work), edge, kw_station_x(survey, to) - edge};
        confirm(work, &part, from, to);
    }
}

/* Nothing bounds a callback, so it is sampled densely: over a finite domain, or where the states live and
 * ever more thinly around that. */
static void mark_sparse(kw_inspection *work) {
    const kw_survey *survey = work->survey;
    const double *domain = survey->model->problem->domain;
    double from = INFINITY, to = -INFINITY;
    for (int i = 0; i < survey->count; i++)
        if (survey->stations[i].decay < work->depth) {
            from = fmin(from, kw_station_x(survey, i));
            to = fmax(to, kw_station_x(survey, i));
        }
    if (isfinite(domain[1] - domain[0])) {
        from = domain[0];
        to = domain[1];
    }
    for (int i = 0; i + 1 < survey->count && to > from; i++) {
        double distance = fmax(from - kw_station_x(survey, i + 1), kw_station_x(survey, i) - to);
        if (distance < 100 * (to - from) &&
            survey->stations[i].gap > fmax((to - from) / 1000, FINEST_FRACTION * distance))
            kw_mark_gap(work, i);
    }
}

static void mark_unconfirmed(kw_inspection *work) {
    const kw_survey *survey = work->survey;
    const kw_station *stations = survey->stations;
    for (int first = 0, last = 0; first < survey->count; first = ++last) {
        while (stations[last].gap >= 0)
            last++;
        if (work->oscillates)
            mark_aliased(work, excess_of(work), first, last);
        int inner[2] = {first, last};
        while (inner[0] < last && stations[inner[0]].decay >= work->depth)
            inner[0]++;
        while (inner[1] > first && stations[inner[1]].decay >= work->depth)
            inner[1]--;
        int meshed[2] = {first, last};
        for (int side = 0; side < 2; side++) {
            const kw_end *end = &survey->model->segments[stations[first].segment].ends[side];
            int from = side ? inner[1] + 1 : first, to = side ? last : inner[0] - 1;
            if (from >= to || !kw_end_can_be_cut(survey->model, end))
                continue;
            double edge = kw_station_x(survey, side ? from : to);
            outskirts part = {excess_of(work), edge, fabs(edge - kw_station_x(survey, inner[!side]))};
            confirm(work, &part, from, to);
            meshed[side] = side ? from : to;
        }
        confirm_barriers(work, meshed[0], meshed[1]);
    }
}

static bool has_callbacks(const kw_form *form) {
    for (const kw_term *term = form->terms; term < form->terms + form->count; term++)
        if (kw_graph_holds(form->graph, term->a, KW_HAS_CALLBACK) ||
            kw_graph_holds(form->graph, term->b, KW_HAS_CALLBACK))
            return true;
    return false;
}

void kw_mark_hideouts(kw_inspection *work) {
    const kw_model *model = work->survey->model;
    work->oscillates = oscillates(model->graph);
    for (int i = 0; i < work->survey->count; i++)
        work->survey->stations[i].ripple = 0;
    if (has_callbacks(&model->plain))
        mark_sparse(work);
    if (work->marked == 0)
        mark_unconfirmed(work);
}
