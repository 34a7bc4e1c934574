/* A sweep on many threads. They claim chains of points in order, and leave the results in a ring, from which
 * the calling thread hands them out. A chain is one point, or a whole line of the grid if a branch is
 * followed. Which solution a point starts from depends on the grid alone, so the threads have no say in the
 * numbers. */
#include "lib/fail.h"
#include "solver/study/grid.h"
#include "solver/study/solve.h"

#include <knotwave/study.h>

#include <pthread.h>
#include <time.h>

#ifdef _OPENMP
#include <omp.h>
#endif

enum {
    SLOTS_A_THREAD = 32,
    SLOTS_FOR_LINES = 512,
    NANOSECONDS_BETWEEN_POLLS = 10000000
};

static const double LONG_SOLVE = 0.05; /* seconds, after which the caller hands out results in mid-solve */

typedef struct slot {
    bool ready;
    kw_status status;
    kw_result *result;
    kw_error failure;
} slot;

typedef struct sweep {
    kw_grid grid;
    kw_options options;
    kw_sweep_receiver *receiver;
    void *context;
    bool follows_branch;
    size_t chain_length, slot_count;
    slot *slots;
    size_t failures; /* the calling thread's alone */
    atomic_bool stopped;

    pthread_mutex_t lock; /* over all below, and each slot's `ready` */
    pthread_cond_t changed;
    size_t claimed, delivered, chains_begun;
    /* For each axis, the latest solution at a point that is first along all later axes. */
    kw_result *anchors[KW_GRID_MAX_AXES];
} sweep;

typedef struct worker {
    sweep *shared;
    bool is_caller;
    double began; /* its present solve */
} worker;

static void stop(sweep *shared) {
    pthread_mutex_lock(&shared->lock);
    shared->stopped = true;
    pthread_cond_broadcast(&shared->changed);
    pthread_mutex_unlock(&shared->lock);
}

static void consult_monitor(sweep *shared) {
    const kw_options *options = &shared->options;
    if (options->monitor && !shared->stopped &&
        options->monitor(options->context, (double)shared->delivered / (double)shared->grid.size))
        stop(shared);
}

static slot *next_ready(const sweep *shared) {
    slot *next = &shared->slots[shared->delivered % shared->slot_count];
    return next->ready && !shared->stopped ? next : NULL;
}

/* On the calling thread only. */
static void deliver(sweep *shared) {
    pthread_mutex_lock(&shared->lock);
    for (slot *next; (next = next_ready(shared));) {
        pthread_mutex_unlock(&shared->lock);
        double values[KW_GRID_MAX_AXES];
        kw_grid_values(&shared->grid, shared->delivered, values);
        shared->failures += next->status != KW_OK;
        if (shared->receiver(shared->context, shared->delivered, values, next->result,
                             next->status == KW_OK ? NULL : &next->failure))
            stop(shared);
        kw_result_destroy(next->result);
        pthread_mutex_lock(&shared->lock);
        next->result = NULL;
        next->ready = false;
        shared->delivered++;
        pthread_cond_broadcast(&shared->changed);
    }
    pthread_mutex_unlock(&shared->lock);
    consult_monitor(shared);
}

static int poll_worker(void *context) {
    const worker *self = context;
    if (self->is_caller && kw_clock() - self->began > LONG_SOLVE)
        deliver(self->shared);
    else if (self->is_caller)
        consult_monitor(self->shared);
    return self->shared->stopped;
}

static void wait_briefly(sweep *shared) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += NANOSECONDS_BETWEEN_POLLS;
    until.tv_sec += until.tv_nsec / 1000000000;
    until.tv_nsec %= 1000000000;
    pthread_cond_timedwait(&shared->changed, &shared->lock, &until);
}

/* Waits until `counter`, one of those under the lock, reaches `least`. False if the sweep was stopped. */
static bool await(const worker *self, const size_t *counter, size_t least) {
    sweep *shared = self->shared;
    for (bool reached = false; !reached;) {
        if (self->is_caller)
            deliver(shared);
        pthread_mutex_lock(&shared->lock);
        reached = *counter >= least || shared->stopped;
        if (!reached && !(self->is_caller && next_ready(shared)))
            wait_briefly(shared);
        pthread_mutex_unlock(&shared->lock);
    }
    return !shared->stopped;
}

static void replace(kw_result **holder, const kw_result *result) {
    kw_result *old = *holder;
    *holder = kw_result_retain(result);
    kw_result_destroy(old);
}

/* After a success, *branch is the point's solution. */
static void solve_point(worker *self, size_t point, kw_result **branch) {
    sweep *shared = self->shared;
    slot *place = &shared->slots[point % shared->slot_count];
    kw_request request = {.eigenfunctions = shared->options.eigenfunctions,
                          .matrices = shared->options.matrices,
                          .start = *branch,
                          .interrupted = poll_worker,
                          .context = self};
    kw_problem *problem;
    self->began = kw_clock();
    place->status = kw_grid_problem(&shared->grid, point, &problem, &place->failure);
    if (place->status == KW_OK)
        place->status = kw_solve_request(problem, &request, &place->result, &place->failure);
    kw_problem_destroy(problem);
    if (place->status == KW_INTERRUPTED)
        stop(shared);
    if (place->status == KW_OK && shared->follows_branch)
        replace(branch, place->result);

    pthread_mutex_lock(&shared->lock);
    place->ready = true;
    pthread_cond_broadcast(&shared->changed);
    pthread_mutex_unlock(&shared->lock);
}

