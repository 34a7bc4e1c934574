/* All zeros of an expression g, by subdivision.
 *
 * Where interval arithmetic shows that some derivative of g keeps its sign on a box, Rolle's theorem leads
 * from that derivative down to stations between which g is monotone. Boxes are visited outwards from the
 * anchor, so the stations come in order: a zero lies between two of opposite sign, or in a run of them at
 * which g is lost in rounding. A box that defies the intervals is split until it is tame, and then sampled.
 */
#include "solver/formula/calculus.h"
#include "solver/formula/interval.h"
#include "solver/formula/point.h"
#include "solver/formula/search.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_ORDER = 4,
    MAX_STATIONS = (1 << MAX_ORDER) + 1,
    BOXES_PER_ORDER = 8,      /* after so many more, another derivative is brought in */
    MAX_DERIVED_STEPS = 1000, /* a longer expression is not differentiated */
    MAX_SCANNED_LANDMARKS = 2000,
    OWN_BUDGET = KW_SEARCH_BUDGET / 8,
    EDGE = MAX_ORDER + 1, /* the rank of a station at a gap or an end of the range */
    VOID,                 /* and of one in a stretch that has no sign, or next to it */
    UNDEFINED = 2         /* a sign */
};

/* Beyond these sizes of x, boxes are sampled and not split. */
static const double tiniest = 1e-30, hugest = 1e30, farthest = 1e100;

typedef struct station {
    double x;
    int sign; /* 0 within rounding */
    int rank; /* the order of the derivative that vanishes here: the highest marks a multiple zero */
} station;

static const station nowhere = {.rank = VOID};

typedef struct hunt {
    kw_search *search;
    kw_scratch *scratch;
    bool counts_jumps;
    int orders, boxes;
    kw_probe probes[MAX_ORDER + 1]; /* g, g', ... */
    kw_interval *work;
    long budget_floor; /* each side of the anchor has its own share of work and of points */
    int point_ceiling;
    station last; /* or the best of a run of zeros */
} hunt;

static bool add_order(hunt *h, kw_node node) {
    kw_probe *probe = &h->probes[h->orders];
    kw_interval *work = NULL;
    if (kw_probe_start(h->scratch, h->search->graph, 1, &node, probe)) {
        int longest = probe->tape.count;
        for (int k = 0; k < h->orders; k++)
            longest = h->probes[k].tape.count > longest ? h->probes[k].tape.count : longest;
        work = KW_TAKE(h->scratch, kw_interval, longest);
    }
    if (!work) {
        kw_graph_fail_memory(h->search->graph);
        return false;
    }
    h->work = work;
    h->orders++;
    return true;
}

static bool add_derivative(hunt *h) {
    const kw_tape *top = &h->probes[h->orders - 1].tape;
    return h->orders <= MAX_ORDER && top->count <= MAX_DERIVED_STEPS &&
           add_order(h, kw_derivative(h->search->graph, top->nodes[top->count - 1]));
}

static bool may_use_order(hunt *h, int order) {
    return order < h->orders || (h->boxes > (order - 1) * BOXES_PER_ORDER && add_derivative(h));
}

static double value_at(hunt *h, int order, double x) {
    h->search->budget -= h->probes[order].tape.count;
    return kw_probe_at(&h->probes[order], x);
}

static int sign_at(hunt *h, int order, double x) {
    double value = value_at(h, order, x), noise = kw_probe_rounding(&h->probes[order]);
    if (isnan(value) || kw_probe_is_blind(&h->probes[order]))
        return UNDEFINED;
    if (value == 0 || (fabs(value) <= 2 * noise && isfinite(noise)))
        return 0;
    return value > 0 ? 1 : -1;
}

/* A point strictly between a and b, unless they are neighbours. It tries the scales near 1 first. */
static double middle(double a, double b) {
    if ((a < 0 && b > 0) || (a > 0 && b < 0))
        return 0;
    double near = fmin(fabs(a), fabs(b)), far = fmax(fabs(a), fabs(b)), size;
    if (far <= 4 * near)
        size = near + (far - near) / 2;
    else if (near < 1 && far > 1)
        size = 1;
    else if (near >= 1)
        size = fmin(sqrt(near) * sqrt(far), 4 * near * near);
    else
        size = fmax(sqrt(near) * sqrt(far), fmax(far * far / 4, DBL_TRUE_MIN));
    return copysign(size, a + b);
}

