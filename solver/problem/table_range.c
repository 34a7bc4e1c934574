/* What the ranges of a problem's tables mean for its domain and its bound states. */
#include "solver/problem/tabulated.h"

#include "solver/formula/calculus.h"
#include "solver/formula/program.h"
#include "solver/problem/coefficients.h"

#include <lapacke.h>
#include <math.h>

/* How a node is reached from the formulas of interest. */
enum {
    UNUSED,
    GUARDED, /* only through a branch of an `if`, which may keep it inside a table */
    EVERYWHERE
};

typedef struct use {
    kw_table_link *link;

    bool is_guarded;
    double range[2]; /* of the variable; infinite unless the table's argument is linear in it */
} use;

typedef kw_status use_visitor(kw_reader *reader, const use *found);

static void find_range(kw_graph *graph, kw_node argument, use *found) {
    const kw_table *table = found->link->table;
    double slope = 0;
    if (!kw_graph_is_constant(graph, kw_derivative(graph, argument), &slope) || slope == 0 ||
        kw_graph_holds(graph, argument, ~(unsigned)KW_HAS_VARIABLE))
        return;
    double intercept = kw_evaluate(graph, argument, 0);
    found->range[slope < 0] = (table->x[0] - intercept) / slope;
    found->range[slope > 0] = (table->x[table->count - 1] - intercept) / slope;
}

static kw_status visit_links(kw_reader *reader, kw_node_info node, bool is_guarded, use_visitor *visit) {
    const void *context = kw_graph_external(reader->graph, node.index)->context;
    for (kw_table_link *link = reader->source->tables; link; link = link->next) {
        if (link->table != context)
            continue;
        use found = {link, is_guarded, {-INFINITY, INFINITY}};
        find_range(reader->graph, node.operands[0], &found);
        KW_TRY(visit(reader, &found));
    }
    return KW_OK;
}

static kw_status visit_uses(kw_reader *reader, int root_count, const kw_node *roots, use_visitor *visit) {
    int size = kw_graph_size(reader->graph);
    char *reached = KW_NEW(reader->arena, char, size);
    if (!reached)
        return KW_FAIL_MEMORY(reader->error);
    for (int i = 0; i < root_count; i++)
        reached[roots[i]] = EVERYWHERE;
    for (kw_node n = size - 1; n >= 0; n--) {
        if (reached[n] == UNUSED)
            continue;
        kw_node_info node = kw_graph_node(reader->graph, n);
        for (int i = 0; i < kw_operand_count(node.op); i++) {
            char how = (char)(node.op == KW_OP_IF && i > 0 ? GUARDED : reached[n]);
            if (how > reached[node.operands[i]])
                reached[node.operands[i]] = how;
        }
        if (node.op == KW_OP_EXTERNAL)
            KW_TRY(visit_links(reader, node, reached[n] == GUARDED, visit));
    }
    return KW_OK;
}

static kw_status visit_equations(kw_reader *reader, use_visitor *visit) {
    kw_node roots[KW_MAX_UNKNOWNS];
    for (int i = 0; i < reader->problem->unknown_count; i++)
        roots[i] = reader->problem->equations[i].residual;
    return visit_uses(reader, reader->problem->unknown_count, roots, visit);
}

static void narrow(double range[2], const double by[2]) {
    range[0] = fmax(range[0], by[0]);
    range[1] = fmin(range[1], by[1]);
}

static kw_status note_use(kw_reader *reader, const use *found) {
    double *domain = reader->problem->domain;
    found->link->is_in_equation = true;
    if (!found->is_guarded)
        narrow(found->link->reach, found->range);
    if (reader->keys[KW_KEY_DOMAIN])
        return KW_OK;
    narrow(domain, found->range);
    if (domain[0] < domain[1] && !kw_is_same_point(domain[0], domain[1]))
        return KW_OK;
    return KW_REFUSE(
        reader, found->link->item,
        "this table has no range in common with the others; give the `domain`, and say what holds "
        "`outside` each table");
}

kw_status kw_fit_domain_to_tables(kw_reader *reader) {
    return reader->source->tables ? visit_equations(reader, note_use) : KW_OK;
}

