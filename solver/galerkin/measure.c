#include "solver/galerkin/measure.h"

#include "lib/element.h"
#include "solver/galerkin/meter.h"

#include <float.h>
#include <math.h>

/* A site that no double holds exactly is misplaced by up to half an ulp, which moves the eigenvalues by the
 * energy density there. This is that distance over the width of the interval beside it, in ulps of 1. */
static double misplacement(const kw_discrete *discrete, int cell) {
    const kw_layout *layout = discrete->integrand->sampler.layout;
    const kw_stretch *stretch = &layout->stretches[discrete->quadrature.panels[cell].stretch];
    const kw_cell *edges = &discrete->space.mesh.cells[cell];
    double sum = 0;
    for (int side = 0; side < 2; side++) {
        double d = side ? edges->to : edges->from, x = edges->origin + d;
        double gap = side ? discrete->space.trail[cell] : discrete->space.lead[cell];
        if (stretch->sites[side] >= 0 && fabs(stretch->edges[side] - d) <= 1.001 * gap &&
            !layout->sites[stretch->sites[side]].singular &&
            (float)layout->sites[stretch->sites[side]].x != layout->sites[stretch->sites[side]].x)
            sum += fabs(x) / 2;
    }
    return sum / kw_space_interval_width(&discrete->space, cell);
}

static kw_status measure_cells(kw_meter *work, kw_error *error) {
    const kw_discrete *discrete = work->discrete;
    int cells_between_polls = 1 + 50000 / (work->request->stride * discrete->integrand->form->unknowns);
    for (int cell = 0; cell < discrete->space.mesh.count; cell++) {
        if ((cell + 1) % cells_between_polls == 0)
            KW_TRY(kw_request_poll(work->request->caller, error));
        work->cell = cell;
        work->interval += cell > 0 && discrete->space.first[cell] != discrete->space.first[cell - 1];
        work->panel = &discrete->quadrature.panels[cell];
        work->table = kw_discrete_table(discrete, cell);
        work->uncertainty = misplacement(discrete, cell);
        double width = kw_cell_width(&discrete->space.mesh.cells[cell]);
        for (int p = 0; p < work->points; p++)
            work->weights[p] = width * work->panel->rule->weights[p];
        if (work->out->local_residuals && !kw_symbol_evaluate(&work->symbol, cell))
            work->out->too_wide[work->interval] = true;
        kw_meter_add_cell(work);
    }
    return KW_OK;
}

void kw_measure_at_edge(const kw_discrete *discrete, const kw_measure_request *request, int cell, int side,
                        int unknown, int derivative, double *values) {
    int order = discrete->space.order, unknowns = discrete->integrand->form->unknowns;
    double table[3 * KW_SPACE_MAX_ORDER];
    kw_discrete_edge_table(discrete, cell, side, table);
    for (int s = 0; s < request->count; s++)
        values[s] = 0;
    for (int i = 0; i < order; i++) {
        double basis = table[derivative * kw_element_stride(order) + i];
        ptrdiff_t slot = (discrete->space.first[cell] + i) * unknowns + unknown;
        for (int s = 0; s < request->count && basis != 0; s++)
            values[s] += basis * request->coefficients[slot * request->stride + s];
    }
}

static void add_products(kw_meter *work, double a, double b, const double *tests, const double *trials) {
    for (int s = 0; s < work->request->count && (a != 0 || b != 0); s++) {
        double product = tests[s] * trials[s], weighted = work->request->values[s] * b;
        work->sums.excess[s] += (a - weighted) * product;
        work->out->norms[s] += b * product;
        work->sums.sizes[s] += 4 * (fabs(a) + fabs(weighted)) * fabs(product);
    }
}

static void measure_points(kw_meter *work, double *tests, double *trials) {
    const kw_discrete *discrete = work->discrete;
    const kw_measure_request *request = work->request;
    for (int t = 0; t < discrete->point_term_count; t++) {
        const kw_point_term *term = &discrete->point_terms[t];
        kw_measure_at_edge(discrete, request, term->cell, term->side, term->of.row, term->of.test, tests);
        kw_measure_at_edge(discrete, request, term->cell, term->side, term->of.column, term->of.trial,
                           trials);
        add_products(work, term->a, term->b, tests, trials);
    }
    const kw_boundary *boundary = discrete->boundary;
    const int *dofs = discrete->numbering.free_dofs;
    for (int n = 0; n < boundary->free_count * boundary->free_count; n++)
        add_products(work, boundary->a[n], boundary->b[n],
                     request->vectors + (ptrdiff_t)dofs[n / boundary->free_count] * request->stride,
                     request->vectors + (ptrdiff_t)dofs[n % boundary->free_count] * request->stride);
}

