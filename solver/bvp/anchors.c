#include "solver/bvp/anchors.h"

#include "solver/formula/calculus.h"
#include "solver/formula/landmarks.h"

#include <float.h>
#include <stdlib.h>

enum {
    MAX_TURNING_POINTS = 64,
    MAX_TABLE_KNOTS = 10000
};

typedef struct survey {
    kw_landmarks all;     /* of the equations and the guess */
    kw_landmarks leading; /* of the leading coefficients and their reciprocals */
    kw_landmarks turning; /* of the reciprocals of the other coefficients */
} survey;

static kw_status search(kw_bvp_task *task, kw_bvp_nodes nodes, kw_landmarks *found) {
    const double *domain = task->problem->domain;
    *found = (kw_landmarks){.searched = {domain[0], domain[1]}};
    if (nodes.count == 0)
        return KW_OK;
    return kw_landmarks_find(&task->arena, task->graph, nodes.count, nodes.items, domain[0], domain[1], found,
                             task->error);
}

static void add_if_variable(const kw_graph *graph, kw_node node, kw_bvp_nodes *nodes) {
    if (kw_graph_holds(graph, node, KW_HAS_VARIABLE))
        nodes->items[nodes->count++] = node;
}

static kw_status search_equations(kw_bvp_task *task, kw_landmarks *found) {
    const kw_problem *problem = task->problem;
    const kw_bvp_formulas *equations = &task->system.equations;
    int outputs = kw_bvp_output_count(equations);
    kw_bvp_nodes nodes = {.items = KW_NEW(&task->arena, kw_node, outputs + 2 * problem->unknown_count)};
    if (!nodes.items)
        return KW_FAIL_MEMORY(task->error);
    for (int i = 0; i < outputs; i++)
        add_if_variable(task->graph, equations->outputs[i], &nodes);
    for (int j = 0; j < problem->unknown_count; j++) {
        add_if_variable(task->graph, problem->equations[j].residual, &nodes);
        if (problem->guess && !kw_graph_holds(task->graph, problem->guess[j], KW_HAS_TABLE))
            add_if_variable(task->graph, problem->guess[j], &nodes);
    }
    return search(task, nodes, found);
}

/* The zeros of a coefficient are the singular points of its reciprocal. */
static kw_status search_zeros(kw_bvp_task *task, bool leading, kw_landmarks *found) {
    const kw_bvp_formulas *equations = &task->system.equations;
    kw_bvp_nodes nodes = {.items = KW_NEW(&task->arena, kw_node, equations->term_count)};
    if (!nodes.items)
        return KW_FAIL_MEMORY(task->error);
    for (int t = 0; t < equations->term_count; t++) {
        kw_bvp_term term = equations->terms[t];
        kw_node coefficient = equations->outputs[equations->row_count + t];
        int top = term.input - task->system.components;
        bool wanted = leading ? top >= 0 && task->system.matched[top] == term.row : top < 0;
        if (wanted && !kw_graph_holds(task->graph, coefficient, KW_HAS_UNKNOWN | KW_HAS_CALLBACK))
            add_if_variable(task->graph, kw_divide(task->graph, KW_ONE, coefficient), &nodes);
    }
    return search(task, nodes, found);
}

static void add_anchor(kw_bvp_task *task, kw_bvp_anchor anchor) {
    task->anchors[task->anchor_count++] = anchor;
}

static void add_landmarks(kw_bvp_task *task, const kw_landmarks *found, bool leading) {
    for (const kw_landmark *mark = found->items; mark < found->items + found->count; mark++) {
        bool singular = mark->kind == KW_LANDMARK_SINGULAR;
        if (mark->kind != KW_LANDMARK_KNOT)
            add_anchor(task,
                       (kw_bvp_anchor){.x = mark->x,
                                       .width = mark->kind == KW_LANDMARK_FEATURE ? mark->width : INFINITY,
                                       .broken = mark->kind >= KW_LANDMARK_BREAK,
                                       .singular = singular,
                                       .bridged = singular && leading && task->system.has_fluxes});
        else if (!leading)
            task->table_knots[task->table_knot_count++] = mark->x;
    }
}

static void add_turning_points(kw_bvp_task *task, const kw_landmarks *found) {
    for (int i = 0; i < found->count && found->count <= MAX_TURNING_POINTS; i++)
        if (found->items[i].kind == KW_LANDMARK_SINGULAR)
            add_anchor(task, (kw_bvp_anchor){.x = found->items[i].x, .width = INFINITY});
}

static int compare_anchors(const void *left, const void *right) {
    double a = ((const kw_bvp_anchor *)left)->x, b = ((const kw_bvp_anchor *)right)->x;
    return (a > b) - (a < b);
}

/* How firmly an anchor is tied to its place. */
static int rank_of(const kw_bvp_task *task, const kw_bvp_anchor *anchor) {
    if (anchor->x == task->problem->domain[0] || anchor->x == task->problem->domain[1])
        return 3;
    return anchor->broken ? 2 : isinf(anchor->width);
}

