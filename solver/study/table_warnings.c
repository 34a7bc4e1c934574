/* A result's error speaks of the interpolated problem. These warnings say when the table itself matters more.
 */
#include "solver/study/table_warnings.h"

#include "solver/formula/calculus.h"

#include <float.h>

enum {
    PROBES = 200
};

/* The table with each value raised by its doubt. *roughness is 0 if that is mere rounding. */
static kw_status raise_table(kw_inquiry *q, const kw_table_link *link, kw_setting *setting,
                             double *roughness) {
    const kw_table *table = link->table;
    double *y = KW_NEW(&q->arena, double, table->count), largest = 0, doubt = 0;
    if (!y)
        return KW_FAIL_MEMORY(q->error);
    KW_TRY(kw_table_doubts(table, &q->arena, y, q->error));
    for (int i = 0; i < table->count; i++) {
        largest = fmax(largest, fabs(table->y[i]));
        doubt = fmax(doubt, y[i]);
        y[i] += table->y[i];
    }
    *roughness = doubt > 8 * DBL_EPSILON * largest ? doubt / largest : 0;
    *setting = (kw_setting){.key = link->key, .x = table->x, .y = y, .count = (size_t)table->count};
    return KW_OK;
}

/* Whether the table is a term of a single potential, and the only table in the equation. */
static bool is_plain_term(const kw_inquiry *q, const kw_table_link *link) {
    const kw_problem *problem = q->problem;
    kw_graph *graph = q->result->graph;
    if (!problem->potential || problem->unknown_count > 1)
        return false;
    kw_node input = kw_input(graph, 0),
            potential = kw_substitute(graph, problem->potential[0], link->node, input);
    kw_node rest = kw_substitute(graph, problem->equations[0].residual, problem->potential[0], potential);
    return !kw_graph_holds(graph, rest, KW_HAS_TABLE) && kw_partial(graph, potential, input) == KW_ONE;
}

/* Such a term raises a level by its mean in that state, which may show at once that no level cares. */
static kw_status check_harmless(kw_inquiry *q, const kw_table *table, const double *raised,
                                bool *is_harmless) {
    const kw_result *result = q->result;
    const double *x = table->x, *mesh = result->breakpoints;
    int first = 0, end = table->count;
    while (first < end && x[first] < mesh[0])
        first++;
    while (end > first && x[end - 1] > mesh[result->intervals])
        end--;
    double *u = KW_NEW(&q->arena, double, table->count);
    if (!u)
        return KW_FAIL_MEMORY(q->error);
    *is_harmless = true;
    for (int s = 0; s < result->level_count && *is_harmless; s++) {
        KW_TRY(result->evaluate(result, s, 1, 0, 0, (size_t)(end - first), x + first, u + first, q->error));
        double norm = 0, rise = 0;
        for (int i = first; i + 1 < end; i++) {
            double share = u[i] * u[i] * (x[i + 1] - x[i]);
            norm += share;
            rise += share * (raised[i] - table->y[i]);
        }
        *is_harmless = fabs(norm - 1) < 0.1 && rise < kw_inquiry_threshold(q, s);
    }
    return KW_OK;
}

/* *rival stays NULL if no table can matter. */
static kw_status make_rival(kw_inquiry *q, kw_problem **rival) {
    size_t count = 0;
    for (const kw_table_link *link = q->problem->source->tables; link; link = link->next)
        count++;
    kw_setting *settings = KW_NEW(&q->arena, kw_setting, count);
    if (!settings)
        return KW_FAIL_MEMORY(q->error);
    double greatest = 0;
    count = 0;
    for (const kw_table_link *link = q->problem->source->tables; link; link = link->next) {
        double roughness = 0;
        if (link->is_in_equation)
            KW_TRY(raise_table(q, link, &settings[count], &roughness));
        bool is_harmless = roughness == 0;
        if (!is_harmless && is_plain_term(q, link))
            KW_TRY(check_harmless(q, link->table, settings[count].y, &is_harmless));
        count += !is_harmless;
        if (roughness > greatest) {
            greatest = roughness;
            q->roughest = link->table;
        }
    }
    return count > 0 ? kw_problem_derive(q->problem, count, settings, rival, q->error) : KW_OK;
}

