#include "solver/bvp/bvp.h"

#include "solver/bvp/adaptive.h"
#include "solver/bvp/anchors.h"
#include "solver/bvp/conditions.h"
#include "solver/bvp/conservative.h"
#include "solver/bvp/cuts.h"
#include "solver/bvp/fixed.h"
#include "solver/bvp/publish.h"
#include "solver/galerkin/fixed_mesh.h"

/* About a second, and more for a large system. */
static double work_limit(const kw_bvp_system *system) {
    return 1e9 * fmax(1, system->components * system->components / 36.0);
}

static kw_status prepare(kw_bvp_task *task) {
    KW_TRY(kw_bvp_system_create(&task->arena, task->graph, task->problem, &task->system, task->error));
    task->linear = task->system.equations.linear;
    task->rough = task->system.has_switch || task->system.has_callback;
    task->work_limit = work_limit(&task->system);
    KW_TRY(kw_bvp_find_anchors(task));
    KW_TRY(kw_bvp_state_conditions(task));
    KW_TRY(kw_bvp_join_pieces(task));
    KW_TRY(kw_bvp_place_cuts(task));
    return kw_bvp_complete_conditions(task);
}

static kw_status solve_task(kw_bvp_task *task, kw_bvp_answer *answer) {
    const kw_basis_request *basis = &task->problem->basis;
    KW_TRY(prepare(task));
    task->result->equation_order = task->system.highest_order;
    kw_status status = kw_basis_is_fixed(basis) ? kw_bvp_solve_fixed(task, answer)
                                                : kw_bvp_solve_adaptively(task, basis->order, answer);
    if (answer->found)
        KW_TRY(kw_bvp_publish(answer->grid, answer->error));
    return status;
}

/* The first `shown` unknowns are the user's. */
static kw_status solve(const kw_problem *problem, int shown, const kw_request *request, kw_result *result,
                       kw_error *error) {
    kw_bvp_task task = {.problem = problem,
                        .shown = shown,
                        .request = request,
                        .result = result,
                        .error = error,
                        .graph = result->graph,
                        .tolerance = problem->tolerance,
                        .path = {.viscosity = 1}};
    kw_bvp_answer answer = {0};
    result->warning_count = 0;
    kw_status status = solve_task(&task, &answer);
    kw_bvp_grid_destroy(answer.grid);
    kw_arena_release(&task.arena);
    return status;
}

/* If this finds nothing, the reason from the equations as written stands. */
static kw_status solve_for_fluxes(const kw_problem *problem, const kw_request *request, kw_result *result,
                                  kw_error *error) {
    kw_problem split;
    KW_TRY(kw_bvp_split_fluxes(&result->arena, result->graph, problem, &split, error));
    if (split.unknown_count == problem->unknown_count)
        return KW_UNMET;
    kw_error cause = {0};
    kw_status status = solve(&split, problem->unknown_count, request, result, &cause);
    if (!result->evaluate && (status == KW_UNMET || status == KW_INVALID))
        return KW_UNMET;
    *error = cause;
    return status;
}

static kw_status solve_jumping(const kw_problem *problem, const kw_request *request, kw_result *result,
                               kw_error *error) {
    kw_problem split;
    kw_bvp_flux_kind left = KW_BVP_SMOOTH_FLUX;
    KW_TRY(kw_bvp_split_fluxes(&result->arena, result->graph, problem, &split, error));
    KW_TRY(kw_bvp_roughest_flux(&result->arena, result->graph, &split, &left, error));
    kw_status status = left == KW_BVP_JUMPING_FLUX
                           ? KW_INVALID
                           : solve(&split, problem->unknown_count, request, result, error);
    if (status != KW_INVALID)
        return status;
    return KW_FAIL_AT(problem, problem->equations[0].place, error, KW_UNMET,
                      "a prime stands on a quantity that can jump as the unknown changes: make that quantity "
                      "an unknown of its own, and state the conditions in terms of it");
}

static kw_status solve_in_some_form(const kw_problem *problem, const kw_request *request, kw_result *result,
                                    kw_error *error) {
    kw_bvp_flux_kind kind = KW_BVP_SMOOTH_FLUX;
    KW_TRY(kw_bvp_roughest_flux(&result->arena, result->graph, problem, &kind, error));
    if (kind == KW_BVP_JUMPING_FLUX)
        return solve_jumping(problem, request, result, error);
    kw_status status =
        kind == KW_BVP_KINKED_FLUX ? solve_for_fluxes(problem, request, result, error) : KW_UNMET;
    if (status == KW_UNMET && !result->evaluate)
        status = solve(problem, problem->unknown_count, request, result, error);
    if (status == KW_UNMET && !result->evaluate && kind == KW_BVP_SMOOTH_FLUX)
        status = solve_for_fluxes(problem, request, result, error);
    return status;
}

kw_status kw_bvp_solve(const kw_problem *problem, const kw_request *request, kw_result *result,
                       kw_error *error) {
    result->error = NAN;
    if (problem->basis.order == 1 || problem->basis.order > KW_SPACE_MAX_ORDER)
        return KW_FAIL_AT(problem, problem->basis.place, error, KW_INVALID,
                          "a boundary-value problem needs a basis of order 2 to %d", KW_SPACE_MAX_ORDER);
    result->graph = kw_graph_copy(problem->graph);
    if (!result->graph)
        return KW_FAIL_MEMORY(error);
    kw_error cause = {0}; /* attempts that fail on the way write here too */
    kw_status status = solve_in_some_form(problem, request, result, &cause);
    if (status != KW_OK && error)
        *error = cause;
    return status;
}
