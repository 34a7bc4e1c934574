/* The domain is cut where the eigenfunctions' pieces meet and at the formula's landmarks. Each piece is
 * bisected until the states' masses agree with those of its halves. */
#include "solver/study/integrals_panel.h"

#include "lib/fail.h"
#include "solver/formula/landmarks.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEEPEST = 48,
    SINGULAR_DEPTH = 3, /* an edge that is still unresolved at this depth is taken for a singular point */
    FEATURE_CUTS = 12,  /* on either side of a narrow feature, at 1, 4, 16, ... times its width */
    SPARE_PANELS = 100000
};

/* Room for both sides' states, at one depth. */
static double *coarse_at(const kw_integrator *it, int depth, int side) {
    int left = it->sides[0].count;
    return it->coarse + (size_t)depth * (size_t)(left + it->sides[1].count) + (side ? left : 0);
}

/* Leaves in coarse_at(depth) the masses on the halves less those on the whole. */
static kw_status compare_halves(kw_integrator *it, double a, double b, int depth) {
    const double edges[3][2] = {{a, a + (b - a) / 2}, {a + (b - a) / 2, b}, {a, b}};
    for (int k = 0; k < 3; k++) {
        KW_TRY(kw_panel_sample(it, edges[k][0], edges[k][1]));
        for (int side = 0; side < 2; side++) {
            double *change = coarse_at(it, depth, side);
            for (int s = 0; s < it->sides[side].count; s++)
                change[s] = (k ? change[s] : 0) + (k < 2 ? 1 : -1) * it->sides[side].masses[s];
        }
    }
    return KW_OK;
}

/* Makes the changes relative errors. The rounding of the points is all that a thin panel can attain. */
static bool judge_changes(const kw_integrator *it, double a, double b, int depth) {
    double attainable = 16 * DBL_EPSILON * (1 + fmax(fabs(a), fabs(b)) / (b - a));
    bool is_resolved = true;
    for (int side = 0; side < 2; side++) {
        const kw_state_set *set = &it->sides[side];
        double *change = coarse_at(it, depth, side);
        for (int s = 0; s < set->count; s++) {
            double gap = fabs(change[s]), mass = set->masses[s];
            is_resolved &= !(gap > attainable * mass + DBL_EPSILON * set->totals[s]);
            change[s] = 2 * DBL_EPSILON + (mass > 0 ? gap / mass : 0);
        }
    }
    return is_resolved;
}

static kw_status bisect(kw_integrator *it, double a, double b, const bool may_be_singular[2], int depth,
                        kw_sums *sums) {
    KW_TRY(compare_halves(it, a, b, depth));
    double middle = a + (b - a) / 2;
    bool is_thin = b - a < 1e4 * DBL_EPSILON * fabs(middle) || b - a < 1e-290;
    if (judge_changes(it, a, b, depth) || depth == DEEPEST || is_thin || it->panels_left < 0) {
        kw_panel_add(it, (double *[]){coarse_at(it, depth, 0), coarse_at(it, depth, 1)}, sums);
        return KW_OK;
    }
    if (depth >= SINGULAR_DEPTH && (may_be_singular[0] || may_be_singular[1]))
        return may_be_singular[0] ? kw_add_shells(it, b, a, sums) : kw_add_shells(it, a, b, sums);
    KW_TRY(bisect(it, a, middle, (bool[]){may_be_singular[0], false}, depth + 1, sums));
    return bisect(it, middle, b, (bool[]){false, may_be_singular[1]}, depth + 1, sums);
}

kw_status kw_add_range(kw_integrator *it, double a, double b, const bool may_be_singular[2], kw_sums *sums) {
    return bisect(it, a, b, may_be_singular, 0, sums);
}

typedef struct cut_list {
    double *x;
    size_t count;
    double range[2];
} cut_list;

static void add_cut(cut_list *cuts, double x) {
    if (x >= cuts->range[0] && x <= cuts->range[1] && isfinite(x))
        cuts->x[cuts->count++] = x;
}

