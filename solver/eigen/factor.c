#include "solver/eigen/factor.h"

#include "solver/eigen/gauge.h"

#include <math.h>
#include <string.h>

enum {
    NODES = 24,
    TERMS = NODES + 1
};

static double distance_from(const kw_model *model, const kw_end *end, const kw_cell *cell, double d) {
    return (cell->origin - kw_end_x(model, end)) + d;
}

static bool is_felt(const kw_model *model, const kw_end *end, const kw_cell *cell) {
    return kw_gauge_power(end) != 0 &&
           kw_end_faces(end, distance_from(model, end, cell, (cell->from + cell->to) / 2));
}

/* Clenshaw's recurrence, on [-1, 1]. */
static double sum_series(const double *terms, double t) {
    double next = 0, after = 0;
    for (int n = TERMS - 1; n > 0; n--) {
        double current = terms[n] + 2 * t * next - after;
        after = next;
        next = current;
    }
    return terms[0] + t * next - after;
}

/* logs[i] = L^(i) / i!. */
static void expand_logarithm(const kw_factor *factor, int cell, double d, int derivatives, double *logs) {
    memset(logs, 0, sizeof *logs * (size_t)(derivatives + 1));
    logs[0] = factor->constant;
    if (!factor->series)
        return;
    const kw_cell *edges = &factor->mesh.cells[cell];
    double terms[TERMS], half = kw_cell_width(edges) / 2, t = (d - edges->from) / half - 1;
    memcpy(terms, factor->series + cell * TERMS, sizeof terms);
    logs[0] += sum_series(terms, t);
    for (int i = 1; i <= derivatives; i++) {
        double slopes[TERMS + 1] = {0};
        for (int n = TERMS - 1; n > 0; n--)
            slopes[n - 1] = slopes[n + 1] + 2 * n * terms[n] / (half * i);
        slopes[0] /= 2;
        memcpy(terms, slopes, sizeof terms);
        logs[i] = sum_series(terms, t);
    }
}

/* Multiplies a Taylor series by that of |distance + t|^power. */
static void multiply_by_power(double distance, double sign, double power, int derivatives, double *taylor) {
    double own[KW_FACTOR_MAX_DERIVATIVE + 1], binomial = 1;
    for (int i = 0; i <= derivatives; i++) {
        own[i] = binomial == 0 ? 0 : binomial * pow(fabs(distance), power - i);
        binomial *= sign * (power - i) / (i + 1);
    }
    for (int i = derivatives; i >= 0; i--) {
        double sum = 0;
        for (int j = 0; j <= i; j++)
            sum += taylor[i - j] == 0 ? 0 : own[j] * taylor[i - j];
        taylor[i] = sum;
    }
}

void kw_factor_taylor(const kw_factor *factor, int cell, double d, int derivatives, double *taylor) {
    const kw_model *model = factor->model;
    double logs[KW_FACTOR_MAX_DERIVATIVE + 1];
    expand_logarithm(factor, cell, d, derivatives, logs);
    taylor[0] = exp(logs[0]);
    for (int i = 1; i <= derivatives; i++) {
        taylor[i] = 0;
        for (int j = 1; j <= i; j++)
            taylor[i] += j * logs[j] * taylor[i - j] / i;
    }
    for (int n = 0; n < 2 * model->segment_count; n++) {
        const kw_end *end = kw_nth_end(model, n);
        if (is_felt(model, end, &factor->mesh.cells[cell]))
            multiply_by_power(distance_from(model, end, &factor->mesh.cells[cell], d), end->side ? -1 : 1,
                              kw_gauge_power(end), derivatives, taylor);
    }
}

/* From the slope at the Chebyshev points of a cell to its integral, which starts at `start`. */
static void integrate_series(const double *slopes, const double *cosines, double half, double start,
                             double *terms) {
    double own[NODES + 2] = {0};
    for (int n = 0; n < NODES; n++)
        for (int p = 0; p < NODES; p++)
            own[n] += slopes[p] * cosines[n * (2 * p + 1) % (4 * NODES)] * 2 / NODES;
    terms[0] = start;
    for (int n = 1; n < TERMS; n++) {
        terms[n] = half * (own[n - 1] - own[n + 1]) / (2 * n);
        terms[0] += n % 2 ? terms[n] : -terms[n];
    }
}

