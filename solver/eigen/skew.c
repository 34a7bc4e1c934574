/* Two channels have the bands k^2 + mean ± sqrt(split^2 + 4 wavenumber^2 k^2), where mean ± split are the
 * eigenvalues of Q - λW. */
#include "solver/eigen/skew.h"

#include <math.h>

enum {
    MAX_STEPS = 40
};

static double half_difference(const kw_skew *skew, double energy) {
    return (skew->v[0] - skew->v[1] - energy * (skew->w[0] - skew->w[1])) / 2;
}

/* The split, over that at which the lower band's two minima merge at k = 0. */
static double unlikeness(const kw_skew *skew, double energy) {
    double ratio =
        hypot(half_difference(skew, energy), skew->mixing) / (2 * skew->wavenumber * skew->wavenumber);
    return isnan(ratio) ? 0 : ratio;
}

double kw_skew_carrier(const kw_skew *skew, double energy) {
    if (skew->wavenumber == 0)
        return 0;
    double ratio = unlikeness(skew, energy);
    return ratio < 1 ? skew->wavenumber * sqrt(1 - ratio * ratio) : 0;
}

double kw_skew_flattening(const kw_skew *skew, double energy, double square) {
    if (skew->wavenumber == 0)
        return 0;
    double ratio = unlikeness(skew, energy);
    return sqrt(2 * skew->wavenumber * fmin(ratio, 1 / ratio) * sqrt(fabs(square)));
}

/* The bottom of the lower band is concave and falling in λ, so Newton's method comes down to its zero. */
double kw_skew_level(const kw_skew *skew) {
    const double *v = skew->v, *w = skew->w, square = skew->wavenumber * skew->wavenumber;
    double level = fmin(v[0] / w[0], v[1] / w[1]);
    for (int step = 0; step < MAX_STEPS; step++) {
        double net[2] = {v[0] - level * w[0], v[1] - level * w[1]}, mean = (net[0] + net[1]) / 2;
        double half = half_difference(skew, level), split = hypot(half, skew->mixing);
        double bottom = split < 2 * square ? mean - square - split * split / (4 * square)
                                           : (net[0] * net[1] - skew->mixing * skew->mixing) / (mean + split);
        double tilt = half / fmax(split, 2 * square);
        double next = level + 2 * bottom / (w[0] * (1 - tilt) + w[1] * (1 + tilt));
        if (!(next < level))
            return isnan(next) ? NAN : level;
        level = next;
    }
    return NAN;
}
