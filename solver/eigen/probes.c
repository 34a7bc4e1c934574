#include "solver/eigen/probes.h"

#include <math.h>

int kw_probes_of(const kw_layout *layout, int stretch, double d[KW_MAX_PROBES]) {
    static const double fractions[] = {0.4472, 0.2718, 0.6931, 0.0577, 0.9425};
    static const double distances[] = {0.4472, 1.414, 2.718, 31.4, 0.0173, 2.2e3, 1.7e-5, 3.3e-9, 1.9e-14};
    const kw_stretch *within = &layout->stretches[stretch];
    double from = within->edges[0], to = within->edges[1];
    int count = 0;
    for (size_t i = 0; isfinite(to - from) && i < sizeof fractions / sizeof *fractions; i++)
        d[count++] = from + fractions[i] * (to - from);
    for (size_t i = 0; isinf(to - from) && i < sizeof distances / sizeof *distances; i++) {
        double start = isfinite(from) ? from : isfinite(to) ? to : 0;
        double distance = distances[i] * fmax(1, fabs(start));
        if (isinf(to))
            d[count++] = start + distance;
        if (isinf(from))
            d[count++] = start - 1.1 * distance;
    }
    for (int f = 0; f < layout->feature_count && count < KW_MAX_PROBES; f++) {
        double near = layout->features[f].x - within->origin + 0.3 * layout->features[f].width;
        if (near > from && near < to)
            d[count++] = near;
    }
    return count;
}
