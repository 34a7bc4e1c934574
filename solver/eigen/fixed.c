/* Eigenvalues on the user's own basis. Their errors are their distances from those of an adaptive solve. */
#include "solver/eigen/spectrum.h"

#include "lib/simd.h"
#include "solver/galerkin/fixed_mesh.h"

#include <limits.h>
#include <math.h>

enum {
    MANY_STATES = 100,    /* more than these are held to a looser reference */
    MAX_REFERENCES = 3000 /* and past these the error is not known */
};

typedef struct fixed_solve {
    kw_model *model;
    kw_problem free_problem; /* the same with an automatic basis */
    kw_model free_model;
    kw_spectrum reference;
    bool referenced;

    kw_target target;
    kw_round round;
} fixed_solve;

static kw_status find_reference(fixed_solve *work, kw_states states) {
    work->free_problem = *work->model->problem;
    work->free_problem.basis = (kw_basis_request){0};
    work->free_model = *work->model;
    work->free_model.problem = &work->free_problem;
    work->referenced = true;
    bool many = states.kind == KW_STATES_INDICES && states.count > MANY_STATES;
    return kw_spectrum_find(&work->free_model, states, many ? 1e-10 : 1e-13, false, &work->reference);
}

/* An infinite domain is cut where the adaptive solve cuts it, and a continuum limits the states. */
static kw_status choose_range(fixed_solve *work, double range[2]) {
    const kw_problem *problem = work->model->problem;
    kw_states states = problem->states;
    bool ranged = kw_fixed_range(problem, range),
         endless = states.kind == KW_STATES_WINDOW && isinf(states.to);
    bool open = isfinite(kw_continuum_of(work->model).threshold);
    work->target = (kw_target){.kind = endless && !open ? KW_STATES_ALL : states.kind,
                               .first = states.first,
                               .last = states.first + (states.count - 1),
                               .from = states.from,
                               .to = states.to,
                               .available = INT_MAX,
                               .tolerance = 1e-14,
                               .functions = work->model->request->eigenfunctions};
    if (!ranged && states.kind == KW_STATES_ALL)
        return KW_FAIL_AT(
            problem, states.place, work->model->error, KW_INVALID,
            "`all` needs a finite domain, or `knots`: on an infinite one nothing says where to cut");
    if (ranged && states.kind != KW_STATES_BOUND && !(open && states.kind == KW_STATES_WINDOW))
        return KW_OK;
    KW_TRY(find_reference(work, states));
    const kw_round *round = &work->reference.search.round;
    const kw_cell *first = round->mesh.cells, *last = first + round->mesh.count - 1;
    range[0] = isfinite(range[0]) ? range[0] : first->origin + first->from;
    range[1] = isfinite(range[1]) ? range[1] : last->origin + last->to;
    work->target.kind = KW_STATES_INDICES;
    work->target.first = round->first + round->begin;
    work->target.last = round->first + round->end - 1;
    return KW_OK;
}

/* That of the longest wave on the mesh, where the weight is greatest. */
static double least_energy(const kw_model *model, const kw_mesh *mesh) {
    const kw_cell *first = mesh->cells, *last = first + mesh->count - 1;
    double length = (last->origin - first->origin) + (last->to - first->from), heaviest = 0;
    kw_node ratio =
        kw_divide(model->graph, kw_form_weight(&model->plain, 0), kw_form_leading(&model->plain, 0));
    for (int i = 0, stretch = 0; i < 4; i++) {
        const kw_cell *cell = &mesh->cells[(mesh->count - 1) * i / 3];
        stretch = kw_layout_stretch_of(model->layout, cell, stretch);
        heaviest = fmax(heaviest, kw_layout_evaluate(model->layout, model->graph, stretch, ratio,
                                                     (cell->from + cell->to) / 2));
    }
    return pow(M_PI / length, 2 * model->plain.half_order) / (heaviest > 0 ? heaviest : 1);
}

