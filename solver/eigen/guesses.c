/* WKB estimates of the levels, which save the pencil solver its first passes. */
#include "solver/eigen/plan.h"

#include <math.h>

/* An energy, as its height above the floor, and the phase there. */
typedef struct node {
    double height, phase;
} node;

typedef struct guesser {
    const kw_survey *survey;
    double phase; /* of the next level */
    double *next, *end;
} guesser;

/* Level n has the phase (n + offset) π: a held end adds 1/2, a free one nothing, and a turning point 1/4. */
static double phase_offset(const kw_survey *survey) {
    double offset = 0;
    for (int side = 0; side < 2; side++) {
        const kw_end *end = kw_outer_end(survey->model, side);
        bool reached =
            end->kind == KW_END_REGULAR && survey->stations[side ? survey->count - 1 : 0].square > 0;
        offset += !reached ? 0.25 : end->zeros[0] ? 0.5 : 0;
    }
    return offset;
}

static node node_at(const kw_survey *survey, double height) {
    return (node){height, kw_survey_phase(survey, survey->floor + height)};
}

/* Between two nodes the height is taken to be a power of the phase, as it is in a box or a parabola. */
static void fill_between(guesser *work, node low, node high, double up_to, int halvings) {
    double power = log(high.height / low.height) / log(high.phase / low.phase);
    if (work->next == work->end || work->phase > up_to)
        return;
    if (halvings > 0 && high.phase - low.phase > 2 * M_PI) {
        double halfway = (low.phase + high.phase) / 2;
        node middle = node_at(work->survey, high.height * pow(halfway / high.phase, power));
        int left = fabs(middle.phase - halfway) > 0.3 * M_PI ? halvings - 1 : 0;
        fill_between(work, low, middle, middle.phase, left);
        fill_between(work, middle, high, up_to, left);
        return;
    }
    for (; work->next < work->end && work->phase <= up_to; work->phase += M_PI)
        *work->next++ = work->survey->floor + high.height * pow(work->phase / high.phase, power);
}

bool kw_plan_guesses(const kw_survey *survey, int first, int count, double *guesses) {
    const kw_model *model = survey->model;
    double height = survey->energy - survey->floor;
    if (survey->channels > 1 || model->plain.half_order > 1 || model->boundary.coupled || !(height > 0))
        return false;
    guesser work = {survey, (first + phase_offset(survey)) * M_PI, guesses, guesses + count};
    node top = node_at(survey, height);
    fill_between(&work, node_at(survey, height * fmin(0.5, (work.phase + M_PI) / top.phase)), top, INFINITY,
                 8);
    for (int n = 0; n < count; n++)
        if (work.next < work.end || !isfinite(guesses[n]) || (n > 0 && guesses[n] < guesses[n - 1]))
            return false;
    return true;
}
