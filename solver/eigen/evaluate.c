/* Eigenfunctions at points: u = F v within the mesh, and what each end leaves beyond it. */
#include "solver/eigen/functions.h"

#include "lib/element.h"
#include "lib/lanes.h"

#include <math.h>

enum {
    BATCH = 16
};

typedef struct query {
    const kw_functions *functions;
    int first_state, state_count, unknown, derivative;
    size_t pitch; /* between two states' values */
} query;

/* values[s * pitch + p] = Σ rows[p][i] c[i][s], for a multiple of four rows. */
KW_VECTOR_CLONES static void combine(const query *ask, int cell, int count, const double *rows,
                                     double *values) {
    const kw_functions *functions = ask->functions;
    int order = functions->space.order, stride = kw_element_stride(order),
        unknowns = functions->model->working.unknowns;
    ptrdiff_t step = (ptrdiff_t)unknowns * functions->stride;
    const double *coefficients = functions->coefficients + functions->space.first[cell] * step +
                                 ask->unknown * functions->stride + ask->first_state;
    for (int s = 0; s < ask->state_count; s += 4) {
        for (int p = 0; p < count; p += 4) {
            kw_quad sums[4] = {{0}};
            for (int i = 0; i < order; i++)
                for (int n = 0; n < 4; n++)
                    sums[n] += rows[(p + n) * stride + i] * KW_CONST_QUAD(coefficients + i * step + s);
            double *target = values + (size_t)s * ask->pitch + p;
            if (count - p >= 4)
                kw_store_transposed(sums, 1, ask->state_count - s, target, (ptrdiff_t)ask->pitch);
            for (int n = 0; count - p < 4 && n < count - p; n++)
                for (int lane = 0; lane < 4 && s + lane < ask->state_count; lane++)
                    target[(size_t)lane * ask->pitch + (size_t)n] = sums[n][lane];
        }
    }
}

/* Leibniz's rule turns the table's last derivative into that of F times each B-spline. */
static void apply_factor(const query *ask, int cell, int padded, const double *d, double *table) {
    int order = ask->functions->space.order, stride = kw_element_stride(order), n = ask->derivative;
    for (int p = 0; p < padded; p++) {
        double taylor[KW_FACTOR_MAX_DERIVATIVE + 1], falling = 1;
        kw_factor_taylor(&ask->functions->factor, cell, d[p], n, taylor);
        double *row = table + (n * padded + p) * stride;
        for (int i = 0; i < order; i++)
            row[i] = row[i] == 0 ? 0 : row[i] * taylor[0];
        for (int j = 1; j <= n; j++) {
            falling *= n - j + 1;
            const double *lower = row - j * padded * stride;
            for (int i = 0; i < order; i++)
                row[i] += lower[i] == 0 ? 0 : falling * taylor[j] * lower[i];
        }
    }
}

static void evaluate_in_cell(const query *ask, int cell, int count, const double *x, double *values) {
    const kw_space *space = &ask->functions->space;
    const kw_cell *edges = &space->mesh.cells[cell];
    int padded = kw_round_up(count, 4);
    double d[BATCH], local[BATCH], table[(KW_FACTOR_MAX_DERIVATIVE + 1) * BATCH * KW_SPACE_MAX_ORDER];
    for (int p = 0; p < padded; p++) {
        d[p] = fmin(fmax(x[p < count ? p : 0] - edges->origin, edges->from), edges->to);
        local[p] = d[p] - edges->from;
    }
    kw_space_tabulate(space, cell, padded, local, ask->derivative, table);
    if (!ask->functions->factor.trivial)
        apply_factor(ask, cell, padded, d, table);
    combine(ask, cell, count, table + ask->derivative * padded * kw_element_stride(space->order), values);
}

/* A state has decayed, unless the gauge outgrows it, or the end is remote and it goes on as a power. */
static void evaluate_beyond(const query *ask, double x, double *values) {
    const kw_functions *functions = ask->functions;
    const kw_mesh *mesh = &functions->space.mesh;
    int side = x - mesh->cells->origin > mesh->cells->from, cell = side ? mesh->count - 1 : 0;
    const kw_end *end = kw_outer_end(functions->model, side);
    double origin = mesh->cells[cell].origin, edge = side ? mesh->cells[cell].to : mesh->cells[cell].from;
    double scale = functions->factor.grows ? NAN : 0;
    for (int s = 0; s < ask->state_count; s++)
        values[(size_t)s * ask->pitch] = scale;
    if (end->kind != KW_END_REMOTE || fabs(x - origin) < fabs(edge))
        return;
    double taylor[2], at = origin + edge;
    kw_factor_taylor(&functions->factor, cell, edge, 1, taylor);
    double power =
        end->exponent + (functions->model->gauge.slope == KW_ZERO ? 0 : edge * taylor[1] / taylor[0]);
    scale = pow((x - origin) / edge, power);
    for (int i = 0; i < ask->derivative; i++)
        scale *= (power - i) / (x - origin);
    query value = *ask;
    value.derivative = 0;
    evaluate_in_cell(&value, cell, 1, &at, values);
    for (int s = 0; s < ask->state_count; s++)
        values[(size_t)s * ask->pitch] *= scale;
}

kw_status kw_functions_evaluate(const kw_result *result, int first_state, int state_count, int unknown,
                                int derivative, size_t count, const double *x, double *values,
                                kw_error *error) {
    const kw_functions *functions = result->functions;
    query ask = {functions, first_state, state_count, unknown, derivative, count};
    if (derivative > KW_FACTOR_MAX_DERIVATIVE)
        return KW_FAIL(error, KW_INVALID, "eigenfunctions have derivatives up to order %d",
                       KW_FACTOR_MAX_DERIVATIVE);
    int cell = 0;
    for (size_t p = 0, run = 0; p < count; p += run) {
        cell = kw_functions_locate(functions, x[p], cell + 1);
        run = 1;
        if (cell < 0) {
            evaluate_beyond(&ask, x[p], values + p);
            continue;
        }
        const kw_cell *edges = &functions->space.mesh.cells[cell];
        while (run < BATCH && p + run < count && x[p + run] - edges->origin >= edges->from &&
               x[p + run] - edges->origin < edges->to)
            run++;
        evaluate_in_cell(&ask, cell, (int)run, x + p, values + p);
    }
    return KW_OK;
}
