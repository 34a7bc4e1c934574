/* Order against accuracy: the runs on fixed bases. */
#include "solver/study/converge.h"

#include "lib/band.h"
#include "lib/fail.h"

#include <knotwave/basis.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    MAX_RUNS = 10000,
    MOST_TIMINGS = 5
};

static const double SECONDS_FOR_TIMING = 0.005; /* a run is repeated within this, and its best time kept */

typedef struct list {
    int count;
    const int *items;
} list;

typedef struct plan {
    list orders, meshes;
    int spacing_count;
    const char *const *spacings;
} plan;

static kw_status check_list(const char *what, list numbers, int low, int high, kw_error *error) {
    if (numbers.count < 0 || (numbers.count > 0 && !numbers.items))
        return KW_FAIL(error, KW_INVALID, "the list of %s is missing", what);
    for (int i = 0; i < numbers.count; i++)
        if (numbers.items[i] < low || numbers.items[i] > high)
            return KW_FAIL(error, KW_INVALID, "%s go from %d to %d, so %d will not do", what, low, high,
                           numbers.items[i]);
    return KW_OK;
}

static kw_status check_plan(const plan *asked, kw_error *error) {
    KW_TRY(check_list("orders", asked->orders, 2, KW_CONVERGE_MAX_ORDER, error));
    KW_TRY(check_list("intervals", asked->meshes, 1, KW_CONVERGE_MAX_INTERVALS, error));
    if (asked->spacing_count < 0 || (asked->spacing_count > 0 && !asked->spacings))
        return KW_FAIL(error, KW_INVALID, "the list of spacings is missing");
    for (int i = 0; i < asked->spacing_count; i++) {
        double points[2];
        if (!asked->spacings[i])
            return KW_FAIL(error, KW_INVALID, "spacing %d is NULL", i);
        if (strcmp(asked->spacings[i], KW_ADAPTED) != 0)
            KW_TRY(kw_breakpoints(asked->spacings[i], 0, 1, 1, points, error));
    }
    return KW_OK;
}

static int compare_integers(const void *first, const void *second) {
    return *(const int *)first - *(const int *)second;
}

/* Ascending, with no repeats. */
static kw_status sort_list(kw_arena *arena, list *numbers, kw_error *error) {
    int *items =
        kw_arena_grow(arena, numbers->items, (size_t)numbers->count, (size_t)numbers->count, sizeof *items);
    if (!items)
        return KW_FAIL_MEMORY(error);
    qsort(items, (size_t)numbers->count, sizeof *items, compare_integers);
    int kept = 0;
    for (int i = 0; i < numbers->count; i++)
        if (kept == 0 || items[i] != items[kept - 1])
            items[kept++] = items[i];
    *numbers = (list){kept, items};
    return KW_OK;
}

/* By theory, the error falls as h to this power. */
static double expected_rate(const kw_problem *problem, int equation_order, int order) {
    return problem->eigenvalue ? 2 * order - equation_order : order;
}

static kw_status lay_out_runs(kw_convergence *study, plan chosen, kw_error *error) {
    static const int usual_orders[] = {4, 6, 8, 10, 12};
    kw_arena *arena = &study->reference.arena;
    int meshes[KW_USUAL_MESH_COUNT];
    const char *spacing = kw_convergence_usual_spacing(study);
    kw_convergence_usual_meshes(study, spacing, meshes);
    if (chosen.orders.count == 0)
        chosen.orders = (list){sizeof usual_orders / sizeof *usual_orders, usual_orders};
    if (chosen.meshes.count == 0)
        chosen.meshes = (list){KW_USUAL_MESH_COUNT, meshes};
    if (chosen.spacing_count == 0)
        chosen.spacing_count = 1, chosen.spacings = &spacing;
    KW_TRY(sort_list(arena, &chosen.orders, error));
    KW_TRY(sort_list(arena, &chosen.meshes, error));

    double total = (double)chosen.spacing_count * chosen.orders.count * chosen.meshes.count;
    if (total > MAX_RUNS)
        return KW_FAIL(error, KW_INVALID, "that is %.0f runs, and the limit is %d", total, MAX_RUNS);
    if (!(study->runs = KW_NEW(arena, kw_run, total)))
        return KW_FAIL_MEMORY(error);
    for (int s = 0; s < chosen.spacing_count; s++) {
        kw_run blank = {
            .error = {NAN, NAN}, .seconds = NAN, .condition = NAN, .rate = NAN, .expected_rate = NAN};
        if (!(blank.spacing = kw_arena_copy_text(arena, chosen.spacings[s])))
            return KW_FAIL_MEMORY(error);
        for (int i = 0; i < chosen.orders.count * chosen.meshes.count; i++) {
            blank.order = chosen.orders.items[i / chosen.meshes.count];
            blank.intervals = chosen.meshes.items[i % chosen.meshes.count];
            study->runs[study->run_count++] = blank;
        }
    }
    return KW_OK;
}