static kw_status check_use(kw_reader *reader, const use *found) {
    const kw_problem *problem = reader->problem;
    const kw_table *table = found->link->table;
    const double *domain = problem->domain, *range = found->range;
    bool leaves = (domain[0] < range[0] && !kw_is_same_point(domain[0], range[0])) ||
                  (domain[1] > range[1] && !kw_is_same_point(domain[1], range[1]));
    if (!leaves || found->is_guarded)
        return KW_OK;
    return KW_REFUSE(
        reader, reader->keys[KW_KEY_DOMAIN] ? reader->keys[KW_KEY_DOMAIN] : found->link->item,
        "the domain [%.15g, %.15g] leaves the range of the table %s, which covers %s from %.15g to "
        "%.15g; narrow the domain, or give the table `outside: FORMULA` or `outside: constant`",
        domain[0], domain[1], table->name, problem->variable, range[0], range[1]);
}

kw_status kw_check_table_uses(kw_reader *reader) {
    const kw_problem *problem = reader->problem;
    if (!reader->source->tables)
        return KW_OK;
    kw_node roots[KW_MAX_NAMES + 2 * KW_MAX_UNKNOWNS];
    int count = 0;
    for (int i = 0; i < problem->observable_count; i++)
        roots[count++] = problem->observables[i].node;
    for (int i = 0; i < problem->unknown_count && !problem->eigenvalue; i++) {
        roots[count++] = problem->guess ? problem->guess[i] : KW_ZERO;
        roots[count++] = problem->exact ? problem->exact[i] : KW_ZERO;
    }
    KW_TRY(visit_equations(reader, check_use));
    return visit_uses(reader, count, roots, check_use);
}

/* The lowest eigenvalue of the matrix q/w at a point; infinite at a wall, such as a centrifugal one. */
static kw_status find_threshold(kw_reader *reader, double x, double *threshold) {
    int n = reader->problem->unknown_count;
    double *matrix = KW_NEW(reader->arena, double, n *(n + 5));
    if (!matrix)
        return KW_FAIL_MEMORY(reader->error);
    double *values = matrix + n * n, *weights = values + n, *work = weights + n;
    bool is_finite = true;
    for (int i = 0; i < n; i++)
        for (int j = i; j >= 0; j--) {
            kw_coefficients c = kw_coefficients_at(reader->problem, reader->graph, i, j, x);
            if (i == j)
                weights[i] = c.w;
            matrix[j * n + i] = c.q / weights[i] * sqrt(fabs(weights[i] / weights[j]));
            is_finite &= isfinite(matrix[j * n + i]) != 0;
        }
    is_finite =
        is_finite && LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'N', 'L', n, matrix, n, values, work, 3 * n) == 0;
    *threshold = is_finite ? values[0] : INFINITY;
    return KW_OK;
}

kw_status kw_limit_bound_states(kw_reader *reader) {
    kw_problem *problem = reader->problem;
    const kw_table_link *link = reader->source->tables;
    while (link && !link->is_in_equation)
        link = link->next;
    if (!link || problem->states.kind != KW_STATES_BOUND || isinf(problem->domain[0]) ||
        isinf(problem->domain[1]))
        return KW_OK;
    double ends[2];
    for (int side = 0; side < 2; side++)
        KW_TRY(find_threshold(reader, problem->domain[side], &ends[side]));
    const kw_item *item = reader->keys[KW_KEY_STATES];
    if (isinf(ends[0]) && isinf(ends[1]))
        return KW_REFUSE(
            reader, item,
            "with a table, `bound` means below the potential's end values, but neither is finite; "
            "ask for a number of states, or a window");
    problem->states.kind = KW_STATES_WINDOW;
    problem->states.to = fmin(ends[0], ends[1]);
    if (problem->domain[0] != 0 || !(ends[0] < ends[1]) || isinf(ends[1]))
        return KW_OK;
    return kw_read_warn(
        reader, item,
        "`bound` means below the potential's lower end value, %.10g at %s = 0; if that end is an "
        "origin or a wall, ask for `states: {to: %.10g}`",
        ends[0], problem->variable, ends[1]);
}
