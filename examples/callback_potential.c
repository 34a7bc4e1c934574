/* The levels of a Morse oscillator whose potential is a C function. */
#include <knotwave/solver.h>

#include <math.h>
#include <stdio.h>

typedef struct morse {
    double depth, steepness;
} morse;

static int morse_potential(void *context, size_t count, const double *x, double *values) {
    const morse *well = context;
    for (size_t p = 0; p < count; p++)
        values[p] = well->depth * pow(1 - exp(-well->steepness * x[p]), 2);
    return 0;
}

int main(void) {
    morse well = {.depth = 50, .steepness = 1};
    const kw_setting settings[] = {
        {.key = "potential", .callback = morse_potential, .context = &well},
        {.key = "domain", .text = "[-3, 12]"},
        {.key = "states", .number = 3},
    };
    const kw_recipe recipe = {.settings = settings, .setting_count = 3};
    kw_problem *problem = NULL;
    kw_result *result = NULL;
    kw_error error;

    kw_status status = kw_problem_create(&recipe, &problem, &error);
    if (status == KW_OK)
        status = kw_solve(problem, NULL, &result, &error);

    for (int n = 0; status == KW_OK && n < kw_result_state_count(result); n++)
        printf("E%d = %.7f\n", n, kw_result_eigenvalue(result, n));
    if (status != KW_OK)
        fprintf(stderr, "%s\n", error.message);

    kw_result_destroy(result);
    kw_problem_destroy(problem);
    return status != KW_OK;
}
