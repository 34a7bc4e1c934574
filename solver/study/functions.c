/* The public calls that use a result's functions, and the checks on their arguments. */
#include "solver/study/solve.h"

#include "lib/fail.h"
#include "solver/study/probe.h"

kw_status kw_check_functions(const kw_result *result, kw_error *error) {
    if (!result)
        return KW_FAIL(error, KW_INVALID, "the result is NULL");
    if (!result->evaluate || kw_result_state_count(result) == 0)
        return KW_FAIL(error, KW_INVALID, "the result holds no function, since none was found");
    if (!kw_result_has_functions(result))
        return KW_FAIL(error, KW_INVALID,
                       "the eigenfunctions were not refined: solve with kw_options_set_eigenfunctions");
    return KW_OK;
}

static kw_status check_index(const char *what, int index, int count, kw_error *error) {
    if (index < 0 || index >= count)
        return KW_FAIL(error, KW_INVALID, "there is no %s %d: they go from 0 to %d", what, index, count - 1);
    return KW_OK;
}

static kw_status evaluate(const kw_result *result, int first_state, int state_count, int unknown,
                          int derivative, size_t count, const double *x, double *values, kw_error *error) {
    const kw_problem *problem = kw_result_problem(result);
    KW_TRY(check_index("unknown", unknown, problem->unknown_count, error));
    KW_TRY(check_index("derivative", derivative, result->order, error));
    if (count == 0)
        return KW_OK;
    if (!x || !values)
        return KW_FAIL(error, KW_INVALID, "an evaluation needs points, and a place for the values");
    KW_TRY(kw_check_points(problem, (kw_points){count, (double *)x}, error));
    return result->evaluate(result, first_state, state_count, unknown, derivative, count, x, values, error);
}

kw_status kw_result_evaluate(const kw_result *result, int state, int unknown, int derivative, size_t count,
                             const double *x, double *values, kw_error *error) {
    KW_TRY(kw_check_functions(result, error));
    KW_TRY(check_index("state", state, kw_result_state_count(result), error));
    return evaluate(result, state, 1, unknown, derivative, count, x, values, error);
}

kw_status kw_result_evaluate_all(const kw_result *result, int unknown, int derivative, size_t count,
                                 const double *x, double *values, kw_error *error) {
    KW_TRY(kw_check_functions(result, error));
    return evaluate(result, 0, kw_result_state_count(result), unknown, derivative, count, x, values, error);
}
