#include "solver/eigen/round.h"

#include "solver/pencil/pencil.h"

#include <math.h>

enum {
    MAX_VECTOR_ENTRIES = 100000000,
    MAX_GUARDS = 256
};

kw_status kw_method_prepare(const kw_model *model, double shift, bool residuals, kw_method *method) {
    kw_form *form = KW_NEW(model->arena, kw_form, 1);
    kw_boundary *boundary = KW_NEW(model->arena, kw_boundary, 1);
    method->integrand = KW_NEW(model->arena, kw_integrand, 1);
    if (!form || !boundary || !method->integrand)
        return KW_FAIL_MEMORY(model->error);
    *form = shift == 0 ? model->working : kw_form_shifted(&model->working, shift);
    *boundary = model->boundary;
    method->boundary = boundary;
    method->shift = shift;
    KW_TRY(kw_boundary_shift(model->arena, boundary, shift, model->error));
    return kw_integrand_create(model->arena, form, model->layout, model->problem->variable, residuals,
                               method->integrand, model->error);
}

int kw_round_end_cell(const kw_round *round, const kw_end *end) {
    const kw_quadrature *quadrature = &round->discrete.quadrature;
    int cell = end->side ? quadrature->mesh.count - 1 : 0, step = end->side ? -1 : 1;
    while (step * (quadrature->panels[cell].stretch - end->stretch) < 0)
        cell += step;
    return cell;
}

bool kw_round_has_wide_cells(const kw_round *round) {
    for (int i = 0; i < round->mesh.count; i++)
        if (round->measures.too_wide[i])
            return true;
    return false;
}

/* Past the cut at a remote end the solution is d^s, whose flux is P s u / d. */
static void match_remote_ends(const kw_model *model, kw_round *round) {
    kw_discrete *discrete = &round->discrete;
    for (int n = 0; n < 2 * model->segment_count; n++) {
        const kw_end *end = kw_nth_end(model, n);
        if (end->kind != KW_END_REMOTE)
            continue;
        int cell = kw_round_end_cell(round, end), stretch = discrete->quadrature.panels[cell].stretch;
        double d = end->side ? discrete->space.mesh.cells[cell].to : discrete->space.mesh.cells[cell].from;
        double slope = end->exponent / d -
                       kw_layout_evaluate(model->layout, model->graph, stretch, model->gauge.omega_slope, d);
        for (int j = 0; j < model->working.unknowns && d != 0; j++) {
            double p = kw_layout_evaluate(model->layout, model->graph, stretch,
                                          kw_form_leading(&model->working, j), d);
            discrete->point_terms[discrete->point_term_count++] =
                (kw_point_term){{j, j, 0, 0}, cell, end->side, (end->side ? -p : p) * slope, 0};
        }
    }
}

/* A guard above shows that no level has slipped past the last; a window has one below as well. */
static kw_status choose_indices(const kw_model *model, const kw_target *target, double shift,
                                kw_pencil *pencil, kw_pencil_request *request) {
    int first = target->first, end = target->last + 1;
    if (target->kind == KW_STATES_WINDOW) {
        int counts[2] = {0, 0}, skipped = isinf(target->from) ? 1 : 0;
        double edges[2] = {target->from - shift, target->to - shift};
        KW_TRY(kw_pencil_count(pencil, 2 - skipped, edges + skipped, counts + skipped, model->error));
        /* A level on an edge may be counted on either side of it, and so may its twins. */
        int spare = (model->boundary.coupled || model->segment_count > 1 ? 2 : 1) * model->working.unknowns;
        first = counts[0] > spare + 1 ? counts[0] - spare - 1 : 0;
        end = counts[1] + spare;
    }
    /* Rigid motions have the level 0, whose tolerance is relative to the first level past them all. */
    int rigid = model->boundary.free_count > 0 ? model->working.unknowns * model->working.half_order : 0;
    end = end < rigid && isinf(kw_continuum_of(model).threshold) ? rigid : end;
    end = end < target->available ? end + 1 : target->available;
    request->first = first;
    request->count = end - first;
    return KW_OK;
}

/* How far above the wanted levels one may lie that is pushed there only by its own error. */
static double guarded_up_to(const kw_model *model, const kw_target *target, const kw_method *method,
                            double top, int index) {
    double value = top + method->shift, room = kw_continuum_of(model).threshold - value;
    double size = fmin(fmax(fabs(value), 1e-2 * (value - method->floor)), fmin(value - method->floor, room));
    return top + fmax(size, 0) * fmax(1e-3 / (index + 1), 10 * target->tolerance);
}

/* In a row of like wells, the mesh may serve best those that hold the wanted states. So if the guard is one
 * of a cluster, the rest of that cluster become guards too. */
