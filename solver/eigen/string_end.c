/* Singular and infinite ends in second order. With τ = log d, the equation is y_ττ = Δ y after a change of
 * scale, where Δ = (α - 1)^2/4 + d^2 (Q - λW)/P. Its limit decides everything. */
#include "solver/eigen/ladder.h"

#include "solver/formula/calculus.h"

#include <float.h>
#include <math.h>

/* A power this steep is as good as a wall. */
static const double STEEP = 4, VERY_STEEP = 60;

static double langer(double alpha) {
    return (alpha - 1) * (alpha - 1) / 4;
}

/* What rounding leaves of the terms in d^-2 that cancel. */
static double euler_noise(const kw_end *end) {
    return isfinite(end->weight_limit) ? 16 * DBL_EPSILON * (1 + langer(end->alpha) + end->pole * end->pole)
                                       : 0;
}

/* From the limit of d^2 Q/P. False if the solutions oscillate all the way to the end. */
static bool find_exponents(const kw_model *model, kw_end *end, double centrifugal, double noise) {
    double square = langer(end->alpha) + centrifugal;
    noise += 64 * DBL_EPSILON * (1 + fabs(centrifugal));
    end->centrifugal = centrifugal;
    end->nu = square > noise ? kw_snap(sqrt(square), 12, noise / sqrt(square)) : 0;
    end->exponent = (1 - end->alpha) / 2 + (isfinite(kw_end_x(model, end)) ? end->nu : -end->nu);
    if (isinf(centrifugal))
        end->nu = INFINITY;
    return centrifugal > -INFINITY && square >= -noise;
}

static double pole_of(const kw_model *model, const kw_end *end, const kw_ladder *ladder, kw_node slope) {
    double values[KW_RUNGS];
    kw_ladder_evaluate(model, end, ladder, slope, 1, values);
    kw_limit pole = kw_limit_of(values, 1e-14);
    return isfinite(pole.value) && !pole.wanders ? kw_snap(pole.value, 12, 1e-13) : 0;
}

/* The other solution has u ~ 1. It has finite energy if the potential and the weight, as written, fall off
 * faster than d^(2 nu). */
static bool admits_natural(const kw_model *model, const kw_end *end, const kw_ladder *ladder) {
    if (end->nu == 0 || fabs(end->exponent - 2 * end->nu + end->pole) > 1e-9)
        return false;
    kw_graph *graph = model->graph;
    const kw_form *form = &model->written;
    for (const kw_term *term = form->terms; term < form->terms + form->count; term++) {
        if (term->of.test + term->of.trial > 0)
            continue;
        kw_node cross = kw_form_term(form, (kw_pairing){term->of.row, term->of.column, 1, 0}).a;
        kw_node parts[2] = {kw_subtract(graph, term->a, kw_derivative(graph, cross)), term->b};
        for (int i = 0; i < 2; i++) {
            double values[KW_RUNGS];
            kw_ladder_evaluate(model, end, ladder,
                               kw_divide(graph, parts[i], kw_form_leading(form, term->of.row)), 2, values);
            if (!(kw_exponent_of(values, ladder->d) > 2 * end->nu + 1e-9))
                return false;
        }
    }
    return true;
}

static kw_status classify_power(kw_model *model, kw_end *end, const kw_ladder *ladder) {
    int channels = model->profile.channels;
    double potentials[KW_RUNGS];
    for (int i = 0; i < KW_RUNGS; i++) {
        potentials[i] = INFINITY;
        for (int c = 0; c < channels; c++)
            potentials[i] =
                fmin(potentials[i], ladder->media[i * channels + c].v * ladder->d[i] * ladder->d[i]);
    }
    double last = ladder->d[KW_RUNGS - 1], noise = ladder->readings[KW_RUNGS - 1].noise * last * last;
    noise = isfinite(noise) ? noise + euler_noise(end) / 4 : 0;
    kw_limit centrifugal = kw_limit_of(potentials, noise);
    if (!find_exponents(model, end, centrifugal.value, noise))
        return kw_refuse_fall(model, end);
    if (isinf(kw_end_x(model, end))) {
        end->kind = isinf(end->nu) ? KW_END_WALL : KW_END_REMOTE;
    } else if (end->nu > VERY_STEEP || (end->nu > STEEP && end->exponent + end->pole > STEEP)) {
        end->kind = KW_END_WALL;
    } else {
        end->admits_natural = admits_natural(model, end, ladder);
        end->kind = end->admits_natural && end->alpha == 0 && end->pole == 0 ? KW_END_REGULAR : KW_END_POWER;
    }
    return KW_OK;
}

