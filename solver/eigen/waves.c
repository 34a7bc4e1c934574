/* The algebra of a medium's waves. */
#include "solver/eigen/profile.h"

#include <float.h>
#include <math.h>

double kw_medium_level(const kw_medium *medium, int half_order, double barrier) {
    double v = medium->v + barrier, w = medium->w, s = medium->tension, inertia = medium->inertia;
    if (half_order == 1 || inertia == 0)
        return w > 0 && isfinite(v) ? (s < 0 ? v - s * s / 4 : v) / w : v == -INFINITY ? v : INFINITY;
    /* The least of (y^2 + s y + v) / (w + inertia y) over y >= 0. */
    double y = (sqrt(w * w + inertia * (v * inertia - s * w)) - w) / inertia;
    if (y > 0)
        return (2 * y + s) / inertia;
    return w > 0 ? v / w : v == 0 ? s / inertia : -INFINITY;
}

/* The squares y of the wavenumbers solve y^2 + b y + c = 0. */
double kw_beam_wave(const kw_medium *medium, double energy, double barrier, double *size) {
    double b = medium->tension - energy * medium->inertia, c = medium->v + barrier - energy * medium->w;
    double discriminant = b * b - 4 * c, square = 0, magnitude = 0;
    if (discriminant < 0) {
        magnitude = sqrt(c);
        square = -(magnitude + b / 2) / 2;
    } else if (b != 0 || c != 0) {
        double far = -(b + copysign(sqrt(discriminant), b)) / 2;
        double high = fmax(far, c / far), low = fmin(far, c / far);
        magnitude = fabs(high);
        square = low > 0 ? high + low - 2 * sqrt(c) : high;
    }
    if (size)
        *size = magnitude;
    return square;
}

static void rotate(int size, double *matrix, double *noise, int p, int q) {
    double coupling = matrix[p * size + q];
    double ratio = (matrix[q * size + q] - matrix[p * size + p]) / (2 * coupling);
    double t = isnan(ratio) ? 0 : copysign(1, ratio) / (fabs(ratio) + hypot(ratio, 1));
    double c = 1 / sqrt(1 + t * t), s = t * c, shift = t == 0 ? 0 : t * coupling;
    for (int k = 0; k < size; k++) {
        if (k == p || k == q)
            continue;
        double left = matrix[p * size + k], right = matrix[q * size + k];
        matrix[k * size + p] = matrix[p * size + k] = c * left - s * right;
        matrix[k * size + q] = matrix[q * size + k] = s * left + c * right;
    }
    matrix[p * size + p] -= shift;
    matrix[q * size + q] += shift;
    matrix[p * size + q] = matrix[q * size + p] = 0;
    if (t != 0) {
        double moved = s * s * (noise[q] - noise[p]), added = DBL_EPSILON * fabs(shift);
        noise[p] += moved + added;
        noise[q] += added - moved;
    }
}

/* Jacobi's method. LAPACK's drivers lose an open channel's threshold beside a closed one at 1e100. */
void kw_diagonalise(int size, double *matrix, double *noise) {
    bool rotated = true;
    for (int sweep = 0; sweep < 30 && rotated; sweep++) {
        rotated = false;
        for (int p = 0; p < size; p++) {
            for (int q = p + 1; q < size; q++) {
                double gap = fabs(matrix[p * size + p] - matrix[q * size + q]),
                       coupling = fabs(matrix[p * size + q]);
                double smaller = fmin(fabs(matrix[p * size + p]), fabs(matrix[q * size + q]));
                /* A rotation would move the two by at most min(coupling, coupling^2 / gap). */
                if (coupling == 0 || coupling * fmin(1, coupling / gap) <= DBL_EPSILON / 8 * smaller)
                    continue;
                rotate(size, matrix, noise, p, q);
                rotated = true;
            }
        }
    }
}
