/* One solve on one mesh: the wanted states, a guard beside them, and their errors. */
#ifndef KW_EIGEN_ROUND_H
#define KW_EIGEN_ROUND_H

#include "solver/eigen/factor.h"
#include "solver/galerkin/measure.h"

enum {
    KW_NEIGHBOURS = 12 /* levels on each side that count towards a level's error */
};

typedef struct kw_target {
    kw_states_kind kind; /* never `bound` */
    int first, last;
    double from, to;
    int available; /* how many levels there are, or INT_MAX */
    double tolerance;
    double accuracy; /* what the first mesh is planned for */
    bool functions;  /* refine them too */
} kw_target;

/* All of one state's errors are absolute, but for those of its function. */
typedef struct kw_verdict {
    double value;
    double scale;  /* what the tolerance is relative to */
    double budget; /* what refinement should bring the error down to, rounding apart */
    double aim;    /* the state's own share of that */
    double truncation, rounding;
    double error;                    /* the whole */
    double deviation, cut_deviation; /* of the function: from the space, and from the cuts */
    double function_error;
    int cluster;
    double turn; /* how far the function may be turned towards others of its cluster */
} kw_verdict;

typedef struct kw_round {
    kw_arena arena; /* holds all that follows */
    kw_mesh mesh;
    kw_cut *cuts;
    kw_discrete discrete;
    double shift; /* what the discrete problem and its measures lack of the eigenvalues */
    kw_factor factor;
    kw_measure_request states;
    kw_measures measures;
    int first;      /* the index of state 0 */
    int begin, end; /* the wanted states; the others are guards */
    bool lacking;   /* the space holds fewer states than were asked for */
    double *iteration_errors, *iteration_noises;
    kw_verdict *verdicts;
} kw_round;

/* How a round is to be done. */
typedef struct kw_method {
    /* Both are for λ - shift: the matrices would round away a level just under a large threshold. */
    kw_integrand *integrand;
    const kw_boundary *boundary;
    double shift;
    int order;
    kw_quadrature_request quadrature;
    const double
        *guesses; /* optional, and shifted: for the states first .. first + count - 1 of the next round */
    int guess_first, guess_count;
    double guess_error;
    double floor; /* of the potential */
} kw_method;

/* Fills a method's integrand, boundary and shift, from the model's arena. */
kw_status kw_method_prepare(const kw_model *model, double shift, bool residuals, kw_method *method);

/* The round has its mesh and, unless the basis is fixed, its cuts. */
kw_status kw_round_solve(kw_model *model, const kw_target *target, const kw_method *method, kw_round *round);

/* Fills the verdicts. */
kw_status kw_round_judge(const kw_model *model, const kw_target *target, double floor, kw_round *round);

/* Adds to the verdicts' rounding what it does by mixing states. `noises` bound their couplings. */
kw_status kw_round_add_mixing(const kw_model *model, double tolerance, const double *noises, kw_round *round);

/* Whether some interval is too wide for the waves of the highest level. */
bool kw_round_has_wide_cells(const kw_round *round);

/* The cell at one of the model's ends. */
int kw_round_end_cell(const kw_round *round, const kw_end *end);

/* Puts the wanted states and their functions into the model's result. */
kw_status kw_round_publish(kw_model *model, const kw_target *target, const kw_round *round);

#endif
