/* Eight states of the oscillator on very fine fixed bases, and LAPACK's dsbgvx on the same matrices. */
#include "bench/support/timing.h"

#include <knotwave/solver.h>

#include <lapacke.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    STATES = 8,
    PROCESSES = 7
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

typedef struct timing {
    double first, repeated; /* seconds */
    double error, megabytes;
} timing;

/* In a new process, so that the first solve is the first to touch its memory. */
static timing time_apart(int intervals) {
    int ends[2];
    timing found;
    fflush(stdout);
    pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0)
        give_up("could not start a process");
    if (child == 0) {
        job work = {.intervals = intervals};
        found.first = bench_least_seconds(solve, &work, 0);
        found.repeated = bench_least_seconds(solve, &work, 0.3);
        found.error = work.error;
        struct rusage usage;
        getrusage(RUSAGE_SELF, &usage);
        found.megabytes = 1024e-6 * (double)usage.ru_maxrss;
        _exit(write(ends[1], &found, sizeof found) != sizeof found);
    }
    close(ends[1]);
    if (read(ends[0], &found, sizeof found) != sizeof found)
        give_up("the solve failed");
    close(ends[0]);
    waitpid(child, NULL, 0);
    return found;
}

static timing print_solve(int intervals) {
    timing best = time_apart(intervals);
    for (int run = 1; run < PROCESSES; run++) {
        timing next = time_apart(intervals);
        best.first = fmin(best.first, next.first);
        best.repeated = fmin(best.repeated, next.repeated);
    }
    printf("| Knotwave | %d,000 | %.0f ms | %.0f ms | %.1g | %.0f MB |\n", intervals / 1000, 1e3 * best.first,
           1e3 * best.repeated, best.error, best.megabytes);
    return best;
}

static double print_lapack(int intervals) {
    job work = {.intervals = intervals};
    if (kw_options_create(&work.options, NULL))
        give_up("out of memory");
    kw_options_set_matrices(work.options, 1);
    solve(&work);
    double seconds = bench_least_seconds(solve_by_lapack, &work, 0);
    printf("| `dsbgvx`, values only | %d,000 | %.1f s | | %.0e | |\n", intervals / 1000, seconds, work.error);
    kw_result_destroy(work.result);
    kw_options_destroy(work.options);
    return seconds;
}

int main(void) {
    puts("| solver | intervals | first solve | repeated | relative error | peak memory |");
    puts("| --- | ---: | ---: | ---: | ---: | ---: |");
    timing small = print_solve(10000), large = print_solve(100000);
    double lapack = print_lapack(10000);
    printf("\nTen times the mesh takes **%.1f** times as long, or %.1f times in repeated solves.\n",
           large.first / small.first, large.repeated / small.repeated);
    printf("`dsbgvx` takes **%.0f** times as long as a first solve.\n", lapack / small.first);
    return EXIT_SUCCESS;
}
