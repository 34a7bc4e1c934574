/* The meshes of a convergence study. */
#include "solver/study/converge.h"

#include "lib/fail.h"
#include "solver/formula/landmarks.h"

#include <math.h>
#include <string.h>

static kw_status list_breaks(kw_convergence *study, kw_graph *graph, kw_error *error) {
    const kw_problem *problem = study->problem;
    kw_result *reference = &study->reference;
    kw_node *nodes = KW_NEW(&reference->arena, kw_node, problem->unknown_count);
    if (!graph || !nodes)
        return KW_FAIL_MEMORY(error);
    for (int i = 0; i < problem->unknown_count; i++)
        nodes[i] = problem->equations[i].residual;
    double from = reference->breakpoints[0], to = reference->breakpoints[reference->intervals];
    kw_landmarks found;
    KW_TRY(
        kw_landmarks_find(&reference->arena, graph, problem->unknown_count, nodes, from, to, &found, error));
    study->break_count = problem->breakpoint_count;
    study->breaks = kw_arena_grow(&reference->arena, problem->breakpoints, (size_t)study->break_count,
                                  (size_t)study->break_count + (size_t)found.count, sizeof(double));
    if (!study->breaks)
        return KW_FAIL_MEMORY(error);
    for (const kw_landmark *each = found.items; each < found.items + found.count; each++)
        if (each->kind == KW_LANDMARK_BREAK && each->x > from && each->x < to)
            study->breaks[study->break_count++] = each->x;
    return KW_OK;
}

kw_status kw_convergence_find_breaks(kw_convergence *study, kw_error *error) {
    if (!study->reference.breakpoints)
        return KW_OK;
    kw_graph *graph = kw_graph_copy(study->problem->graph);
    kw_status status = list_breaks(study, graph, error);
    kw_graph_destroy(graph);
    return status;
}

/* The adaptive mesh's mean interval over its narrowest. */
static double unevenness(const kw_result *reference) {
    const double *edges = reference->breakpoints;
    if (!edges)
        return 1;
    double narrowest = INFINITY;
    for (int i = 0; i < reference->intervals; i++)
        narrowest = fmin(narrowest, edges[i + 1] - edges[i]);
    return (edges[reference->intervals] - edges[0]) / reference->intervals / narrowest;
}

/* Even knots, unless they would step over a jump, a layer or a well, or be spent on the tails of an infinite
 * domain.
 */
const char *kw_convergence_usual_spacing(const kw_convergence *study) {
    const kw_problem *problem = study->problem;
    if (problem->basis.intervals > 0 && problem->basis.spacing)
        return problem->basis.spacing;
    bool infinite = isinf(problem->domain[1] - problem->domain[0]);
    return study->break_count > 0 || unevenness(&study->reference) > (infinite ? 3 : 16) ? KW_ADAPTED
                                                                                         : "linear";
}

/* Doublings, from a mesh that can hold the highest state to one that is finer than the adaptive solve's. */
void kw_convergence_usual_meshes(const kw_convergence *study, const char *spacing,
                                 int meshes[KW_USUAL_MESH_COUNT]) {
    int states = study->problem->eigenvalue ? study->states.first + study->states.count : 0;
    double margin = strcmp(spacing, "linear") == 0 ? fmin(unevenness(&study->reference), 16) : 1;
    double finest = fmin(fmax(margin, 2) * study->reference.intervals, KW_CONVERGE_MAX_INTERVALS / 2.0);
    int coarsest = 4;
    while (coarsest < states || coarsest << (KW_USUAL_MESH_COUNT - 1) < finest)
        coarsest *= 2;
    for (int i = 0; i < KW_USUAL_MESH_COUNT; i++)
        meshes[i] = coarsest << i;
}

/* Moves the nearest point onto x, unless that is an end or stands on a break already. */
static void snap(double x, int intervals, double *points, int *repeats, int multiplicity) {
    int nearest = 0;
    while (nearest < intervals && fabs(points[nearest + 1] - x) <= fabs(points[nearest] - x))
        nearest++;
    if (repeats[nearest] > 1)
        return;
    points[nearest] = x;
    repeats[nearest] = multiplicity;
}

/* Clamped knots with the density of the adaptive mesh. At a break only the weak form's continuity is left. */
static kw_status adapt_knots(kw_arena *arena, const kw_convergence *study, kw_basis_request *basis,
                             kw_error *error) {
    const kw_result *reference = &study->reference;
    if (!reference->breakpoints)
        return KW_FAIL(error, KW_UNMET, "there is no adaptive mesh to follow");
    int order = basis->order, intervals = basis->intervals, continuity = (reference->equation_order + 1) / 2;
    double *points = KW_NEW(arena, double, intervals + 1);
    double *knots = KW_NEW(arena, double, intervals + (study->break_count + 2) * order);
    int *repeats = KW_NEW(arena, int, intervals + 1);
    if (!points || !knots || !repeats)
        return KW_FAIL_MEMORY(error);
    for (int i = 0; i <= intervals; i++) {
        double place = (double)i * reference->intervals / intervals, part = place - floor(place);
        const double *edge = reference->breakpoints + (int)place;
        points[i] = part == 0 ? edge[0] : edge[0] + part * (edge[1] - edge[0]);
        repeats[i] = i == 0 || i == intervals ? order : 1;
    }
    for (int i = 0; i < study->break_count; i++)
        snap(study->breaks[i], intervals, points, repeats, order > continuity ? order - continuity : 1);
    *basis = (kw_basis_request){.order = order, .knots = knots, .range = {basis->range[0], basis->range[1]}};
    for (int i = 0; i <= intervals; i++)
        for (int repeat = 0; repeat < repeats[i]; repeat++)
            knots[basis->knot_count++] = points[i];
    return KW_OK;
}

kw_status kw_convergence_pose(kw_arena *arena, const kw_convergence *study, const kw_run *run,
                              kw_problem *fixed, kw_error *error) {
    const kw_result *reference = &study->reference;
    *fixed = *study->problem;
    fixed->states = study->states;
    fixed->basis =
        (kw_basis_request){.order = run->order, .intervals = run->intervals, .spacing = run->spacing};
    if (isinf(fixed->domain[0]) || isinf(fixed->domain[1])) {
        fixed->basis.range[0] = isinf(fixed->domain[0]) ? reference->breakpoints[0] : fixed->domain[0];
        fixed->basis.range[1] =
            isinf(fixed->domain[1]) ? reference->breakpoints[reference->intervals] : fixed->domain[1];
    }
    return strcmp(run->spacing, KW_ADAPTED) == 0 ? adapt_knots(arena, study, &fixed->basis, error) : KW_OK;
}
