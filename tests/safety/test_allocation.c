/* Each allocation of a load and a solve fails in turn: alone, and with all that follow it. */
#include "tests/safety/allocator.h"
#include "tests/safety/problems.h"
#include "tests/support/suite.h"

#include <knotwave/study.h>

#include <math.h>
#include <string.h>

typedef kw_status task(const char *text, double *value, kw_error *error);

/* A task may get by without the memory, as qsort does, but its answer must then be the same. */
static void fail_each_allocation(task *run, const char *text, kw_status usual, bool stays_failed) {
    double expected = 0;
    kw_error error = {0};
    ck_assert_msg(run(text, &expected, &error) == usual, "%s: %s", text, error.message);
    for (long doomed = 0;; doomed++) {
        double value = 0;
        error = (kw_error){0};
        arm_allocator(doomed, stays_failed);
        kw_status status = run(text, &value, &error);
        allocation_tally tally = disarm_allocator();
        bool gave_up = status == KW_NO_MEMORY && error.status == status && strstr(error.message, "memory");
        bool got_by = status == usual && fabs(value - expected) <= 1e-12 * fabs(expected);
        ck_assert_msg(tally.unreleased == 0 && (got_by || (gave_up && doomed < tally.requests)),
                      "%s: allocation %ld: status %d, %ld leaked, %.17g for %.17g: %s", text, doomed, status,
                      tally.unreleased, value, expected, error.message);
        if (doomed >= tally.requests) {
            ck_assert_int_gt(doomed, 0);
            return;
        }
    }
}

START_TEST(a_solve_survives) {
    fail_each_allocation(load_and_sample, problem_texts[_i / 2], KW_OK, _i % 2);
}

static const struct {
    const char *text;
    kw_status status;
} refused[] = {
    {"potential: 1/2x\ndomain: [0, 1]", KW_INVALID},
    {"potential: x\n\tdomain: [0, 1", KW_INVALID},
    {"{potential: -x^2, domain: [0, inf]}", KW_UNMET},
    {"{equation: u'' = 1, domain: [0, 1], boundary: [u'(0) = 0, u'(1) = 0]}", KW_UNMET},
};

START_TEST(a_refusal_survives) {
    fail_each_allocation(load_and_sample, refused[_i / 2].text, refused[_i / 2].status, _i % 2);
}

typedef struct sweep_total {
    double sum;
    kw_error failure;
} sweep_total;

static int add_eigenvalue(void *context, size_t point, const double *values, const kw_result *result,
                          const kw_error *failure) {
    (void)point;
    (void)values;
    sweep_total *total = context;
    if (failure)
        total->failure = *failure;
    else
        total->sum += kw_result_eigenvalue(result, 0);
    return 0;
}

static kw_status run_studies(const kw_problem *problem, kw_options *options, double *value, kw_error *error) {
    sweep_total total = {0};
    kw_options_set_threads(options, 1);
    kw_status status =
        kw_sweep(problem, 1, (const char *[]){"q"}, (const size_t[]){2},
                 (const double *[]){(const double[]){1, 2}}, options, add_eigenvalue, &total, error);
    if (status == KW_UNMET) { /* a sweep goes on past a point that fails, and tells the receiver why */
        *error = total.failure;
        return error->status;
    }
    *value = total.sum;
    kw_convergence *study = NULL;
    if (status == KW_OK)
        status = kw_converge(problem, 1, (const int[]){4}, 1, (const int[]){6}, 1, (const char *[]){"linear"},
                             options, &study, error);
    if (status == KW_OK)
        *value += kw_convergence_figure(study, 0, KW_RUN_ERROR);
    kw_convergence_destroy(study);
    return status;
}

static kw_status find_matrix_elements(const kw_problem *problem, kw_options *options, double *value,
                                      kw_error *error) {
    kw_result *result = NULL;
    double elements[4], overlaps[4];
    kw_options_set_eigenfunctions(options, 1);
    kw_options_set_matrices(options, 1);
    kw_status status = kw_solve(problem, options, &result, error);
    if (status == KW_OK)
        status = kw_result_matrix_elements(result, "q*x", elements, NULL, NULL, error);
    if (status == KW_OK)
        status = kw_result_overlaps(result, result, overlaps, NULL, NULL, error);
    if (status == KW_OK)
        *value += elements[1] + overlaps[0];
    kw_result_destroy(result);
    return status;
}

static kw_status use_the_rest(const char *text, double *value, kw_error *error) {
    kw_problem *problem = NULL;
    kw_options *options = NULL;
    kw_status status = kw_problem_parse(text, &problem, error);
    if (status == KW_OK)
        status = kw_options_create(&options, error);
    if (status == KW_OK)
        status = run_studies(problem, options, value, error);
    if (status == KW_OK)
        status = find_matrix_elements(problem, options, value, error);
    kw_options_destroy(options);
    kw_problem_destroy(problem);
    return status;
}

START_TEST(studies_and_matrix_elements_survive) {
    const char *text = "{potential: q*x, domain: [0, 1], parameters: {q: 1}, states: 2, tolerance: 1e-5}";
    fail_each_allocation(use_the_rest, text, KW_OK, _i);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_solve_survives, 0, 2 * PROBLEM_COUNT);
    tcase_add_loop_test(tests, a_refusal_survives, 0, 2 * sizeof refused / sizeof *refused);
    tcase_add_loop_test(tests, studies_and_matrix_elements_survive, 0, 2);
}
