/* Threads load, solve and read at once, sharing a problem and a result. CI runs this under ThreadSanitizer.
 */
#include "tests/safety/problems.h"
#include "tests/support/suite.h"

#include <pthread.h>

enum {
    THREADS = 4,
    WAYS = 4
};

typedef struct worker {
    pthread_barrier_t *start;
    const char *text;
    const kw_problem *problem;
    kw_result *result; /* the worker is one of its owners */
    double values[WAYS];
    kw_status status;
    kw_error error;
} worker;

static kw_status use_everything(worker *w) {
    kw_problem *derived = NULL;
    kw_status status = solve_and_sample(w->problem, &w->values[0], &w->error);
    if (status == KW_OK)
        status = load_and_sample(w->text, &w->values[1], &w->error);
    if (status == KW_OK)
        status = kw_problem_derive(w->problem, 1, &(kw_setting){.key = "title", .text = "a copy"}, &derived,
                                   &w->error);
    if (status == KW_OK)
        status = solve_and_sample(derived, &w->values[2], &w->error);
    kw_problem_destroy(derived);
    return status == KW_OK ? sample_result(w->result, &w->values[3], &w->error) : status;
}

static void *work(void *context) {
    worker *w = context;
    pthread_barrier_wait(w->start);
    w->status = use_everything(w);
    kw_result_destroy(w->result);
    return NULL;
}

START_TEST(concurrent_solves_give_the_same_bits_as_a_lone_one) {
    kw_problem *problem = NULL;
    kw_result *result = NULL;
    kw_error error = {0};
    double expected;
    ck_assert_msg(kw_problem_parse(problem_texts[_i], &problem, &error) == KW_OK, "%s", error.message);
    ck_assert_msg(kw_solve(problem, NULL, &result, &error) == KW_OK, "%s", error.message);
    ck_assert_int_eq(sample_result(result, &expected, NULL), KW_OK);

    pthread_barrier_t start;
    pthread_t threads[THREADS];
    worker workers[THREADS];
    ck_assert_int_eq(pthread_barrier_init(&start, NULL, THREADS), 0);
    for (int t = 0; t < THREADS; t++) {
        workers[t] = (worker){.start = &start,
                              .text = problem_texts[_i],
                              .problem = problem,
                              .result = kw_result_retain(result)};
        ck_assert_int_eq(pthread_create(&threads[t], NULL, work, &workers[t]), 0);
    }
    kw_result_destroy(result);
    for (int t = 0; t < THREADS; t++) {
        ck_assert_int_eq(pthread_join(threads[t], NULL), 0);
        ck_assert_msg(workers[t].status == KW_OK, "%s", workers[t].error.message);
        for (int way = 0; way < WAYS; way++)
            ck_assert_double_eq(workers[t].values[way], expected);
    }
    pthread_barrier_destroy(&start);
    kw_problem_destroy(problem);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, concurrent_solves_give_the_same_bits_as_a_lone_one, 0, PROBLEM_COUNT);
}
