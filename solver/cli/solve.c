/* knotwave solve */
#include "solver/cli/command.h"
#include "solver/cli/job.h"

enum {
    MATRICES_FLAG = KW_VIEW_FLAG_COUNT,
    FLAG_COUNT
};

enum {
    USUAL_SAMPLES = 11
};

static const char help[] =
    "Usage: knotwave solve FILE [OPTIONS]\n\n"
    "Solves the problem in FILE, or on standard input if FILE is -, to its tolerance.\n\n"
    "Options:\n" KW_COMMON_HELP KW_VIEW_HELP
    "  --matrices PREFIX          save the assembled matrices as PREFIX-a.mtx and PREFIX-b.mtx\n"
    "\nExamples:\n"
    "  knotwave solve problems/hydrogen.yaml --set l=2 --states 5 --energy-unit eV\n"
    "  knotwave solve problems/hydrogen.yaml --samples 200 --output states.csv\n"
    "  knotwave solve problems/bratu.yaml --at 0,0.5 --format json\n"
    "  echo '{potential: x^2/2, domain: [-inf, inf]}' | knotwave solve - --matrix-elements x\n"
    "\nA problem file looks like this:\n"
    "  equation: -u''/2 + (l*(l+1)/(2*x^2) - 1/x)*u = E*u\n"
    "  eigenvalue: E\n"
    "  domain: [0, inf]\n"
    "  parameters: {l: 1}\n";

static kw_status deliver(kw_job *job, const kw_view *view, const kw_result *result, kw_error *error) {
    kw_report report;
    KW_TRY(kw_report_prepare(job->arena, result, view, &report, error));
    KW_TRY(kw_report_write(job->output.stream, &report, error));
    /* with nothing found, a file from an earlier run is worth more than the refusal */
    if (!report.reason || kw_result_state_count(result) > 0 || !job->output.replaces)
        KW_TRY(kw_job_keep(job, error));
    for (int i = 0; i < report.warning_count; i++)
        kw_terminal_say("warning", NULL, report.warnings[i]);
    return report.reason ? KW_FAIL(error, KW_UNMET, "%s", report.reason) : KW_OK;
}

static kw_status solve(kw_job *job, kw_error *error) {
    kw_view view;
    KW_TRY(kw_job_view(job, USUAL_SAMPLES, &view, error));
    KW_TRY(kw_check_points(job->problem, view.at, error));
    kw_options_set_matrices(&job->options, job->flags[MATRICES_FLAG].count);
    kw_result *result;
    kw_status status = kw_solve(job->problem, &job->options, &result, error);
    kw_progress_clear(&job->progress);
    if (result)
        status = deliver(job, &view, result, error);
    kw_result_destroy(result);
    return status;
}

static kw_status run(kw_arena *arena, int argc, char **argv, kw_error *error) {
    kw_flag flags[FLAG_COUNT] = {KW_VIEW_FLAGS, {.name = "--matrices"}};
    return kw_job_run(arena, argc, argv, FLAG_COUNT, flags, solve, error);
}

const kw_command kw_solve_command = {"solve", "solve a problem file to its tolerance", help, run};
