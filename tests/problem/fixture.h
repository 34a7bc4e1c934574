/* Loading problems and tables in tests. */
#ifndef KW_TESTS_PROBLEM_FIXTURE_H
#define KW_TESTS_PROBLEM_FIXTURE_H

#include "solver/formula/program.h"
#include "solver/problem/problem.h"
#include "tests/support/suite.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define assert_says(text, words) ck_assert_msg(strstr(text, words), "'%s' is not in: %s", words, text)

static inline kw_problem *create(kw_recipe recipe) {
    kw_problem *problem = NULL;
    kw_error error = {0};
    kw_status status = kw_problem_create(&recipe, &problem, &error);
    ck_assert_msg(status == KW_OK, "%s", error.message);
    return problem;
}

static inline kw_problem *parse(const char *text) {
    return create((kw_recipe){.text = text});
}

static inline kw_error refusal_of(kw_recipe recipe) {
    kw_problem *problem = NULL;
    kw_error error = {0};
    ck_assert_int_ne(kw_problem_create(&recipe, &problem, &error), KW_OK);
    ck_assert_ptr_null(problem);
    return error;
}

static inline double potential_at(const kw_problem *problem, double x) {
    return kw_evaluate(problem->graph, problem->potential[0], x);
}

/* Makes the problem `text` beside a file v.dat that holds `bytes`, and that is gone afterwards. */
static inline kw_status create_with_file(const char *text, const char *bytes, size_t size,
                                         kw_problem **problem, kw_error *error) {
    char folder[] = "/tmp/knotwave-XXXXXX", path[64];
    ck_assert_ptr_nonnull(mkdtemp(folder));
    snprintf(path, sizeof path, "%s/v.dat", folder);
    FILE *file = fopen(path, "wb");
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_eq(fwrite(bytes, 1, size, file), size);
    fclose(file);
    kw_status status = kw_problem_create(&(kw_recipe){.text = text, .folder = folder}, problem, error);
    unlink(path);
    rmdir(folder);
    return status;
}

static inline kw_problem *parse_with_file(const char *text, const char *rows) {
    kw_problem *problem = NULL;
    kw_error error = {0};
    kw_status status = create_with_file(text, rows, strlen(rows), &problem, &error);
    ck_assert_msg(status == KW_OK, "%s", error.message);
    return problem;
}

#endif
