/* Eight states of the oscillator on very fine fixed bases, and LAPACK's dsbgvx on the same matrices. */
#include "bench/support/timing.h"

#include <knotwave/solver.h>

#include <lapacke.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

enum {
    STATES = 8
};

typedef struct job {
    int intervals;
    kw_options *options;
    kw_result *result;
    double error; /* the worst, relative */
} job;

static void give_up(const char *reason) {
    fprintf(stderr, "scaling: %s\n", reason);
    exit(EXIT_FAILURE);
}

static void solve(void *context) {
    job *work = context;
    char text[200];
    snprintf(text, sizeof text,
             "potential: x^2/2\ndomain: [-10, 10]\nstates: %d\nbasis: {order: 8, intervals: %d}", STATES,
             work->intervals);
    kw_result_destroy(work->result);
    kw_problem *problem = NULL;
    kw_error error;
    if (kw_problem_parse(text, &problem, &error) || kw_solve(problem, work->options, &work->result, &error))
        give_up(error.message);
    kw_problem_destroy(problem);
    for (int n = 0; n < STATES; n++)
        work->error = fmax(work->error, fabs(kw_result_eigenvalue(work->result, n) / (n + 0.5) - 1));
    if (kw_result_state_count(work->result) != STATES || !(work->error <= 1e-12))
        give_up("the eigenvalues are not right to 1e-12");
}

/* Values only: its vectors would cost n³ operations. It overwrites the matrices, so it runs once. */
static void solve_by_lapack(void *context) {
    job *work = context;
    const kw_band *a = kw_result_matrix(work->result, 0), *b = kw_result_matrix(work->result, 1);
    double *values = calloc((size_t)a->rows, sizeof *values);
    lapack_int found = 0;
    if (!values ||
        LAPACKE_dsbgvx(LAPACK_COL_MAJOR, 'N', 'I', 'L', a->rows, a->lower, b->lower, a->data, a->stride,
                       b->data, b->stride, NULL, 1, 0, 0, 1, STATES, 0, &found, values, NULL, 1, NULL))
        give_up("dsbgvx failed");
    for (int n = 0; n < STATES; n++)
        work->error = fmax(work->error, fabs(values[n] / (n + 0.5) - 1));
    free(values);
}

static double print_solve(int intervals) {
    job work = {.intervals = intervals};
    double seconds = bench_least_seconds(solve, &work, 2);
    kw_result_destroy(work.result);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("| Knotwave | %d,000 | %.0f ms | %.0e | %.0f MB |\n", intervals / 1000, 1e3 * seconds, work.error,
           1024e-6 * (double)usage.ru_maxrss);
    return seconds;
}

static double print_lapack(int intervals) {
    job work = {.intervals = intervals};
    if (kw_options_create(&work.options, NULL))
        give_up("out of memory");
    kw_options_set_matrices(work.options, 1);
    solve(&work);
    double seconds = bench_least_seconds(solve_by_lapack, &work, 0);
    printf("| `dsbgvx`, values only | %d,000 | %.1f s | %.0e | |\n", intervals / 1000, seconds, work.error);
    kw_result_destroy(work.result);
    kw_options_destroy(work.options);
    return seconds;
}

int main(void) {
    puts("| solver | intervals | time | relative error | peak memory |\n| --- | ---: | ---: | ---: | ---: |");
    double small = print_solve(10000), large = print_solve(100000), lapack = print_lapack(10000);
    printf("\nTen times the mesh takes **%.1f** times as long. `dsbgvx` takes **%.0f** times as long as the "
           "whole solve.\n",
           large / small, lapack / small);
    return EXIT_SUCCESS;
}
