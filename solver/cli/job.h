/* What the commands that take a problem file have in common. */
#ifndef KW_CLI_JOB_H
#define KW_CLI_JOB_H

#include "solver/cli/arguments.h"
#include "solver/cli/terminal.h"
#include "solver/report/report.h"
#include "solver/study/solve.h"

/* A command's flags start with the common ones, and go on with the view's if it shows results of solves. */
enum {
    KW_FORMAT_FLAG,
    KW_OUTPUT_FLAG,
    KW_PLOT_FLAG,
    KW_SET_FLAG,
    KW_TOLERANCE_FLAG,
    KW_STATES_FLAG,
    KW_COMMON_FLAG_COUNT,
    KW_AT_FLAG = KW_COMMON_FLAG_COUNT,
    KW_SAMPLES_FLAG,
    KW_DERIVATIVES_FLAG,
    KW_ELEMENTS_FLAG,
    KW_ENERGY_UNIT_FLAG,
    KW_VIEW_FLAG_COUNT
};

/* clang-format off */
#define KW_COMMON_FLAGS                                                                                      \
    {.name = "--format"}, {.name = "--output"}, {.name = "--plot"},                                          \
    {.name = "--set", .kind = KW_FLAG_REPEATED}, {.name = "--tolerance"}, {.name = "--states"}
#define KW_VIEW_FLAGS                                                                                        \
    KW_COMMON_FLAGS, {.name = "--at"}, {.name = "--samples"}, {.name = "--derivatives"},                     \
    {.name = "--matrix-elements"}, {.name = "--energy-unit"}
/* clang-format on */

#define KW_COMMON_HELP                                                                                       \
    "  --set NAME=VALUE           change a parameter, or an entry such as domain.1; may be repeated\n"       \
    "  --tolerance T              replace the file's tolerance\n"                                            \
    "  --states S                 replace its states: 5, 10..14, bound, all, '{from: 0, to: 9}'\n"           \
    "  --format table|json|csv    by default a table, or what --output's ending says\n"                      \
    "  --output FILE              write there, whole or not at all\n"                                        \
    "  --plot FILE                draw a .svg, .png or .pdf with gnuplot\n"
#define KW_VIEW_HELP                                                                                         \
    "  --at X1,X2,...             give the solution or the eigenfunctions at these points\n"                 \
    "  --samples N                or at N evenly spread points\n"                                            \
    "  --derivatives M            with their derivatives up to order M\n"                                    \
    "  --matrix-elements FORMULA  give <i|FORMULA|j> between all states found\n"                             \
    "  --energy-unit UNIT         convert the energies: eV, cm-1, ...\n"

typedef struct kw_job {
    kw_arena *arena;
    const kw_flag *flags;
    kw_problem *problem;
    kw_report_format format;
    const char *plot_path; /* or NULL */
    kw_points points;      /* those of --at */
    kw_output output;
    kw_progress progress;
    kw_options options;
} kw_job;

/* A command's own part. After KW_UNMET and KW_INTERRUPTED too, what it wrote is kept if it calls kw_job_keep.
 */
typedef kw_status kw_job_work(kw_job *job, kw_error *error);

/* Reads the arguments and the problem, checks the files to be written, does the work, and releases
 * everything. */
kw_status kw_job_run(kw_arena *arena, int argc, char **argv, int flag_count, kw_flag *flags,
                     kw_job_work *work, kw_error *error);
/* Opens the output, when there is something to write: until then Ctrl-C may end the program on the spot. */
kw_status kw_job_open(kw_job *job, kw_error *error);
/* Puts the output in place; but with nothing found, a file from an earlier run is worth more. */
kw_status kw_job_keep(kw_job *job, bool found, kw_error *error);
/* The first of two outcomes that is a failure. If both are, the later one's `cause` is printed at once. */
kw_status kw_job_combine(kw_status status, kw_status later, const kw_error *cause, kw_error *error);

/* Reads the view's flags, and asks for eigenfunctions if they need them. A boundary-value problem's table or
 * CSV gets `usual_samples` points if the flags name none. */
kw_status kw_job_view(kw_job *job, int usual_samples, kw_view *view, kw_error *error);

/* Splits a flag's NAME=VALUE, and checks that neither is empty. `form` shows the user what is expected. */
kw_status kw_job_assignment(kw_arena *arena, const char *flag, const char *form, const char *text,
                            char **name, const char **value, kw_error *error);

#endif
