#include "solver/report/axis.h"

#include "lib/fail.h"

#include <math.h>
#include <stdbool.h>

void kw_range_include(double range[2], double value) {
    if (!isfinite(value))
        return;
    range[0] = fmin(range[0], value);
    range[1] = fmax(range[1], value);
}

/* 1 if the axis lies above its origin, else -1. */
static double side_of(const kw_axis *axis) {
    return axis->high > axis->origin ? 1 : -1;
}

static double stretch(const kw_axis *axis, double value) {
    double distance = value - axis->origin;
    if (axis->kind == KW_AXIS_LOG)
        return isnan(value) ? NAN : log(fmax(side_of(axis) * distance, 0));
    return axis->kind == KW_AXIS_ROOT ? copysign(sqrt(fabs(distance)), distance) : value;
}

double kw_axis_place(const kw_axis *axis, double value) {
    double low = stretch(axis, axis->low);
    return (stretch(axis, value) - low) / (stretch(axis, axis->high) - low);
}

double kw_axis_value(const kw_axis *axis, double place) {
    double stretched = (1 - place) * stretch(axis, axis->low) + place * stretch(axis, axis->high);
    if (axis->kind == KW_AXIS_LOG)
        return axis->origin + side_of(axis) * exp(stretched);
    return axis->kind == KW_AXIS_ROOT ? axis->origin + stretched * fabs(stretched) : stretched;
}

kw_axis kw_axis_part(const kw_axis *axis, double from, double to) {
    return (kw_axis){axis->kind, kw_axis_value(axis, from), kw_axis_value(axis, to), axis->origin};
}

kw_axis kw_axis_around(kw_axis_kind kind, double low, double high, double margin) {
    if (!(low <= high))
        low = high = kind == KW_AXIS_LOG ? 1 : 0;
    kw_axis axis = {kind, low, high, 0};
    if (high - low <= 1e-12 * fabs(high)) { /* all that is left to show would be rounding */
        double room = high == 0 ? 1 : fabs(high) / 2;
        return (kw_axis){kind, low - room, high + room, 0};
    }
    return margin == 0 ? axis : kw_axis_part(&axis, -margin, 1 + margin);
}

/* The largest of 1, 2 and 5 times a power of ten that is at most `size`. */
static double round_step(double size) {
    double decade = pow(10, floor(log10(size) + 1e-9)), leading = size / decade + 1e-9;
    return decade * (leading >= 5 ? 5 : leading >= 2 ? 2 : 1);
}

/* `value` is a multiple of `step`. */
static kw_tic label_tic(double value, double step) {
    int digits = value == 0 ? 1 : (int)(floor(log10(fabs(value)) + 1e-9) - floor(log10(step) + 1e-9)) + 1;
    return (kw_tic){value, kw_digits_rounded(value, digits < 5 ? 5 : digits > 17 ? 17 : digits)};
}

static int even_tics(const kw_axis *axis, int wanted, kw_tic *tics) {
    double step = round_step(1.6 * (axis->high - axis->low) / wanted), first = ceil(axis->low / step - 1e-9);
    int count = 0;
    for (; count < KW_AXIS_MAX_TICS && first + count <= axis->high / step + 1e-9; count++)
        tics[count] = label_tic((first + count) * step, step);
    return count;
}

static int decade_tics(const kw_axis *axis, int wanted, kw_tic *tics) {
    double low = log10(axis->low), high = log10(axis->high), step = ceil((high - low) / (wanted + 2));
    double first = ceil(low / step - 1e-9);
    int count = 0;
    for (; (first + count) * step <= high + 1e-9; count++) {
        double exponent = (first + count) * step + 0.0; /* never -0 */
        tics[count].value = pow(10, exponent);
        kw_format(tics[count].label.text, sizeof tics[count].label.text, "10^{%.0f}", exponent);
    }
    return count;
}

kw_tic kw_roundest(double low, double high) {
    double step = round_step(10 * fmax(fabs(low), fabs(high)));
    while (ceil(low / step) * step > high && step > (high - low) / 10)
        step = round_step(0.9 * step);
    return label_tic(ceil(low / step) * step, step);
}

/* On an uneven scale, each tic is the roundest number at a fitting distance past the one before. */
static int uneven_tics(const kw_axis *axis, int wanted, kw_tic *tics) {
    double gap = 0.6 / wanted, from = 0;
    int count = 0;
    while (count < KW_AXIS_MAX_TICS && from < 1) {
        tics[count] =
            kw_roundest(count ? kw_axis_value(axis, from) : axis->low, kw_axis_value(axis, from + 1.3 * gap));
        double place = kw_axis_place(axis, tics[count].value);
        count += place <= 1;
        from = fmax(place, from) + gap;
    }
    return count;
}

int kw_axis_tics(const kw_axis *axis, int wanted, kw_tic tics[KW_AXIS_MAX_TICS]) {
    if (axis->kind == KW_AXIS_LINEAR)
        return even_tics(axis, wanted, tics);
    bool many_decades =
        axis->kind == KW_AXIS_LOG && axis->origin == 0 && axis->low > 0 && axis->high > 1000 * axis->low;
    return (many_decades ? decade_tics : uneven_tics)(axis, wanted, tics);
}
