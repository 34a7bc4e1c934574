/* What a solution that has met its tolerance may still have to be warned of, or refused for. */
#ifndef KW_BVP_REMARKS_H
#define KW_BVP_REMARKS_H

#include "solver/bvp/grid.h"

/* Whether a divisor that holds an unknown changes sign, as of the last residual. Between two points the
 * solution may then have stepped over a pole. */
bool kw_bvp_passes_pole(const kw_bvp_grid *grid);

/* Refuses a solution that is not real, and warns of one that is zero or may be spurious. */
kw_status kw_bvp_remark(const kw_bvp_grid *grid);

#endif
