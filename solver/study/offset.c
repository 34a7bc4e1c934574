/* The tolerance is relative to an eigenvalue's size. Where a constant such as a molecule's electronic energy
 * makes up nearly all of that, the digits that matter are those of the rest. */
#include "solver/study/quantities.h"

#include "lib/fail.h"
#include "solver/formula/program.h"
#include "solver/problem/coefficients.h"

#include <float.h>
#include <math.h>

enum {
    LARGE = 100 /* a constant this many times the rest */
};

static double potential_at(const kw_problem *problem, const kw_result *result, double x) {
    if (problem->potential)
        return kw_evaluate(problem->graph, problem->potential[0], x);
    kw_coefficients c = kw_coefficients_at(problem, result->graph, 0, 0, x);
    return c.q / c.w;
}

/* The mesh is densest where the states live, so its quartiles sample the potential there. */
double kw_level_depth(const kw_problem *problem, const kw_result *result) {
    if (result->level_count == 0 || !result->breakpoints || !result->graph)
        return INFINITY;
    double lowest = result->levels[0].value, depth = result->levels[result->level_count - 1].value - lowest;
    const double *b = result->breakpoints;
    for (int quartile = 1; quartile <= 3 && LARGE * depth < fabs(lowest); quartile++) {
        int i = result->intervals * quartile / 4;
        double distance = fabs(potential_at(problem, result, b[i] + 0.4 * (b[i + 1] - b[i])) - lowest);
        depth = distance <= depth ? depth : distance;
    }
    return depth > 0 && LARGE * depth < fabs(lowest) ? depth : INFINITY;
}

double kw_energy_scale(const kw_result *result, int state, double depth) {
    const kw_level *level = &result->levels[state];
    double above = state + 1 < result->level_count ? level[1].value - level->value : 0;
    double below = state > 0 ? level->value - level[-1].value : 0;
    return fmin(depth, fmax(fabs(level->value), fmax(above, below) / 100));
}

static double largest_error(const kw_result *result) {
    double largest = 0;
    for (int s = 0; s < result->level_count; s++)
        largest = fmax(largest, result->levels[s].error);
    return largest;
}

kw_status kw_resolve_spacings(const kw_problem *problem, const kw_request *request, kw_result *result,
                              kw_error *error) {
    /* Refined eigenfunctions have already given their eigenvalues twice the digits. */
    if (result->level_count == 0 || request->eigenfunctions || kw_has_fixed_basis(problem))
        return KW_OK;
    double size = fabs(result->levels[0].value), reached = largest_error(result);
    if (reached < 32 * DBL_EPSILON * size)
        return KW_OK;
    kw_problem tighter = *problem;
    tighter.tolerance = fmax(problem->tolerance * kw_level_depth(problem, result) / size, 32 * DBL_EPSILON);
    if (!(reached > tighter.tolerance * size) || tighter.tolerance >= problem->tolerance)
        return KW_OK;
    kw_result other = {0};
    kw_error cause;
    kw_status status = kw_solve_bare(&tighter, request, &other, &cause);
    if (status <= KW_UNMET && other.level_count == result->level_count && largest_error(&other) < reached) {
        kw_result first = *result;
        *result = other;
        other = first;
    }
    kw_result_release(&other);
    return status == KW_NO_MEMORY || status == KW_INTERRUPTED ? KW_FAIL(error, status, "%s", cause.message)
                                                              : KW_OK;
}
