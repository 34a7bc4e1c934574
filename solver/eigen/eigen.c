#include "solver/eigen/eigen.h"

#include "lib/fail.h"

kw_status kw_eigen_solve(const kw_problem *problem, const kw_request *request, kw_result *result,
                         kw_error *error) {
    (void)problem, (void)request, (void)result;
    return KW_FAIL(error, KW_UNMET, "eigenproblems are not built yet");
}
