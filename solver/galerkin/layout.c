#include "solver/galerkin/layout.h"

#include "solver/formula/calculus.h"
#include "solver/formula/program.h"

#include <float.h>
#include <math.h>

/* A place gets its own origin when the nearest one is this many of its widths away. */
static const double FAR_IN_WIDTHS = 64;

static bool coincide(double a, double b) {
    return a == b || (isfinite(a - b) && fabs(a - b) <= 8 * DBL_EPSILON * fabs(a));
}

static void add_site(kw_layout *layout, double x, bool singular, bool named) {
    if (layout->site_count == 0 || !coincide(layout->sites[layout->site_count - 1].x, x))
        layout->sites[layout->site_count++] = (kw_site){.x = x, .joint = KW_JOINT_BREAK};
    kw_site *site = &layout->sites[layout->site_count - 1];
    site->singular |= singular;
    site->named |= named;
}

static bool is_unbounded_at(const kw_graph *graph, int node_count, const kw_node *nodes, double x) {
    for (int i = 0; i < node_count && isfinite(x); i++)
        if (kw_graph_holds(graph, nodes[i], KW_HAS_CALLBACK) && !isfinite(kw_evaluate(graph, nodes[i], x)))
            return true;
    return false;
}

static void sort_landmarks(kw_layout *layout, const kw_problem *problem, const kw_landmarks *landmarks) {
    int named = 0;
    add_site(layout, problem->domain[0], false, false);
    for (int i = 0; i < landmarks->count; i++) {
        kw_landmark mark = landmarks->items[i];
        for (; named < problem->breakpoint_count && problem->breakpoints[named] <= mark.x; named++)
            add_site(layout, problem->breakpoints[named], false, true);
        if (mark.kind == KW_LANDMARK_KNOT)
            layout->knots[layout->knot_count++] = mark.x;
        else if (mark.kind == KW_LANDMARK_FEATURE && mark.width > 0 && isfinite(mark.width))
            layout->features[layout->feature_count++] = mark;
        else if (mark.kind != KW_LANDMARK_FEATURE)
            add_site(layout, mark.x, mark.kind == KW_LANDMARK_SINGULAR, false);
    }
    for (; named < problem->breakpoint_count; named++)
        add_site(layout, problem->breakpoints[named], false, true);
    add_site(layout, problem->domain[1], false, false);
    if (layout->site_count == 1)
        layout->sites[layout->site_count++] = layout->sites[0];
    layout->sites[layout->site_count - 1].x = problem->domain[1];
}

/* Inserts an origin, unless one lies within `reach`. */
static void add_frame(kw_layout *layout, double x, double reach, bool singular) {
    kw_frame *frames = layout->frames;
    int place = layout->frame_count;
    while (place > 0 && frames[place - 1].origin > x)
        place--;
    if ((place > 0 && x - frames[place - 1].origin <= reach) ||
        (place < layout->frame_count && frames[place].origin - x <= reach))
        return;
    for (int i = layout->frame_count++; i > place; i--)
        frames[i] = frames[i - 1];
    frames[place] = (kw_frame){x, singular};
}

/* A round number near a feature. At the feature itself, what nearly vanishes would be made to, which moves
 * that part of the formula against the rest. */
static double origin_near(const kw_landmark *feature) {
    double grain = ldexp(1, ilogb(feature->width) - 4), origin = round(feature->x / grain) * grain;
    return isfinite(origin) ? origin : feature->x;
}

static void choose_frames(kw_layout *layout) {
    const kw_site *sites = layout->sites;
    for (int s = 0; s < layout->site_count; s++)
        if (sites[s].singular)
            add_frame(layout, sites[s].x, 0, true);
    /* On an infinite domain nothing bounds how narrow the states may be around a centre. */
    bool infinite = isinf(sites[layout->site_count - 1].x - sites->x);
    if (layout->frame_count == 0)
        add_frame(layout, infinite && layout->feature_count == 1 ? layout->features->x : 0, 0, false);
    for (int f = 0; f < layout->feature_count; f++)
        add_frame(layout, origin_near(&layout->features[f]), FAR_IN_WIDTHS * layout->features[f].width,
                  false);
    for (int s = 0; s + 1 < layout->site_count; s++) {
        double width = sites[s + 1].x - sites[s].x;
        if (isfinite(width))
            add_frame(layout, sites[s].x, FAR_IN_WIDTHS * width, false);
        else if (isfinite(sites[s].x) || isfinite(sites[s + 1].x))
            add_frame(layout, isfinite(sites[s].x) ? sites[s].x : sites[s + 1].x, FAR_IN_WIDTHS, false);
    }
}

static void add_stretch(kw_layout *layout, int frame, double from, double to, int left, int right) {
    double origin = layout->frames[frame].origin;
    layout->stretches[layout->stretch_count++] =
        (kw_stretch){origin, {from - origin, to - origin}, frame, {left, right}};
}

