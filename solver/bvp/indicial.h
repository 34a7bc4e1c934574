/* The exponents of the linearised equations at a singular or infinite end. */
#ifndef KW_BVP_INDICIAL_H
#define KW_BVP_INDICIAL_H

#include "solver/bvp/task.h"

typedef struct kw_bvp_indices {
    int unbounded;  /* how many independent solutions are */
    int not_smooth; /* those, and the ones with an unbounded derivative up to the order */
    int vanishing;  /* how many tend to 0, at a regular singular point */
    bool singular[KW_BVP_MAX_COMPONENTS]; /* for each unknown: its equation is singular enough to matter */
} kw_bvp_indices;

kw_status kw_bvp_count_modes(kw_bvp_task *task, int side, kw_bvp_indices *indices);

#endif
