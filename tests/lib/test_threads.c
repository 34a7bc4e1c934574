/* Threads share a spline and its basis. Under ThreadSanitizer, any write to them shows. */
#include "tests/lib/fixture.h"

#include <pthread.h>

enum {
    THREADS = 4,
    POINTS = 2000,
    ORDER = 7
};

typedef struct job {
    const kw_spline *spline;
    const double *x;
    int failures;
    struct {
        double values[POINTS], rows[POINTS * ORDER], overlap;
        int first[POINTS];
    } found;
} job;

static void *work(void *context) {
    job *j = context;
    const kw_basis *basis = kw_spline_basis(j->spline);
    kw_band overlap;
    j->failures = !!kw_spline_evaluate(j->spline, 1, KW_OUTSIDE_ERROR, POINTS, j->x, j->found.values, NULL) +
                  !!kw_basis_evaluate(basis, 0, POINTS, j->x, j->found.first, j->found.rows, NULL) +
                  !!kw_basis_matrix(basis, basis, NULL, &overlap, NULL);
    j->found.overlap = kw_band_get(&overlap, 1, 2);
    kw_band_destroy(&overlap);
    return NULL;
}

START_TEST(threads_get_the_numbers_of_a_single_thread) {
    uint64_t seed = 1;
    kw_arena arena = {0};
    kw_spline *spline = random_spline(&seed, ORDER, CLAMPED, 1);
    const double *x = random_points(&arena, &seed, kw_spline_basis(spline), POINTS);
    job *jobs = KW_NEW(&arena, job, THREADS + 1), *alone = &jobs[THREADS];
    pthread_t threads[THREADS];
    for (int i = 0; i <= THREADS; i++) {
        jobs[i].spline = spline;
        jobs[i].x = x;
    }
    for (int i = 0; i < THREADS; i++)
        ck_assert_int_eq(pthread_create(&threads[i], NULL, work, &jobs[i]), 0);
    work(alone);
    for (int i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
        ck_assert_int_eq(jobs[i].failures, 0);
        ck_assert_mem_eq(&jobs[i].found, &alone->found, sizeof alone->found);
    }
    kw_spline_destroy(spline);
    kw_arena_release(&arena);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, threads_get_the_numbers_of_a_single_thread);
}