/* Anchors are one if they agree to rounding, or if one is a feature that covers the other. */
static bool absorb(const kw_bvp_task *task, kw_bvp_anchor *kept, const kw_bvp_anchor *next) {
    const kw_bvp_anchor *loose = rank_of(task, next) > rank_of(task, kept) ? kept : next;
    double gap = next->x - kept->x, slack = 8 * DBL_EPSILON * fabs(next->x);
    if (rank_of(task, loose) == 0)
        slack = fmax(slack, loose->width);
    if (!isfinite(gap) || gap > (rank_of(task, loose) == 3 ? 0 : slack))
        return false;
    kept->x = loose == kept ? next->x : kept->x;
    kept->width = fmin(kept->width, next->width);
    kept->broken |= next->broken;
    kept->singular |= next->singular;
    kept->bridged |= next->bridged;
    return true;
}

static void merge_anchors(kw_bvp_task *task) {
    kw_bvp_anchor *anchors = task->anchors;
    qsort(anchors, (size_t)task->anchor_count, sizeof *anchors, compare_anchors);
    int last = 0;
    for (int i = 1; i < task->anchor_count; i++)
        if (!absorb(task, &anchors[last], &anchors[i]))
            anchors[++last] = anchors[i];
    task->anchor_count = last + 1;
    for (int i = 1; i <= last; i++)
        anchors[i].width = fmin(anchors[i].width, anchors[i - 1].width + (anchors[i].x - anchors[i - 1].x));
    for (int i = last - 1; i >= 0; i--)
        anchors[i].width = fmin(anchors[i].width, anchors[i + 1].width + (anchors[i + 1].x - anchors[i].x));
    for (int side = 0; side < 2; side++) {
        kw_bvp_anchor *end = kw_bvp_end_anchor(task, side);
        end->cut = isinf(end->x);
        end->broken = end->bridged = false;
    }
}

static kw_status check_coverage(kw_bvp_task *task, const kw_landmarks *found) {
    for (int side = 0; side < 2; side++) {
        double end = task->problem->domain[side];
        if (found->searched[side] != end && isfinite(end))
            return KW_FAIL(task->error, KW_UNMET,
                           "the coefficients have too many jumps, peaks or singular points beyond %s = %g",
                           task->problem->variable, found->searched[side]);
        task->rough |= found->searched[side] != end;
    }
    if (task->table_knot_count > MAX_TABLE_KNOTS) {
        task->table_knot_count = 0;
        task->rough = true;
    }
    return KW_OK;
}

kw_status kw_bvp_find_anchors(kw_bvp_task *task) {
    const kw_problem *problem = task->problem;
    survey found;
    KW_TRY(search_equations(task, &found.all));
    KW_TRY(search_zeros(task, true, &found.leading));
    KW_TRY(search_zeros(task, false, &found.turning));
    int most = 2 + problem->breakpoint_count + found.all.count + found.leading.count + MAX_TURNING_POINTS;
    task->anchors = KW_NEW(&task->arena, kw_bvp_anchor, most);
    task->table_knots = KW_NEW(&task->arena, double, found.all.count);
    if (!task->anchors || !task->table_knots)
        return KW_FAIL_MEMORY(task->error);
    for (int side = 0; side < 2; side++)
        add_anchor(task, (kw_bvp_anchor){.x = problem->domain[side], .width = INFINITY});
    for (int i = 0; i < problem->breakpoint_count; i++)
        add_anchor(task, (kw_bvp_anchor){.x = problem->breakpoints[i], .width = INFINITY, .broken = true});
    add_landmarks(task, &found.all, false);
    add_landmarks(task, &found.leading, true);
    add_turning_points(task, &found.turning);
    merge_anchors(task);
    return check_coverage(task, &found.all);
}

kw_bvp_anchor *kw_bvp_nearest_anchor(const kw_bvp_task *task, double x) {
    int low = 0, high = task->anchor_count - 1;
    while (high - low > 1) {
        int middle = low + (high - low) / 2;
        *(task->anchors[middle].x <= x ? &low : &high) = middle;
    }
    return &task->anchors[x - task->anchors[low].x <= task->anchors[high].x - x ? low : high];
}

const kw_bvp_anchor *kw_bvp_anchor_at(const kw_bvp_task *task, const kw_cell *cell, int side) {
    if ((side ? cell->to : cell->from) != 0)
        return NULL;
    const kw_bvp_anchor *anchor = kw_bvp_nearest_anchor(task, cell->origin);
    return anchor->x == cell->origin ? anchor : NULL;
}

double kw_bvp_beside(const kw_bvp_task *task, double x, double direction) {
    return x + direction * 8 * DBL_EPSILON * (x != 0 ? fabs(x) : 1e-3 * task->length);
}

kw_status kw_bvp_program_near(kw_bvp_task *task, double origin, double reach, const kw_program **program,
                              double *shift) {
    const kw_bvp_formulas *equations = &task->system.equations;
    *program = equations->program;
    *shift = origin;
    if (!task->system.has_variable || reach >= fabs(origin) / 64)
        return KW_OK;
    kw_bvp_anchor *anchor = kw_bvp_nearest_anchor(task, origin);
    if (anchor->x != origin || anchor->cut)
        return KW_OK;
    if (!anchor->recentred) {
        int count = kw_bvp_output_count(equations);
        kw_node *outputs = KW_NEW(&task->arena, kw_node, count);
        if (!outputs)
            return KW_FAIL_MEMORY(task->error);
        for (int i = 0; i < count; i++)
            outputs[i] = kw_recentre(task->graph, equations->outputs[i], origin);
        KW_TRY(kw_program_compile(&task->arena, task->graph, count, outputs, equations->input_count,
                                  equations->inputs, &anchor->recentred, task->error));
    }
    *program = anchor->recentred;
    *shift = 0;
    return KW_OK;
}
