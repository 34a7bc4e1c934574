/* A C program that needs the B-spline library alone. */
#include <knotwave/spline.h>

int main(void) {
    const double x[] = {0, 1, 2, 4}, cubes[] = {0, 1, 8, 64};
    double area = 0;
    kw_spline *spline = NULL;
    if (kw_spline_interpolate(4, 4, x, 1, cubes, &spline, NULL) == KW_OK)
        kw_spline_integrate(spline, 0, 2, &area, NULL);
    kw_spline_destroy(spline);
    return !(area > 4 - 1e-13 && area < 4 + 1e-13);
}
