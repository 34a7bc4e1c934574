/* Asks of each operation where it breaks or is singular, and puts the answers in order. */
#include "lib/fail.h"
#include "solver/formula/search.h"
#include "solver/formula/usage.h"

#include <stdlib.h>

typedef struct survey {
    kw_search search;
    kw_tape tape;
    kw_usage usage;
    bool has_switch;
} survey;

void kw_search_add(kw_search *search, kw_landmark mark) {
    if (search->found_count == search->found_capacity) {
        int capacity = 2 * search->found_capacity + 8;
        kw_landmark *grown = kw_arena_grow(search->arena, search->found, (size_t)search->found_count,
                                           (size_t)capacity, sizeof *grown);
        if (!grown) {
            kw_graph_fail_memory(search->graph);
            return;
        }
        search->found = grown;
        search->found_capacity = capacity;
    }
    search->found[search->found_count++] = mark;
}

/* Makes landmarks of the points. A singular point in a branch not taken may still be felt from the nearest
 * break: it becomes a feature, whose width is left open. */
static void keep_points(survey *s, int position, kw_landmark_kind kind) {
    kw_search *search = &s->search;
    for (int k = 0; k < search->point_count; k++) {
        double x = search->points[k];
        bool may_ask = s->has_switch && kind != KW_LANDMARK_KNOT && search->budget > KW_SEARCH_BUDGET / 2;
        search->budget -= may_ask ? 4 * s->tape.count : 0;
        if (!may_ask || kw_is_used_near(&s->usage, position, x))
            kw_search_add(search, (kw_landmark){.kind = kind, .x = x});
        else if (kind == KW_LANDMARK_SINGULAR)
            kw_search_add(search, (kw_landmark){KW_LANDMARK_FEATURE, x, INFINITY, false});
    }
}

static void mark_level(survey *s, int position, kw_landmark_kind kind, kw_node node, double level) {
    kw_find_level(&s->search, node, level);
    keep_points(s, position, kind);
}

static void mark_levels(survey *s, int position, kw_landmark_kind kind, kw_node node, double phase,
                        double period) {
    kw_find_levels(&s->search, node, phase, period);
    keep_points(s, position, kind);
}

static void mark_knots(survey *s, int position, const kw_node_info *info) {
    const kw_external *table = kw_graph_external(s->search.graph, info->index);
    kw_landmark_kind kind = info->order + 1 == table->spline_order ? KW_LANDMARK_BREAK : KW_LANDMARK_KNOT;
    s->search.budget += 4 * (long)table->knot_count;
    for (size_t k = 0; k < table->knot_count; k++)
        mark_level(s, position, kind, info->operands[0], table->knots[k]);
}

static void mark_breaks(survey *s, int position, const kw_node_info *info) {
    kw_graph *graph = s->search.graph;
    kw_node a = info->operands[0];
    if (info->op >= KW_OP_MIN && info->op <= KW_OP_EQUAL)
        mark_level(s, position, KW_LANDMARK_BREAK, kw_subtract(graph, a, info->operands[1]), 0);
    else if (info->op == KW_OP_FLOOR)
        mark_levels(s, position, KW_LANDMARK_BREAK, a, 0, 1);
    else if (info->op == KW_OP_DELTA || (info->op >= KW_OP_ABS && info->op <= KW_OP_STEP))
        mark_level(s, position, KW_LANDMARK_BREAK, a, 0);
    else if (info->op == KW_OP_EXTERNAL)
        mark_knots(s, position, info);
}

static void mark_singular_points(survey *s, int position, const kw_node_info *info) {
    kw_graph *graph = s->search.graph;
    kw_node a = info->operands[0], b = info->operands[1];
    kw_op op = info->op;
    double p;
    bool is_polynomial = kw_graph_is_constant(graph, b, &p) && p >= 0 && p == floor(p);
    bool is_arc = op == KW_OP_ASIN || op == KW_OP_ACOS || op == KW_OP_ATANH;
    if (op == KW_OP_DIVIDE)
        mark_level(s, position, KW_LANDMARK_SINGULAR, b, 0);
    if (op == KW_OP_LOG || op == KW_OP_SQRT || op == KW_OP_CBRT || (op == KW_OP_POWER && !is_polynomial))
        mark_level(s, position, KW_LANDMARK_SINGULAR, a, 0);
    if (is_arc || op == KW_OP_LOG1P)
        mark_level(s, position, KW_LANDMARK_SINGULAR, a, -1);
    if (is_arc || op == KW_OP_ACOSH)
        mark_level(s, position, KW_LANDMARK_SINGULAR, a, 1);
    if (op == KW_OP_TAN)
        mark_levels(s, position, KW_LANDMARK_SINGULAR, a, M_PI_2, M_PI);
    if (op == KW_OP_GAMMA || op == KW_OP_POLYGAMMA) {
        double bounds[2];
        kw_enclose(graph, a, s->search.range[0], s->search.range[1], bounds);
        for (int pole = 0; pole >= bounds[0] && pole > -200; pole--) /* beyond, gamma is below 1e-308 */
            mark_level(s, position, KW_LANDMARK_SINGULAR, a, pole);
    }
}

