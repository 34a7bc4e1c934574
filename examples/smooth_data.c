/* A least-squares spline through rough samples of sin x, with its slope and its integral. */
#include <knotwave/spline.h>

#include <math.h>
#include <stdio.h>

enum {
    POINTS = 1000,
    INTERVALS = 8,
    ORDER = 4
};

int main(void) {
    const double pi = acos(-1), at = pi / 3;
    double x[POINTS], y[POINTS];
    for (int p = 0; p < POINTS; p++) {
        x[p] = pi * (p + 0.5) / POINTS;
        y[p] = sin(x[p]) + 0.01 * sin(500 * x[p]);
    }

    double breakpoints[INTERVALS + 1], slope = 0, area = 0;
    kw_basis *basis = NULL;
    kw_spline *spline = NULL;
    kw_error error;

    kw_status status = kw_breakpoints("linear", 0, pi, INTERVALS, breakpoints, &error);
    if (status == KW_OK)
        status = kw_basis_from_breakpoints(ORDER, INTERVALS + 1, breakpoints, ORDER, ORDER, &basis, &error);
    if (status == KW_OK)
        status = kw_spline_fit(basis, POINTS, x, 1, y, NULL, &spline, &error);
    if (status == KW_OK)
        status = kw_spline_evaluate(spline, 1, KW_OUTSIDE_ERROR, 1, &at, &slope, &error);
    if (status == KW_OK)
        status = kw_spline_integrate(spline, 0, pi, &area, &error);

    if (status == KW_OK)
        printf("slope at pi/3: %.2f, integral: %.3f\n", slope, area);
    else
        fprintf(stderr, "%s\n", error.message);

    kw_spline_destroy(spline);
    kw_basis_destroy(basis);
    return status != KW_OK;
}