static kw_status solve_round(fixed_solve *work, const double range[2]) {
    kw_model *model = work->model;
    const kw_problem *problem = model->problem;
    int order = problem->basis.order, half_order = model->working.half_order;
    if (order <= half_order || order > KW_SPACE_MAX_ORDER)
        return KW_FAIL_AT(problem, problem->basis.place, model->error, KW_INVALID,
                          "this equation needs a basis of an order from %d to %d", half_order + 1,
                          KW_SPACE_MAX_ORDER);
    kw_mesh mesh;
    KW_TRY(kw_fixed_mesh(&work->round.arena, &problem->basis, range, &mesh, model->error));
    for (int c = 1; c < mesh.count; c++)
        if (mesh.cells[c].joint > order - half_order)
            return KW_FAIL_AT(problem, problem->basis.place, model->error, KW_INVALID,
                              "the knot %.8g repeats so often that the B-splines have infinite energy; at "
                              "most %d times will do",
                              mesh.cells[c].from, order - half_order);
    KW_TRY(kw_layout_overlay(&work->round.arena, model->layout, &mesh, &work->round.mesh, model->error));

    kw_method method = {.order = order,
                        .quadrature = {.points = kw_round_up(order + 4, 4),
                                       .tolerance = 1e-14,
                                       .energy = least_energy(model, &work->round.mesh)},
                        .floor = -INFINITY};
    KW_TRY(kw_method_prepare(model, 0, false, &method));
    if (work->target.kind == KW_STATES_INDICES)
        work->target.available = work->target.last + 1;
    KW_TRY(kw_round_solve(model, &work->target, &method, &work->round));
    kw_round *round = &work->round;
    while (problem->states.kind == KW_STATES_WINDOW && round->begin < round->end &&
           work->target.kind == KW_STATES_ALL && round->verdicts[round->begin].value < problem->states.from)
        round->begin++;
    return KW_OK;
}

static kw_status estimate_errors(fixed_solve *work) {
    kw_round *round = &work->round;
    int count = round->end - round->begin;
    bool wanted = count > 0 && !work->model->request->skip_estimate;
    kw_states states = {KW_STATES_INDICES, round->first + round->begin,
                        count < MAX_REFERENCES ? count : MAX_REFERENCES,
                        .place = work->model->problem->states.place};
    if (wanted && !work->referenced)
        KW_TRY(find_reference(work, states));
    const kw_round *reference = &work->reference.search.round;
    /* What lies above the continuum's edge belongs to the box. */
    if (work->reference.short_of_states && round->first + round->end > reference->first + reference->end)
        round->end = reference->first + reference->end - round->first;
    for (int s = round->begin; s < round->end; s++) {
        int own = round->first + s - reference->first;
        kw_verdict *verdict = &round->verdicts[s];
        verdict->error = wanted ? INFINITY : NAN;
        if (work->referenced && own >= 0 && own < reference->end)
            verdict->error =
                fabs(verdict->value - reference->verdicts[own].value) + reference->verdicts[own].error;
    }
    return KW_OK;
}

static kw_status solve(fixed_solve *work) {
    double range[2];
    KW_TRY(choose_range(work, range));
    KW_TRY(solve_round(work, range));
    KW_TRY(estimate_errors(work));
    KW_TRY(kw_round_publish(work->model, &work->target, &work->round));
    const kw_round *round = &work->round;
    if (work->referenced && work->model->problem->states.kind != KW_STATES_ALL)
        KW_TRY(kw_spectrum_check_count(&work->reference));
    else if (work->reference.short_of_states)
        KW_TRY(kw_result_warn(
            work->model->result, work->model->error,
            "the basis's other levels lie in the continuum, and are no eigenvalues of the problem"));
    if (round->states.count == 0 || (round->lacking && work->target.kind == KW_STATES_INDICES))
        return KW_FAIL(work->model->error, KW_UNMET, "the basis holds only %d states; give it more intervals",
                       round->states.count > 0 ? round->first + round->states.count
                                               : round->discrete.numbering.size);
    return KW_OK;
}

kw_status kw_solve_on_fixed_basis(kw_model *model) {
    fixed_solve work = {.model = model};
    kw_status status = solve(&work);
    kw_spectrum_release(&work.reference);
    kw_arena_release(&work.round.arena);
    return status;
}
