#include "solver/study/truth.h"

#include "lib/fail.h"
#include "solver/formula/program.h"
#include "solver/study/probe.h"
#include "solver/study/solve.h"

#include <math.h>

enum {
    NEIGHBOURS = 3 /* on each side, over which the spacing of the levels is taken */
};

static double true_level(const kw_problem *problem, const kw_result *reference, int index) {
    if (!reference)
        return index >= 0 ? kw_evaluate(problem->graph, problem->exact[0], index) : NAN;
    int place = reference->level_count > 0 ? index - reference->levels[0].index : -1;
    return place >= 0 && place < reference->level_count ? reference->levels[place].value : NAN;
}

/* The level's size, or a hundredth of the spacing around it if that is larger. */
static double level_scale(const kw_problem *problem, const kw_result *result, const kw_result *reference,
                          int state) {
    double value = true_level(problem, reference, result->levels[state].index), spacing = 0;
    for (int step = -NEIGHBOURS; step <= NEIGHBOURS; step++) {
        if (step == 0 || state + step < 0 || state + step >= result->level_count)
            continue;
        double other = true_level(problem, reference, result->levels[state + step].index);
        spacing = fmax(spacing, fabs((other - value) / step));
    }
    double scale = fmax(fabs(value), spacing / 100);
    return scale > 0 ? scale : 1;
}

static void record(kw_deviation *deviation, double off, double scale) {
    deviation->absolute = fmax(deviation->absolute, off);
    deviation->relative = fmax(deviation->relative, off / scale);
}

static void compare_levels(const kw_problem *problem, const kw_result *result, const kw_result *reference,
                           kw_deviation *deviation) {
    for (int state = 0; state < result->level_count; state++) {
        const kw_level *level = &result->levels[state];
        record(deviation, fabs(level->value - true_level(problem, reference, level->index)),
               level_scale(problem, result, reference, state));
    }
}

static kw_status true_values(kw_arena *arena, const kw_problem *problem, const kw_result *reference,
                             int unknown, kw_points points, double *values, kw_error *error) {
    if (reference)
        return reference->evaluate(reference, 0, 1, unknown, 0, points.count, points.x, values, error);
    const kw_program *program;
    KW_TRY(kw_program_compile(arena, problem->graph, 1, &problem->exact[unknown], 0, NULL, &program, error));
    return kw_program_run(program, points.count, points.x, NULL, values, error);
}

/* On points that follow the mesh of `guide`. Those where `exact` is 0/0 or infinite are passed over. */
static kw_status compare_solutions(kw_arena *arena, const kw_problem *problem, const kw_result *result,
                                   const kw_result *reference, const kw_result *guide,
                                   kw_deviation *deviation, kw_error *error) {
    kw_points points;
    KW_TRY(kw_probe_mesh(arena, guide, guide->intervals > 10000 ? 4 : 2 * guide->order, &points, error));
    double *found = KW_NEW(arena, double, points.count), *truth = KW_NEW(arena, double, points.count);
    if (!found || !truth)
        return KW_FAIL_MEMORY(error);
    for (int unknown = 0; unknown < problem->unknown_count; unknown++) {
        KW_TRY(result->evaluate(result, 0, 1, unknown, 0, points.count, points.x, found, error));
        KW_TRY(true_values(arena, problem, reference, unknown, points, truth, error));
        double scale = kw_largest_magnitude(points.count, truth);
        for (size_t p = 0; p < points.count; p++)
            if (isfinite(truth[p]))
                record(deviation, isnan(found[p]) ? INFINITY : fabs(found[p] - truth[p]),
                       scale > 0 ? scale : 1);
    }
    return KW_OK;
}

kw_status kw_measure_deviation(const kw_problem *problem, const kw_result *result, const kw_result *reference,
                               kw_deviation *deviation, kw_error *error) {
    *deviation = (kw_deviation){NAN, NAN};
    if (problem->eigenvalue)
        compare_levels(problem, result, reference, deviation);
    if (problem->eigenvalue || !result->evaluate)
        return KW_OK;
    kw_arena arena = {0};
    kw_status status = compare_solutions(&arena, problem, result, reference, result, deviation, error);
    if (status == KW_OK && reference) /* whose mesh knows of layers that a coarse one steps over */
        status = compare_solutions(&arena, problem, result, reference, reference, deviation, error);
    kw_arena_release(&arena);
    return status;
}

double kw_result_true_error(const kw_result *result, int state) {
    const kw_problem *problem = kw_result_problem(result);
    if (!problem->exact || state < 0 || state >= kw_result_state_count(result))
        return NAN;
    if (problem->eigenvalue)
        return fabs(result->levels[state].value - true_level(problem, NULL, result->levels[state].index));
    kw_deviation deviation;
    return kw_measure_deviation(problem, result, NULL, &deviation, NULL) == KW_OK ? deviation.absolute : NAN;
}
