#include "bench/support/timing.h"

#include <math.h>
#include <time.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

double bench_least_seconds(void (*work)(void *), void *context, double budget_seconds) {
    double least = INFINITY, end = now(), deadline = end + budget_seconds;
    do {
        double start = end;
        work(context);
        end = now();
        least = fmin(least, end - start);
    } while (end < deadline);
    return least;
}
