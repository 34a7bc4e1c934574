/* Where to count, and what the counts say. */
#include "solver/pencil/slicing.h"

#include <math.h>

static void record(kw_slicing *slicing, double shift, int count) {
    double *low = slicing->low, *high = slicing->high;
    int tracked = slicing->tracked, above = count - slicing->base;
    above = above < -1 ? -1 : above > tracked + 1 ? tracked + 1 : above;
    /* Rounding can make counts disagree near an eigenvalue. The earlier ones stand. */
    while (above > -1 && shift <= low[above - 1])
        above--;
    while (above <= tracked && shift >= high[above])
        above++;
    for (int k = above; k <= tracked && low[k] < shift; k++)
        low[k] = shift;
    for (int k = above - 1; k >= -1 && high[k] > shift; k--)
        high[k] = shift;
}

bool kw_brackets_record_lane(kw_slicing *slicing, int lane) {
    const kw_lanes *lanes = &slicing->lanes;
    if (!(lanes->growths[lane] <= slicing->growth_limit))
        return false;
    record(slicing, lanes->shifts[lane], lanes->counts[lane]);
    return true;
}

void kw_brackets_confirm(kw_slicing *slicing, kw_group group) {
    double edge = slicing->high[group.begin - 1];
    for (int k = group.begin; k < group.end; k++) {
        const kw_state *state = &slicing->states[k];
        bool is_measured =
            state->stage == KW_SCOUTED || (state->stage == KW_ITERATED && group.end - group.begin == 1);
        if (!is_measured ||
            !(state->growth <= KW_COUNT_GROWTH && state->value - kw_state_radius(state) > edge))
            return;
        edge = state->value + kw_state_radius(state);
    }
    if (!(edge < slicing->low[group.end]))
        return;
    for (int k = group.begin; k < group.end; k++) {
        const kw_state *state = &slicing->states[k];
        record(slicing, state->value - kw_state_radius(state), slicing->base + k);
        record(slicing, state->value + kw_state_radius(state), slicing->base + k + 1);
    }
}

double kw_brackets_gap(const kw_slicing *slicing, kw_group group, double least, double greatest) {
    return kw_lesser(least - slicing->high[group.begin - 1], slicing->low[group.end] - greatest);
}

void kw_brackets_ask(kw_slicing *slicing, double low, double high, int points) {
    /* An open end is looked for a few steps at a time, however many states lie beyond. */
    if (isinf(high - low) && points > 2)
        points = 2;
    slicing->cuts[slicing->cut_count++] = (kw_cut){low, high, points};
}

void kw_brackets_ask_at(kw_slicing *slicing, double shift) {
    if (fabs(shift) < slicing->rows->ceiling)
        kw_brackets_ask(slicing, shift, shift, 1);
}

/* Steps outwards grow eightfold, and faster once that has failed for a few rounds. */
static double step_outwards(kw_slicing *slicing, double from, bool upwards) {
    double ceiling = slicing->rows->ceiling, *reach = &slicing->reaches[upwards];
    double step = kw_greater(*reach, 0x1p-20 * fabs(from));
    *reach = kw_lesser(step * (slicing->round < 3 ? 8 : 4096), 2 * ceiling);
    return kw_greater(-ceiling, kw_lesser(upwards ? from + step : from - step, ceiling));
}

/* Even in the logarithm where the interval spans decades, and else even. */
static double point_between(double low, double high, double fraction, double unit) {
    double nearest = low > 0 ? low : high < 0 ? -high : 0;
    if (high - low < 16 * (nearest + unit))
        return low + fraction * (high - low);
    double from = asinh(low / unit), to = asinh(kw_lesser(high / unit, 1e300));
    from = kw_greater(from, -700);
    double point = unit * sinh(from + fraction * (to - from));
    return point > low && point < high ? point : low + fraction * (high - low);
}

static double point_of(kw_slicing *slicing, const kw_cut *cut, int point) {
    if (cut->low == cut->high)
        return cut->low;
    /* The points move from round to round, off round numbers and off any shift that met a tiny pivot. */
    double jitter = 0.0137 * (slicing->round * 5 % 13 - 6.3);
    if (isinf(cut->low) && isinf(cut->high))
        return step_outwards(slicing, jitter * slicing->reaches[0], point > 0);
    if (isinf(cut->low))
        return step_outwards(slicing, cut->high, false);
    if (isinf(cut->high))
        return step_outwards(slicing, cut->low, true);
    /* The first rounds do not look for eigenvalues that are decades smaller than the bracket. */
    double unit = kw_greater(slicing->rows->unit, slicing->round < 5 ? (cut->high - cut->low) / 1000 : 0);
    return point_between(cut->low, cut->high, (point + 1 + jitter) / (cut->points + 1), unit);
}

static void share_spare_lanes(kw_slicing *slicing) {
    int lanes = slicing->lanes.kernel->lanes, points = 0, intervals = 0;
    for (int c = 0; c < slicing->cut_count; c++) {
        points += slicing->cuts[c].points;
        intervals += slicing->cuts[c].low < slicing->cuts[c].high;
    }
    for (int c = 0; intervals > 0 && points % lanes != 0; c = (c + 1) % slicing->cut_count) {
        if (slicing->cuts[c].low < slicing->cuts[c].high) {
            slicing->cuts[c].points++;
            points++;
        }
    }
}

/* Returns how many of the counts could be trusted. */
static int count_at(kw_slicing *slicing, int count, const double *shifts) {
    kw_lanes *lanes = &slicing->lanes;
    int trusted = 0;
    kw_lanes_factor(lanes, count, shifts);
    for (int lane = 0; lane < count; lane++)
        trusted += kw_brackets_record_lane(slicing, lane);
    return trusted;
}

void kw_brackets_cut(kw_slicing *slicing) {
    double shifts[KW_MOST_LANES];
    int filled = 0, trusted = 0;
    share_spare_lanes(slicing);
    for (int c = 0; c < slicing->cut_count; c++) {
        for (int point = 0; point < slicing->cuts[c].points; point++) {
            shifts[filled++] = point_of(slicing, &slicing->cuts[c], point);
            if (filled == slicing->lanes.kernel->lanes) {
                trusted += count_at(slicing, filled, shifts);
                filled = 0;
            }
        }
    }
    if (filled > 0)
        trusted += count_at(slicing, filled, shifts);
    slicing->growth_limit = trusted > 0 ? KW_COUNT_GROWTH : 100 * slicing->growth_limit;
    slicing->cut_count = 0;
}