static double bisect(hunt *h, int order, double a, int sign_at_a, double b) {
    double size_a = INFINITY, size_b = INFINITY;
    for (double x = middle(a, b); x != a && x != b; x = middle(a, b)) {
        double value = value_at(h, order, x);
        if (value == 0)
            return x;
        bool is_like_a = (value > 0) == (sign_at_a > 0);
        *(is_like_a ? &a : &b) = x;
        *(is_like_a ? &size_a : &size_b) = fabs(value);
    }
    return size_a <= size_b ? a : b;
}

/* A run of zeros that reaches a gap or an end of the range belongs to it. */
static void reach_edge(hunt *h, double x) {
    if (h->last.sign == 0 && h->last.rank != VOID && fabs(x) < farthest)
        kw_search_note(h->search, h->last.rank == EDGE ? h->last.x : x);
    h->last = nowhere;
}

static void pass(hunt *h, station next) {
    station last = h->last;
    if (next.sign == UNDEFINED)
        next = nowhere;
    else if (last.sign * next.sign < 0)
        kw_search_note(h->search, bisect(h, 0, last.x, last.sign, next.x));
    else if (last.sign == 0 && next.sign == 0 && last.rank >= next.rank)
        return;
    if (last.sign == 0 && next.sign != 0 && last.rank != VOID)
        kw_search_note(h->search, last.x);
    h->last = next;
}

static void leave_edge(hunt *h, double x, int sign) {
    h->last = sign == UNDEFINED ? nowhere : (station){x, sign, EDGE};
}

/* Derivative `top` keeps its sign from a to b. */
static void descend(hunt *h, int top, double a, double b) {
    station stations[MAX_STATIONS] = {{.x = a}, {.x = b}}, finer[MAX_STATIONS];
    int count = 2;
    for (int order = top - 1; order > 0; order--) {
        int made = 0;
        for (int k = 0; k < count; k++) {
            stations[k].sign = sign_at(h, order, stations[k].x);
            if (k > 0 && stations[k - 1].sign * stations[k].sign == -1)
                finer[made++] =
                    (station){.x = bisect(h, order, stations[k - 1].x, stations[k - 1].sign, stations[k].x),
                              .rank = order};
            stations[k].rank += stations[k].sign == 0 && stations[k].rank == 0 ? order : 0;
            finer[made++] = stations[k];
        }
        memcpy(stations, finer, (size_t)made * sizeof *finer);
        count = made;
    }
    for (int k = 0; k < count; k++) {
        stations[k].sign = sign_at(h, 0, stations[k].x);
        pass(h, stations[k]);
    }
}

/* A box too thin to split, which holds a jump, a pole or the edge of g's domain. */
static void cross_gap(hunt *h, double a, double b) {
    int before = sign_at(h, 0, a), after = sign_at(h, 0, b);
    double place = fabs(a) < tiniest ? 0 : fabs(a) < fabs(b) ? a : b;
    pass(h, (station){a, before, 0});
    reach_edge(h, place);
    if (h->counts_jumps && before != after)
        kw_search_note(h->search, place);
    leave_edge(h, after == 0 ? place : b, after);
}

static kw_interval enclose(hunt *h, int order, double a, double b, kw_grade *grade) {
    h->search->budget -= 2 * h->probes[order].tape.count + 8;
    return kw_tape_enclose(&h->probes[order].tape, fmin(a, b), fmax(a, b), h->work, grade);
}

/* Intervals overstate, but the operands' breaks, singular points and narrow features have been found already.
 */
static bool may_hold_landmark(kw_search *search, double a, double b) {
    if (search->found_count > MAX_SCANNED_LANDMARKS)
        return true;
    double slack = 16 * DBL_EPSILON * fmin(fabs(a), fabs(b)) + tiniest;
    search->budget -= search->found_count / 8;
    for (int k = 0; k < search->found_count; k++) {
        kw_landmark item = search->found[k];
        bool is_sharp = item.kind != KW_LANDMARK_KNOT && (item.width < fabs(b - a) || isinf(item.width));
        if (is_sharp && item.x >= fmin(a, b) - slack && item.x <= fmax(a, b) + slack)
            return true;
    }
    return false;
}

