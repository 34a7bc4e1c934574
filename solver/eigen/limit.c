#include "solver/eigen/limit.h"

#include <float.h>
#include <math.h>

enum {
    LAST = KW_RUNGS - 1
};

static double largest_size(const double *values, int count) {
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = fmax(largest, fabs(values[i]));
    return largest;
}

static bool is_monotone(const double values[KW_RUNGS]) {
    for (int i = KW_RUNGS / 2; i < LAST; i++)
        if (!((values[i + 1] - values[i]) * copysign(1, values[i] - values[i - 1]) > 0))
            return false;
    return true;
}

kw_limit kw_limit_of(const double values[KW_RUNGS], double noise) {
    double last = values[LAST], step = last - values[LAST - 1], before = values[LAST - 1] - values[LAST - 2];
    noise += 16 * DBL_EPSILON * fabs(last);
    if (isinf(last) && values[LAST - 1] * last > 0)
        return (kw_limit){last, false};
    if (fabs(step) <= noise && fabs(before) <= 1e8 * noise)
        return (kw_limit){fabs(last) <= noise ? 0 : last, false};
    if (largest_size(values + LAST - 1, 2) <= 1e-4 * largest_size(values, 2))
        if (fabs(step) > 1e-3 * fabs(last))
            return (kw_limit){0, false};
    double ratio = step / before;
    if (is_monotone(values)) {
        double earlier = before / (values[LAST - 2] - values[LAST - 3]);
        if (ratio > 0.5 && !(ratio < 0.99 && fabs(ratio - earlier) < 1e-6))
            return (kw_limit){copysign(INFINITY, step), false};
        /* Aitken's extrapolation is exact for c + d^e. */
        double limit = last + step * ratio / (1 - ratio);
        return (kw_limit){fabs(limit) <= 1e-6 * fabs(last) ? 0 : limit, false};
    }
    double least = INFINITY, most = -INFINITY, early = largest_size(values, 2);
    for (int i = KW_RUNGS / 2; i < KW_RUNGS; i++) {
        least = fmin(least, values[i]);
        most = fmax(most, values[i]);
    }
    if (least < -1e3 * early)
        return (kw_limit){-INFINITY, most > 0};
    if (least > 10 * early || (before > 0 && step > 1e20 * fmax(before, early)))
        return (kw_limit){INFINITY, false};
    return (kw_limit){least, most - least > 1e-13 * fabs(least)};
}

double kw_exponent_of(const double values[KW_RUNGS], const double d[KW_RUNGS]) {
    if (values[LAST] == 0)
        return INFINITY;
    return log(fabs(values[LAST] / values[LAST - 1])) / log(d[LAST] / d[LAST - 1]);
}

double kw_snap(double value, double parts, double within) {
    double nearest = round(value * parts) / parts;
    return fabs(value - nearest) <= within ? nearest + 0 : value;
}
