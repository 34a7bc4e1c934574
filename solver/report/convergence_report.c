#include "solver/report/convergence_report.h"

#include "solver/report/report.h"
#include "solver/report/text.h"
#include "solver/study/converge.h"

#include <math.h>
#include <string.h>

static void json_run(kw_json *json, const kw_run *run) {
    kw_json_open(json, NULL, '{', KW_JSON_FLAT);
    kw_json_text(json, "spacing", run->spacing);
    kw_json_integer(json, "order", run->order);
    kw_json_integer(json, "intervals", run->intervals);
    kw_json_integer(json, "size", run->size);
    kw_json_real(json, "error", run->error.absolute);
    kw_json_real(json, "relative_error", run->error.relative);
    kw_json_real(json, "rate", run->rate);
    kw_json_real(json, "expected_rate", run->expected_rate);
    kw_json_real(json, "condition", run->condition);
    kw_json_real(json, "seconds", run->seconds);
    if (run->failure)
        kw_json_text(json, "reason", run->failure);
    kw_json_close(json, '}');
}

static void json_choice(kw_json *json, const char *key, int run) {
    if (run >= 0)
        kw_json_integer(json, key, run);
    else
        kw_json_text(json, key, NULL);
}

static kw_status write_json(FILE *stream, const kw_convergence *study, const char *reason, kw_error *error) {
    kw_json json = {.stream = stream};
    kw_json_open(&json, NULL, '{', KW_JSON_LINES);
    kw_report_json_status(&json, reason);
    kw_report_json_problem(&json, study->problem, study->problem->energy_unit);
    kw_json_text(&json, "reference", study->against_exact ? "exact" : "adaptive");
    kw_json_real(&json, "floor", kw_convergence_floor(study));
    kw_json_real(&json, "tolerance", study->problem->tolerance);
    kw_json_open(&json, "runs", '[', KW_JSON_LINES);
    for (int i = 0; i < study->run_count; i++)
        json_run(&json, &study->runs[i]);
    kw_json_close(&json, ']');
    json_choice(&json, "smallest", kw_convergence_smallest(study));
    json_choice(&json, "fastest", kw_convergence_fastest(study));
    kw_json_open(&json, "warnings", '[', KW_JSON_LINES);
    for (int i = 0; i < kw_convergence_warning_count(study); i++)
        kw_json_text(&json, NULL, kw_convergence_warning(study, i));
    kw_json_close(&json, ']');
    kw_json_close(&json, '}');
    return json.failed ? KW_FAIL_MEMORY(error) : KW_OK;
}

static void heading(kw_sheet *sheet) {
    static const char *const columns[][2] = {{"spacing", "spacing"},
                                             {"order", "order"},
                                             {"intervals", "intervals"},
                                             {"unknowns", "size"},
                                             {"error", "error"},
                                             {"relative", "relative_error"},
                                             {"rate", "rate"},
                                             {"theory", "expected_rate"},
                                             {"condition", "condition"},
                                             {"ms", "seconds"},
                                             {"", "note"}};
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++)
        kw_sheet_text(sheet, "%s", columns[i][sheet->format == KW_REPORT_CSV]);
    kw_sheet_end_row(sheet);
}

static void run_row(kw_sheet *sheet, const kw_run *run) {
    bool table = sheet->format == KW_REPORT_TABLE;
    kw_sheet_text(sheet, "%s", run->spacing);
    kw_sheet_integer(sheet, run->order);
    kw_sheet_integer(sheet, run->intervals);
    kw_sheet_real(sheet, run->size > 0 ? (double)run->size : NAN, 17);
    kw_sheet_error(sheet, run->error.absolute);
    kw_sheet_error(sheet, run->error.relative);
    kw_sheet_fixed(sheet, run->rate, 2);
    kw_sheet_fixed(sheet, run->expected_rate, 0);
    kw_sheet_error(sheet, run->condition);
    kw_sheet_fixed(sheet, table ? 1e3 * run->seconds : run->seconds, 3);
    kw_sheet_text(sheet, "%s",
                  run->failure    ? (table ? "failed" : run->failure)
                  : run->on_floor ? "floor"
                                  : "");
    kw_sheet_end_row(sheet);
}

