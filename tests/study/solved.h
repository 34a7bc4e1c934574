/* Solving problems for the tests of quantities and warnings. */
#ifndef KW_TESTS_STUDY_SOLVED_H
#define KW_TESTS_STUDY_SOLVED_H

#include "tests/problem/fixture.h"

#include <knotwave/solver.h>

/* Destroys the problem. */
static inline kw_result *solve_problem(kw_problem *problem, bool eigenfunctions) {
    kw_options *options = NULL;
    kw_result *result = NULL;
    kw_error error = {0};
    ck_assert_int_eq(kw_options_create(&options, NULL), KW_OK);
    kw_options_set_eigenfunctions(options, eigenfunctions);
    kw_status status = kw_solve(problem, options, &result, &error);
    ck_assert_msg(status == KW_OK, "%s", error.message);
    kw_options_destroy(options);
    kw_problem_destroy(problem);
    return result;
}

/* The first warning with these words, or NULL. */
static inline const char *warning_with(const kw_result *result, const char *words) {
    for (int i = 0; i < kw_result_warning_count(result); i++)
        if (strstr(kw_result_warning(result, i), words))
            return kw_result_warning(result, i);
    return NULL;
}

#define assert_no_warning(result)                                                                            \
    ck_assert_msg(kw_result_warning_count(result) == 0, "%s", kw_result_warning(result, 0))

#endif
