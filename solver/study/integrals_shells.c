/* Towards a singular point the range is cut in shells, each half as far from it as the one before; towards
 * infinity, each twice as far out. An integrand that follows a power law makes them a geometric series, whose
 * ratio gives the rest of the sum, or shows that there is none. */
#include "solver/study/integrals_panel.h"

#include "lib/fail.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    MOST_SHELLS = 64
};

typedef struct estimate {
    double value, quadrature, inherited;
} estimate;

typedef struct kw_series {
    estimate sum, best;
    double term, size; /* of the last shell: its integral, and the bound on that from the masses */
    double limit;      /* as extrapolated from the last shell */
    double ratio;      /* of the last two sizes */
    bool is_over;
} kw_series;

/* A ratio this near to 1 is that of 1/x, whose integral diverges. */
static bool diverges(double ratio) {
    return ratio > 0.999;
}

/* `blur` is the relative rounding error of the shell's points, as distances from the singular point. */
static void extend(kw_series *s, int shell, estimate term, double size, double blur) {
    /* Once the eigenfunctions are lost in their own error, deeper shells say nothing of the true ones. */
    bool is_lost = size == 0 || term.inherited > size / 16;
    if (is_lost && (shell >= 3 || size == 0)) {
        if (isinf(s->best.quadrature) && (size == 0 || !diverges(s->ratio)))
            s->best = (estimate){s->sum.value, s->sum.quadrature + 2 * size, s->sum.inherited};
        s->ratio = size == 0 ? 0 : s->ratio;
        s->is_over = true;
        return;
    }
    s->sum = (estimate){s->sum.value + term.value, s->sum.quadrature + term.quadrature + blur * size,
                        s->sum.inherited + term.inherited};
    s->ratio = shell > 0 && !is_lost ? size / s->size : 0;
    double ratio = term.value / s->term, rest = diverges(s->ratio) ? INFINITY : s->ratio / (1 - s->ratio);
    bool is_geometric = ratio > 0 && !diverges(ratio) && fabs(ratio - s->ratio) < 0.25 * s->ratio;
    double limit = s->sum.value + (is_geometric ? term.value * ratio / (1 - ratio) : 0);
    double doubt = is_geometric ? (shell + 1) * fabs(limit - s->limit) + blur * size * rest * (2 + 2 * rest)
                                : 2 * size * (1 + rest);
    if (shell >= 2 && !diverges(s->ratio) && !(s->sum.quadrature + doubt > s->best.quadrature))
        s->best = (estimate){limit, s->sum.quadrature + doubt, s->sum.inherited + rest * term.inherited};
    /* An earlier estimate that the later ones have left behind was too sure of itself. */
    else if (shell >= 2 && is_geometric && isfinite(doubt))
        s->best.quadrature = fmax(s->best.quadrature, fabs(limit - s->best.value) - doubt);
    s->term = term.value;
    s->size = size;
    s->limit = limit;
}

static kw_status add_shell(kw_integrator *it, int shell, double a, double b, double blur, bool *is_over) {
    kw_sums *part = &it->shell;
    memset(part->values, 0, (size_t)(part->masses[1] + it->sides[1].count - part->values) * sizeof(double));
    KW_TRY(kw_add_range(it, fmin(a, b), fmax(a, b), (bool[]){false, false}, part));
    *is_over = true;
    for (size_t e = 0; e < it->entries; e++) {
        int i = kw_bracket_row(it->bracket, e), j = kw_bracket_column(it->bracket, e);
        double size = sqrt(part->masses[0][i]) * sqrt(part->masses[1][j]);
        kw_series *s = &it->series[e];
        if (s->is_over)
            continue;
        extend(s, shell, (estimate){part->values[e], part->quadrature[e], part->inherited[e]}, size, blur);
        double negligible = 1e-3 * DBL_EPSILON * sqrt(it->sides[0].totals[i]) * sqrt(it->sides[1].totals[j]);
        s->is_over |= shell >= 2 && s->ratio < 0.6 && size < negligible;
        *is_over &= s->is_over;
    }
    return KW_OK;
}

static kw_status start_series(kw_integrator *it) {
    if (!it->series) {
        KW_TRY(kw_sums_create(it, &it->shell));
        if (!(it->series = KW_NEW(it->arena, kw_series, it->entries)))
            return KW_FAIL_MEMORY(it->error);
    }
    for (size_t e = 0; e < it->entries; e++)
        it->series[e] = (kw_series){.best.quadrature = INFINITY};
    return KW_OK;
}

static void finish_series(kw_integrator *it, double limit, kw_sums *sums) {
    for (size_t e = 0; e < it->entries; e++) {
        const kw_series *s = &it->series[e];
        bool is_divergent = diverges(s->ratio);
        estimate found = isfinite(s->best.quadrature) ? s->best : s->sum;
        if (isinf(s->best.quadrature))
            found.quadrature += 2 * s->size;
        sums->values[e] += is_divergent ? s->term * INFINITY : found.value;
        sums->quadrature[e] += is_divergent ? INFINITY : found.quadrature;
        sums->inherited[e] += found.inherited;
        if (is_divergent)
            it->diverges_at = limit;
    }
}

kw_status kw_add_shells(kw_integrator *it, double start, double limit, kw_sums *sums) {
    KW_TRY(start_series(it));
    const kw_result *result = it->sides[0].result;
    double span = result->breakpoints[result->intervals] - result->breakpoints[0];
    double centre = isinf(limit) ? start - copysign(span, limit) : limit, distance = start - centre;
    bool is_over = false;
    for (int shell = 0; shell < MOST_SHELLS && !is_over; shell++) {
        double next = isinf(limit) ? 2 * distance : distance / 2;
        double blur = DBL_EPSILON * (1 + fabs(centre / next));
        if (blur > 1e-5 && (shell >= 3 || blur > 1e-2))
            break;
        KW_TRY(add_shell(it, shell, shell == 0 ? start : centre + distance, centre + next, blur, &is_over));
        distance = next;
    }
    finish_series(it, limit, sums);
    return KW_OK;
}
