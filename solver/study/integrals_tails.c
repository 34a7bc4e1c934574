/* Far out an eigenfunction sinks into its own error, which a growing formula would magnify. So a state ends
 * where it is both lost and has stopped falling off, and the rest of its integral counts as an error. */
#include "solver/study/integrals_panel.h"

#include "lib/fail.h"

typedef struct sample {
    double x, density; /* of |w f| u^2 */
} sample;

typedef struct tail {
    sample peak,
        last;    /* the densest panel, and the outermost point, of those that stand out from the noise */
    double edge; /* NaN while the state goes on */
    double mass; /* on the panel before */
    double rest; /* the integral beyond `last` */
} tail;

static void follow(const kw_integrator *it, int side, int state, int end, const double panel[2], tail *t) {
    double mass = it->sides[side].masses[state];
    if (kw_panel_resolves(it, side, state, end, &t->last.x, &t->last.density)) {
        t->edge = NAN;
        if (mass / it->width > t->peak.density)
            t->peak = (sample){panel[0] + it->width / 2, mass / it->width};
    } else if (isnan(t->edge) && mass > t->mass) {
        t->edge = panel[1 - end];
    }
    t->mass = mass;
}

/* The integrand is taken to go on falling at half its mean rate since its peak. */
static double extrapolate(const tail *t, double span) {
    double fall = log(t->peak.density / t->last.density);
    return 2 * t->last.density * (fall > 1 ? fabs(t->last.x - t->peak.x) / fall : span);
}

static kw_status follow_all(kw_integrator *it, size_t cut_count, const double *cuts, int end,
                            tail *tails[2]) {
    for (size_t k = 1; k < cut_count; k++) {
        const double *panel = cuts + (end ? k - 1 : cut_count - 1 - k);
        if (!kw_is_wide(panel[0], panel[1]))
            continue;
        KW_TRY(kw_panel_sample(it, panel[0], panel[1]));
        for (int side = 0; side < 2; side++)
            for (int s = 0; s < it->sides[side].count; s++)
                follow(it, side, s, end, panel, &tails[side][s]);
    }
    return KW_OK;
}

kw_status kw_trim_tails(kw_integrator *it, size_t cut_count, const double *cuts, int end, kw_sums *sums) {
    int count = it->sides[0].count + it->sides[1].count;
    tail *room = KW_NEW(it->arena, tail, count);
    if (!room)
        return KW_FAIL_MEMORY(it->error);
    tail *tails[2] = {room, room + it->sides[0].count};
    for (int i = 0; i < count; i++)
        room[i].edge = NAN;
    KW_TRY(follow_all(it, cut_count, cuts, end, tails));
    /* A state that goes on beyond the mesh, as a power, has its rest summed in shells. */
    double span = cuts[cut_count - 1] - cuts[0], beyond = end ? cuts[cut_count - 1] : cuts[0] - span;
    KW_TRY(kw_panel_sample(it, beyond, beyond + span));
    for (int side = 0; side < 2; side++)
        for (int s = 0; s < it->sides[side].count; s++) {
            tail *t = &tails[side][s];
            if (it->sides[side].masses[s] > 0)
                continue;
            t->rest = extrapolate(t, span);
            if (!isnan(t->edge))
                it->sides[side].edges[end][s] = t->edge;
        }
    for (size_t e = 0; e < it->entries; e++)
        sums->quadrature[e] += sqrt(tails[0][kw_bracket_row(it->bracket, e)].rest) *
                               sqrt(tails[1][kw_bracket_column(it->bracket, e)].rest);
    return KW_OK;
}
