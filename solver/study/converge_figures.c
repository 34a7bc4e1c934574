/* What is read off a study's runs: the floor, the rates, the best bases. */
#include "solver/study/converge.h"

#include <float.h>
#include <math.h>

static const double CLEARANCE = 10; /* an error this far above a floor is within 10% of its true value */
static const double ROUNDING = 10 * DBL_EPSILON; /* the least relative floor */
static const double HIGHEST_FLOOR =
    1e-7; /* relative: above it, a stall is the mesh's fault and not rounding's */

static double rate_between(const kw_run *coarse, const kw_run *fine) {
    return log(coarse->error.absolute / fine->error.absolute) /
           log((double)fine->intervals / coarse->intervals);
}

/* Rounding grows with the mesh in ways that no formula foretells, so it is also told by a sudden stall. */
static bool stalls(const kw_run *run) {
    const kw_run *before = run - 1;
    double rate = rate_between(before, run);
    return run->error.relative < HIGHEST_FLOOR &&
           (before->on_floor || rate < 0.5 || rate < 0.6 * fmin(before->rate, run->expected_rate));
}

/* Whether a run on a mesh no finer has shown rounding to be nearly as large as this one's error. */
static bool near_known_floor(const kw_convergence *study, const kw_run *run) {
    for (const kw_run *other = study->runs; other < study->runs + study->run_count; other++)
        if (other->on_floor && other->spacing == run->spacing && other->intervals == run->intervals &&
            run->error.absolute < CLEARANCE * other->error.absolute && other->error.relative < HIGHEST_FLOOR)
            return true;
    return false;
}

void kw_convergence_find_rates(kw_convergence *study) {
    for (int i = 0; i < study->run_count; i++) {
        kw_run *run = &study->runs[i];
        bool follows = i > 0 && kw_same_series(run - 1, run) && !run[-1].failure && !run->failure;
        run->on_floor = run->error.absolute <= CLEARANCE * study->floor ||
                        run->error.relative <= CLEARANCE * ROUNDING || (follows && stalls(run));
        run->rate = follows && !run->on_floor && !run[-1].on_floor ? rate_between(run - 1, run) : NAN;
    }
    for (kw_run *run = study->runs; run < study->runs + study->run_count; run++)
        if (!isnan(run->rate) && near_known_floor(study, run))
            run->rate = NAN;
}

static const kw_run *find_run(const kw_convergence *study, int run) {
    return run >= 0 && run < study->run_count ? &study->runs[run] : NULL;
}

int kw_convergence_run_count(const kw_convergence *study) {
    return study->run_count;
}

double kw_convergence_figure(const kw_convergence *study, int run, kw_run_figure figure) {
    const kw_run *found = find_run(study, run);
    if (!found)
        return NAN;
    const double figures[] = {[KW_RUN_ORDER] = found->order,
                              [KW_RUN_INTERVALS] = found->intervals,
                              [KW_RUN_SIZE] = found->size > 0 ? (double)found->size : NAN,
                              [KW_RUN_ERROR] = found->error.absolute,
                              [KW_RUN_RELATIVE_ERROR] = found->error.relative,
                              [KW_RUN_SECONDS] = found->seconds,
                              [KW_RUN_CONDITION] = found->condition,
                              [KW_RUN_RATE] = found->rate,
                              [KW_RUN_EXPECTED_RATE] = found->expected_rate};
    return (size_t)figure < sizeof figures / sizeof *figures ? figures[figure] : NAN;
}

const char *kw_convergence_spacing(const kw_convergence *study, int run) {
    return find_run(study, run) ? study->runs[run].spacing : NULL;
}

const char *kw_convergence_reason(const kw_convergence *study, int run) {
    return find_run(study, run) ? study->runs[run].failure : NULL;
}

double kw_convergence_floor(const kw_convergence *study) {
    return study->against_exact ? 0 : study->floor;
}

static int best_run(const kw_convergence *study, kw_run_figure cost) {
    int best = -1;
    for (int i = 0; i < study->run_count; i++)
        if (study->runs[i].error.relative <= study->problem->tolerance &&
            (best < 0 || kw_convergence_figure(study, i, cost) < kw_convergence_figure(study, best, cost)))
            best = i;
    return best;
}

int kw_convergence_smallest(const kw_convergence *study) {
    return best_run(study, KW_RUN_SIZE);
}

int kw_convergence_fastest(const kw_convergence *study) {
    return best_run(study, KW_RUN_SECONDS);
}

int kw_convergence_warning_count(const kw_convergence *study) {
    return study->problem->warning_count + study->reference.warning_count;
}

const char *kw_convergence_warning(const kw_convergence *study, int warning) {
    return kw_warning_at(study->problem, &study->reference, warning);
}
