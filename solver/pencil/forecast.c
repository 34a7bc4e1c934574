#include "solver/pencil/forecast.h"

#include <math.h>

/* differences[d] is the d-th backward difference at the last term. */
static void take_differences(int known, const double *terms, double *differences) {
    for (int i = 0; i < known; i++)
        differences[i] = terms[known - 1 - i];
    for (int d = 1; d < known; d++)
        for (int i = known - 1; i >= d; i--)
            differences[i] = differences[i - 1] - differences[i];
}

/* Newton's series Σ C(j + d - 1, d) ∇^d for j steps ahead, cut where two terms in a row are smallest. */
double kw_forecast(int known, const double *terms, int ahead, double *next) {
    double differences[KW_FORECAST_MEMORY], error = INFINITY, binomial = 1, last_size = INFINITY;
    int degree = -1;
    take_differences(known, terms, differences);
    for (int d = 0; d < known; d++) {
        double size = fabs(binomial * differences[d]);
        if (size + last_size < error) {
            error = size + last_size;
            degree = d - 1;
        }
        last_size = size;
        binomial *= (ahead + d) / (d + 1.0);
    }
    for (int j = 0; j < ahead; j++) {
        for (int d = degree; d > 0; d--)
            differences[d - 1] += differences[d];
        next[j] = degree < 0 ? 0 : differences[0];
    }
    return error;
}