static kw_status compare_levels(kw_inquiry *q, const kw_result *rival) {
    const kw_result *result = q->result;
    int worst = -1;
    double least = INFINITY, most = 0;
    for (int s = 0; s < result->level_count && s < rival->level_count; s++) {
        double shift = fabs(rival->levels[s].value - result->levels[s].value);
        least = fmin(least, shift);
        if (shift > kw_inquiry_threshold(q, s) + rival->levels[s].error && shift > most) {
            most = shift;
            worst = s;
        }
    }
    if (worst < 0)
        return KW_OK;
    q->least_shift = least;
    char unit[32], others[80] = "";
    if (least < most / 3)
        kw_format(others, sizeof others, ", and the best level by about %.0e", least);
    return kw_result_warn(
        q->result, q->error,
        "the table %s limits the accuracy: the spacing and the digits of its rows leave state %d "
        "uncertain by about %.0e%s%s; `error` does not include this",
        q->roughest->name, result->levels[worst].index, most, kw_spaced_unit(q->problem, unit), others);
}

static kw_status compare_solutions(kw_inquiry *q, const kw_result *rival) {
    const kw_result *result = q->result;
    double x[PROBES], u[PROBES], v[PROBES], most = 0;
    for (int p = 0; p < PROBES; p++) {
        double place = (double)result->intervals * p / (PROBES - 1);
        int i = (int)fmin(place, result->intervals - 1);
        const double *b = result->breakpoints + i;
        x[p] = fmin(b[0] + (place - i) * (b[1] - b[0]), b[1]);
    }
    for (int unknown = 0; unknown < q->problem->unknown_count; unknown++) {
        KW_TRY(result->evaluate(result, 0, 1, unknown, 0, PROBES, x, u, q->error));
        KW_TRY(rival->evaluate(rival, 0, 1, unknown, 0, PROBES, x, v, q->error));
        double size = 0, shift = 0;
        for (int p = 0; p < PROBES; p++) {
            size = fmax(size, fabs(u[p]));
            shift = fmax(shift, fabs(u[p] - v[p]));
        }
        if (shift > fmax(q->problem->tolerance * size, result->error) + rival->error)
            most = fmax(most, shift);
    }
    if (most == 0)
        return KW_OK;
    return kw_result_warn(
        q->result, q->error,
        "the table %s limits the accuracy: the spacing and the digits of its rows leave the "
        "solution uncertain by about %.0e; `error` does not include this",
        q->roughest->name, most);
}

static kw_status compare_with(kw_inquiry *q, const kw_problem *rival) {
    kw_problem problem = kw_problem_for_states(rival, q->result);
    if (isfinite(q->depth))
        problem.tolerance =
            fmax(problem.tolerance * q->depth / fabs(q->result->levels[0].value), 32 * DBL_EPSILON);
    kw_request request = {.start = problem.eigenvalue ? NULL : q->result,
                          .interrupted = q->request->interrupted,
                          .context = q->request->context};
    kw_result other = {0};
    kw_status status = kw_solve_bare(&problem, &request, &other, q->error);
    if (status <= KW_UNMET && other.evaluate)
        status = problem.eigenvalue ? compare_levels(q, &other) : compare_solutions(q, &other);
    kw_result_release(&other);
    return status;
}

static kw_status warn_of_rows(kw_inquiry *q) {
    kw_problem *rival = NULL;
    kw_status status = make_rival(q, &rival);
    if (rival)
        status = compare_with(q, rival);
    kw_problem_destroy(rival);
    if (status != KW_UNMET && status != KW_INVALID)
        return status;
    return kw_result_warn(
        q->result, q->error,
        "a table may limit the accuracy: with its values moved within their uncertainty, the "
        "problem could not be solved");
}

kw_status kw_warn_of_tables(const kw_problem *problem, const kw_request *request, kw_result *result,
                            kw_error *error) {
    if (!problem->source->tables || !result->evaluate || (problem->eigenvalue && result->level_count == 0))
        return KW_OK;
    kw_error cause;
    kw_inquiry q = {problem, request, result, kw_level_depth(problem, result), .error = &cause};
    kw_status status = warn_of_rows(&q);
    for (int side = 0; side < 2 && problem->eigenvalue && status == KW_OK; side++)
        status = kw_warn_of_end(&q, side);
    kw_arena_release(&q.arena);
    return status == KW_OK ? KW_OK : KW_FAIL(error, status, "%s", cause.message);
}
