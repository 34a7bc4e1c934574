/* Hydrogen's three lowest p states, and the value of each at r = 2. */
#include <knotwave/solver.h>

#include <stdio.h>

static kw_status print_states(const kw_result *result, kw_error *error) {
    kw_status status = KW_OK;
    for (int state = 0; state < kw_result_state_count(result) && status == KW_OK; state++) {
        double r = 2, u = 0;
        status = kw_result_evaluate(result, state, 0, 0, 1, &r, &u, error);
        printf("E%d = %.10f, u(2) = %.8f\n", kw_result_index(result, state),
               kw_result_eigenvalue(result, state), u);
    }
    return status;
}

int main(void) {
    kw_problem *problem = NULL;
    kw_options *options = NULL;
    kw_result *result = NULL;
    kw_error error;

    kw_status status =
        kw_problem_parse("{potential: -1/x, l: 1, domain: [0, inf], states: 3}", &problem, &error);
    if (status == KW_OK)
        status = kw_options_create(&options, &error);
    if (status == KW_OK) {
        kw_options_set_eigenfunctions(options, 1);
        status = kw_solve(problem, options, &result, &error);
    }
    if (status == KW_OK)
        status = print_states(result, &error);
    if (status != KW_OK)
        fprintf(stderr, "%s\n", error.message);

    kw_result_destroy(result);
    kw_options_destroy(options);
    kw_problem_destroy(problem);
    return status != KW_OK;
}
