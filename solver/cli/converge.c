/* knotwave converge */
#include "solver/study/converge.h"
#include "solver/cli/command.h"
#include "solver/cli/job.h"
#include "solver/report/convergence_report.h"
#include "solver/report/plots.h"

enum {
    ORDERS_FLAG = KW_COMMON_FLAG_COUNT,
    INTERVALS_FLAG,
    SPACING_FLAG,
    FLAG_COUNT
};

static const char help[] =
    "Usage: knotwave converge FILE [OPTIONS]\n\n"
    "Solves the problem in FILE on fixed bases of several orders and sizes, and gives each one's error, "
    "rate\n"
    "of convergence, condition number and time. Errors are measured against the file's `exact`, or else\n"
    "against an adaptive solve.\n\n"
    "Options:\n"
    "  --orders LIST              such as 3..12 or 4,8; by default 4,6,8,10,12\n"
    "  --intervals LIST           such as 8,16,32; by default five doublings that suit the problem\n"
    "  --spacing LIST             of linear, quadratic, cubic, power:P, exponential, exponential:G,\n"
    "                             chebyshev, and adapted (as dense as the adaptive solve's "
    "mesh)\n" KW_COMMON_HELP "\nExamples:\n"
    "  knotwave converge problems/harmonic.yaml --plot convergence.svg\n"
    "  knotwave converge problems/hydrogen.yaml --orders 6,10 --spacing linear,quadratic --states 3\n"
    "  knotwave converge problems/bratu.yaml --orders 3..6 --intervals 8,16,32 --format csv\n";

static kw_status conduct(kw_job *job, kw_convergence **study, kw_error *error) {
    const kw_flag *flags = job->flags;
    int order_count = 0, mesh_count = 0, *orders = NULL, *meshes = NULL;
    size_t spacing_count = 0;
    char **spacings = NULL;
    KW_TRY(kw_flag_integers(job->arena, &flags[ORDERS_FLAG], 2, KW_CONVERGE_MAX_ORDER, &order_count, &orders,
                            error));
    KW_TRY(kw_flag_integers(job->arena, &flags[INTERVALS_FLAG], 1, KW_CONVERGE_MAX_INTERVALS, &mesh_count,
                            &meshes, error));
    if (flags[SPACING_FLAG].value)
        KW_TRY(kw_text_split(job->arena, flags[SPACING_FLAG].value, ',', &spacing_count, &spacings, error));
    return kw_converge(job->problem, order_count, orders, mesh_count, meshes, (int)spacing_count,
                       (const char *const *)spacings, &job->options, study, error);
}

static kw_status check_runs(const kw_convergence *study, kw_error *error) {
    for (int run = 0; run < kw_convergence_run_count(study); run++)
        if (!kw_convergence_reason(study, run))
            return KW_OK;
    return KW_FAIL(error, KW_UNMET, "every run failed, the last one so: %s",
                   kw_convergence_reason(study, kw_convergence_run_count(study) - 1));
}

static kw_status deliver(kw_job *job, const kw_convergence *study, kw_error *error) {
    kw_error cause;
    kw_status status = check_runs(study, &cause);
    bool found = status == KW_OK;
    if (found && job->plot_path)
        status = kw_plot_convergence(job->plot_path, study, &cause);
    KW_TRY(kw_job_open(job, error));
    KW_TRY(kw_convergence_write(job->output.stream, job->format, study,
                                status == KW_OK ? NULL : cause.message, error));
    KW_TRY(kw_job_keep(job, found, error));
    for (int i = 0; i < kw_convergence_warning_count(study); i++)
        kw_terminal_say("warning", NULL, kw_convergence_warning(study, i));
    return status == KW_OK ? KW_OK : KW_FAIL(error, status, "%s", cause.message);
}

static kw_status converge(kw_job *job, kw_error *error) {
    kw_convergence *study = NULL;
    kw_status status = conduct(job, &study, error);
    kw_progress_clear(&job->progress);
    if (status == KW_OK)
        status = deliver(job, study, error);
    kw_convergence_destroy(study);
    return status;
}

static kw_status run(kw_arena *arena, int argc, char **argv, kw_error *error) {
    kw_flag flags[FLAG_COUNT] = {
        KW_COMMON_FLAGS, {.name = "--orders"}, {.name = "--intervals"}, {.name = "--spacing"}};
    return kw_job_run(arena, argc, argv, FLAG_COUNT, flags, converge, error);
}

const kw_command kw_converge_command = {"converge", "measure accuracy against the basis's order and size",
                                        help, run};