/* Unlike the wall clock, this stands still while other programs have the core. */
static double processor_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static kw_status time_solve(const kw_problem *fixed, const kw_request *request, kw_result *result,
                            double *seconds, kw_error *error) {
    double spent = 0;
    for (int round = 0; round < MOST_TIMINGS && spent < SECONDS_FOR_TIMING; round++) {
        kw_result_release(result);
        double began = processor_seconds();
        KW_TRY(kw_solve_bare(fixed, request, result, error));
        double taken = processor_seconds() - began;
        *seconds = fmin(*seconds, taken);
        spent += taken;
    }
    return KW_OK;
}

/* Stays NaN where doubles cannot tell the breakpoints apart. */
static kw_status overlap_condition(const kw_result *result, double *condition, kw_error *error) {
    kw_basis *basis;
    kw_band overlap = {0};
    kw_status status = kw_basis_from_breakpoints(result->order, result->intervals + 1, result->breakpoints,
                                                 result->order, result->order, &basis, NULL);
    if (status == KW_OK)
        status = kw_basis_matrix(basis, basis, NULL, &overlap, NULL);
    if (status == KW_OK)
        status = kw_band_condition(&overlap, condition, NULL);
    kw_band_destroy(&overlap);
    kw_basis_destroy(basis);
    return status == KW_NO_MEMORY ? KW_FAIL_MEMORY(error) : KW_OK;
}

static kw_status measure_run(kw_arena *arena, const kw_convergence *study, const kw_request *request,
                             kw_run *run, kw_result *result, kw_error *error) {
    kw_problem fixed;
    KW_TRY(kw_convergence_pose(arena, study, run, &fixed, error));
    KW_TRY(time_solve(&fixed, request, result, &run->seconds, error));
    run->size = result->size;
    run->expected_rate = expected_rate(&fixed, result->equation_order, run->order);
    KW_TRY(kw_measure_deviation(&fixed, result, study->against_exact ? NULL : &study->reference, &run->error,
                                error));
    if (isnan(run->error.absolute))
        return KW_FAIL(error, KW_UNMET, "the true values are not finite numbers");
    return overlap_condition(result, &run->condition, error);
}

/* A basis that the solver refuses is noted, and the study goes on. */
static kw_status do_run(kw_convergence *study, const kw_request *request, kw_run *run, kw_error *error) {
    kw_arena arena = {0};
    kw_result result = {0};
    kw_error cause;
    kw_status status = measure_run(&arena, study, request, run, &result, &cause);
    kw_result_release(&result);
    kw_arena_release(&arena);
    if (status != KW_UNMET && status != KW_INVALID)
        return status == KW_OK ? KW_OK : KW_FAIL(error, status, "%s", cause.message);
    run->failure = kw_arena_copy_text(&study->reference.arena, cause.message);
    return run->failure ? KW_OK : KW_FAIL_MEMORY(error);
}

static double run_cost(const kw_run *run) {
    return (double)run->intervals * run->order * run->order;
}

static kw_status conduct(kw_convergence *study, const plan *asked, const kw_options *options,
                         kw_error *error) {
    kw_watch watch = {options, NAN};
    kw_request request = kw_watch_request(&watch);
    request.eigenfunctions = request.matrices = false;
    KW_TRY(kw_check_start(study->problem, request.start, error));
    KW_TRY(kw_convergence_find_reference(study, &request, error));
    KW_TRY(kw_convergence_find_breaks(study, error));
    KW_TRY(lay_out_runs(study, *asked, error));

    request.skip_estimate = true;
    if (!study->problem->eigenvalue && study->reference.evaluate)
        request.start = &study->reference; /* the same branch */
    double total = 0;
    for (int i = 0; i < study->run_count; i++)
        total += run_cost(&study->runs[i]);
    watch.done = 0;
    for (int i = 0; i < study->run_count; i++) {
        KW_TRY(kw_request_poll(&request, error));
        KW_TRY(do_run(study, &request, &study->runs[i], error));
        watch.done += run_cost(&study->runs[i]) / total;
    }
    kw_convergence_find_rates(study);
    return KW_OK;
}

kw_status kw_converge(const kw_problem *problem, int order_count, const int *orders, int mesh_count,
                      const int *intervals, int spacing_count, const char *const *spacings,
                      const kw_options *options, kw_convergence **study, kw_error *error) {
    if (study)
        *study = NULL;
    if (!problem || !study)
        return KW_FAIL(error, KW_INVALID, "kw_converge needs a problem, and a place for the study");
    plan asked = {{order_count, orders}, {mesh_count, intervals}, spacing_count, spacings};
    KW_TRY(check_plan(&asked, error));
    kw_convergence *made = calloc(1, sizeof *made);
    if (!made)
        return KW_FAIL_MEMORY(error);
    made->problem = kw_problem_retain(problem);
    kw_status status = conduct(made, &asked, options, error);
    if (status == KW_OK)
        *study = made;
    else
        kw_convergence_destroy(made);
    return status;
}

void kw_convergence_destroy(kw_convergence *study) {
    if (!study)
        return;
    kw_result_release(&study->reference);
    kw_problem_destroy(study->problem);
    free(study);
}
