/* Solving boundary-value problems in tests, and holding them to their `exact`. */
#ifndef KW_TESTS_BVP_FIXTURE_H
#define KW_TESTS_BVP_FIXTURE_H

#include "tests/problem/fixture.h"

#include <knotwave/solver.h>

#include <float.h>

/* A problem with an equation, a domain, conditions, and the keys in `more`. */
#define PROBLEM(equation, domain, boundary, more)                                                            \
    "equation: " equation "\ndomain: [" domain "]\nboundary: [" boundary "]\n" more "\n"
#define EXACT(formula) "exact: " formula "\n"

typedef struct outcome {
    kw_status status;
    kw_result *result;
    kw_error error;
} outcome;

/* A tolerance of 0 is the problem's own. */
static inline outcome attempt(const char *text, double tolerance, const kw_options *options) {
    kw_setting setting = {.key = "tolerance", .number = tolerance};
    kw_problem *problem =
        create((kw_recipe){.text = text, .settings = &setting, .setting_count = tolerance > 0});
    outcome found = {0};
    found.status = kw_solve(problem, options, &found.result, &found.error);
    kw_problem_destroy(problem);
    return found;
}

static inline kw_result *solve(const char *text, double tolerance, const kw_options *options) {
    outcome found = attempt(text, tolerance, options);
    ck_assert_msg(found.status == KW_OK, "%s%s", text, found.error.message);
    return found.result;
}

static inline double value_at(const kw_result *result, int unknown, int derivative, double x) {
    double value = NAN;
    ck_assert_int_eq(kw_result_evaluate(result, 0, unknown, derivative, 1, &x, &value, NULL), KW_OK);
    return value;
}

enum {
    SAMPLES_PER_INTERVAL = 7
};

/* Points on every interval, the ends among them, for i from 0 to SAMPLES_PER_INTERVAL * intervals. */
static inline double sample_point(const kw_result *result, int i) {
    const double *edges = kw_result_breakpoints(result) + i / SAMPLES_PER_INTERVAL;
    int step = i % SAMPLES_PER_INTERVAL;
    return step ? edges[0] + (edges[1] - edges[0]) * step / SAMPLES_PER_INTERVAL : edges[0];
}

/* The largest error of one unknown, and in *size its largest value. Where `exact` is 0/0 it is passed over.
 */
static inline double true_error(const kw_result *result, int unknown, double *size) {
    const kw_problem *problem = kw_result_problem(result);
    double off = *size = 0;
    for (int i = 0; i <= SAMPLES_PER_INTERVAL * kw_result_intervals(result); i++) {
        double x = sample_point(result, i), exact = kw_evaluate(problem->graph, problem->exact[unknown], x);
        double value = value_at(result, unknown, 0, x);
        ck_assert(isfinite(value));
        off = fmax(off, fabs(value - exact));
        *size = fmax(*size, fabs(exact));
    }
    ck_assert(isfinite(off));
    return off;
}

static inline void assert_exact(const char *text, double tolerance) {
    kw_result *result = solve(text, tolerance, NULL);
    for (int unknown = 0; kw_problem_unknown(kw_result_problem(result), unknown); unknown++) {
        double size = 0, off = true_error(result, unknown, &size), error = kw_result_error(result, 0);
        ck_assert_msg(off <= error + 8 * DBL_EPSILON * size, "%sis off by %g, with an error of %g", text, off,
                      error);
        ck_assert_msg(off <= tolerance * (size > 0 ? size : 1), "%sis off by %g of %g", text, off, size);
    }
    kw_result_destroy(result);
}

/* Defines a test that holds each problem of an array to its `exact`, at a tight and a loose tolerance. */
#define EXACT_TEST(problems)                                                                                 \
    START_TEST(problems##_match_closed_forms) {                                                              \
        assert_exact((problems)[_i / 2], _i % 2 ? 1e-5 : 1e-10);                                             \
    }                                                                                                        \
    END_TEST
#define ADD_EXACT_TEST(tests, problems)                                                                      \
    tcase_add_loop_test(tests, problems##_match_closed_forms, 0, 2 * COUNT(problems))

#endif
