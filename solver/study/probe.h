/* Looking at a result's functions on points that follow its mesh, so that no layer slips between them. */
#ifndef KW_STUDY_PROBE_H
#define KW_STUDY_PROBE_H

#include "solver/galerkin/result.h"

typedef struct kw_points {
    size_t count;
    double *x;
} kw_points;

/* KW_INVALID unless all are finite and in the domain. */
kw_status kw_check_points(const kw_problem *problem, kw_points points, kw_error *error);

/* The breakpoints, with each interval cut into `parts` equal ones. */
kw_status kw_probe_mesh(kw_arena *arena, const kw_result *result, int parts, kw_points *points,
                        kw_error *error);
/* Both ends included; one point lies in the middle. */
kw_status kw_probe_evenly(kw_arena *arena, const double range[2], size_t count, kw_points *points,
                          kw_error *error);

/* Where something happens: outside `range`, the lowest `states` eigenfunctions are below `level` of their
 * largest values, or (with 0 states) a boundary-value problem's solution has come that close to a straight
 * line. It takes a result of kw_solve. */
kw_status kw_probe_extent(const kw_result *result, int states, double level, double range[2],
                          kw_error *error);

/* The largest finite magnitude; 0 if there is none. */
double kw_largest_magnitude(size_t count, const double *values);

#endif
