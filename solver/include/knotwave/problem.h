/* Problems: read from a problem file, or from its text. */
#ifndef KNOTWAVE_PROBLEM_H
#define KNOTWAVE_PROBLEM_H

#include <knotwave/error.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Immutable, so threads may share one. */
typedef struct kw_problem kw_problem;

/* The caller owns *problem, which is NULL on failure. */
KW_API kw_status kw_problem_load(const char *path, kw_problem **problem, kw_error *error);
/* Tables are found relative to the working directory. */
KW_API kw_status kw_problem_parse(const char *text, kw_problem **problem, kw_error *error);
KW_API void kw_problem_destroy(kw_problem *problem);

#ifdef __cplusplus
}
#endif

#endif
