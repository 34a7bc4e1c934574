/* The number of levels below the continuum. */
#ifndef KW_EIGEN_BOUND_H
#define KW_EIGEN_BOUND_H

#include "solver/eigen/adapt.h"

/* For a finite threshold at which the levels do not accumulate, and a survey refined for it. Warns of what
 * the count cannot tell. */
kw_status kw_count_bound_states(kw_survey *survey, kw_continuum continuum, kw_extent extent, int *count);

#endif
