/* Each state's error, from its own measures and its neighbours'. */
#include "solver/eigen/round.h"

#include <float.h>
#include <math.h>

typedef struct judge {
    const kw_model *model;
    const kw_target *target;
    kw_round *round;
    int count;
    double *own;   /* each state's error from the space, the quadrature and the cuts */
    double *noise; /* what the matrices' rounding does to a level, before the Rayleigh quotient squares it */
    double *edge;
} judge;

/* Moving a clamped end by dR lowers a level by P (u^(m))^2 dR, and u^(m) there decays with the state. */
static void add_truncation(judge *work, const kw_end *end, const kw_cut *cut) {
    kw_round *round = work->round;
    const kw_discrete *discrete = &round->discrete;
    int cell = kw_round_end_cell(round, end), m = work->model->working.half_order,
        points = discrete->quadrature.points;
    const kw_panel *panel = &discrete->quadrature.panels[cell];
    bool remote = end->kind == KW_END_REMOTE;
    int nearest = kw_panel_nearest(panel, end->side);
    double distance =
        fabs(end->side ? discrete->space.mesh.cells[cell].to : discrete->space.mesh.cells[cell].from);
    double amplitude = round->states.amplitudes ? round->states.amplitudes[cell * points + nearest] : 0;
    for (int j = 0; j < work->model->working.unknowns; j++) {
        double p = kw_panel_values(panel, discrete->integrand->leading[j])[nearest];
        kw_measure_at_edge(discrete, &round->states, cell, end->side, j, remote ? 0 : m, work->edge);
        for (int s = 0; s < work->count; s++) {
            double square = work->edge[s] * work->edge[s] / round->measures.norms[s];
            round->verdicts[s].truncation +=
                4 * p * square * (remote ? cut->remainder / distance : m * cut->tail);
            double lost = remote ? cut->remainder : pow(2 * cut->tail, m);
            if (amplitude > 0)
                round->verdicts[s].cut_deviation +=
                    amplitude * fabs(work->edge[s]) * lost / round->measures.peaks[s];
        }
    }
}

static void find_noise(judge *work) {
    const kw_round *round = work->round;
    const kw_discrete *discrete = &round->discrete;
    double *restrict noise = work->noise;
    for (int i = 0; i < discrete->numbering.size; i++) {
        const double *vector = round->states.vectors + (ptrdiff_t)i * round->states.stride;
        double a = fabs(*kw_band_at(&discrete->a, i, i)), b = *kw_band_at(&discrete->b, i, i);
        for (int s = 0; s < work->count; s++)
            noise[s] += (a + fabs(round->states.values[s]) * b) * vector[s] * vector[s];
    }
    for (int s = 0; s < work->count; s++)
        noise[s] *= (work->model->working.half_order == 1 ? 3 : 8) * DBL_EPSILON / round->measures.norms[s];
}

static double spacing_at(const judge *work, int s) {
    const double *values = work->round->measures.values;
    double room = kw_continuum_of(work->model).threshold - work->round->shift - values[s];
    /* Above the last bound state, the threshold stands in for the next level. */
    double spacing = work->round->end == work->count && s + 3 >= work->count && isfinite(room)
                         ? fmax(room / (work->count - s), 0)
                         : 0;
    for (int j = s > 3 ? s - 3 : 0; j <= s + 3 && j < work->count; j++)
        if (j != s && (j < work->round->end || work->round->end - work->round->begin < 2 ||
                       spacing < 1e-6 * (values[j] - values[s])))
            spacing = fmax(spacing, (values[j] - values[s]) / (j - s));
    /* Past a level of zero that repeats more often than that. */
    for (int j = s + 4;
         j < work->count && fmax(spacing, fabs(values[s])) < 1e-6 * (values[work->count - 1] - values[s]);
         j++)
        spacing = fmax(spacing, (values[j] - values[s]) / (j - s));
    return spacing;
}

/* A level within another's error may be that other level. Functions mix as their errors over their gap. */
static void add_neighbours(const judge *work, int s, double spacing) {
    kw_verdict *verdicts = work->round->verdicts, *verdict = &verdicts[s];
    const double *values = work->round->measures.values;
    double nearest = spacing > 0 ? spacing : fabs(values[s]), shared = 0, mixing = 0;
    verdict->rounding += fmin(work->noise[s], work->noise[s] * work->noise[s] / nearest);
    for (int j = s > KW_NEIGHBOURS ? s - KW_NEIGHBOURS : 0; j <= s + KW_NEIGHBOURS && j < work->count; j++) {
        double gap = fabs(values[j] - values[s]);
        if (j == s)
            continue;
        shared += gap < 2 * work->own[j] ? work->own[j] : gap > 0 ? work->own[s] * (work->own[j] / gap) : 0;
        if (!work->target->functions)
            continue;
        double share = (sqrt(work->noise[s] * work->noise[j]) + sqrt(work->own[s] * work->own[j])) / gap;
        if (gap > 1e-2 * nearest || share <= work->target->tolerance / 8) {
            mixing = fmax(mixing, share);
            continue;
        }
        verdict->turn = fmax(verdict->turn, gap > 0 ? fmin(share, 1) : 1);
        if (j < s && verdicts[j].cluster < verdict->cluster)
            verdict->cluster = verdicts[j].cluster;
    }
    double farther = 0;
    for (int j = s + KW_NEIGHBOURS < work->round->end ? work->round->end : s + KW_NEIGHBOURS + 1;
         j < work->count; j++)
        farther = values[j] - values[s] < 2 * work->own[j] ? fmax(farther, work->own[j]) : farther;
    verdict->error = work->own[s] + shared + farther + verdict->rounding;
    /* An admixture c of a neighbour moves the level by c^2 times their gap. */
    double unconverged = nearest > 0 ? 2 * sqrt(work->round->iteration_errors[s] / nearest) : 0;
    verdict->function_error =
        verdict->deviation + verdict->cut_deviation + mixing + unconverged + 64 * DBL_EPSILON;
}

