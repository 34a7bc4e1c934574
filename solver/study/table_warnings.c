/* A result's error speaks of the interpolated problem. These warnings say when the table itself matters more.
 */
#include "solver/study/quantities.h"

#include "lib/fail.h"
#include "solver/problem/coefficients.h"
#include "solver/problem/tabulated.h"

#include <float.h>
#include <math.h>

enum {
    PROBES = 200
};

typedef struct inquiry {
    const kw_problem *problem;
    const kw_request *request;
    kw_result *result;
    double depth;
    const kw_table *roughest; /* the table whose doubts are largest for its size */
    double least_shift;       /* of a level, when the rows move within their doubts */
    kw_arena arena;
    kw_error *error;
} inquiry;

/* What a level must move by to be worth a word. */
static double threshold(const inquiry *q, int state) {
    return fmax(q->problem->tolerance * kw_energy_scale(q->result, state, q->depth),
                q->result->levels[state].error);
}

static const char *spaced_unit(const kw_problem *problem, char text[32]) {
    kw_format(text, 32, "%s%s", problem->energy_unit ? " " : "",
              problem->energy_unit ? problem->energy_unit : "");
    return text;
}

/* The table with each value raised by its doubt. *roughness is 0 if that is mere rounding. */
static kw_status raise_table(inquiry *q, const kw_table_link *link, kw_setting *setting, double *roughness) {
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

/* *rival stays NULL if every table is as good as exact. */
static kw_status make_rival(inquiry *q, kw_problem **rival) {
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
        count += roughness > 0;
        if (roughness > greatest) {
            greatest = roughness;
            q->roughest = link->table;
        }
    }
    return count > 0 ? kw_problem_derive(q->problem, count, settings, rival, q->error) : KW_OK;
}

static kw_status compare_levels(inquiry *q, const kw_result *rival) {
    const kw_result *result = q->result;
    int worst = -1;
    double least = INFINITY, most = 0;
    for (int s = 0; s < result->level_count && s < rival->level_count; s++) {
        double shift = fabs(rival->levels[s].value - result->levels[s].value);
        least = fmin(least, shift);
        if (shift > threshold(q, s) + rival->levels[s].error && shift > most) {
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
        q->roughest->name, result->levels[worst].index, most, spaced_unit(q->problem, unit), others);
}

static kw_status compare_solutions(inquiry *q, const kw_result *rival) {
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

static kw_status compare_with(inquiry *q, const kw_problem *rival) {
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

static kw_status warn_of_rows(inquiry *q) {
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

static bool has_condition_at(const kw_problem *problem, int side) {
    for (int i = 0; i < problem->condition_count; i++)
        if (problem->conditions[i].natural_side == side)
            return true;
    for (kw_node n = 0; n < kw_graph_size(problem->graph); n++) {
        kw_node_info node = kw_graph_node(problem->graph, n);
        if (node.op == KW_OP_END_VALUE && node.side == side)
            return true;
    }
    return problem->periodicity != KW_NOT_PERIODIC;
}

/* The table that put a wall at this end, where the user asked for none. An end at 0 is an origin. */
static const kw_table *table_ending_at(const kw_problem *problem, int side) {
    double end = problem->domain[side];
    if (!(problem->potential || problem->source->has_default_domain) || end == 0 || isinf(end))
        return NULL;
    for (const kw_table_link *link = problem->source->tables; link; link = link->next)
        if (kw_is_same_point(link->reach[side], end))
            return has_condition_at(problem, side) ? NULL : link->table;
    return NULL;
}

/* A wall where u decays like exp(-kappa x) raises its level by p u'^2 / (2 kappa), with p in the scale of the
 * weight. The rise is infinite for a state that does not decay there at all. */
static kw_status add_rises(inquiry *q, int unknown, double end, double *rises) {
    const kw_result *result = q->result;
    kw_coefficients c = kw_coefficients_at(q->problem, result->graph, unknown, unknown, end);
    double weight = 0, *slopes = rises + result->level_count;
    if (!result->weight || result->weight(result, unknown, unknown, 1, &end, &weight, NULL) != KW_OK)
        return KW_OK;
    KW_TRY(result->evaluate(result, 0, result->level_count, unknown, 1, 1, &end, slopes, q->error));
    for (int s = 0; s < result->level_count; s++) {
        double decay = (c.q - result->levels[s].value * c.w) / c.p;
        double pressure = fabs(c.p / c.w * weight) * slopes[s] * slopes[s];
        const double *b = result->breakpoints;
        if (decay > 0 && pressure > 0)
            rises[s] += pressure / (2 * sqrt(decay));
        else if (decay <= 0 && pressure * (b[result->intervals] - b[0]) > 100 * threshold(q, s))
            rises[s] = INFINITY;
    }
    return KW_OK;
}

static kw_status warn_of_end(inquiry *q, int side) {
    const kw_problem *problem = q->problem;
    const kw_result *result = q->result;
    const kw_table *table = table_ending_at(problem, side);
    if (!table)
        return KW_OK;
    double *rises = KW_NEW(&q->arena, double, 2 * result->level_count), end = problem->domain[side], most = 0;
    if (!rises)
        return KW_FAIL_MEMORY(q->error);
    for (int unknown = 0; unknown < problem->unknown_count; unknown++)
        KW_TRY(add_rises(q, unknown, end, rises));
    int first = -1, worst = -1;
    for (int s = 0; s < result->level_count; s++) {
        if (!(rises[s] > fmax(threshold(q, s), 1e-3 * q->least_shift)))
            continue;
        first = first < 0 ? s : first;
        worst = rises[s] > most ? s : worst;
        most = fmax(most, rises[s]);
    }
    if (first < 0)
        return KW_OK;
    char which[80], effect[160], unit[32];
    kw_format(which, sizeof which,
              first == worst && first + 1 == result->level_count ? "state %d presses"
                                                                 : "states from %d on press",
              result->levels[first].index);
    if (isinf(most))
        kw_format(effect, sizeof effect, "is all that holds state %d", result->levels[worst].index);
    else
        kw_format(effect, sizeof effect, "raises state %d by about %.0e%s", result->levels[worst].index, most,
                  spaced_unit(problem, unit));
    return kw_result_warn(
        q->result, q->error,
        "%s against the end of the table %s at %s = %g: the wall there %s. Extend the table, "
        "give it `outside` and a wider `domain`, or state the condition %s(%g) = 0 if the wall "
        "is real",
        which, table->name, problem->variable, end, effect, problem->unknowns[0], end);
}

kw_status kw_warn_of_tables(const kw_problem *problem, const kw_request *request, kw_result *result,
                            kw_error *error) {
    if (!problem->source->tables || !result->evaluate || (problem->eigenvalue && result->level_count == 0))
        return KW_OK;
    kw_error cause;
    inquiry q = {problem, request, result, kw_level_depth(problem, result), .error = &cause};
    kw_status status = warn_of_rows(&q);
    for (int side = 0; side < 2 && problem->eigenvalue && status == KW_OK; side++)
        status = warn_of_end(&q, side);
    kw_arena_release(&q.arena);
    return status == KW_OK ? KW_OK : KW_FAIL(error, status, "%s", cause.message);
}
