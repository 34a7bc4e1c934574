#include "solver/eigen/profile.h"

#include "solver/eigen/gauge.h"

#include <float.h>
#include <math.h>

static kw_node geometric_mean(kw_graph *graph, kw_node a, kw_node b) {
    return a == b ? a : kw_multiply(graph, kw_unary(graph, KW_OP_SQRT, a), kw_unary(graph, KW_OP_SQRT, b));
}

static int add_ratio(kw_profile *profile, kw_node node, kw_node leading) {
    return node == KW_ZERO
               ? -1
               : kw_sampler_add(&profile->sampler, kw_divide(profile->sampler.graph, node, leading));
}

static void add_row(kw_profile *profile, const kw_form *form, int row) {
    kw_graph *graph = form->graph;
    int n = form->unknowns, m = form->half_order;
    kw_node leading = kw_form_leading(form, row);
    kw_term middle = m == 2 ? kw_form_term(form, (kw_pairing){row, row, 1, 1}) : (kw_term){0};
    profile->leading[row] = kw_sampler_add(&profile->sampler, leading);
    profile->weights[row] = add_ratio(profile, kw_form_weight(form, row), leading);
    profile->tensions[row] = add_ratio(profile, middle.a, leading);
    profile->inertias[row] = add_ratio(profile, middle.b, leading);
    for (int column = 0; column <= row; column++) {
        kw_node mean = geometric_mean(graph, leading, kw_form_leading(form, column));
        kw_term values = kw_form_term(form, (kw_pairing){row, column, 0, 0});
        kw_node skew = KW_ZERO;
        if (column < row)
            skew = kw_subtract(graph, kw_form_term(form, (kw_pairing){row, column, 0, 1}).a,
                               kw_form_term(form, (kw_pairing){row, column, 1, 0}).a);
        profile->potentials[row * n + column] = add_ratio(profile, values.a, mean);
        profile->couplings[row * n + column] = add_ratio(profile, skew, mean);
    }
}

kw_status kw_profile_create(kw_arena *arena, const kw_form *form, const kw_layout *layout,
                            const char *variable, kw_profile *profile, kw_error *error) {
    int n = form->unknowns;
    int *slots = KW_NEW(arena, int, 2 * n * n + 4 * n);
    double *scratch = KW_NEW(arena, double, n *n + n);
    if (!slots || !scratch)
        return KW_FAIL_MEMORY(error);
    *profile = (kw_profile){.channels = n,
                            .half_order = form->half_order,
                            .weights = slots,
                            .leading = slots + n,
                            .tensions = slots + 2 * n,
                            .inertias = slots + 3 * n,
                            .potentials = slots + 4 * n,
                            .couplings = slots + 4 * n + n * n,
                            .scratch = scratch};
    KW_TRY(
        kw_sampler_create(arena, form->graph, layout, variable, n * n + 5 * n + 1, &profile->sampler, error));
    for (int row = 0; row < n; row++)
        add_row(profile, form, row);
    profile->rate =
        kw_sampler_add(&profile->sampler, kw_log_derivative(form->graph, kw_form_leading(form, 0)));
    for (const kw_term *term = form->terms; term < form->terms + form->count; term++) {
        bool derivatives = term->of.test + term->of.trial > 0 && term->a != KW_ZERO;
        profile->approximate |=
            term->of.row != term->of.column && (derivatives || term->b != KW_ZERO || form->half_order > 1);
    }
    return kw_graph_status(form->graph, error);
}

/* The outputs of a run, at one point. */
typedef struct sample {
    const double *values;
    int pitch;
} sample;

static double at(sample point, int slot) {
    return slot < 0 ? 0 : point.values[slot * point.pitch];
}

/* Adiabatic channels: the eigenvalues of Q against W. Couplings c between values and slopes lower them by at
 * most (Σ |c|)^2 / 4, and the media then describe the envelope of a wave exp(i Σ |c| x / 2). */
