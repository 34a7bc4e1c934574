#include "solver/cli/job.h"

#include "solver/report/plots.h"
#include "solver/study/grid.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_STANDARD_INPUT = 64 << 20, /* past the limit on a problem file, which then refuses it */
    MAX_SAMPLES = 10000000,
    MAX_DERIVATIVE = 4
};

kw_status kw_job_assignment(kw_arena *arena, const char *flag, const char *form, const char *text,
                            char **name, const char **value, kw_error *error) {
    size_t count;
    char **pieces;
    KW_TRY(kw_text_split(arena, text, '=', &count, &pieces, error));
    if (count != 2 || !pieces[0][0] || !pieces[1][0])
        return KW_FAIL(error, KW_INVALID, "%s needs %s, not '%s'", flag, form, text);
    *name = pieces[0];
    *value = pieces[1];
    return KW_OK;
}

/* A name with dots is a path into the file, and its value may be an equation; any other is a parameter's. */
static kw_status parameter_setting(kw_arena *arena, const char *text, kw_setting *setting, kw_error *error) {
    size_t count;
    char *name, **pieces;
    KW_TRY(kw_text_split(arena, text, '=', &count, &pieces, error));
    if (count > 1 && pieces[1][0] && strchr(pieces[0], '.')) {
        *setting = (kw_setting){.key = pieces[0], .text = strchr(text, '=') + 1};
        return KW_OK;
    }
    KW_TRY(kw_job_assignment(arena, "--set", "one NAME=VALUE", text, &name, &setting->text, error));
    return kw_parameter_key(arena, name, &setting->key, error);
}

static kw_status read_settings(const kw_job *job, kw_recipe *recipe, kw_error *error) {
    const kw_flag *flags = job->flags, *set = &flags[KW_SET_FLAG];
    kw_setting *settings = KW_NEW(job->arena, kw_setting, set->count + 2);
    if (!settings)
        return KW_FAIL_MEMORY(error);
    size_t count = 0;
    for (int i = 0; i < set->count; i++)
        KW_TRY(parameter_setting(job->arena, set->values[i], &settings[count++], error));
    if (flags[KW_TOLERANCE_FLAG].value)
        settings[count++] = (kw_setting){.key = "tolerance", .text = flags[KW_TOLERANCE_FLAG].value};
    if (flags[KW_STATES_FLAG].value)
        settings[count++] = (kw_setting){.key = "states", .text = flags[KW_STATES_FLAG].value};
    recipe->settings = settings;
    recipe->setting_count = count;
    return KW_OK;
}

static kw_status read_standard_input(kw_arena *arena, kw_recipe *recipe, kw_error *error) {
    char *text = NULL;
    size_t size = 0;
    for (size_t capacity = 1 << 14; capacity <= MAX_STANDARD_INPUT && !feof(stdin); capacity *= 4) {
        if (!(text = kw_arena_grow(arena, text, size, capacity + 1, 1)))
            return KW_FAIL_MEMORY(error);
        size += fread(text + size, 1, capacity - size, stdin);
        if (ferror(stdin))
            return KW_FAIL(error, KW_IO, "cannot read standard input: %s", strerror(errno));
    }
    if (!feof(stdin))
        return KW_FAIL(error, KW_INVALID, "standard input is too large for a problem file");
    recipe->path = "<stdin>";
    recipe->text = text;
    recipe->text_size = size;
    return KW_OK;
}

static kw_status load_problem(kw_job *job, const char *path, kw_error *error) {
    kw_recipe recipe = {.path = path};
    KW_TRY(read_settings(job, &recipe, error));
    if (strcmp(path, "-") == 0)
        KW_TRY(read_standard_input(job->arena, &recipe, error));
    return kw_problem_create(&recipe, &job->problem, error);
}

static kw_status check_destinations(const kw_job *job, const char *path, kw_error *error) {
    const char *output = job->flags[KW_OUTPUT_FLAG].value;
    if (output && strcmp(path, "-") != 0 && kw_same_file(output, path))
        return KW_FAIL(error, KW_INVALID, "--output %s would replace the problem file", output);
    if (output && job->plot_path && kw_same_file(output, job->plot_path))
        return KW_FAIL(error, KW_INVALID, "--output and --plot name the same file, %s", output);
    KW_TRY(kw_output_check(output, error));
    return job->plot_path ? kw_plot_check_path(job->plot_path, error) : KW_OK;
}

static kw_status begin(kw_job *job, const char *path, kw_error *error) {
    const char *output = job->flags[KW_OUTPUT_FLAG].value;
    job->plot_path = job->flags[KW_PLOT_FLAG].value;
    KW_TRY(kw_flag_format(&job->flags[KW_FORMAT_FLAG], output, &job->format, error));
    KW_TRY(check_destinations(job, path, error));
    return load_problem(job, path, error);
}

