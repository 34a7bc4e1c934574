/* The parts of a bracket's quadrature: one Gauss rule on one panel, and sums of panels. */
#ifndef KW_STUDY_INTEGRALS_PANEL_H
#define KW_STUDY_INTEGRALS_PANEL_H

#include "solver/formula/program.h"
#include "solver/study/integrals.h"

#include <float.h>
#include <math.h>

/* The states of one side of the bracket. */
typedef struct kw_state_set {
    const kw_result *result;
    int count;
    double *u;        /* on the last panel: [state][unknown][point] */
    double *masses;   /* on the last panel: the integral of |w f| u^2 */
    double *norms;    /* scratch: two for each state */
    double *peaks;    /* the largest |u| met so far */
    double *edges[2]; /* below and above these, a state is mere noise and counts as 0 */
    double *totals;   /* the masses over the whole range, roughly */
    double exposure;  /* on the last panel: the integral of |w f| (error of u / its largest error)^2 */
} kw_state_set;

/* Integrals over some part of the domain. */
typedef struct kw_sums {
    double *values, *quadrature, *inherited; /* for each entry */
    double *masses[2];                       /* for each state of each side */
} kw_sums;

typedef struct kw_integrator {
    const kw_bracket *bracket;
    const kw_request *request;
    const kw_program *program;
    size_t entries;
    kw_state_set sides[2];
    int point_count;
    double *nodes, *gauss; /* the rule on [0, 1] */
    double *x, *f;         /* on the last panel; f includes the rule's weights */
    double width, *w[2];
    double *applied;  /* w f v on the last panel, laid out like sides[1].u */
    double *coarse;   /* masses that wait to be compared, for each depth of bisection */
    long panels_left; /* before the quadrature gives up refining */
    kw_sums shell;    /* scratch for kw_add_shells */
    struct kw_series *series;
    double diverges_at;
    kw_arena *arena;
    kw_error *error;
} kw_integrator;

/* The points of a rule on a narrower panel would fall on its edges. */
static inline bool kw_is_wide(double a, double b) {
    return b - a > 1024 * DBL_EPSILON * fmax(fabs(a), fabs(b)) && b - a > 1e-290;
}

kw_status kw_integrator_start(kw_integrator *it);
kw_status kw_sums_create(const kw_integrator *it, kw_sums *sums);

/* Samples [a, b], which becomes the last panel. */
kw_status kw_panel_sample(kw_integrator *it, double a, double b);
/* Whether a state stands out from its own error on the last panel. If so, gives the last such point towards
 * an `end`, and |w f| u^2 there. */
bool kw_panel_resolves(const kw_integrator *it, int side, int state, int end, double *x, double *density);
/* Adds the last panel, whose quadrature has this error relative to each state's mass. */
void kw_panel_add(const kw_integrator *it, double *const relative_errors[2], kw_sums *sums);

/* Finds where the states fade into noise towards an infinite `end`, and adds to the errors what may lie
 * beyond. */
kw_status kw_trim_tails(kw_integrator *it, size_t cut_count, const double *cuts, int end, kw_sums *sums);
/* Adds [a, b] by bisection. An edge that is marked may be a singular point. */
kw_status kw_add_range(kw_integrator *it, double a, double b, const bool may_be_singular[2], kw_sums *sums);
/* Adds the range from `start` to `limit`, which is a singular point or infinite. */
kw_status kw_add_shells(kw_integrator *it, double start, double limit, kw_sums *sums);

#endif