/* Each point is measured from the nearest origin, but for slivers beside a site. */
static void divide(kw_layout *layout) {
    const kw_frame *frames = layout->frames;
    int frame = 0;
    for (int s = 0; s + 1 < layout->site_count; s++) {
        double from = layout->sites[s].x, to = layout->sites[s + 1].x;
        int left = s;
        layout->sites[s].stretch = layout->stretch_count;
        for (; frame + 1 < layout->frame_count; frame++) {
            double gap = frames[frame + 1].origin - frames[frame].origin;
            double border = frames[frame].origin + gap / 2;
            if (border >= to - gap / 16)
                break;
            if (border > from + gap / 16) {
                add_stretch(layout, frame, from, border, left, -1);
                from = border;
                left = -1;
            }
        }
        add_stretch(layout, frame, from, to, left, s + 1);
    }
    layout->sites[layout->site_count - 1].stretch = layout->stretch_count;
}

kw_status kw_layout_create(kw_arena *arena, const kw_problem *problem, kw_graph *graph, int node_count,
                           const kw_node *nodes, kw_layout *layout, kw_error *error) {
    kw_landmarks landmarks;
    KW_TRY(kw_landmarks_find(arena, graph, node_count, nodes, problem->domain[0], problem->domain[1],
                             &landmarks, error));
    int most = problem->breakpoint_count + 3;
    for (int i = 0; i < landmarks.count; i++)
        most += landmarks.items[i].kind != KW_LANDMARK_KNOT;
    *layout = (kw_layout){.sites = KW_NEW(arena, kw_site, most),
                          .stretches = KW_NEW(arena, kw_stretch, 2 * most),
                          .frames = KW_NEW(arena, kw_frame, most),
                          .features = KW_NEW(arena, kw_landmark, most),
                          .knots = KW_NEW(arena, double, landmarks.count),
                          .searched = {landmarks.searched[0], landmarks.searched[1]}};
    if (!layout->sites || !layout->stretches || !layout->frames || !layout->features || !layout->knots)
        return KW_FAIL_MEMORY(error);
    sort_landmarks(layout, problem, &landmarks);
    for (int s = 0; s < layout->site_count; s++)
        layout->sites[s].singular |= is_unbounded_at(graph, node_count, nodes, layout->sites[s].x);
    choose_frames(layout);
    divide(layout);
    return KW_OK;
}

int kw_layout_stretch_of(const kw_layout *layout, const kw_cell *cell, int from) {
    int s = from;
    while (s + 1 < layout->stretch_count &&
           (layout->stretches[s].origin != cell->origin || layout->stretches[s].edges[1] <= cell->from))
        s++;
    return s;
}

const kw_site *kw_layout_singular_site(const kw_layout *layout, int stretch, const kw_cell *cell, int side) {
    const kw_stretch *within = &layout->stretches[stretch];
    if (within->sites[side] < 0 || within->edges[side] != (side ? cell->to : cell->from))
        return NULL;
    const kw_site *site = &layout->sites[within->sites[side]];
    return site->singular ? site : NULL;
}

kw_status kw_layout_overlay(kw_arena *arena, const kw_layout *layout, const kw_mesh *mesh, kw_mesh *overlaid,
                            kw_error *error) {
    int capacity = mesh->count + layout->stretch_count;
    *overlaid = (kw_mesh){KW_NEW(arena, kw_cell, capacity), 0, capacity};
    if (!overlaid->cells)
        return KW_FAIL_MEMORY(error);
    int s = 0;
    for (const kw_cell *cell = mesh->cells; cell < mesh->cells + mesh->count; cell++) {
        for (int joint = cell->joint;; s++) {
            const kw_stretch *stretch = &layout->stretches[s];
            kw_cell part = {stretch->origin, fmax(cell->from - stretch->origin, stretch->edges[0]),
                            fmin(cell->to - stretch->origin, stretch->edges[1]), joint};
            if (part.from < part.to) {
                int site = part.from == stretch->edges[0] ? stretch->sites[0] : -1;
                if (site >= 0 && layout->sites[site].joint == KW_JOINT_CUT)
                    part.joint = KW_JOINT_CUT;
                KW_TRY(kw_mesh_append(arena, overlaid, part, error));
                joint = KW_JOINT_NONE;
            }
            if (s + 1 == layout->stretch_count || cell->to - stretch->origin <= stretch->edges[1])
                break;
        }
    }
    return KW_OK;
}

double kw_layout_inside(const kw_layout *layout, int stretch, int side) {
    const kw_stretch *within = &layout->stretches[stretch];
    double edge = within->edges[side], width = within->edges[1] - within->edges[0];
    int site = within->sites[side];
    bool singular = site >= 0 && layout->sites[site].singular;
    /* A switch may flip a few ulps from its landmark. */
    double step = singular ? 0 : 8 * DBL_EPSILON * fmax(fabs(edge), fabs(edge + within->origin));
    step = fmin(step > 0 ? step : 1e-60, width / 2);
    return side ? edge - step : edge + step;
}

kw_node kw_layout_localise(const kw_layout *layout, kw_graph *graph, int frame, kw_node node) {
    kw_frame around = layout->frames[frame];
    bool moves = (around.origin != 0 || around.singular) && kw_graph_holds(graph, node, KW_HAS_VARIABLE);
    return moves ? kw_recentre(graph, node, around.origin) : node;
}

double kw_layout_evaluate(const kw_layout *layout, kw_graph *graph, int stretch, kw_node node, double d) {
    double value = 0;
    if (kw_graph_is_constant(graph, node, &value))
        return value;
    return kw_evaluate(graph, kw_layout_localise(layout, graph, layout->stretches[stretch].frame, node), d);
}