static kw_status write_runs(FILE *stream, kw_report_format format, const kw_convergence *study,
                            kw_error *error) {
    kw_sheet sheet = {.stream = stream, .format = format};
    heading(&sheet);
    for (const kw_run *run = study->runs; run < study->runs + study->run_count; run++) {
        if (format == KW_REPORT_TABLE && run - study->runs > 1 && !kw_same_series(run - 1, run) &&
            kw_same_series(run - 2, run - 1))
            kw_sheet_end_row(&sheet);
        run_row(&sheet, run);
    }
    return kw_sheet_finish(&sheet, error);
}

static void write_reference(FILE *stream, const kw_convergence *study) {
    const kw_problem *problem = study->problem;
    const kw_result *reference = &study->reference;
    fputs("Error: the largest over ", stream);
    if (problem->eigenvalue)
        fprintf(stream, "states %d..%d", study->states.first, study->states.first + study->states.count - 1);
    else
        fputs("the domain", stream);
    if (problem->energy_unit)
        fprintf(stream, ", in %s", problem->energy_unit);
    if (study->against_exact)
        fputs(", against `exact`\n", stream);
    else
        fprintf(stream, ", against an adaptive solve, whose own error of %s is the floor\n",
                kw_digits_error(study->floor).text);
    if (isinf(problem->domain[1] - problem->domain[0]))
        fprintf(stream, "The domain is cut to [%s, %s]\n",
                kw_digits_rounded(reference->breakpoints[0], 6).text,
                kw_digits_rounded(reference->breakpoints[reference->intervals], 6).text);
}

static void write_failure(FILE *stream, const kw_convergence *study) {
    for (const kw_run *run = study->runs; run < study->runs + study->run_count; run++) {
        if (!run->failure)
            continue;
        char line[sizeof(kw_error)];
        kw_format(line, sizeof line, "Order %d failed on %d intervals: %.*s", run->order, run->intervals,
                  (int)strcspn(run->failure, "\n"), run->failure);
        kw_text_write(stream, line);
        fputc('\n', stream);
        return;
    }
}

static void write_choice(FILE *stream, const char *which, const kw_convergence *study, int chosen) {
    const kw_run *run = &study->runs[chosen];
    fprintf(stream, "%s to reach %s: order %d, %d %s intervals (%d unknowns, %s ms)\n", which,
            kw_digits_rounded(study->problem->tolerance, 3).text, run->order, run->intervals, run->spacing,
            run->size, kw_digits_milliseconds(run->seconds).text);
}

static kw_status write_table(FILE *stream, const kw_convergence *study, kw_error *error) {
    kw_text_write(stream, study->problem->title);
    fputs("\n\n", stream);
    KW_TRY(write_runs(stream, KW_REPORT_TABLE, study, error));
    fputc('\n', stream);
    write_reference(stream, study);
    write_failure(stream, study);
    if (kw_convergence_smallest(study) < 0) {
        fprintf(stream,
                "No basis here reaches %s: try higher --orders, more --intervals or another --spacing\n",
                kw_digits_rounded(study->problem->tolerance, 3).text);
        return KW_OK;
    }
    write_choice(stream, "Smallest", study, kw_convergence_smallest(study));
    write_choice(stream, "Fastest", study, kw_convergence_fastest(study));
    return KW_OK;
}

kw_status kw_convergence_write(FILE *stream, kw_report_format format, const kw_convergence *study,
                               const char *reason, kw_error *error) {
    if (format == KW_REPORT_JSON)
        return write_json(stream, study, reason, error);
    return format == KW_REPORT_CSV ? write_runs(stream, format, study, error)
                                   : write_table(stream, study, error);
}
