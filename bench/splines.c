/* B-spline values on a million points, against GSL. */
#include "bench/support/timing.h"

#include <knotwave/spline.h>

#include <gsl/gsl_bspline.h>
#include <gsl/gsl_rng.h>
#include <gsl/gsl_sort.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    POINTS = 1000000,
    INTERVALS = 100,
    MAX_ORDER = 12
};

static const double BUDGET_SECONDS = 0.4;

/* Both sides fill a whole array: `order` numbers and an index a point, or one number a point. */
typedef struct contest {
    int order;
    const double *x;
    kw_spline *spline;
    gsl_bspline_workspace *gsl;
    double *ours, *theirs;
    int *our_first, *their_first;
} contest;

static void require(int holds, const char *complaint) {
    if (!holds) {
        fprintf(stderr, "splines: %s\n", complaint);
        exit(EXIT_FAILURE);
    }
}

static void our_basis(void *context) {
    const contest *c = context;
    kw_error error;
    require(!kw_basis_evaluate(kw_spline_basis(c->spline), 0, POINTS, c->x, c->our_first, c->ours, &error),
            error.message);
}

static void our_spline(void *context) {
    const contest *c = context;
    kw_error error;
    require(!kw_spline_evaluate(c->spline, 0, KW_OUTSIDE_ERROR, POINTS, c->x, c->ours, &error),
            error.message);
}

static int gsl_row(const contest *c, double x, double *values) {
    gsl_vector row = {.size = (size_t)c->order, .stride = 1};
    size_t first = 0, last = 0;
    row.data = values;
    gsl_bspline_eval_nonzero(x, &row, &first, &last, c->gsl);
    return (int)first;
}

static void gsl_basis(void *context) {
    const contest *c = context;
    for (int p = 0; p < POINTS; p++)
        c->their_first[p] = gsl_row(c, c->x[p], c->theirs + p * c->order);
}

/* GSL 2.7 has no call for a spline's value, so this is the sum that its users write. */
static void gsl_spline(void *context) {
    const contest *c = context;
    const double *coefficients = kw_spline_coefficients(c->spline);
    for (int p = 0; p < POINTS; p++) {
        double row[MAX_ORDER], sum = 0;
        int first = gsl_row(c, c->x[p], row);
        for (int j = 0; j < c->order; j++)
            sum += coefficients[first + j] * row[j];
        c->theirs[p] = sum;
    }
}

static void race(contest *c, void (*ours)(void *), void (*theirs)(void *), int width) {
    double our_time = bench_least_seconds(ours, c, BUDGET_SECONDS);
    double their_time = bench_least_seconds(theirs, c, BUDGET_SECONDS);
    for (int i = 0; i < POINTS * width; i++)
        require(fabs(c->ours[i] - c->theirs[i]) < 1e-13 &&
                    c->our_first[i / width] == c->their_first[i / width],
                "the answers differ");
    printf(" %.1f | %.0f | %.1f |", 1e9 * our_time / POINTS, 1e9 * their_time / POINTS,
           their_time / our_time);
}

static void print_row(contest *c, const char *arrangement) {
    double breakpoints[INTERVALS + 1], coefficients[INTERVALS + MAX_ORDER];
    kw_basis *basis = NULL;
    kw_error error;
    for (int i = 0; i < INTERVALS + MAX_ORDER; i++)
        coefficients[i] = sin(i);
    require(!kw_breakpoints("linear", 0, 1, INTERVALS, breakpoints, &error) &&
                !kw_basis_from_breakpoints(c->order, INTERVALS + 1, breakpoints, c->order, c->order, &basis,
                                           &error) &&
                !kw_spline_create(basis, 1, coefficients, &c->spline, &error),
            error.message);
    gsl_vector_view view = gsl_vector_view_array(breakpoints, INTERVALS + 1);
    c->gsl = gsl_bspline_alloc((size_t)c->order, INTERVALS + 1);
    gsl_bspline_knots(&view.vector, c->gsl);

    printf("| %s | %d |", arrangement, c->order);
    race(c, our_basis, gsl_basis, c->order);
    race(c, our_spline, gsl_spline, 1);
    printf("\n");

    gsl_bspline_free(c->gsl);
    kw_spline_destroy(c->spline);
    kw_basis_destroy(basis);
}

int main(void) {
    static double sorted[POINTS], unsorted[POINTS], ours[POINTS * MAX_ORDER], theirs[POINTS * MAX_ORDER];
    static int our_first[POINTS], their_first[POINTS];
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    for (int p = 0; p < POINTS; p++)
        sorted[p] = unsorted[p] = gsl_rng_uniform(random);
    gsl_rng_free(random);
    gsl_sort(sorted, 1, POINTS);

    printf(
        "| points | order | basis values, ns | GSL, ns | ratio | a spline's value, ns | GSL, ns | ratio |\n"
        "| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |\n");
    contest c = {.ours = ours, .theirs = theirs, .our_first = our_first, .their_first = their_first};
    for (int pass = 0; pass < 2; pass++) {
        c.x = pass == 0 ? sorted : unsorted;
        for (c.order = 4; c.order <= MAX_ORDER; c.order += 4)
            print_row(&c, pass == 0 ? "sorted" : "unsorted");
    }
    printf("\nTimes are for one point, out of a million random ones on %d equal intervals.\n", INTERVALS);
    return 0;
}
