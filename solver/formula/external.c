/* Values of tables and callbacks. A callback's derivatives are differences, extrapolated to step 0. */
#include "solver/formula/scalar.h"

#include "lib/fail.h"

#include <float.h>
#include <stdlib.h>

enum {
    RUNGS = 22,  /* steps in a ladder, each twice the one before */
    LADDERS = 2, /* a fine one for points close to an end or to 0, and a coarse one */
    COLUMNS = 7, /* of Richardson's table */
    SAMPLES = 1 + LADDERS * RUNGS * 2,
    BATCH = 512 /* points whose samples go into one call */
};

typedef struct estimate {
    double value, error;
} estimate;

/* The function at x, and at x - h and x + h for each rung; NaN where it is not to be had. */
typedef struct ladder {
    double centre, first_step;
    const double *sides;
} ladder;

static double sample(const ladder *steps, int rung, int direction) {
    return rung < RUNGS ? steps->sides[2 * rung + (direction > 0)] : NAN;
}

/* A difference quotient with its rounding error; central if `direction` is 0. */
static estimate difference(const ladder *steps, int order, int rung, int direction) {
    double h = ldexp(steps->first_step, rung), f = steps->centre;
    double near = sample(steps, rung, direction ? direction : 1);
    double far = direction == 0 ? sample(steps, rung, -1)
                 : order == 2   ? sample(steps, rung + 1, direction)
                                : f;
    double noise = 2 * DBL_EPSILON * (fabs(near) + fabs(far) + fabs(f));
    if (order == 1)
        return (estimate){direction ? direction * (near - f) / h : (near - far) / (2 * h), noise / h};
    double second = direction ? (far - near) - (near - f) : (near - f) + (far - f);
    return (estimate){second / h / h, 2 * noise / h / h};
}

/* Longer steps round less, but may stride over a feature: they count only if they agree with shorter ones. */
static void consider(estimate *best, estimate candidate) {
    if (candidate.error < best->error && !(fabs(candidate.value - best->value) > 4 * best->error))
        *best = candidate;
}

static estimate extrapolate(const ladder *steps, int order, int direction, estimate best) {
    double table[COLUMNS] = {0}, noise[COLUMNS] = {0};
    for (int rung = 0; rung < RUNGS; rung++) {
        estimate entry = difference(steps, order, rung, direction);
        double gain = 1;
        for (int column = 0; column < COLUMNS; column++) {
            estimate finer = {table[column], noise[column]};
            table[column] = entry.value;
            noise[column] = entry.error;
            if (column == rung)
                break;
            gain *= direction ? 2 : 4;
            double change = (finer.value - entry.value) / (gain - 1);
            entry = (estimate){finer.value + change, (gain * finer.error + entry.error) / (gain - 1)};
            consider(&best, (estimate){entry.value, entry.error + 2 * fabs(change)});
        }
    }
    return best;
}

/* The shortest step of each ladder, a power of two; 0 for a ladder that is not needed. */
static void choose_steps(const double range[2], double x, double first_steps[LADDERS]) {
    double scale = fmin(fmax(fabs(x), 1), range[1] - range[0]);
    double room = fmin(x == 0 ? INFINITY : fabs(x), fmin(x - range[0], range[1] - x));
    double longest[LADDERS] = {room > 0 && room < 1e-3 * scale ? room : 0, scale};
    for (int k = 0; k < LADDERS; k++) {
        double shortest = fmax(ldexp(longest[k], -RUNGS), 2 * DBL_EPSILON * fabs(x));
        first_steps[k] = longest[k] > 0 && isnormal(shortest) ? ldexp(1, ilogb(shortest)) : 0;
    }
}

/* Fills `places` with the SAMPLES points that the derivative at x needs; NaN for those left out. */
static void lay_samples(const double range[2], double x, double *places) {
    double first_steps[LADDERS];
    choose_steps(range, x, first_steps);
    *places++ = x;
    for (int k = 0; k < LADDERS; k++)
        for (int i = 0; i < 2 * RUNGS; i++) {
            double place = x + ldexp(i % 2 ? first_steps[k] : -first_steps[k], i / 2);
            *places++ = first_steps[k] > 0 && place > range[0] && place < range[1] ? place : NAN;
        }
}

static estimate derivative_from(const double range[2], int order, double x, const double *samples) {
    double first_steps[LADDERS];
    choose_steps(range, x, first_steps);
    estimate best = {NAN, INFINITY};
    for (int k = 0; k < LADDERS; k++) {
        ladder steps = {samples[0], first_steps[k], samples + 1 + 2 * RUNGS * k};
        if (first_steps[k] > 0) {
            best = extrapolate(&steps, order, 0, best);
            best = extrapolate(&steps, order, 1, best);
            best = extrapolate(&steps, order, -1, best);
        }
    }
    return best;
}

/* Replaces each place that is not NaN by the callback's value there. `work` holds 2 * count. */
static kw_status sample_in_place(const kw_external *external, size_t count, double *places, double *work,
                                 kw_error *error) {
    size_t wanted = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(places[i]))
            work[wanted++] = places[i];
    double *values = work + count;
    if (wanted > 0)
        KW_TRY(external->evaluate(external->context, 0, wanted, work, values, error));
    for (size_t i = 0; i < count; i++)
        if (!isnan(places[i]))
            places[i] = *values++;
    return KW_OK;
}

static kw_status differentiate(const kw_external *external, int order, size_t count, const double *x,
                               double *values, double *noise, kw_error *error) {
    const double everywhere[2] = {-INFINITY, INFINITY};
    const double *range = external->range[0] < external->range[1] ? external->range : everywhere;
    double *samples = calloc(3 * count * SAMPLES, sizeof *samples);
    if (!samples)
        return KW_FAIL_MEMORY(error);
    for (size_t p = 0; p < count; p++)
        lay_samples(range, x[p], samples + p * SAMPLES);
    kw_status status = sample_in_place(external, count * SAMPLES, samples, samples + count * SAMPLES, error);
    for (size_t p = 0; p < count && status == KW_OK; p++) {
        estimate found = derivative_from(range, order, x[p], samples + p * SAMPLES);
        values[p] = found.value;
        if (noise)
            noise[p] = found.error;
    }
    free(samples);
    return status;
}

kw_status kw_external_values(const kw_external *external, int order, size_t count, const double *x,
                             double *values, double *noise, kw_error *error) {
    if (!external->is_callback || order == 0) {
        for (size_t p = 0; noise && p < count; p++)
            noise[p] = 0;
        return external->evaluate(external->context, order, count, x, values, error);
    }
    for (size_t first = 0; first < count; first += BATCH)
        KW_TRY(differentiate(external, order, count - first < BATCH ? count - first : BATCH, x + first,
                             values + first, noise ? noise + first : NULL, error));
    return KW_OK;
}

size_t kw_knots_below(const kw_external *external, double x) {
    size_t low = 0, high = external->knot_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (external->knots[middle] < x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
