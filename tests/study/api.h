/* Short ways to the public API, and problems with closed forms. */
#ifndef KW_TESTS_STUDY_API_H
#define KW_TESTS_STUDY_API_H

#include "tests/support/suite.h"

#include <knotwave/study.h>

#include <math.h>

/* E = ((n + 1) pi / L)^2 */
#define BOX "equation: -u'' = E*u\neigenvalue: E\ndomain: [0, L]\nparameters: {L: pi}\n"
#define BRATU                                                                                                \
    "equation: u'' + lambda*c*exp(u) = 0\ndomain: [0, 1]\nboundary: [u(0) = 0, u(1) = 0]\n"                  \
    "parameters: {lambda: 3, c: 1}\n"
#define UPPER_BRANCH "guess: 8*x*(1 - x)\n"

/* u(1/2) = 2 log cosh t on Bratu's upper branch, where t is the larger root of t = sqrt(lambda / 8) cosh t.
 */
static inline double upper_bratu_middle(double lambda) {
    double t = 10;
    for (int step = 0; step < 1000; step++)
        t = acosh(t / sqrt(lambda / 8));
    return 2 * log(cosh(t));
}

static inline kw_problem *problem_of(const char *text) {
    kw_problem *problem;
    kw_error error;
    ck_assert_msg(kw_problem_parse(text, &problem, &error) == KW_OK, "%s", error.message);
    return problem;
}

static inline kw_options *new_options(void) {
    kw_options *options;
    ck_assert_int_eq(kw_options_create(&options, NULL), KW_OK);
    return options;
}

/* The result outlives its problem. */
static inline kw_result *result_of(const char *text, const kw_options *options) {
    kw_problem *problem = problem_of(text);
    kw_result *result;
    kw_error error;
    ck_assert_msg(kw_solve(problem, options, &result, &error) == KW_OK, "%s", error.message);
    kw_problem_destroy(problem);
    return result;
}

static inline double value_at(const kw_result *result, int state, double x) {
    double value;
    kw_error error;
    ck_assert_msg(kw_result_evaluate(result, state, 0, 0, 1, &x, &value, &error) == KW_OK, "%s",
                  error.message);
    return value;
}

/* A monitor that stops the call once it has been asked `*context` times. */
static inline int count_down(void *context, double done) {
    ck_assert(isnan(done) || (done >= 0 && done <= 1));
    return --*(int *)context <= 0;
}

#endif