static double tail_at(const kw_model *model, const kw_end *end, const kw_ladder *ladder, int i,
                      double *noise) {
    const kw_medium *medium = &ladder->media[i * model->profile.channels];
    double square = ladder->d[i] * ladder->d[i], level = end->threshold * medium->w;
    *noise = square * (ladder->readings[i].noise + 2 * DBL_EPSILON * fabs(level)) + euler_noise(end);
    return square * (medium->v - level);
}

/* A threshold that is not 0 drowns the potential's tail in rounding. It is read as far out as it can be. */
static kw_status read_faint_tail(kw_model *model, kw_end *end, kw_limit *limit, double *uncertainty) {
    kw_ladder dense;
    KW_TRY(kw_ladder_dense(model, end, &dense));
    int quiet = -1, audible = -1;
    double noise = 0;
    for (int i = 0; i < dense.count; i++) {
        double tail = dense.readings[i].valid ? tail_at(model, end, &dense, i, &noise) : NAN;
        quiet = !isnan(tail) && noise < 1e-4 ? i : quiet;
        audible = fabs(tail) > 1e3 * noise ? i : audible;
    }
    *limit = (kw_limit){0, quiet < 0};
    if (quiet < 0)
        return KW_OK;
    end->tail_reach = fabs(dense.d[quiet]);
    double tail = tail_at(model, end, &dense, quiet, uncertainty);
    limit->value = fabs(tail) > 10 * *uncertainty ? tail : 0;
    if (audible > quiet + 2) {
        double far = tail_at(model, end, &dense, audible, &noise),
               near = tail_at(model, end, &dense, audible - 2, &noise);
        limit->value = far / near > 1.1 ? copysign(INFINITY, far) : limit->value;
        limit->wanders = !(far / near > 0.9);
    }
    return KW_OK;
}

/* Infinitely many levels lie below the threshold if the solutions at the threshold oscillate. */
static kw_status read_tail(kw_model *model, kw_end *end, const kw_ladder *ladder) {
    double tails[KW_RUNGS], noise = 0;
    for (int i = 0; i < KW_RUNGS; i++)
        tails[i] = tail_at(model, end, ladder, i, &noise);
    kw_limit limit = kw_limit_of(tails, noise);
    if (!(noise < 1e-6 * (1 + fabs(tails[KW_RUNGS - 1]))))
        KW_TRY(read_faint_tail(model, end, &limit, &noise));
    end->inexact |= limit.wanders;
    end->accumulates =
        !find_exponents(model, end, limit.value, isfinite(limit.value) ? 3 * noise : 0) && !end->inexact;
    return KW_OK;
}

kw_status kw_classify_string_end(kw_model *model, kw_end *end, const kw_ladder *ladder) {
    double weights[KW_RUNGS], levels[KW_RUNGS];
    for (int i = 0; i < KW_RUNGS; i++) {
        const kw_medium *lowest = &ladder->media[i * model->profile.channels];
        double d = ladder->d[i];
        weights[i] = lowest->w * d * d;
        levels[i] = kw_medium_level(lowest, 1, langer(d * ladder->readings[i].rate) / (d * d));
    }
    if (isfinite(kw_end_x(model, end))) {
        end->pole = pole_of(model, end, ladder, model->gauge.slope);
        end->drift_pole = pole_of(model, end, ladder, model->gauge.drift);
    }
    end->weight_limit = kw_limit_of(weights, 0).value;
    if (end->weight_limit == 0 && isfinite(end->alpha))
        return classify_power(model, end, ladder);
    double noise = 0;
    for (int i = 0; i < KW_RUNGS; i++) {
        noise = (ladder->readings[i].noise * ladder->d[i] * ladder->d[i] + euler_noise(end)) / weights[i];
        noise = isfinite(noise) ? noise : 0;
        levels[i] = fabs(levels[i]) <= noise ? 0 : levels[i];
    }
    KW_TRY(kw_classify_by_level(model, end, levels, noise));
    return end->kind == KW_END_CONTINUUM && !end->inexact ? read_tail(model, end, ladder) : KW_OK;
}
