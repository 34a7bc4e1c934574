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

/* The solutions go as d^s with s = (3 - α)/2 ± sqrt(r), where r^2 - 2 half r + product = 0. */
typedef struct indicial {
    double half, product;
} indicial;

static indicial indicial_of(const kw_end *end) {
    double a = (3 - end->alpha) * (3 - end->alpha) / 4, b = (1 - end->alpha) * (1 - end->alpha) / 4;
    return (indicial){(a + b + end->tension) / 2, a * (b + end->tension) + end->centrifugal};
}

/* Rellich's inequality: a negative root r is a solution that oscillates all the way to the end. */
static bool is_bounded_below(const kw_end *end) {
    if (isinf(end->tension) || isinf(end->centrifugal))
        return end->tension > -INFINITY && end->centrifugal > -INFINITY;
    indicial roots = indicial_of(end);
    return roots.product - (roots.half < 0 ? roots.half * roots.half : 0) >= -1e-12;
}

/* A term ~ d^e of the scaled kind is integrable against d^power if e + α + power > 3. */
static bool is_integrable(const kw_end *end, const kw_ladder *ladder, const double *values, int power) {
    return kw_exponent_of(values, ladder->d) + end->alpha + power > 3 + 1e-9;
}

static kw_status refuse_end(const kw_model *model, const kw_end *end, const char *reason) {
    return KW_FAIL(model->error, KW_UNMET,
                   "this fourth-order equation has an end that is not supported: towards %s = %.8g %s",
                   model->problem->variable, kw_end_x(model, end), reason);
}

static kw_status classify_tip(kw_model *model, kw_end *end, const kw_ladder *ladder,
                              const scaled_terms *terms) {
    end->centrifugal = kw_limit_of(terms->v, 1e-12).value;
    end->tension = kw_limit_of(terms->tension, 1e-12).value;
    if (!is_bounded_below(end))
        return kw_refuse_fall(model, end);
    indicial roots = indicial_of(end);
    bool held = !is_integrable(end, ladder, terms->v, 0) || !is_integrable(end, ladder, terms->w, 0);
    /* A slope at the end costs d^2 in the terms on values, and 1 in those on slopes. */
    end->flat = !is_integrable(end, ladder, terms->v, 2) || !is_integrable(end, ladder, terms->tension, 2);
    /* Where the slope's energy diverges, a constant's depends on how one integrates by parts. The two fastest
     * powers are taken, unless one has a logarithm: that is the centre of a plate, which is free to move. */
    if (end->flat && end->tension != 0)
        held |= !(fabs(roots.half * roots.half - roots.product) <= 1e-9);
    if (held && (end->centrifugal != 0 || end->tension != 0) && roots.product < 0.02 * roots.half)
        return refuse_end(model, end, "its terms have finite energy only together, and none has by itself");
    for (int j = 0; j < model->plain.unknowns; j++)
        end->zeros[j] = held;
    bool regular = !held && !end->flat && end->alpha == 0;
    end->kind = end->centrifugal == INFINITY ? KW_END_WALL : regular ? KW_END_REGULAR : KW_END_POWER;
    return KW_OK;
}

/* Levels accumulate if the attraction outlasts what the waves at the threshold can resist: d^-2, or d^-4
 * where there is no term in u''. */
static bool has_long_range(const kw_end *end, const kw_ladder *ladder, const scaled_terms *terms,
                           const double *levels) {
    double tails[KW_RUNGS];
    bool pure = terms->tension[KW_RUNGS - 1] == 0 && terms->inertia[KW_RUNGS - 1] == 0;
    for (int i = 0; i < KW_RUNGS; i++)
        tails[i] = (levels[i] - end->threshold) * (pure ? terms->w[i] : ladder->d[i] * ladder->d[i]);
    double limit = kw_limit_of(tails, 0).value;
    return end->threshold == 0 && (limit == -INFINITY || (pure && end->alpha == 0 && limit < -9.0 / 16));
}

kw_status kw_classify_beam_end(kw_model *model, kw_end *end, const kw_ladder *ladder) {
    scaled_terms terms = scale_terms(model, ladder);
    double levels[KW_RUNGS];
    if (isinf(end->alpha))
        return refuse_end(model, end, "its leading coefficient varies exponentially");
    end->weight_limit = kw_limit_of(terms.w, 0).value + kw_limit_of(terms.inertia, 0).value;
    if (isfinite(kw_end_x(model, end)) && end->weight_limit == 0)
        return classify_tip(model, end, ladder, &terms);
    for (int i = 0; i < KW_RUNGS; i++)
        levels[i] = kw_medium_level(&ladder->media[i * model->profile.channels], 2, 0);
    KW_TRY(kw_classify_by_level(model, end, levels, 0));
    end->accumulates =
        end->kind == KW_END_CONTINUUM && !end->inexact && has_long_range(end, ladder, &terms, levels);
    end->inexact = !end->accumulates;
    if (isinf(end->weight_limit) || (end->kind == KW_END_WALL && isinf(kw_limit_of(terms.v, 0).value)))
        return KW_OK;
    return refuse_end(model, end,
                      "its states neither decay nor take a finite value, and its spectrum may be continuous");
}
