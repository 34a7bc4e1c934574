/* Small problems that between them take most paths through the readers and the solvers. */
#ifndef KW_TESTS_SAFETY_PROBLEMS_H
#define KW_TESTS_SAFETY_PROBLEMS_H

#include <knotwave/solver.h>

static const char *const problem_texts[] = {
    "{equation: -u'' + 2*q*cos(2*x)*u = E*u, eigenvalue: E, domain: [0, pi], parameters: {q: 1}, states: 3}",
    "{potential: -1/x, domain: [0, inf], states: 2, observables: {r: x}, tolerance: 1e-6}",
    "{equation: -((1 - x^2)*u')' + abs(x)''*u = E*u, eigenvalue: E, domain: [-1, 1], states: 2, tolerance: "
    "1e-6}",
    "{potential: {table: " KW_SOURCE_DIR "/tests/safety/well.dat}, states: 2, tolerance: 1e-6}",
    "{potential: [[x^2, 1], [1, 2*x^2]], domain: [-4, 4], boundary: periodic, states: 2, tolerance: 1e-5}",
    "{equation: u'''' = E*u, eigenvalue: E, domain: [0, 1], states: all, basis: {order: 6, intervals: 4}}",
    "{equation: -(p*u')' = 1, functions: {p: 1 + step(x - cos(x))}, domain: [0, 1], boundary: [u(0) = 0, "
    "u(1) = 0]}",
    "{equation: u'' + exp(u) = 0, domain: [0, 1], boundary: [u(0) = 0, u(1) = 0], tolerance: 1e-6}",
    "{equation: u'' + 2/x*u' = u - exp(-x^2), domain: [0, inf], boundary: [u(inf) = 0], tolerance: 1e-5}",
};
enum {
    PROBLEM_COUNT = sizeof problem_texts / sizeof *problem_texts
};

/* One number that depends on the whole solve. */
static inline kw_status sample_result(const kw_result *result, double *value, kw_error *error) {
    double x = 0.625;
    if (kw_result_has_functions(result))
        return kw_result_evaluate(result, 0, 0, 0, 1, &x, value, error);
    *value = kw_result_eigenvalue(result, 0);
    return KW_OK;
}

static inline kw_status solve_and_sample(const kw_problem *problem, double *value, kw_error *error) {
    kw_result *result = NULL;
    kw_status status = kw_solve(problem, NULL, &result, error);
    if (status == KW_OK)
        status = sample_result(result, value, error);
    kw_result_destroy(result);
    return status;
}

static inline kw_status load_and_sample(const char *text, double *value, kw_error *error) {
    kw_problem *problem = NULL;
    kw_status status = kw_problem_parse(text, &problem, error);
    if (status == KW_OK)
        status = solve_and_sample(problem, value, error);
    kw_problem_destroy(problem);
    return status;
}

#endif
