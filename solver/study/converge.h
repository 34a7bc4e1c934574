/* A convergence study from the inside. */
#ifndef KW_STUDY_CONVERGE_H
#define KW_STUDY_CONVERGE_H

#include "solver/galerkin/space.h"
#include "solver/study/solve.h"
#include "solver/study/truth.h"

#include <knotwave/study.h>

enum {
    KW_CONVERGE_MAX_ORDER = KW_SPACE_MAX_ORDER,
    KW_CONVERGE_MAX_INTERVALS = 1000000,
    KW_USUAL_MESH_COUNT = 5
};

#define KW_ADAPTED "adapted"

typedef struct kw_run {
    const char *spacing; /* runs of one spacing share this pointer */
    int order, intervals, size;
    kw_deviation error;
    double seconds, condition, rate, expected_rate;
    bool on_floor;
    const char *failure;
} kw_run;

struct kw_convergence {
    kw_result reference; /* the adaptive solve; its arena and its warnings serve the whole study */
    kw_problem *problem;
    kw_states states; /* those that every run is asked for */
    bool against_exact;
    double floor;    /* the error that the runs inherit from the reference */
    int break_count; /* where a coefficient jumps or kinks */
    double *breaks;
    int run_count;
    kw_run *runs;
};

/* Fills `reference`, `states`, `against_exact` and `floor`. */
kw_status kw_convergence_find_reference(kw_convergence *study, const kw_request *request, kw_error *error);
kw_status kw_convergence_find_breaks(kw_convergence *study, kw_error *error);

/* The defaults. */
const char *kw_convergence_usual_spacing(const kw_convergence *study);
void kw_convergence_usual_meshes(const kw_convergence *study, const char *spacing,
                                 int meshes[KW_USUAL_MESH_COUNT]);
/* The problem on one run's basis. It borrows from the study and the arena. */
kw_status kw_convergence_pose(kw_arena *arena, const kw_convergence *study, const kw_run *run,
                              kw_problem *fixed, kw_error *error);

/* Fills `on_floor` and `rate` of every run. */
void kw_convergence_find_rates(kw_convergence *study);

/* Whether two runs differ only in their meshes. */
static inline bool kw_same_series(const kw_run *first, const kw_run *second) {
    return first->spacing == second->spacing && first->order == second->order;
}

#endif
