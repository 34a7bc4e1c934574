#include "solver/eigen/functions.h"

#include "lib/element.h"

#include <math.h>

/* The quadrature's extra cells matter only to the series of the gauge's factor. */
static kw_status copy_mesh(const kw_model *model, const kw_round *round, kw_mesh *copy) {
    const kw_mesh *mesh = model->gauge.slope == KW_ZERO ? &round->mesh : &round->discrete.space.mesh;
    size_t count = (size_t)mesh->count;
    *copy = (kw_mesh){kw_arena_grow(model->arena, mesh->cells, count, count, sizeof(kw_cell)), mesh->count,
                      mesh->count};
    return copy->cells ? KW_OK : KW_FAIL_MEMORY(model->error);
}

/* The first value from the left that stands clear of the function's error gives the sign. */
static void choose_signs(const kw_round *round, int unknowns, double *scales, double *levels) {
    const kw_discrete *discrete = &round->discrete;
    int order = discrete->space.order, points = discrete->quadrature.points, open = round->end - round->begin;
    ptrdiff_t stride = round->states.stride;
    const double *coefficients = round->states.coefficients;
    for (ptrdiff_t slot = 0; slot < discrete->space.size * unknowns; slot++)
        for (int s = round->begin; s < round->end; s++)
            levels[s] = fabs(coefficients[slot * stride + s]) > levels[s]
                            ? fabs(coefficients[slot * stride + s])
                            : levels[s];
    for (int s = round->begin; s < round->end; s++)
        levels[s] *= round->states.amplitudes ? fmin(1e-3, 300 * round->verdicts[s].function_error) : 1e-3;
    for (int cell = 0; cell < discrete->space.mesh.count && open > 0; cell++) {
        const double *table = kw_discrete_table(discrete, cell);
        for (int n = 0; n < 4 * unknowns; n++) {
            int p = (n / unknowns + 1) * points / 5;
            const double *row = table + (discrete->quadrature.panels[cell].mirrored ? points - 1 - p : p) *
                                            kw_element_stride(order);
            const double *own =
                coefficients + (discrete->space.first[cell] * unknowns + n % unknowns) * stride;
            for (int s = round->begin; s < round->end; s++) {
                double value = 0;
                for (int i = 0; i < order && isfinite(levels[s]); i++)
                    value += row[i] * own[i * unknowns * stride + s];
                if (fabs(value) > levels[s]) {
                    scales[s] = copysign(scales[s], value);
                    levels[s] = INFINITY;
                    open--;
                }
            }
        }
    }
}

kw_status kw_functions_keep(const kw_model *model, const kw_round *round) {
    int count = round->end - round->begin, unknowns = model->working.unknowns;
    int slots = round->discrete.space.size * unknowns;
    kw_functions *functions = KW_NEW(model->arena, kw_functions, 1);
    double *scales = KW_NEW(model->arena, double, 2 * round->end);
    /* Evaluation reads four states at a time. */
    double *coefficients = KW_NEW(model->arena, double, (size_t)slots *(size_t)count + 4);
    if (!functions || !scales || !coefficients)
        return KW_FAIL_MEMORY(model->error);
    *functions = (kw_functions){.model = model, .stride = count, .coefficients = coefficients};
    kw_mesh mesh;
    KW_TRY(copy_mesh(model, round, &mesh));
    KW_TRY(kw_space_create(model->arena, &mesh, round->discrete.space.order, model->working.half_order,
                           &functions->space, model->error));
    KW_TRY(kw_factor_create(model->arena, model, &mesh, round->cuts, &functions->factor));
    for (int s = round->begin; s < round->end; s++)
        scales[s] = 1 / sqrt(round->measures.norms[s]);
    choose_signs(round, unknowns, scales, scales + round->end);
    for (ptrdiff_t slot = 0; slot < slots; slot++)
        for (int s = round->begin; s < round->end; s++)
            coefficients[slot * count + s - round->begin] =
                scales[s] * round->states.coefficients[slot * round->states.stride + s];
    model->result->functions = functions;
    model->result->evaluate = kw_functions_evaluate;
    model->result->weight = kw_functions_weight;
    return KW_OK;
}

int kw_functions_locate(const kw_functions *functions, double x, int hint) {
    int cell = kw_mesh_locate(&functions->space.mesh, x, hint);
    const kw_cell *edges = &functions->space.mesh.cells[cell];
    bool joined = cell + 1 < functions->space.mesh.count && edges[1].joint != KW_JOINT_CUT;
    double d = x - edges->origin;
    return d >= edges->from && (d <= edges->to || joined) ? cell : -1;
}

static bool has_plain_product(const kw_model *model) {
    const kw_form *form = &model->written;
    for (const kw_term *term = form->terms; term < form->terms + form->count; term++)
        if (term->b != KW_ZERO && term->of.test + term->of.trial > 0)
            return false;
    for (int c = 0; c < form->contact_count; c++)
        if (form->contacts[c].b != 0)
            return false;
    for (int n = 0; n < model->boundary.free_count; n++)
        if (model->boundary.b[n * model->boundary.free_count + n] != 0)
            return false;
    return true;
}

/* With a drift, the weight holds the integrating factor: it is the working weight over F^2. */
kw_status kw_functions_weight(const kw_result *result, int row, int column, size_t count, const double *x,
                              double *values, kw_error *error) {
    const kw_functions *functions = result->functions;
    const kw_model *model = functions->model;
    if (!has_plain_product(model))
        return KW_FAIL(error, KW_UNMET,
                       "the eigenvalue stands in a condition, on a delta or on a derivative, so the "
                       "inner product is not just an integral with a weight");
    bool drifts = model->gauge.drift != KW_ZERO;
    kw_node weight =
        kw_form_term(drifts ? &model->working : &model->written, (kw_pairing){row, column, 0, 0}).b;
    kw_arena arena = {0};
    const kw_program *program = NULL;
    kw_status status = kw_program_compile(&arena, model->graph, 1, &weight, 0, NULL, &program, error);
    if (status == KW_OK)
        status = kw_program_run(program, count, x, NULL, values, error);
    kw_arena_release(&arena);
    int cell = 0;
    for (size_t p = 0; p < count && drifts && status == KW_OK; p++) {
        double factor = INFINITY;
        if ((cell = kw_functions_locate(functions, x[p], cell)) >= 0)
            kw_factor_taylor(&functions->factor, cell, x[p] - functions->space.mesh.cells[cell].origin, 0,
                             &factor);
        values[p] = cell < 0 ? 0 : values[p] / factor / factor;
    }
    return status;
}
