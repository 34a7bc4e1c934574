/* The gauge's value at a point, by quadrature of its drift. */
#include "solver/eigen/gauge.h"

#include "lib/gauss.h"

#include <math.h>

enum {
    POINTS = 16,
    MAX_HALVINGS = 400
};

typedef struct integrator {
    const kw_model *model;
    kw_sampler sampler;
    double nodes[POINTS], weights[POINTS];
    int stretch, halvings;
} integrator;

static kw_status apply_rule(integrator *work, double from, double to, double *sum) {
    double d[POINTS], values[POINTS];
    for (int p = 0; p < POINTS; p++)
        d[p] = from + (to - from) * work->nodes[p];
    KW_TRY(kw_sampler_run(&work->sampler, work->stretch, POINTS, d, values, work->model->error));
    *sum = 0;
    for (int p = 0; p < POINTS; p++)
        *sum += (to - from) * work->weights[p] * values[p];
    return KW_OK;
}

/* Adds the integral of which `whole` is one rule's estimate. */
static kw_status add_integral(integrator *work, double from, double to, double whole, double *sum) {
    double middle = from + (to - from) / 2, left = 0, right = 0;
    KW_TRY(apply_rule(work, from, middle, &left));
    KW_TRY(apply_rule(work, middle, to, &right));
    if (!(fabs(left + right - whole) > 1e-13 * (1 + fabs(whole))) || ++work->halvings > MAX_HALVINGS) {
        *sum += left + right;
        return KW_OK;
    }
    KW_TRY(add_integral(work, from, middle, left, sum));
    return add_integral(work, middle, to, right, sum);
}

static kw_status integrate(const kw_model *model, kw_node slope, double from, double to, double *sum) {
    integrator work = {.model = model};
    KW_TRY(kw_sampler_create(model->arena, model->graph, model->layout, model->problem->variable, 1,
                             &work.sampler, model->error));
    *sum = 0;
    if (kw_sampler_add(&work.sampler, slope) < 0)
        return KW_OK;
    kw_gauss_legendre(POINTS, work.nodes, work.weights);
    for (work.stretch = 0; work.stretch < model->layout->stretch_count; work.stretch++) {
        const kw_stretch *within = &model->layout->stretches[work.stretch];
        double low = fmax(within->edges[0], fmin(from, to) - within->origin);
        double high = fmin(within->edges[1], fmax(from, to) - within->origin), whole = 0;
        if (!(low < high))
            continue;
        work.halvings = 0;
        KW_TRY(apply_rule(&work, low, high, &whole));
        KW_TRY(add_integral(&work, low, high, whole, sum));
    }
    *sum = from < to ? *sum : -*sum;
    return KW_OK;
}

static kw_status drift_logarithm(const kw_model *model, double x, double *logarithm) {
    const double *domain = model->problem->domain;
    double start = fmin(fmax(0, domain[0]), domain[1]);
    KW_TRY(integrate(model, kw_regular_slope(model, true), start, x, logarithm));
    for (int n = 0; n < 2 * model->segment_count; n++) {
        const kw_end *end = kw_nth_end(model, n);
        double pole = kw_end_x(model, end);
        if (end->drift_pole != 0 && kw_end_faces(end, x - pole))
            *logarithm += end->drift_pole * log(fabs(x - pole));
        if (end->drift_pole != 0 && start != pole && kw_end_faces(end, start - pole))
            *logarithm -= end->drift_pole * log(fabs(start - pole));
    }
    return KW_OK;
}

kw_status kw_gauge_logarithm(const kw_model *model, int stretch, double d, double *logarithm) {
    const kw_layout *layout = model->layout;
    *logarithm = 0;
    if (model->gauge.drift != KW_ZERO)
        KW_TRY(drift_logarithm(model, layout->stretches[stretch].origin + d, logarithm));
    *logarithm += kw_layout_evaluate(layout, model->graph, stretch, model->gauge.log_scale, d) +
                  log(kw_layout_evaluate(layout, model->graph, stretch, model->gauge.omega, d)) / 2;
    return KW_OK;
}
