/* Which gaps between stations could hide something from the states of the survey's energy. */
#include "solver/eigen/inspection.h"

#include <math.h>

enum {
    MAX_ROUNDS = 80,
    MAX_STATIONS = 20000
};

/* The wavenumber changes across the gap, by enough to change the phase. */
static bool is_coarse(const kw_station *station) {
    double a = station[0].square, b = station[1].square, area = station->gap * station->gap;
    double change = fabs(a - b), size = fmax(fabs(a), fabs(b));
    if (change * area > 1 && change > 0.4 * size)
        return true;
    double a_own = fabs(a + station[0].barrier), b_own = fabs(b + station[1].barrier);
    return station->gap > 0.6 * fmax(fabs(station[0].d), fabs(station[1].d)) &&
           station[0].d * station[1].d > 0 && fmax(a_own, b_own) * area > 0.01;
}

/* Between the neighbours of a sampled minimum the potential may dip much lower. */
static bool may_dip(const kw_station *station) {
    if (!(station[-1].gap > 0 && station->gap > 0))
        return false;
    double left = station->square - station[-1].square, right = station->square - station[1].square;
    if (left < 0 || right < 0)
        return false;
    double dip = fmax(left * station->gap / station[-1].gap, right * station[-1].gap / station->gap);
    double span = fmax(station[-1].gap, station->gap);
    return dip > fabs(station->square) / 2 && dip * span * span > 1 && dip > 4 * station->noise;
}

static void mark_coarse(kw_inspection *work) {
    const kw_survey *survey = work->survey;
    for (int i = 0; i + 1 < survey->count; i++) {
        const kw_station *station = &survey->stations[i];
        if (station->gap > 0 && fmin(station[0].decay, station[1].decay) < work->depth && is_coarse(station))
            kw_mark_gap(work, i);
        if (i > 0 && may_dip(station)) {
            kw_mark_gap(work, i - 1);
            kw_mark_gap(work, i);
        }
    }
}

kw_status kw_survey_refine(kw_survey *survey, kw_survey_goal goal) {
    for (int round = 0;; round++) {
        kw_survey_set_energy(survey, goal.phase > 0 ? kw_survey_energy_of(survey, goal.phase, goal.ceiling)
                                                    : goal.ceiling);
        kw_inspection work = {
            .survey = survey, .depth = goal.depth, .marks = KW_NEW(survey->arena, bool, survey->count)};
        if (!work.marks)
            return KW_FAIL_MEMORY(survey->model->error);
        mark_coarse(&work);
        if (work.marked == 0)
            kw_mark_hideouts(&work);
        survey->settled = work.marked == 0;
        if (survey->settled || round == MAX_ROUNDS ||
            survey->count + 3 * work.marked > MAX_STATIONS + 16 * survey->model->layout->stretch_count)
            return kw_graph_status(survey->model->graph, survey->model->error);
        KW_TRY(kw_survey_split(survey, work.marks));
    }
}

bool kw_survey_has_barriers(const kw_survey *survey) {
    for (int i = 0; i < survey->count; i++)
        if (survey->stations[i].decay >= 1)
            return true;
    return false;
}
