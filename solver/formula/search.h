/* The search for landmarks: what its parts share. Running out of memory fails the graph. */
#ifndef KW_FORMULA_SEARCH_H
#define KW_FORMULA_SEARCH_H

#include "solver/formula/landmarks.h"
#include "solver/formula/store.h"

#include <float.h>
#include <math.h>

enum {
    KW_SEARCH_MAX_POINTS = 10000,    /* from one operation */
    KW_SEARCH_ENDLESS_POINTS = 1000, /* the same on an infinite range, where more would likely never end */
    KW_SEARCH_BUDGET = 8000000       /* steps evaluated, which takes some tenths of a second */
};

typedef struct kw_search {
    kw_graph *graph;
    kw_arena *arena;
    double range[2]; /* shrinks towards `anchor` when there is too much to find */
    double anchor;
    long budget;

    double *points; /* the answer to the last question, in any order and perhaps with repeats */
    int point_count, point_capacity, point_limit;
    bool is_swamped; /* the answer is incomplete, and must be sought again on a narrower range */

    kw_landmark *found;
    int found_count, found_capacity;
} kw_search;

static inline bool kw_agree(double a, double b) {
    return a == b || fabs(a - b) <= 8 * DBL_EPSILON * fmin(fabs(a), fabs(b));
}

/* levels.c. Each replaces the points. Parts that hold an unknown or a callback yield none. */
/* Where node = level. A jump across the level does not count. */
void kw_find_level(kw_search *search, kw_node node, double level);
/* Where node = phase + k * period, for whole k. */
void kw_find_levels(kw_search *search, kw_node node, double phase, double period);
/* Where the node may have a maximum or a minimum. */
void kw_find_turns(kw_search *search, kw_node node);
/* Adds x to the points, if it is in the range. */
void kw_search_note(kw_search *search, double x);

/* zeros.c. Adds the node's zeros to the points, by subdivision; and its jumps across 0, if asked. */
void kw_isolate_zeros(kw_search *search, kw_node node, bool counts_jumps);

/* landmarks.c */
void kw_search_add(kw_search *search, kw_landmark mark);
/* The landmarks of the whole line, with no search for features. */
kw_status kw_find_discontinuities(kw_arena *arena, kw_graph *graph, kw_node node, kw_landmarks *landmarks,
                                  kw_error *error);

/* features.c. Adds the features that the operation of `node` makes. */
void kw_find_features(kw_search *search, kw_node node);

#endif