static void mix_channels(kw_profile *profile, sample point, kw_medium *media, kw_reading *reading) {
    int n = profile->channels;
    double *matrix = profile->scratch, *noise = matrix + n * n;
    bool weighted = true, overflows = false;
    for (int i = 0; i < n; i++)
        weighted &= media[i].w > 0 && isfinite(media[i].w);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < i; j++) {
            double entry = at(point, profile->potentials[i * n + j]);
            overflows |= !(fabs(entry) < 1e290);
            matrix[i * n + j] = matrix[j * n + i] =
                weighted ? entry / sqrt(media[i].w) / sqrt(media[j].w) : entry;
        }
    }
    for (int i = 0; i < n; i++) {
        double skew = 0;
        for (int j = 0; j < n; j++)
            skew += fabs(at(point, profile->couplings[i > j ? i * n + j : j * n + i]));
        media[i].v -= skew * skew / 4;
        reading->skew.wavenumber =
            fmax(reading->skew.wavenumber, profile->half_order == 1 ? skew / 2 : cbrt(skew / 4));
        matrix[i * n + i] = weighted ? media[i].v / media[i].w : media[i].v;
        noise[i] = DBL_EPSILON * fabs(matrix[i * n + i]);
    }
    kw_diagonalise(n, matrix, noise);
    int lowest = 0;
    for (int i = 0; i < n; i++) {
        media[i].v = matrix[i * n + i] * (weighted ? media[i].w : 1);
        lowest = matrix[i * n + i] < matrix[lowest * n + lowest] ? i : lowest;
    }
    /* Of channels that rounding cannot tell from the lowest, the noisiest counts. */
    double loudest = noise[lowest];
    for (int i = 0; i < n; i++)
        if (isfinite(noise[i]) && matrix[i * n + i] - 4 * noise[i] <= matrix[lowest * n + lowest])
            loudest = fmax(loudest, noise[i]);
    kw_medium first = media[0];
    media[0] = media[lowest];
    media[lowest] = first;
    reading->noise = overflows ? NAN : isinf(media[0].v) ? 0 : 4 * loudest * (weighted ? media[0].w : 1);
}

/* Two channels need no bound on their lowest level: it can be had exactly. */
static void mix_pair(kw_profile *profile, sample point, kw_medium *media, kw_reading *reading) {
    kw_skew *skew = &reading->skew;
    *skew =
        (kw_skew){0, {media[0].v, media[1].v}, {media[0].w, media[1].w}, at(point, profile->potentials[2])};
    mix_channels(profile, point, media, reading);
    double level = skew->wavenumber > 0 && media[0].w > 0 && media[1].w > 0 ? kw_skew_level(skew) : NAN;
    if (!isfinite(level))
        return;
    media[0].v = level * media[0].w;
    media[1].v = fmax(media[1].v, level * media[1].w);
    reading->noise += 16 * DBL_EPSILON * (skew->wavenumber * skew->wavenumber + fabs(media[0].v));
}

static kw_status read_point(kw_profile *profile, sample point, double x, kw_medium *media,
                            kw_reading *reading, kw_error *error) {
    int n = profile->channels;
    for (int j = 0; j < n; j++) {
        media[j] = (kw_medium){at(point, profile->potentials[j * n + j]), at(point, profile->weights[j]),
                               at(point, profile->tensions[j]), at(point, profile->inertias[j])};
        if (at(point, profile->leading[j]) < 0)
            return kw_refuse_leading_sign(profile->sampler.variable, x, error);
        if (media[j].w < 0 || media[j].inertia < 0)
            return kw_refuse_weight_sign(profile->sampler.variable, x, error);
    }
    *reading = (kw_reading){.rate = at(point, profile->rate), .noise = 2 * DBL_EPSILON * fabs(media->v)};
    if (n > 1)
        (n == 2 && profile->half_order == 1 ? mix_pair : mix_channels)(profile, point, media, reading);
    reading->valid = !isnan(reading->rate);
    for (int j = 0; j < n; j++)
        reading->valid &=
            !isnan(media[j].v) && !isnan(media[j].w + media[j].inertia) && !isnan(media[j].tension);
    return KW_OK;
}

kw_status kw_profile_sample(kw_profile *profile, kw_arena *arena, int stretch, int count, const double *d,
                            kw_medium *media, kw_reading *readings, kw_error *error) {
    double *values = KW_NEW(arena, double, count * profile->sampler.count);
    if (!values)
        return KW_FAIL_MEMORY(error);
    KW_TRY(kw_sampler_run(&profile->sampler, stretch, count, d, values, error));
    double origin = profile->sampler.layout->stretches[stretch].origin;
    for (int p = 0; p < count; p++)
        KW_TRY(read_point(profile, (sample){values + p, count}, origin + d[p], media + p * profile->channels,
                          &readings[p], error));
    return KW_OK;
}

kw_status kw_profile_refuse(const kw_profile *profile, int stretch, double d, kw_error *error) {
    const kw_sampler *sampler = &profile->sampler;
    for (int slot = 0; slot < sampler->count; slot++)
        if (!isfinite(kw_layout_evaluate(sampler->layout, sampler->graph, stretch, sampler->nodes[slot], d)))
            return kw_sampler_refuse(sampler, stretch, sampler->nodes[slot], d, error);
    return KW_FAIL(error, KW_UNMET, "the coefficients are not finite near %s = %.8g", sampler->variable,
                   sampler->layout->stretches[stretch].origin + d);
}
