/* Meshes, solves and refines until the wanted states meet the tolerance, or stop improving. */
#ifndef KW_EIGEN_ADAPT_H
#define KW_EIGEN_ADAPT_H

#include "solver/eigen/round.h"

typedef struct kw_search {
    kw_model *model;
    kw_survey *survey;
    kw_target target;
    double threshold;
    double margin; /* how far under the threshold the first cut is planned for; 0 if the levels accumulate */
    /* Results. The caller releases the round's arena, whatever the status. */
    kw_round round;
    bool trusted; /* the round's mesh can hold all the states up to the last wanted one */
    bool escaped; /* the last wanted state was not found below the threshold */
} kw_search;

kw_status kw_adapt(kw_search *search);

/* The decay of the states beyond which a target no longer feels them. */
double kw_depth_for(const kw_target *target);

/* The largest ratio of an error that refinement can lower to its aim. Fills the factor by which each knot
 * interval should shrink, more boldly after many `attempts`. */
double kw_refinement(const kw_round *round, const kw_target *target, int attempts, double *factors);

#endif
