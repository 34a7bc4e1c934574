/* The first mesh for a range of energies, and where it stops short of the domain. */
#ifndef KW_EIGEN_PLAN_H
#define KW_EIGEN_PLAN_H

#include "solver/eigen/survey.h"

typedef struct kw_cut {
    bool applied;
    double x;
    double decay;     /* of the states on the way to it */
    double tail;      /* ∫ (u / u(x))^2 beyond it */
    double remainder; /* at a remote end: what d^2 (Q - λW)/P still lacks of its limit */
} kw_cut;

typedef struct kw_plan {
    int order;
    double accuracy; /* relative, of the eigenvalues, or of the functions if `pointwise` */
    bool pointwise;
    double depth;
    double bottom; /* the lowest energy; the highest is the survey's */
    kw_cut *cuts;  /* for each end */
    kw_mesh mesh;
} kw_plan;

/* Fills the cuts and the mesh, from a survey that is refined for the highest energy. */
kw_status kw_plan_mesh(kw_survey *survey, kw_plan *plan);

/* Estimates of the levels first .. first + count - 1. False if the problem is not of a kind that has them. */
bool kw_plan_guesses(const kw_survey *survey, int first, int count, double *guesses);

#endif