static kw_status guard_cluster(const kw_model *model, const kw_target *target, const kw_method *method,
                               kw_pencil *pencil, kw_pencil_request *request, kw_eigenpairs *pairs) {
    bool window = target->kind == KW_STATES_WINDOW;
    int end = request->first + request->count, counted = 0;
    if (pairs->count < request->count || pairs->count < 2 || end >= target->available)
        return KW_OK;
    double top = window ? target->to - method->shift : pairs->values[pairs->count - 2];
    double limit = guarded_up_to(model, target, method, top, end - 2);
    if (!(pairs->values[pairs->count - 1] < limit && isfinite(limit)))
        return KW_OK;
    KW_TRY(kw_pencil_count(pencil, 1, &limit, &counted, model->error));
    /* A cluster at zero takes its scale from the next level. */
    counted += fabs(top + method->shift) < 1e-2 * (top + method->shift - method->floor);
    int more = (counted < target->available ? counted : target->available) - end;
    if (more <= 0)
        return KW_OK;
    request->count += more < MAX_GUARDS ? more : MAX_GUARDS;
    request->guesses = NULL;
    return kw_pencil_solve(pencil, request, pairs, model->error);
}

static kw_status find_pairs(const kw_model *model, const kw_target *target, const kw_method *method,
                            kw_round *round, kw_eigenpairs *pairs) {
    kw_pencil *pencil = NULL;
    int size = round->discrete.numbering.size;
    kw_pencil_request request = {.count = size,
                                 .vector_tolerance = target->functions
                                                         ? fmin(0.02 * target->tolerance, 1e-11)
                                                         : fmin(0.01 * sqrt(target->tolerance), 1e-4),
                                 .interrupted = model->request->interrupted,
                                 .context = model->request->context};
    KW_TRY(kw_pencil_create(&round->arena, &round->discrete.a, &round->discrete.b, &pencil, model->error));
    if (target->kind != KW_STATES_ALL)
        KW_TRY(choose_indices(model, target, round->shift, pencil, &request));
    int asked = request.count;
    request.count = request.first + asked > size ? size - request.first : asked;
    if ((double)request.count * size > MAX_VECTOR_ENTRIES)
        return KW_FAIL(
            model->error, KW_UNMET,
            "%d states with %d unknowns each are past the limit of %d numbers; ask for them in ranges, "
            "such as \"0..999\"",
            request.count, size, MAX_VECTOR_ENTRIES);
    if (method->guesses && method->guess_first == request.first && method->guess_count >= request.count) {
        request.guesses = method->guesses;
        request.guess_error = method->guess_error;
    }
    *pairs = (kw_eigenpairs){0};
    if (request.count > 0)
        KW_TRY(kw_pencil_solve(pencil, &request, pairs, model->error));
    if (round->cuts && request.count == asked)
        KW_TRY(guard_cluster(model, target, method, pencil, &request, pairs));
    round->first = request.first;
    round->lacking = pairs->count < asked && target->kind != KW_STATES_ALL;
    return KW_OK;
}

static kw_status prepare_states(const kw_model *model, const kw_target *target, const kw_eigenpairs *pairs,
                                kw_round *round) {
    const kw_discrete *discrete = &round->discrete;
    int slots = discrete->space.size * model->working.unknowns;
    double *values = kw_arena_grow(&round->arena, pairs->values, (size_t)pairs->count, (size_t)pairs->stride,
                                   sizeof *values);
    double *coefficients = KW_NEW(&round->arena, double, (size_t)slots *(size_t)pairs->stride);
    if (!values || !coefficients)
        return KW_FAIL_MEMORY(model->error);
    kw_numbering_expand(&discrete->numbering, slots, pairs->stride, pairs->vectors, coefficients);
    int wanted = target->kind == KW_STATES_INDICES ? target->last + 1 - round->first : pairs->count;
    round->end = wanted < pairs->count ? wanted : pairs->count;
    round->iteration_errors = pairs->errors;
    round->iteration_noises = pairs->noises;
    round->states = (kw_measure_request){
        .count = pairs->count,
        .stride = pairs->stride,
        .values = values,
        .vectors = pairs->vectors,
        .coefficients = coefficients,
        .caller = model->request,
        .energy = target->kind == KW_STATES_WINDOW ? target->to - round->shift : values[round->end - 1]};
    return KW_OK;
}

kw_status kw_round_solve(kw_model *model, const kw_target *target, const kw_method *method, kw_round *round) {
    kw_arena *arena = &round->arena;
    kw_discrete *discrete = &round->discrete;
    kw_eigenpairs pairs;
    round->shift = method->shift;
    KW_TRY(kw_request_poll(model->request, model->error));
    KW_TRY(kw_discrete_create(arena, method->integrand, method->boundary, &round->mesh, method->order,
                              &method->quadrature, 2 * model->segment_count * model->working.unknowns,
                              discrete, model->error));
    match_remote_ends(model, round);
    KW_TRY(kw_discrete_assemble(arena, discrete, model->error));
    KW_TRY(kw_request_poll(model->request, model->error));
    round->lacking = true;
    if (discrete->numbering.size == 0)
        return KW_OK;
    KW_TRY(find_pairs(model, target, method, round, &pairs));
    if (pairs.count == 0)
        return KW_OK;
    KW_TRY(prepare_states(model, target, &pairs, round));
    if (target->functions && method->integrand->strong.count > 0) {
        KW_TRY(kw_factor_create(arena, model, &discrete->quadrature.mesh, round->cuts, &round->factor));
        KW_TRY(kw_factor_amplitudes(arena, &round->factor, &discrete->quadrature, &round->states.amplitudes,
                                    model->error));
    }
    KW_TRY(kw_measure(arena, discrete, &round->states, &round->measures, model->error));
    return kw_round_judge(model, target, method->floor, round);
}
