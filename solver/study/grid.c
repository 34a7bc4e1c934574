#include "solver/study/grid.h"

#include "lib/fail.h"

#include <math.h>
#include <string.h>

static const double MAX_POINTS = 1e12;

enum {
    LINEARITY_PROBES = 7
};

static kw_status check_name(const kw_grid *grid, int axis, kw_error *error) {
    const char *name = grid->names[axis], *known;
    for (int earlier = 0; earlier < axis; earlier++)
        if (strcmp(grid->names[earlier], name) == 0)
            return KW_FAIL(error, KW_INVALID, "the parameter '%s' is varied twice", name);
    if (grid->problem->potential && (strcmp(name, "l") == 0 || strcmp(name, "mass") == 0))
        return KW_OK; /* these two keys can be set like parameters */
    char list[400] = "";
    for (int i = 0; (known = kw_problem_parameter(grid->problem, i, NULL)); i++) {
        if (strcmp(known, name) == 0)
            return KW_OK;
        kw_format(list + strlen(list), sizeof list - strlen(list), "%s%s", i ? ", " : "", known);
    }
    return KW_FAIL(error, KW_INVALID, "cannot vary '%s', which is not among the problem's `parameters` (%s)",
                   name, list[0] ? list : "it has none");
}

static kw_status complete_axis(kw_arena *arena, kw_grid *grid, int axis, kw_error *error) {
    const char *name = grid->names[axis];
    if (!name || !grid->values[axis] || grid->counts[axis] == 0)
        return KW_FAIL(error, KW_INVALID, "each parameter of a sweep needs a name and at least one value");
    KW_TRY(check_name(grid, axis, error));
    if ((double)grid->size * (double)grid->counts[axis] > MAX_POINTS)
        return KW_FAIL(error, KW_INVALID, "a sweep has at most %.0e points", MAX_POINTS);
    for (size_t i = 0; i < grid->counts[axis]; i++)
        if (isnan(grid->values[axis][i]))
            return KW_FAIL(error, KW_INVALID, "value %zu of '%s' is not a number", i, name);
    grid->size *= grid->counts[axis];
    return kw_parameter_key(arena, name, &grid->keys[axis], error);
}

kw_status kw_parameter_key(kw_arena *arena, const char *name, const char **key, kw_error *error) {
    size_t size = sizeof "parameters." + strlen(name);
    char *text = KW_NEW(arena, char, size);
    if (!text)
        return KW_FAIL_MEMORY(error);
    kw_format(text, size, "parameters.%s", name);
    *key = text;
    return KW_OK;
}

kw_status kw_grid_complete(kw_arena *arena, kw_grid *grid, kw_error *error) {
    if (grid->axis_count < 1 || grid->axis_count > KW_GRID_MAX_AXES)
        return KW_FAIL(error, KW_INVALID, "a sweep varies from 1 to %d parameters, not %d", KW_GRID_MAX_AXES,
                       grid->axis_count);
    if (!grid->problem || !grid->names || !grid->counts || !grid->values)
        return KW_FAIL(error, KW_INVALID, "a sweep needs a problem, and its parameters' names and values");
    grid->size = 1;
    for (int axis = 0; axis < grid->axis_count; axis++)
        KW_TRY(complete_axis(arena, grid, axis, error));
    return KW_OK;
}

size_t kw_grid_stride(const kw_grid *grid, int axis) {
    size_t stride = 1;
    while (++axis < grid->axis_count)
        stride *= grid->counts[axis];
    return stride;
}

static double axis_value(const kw_grid *grid, int axis, size_t point) {
    return grid->values[axis][point / kw_grid_stride(grid, axis) % grid->counts[axis]];
}

void kw_grid_values(const kw_grid *grid, size_t point, double *values) {
    for (int axis = 0; axis < grid->axis_count; axis++)
        values[axis] = axis_value(grid, axis, point);
}

void kw_grid_describe(const kw_grid *grid, size_t point, int except, int digits, char *text, size_t size) {
    text[0] = '\0';
    for (int axis = 0; axis < grid->axis_count; axis++)
        if (axis != except)
            kw_format(text + strlen(text), size - strlen(text), "%s%s = %.*g", text[0] ? ", " : "",
                      grid->names[axis], digits, axis_value(grid, axis, point));
}

kw_status kw_grid_problem(const kw_grid *grid, size_t point, kw_problem **problem, kw_error *error) {
    kw_setting settings[KW_GRID_MAX_AXES];
    for (int axis = 0; axis < grid->axis_count; axis++)
        settings[axis] = (kw_setting){.key = grid->keys[axis], .number = axis_value(grid, axis, point)};
    return kw_problem_derive(grid->problem, (size_t)grid->axis_count, settings, problem, error);
}

/* Whether the node's own operation is nonlinear in the unknowns that its operands hold. */
static bool bends(const kw_graph *graph, kw_node node) {
    const unsigned unknowns = KW_HAS_UNKNOWN | KW_HAS_END_VALUE;
    kw_node_info info = kw_graph_node(graph, node);
    switch (info.op) {
    case KW_OP_UNKNOWN:
    case KW_OP_END_VALUE:
    case KW_OP_ADD:
    case KW_OP_SUBTRACT:
    case KW_OP_NEGATE:
    case KW_OP_PRIME:
        return false;
    case KW_OP_MULTIPLY:
        return kw_graph_holds(graph, info.operands[0], unknowns) &&
               kw_graph_holds(graph, info.operands[1], unknowns);
    case KW_OP_DIVIDE:
        return kw_graph_holds(graph, info.operands[1], unknowns);
    case KW_OP_IF:
        return kw_graph_holds(graph, info.operands[0], unknowns);
    default:
        return info.holds & unknowns;
    }
}

static bool is_nonlinear(const kw_problem *problem) {
    for (kw_node node = 0; node < kw_graph_size(problem->graph); node++)
        if (bends(problem->graph, node))
            return true;
    return false;
}

/* Parameters are folded into the graph, where a zero hides its term: so several points are looked at. */
kw_status kw_grid_is_nonlinear(const kw_grid *grid, bool *nonlinear, kw_error *error) {
    *nonlinear = false;
    for (size_t probe = 0; probe < LINEARITY_PROBES && !grid->problem->eigenvalue && !*nonlinear; probe++) {
        kw_problem *problem;
        kw_status status =
            kw_grid_problem(grid, probe * (grid->size - 1) / (LINEARITY_PROBES - 1), &problem, NULL);
        if (status == KW_NO_MEMORY)
            return KW_FAIL_MEMORY(error);
        *nonlinear = is_nonlinear(status == KW_OK ? problem : grid->problem);
        kw_problem_destroy(problem);
    }
    return KW_OK;
}