/* Whether a sign is lost in rounding at the far end of a long box, which tells nothing of what lies between.
 */
static bool fades_out(hunt *h, int top, double a, double b) {
    double far = fabs(a) > fabs(b) ? a : b;
    if (fabs(far) <= fmax(4 * fmin(fabs(a), fabs(b)), 1))
        return false;
    for (int order = 0; order < top; order++)
        if (abs(sign_at(h, order, far)) != 1)
            return true;
    return false;
}

static bool is_zero(kw_interval a) {
    return a.low == 0 && a.high == 0;
}

/* False if the box must be split. */
static bool settle(hunt *h, double a, double b) {
    kw_grade grade, unused;
    kw_interval values = enclose(h, 0, a, b, &grade);
    if (kw_is_empty(values) || is_zero(values)) { /* such a stretch ends at landmarks that are known */
        h->last = nowhere;
        return true;
    }
    if (values.sign != 0) {
        pass(h, (station){a, values.sign, 0});
        pass(h, (station){b, values.sign, 0});
        return true;
    }
    bool is_smooth = grade.is_smooth || !may_hold_landmark(h->search, a, b);
    for (int order = 1; is_smooth && may_use_order(h, order); order++) {
        kw_interval slopes = enclose(h, order, a, b, &unused);
        if (order == 1 && is_zero(slopes) && sign_at(h, 0, middle(a, b)) == 0) {
            h->last = nowhere;
            return true;
        }
        if (slopes.sign != 0 || is_zero(slopes)) {
            if (fades_out(h, order, a, b))
                break;
            descend(h, order, a, b);
            return true;
        }
    }
    double near = fmin(fabs(a), fabs(b)), far = fmax(fabs(a), fabs(b));
    bool is_thin = far < tiniest || far - near <= 2 * DBL_EPSILON * far;
    if (a * b < 0 || !(is_thin || near > hugest || (is_smooth && grade.is_tame && far <= 2.5 * near)))
        return false;
    if (is_thin && !is_smooth) {
        cross_gap(h, a, b);
        return true;
    }
    while (add_derivative(h))
        continue;
    descend(h, h->orders, a, b);
    return true;
}

/* False if the search stopped short, and has narrowed the range to match. */
static bool visit(hunt *h, double a, double b) {
    kw_search *search = h->search;
    if (search->budget < h->budget_floor || search->point_count > h->point_ceiling ||
        search->graph->status != KW_OK) {
        search->range[b > a] = a;
        return false;
    }
    h->boxes++;
    return settle(h, a, b) || (visit(h, a, middle(a, b)) && visit(h, middle(a, b), b));
}

void kw_isolate_zeros(kw_search *search, kw_node node, bool counts_jumps) {
    if (kw_graph_holds(search->graph, node, KW_HAS_FREE_LEAF | KW_HAS_CALLBACK) ||
        !kw_graph_holds(search->graph, node, KW_HAS_VARIABLE))
        return;
    kw_scratch scratch;
    kw_scratch_start(&scratch);
    hunt h = {.search = search, .scratch = &scratch, .counts_jumps = counts_jumps};
    bool is_ready = add_order(&h, node);
    for (int side = 0; side < 2 && is_ready; side++) {
        double end = fmax(-farthest, fmin(search->range[side], farthest));
        h.budget_floor = search->budget > OWN_BUDGET ? search->budget - OWN_BUDGET : 0;
        bool must_share = side == 0 && search->anchor < search->range[1];
        h.point_ceiling = search->point_limit / (must_share ? 2 : 1) - MAX_STATIONS;
        leave_edge(&h, search->anchor, sign_at(&h, 0, search->anchor));
        if (end != search->anchor && fabs(search->anchor) < farthest && visit(&h, search->anchor, end))
            reach_edge(&h, end);
    }
    kw_scratch_release(&scratch);
}
