/* The tunnelling splitting of a double well, as its barrier grows. */
#include <knotwave/study.h>

#include <stdio.h>

static int print_splitting(void *context, size_t point, const double *values, const kw_result *result,
                           const kw_error *failure) {
    (void)context, (void)point;
    if (failure)
        printf("%g failed: %s\n", values[0], failure->message);
    else
        printf("%g %.8f\n", values[0], kw_result_eigenvalue(result, 1) - kw_result_eigenvalue(result, 0));
    return 0;
}

int main(void) {
    const char *text = "{potential: h*(x^2 - 1)^2, parameters: {h: 1}, domain: [-inf, inf], states: 2}";
    const char *names[] = {"h"};
    const double heights[] = {1, 2, 4, 8, 16}, *values[] = {heights};
    const size_t counts[] = {5};
    kw_problem *problem = NULL;
    kw_error error;

    kw_status status = kw_problem_parse(text, &problem, &error);
    if (status == KW_OK)
        status = kw_sweep(problem, 1, names, counts, values, NULL, print_splitting, NULL, &error);
    if (status != KW_OK)
        fprintf(stderr, "%s\n", error.message);
    kw_problem_destroy(problem);
    return status != KW_OK;
}
