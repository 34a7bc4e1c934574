/* Times whole solves, from the problem's text to the result and its release.
 *
 *   time_solve SAMPLES BUDGET PROBLEM_TEXT
 *
 * With SAMPLES above 0, every function is also evaluated at that many points. Repeats for BUDGET seconds, and
 * prints the least seconds and the process's peak memory in bytes. A long budget suits a profiler. */
#include "bench/support/timing.h"

#include <knotwave/solver.h>

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

typedef struct job {
    const char *text;
    size_t samples;
    kw_status status;
    kw_error error;
} job;

static kw_status sample(job *work, const kw_result *result) {
    const double *breakpoints = kw_result_breakpoints(result);
    double from = breakpoints[0], to = breakpoints[kw_result_intervals(result)];
    double *x = malloc(work->samples * (size_t)(kw_result_state_count(result) + 1) * sizeof *x);
    kw_status status = x ? KW_OK : KW_NO_MEMORY;
    for (size_t p = 0; x && p < work->samples; p++)
        x[p] = from + (to - from) * ((double)p + 0.5) / (double)work->samples;
    for (int unknown = 0; status == KW_OK && kw_problem_unknown(kw_result_problem(result), unknown);
         unknown++)
        status =
            kw_result_evaluate_all(result, unknown, 0, work->samples, x, x + work->samples, &work->error);
    free(x);
    return status;
}

static void solve(void *context) {
    job *work = context;
    kw_problem *problem = NULL;
    kw_options *options = NULL;
    kw_result *result = NULL;
    kw_status status = kw_problem_parse(work->text, &problem, &work->error);
    if (status == KW_OK && work->samples > 0)
        status = kw_options_create(&options, &work->error);
    if (options)
        kw_options_set_eigenfunctions(options, 1);
    if (status == KW_OK)
        status = kw_solve(problem, options, &result, &work->error);
    if (status == KW_OK && work->samples > 0)
        status = sample(work, result);
    kw_result_destroy(result);
    kw_options_destroy(options);
    kw_problem_destroy(problem);
    work->status = status;
}

int main(int count, char **arguments) {
    if (count != 4) {
        fputs("usage: time_solve SAMPLES BUDGET PROBLEM_TEXT\n", stderr);
        return 2;
    }
    job work = {.text = arguments[3], .samples = strtoul(arguments[1], NULL, 10)};
    double seconds = bench_least_seconds(solve, &work, strtod(arguments[2], NULL));
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("%.9f %ld\n", seconds, 1024 * usage.ru_maxrss);
    if (work.status != KW_OK)
        fprintf(stderr, "%s\n", work.error.message);
    return work.status != KW_OK;
}
