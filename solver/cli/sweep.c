/* knotwave sweep */
#include "solver/cli/command.h"
#include "solver/cli/job.h"
#include "solver/cli/vary.h"
#include "solver/report/plot_sweep.h"
#include "solver/report/sweep_report.h"

#include <knotwave/study.h>

#include <cblas.h>
#include <unistd.h>

enum {
    VARY_FLAG = KW_VIEW_FLAG_COUNT,
    THREADS_FLAG,
    FLAG_COUNT
};

enum {
    USUAL_SAMPLES = 3,
    MAX_THREADS = 4096,
    MOST_MESSAGES = 5 /* of each kind */
};

static const double SECONDS_BETWEEN_FLUSHES = 0.05;

static const char help[] =
    "Usage: knotwave sweep FILE --vary NAME=VALUES [OPTIONS]\n\n"
    "Solves the problem in FILE for many values of its parameters, on all cores. Rows come out in order as\n"
    "they are found, and Ctrl-C keeps them. A nonlinear problem follows its branch from point to point.\n\n"
    "Options:\n"
    "  --vary NAME=FROM:TO:COUNT  in even steps; repeat --vary for a grid, whose last parameter runs "
    "fastest\n"
    "         NAME=FROM:TO:COUNT:log, NAME=I..J, NAME=A,B,C\n"
    "                             in even ratios, over whole numbers, or over a list\n"
    "  --threads N                use at most N cores; the numbers stay the same\n" KW_COMMON_HELP
        KW_VIEW_HELP "\nExamples:\n"
    "  knotwave sweep problems/coffey-evans.yaml --vary beta=0:30:61 --plot levels.svg\n"
    "  knotwave sweep problems/hydrogen.yaml --vary l=0..3 --states 2 --output levels.csv\n"
    "  knotwave sweep problems/bratu.yaml --vary lambda=0.01:3.5:8:log --at 0.5\n";

typedef struct session {
    kw_job *job;
    kw_view view;
    kw_grid grid;
    kw_sweep_report writer;
    kw_sweep_plot plot;
    bool rows_on_terminal, found;
    size_t failures, warnings;
    double flushed;
    kw_status status; /* of the writing, with its `error` */
    kw_error error;
} session;

static void tell(session *self, size_t *told, const char *kind, size_t point, const char *message) {
    if (++*told > MOST_MESSAGES)
        return;
    char place[400];
    kw_grid_describe(&self->grid, point, -1, 10, place, sizeof place);
    kw_progress_clear(&self->job->progress);
    kw_terminal_say(kind, place, message);
}

static void take_report(session *self, size_t point, const kw_report *report) {
    if (self->rows_on_terminal)
        kw_progress_clear(&self->job->progress);
    kw_sweep_report_add(&self->writer, point, report);
    for (int i = 0; i < report->warning_count; i++)
        tell(self, &self->warnings, "warning", point, report->warnings[i]);
    if (report->reason)
        tell(self, &self->failures, "failed", point, report->reason);
    self->found |= !report->reason || (report->result && kw_result_state_count(report->result) > 0);
    if (self->job->plot_path && report->result && self->status == KW_OK)
        self->status = kw_sweep_plot_add(&self->plot, point, report, &self->error);
}

static int receive(void *context, size_t point, const double *values, const kw_result *result,
                   const kw_error *failure) {
    (void)values;
    session *self = context;
    kw_arena arena = {0};
    kw_error cause;
    kw_report report;
    if (!result || kw_report_prepare(&arena, result, &self->view, &report, &cause) != KW_OK)
        report = (kw_report){.problem = self->grid.problem,
                             .view = &self->view,
                             .reason = result ? cause.message : failure->message};
    take_report(self, point, &report);
    kw_arena_release(&arena);
    return self->status != KW_OK;
}

/* Rows are flushed from here, so that none waits behind a slow point and fast ones share a write. */
static int monitor(void *context, double done) {
    session *self = context;
    double now = kw_clock();
    if (now - self->flushed >= SECONDS_BETWEEN_FLUSHES && self->status == KW_OK) {
        self->status = kw_output_flush(&self->job->output, &self->error);
        self->flushed = now;
    }
    return kw_progress_monitor(&self->job->progress, done) || self->status != KW_OK;
}

/* Solves and draws; what it returns is the outcome of the whole request. */
static kw_status conduct(session *self, kw_error *error) {
    const kw_grid *grid = &self->grid;
    kw_job *job = self->job;
    kw_options_set_monitor(&job->options, monitor, self);
    kw_status status = kw_sweep(grid->problem, grid->axis_count, grid->names, grid->counts, grid->values,
                                &job->options, receive, self, error);
    kw_progress_clear(&job->progress);
    if (status == KW_OK || status == KW_UNMET)
        status = self->failures == 0
                     ? KW_OK
                     : KW_FAIL(error, KW_UNMET, "%zu of %zu points failed", self->failures, grid->size);
    if (!job->plot_path || !self->found || self->status != KW_OK)
        return status;
    kw_error cause;
    return kw_job_combine(status, kw_sweep_plot_draw(&self->plot, job->plot_path, &cause), &cause, error);
}

static kw_status report_sweep(session *self, kw_error *error) {
    kw_job *job = self->job;
    double began = kw_clock();
    kw_error cause;
    kw_sweep_report_begin(&self->writer, job->output.stream, &self->grid, &self->view);
    kw_status status = conduct(self, &cause);
    KW_TRY(kw_sweep_report_end(&self->writer, status == KW_OK ? NULL : cause.message, kw_clock() - began,
                               error));
    if (self->status != KW_OK)
        return KW_FAIL(error, self->status, "%s", self->error.message);
    KW_TRY(kw_job_keep(job, self->found, error));
    if (self->warnings > MOST_MESSAGES)
        fprintf(stderr, "warning: %zu more warnings are not shown; --format json holds them all\n",
                self->warnings - MOST_MESSAGES);
    return status == KW_OK ? KW_OK : KW_FAIL(error, status, "%s", cause.message);
}

static kw_status sweep(kw_job *job, kw_error *error) {
    session self = {.job = job};
    KW_TRY(kw_vary_grid(job->arena, job->problem, &job->flags[VARY_FLAG], &self.grid, error));
    KW_TRY(kw_flag_integer(&job->flags[THREADS_FLAG], 1, MAX_THREADS, &job->options.threads, error));
    KW_TRY(kw_job_view(job, USUAL_SAMPLES, &self.view, error));
    if (self.view.formula && kw_view_has_samples(&self.view) && job->format != KW_REPORT_JSON)
        return KW_FAIL(error, KW_INVALID,
                       "a sweep's rows hold samples or matrix elements, not both: use --format json");
    openblas_set_num_threads(1); /* the points share out the cores */
    kw_terminal_catch_signals();
    KW_TRY(kw_job_open(job, error));
    self.rows_on_terminal = isatty(fileno(job->output.stream));
    self.plot = (kw_sweep_plot){.grid = &self.grid, .view = &self.view};
    kw_status status = report_sweep(&self, error);
    kw_sweep_plot_release(&self.plot);
    return status;
}

static kw_status run(kw_arena *arena, int argc, char **argv, kw_error *error) {
    kw_flag flags[FLAG_COUNT] = {
        KW_VIEW_FLAGS, {.name = "--vary", .kind = KW_FLAG_REPEATED}, {.name = "--threads"}};
    return kw_job_run(arena, argc, argv, FLAG_COUNT, flags, sweep, error);
}

const kw_command kw_sweep_command = {"sweep", "solve for many values of the parameters", help, run};