static void find_deviation(const judge *work, int s) {
    const kw_round *round = work->round;
    kw_verdict *verdict = &round->verdicts[s];
    for (int i = 0; i < round->discrete.space.intervals && round->measures.local_deviations; i++)
        verdict->deviation = fmax(verdict->deviation,
                                  round->measures.local_deviations[(ptrdiff_t)i * round->states.stride + s] /
                                      round->measures.peaks[s]);
}

/* A window is closed, and holds every level that may lie in it. */
static void select_window(const judge *work) {
    kw_round *round = work->round;
    const kw_verdict *verdicts = round->verdicts;
    round->begin = 0;
    round->end = work->count;
    while (round->begin < round->end && verdicts[round->begin].value + verdicts[round->begin].error -
                                                round->measures.residual[round->begin] <
                                            work->target->from)
        round->begin++;
    while (round->end > round->begin) {
        const kw_verdict *last = &verdicts[round->end - 1];
        double margin = fmin(last->error, last->rounding + work->target->tolerance * last->scale);
        if (last->value - margin <= work->target->to)
            break;
        round->end--;
    }
}

/* A level carries the errors of its twins too, so together they must meet the tolerance. */
static double count_twins(const judge *work, int s) {
    const kw_verdict *verdicts = work->round->verdicts;
    double reach = work->target->tolerance * verdicts[s].scale,
           twins = work->count - s > KW_NEIGHBOURS + 1 &&
                   verdicts[s + KW_NEIGHBOURS + 1].value - verdicts[s].value <= reach;
    for (int j = s > KW_NEIGHBOURS ? s - KW_NEIGHBOURS : 0; j <= s + KW_NEIGHBOURS && j < work->count; j++) {
        double gap = fabs(verdicts[j].value - verdicts[s].value);
        twins += gap <= reach ? 1 : reach / gap;
    }
    return twins;
}

/* An offset in the potential must not cost the spacings their digits. A guard need only keep its distance. */
static void set_aim(const judge *work, int s, double floor, double spacing) {
    const kw_round *round = work->round;
    const kw_target *target = work->target;
    kw_verdict *verdict = &round->verdicts[s];
    double size = fmax(fmin(fabs(verdict->value), fmax(verdict->value - floor, spacing)), spacing / 100);
    verdict->budget = fmax(0.66 * target->tolerance * size - verdict->rounding, verdict->rounding / 4);
    verdict->aim = verdict->budget / count_twins(work, s);
    if (s >= round->end && target->kind == KW_STATES_WINDOW)
        verdict->aim = fmax(verdict->aim, (verdict->value - target->to) / 8);
    else if (s >= round->end)
        verdict->aim = fmax(verdict->aim, (verdict->value - round->verdicts[round->end - 1].value) / 8);
    else if (s < round->begin)
        verdict->aim = INFINITY;
}

kw_status kw_round_judge(const kw_model *model, const kw_target *target, double floor, kw_round *round) {
    const kw_measures *measures = &round->measures;
    int count = round->states.count;
    double *rows = KW_NEW(&round->arena, double, 4 * count);
    round->verdicts = KW_NEW(&round->arena, kw_verdict, count);
    if (!rows || !round->verdicts)
        return KW_FAIL_MEMORY(model->error);
    judge work = {model, target, round, count, rows, rows + count, rows + 2 * count};
    for (int n = 0; n < 2 * model->segment_count && round->cuts; n++)
        if (round->cuts[n].applied)
            add_truncation(&work, kw_nth_end(model, n), &round->cuts[n]);
    find_noise(&work);
    double *loudest = rows + 3 * count;
    for (int s = 0; s < count; s++)
        work.own[s] = measures->residual[s] + measures->doubts[s] + round->verdicts[s].truncation +
                      3 * round->iteration_errors[s];
    for (int s = 0; s < count; s++) {
        kw_verdict *verdict = &round->verdicts[s];
        verdict->value = measures->values[s] + round->shift;
        verdict->rounding = measures->rounding[s] + 3 * DBL_EPSILON * fabs(round->shift);
        verdict->cluster = round->first + s;
        work.edge[s] = spacing_at(&work, s);
        verdict->scale = fmax(fabs(verdict->value), work.edge[s] / 100);
        find_deviation(&work, s);
        loudest[s] = fmax(work.noise[s], 2 * round->iteration_noises[s]);
    }
    KW_TRY(kw_round_add_mixing(model, target->tolerance, loudest, round));
    for (int s = 0; s < count; s++)
        add_neighbours(&work, s, work.edge[s]);
    if (target->kind == KW_STATES_WINDOW)
        select_window(&work);
    for (int s = 0; s < count; s++)
        set_aim(&work, s, floor, work.edge[s]);
    return KW_OK;
}
