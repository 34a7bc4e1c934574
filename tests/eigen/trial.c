#include "tests/eigen/trial.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void write_text(trial *problem, const char *format, ...) {
    size_t used = strlen(problem->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem->text + used, sizeof problem->text - used, format, arguments);
    va_end(arguments);
}

static kw_status solve(const char *text, bool functions, kw_result **result, kw_error *error) {
    kw_problem *problem = NULL;
    kw_options *options = NULL;
    ck_assert_msg(kw_problem_parse(text, &problem, error) == KW_OK, "%s", error->message);
    ck_assert_int_eq(kw_options_create(&options, error), KW_OK);
    kw_options_set_eigenfunctions(options, functions);
    kw_status status = kw_solve(problem, options, result, error);
    kw_options_destroy(options);
    kw_problem_destroy(problem);
    return status;
}

kw_result *solve_text(const char *text, bool functions, kw_status expected) {
    kw_result *result = NULL;
    kw_error error = {0};
    kw_status status = solve(text, functions, &result, &error);
    ck_assert_msg(status == expected, "status %d for\n%s\n%s", status, text, error.message);
    return result;
}

/* What the tolerance is relative to. A level that stands alone is judged by its reported error only. */
static double scale_of(const trial *problem, int s) {
    long double scale = problem->count > 3 ? fabsl(problem->levels[s]) : INFINITY;
    for (int j = s > 3 ? s - 3 : 0; j <= s + 3 && j < problem->count; j++)
        scale = j == s ? scale : fmaxl(scale, (problem->levels[j] - problem->levels[s]) / (j - s) / 100);
    return (double)scale;
}

void run_trial(const trial *problem, tally *sum) {
    kw_result *result = NULL;
    kw_error error = {0};
    kw_status status = solve(problem->text, false, &result, &error);
    bool met = status == KW_OK, beyond = status == KW_UNMET && problem->tolerance < 1e-11 &&
                                         strstr(error.message, "double precision");
    int faults = !(met || beyond) || kw_result_state_count(result) != problem->count;
    for (int s = 0; s < problem->count && faults == 0; s++) {
        double off = (double)fabsl(kw_result_eigenvalue(result, s) - problem->levels[s]),
               reported = kw_result_error(result, s);
        sum->worst = fmax(sum->worst, off / reported);
        faults += kw_result_index(result, s) != problem->first + s || !(off <= reported) ||
                  (met && off > problem->tolerance * scale_of(problem, s));
        if (faults)
            printf("state %d is off by %.2e, and reports %.2e\n", problem->first + s, off, reported);
    }
    if (faults)
        printf("%d states, %d expected; %s\n%s\n\n", result ? kw_result_state_count(result) : 0,
               problem->count, error.message, problem->text);
    fflush(stdout);
    sum->problems++;
    sum->levels += problem->count;
    sum->unmet += beyond;
    sum->faults += faults;
    kw_result_destroy(result);
}

void run_family(const char *name, int count, void (*draw)(uint64_t *seed, trial *problem)) {
    const char *asked = getenv("KNOTWAVE_TRIALS");
    uint64_t seed = 20;
    tally sum = {0};
    for (long i = asked ? strtol(asked, NULL, 10) : count; i > 0; i--) {
        trial problem = {0};
        draw(&seed, &problem);
        run_trial(&problem, &sum);
    }
    if (asked)
        printf("%s: %d problems, %d levels, %d faults, %d beyond double precision, true/reported error at "
               "most %.2f\n",
               name, sum.problems, sum.levels, sum.faults, sum.unmet, sum.worst);
    fflush(stdout);
    ck_assert_int_eq(sum.faults, 0);
    ck_assert_int_le(sum.unmet, sum.problems / 10);
}

void draw_request(uint64_t *seed, int available, bool all_bound, trial *problem) {
    problem->tolerance = random_scale(seed, 1e-13, 1e-4);
    write_text(problem, "tolerance: %.17g\n", problem->tolerance);
    if (all_bound && available <= MAX_LEVELS && random_integer(seed, 0, 1)) {
        problem->count = available;
        write_text(problem, "states: bound\n");
        return;
    }
    int last = random_integer(seed, 0, (random_integer(seed, 0, 3) ? 12 : 50)) % available;
    problem->first = random_integer(seed, 0, 2) ? 0 : random_integer(seed, 0, last);
    problem->count = last + 1 - problem->first;
    write_text(problem, "states: \"%d..%d\"\n", problem->first, last);
}
