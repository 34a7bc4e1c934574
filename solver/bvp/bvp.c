#include "solver/bvp/bvp.h"

#include "solver/bvp/adaptive.h"
#include "solver/bvp/anchors.h"
#include "solver/bvp/conditions.h"
#include "solver/bvp/cuts.h"
#include "solver/bvp/fixed.h"
#include "solver/bvp/publish.h"
#include "solver/galerkin/fixed_mesh.h"

/* About a second for one equation of second order, and more for a larger system. */
static double work_limit(const kw_bvp_system *system) {
    return 1.2e9 * fmax(1, system->components * system->components / 36.0);
}

static kw_status prepare(kw_bvp_task *task) {
    KW_TRY(kw_bvp_system_create(&task->arena, task->graph, task->problem, &task->system, task->error));
    task->linear = task->system.equations.linear;
    task->rough = task->system.has_switch || task->system.has_callback;
    task->work_limit = work_limit(&task->system);
    task->result->equation_order = task->system.highest_order;
    KW_TRY(kw_bvp_find_anchors(task));
    KW_TRY(kw_bvp_state_conditions(task));
    KW_TRY(kw_bvp_join_pieces(task));
    KW_TRY(kw_bvp_place_cuts(task));
    return kw_bvp_complete_conditions(task);
}

static kw_status solve(kw_bvp_task *task, kw_bvp_answer *answer) {
    const kw_basis_request *basis = &task->problem->basis;
    if (basis->order == 1 || basis->order > KW_SPACE_MAX_ORDER)
        return KW_FAIL_AT(task->problem, basis->place, task->error, KW_INVALID,
                          "a boundary-value problem needs a basis of order 2 to %d", KW_SPACE_MAX_ORDER);
    KW_TRY(prepare(task));
    kw_status status = kw_basis_is_fixed(basis) ? kw_bvp_solve_fixed(task, answer)
                                                : kw_bvp_solve_adaptively(task, basis->order, answer);
    if (answer->found)
        KW_TRY(kw_bvp_publish(answer->grid, answer->error));
    return status;
}

kw_status kw_bvp_solve(const kw_problem *problem, const kw_request *request, kw_result *result,
                       kw_error *error) {
    kw_error cause = {0}; /* attempts that fail on the way write here too */
    kw_bvp_task task = {.problem = problem,
                        .request = request,
                        .result = result,
                        .error = &cause,
                        .tolerance = problem->tolerance,
                        .path = {.viscosity = 1}};
    result->error = NAN;
    task.graph = result->graph = kw_graph_copy(problem->graph);
    kw_bvp_answer answer = {0};
    kw_status status = task.graph ? solve(&task, &answer) : KW_FAIL_MEMORY(&cause);
    kw_bvp_grid_destroy(answer.grid);
    kw_arena_release(&task.arena);
    if (status != KW_OK && error)
        *error = cause;
    return status;
}
