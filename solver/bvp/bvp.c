#include "solver/bvp/bvp.h"

#include "lib/fail.h"

kw_status kw_bvp_solve(const kw_problem *problem, const kw_request *request, kw_result *result,
                       kw_error *error) {
    (void)problem, (void)request, (void)result;
    return KW_FAIL(error, KW_UNMET, "boundary-value problems are not built yet");
}