/* A line's first point starts from its neighbour along the last axis that has moved. First points take turns,
 * so whoever has the turn has the anchors. */
static void begin_line(worker *self, size_t point, kw_result **branch) {
    sweep *shared = self->shared;
    if (!await(self, &shared->chains_begun, point / shared->chain_length))
        return;
    int moved = 0;
    while (point % kw_grid_stride(&shared->grid, moved) != 0)
        moved++;
    replace(branch, point == 0 ? shared->options.start : shared->anchors[moved]);
    solve_point(self, point, branch);

    pthread_mutex_lock(&shared->lock);
    for (int axis = moved; axis < shared->grid.axis_count; axis++)
        replace(&shared->anchors[axis], *branch);
    shared->chains_begun++;
    pthread_cond_broadcast(&shared->changed);
    pthread_mutex_unlock(&shared->lock);
}

static void solve_chain(worker *self, size_t first) {
    sweep *shared = self->shared;
    kw_result *branch = NULL;
    for (size_t point = first; point < first + shared->chain_length; point++) {
        size_t slot_freed = point < shared->slot_count ? 0 : point - shared->slot_count + 1;
        if (!await(self, &shared->delivered, slot_freed))
            break;
        (shared->follows_branch && point == first ? begin_line : solve_point)(self, point, &branch);
    }
    kw_result_destroy(branch);
}

static bool claim_chain(sweep *shared, size_t *first) {
    pthread_mutex_lock(&shared->lock);
    *first = shared->claimed;
    shared->claimed += shared->chain_length;
    pthread_mutex_unlock(&shared->lock);
    return *first < shared->grid.size && !shared->stopped;
}

static void work(sweep *shared, bool is_caller) {
    worker self = {shared, is_caller, 0};
    for (size_t first; claim_chain(shared, &first);)
        solve_chain(&self, first);
    if (is_caller)
        await(&self, &shared->delivered, shared->grid.size);
}

static int count_threads(const sweep *shared) {
    int threads = 1;
#ifdef _OPENMP
    threads = omp_get_max_threads();
    if (shared->options.threads > 0)
        threads =
            shared->options.threads < omp_get_num_procs() ? shared->options.threads : omp_get_num_procs();
#endif
    size_t chains = shared->grid.size / shared->chain_length;
    return chains < (size_t)threads ? (int)chains : threads;
}

static void work_in_team(sweep *shared, int threads) {
#ifdef _OPENMP
    if (threads > 1) {
#pragma omp parallel num_threads(threads)
        work(shared, omp_get_thread_num() == 0);
        /* a process forked later would wait for ever for the idle threads, which it does not inherit */
        (void)omp_pause_resource_all(omp_pause_soft);
        return;
    }
#endif
    (void)threads;
    work(shared, true);
}

static kw_status conduct(kw_arena *arena, sweep *shared, kw_error *error) {
    kw_grid *grid = &shared->grid;
    KW_TRY(kw_grid_complete(arena, grid, error));
    KW_TRY(kw_check_start(grid->problem, shared->options.start, error));
    KW_TRY(kw_grid_is_nonlinear(grid, &shared->follows_branch, error));
    shared->chain_length = shared->follows_branch ? grid->counts[grid->axis_count - 1] : 1;
    int threads = count_threads(shared);
    shared->slot_count = (size_t)threads * (shared->follows_branch ? SLOTS_FOR_LINES : SLOTS_A_THREAD);
    if (!(shared->slots = KW_NEW(arena, slot, shared->slot_count)))
        return KW_FAIL_MEMORY(error);

    work_in_team(shared, threads);

    pthread_mutex_lock(&shared->lock);
    for (size_t i = 0; i < shared->slot_count; i++)
        kw_result_destroy(shared->slots[i].result);
    for (int axis = 0; axis < grid->axis_count; axis++)
        kw_result_destroy(shared->anchors[axis]);
    pthread_mutex_unlock(&shared->lock);
    if (shared->stopped)
        return KW_FAIL(error, KW_INTERRUPTED, "interrupted after %zu of %zu points", shared->delivered,
                       grid->size);
    if (shared->failures > 0)
        return KW_FAIL(error, KW_UNMET, "%zu of %zu points failed", shared->failures, grid->size);
    return KW_OK;
}

kw_status kw_sweep(const kw_problem *problem, int parameter_count, const char *const *names,
                   const size_t *counts, const double *const *values, const kw_options *options,
                   kw_sweep_receiver *receiver, void *context, kw_error *error) {
    if (!receiver)
        return KW_FAIL(error, KW_INVALID, "kw_sweep needs a receiver");
    sweep shared = {.grid = {.problem = problem,
                             .axis_count = parameter_count,
                             .names = names,
                             .counts = counts,
                             .values = values},
                    .options = options ? *options : (kw_options){0},
                    .receiver = receiver,
                    .context = context,
                    .lock = PTHREAD_MUTEX_INITIALIZER,
                    .changed = PTHREAD_COND_INITIALIZER};
    kw_arena arena = {0};
    kw_status status = conduct(&arena, &shared, error);
    kw_arena_release(&arena);
    pthread_cond_destroy(&shared.changed);
    pthread_mutex_destroy(&shared.lock);
    return status;
}
