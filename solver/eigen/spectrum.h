/* The states that a problem asks for, as far as they exist. */
#ifndef KW_EIGEN_SPECTRUM_H
#define KW_EIGEN_SPECTRUM_H

#include "solver/eigen/bound.h"

typedef struct kw_spectrum {
    kw_arena arena;
    kw_survey survey;
    kw_continuum continuum;
    kw_search search;     /* its round has the states */
    bool short_of_states; /* fewer exist than were asked for */
} kw_spectrum;

/* The caller releases the spectrum, whatever the status. Finding no state is a failure, but in a window. */
kw_status kw_spectrum_find(kw_model *model, kw_states states, double tolerance, bool functions,
                           kw_spectrum *spectrum);
void kw_spectrum_release(kw_spectrum *spectrum);

/* KW_UNMET, with the reason, if states are missing. */
kw_status kw_spectrum_check_count(const kw_spectrum *spectrum);

/* On the problem's own basis. */
kw_status kw_solve_on_fixed_basis(kw_model *model);

#endif