static kw_status fit_series(kw_arena *arena, kw_factor *factor) {
    const kw_model *model = factor->model;
    kw_sampler sampler;
    KW_TRY(kw_sampler_create(arena, model->graph, model->layout, model->problem->variable, 1, &sampler,
                             model->error));
    if (kw_sampler_add(&sampler, kw_regular_slope(model, false)) < 0)
        return KW_OK;
    if (!(factor->series = KW_NEW(arena, double, factor->mesh.count *TERMS)))
        return KW_FAIL_MEMORY(model->error);
    double cosines[4 * NODES], start = 0;
    for (int i = 0; i < 4 * NODES; i++)
        cosines[i] = cos(M_PI * i / (2 * NODES));
    for (int c = 0, stretch = 0; c < factor->mesh.count; c++) {
        const kw_cell *cell = &factor->mesh.cells[c];
        double d[NODES], slopes[NODES], half = kw_cell_width(cell) / 2;
        for (int p = 0; p < NODES; p++)
            d[p] = cell->from + half * (1 + cosines[2 * p + 1]);
        stretch = kw_layout_stretch_of(model->layout, cell, stretch);
        KW_TRY(kw_sampler_run(&sampler, stretch, NODES, d, slopes, model->error));
        integrate_series(slopes, cosines, half, start, factor->series + c * TERMS);
        start = sum_series(factor->series + c * TERMS, 1);
    }
    return KW_OK;
}

static kw_status fix_constant(kw_factor *factor) {
    const kw_model *model = factor->model;
    int cell = factor->mesh.count / 2;
    const kw_cell *edges = &factor->mesh.cells[cell];
    double d = (edges->from + edges->to) / 2, wanted = 0, have = 0;
    KW_TRY(kw_gauge_logarithm(model, kw_layout_stretch_of(model->layout, edges, 0), d, &wanted));
    expand_logarithm(factor, cell, d, 0, &have);
    for (int n = 0; n < 2 * model->segment_count; n++) {
        const kw_end *end = kw_nth_end(model, n);
        if (is_felt(model, end, edges))
            have += kw_gauge_power(end) * log(fabs(distance_from(model, end, edges, d)));
    }
    /* A weight that no double can hold is scaled to 1 where the states are. */
    factor->constant = (fabs(wanted) < 300 ? wanted : 0) - have;
    return KW_OK;
}

static bool outgrows_decay(const kw_factor *factor, const kw_cut *cuts, int side) {
    const kw_cut *cut = &cuts[side ? 2 * factor->model->segment_count - 1 : 0];
    int cell = side ? factor->mesh.count - 1 : 0;
    double taylor[2];
    kw_factor_taylor(factor, cell, side ? factor->mesh.cells[cell].to : factor->mesh.cells[cell].from, 1,
                     taylor);
    return cut->applied && !((side ? 2 : -2) * cut->tail * taylor[1] / taylor[0] < 0.8);
}

kw_status kw_factor_create(kw_arena *arena, const kw_model *model, const kw_mesh *mesh, const kw_cut *cuts,
                           kw_factor *factor) {
    const kw_gauge *gauge = &model->gauge;
    *factor = (kw_factor){
        .model = model, .mesh = *mesh, .trivial = gauge->slope == KW_ZERO && gauge->omega == KW_ONE};
    if (factor->trivial)
        return KW_OK;
    if (gauge->slope != KW_ZERO)
        KW_TRY(fit_series(arena, factor));
    KW_TRY(fix_constant(factor));
    factor->grows = cuts && gauge->slope != KW_ZERO &&
                    (outgrows_decay(factor, cuts, 0) || outgrows_decay(factor, cuts, 1));
    return KW_OK;
}

static double amplitude_at(const kw_factor *factor, int cell, double d) {
    const kw_model *model = factor->model;
    const kw_cell *edges = &factor->mesh.cells[cell];
    double logarithm = 0;
    if (factor->series && !factor->grows)
        expand_logarithm(factor, cell, d, 0, &logarithm);
    for (int n = 0; n < 2 * model->segment_count; n++) {
        const kw_end *end = kw_nth_end(model, n);
        double power = factor->grows ? (end->factored ? end->exponent : 0) : kw_gauge_power(end);
        if (is_felt(model, end, edges) && (power > 0 || end->kind == KW_END_WALL))
            logarithm += power * log(fabs(distance_from(model, end, edges, d)));
    }
    return exp(logarithm);
}

kw_status kw_factor_amplitudes(kw_arena *arena, const kw_factor *factor, const kw_quadrature *quadrature,
                               const double **amplitudes, kw_error *error) {
    double *all = KW_NEW(arena, double, quadrature->mesh.count * quadrature->points);
    if (!all)
        return KW_FAIL_MEMORY(error);
    for (int c = 0; c < quadrature->mesh.count; c++) {
        double *own = all + c * quadrature->points;
        kw_panel_points(&quadrature->panels[c], quadrature->mesh.cells[c].from, quadrature->mesh.cells[c].to,
                        own);
        for (int p = 0; p < quadrature->points; p++)
            own[p] = factor->trivial ? 1 : amplitude_at(factor, c, own[p]);
    }
    *amplitudes = all;
    return KW_OK;
}