static bool has_free_slope(const kw_discrete *discrete, int side, int unknown) {
    const kw_boundary *boundary = discrete->boundary;
    int slope = 2 * (side * discrete->integrand->form->unknowns + unknown) + 1;
    for (int n = 0; n < boundary->free_count; n++)
        if (boundary->basis[slope * boundary->free_count + n] != 0)
            return true;
    return false;
}

/* A beam's second coefficient, u ± u' h / (order - 1), is rounded. The slope so lost works against the end's
 * moment. */
static void count_rounded_slope(kw_meter *work, int side, int unknown, double *values, double *curvatures) {
    const kw_discrete *discrete = work->discrete;
    int cell = side ? discrete->space.mesh.count - 1 : 0;
    const kw_panel *panel = &discrete->quadrature.panels[cell];
    if (panel->tip || !has_free_slope(discrete, side, unknown))
        return;
    double leading =
        kw_panel_values(panel, discrete->integrand->leading[unknown])[kw_panel_nearest(panel, side)];
    double step = kw_space_interval_width(&discrete->space, cell) / (discrete->space.order - 1);
    kw_measure_at_edge(discrete, work->request, cell, side, unknown, 0, values);
    kw_measure_at_edge(discrete, work->request, cell, side, unknown, 2, curvatures);
    for (int s = 0; s < work->request->count; s++)
        work->sums.sizes[s] += fabs(leading * curvatures[s] * values[s]) / step;
}

static void normalise(kw_meter *work) {
    const kw_measure_request *request = work->request;
    kw_measures *out = work->out;
    int unknowns = work->discrete->integrand->form->unknowns;
    /* Second derivatives of B-splines cancel more than first ones. */
    double growth = work->discrete->integrand->form->half_order == 2 ? 1.6 : 1;
    for (int s = 0; s < request->count; s++) {
        double inverse = 1 / out->norms[s], parts = 0;
        out->values[s] = request->values[s] + work->sums.excess[s] * inverse;
        out->rounding[s] = DBL_EPSILON * (growth * work->sums.sizes[s] * inverse + 2 * fabs(out->values[s]));
        out->doubts[s] *= inverse;
        out->residual[s] *= inverse;
        for (int j = 0; j < unknowns && out->channels; j++)
            parts += out->channels[j * request->stride + s];
        for (int j = 0; j < unknowns && out->channels; j++)
            out->channels[j * request->stride + s] /= parts;
    }
}

kw_status kw_measure(kw_arena *arena, const kw_discrete *discrete, const kw_measure_request *request,
                     kw_measures *measures, kw_error *error) {
    int unknowns = discrete->integrand->form->unknowns, points = discrete->quadrature.points;
    size_t stride = (size_t)request->stride, intervals = (size_t)discrete->space.intervals;
    bool residuals = discrete->integrand->strong.count > 0, pointwise = residuals && request->amplitudes;
    double *rows = KW_NEW(arena, double, stride *(12 + (size_t)unknowns));
    double *locals = KW_NEW(arena, double, stride *intervals *((size_t)residuals + pointwise));
    bool *too_wide = KW_NEW(arena, bool, intervals);
    kw_quad *jets = KW_NEW(arena, kw_quad, unknowns * (discrete->derivatives + 1) * points);
    if (!rows || !locals || !too_wide || !jets)
        return KW_FAIL_MEMORY(error);
    *measures = (kw_measures){.values = rows,
                              .norms = rows + stride,
                              .rounding = rows + 2 * stride,
                              .doubts = rows + 3 * stride,
                              .residual = rows + 4 * stride,
                              .peaks = rows + 5 * stride,
                              .channels = unknowns > 1 ? rows + 12 * stride : NULL,
                              .local_residuals = residuals ? locals : NULL,
                              .local_deviations = pointwise ? locals + stride * intervals : NULL,
                              .too_wide = too_wide};
    kw_meter work = {.discrete = discrete,
                     .request = request,
                     .out = measures,
                     .sums = {rows + 6 * stride, rows + 7 * stride, rows + 8 * stride, rows + 9 * stride},
                     .jets = jets,
                     .points = points};
    KW_TRY(kw_symbol_create(arena, discrete, request->energy, &work.symbol, error));
    KW_TRY(measure_cells(&work, error));
    measure_points(&work, rows + 10 * stride, rows + 11 * stride);
    for (int n = 0; n < 2 * unknowns && discrete->integrand->form->half_order == 2; n++)
        count_rounded_slope(&work, n % 2, n / 2, rows + 10 * stride, rows + 11 * stride);
    normalise(&work);
    return KW_OK;
}
