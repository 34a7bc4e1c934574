/* Timing on a machine that may be busy with other work. */
#ifndef KW_BENCH_TIMING_H
#define KW_BENCH_TIMING_H

/* The shortest call of work(context), by the wall clock. Calls it once, and again until the budget is spent.
 */
double bench_least_seconds(void (*work)(void *), void *context, double budget_seconds);

#endif