static int compare_reals(const void *a, const void *b) {
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

/* A landmark takes the place of a breakpoint that is all but on it, so that no sliver hides it. */
static bool is_beside(const kw_landmarks *landmarks, const double *breakpoints, int i, int last) {
    double room = 1e-3 * fmin(i > 0 ? breakpoints[i] - breakpoints[i - 1] : 0,
                              i < last ? breakpoints[i + 1] - breakpoints[i] : 0);
    for (int k = 0; k < landmarks->count; k++)
        if (landmarks->items[k].kind == KW_LANDMARK_SINGULAR &&
            fabs(landmarks->items[k].x - breakpoints[i]) < room)
            return true;
    return false;
}

static kw_status find_cuts(kw_integrator *it, cut_list *cuts) {
    const kw_bracket *bracket = it->bracket;
    const kw_result *const *sides = bracket->sides;
    double from = fmin(sides[0]->breakpoints[0], sides[1]->breakpoints[0]);
    double to = fmax(sides[0]->breakpoints[sides[0]->intervals], sides[1]->breakpoints[sides[1]->intervals]);
    kw_landmarks landmarks = {0};
    KW_TRY(kw_landmarks_find(it->arena, bracket->graph, 1, &bracket->f, from, to, &landmarks, it->error));
    size_t room = 4 + (size_t)(sides[0]->intervals + sides[1]->intervals);
    for (int k = 0; k < landmarks.count; k++)
        room += landmarks.items[k].kind == KW_LANDMARK_FEATURE ? 1 + 2 * FEATURE_CUTS : 1;
    *cuts = (cut_list){KW_NEW(it->arena, double, room), 0, {bracket->domain[0], bracket->domain[1]}};
    if (!cuts->x)
        return KW_FAIL_MEMORY(it->error);
    for (int side = 0; side < 2; side++) {
        add_cut(cuts, bracket->domain[side]);
        for (int i = 0; i <= sides[side]->intervals; i++)
            if (!is_beside(&landmarks, sides[side]->breakpoints, i, sides[side]->intervals))
                add_cut(cuts, sides[side]->breakpoints[i]);
    }
    for (const kw_landmark *mark = landmarks.items; mark < landmarks.items + landmarks.count; mark++) {
        add_cut(cuts, mark->x);
        for (int k = 0; mark->kind == KW_LANDMARK_FEATURE && k < 2 * FEATURE_CUTS; k++) {
            double x = mark->x + ldexp(k % 2 ? mark->width : -mark->width, 2 * (k / 2));
            if (x > from && x < to)
                add_cut(cuts, x);
        }
    }
    qsort(cuts->x, cuts->count, sizeof *cuts->x, compare_reals);
    return KW_OK;
}

/* A first look gives the scales against which errors are judged. */
static kw_status survey(kw_integrator *it, const cut_list *cuts) {
    for (int side = 0; side < 2; side++)
        memset(it->sides[side].totals, 0, (size_t)it->sides[side].count * sizeof(double));
    for (size_t c = 1; c < cuts->count; c++) {
        if (!kw_is_wide(cuts->x[c - 1], cuts->x[c]))
            continue;
        KW_TRY(kw_panel_sample(it, cuts->x[c - 1], cuts->x[c]));
        for (int side = 0; side < 2; side++)
            for (int s = 0; s < it->sides[side].count; s++)
                it->sides[side].totals[s] += it->sides[side].masses[s];
    }
    return KW_OK;
}

static kw_status add_all(kw_integrator *it, const cut_list *cuts, kw_sums *sums) {
    for (size_t c = 1; c < cuts->count; c++)
        if (kw_is_wide(cuts->x[c - 1], cuts->x[c]))
            KW_TRY(kw_add_range(it, cuts->x[c - 1], cuts->x[c], (bool[]){true, true}, sums));
    for (int side = 0; side < 2 && cuts->count > 0; side++)
        if (isinf(cuts->range[side]))
            KW_TRY(kw_add_shells(it, cuts->x[side ? cuts->count - 1 : 0], cuts->range[side], sums));
    return KW_OK;
}

/* The largest size of f beyond one end of the first side's mesh; infinite if it has no bound there. */
static double size_beyond(const kw_bracket *bracket, int end) {
    const kw_result *result = bracket->sides[0];
    double edge = result->breakpoints[end ? result->intervals : 0], far = bracket->domain[end], bounds[2];
    if (end ? edge >= far : edge <= far)
        return 0;
    kw_enclose(bracket->graph, bracket->f, fmin(edge, far), fmax(edge, far), bounds);
    double size = fmax(fabs(bounds[0]), fabs(bounds[1]));
    return isfinite(size) ? size : INFINITY;
}

/* Beyond a cut, a function is taken for zero, and is at most its own error. A formula that grows for ever is
 * left to the tails' extrapolation, unless nothing of it is seen on the mesh. */
static void add_beyond(const kw_bracket *bracket, kw_integrals *integrals) {
    double left = size_beyond(bracket, 0), right = size_beyond(bracket, 1);
    double largest = fmax(left, right), bounded = fmax(isinf(left) ? 0 : left, isinf(right) ? 0 : right);
    for (size_t e = 0; e < integrals->count; e++) {
        double error = (integrals->sizes[e] > 0 ? bounded : largest) *
                       bracket->sides[0]->levels[kw_bracket_row(bracket, e)].function_error *
                       bracket->sides[1]->levels[kw_bracket_column(bracket, e)].function_error;
        (isinf(error) ? integrals->inherited : integrals->quadrature)[e] += isnan(error) ? 0 : error;
    }
}

kw_status kw_integrate_bracket(kw_arena *arena, const kw_bracket *bracket, const kw_request *request,
                               kw_integrals *integrals, kw_error *error) {
    kw_integrator it = {
        .bracket = bracket, .request = request, .diverges_at = NAN, .arena = arena, .error = error};
    cut_list cuts;
    kw_sums sums;
    KW_TRY(kw_integrator_start(&it));
    KW_TRY(kw_sums_create(&it, &sums));
    KW_TRY(find_cuts(&it, &cuts));
    it.coarse = KW_NEW(arena, double, (DEEPEST + 1) * (it.sides[0].count + it.sides[1].count));
    double *sizes = KW_NEW(arena, double, it.entries);
    if (!it.coarse || !sizes)
        return KW_FAIL_MEMORY(error);
    it.panels_left = SPARE_PANELS + 8 * (long)cuts.count;
    KW_TRY(survey(&it, &cuts));
    for (int end = 0; end < 2; end++)
        if (isinf(bracket->domain[end]) && cuts.count > 1)
            KW_TRY(kw_trim_tails(&it, cuts.count, cuts.x, end, &sums));
    if (isinf(bracket->domain[0]) || isinf(bracket->domain[1]))
        KW_TRY(survey(&it, &cuts));
    KW_TRY(add_all(&it, &cuts, &sums));
    for (size_t e = 0; e < it.entries; e++)
        sizes[e] = sqrt(it.sides[0].totals[kw_bracket_row(bracket, e)]) *
                   sqrt(it.sides[1].totals[kw_bracket_column(bracket, e)]);
    *integrals =
        (kw_integrals){it.entries, sums.values, sums.quadrature, sums.inherited, sizes, it.diverges_at};
    add_beyond(bracket, integrals);
    return KW_OK;
}
