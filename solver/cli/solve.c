/* knotwave solve */
#include "solver/cli/command.h"
#include "solver/cli/job.h"
#include "solver/report/matrix_market.h"
#include "solver/report/plots.h"

#include <limits.h>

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

static kw_status save_matrix(kw_job *job, const kw_result *result, int which, kw_error *error) {
    static const char *const comments[2][2] = {{"the Jacobian", NULL}, {"A of A - E B", "B of A - E B"}};
    const kw_band *matrix = kw_result_matrix(result, which);
    if (!matrix)
        return which > 0 ? KW_OK : KW_FAIL(error, KW_UNMET, "this solve left no matrices to save");
    char path[PATH_MAX + 1]; /* a name that is cut is still too long to open */
    snprintf(path, sizeof path, "%s-%c.mtx", job->flags[MATRICES_FLAG].value, 'a' + which);
    kw_output output;
    KW_TRY(kw_output_open(&output, path, error));
    kw_write_matrix_market(output.stream, matrix, comments[job->problem->eigenvalue != NULL][which]);
    return kw_output_close(&output, KW_OK, error);
}

static kw_status save_files(kw_job *job, const kw_report *report, kw_error *error) {
    for (int which = 0; which < 2 && job->flags[MATRICES_FLAG].value; which++)
        KW_TRY(save_matrix(job, report->result, which, error));
    if (!job->plot_path || !report->result->evaluate)
        return KW_OK;
    return job->problem->eigenvalue ? kw_plot_levels(job->plot_path, report, error)
                                    : kw_plot_solution(job->plot_path, report->result, error);
}

/* The other files come first, so that the report's status can tell of them. */
static kw_status deliver(kw_job *job, const kw_view *view, const kw_result *result, kw_error *error) {
    kw_report report;
    KW_TRY(kw_report_prepare(job->arena, result, view, &report, error));
    kw_error reason, cause;
    kw_status status = report.reason ? KW_FAIL(&reason, KW_UNMET, "%s", report.reason) : KW_OK;
    bool found = kw_result_state_count(result) > 0, worth_keeping = found || status == KW_OK;
    if (found)
        status = kw_job_combine(status, save_files(job, &report, &cause), &cause, &reason);
    else if (job->plot_path)
        kw_terminal_say("warning", NULL, "nothing was found, so there is no plot");
    report.reason = status == KW_OK ? NULL : reason.message;
    KW_TRY(kw_job_open(job, error));
    KW_TRY(kw_report_write(job->output.stream, &report, error));
    KW_TRY(kw_job_keep(job, worth_keeping, error));
    for (int i = 0; i < report.warning_count; i++)
        kw_terminal_say("warning", NULL, report.warnings[i]);
    return status == KW_OK ? KW_OK : KW_FAIL(error, status, "%s", reason.message);
}

static kw_status solve(kw_job *job, kw_error *error) {
    kw_view view;
    KW_TRY(kw_job_view(job, USUAL_SAMPLES, &view, error));
    KW_TRY(kw_check_points(job->problem, job->points, error));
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
