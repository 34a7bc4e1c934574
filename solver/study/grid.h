/* The points of a sweep. */
#ifndef KW_STUDY_GRID_H
#define KW_STUDY_GRID_H

#include "lib/arena.h"
#include "solver/problem/problem.h"

enum {
    KW_GRID_MAX_AXES = 8
};

/* Points are numbered with the last axis varying fastest. The grid borrows all but `keys`. */
typedef struct kw_grid {
    const kw_problem *problem;
    int axis_count;
    const char *const *names;
    const size_t *counts;
    const double *const *values;
    size_t size;
    const char *keys[KW_GRID_MAX_AXES];
} kw_grid;

/* The key of the kw_setting that changes a parameter. */
kw_status kw_parameter_key(kw_arena *arena, const char *name, const char **key, kw_error *error);

/* Checks the members up to `values`, and fills the rest. */
kw_status kw_grid_complete(kw_arena *arena, kw_grid *grid, kw_error *error);

/* How far the number of a point moves with one step along an axis. */
size_t kw_grid_stride(const kw_grid *grid, int axis);
void kw_grid_values(const kw_grid *grid, size_t point, double *values);
/* "a = 1, b = 2", leaving out the axis `except` (-1 for none). */
void kw_grid_describe(const kw_grid *grid, size_t point, int except, int digits, char *text, size_t size);
/* The caller owns *problem. */
kw_status kw_grid_problem(const kw_grid *grid, size_t point, kw_problem **problem, kw_error *error);

/* Whether the points are nonlinear boundary-value problems, which have branches to follow. */
kw_status kw_grid_is_nonlinear(const kw_grid *grid, bool *nonlinear, kw_error *error);

#endif
