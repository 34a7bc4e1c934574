#include "solver/cli/vary.h"

#include "solver/cli/job.h"
#include "solver/study/probe.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    MAX_STEPS = 10000000
};

static const char FORMS[] = "NAME=FROM:TO:COUNT, NAME=FROM:TO:COUNT:log, NAME=I..J or NAME=A,B,C";

static kw_status read_number(const kw_problem *problem, const char *text, double *value, kw_error *error) {
    if (!text[0])
        return KW_FAIL(error, KW_INVALID, "--vary: a number is missing; it takes %s", FORMS);
    KW_TRY(kw_problem_number(problem, "--vary", text, value, error));
    return isfinite(*value) ? KW_OK : KW_FAIL(error, KW_INVALID, "--vary: '%s' is not finite", text);
}

static kw_status read_list(kw_arena *arena, const kw_problem *problem, const char *text, kw_points *values,
                           kw_error *error) {
    char **pieces;
    KW_TRY(kw_text_split(arena, text, ',', &values->count, &pieces, error));
    if (!(values->x = KW_NEW(arena, double, values->count)))
        return KW_FAIL_MEMORY(error);
    for (size_t i = 0; i < values->count; i++)
        KW_TRY(read_number(problem, pieces[i], &values->x[i], error));
    return KW_OK;
}

static kw_status read_integers(kw_arena *arena, const char *text, kw_points *values, kw_error *error) {
    int count, *integers;
    KW_TRY(kw_flag_integers(arena, &(kw_flag){.name = "--vary", .value = text}, -MAX_STEPS, MAX_STEPS, &count,
                            &integers, error));
    *values = (kw_points){(size_t)count, KW_NEW(arena, double, count)};
    if (!values->x)
        return KW_FAIL_MEMORY(error);
    for (int i = 0; i < count; i++)
        values->x[i] = integers[i];
    return KW_OK;
}

/* 0.3 as the user would type it, for the 0.30000000000000004 that steps may come to. */
static double tidy(double value, double rounding) {
    char text[32];
    kw_format(text, sizeof text, "%.12g", value);
    double typed = fabs(value) <= rounding ? 0 : strtod(text, NULL); /* the command stays in the C locale */
    return fabs(typed - value) <= rounding ? typed : value;
}

static void take_steps(double from, double to, bool logarithmic, kw_points values) {
    double growth = logarithmic ? log(fabs(to)) - log(fabs(from)) : 0;
    for (size_t i = 1; i + 1 < values.count; i++) {
        double part = (double)i / (double)(values.count - 1);
        double value = logarithmic ? from * exp(part * growth) : (1 - part) * from + part * to;
        double size = logarithmic ? (1 + fabs(growth)) * fabs(value) : fmax(fabs(from), fabs(to));
        values.x[i] = tidy(value, 2 * DBL_EPSILON * size);
    }
    values.x[values.count - 1] = to;
    values.x[0] = from;
}

static kw_status read_steps(kw_arena *arena, const kw_problem *problem, const char *text, kw_points *values,
                            kw_error *error) {
    size_t piece_count;
    char **pieces;
    KW_TRY(kw_text_split(arena, text, ':', &piece_count, &pieces, error));
    bool logarithmic = piece_count == 4 && strcasecmp(pieces[3], "log") == 0;
    if (piece_count != 3 && !logarithmic)
        return KW_FAIL(error, KW_INVALID, "--vary takes %s, and '%s' is none of these", FORMS, text);
    double from, to;
    int count;
    KW_TRY(read_number(problem, pieces[0], &from, error));
    KW_TRY(read_number(problem, pieces[1], &to, error));
    KW_TRY(kw_text_integer("--vary's COUNT", pieces[2], 1, MAX_STEPS, &count, error));
    if (logarithmic && !(from > 0 && to > 0) && !(from < 0 && to < 0))
        return KW_FAIL(error, KW_INVALID, "--vary: logarithmic steps cannot reach or cross 0");
    *values = (kw_points){(size_t)count, KW_NEW(arena, double, count)};
    if (!values->x)
        return KW_FAIL_MEMORY(error);
    take_steps(from, to, logarithmic, *values);
    return KW_OK;
}

static kw_status read_values(kw_arena *arena, const kw_problem *problem, const char *text, kw_points *values,
                             kw_error *error) {
    if (strchr(text, ':'))
        return read_steps(arena, problem, text, values, error);
    return strstr(text, "..") ? read_integers(arena, text, values, error)
                              : read_list(arena, problem, text, values, error);
}

kw_status kw_vary_grid(kw_arena *arena, const kw_problem *problem, const kw_flag *flag, kw_grid *grid,
                       kw_error *error) {
    if (flag->count == 0)
        return KW_FAIL(error, KW_INVALID, "sweep needs --vary %s", FORMS);
    char **names = KW_NEW(arena, char *, flag->count);
    size_t *counts = KW_NEW(arena, size_t, flag->count);
    const double **values = KW_NEW(arena, const double *, flag->count);
    if (!names || !counts || !values)
        return KW_FAIL_MEMORY(error);
    for (int axis = 0; axis < flag->count; axis++) {
        const char *text;
        kw_points steps;
        KW_TRY(kw_job_assignment(arena, "--vary", FORMS, flag->values[axis], &names[axis], &text, error));
        KW_TRY(read_values(arena, problem, text, &steps, error));
        counts[axis] = steps.count;
        values[axis] = steps.x;
    }
    *grid = (kw_grid){.problem = problem,
                      .axis_count = flag->count,
                      .names = (const char *const *)names,
                      .counts = counts,
                      .values = values};
    return kw_grid_complete(arena, grid, error);
}
