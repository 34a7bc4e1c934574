/* Rows of unlike wells, in which a coarse survey would skip the one that holds a wanted level. The reference
 * is Sturm's count on central differences, extrapolated by Richardson's rule. */
#include "tests/eigen/trial.h"

#include <math.h>

enum {
    POINTS = 60000
};

static double chirp(double x) {
    return 657 * cos(x * x / 16.45) * (1 + 0.0126 * sin(x));
}

static double trapped(double x) {
    return 84.9 * (cos(3.994 * x) + 7.36e-6 * (x - 3.546) * (x - 3.546) + pow(x / 36, 8));
}

static double beating(double x) {
    return 35.3 * (cos(2 * x) + 0.248 * cos(4.131 * x + 5.139) + pow(x / 30.16, 8));
}

static const struct {
    double (*potential)(double x);
    const char *text;
} problems[] = {
    {chirp, EQUATION("-u'' + 657*cos(x^2/16.45)*(1 + 0.0126*sin(x))*u = E*u") "domain: [-60, 60]\nstates: 2"},
    {trapped, EQUATION("-u'' + 84.9*(cos(3.994*x) + 7.36e-6*(x - 3.546)^2 + (x/36)^8)*u = E*u") LINE
     "states: 1\ntolerance: 1e-5"},
    {beating, SYSTEM("-u'' + V*u + 35.3*(u + v) = E*u", "-v'' + V*v + 35.3*(u + v) = E*v") LINE
     "functions: {V: 35.3*(cos(2*x) + 0.248*cos(4.131*x + 5.139) + (x/30.16)^8)}\nstates: 2\ntolerance: "
     "1e-5"},
};

/* On [-60, 60], from every `stride`th of the samples. */
static double difference_level(const double *samples, int stride, int index) {
    double h = 120.0 * stride / POINTS, low = -1000, high = 0;
    for (int halving = 0; halving < 36; halving++) {
        double energy = (low + high) / 2, pivot = INFINITY;
        int below = 0;
        for (int i = stride; i < POINTS; i += stride) {
            pivot = 2 + h * h * (samples[i] - energy) - 1 / pivot;
            below += pivot < 0;
        }
        *(below <= index ? &low : &high) = energy;
    }
    return low;
}

static void assert_levels(double (*potential)(double x), kw_result *result) {
    static double samples[POINTS];
    for (int i = 0; i < POINTS; i++)
        samples[i] = potential(120.0 * i / POINTS - 60);
    ck_assert_int_gt(kw_result_state_count(result), 0);
    for (int s = 0; s < kw_result_state_count(result); s++) {
        double reference = (4 * difference_level(samples, 1, s) - difference_level(samples, 2, s)) / 3;
        ck_assert_double_eq_tol(kw_result_eigenvalue(result, s), reference,
                                kw_result_error(result, s) + 1e-6);
    }
    kw_result_destroy(result);
}

START_TEST(no_well_is_skipped) {
    assert_levels(problems[_i].potential, solve_text(problems[_i].text, false, KW_OK));
}
END_TEST

static int sample_potential(void *context, size_t count, const double *x, double *values) {
    for (size_t p = 0; p < count; p++)
        values[p] = problems[*(const int *)context].potential(x[p]);
    return 0;
}

START_TEST(nor_is_a_well_of_a_callback) {
    const char *texts[] = {EQUATION("-u'' + V*u = E*u") "domain: [-60, 60]\nstates: 3",
                           EQUATION("-u'' + V*u = E*u") LINE "states: 3"};
    kw_setting setting = {.key = "functions.V", .callback = sample_potential, .context = &_i};
    kw_recipe recipe = {.text = texts[_i > 0], .settings = &setting, .setting_count = 1};
    kw_problem *problem = NULL;
    kw_result *result = NULL;
    ck_assert_int_eq(kw_problem_create(&recipe, &problem, NULL), KW_OK);
    ck_assert_int_eq(kw_solve(problem, NULL, &result, NULL), KW_OK);
    assert_levels(problems[_i].potential, result);
    kw_problem_destroy(problem);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, nor_is_a_well_of_a_callback, 0, sizeof problems / sizeof *problems);
    tcase_add_loop_test(tests, no_well_is_skipped, 0, sizeof problems / sizeof *problems);
}
