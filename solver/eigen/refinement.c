/* How much each knot interval must shrink, so that each has an equal share of the error. */
#include "solver/eigen/adapt.h"

#include <math.h>

enum {
    SPREAD = 2
};

/* Of the aim, what the next mesh should come out at. */
static const double GOAL = 0.25;

static double function_aim(const kw_target *target) {
    return fmax(0.6 * target->tolerance, 1e-13);
}

/* Raises each interval's factor by which its error, spread as the `power` of the width, must fall. */
static void add_state(const kw_round *round, const double *locals, int s, double allowed, double *excess) {
    for (int i = 0; i < round->discrete.space.intervals; i++) {
        double ratio = locals[(ptrdiff_t)i * round->states.stride + s] / allowed;
        excess[i] = ratio > excess[i] ? ratio : excess[i];
    }
}

static bool touches_singular_site(const kw_round *round, int i, int *stretch) {
    const kw_layout *layout = round->discrete.integrand->sampler.layout;
    const kw_cell *cell = &round->mesh.cells[i];
    *stretch = kw_layout_stretch_of(layout, cell, *stretch);
    return kw_layout_singular_site(layout, *stretch, cell, 0) ||
           kw_layout_singular_site(layout, *stretch, cell, 1);
}

double kw_refinement(const kw_round *round, const kw_target *target, int attempts, double *factors) {
    const kw_measures *measures = &round->measures;
    int intervals = round->discrete.space.intervals, order = round->discrete.space.order;
    int half_order = round->discrete.integrand->form->half_order;
    double worst = 0, *energies = factors, *deviations = factors + intervals;
    for (int s = 0; s < round->states.count; s++) {
        const kw_verdict *verdict = &round->verdicts[s];
        double ratio =
            (measures->residual[s] + fmin(measures->residual[s], verdict->truncation)) / verdict->aim;
        double deviation = s >= round->begin && s < round->end
                               ? (verdict->deviation + fmin(verdict->deviation, verdict->cut_deviation)) /
                                     function_aim(target)
                               : 0;
        worst = fmax(worst, fmax(isnan(ratio) ? INFINITY : ratio, deviation));
        if (ratio > 2 * GOAL)
            add_state(round, measures->local_residuals, s,
                      GOAL * verdict->aim * measures->norms[s] / intervals, energies);
        if (deviation > GOAL)
            add_state(round, measures->local_deviations, s,
                      GOAL / 2 * function_aim(target) * measures->peaks[s], deviations);
    }
    /* An error that outlasts refinement comes from a singularity, and falls with a low power of the width. */

    for (int i = 0, stretch = 0; i < intervals; i++) {
        bool singular = touches_singular_site(round, i, &stretch);
        const kw_layout *layout = round->discrete.integrand->sampler.layout;
        bool explained = layout->frames[layout->stretches[stretch].frame].singular && attempts < 12;
        double boldness = attempts < 2 || explained ? 1 : attempts;
        double power = singular ? (attempts == 0 ? 4 : 1.5) : fmax(2, 2 * (order - half_order) / boldness);
        double pointwise = singular ? (attempts == 0 ? 3 : 1) : fmax(1, order / boldness);
        double factor = fmin(energies[i] > 1 ? pow(energies[i], -1 / power) : 1,
                             deviations[i] > 1 ? pow(deviations[i], -1 / pointwise) : 1);
        factor = fmax(factor, singular ? 1e-4 : 0.25);
        deviations[i] = measures->too_wide[i] ? fmin(factor, 0.5) : factor;
    }
    /* A B-spline spans many intervals, so its error falls only if the neighbours shrink too. */
    for (int i = 0; i < intervals; i++) {
        factors[i] = deviations[i];
        for (int j = i > SPREAD ? i - SPREAD : 0; j <= i + SPREAD && j < intervals; j++)
            factors[i] = fmin(factors[i], fmax(deviations[j], 0.7));
    }
    return worst;
}