kw_status kw_job_run(kw_arena *arena, int argc, char **argv, int flag_count, kw_flag *flags,
                     kw_job_work *work, kw_error *error) {
    const char *path;
    KW_TRY(kw_arguments_parse(arena, argc, argv, flag_count, flags, &path, error));
    kw_job job = {.arena = arena, .flags = flags, .progress = kw_progress_begin(argv[0])};
    kw_options_set_monitor(&job.options, kw_progress_monitor, &job.progress);
    kw_status status = begin(&job, path, error);
    if (status == KW_OK)
        status = work(&job, error);
    kw_progress_clear(&job.progress);
    if (job.output.stream)
        status = kw_output_close(&job.output, status, error);
    kw_problem_destroy(job.problem);
    return status;
}

kw_status kw_job_open(kw_job *job, kw_error *error) {
    const char *path = job->flags[KW_OUTPUT_FLAG].value;
    if (path)
        kw_terminal_catch_signals();
    return kw_output_open(&job->output, path, error);
}

kw_status kw_job_keep(kw_job *job, bool found, kw_error *error) {
    return found || !job->output.replaces ? kw_output_close(&job->output, KW_OK, error) : KW_OK;
}

kw_status kw_job_combine(kw_status status, kw_status later, const kw_error *cause, kw_error *error) {
    if (later == KW_OK)
        return status;
    if (status == KW_OK)
        return KW_FAIL(error, later, "%s", cause->message);
    kw_terminal_complain(cause);
    return status;
}

static kw_status read_sampling(kw_job *job, int usual_samples, kw_view *view, kw_error *error) {
    const kw_flag *flags = job->flags;
    int highest = -1;
    if (flags[KW_AT_FLAG].value && flags[KW_SAMPLES_FLAG].value)
        return KW_FAIL(error, KW_INVALID, "--at and --samples both choose the points: give one of them");
    if (flags[KW_AT_FLAG].value)
        KW_TRY(kw_text_split(job->arena, flags[KW_AT_FLAG].value, ',', &view->at_count, &view->at_formulas,
                             error));
    KW_TRY(kw_view_points(job->arena, job->problem, view, &job->points, error));
    KW_TRY(kw_flag_integer(&flags[KW_SAMPLES_FLAG], 1, MAX_SAMPLES, &view->sample_count, error));
    KW_TRY(kw_flag_integer(&flags[KW_DERIVATIVES_FLAG], 0, MAX_DERIVATIVE, &highest, error));
    if (!kw_view_has_samples(view) && !job->problem->eigenvalue && job->format != KW_REPORT_JSON)
        view->sample_count = usual_samples;
    if (!kw_view_has_samples(view) && highest >= 0)
        return KW_FAIL(error, KW_INVALID, "--derivatives needs points: add --at or --samples");
    return kw_view_list_curves(job->arena, job->problem, highest, view, error);
}

/* Before the solve, which may be long. */
static kw_status check_formula(const kw_problem *problem, const kw_view *view, kw_error *error) {
    if (!problem->eigenvalue)
        return KW_FAIL(error, KW_INVALID,
                       "--matrix-elements needs an eigenproblem, and this file has no eigenvalue");
    if (view->format == KW_REPORT_CSV && kw_view_has_samples(view))
        return KW_FAIL(error, KW_INVALID,
                       "CSV holds samples or matrix elements, not both: use --format json");
    kw_graph *graph = kw_graph_copy(problem->graph);
    if (!graph)
        return KW_FAIL_MEMORY(error);
    kw_node node;
    kw_status status = kw_problem_formula(problem, graph, "--matrix-elements", view->formula, &node, error);
    kw_graph_destroy(graph);
    return status;
}

kw_status kw_job_view(kw_job *job, int usual_samples, kw_view *view, kw_error *error) {
    const char *unit = job->flags[KW_ENERGY_UNIT_FLAG].value;
    *view = (kw_view){.format = job->format,
                      .formula = job->flags[KW_ELEMENTS_FLAG].value,
                      .energy_unit = unit ? unit : job->problem->energy_unit,
                      .energy_factor = 1};
    KW_TRY(read_sampling(job, usual_samples, view, error));
    if (unit)
        KW_TRY(kw_problem_energy_factor(job->problem, unit, &view->energy_factor, error));
    if (view->formula)
        KW_TRY(check_formula(job->problem, view, error));
    kw_options_set_eigenfunctions(&job->options, kw_view_has_samples(view) || view->formula);
    return KW_OK;
}
