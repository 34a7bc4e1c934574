/* Singular and infinite ends in fourth order, where the states are those of finite energy. */
#include "solver/eigen/ladder.h"

#include <math.h>

/* The terms of one channel, each times the power of d that makes it a pure number. */
typedef struct scaled_terms {
    double v[KW_RUNGS], w[KW_RUNGS], tension[KW_RUNGS], inertia[KW_RUNGS];
} scaled_terms;

static scaled_terms scale_terms(const kw_model *model, const kw_ladder *ladder) {
    scaled_terms terms;
    for (int i = 0; i < KW_RUNGS; i++) {
        const kw_medium *medium = &ladder->media[i * model->profile.channels];
        double square = ladder->d[i] * ladder->d[i];
        terms.v[i] = medium->v * square * square;
        terms.w[i] = medium->w * square * square;
        terms.tension[i] = medium->tension * square;
        terms.inertia[i] = medium->inertia * square;
    }
    return terms;
}

/* Rellich's inequality: the energy of d^s, |s (s - 1)|^2 + tension |s|^2 + v, may not be negative on the line
 * Re s = (3 - α)/2. It is a quadratic in the square of Im s. */
static bool is_bounded_below(double alpha, double tension, double v) {
    if (isinf(tension) || isinf(v))
        return tension > -INFINITY && v > -INFINITY;
    double a = (3 - alpha) * (3 - alpha) / 4, b = (1 - alpha) * (1 - alpha) / 4;
    double y = fmax(0, -(a + b + tension) / 2);
    return (a + y) * (b + y + tension) + v >= -1e-12;
}

/* A term ~ d^e of the scaled kind is integrable against d^power if e + α + power > 3. */
static bool is_integrable(const kw_end *end, const kw_ladder *ladder, const double *values, int power) {
    return kw_exponent_of(values, ladder->d) + end->alpha + power > 3 + 1e-9;
}

static kw_status classify_tip(kw_model *model, kw_end *end, const kw_ladder *ladder,
                              const scaled_terms *terms) {
    double v = kw_limit_of(terms->v, 0).value, tension = kw_limit_of(terms->tension, 0).value;
    if (!is_bounded_below(end->alpha, tension, v))
        return kw_refuse_fall(model, end);
    int zeros = 0;
    if (!is_integrable(end, ladder, terms->v, 0) || !is_integrable(end, ladder, terms->w, 0))
        zeros = 1;
    /* A slope at the end costs d^2 in the terms on values, and 1 in those on slopes. */
    bool slope_is_free =
        is_integrable(end, ladder, terms->v, 2) && is_integrable(end, ladder, terms->tension, 2);
    if (!slope_is_free && zeros == 1)
        zeros = 2;
    for (int j = 0; j < model->plain.unknowns; j++)
        end->zeros[j] = zeros;
    end->exponent = slope_is_free ? 1 : 2; /* the lowest power past the constant */
    bool regular = zeros == 0 && slope_is_free && end->alpha == 0;
    end->kind = v == INFINITY ? KW_END_WALL : regular ? KW_END_REGULAR : KW_END_POWER;
    return KW_OK;
}

kw_status kw_classify_beam_end(kw_model *model, kw_end *end, const kw_ladder *ladder) {
    scaled_terms terms = scale_terms(model, ladder);
    double x = kw_end_x(model, end), levels[KW_RUNGS];
    end->weight_limit = kw_limit_of(terms.w, 0).value + kw_limit_of(terms.inertia, 0).value;
    if (isfinite(x) && end->weight_limit == 0 && isfinite(end->alpha))
        return classify_tip(model, end, ladder, &terms);
    for (int i = 0; i < KW_RUNGS; i++)
        levels[i] = kw_medium_level(&ladder->media[i * model->profile.channels], 2, 0);
    KW_TRY(kw_classify_by_level(model, end, levels, 0));
    end->inexact = true;
    if (isinf(end->weight_limit) || (end->kind == KW_END_WALL && isinf(kw_limit_of(terms.v, 0).value)))
        return KW_OK;
    return KW_FAIL(
        model->error, KW_UNMET,
        "towards %s = %.8g the states of this fourth-order equation neither decay nor take a finite value, "
        "and its spectrum may be continuous; such an end is not supported",
        model->problem->variable, x);
}