static int compare_landmarks(const void *left, const void *right) {
    const kw_landmark *a = left, *b = right;
    if (a->x != b->x)
        return a->x < b->x ? -1 : 1;
    return a->kind != b->kind ? (int)b->kind - (int)a->kind : (a->width > b->width) - (a->width < b->width);
}

static void sort_within(kw_landmarks *all) {
    int count = 0;
    bool is_sorted = true;
    for (int k = 0; k < all->count; k++) {
        kw_landmark item = all->items[k];
        for (int side = 0; side < 2; side++)
            if (kw_agree(item.x, all->searched[side]))
                item.x = all->searched[side];
        if (item.x < all->searched[0] || item.x > all->searched[1])
            continue;
        is_sorted &= count == 0 || compare_landmarks(&all->items[count - 1], &item) <= 0;
        all->items[count++] = item;
    }
    all->count = count;
    if (!is_sorted)
        qsort(all->items, (size_t)count, sizeof *all->items, compare_landmarks);
}

/* Widths that were left open become the distance to the nearest break. */
static void close_widths(kw_landmarks *all) {
    double before = -INFINITY;
    for (int k = 0, next = 0; k < all->count; k++) {
        kw_landmark *item = &all->items[k];
        if (item->kind >= KW_LANDMARK_BREAK)
            before = item->x;
        if (!isinf(item->width))
            continue;
        while (next < all->count && (next < k || all->items[next].kind < KW_LANDMARK_BREAK))
            next++;
        item->width = fmin(item->x - before, next < all->count ? all->items[next].x - item->x : INFINITY);
    }
}

/* Whether samples laid for the feature `a` serve `b` as well. */
static bool covers(const kw_landmark *a, const kw_landmark *b) {
    return a->width + fabs(a->x - b->x) <= 1.3 * b->width && (b->is_nominal || !a->is_nominal);
}

static void merge(kw_landmarks *all) {
    kw_landmark *items = all->items, *point = NULL, *feature = NULL; /* the last of each that was kept */
    int count = 0;
    for (int k = 0; k < all->count; k++) {
        kw_landmark item = items[k];
        if (item.kind == KW_LANDMARK_FEATURE) {
            if (!isnormal(item.width) || (feature && covers(feature, &item)))
                continue;
            count -= feature && feature == &items[count - 1] && covers(&item, feature);
            feature = &items[count];
        } else if (point && kw_agree(point->x, item.x)) {
            point->kind = item.kind > point->kind ? item.kind : point->kind;
            continue;
        } else {
            point = &items[count];
        }
        items[count++] = item;
    }
    all->count = count;
}

static void visit_steps(survey *s, bool wants_features) {
    kw_search *search = &s->search;
    for (int i = 0; i < s->tape.count; i++)
        s->has_switch |= (s->tape.steps[i].holds & KW_HAS_SWITCH) != 0;
    for (int i = 0; i < s->tape.count && search->range[0] < search->range[1]; i++) {
        kw_node_info info = search->graph->nodes[s->tape.nodes[i]];
        if (info.op < KW_OP_DIVIDE || !(info.holds & KW_HAS_VARIABLE))
            continue;
        mark_breaks(s, i, &info);
        mark_singular_points(s, i, &info);
        if (wants_features)
            kw_find_features(search, s->tape.nodes[i]);
    }
}

static kw_status find(kw_arena *arena, kw_graph *graph, int node_count, const kw_node *nodes, double from,
                      double to, bool wants_features, kw_landmarks *landmarks, kw_error *error) {
    survey s = {.search = {.graph = graph, .arena = arena, .range = {from, to}, .budget = KW_SEARCH_BUDGET}};
    s.search.point_limit = isinf(to - from) ? KW_SEARCH_ENDLESS_POINTS : KW_SEARCH_MAX_POINTS;
    s.search.anchor = isfinite(from) ? from : isfinite(to) ? to : 0;
    kw_scratch scratch;
    kw_scratch_start(&scratch);
    if (kw_tape_record(&scratch, graph, node_count, nodes, 0, &s.tape) &&
        kw_usage_start(&scratch, &s.tape, node_count, nodes, &s.usage))
        visit_steps(&s, wants_features);
    else
        kw_graph_fail_memory(graph);
    kw_scratch_release(&scratch);
    graph->effort += s.tape.count + labs(KW_SEARCH_BUDGET - s.search.budget);
    *landmarks = (kw_landmarks){s.search.found, s.search.found_count, {s.search.range[0], s.search.range[1]}};
    sort_within(landmarks);
    close_widths(landmarks);
    merge(landmarks);
    return kw_graph_status(graph, error);
}

kw_status kw_landmarks_find(kw_arena *arena, kw_graph *graph, int node_count, const kw_node *nodes,
                            double from, double to, kw_landmarks *landmarks, kw_error *error) {
    return find(arena, graph, node_count, nodes, from, to, true, landmarks, error);
}

kw_status kw_find_discontinuities(kw_arena *arena, kw_graph *graph, kw_node node, kw_landmarks *landmarks,
                                  kw_error *error) {
    return find(arena, graph, 1, &node, -INFINITY, INFINITY, false, landmarks, error);
}
