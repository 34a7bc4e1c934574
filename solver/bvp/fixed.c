#include "solver/bvp/fixed.h"

#include "solver/bvp/cuts.h"
#include "solver/bvp/newton.h"
#include "solver/bvp/verify.h"
#include "solver/galerkin/fixed_mesh.h"

#include <float.h>

static const double reference_tolerance = 1e-11, most_doubles = 4e8;

/* Drops the anchors beyond the range, and moves the cuts onto it. */
static void restrict_anchors(kw_bvp_task *task, const double range[2]) {
    int count = 1;
    for (int i = 1; i < task->anchor_count; i++)
        if (i == task->anchor_count - 1 || (task->anchors[i].x > range[0] && task->anchors[i].x < range[1]))
            task->anchors[count++] = task->anchors[i];
    task->anchor_count = count;
    for (int side = 0; side < 2; side++)
        task->core[side] = kw_bvp_end_anchor(task, side)->x = range[side];
    task->length = range[1] - range[0];
}

/* No smooth spline can follow a break, so each gets a knot of full multiplicity. */
static kw_status add_breaks(kw_bvp_task *task, const kw_mesh *plain, kw_mesh *mesh) {
    const kw_bvp_anchor *anchor = task->anchors + 1, *end = kw_bvp_end_anchor(task, 1);
    for (int c = 0; c < plain->count; c++) {
        kw_cell cell = plain->cells[c];
        double margin = 16 * DBL_EPSILON * fmax(fabs(cell.from), fabs(cell.to));
        cell.joint = cell.joint >= task->problem->basis.order - 1 ? KW_JOINT_BREAK : cell.joint;
        for (; anchor < end && anchor->x < cell.to - margin; anchor++) {
            if (!anchor->broken)
                continue;
            if (anchor->x > cell.from + margin) {
                KW_TRY(kw_mesh_append(&task->arena, mesh, (kw_cell){0, cell.from, anchor->x, cell.joint},
                                      task->error));
                cell.from = anchor->x;
            }
            cell.joint = anchor->jumps ? KW_JOINT_CUT : KW_JOINT_BREAK;
        }
        KW_TRY(kw_mesh_append(&task->arena, mesh, cell, task->error));
    }
    return KW_OK;
}

static kw_status lay_mesh(kw_bvp_task *task, const double range[2], kw_mesh *mesh) {
    const kw_basis_request *basis = &task->problem->basis;
    double intervals = fmax(basis->intervals, basis->knot_count), components = task->system.components;
    double most = most_doubles / (components * basis->order * (4 * components + 12 + basis->order));
    if (intervals > most)
        return KW_FAIL_AT(task->problem, basis->place, task->error, KW_UNMET,
                          "at order %d this problem may have about %.2g intervals within the limit on memory",
                          basis->order, most);
    restrict_anchors(task, range);
    kw_mesh plain;
    KW_TRY(kw_fixed_mesh(&task->arena, basis, range, &plain, task->error));
    return add_breaks(task, &plain, mesh);
}

/* Three samples for each degree of freedom come within a sixth of a polynomial's peak. */
static double distance_between(const kw_bvp_solution *fixed, const kw_bvp_answer *reference) {
    const kw_bvp_solution *both[2] = {fixed, &reference->grid->solution};
    const double *range = reference->range;
    double whole[2] = {-INFINITY, INFINITY}, distance = 0;
    for (int i = 0; i < 2; i++) {
        int samples =
            3 * both[i]->space.order < KW_BVP_MAX_SAMPLES ? 3 * both[i]->space.order : KW_BVP_MAX_SAMPLES;
        distance = fmax(distance, kw_bvp_solution_distance(both[0], both[1], &both[i]->space.mesh, samples,
                                                           i ? range : whole));
    }
    return 1.2 * distance;
}

static kw_status solve_on(kw_bvp_task *task, const kw_mesh *mesh, const kw_bvp_answer *reference,
                          kw_bvp_grid **grid) {
    task->work_limit = INFINITY;
    KW_TRY(kw_bvp_grid_create(task, mesh, task->problem->basis.order,
                              task->linear || !reference->grid ? NULL : &reference->grid->solution, grid));
    kw_status status = kw_bvp_newton(*grid, 1e-13);
    if (status == KW_OK && task->linear)
        status = kw_bvp_polish(*grid);
    if (status == KW_OK && !reference->grid)
        return kw_bvp_explain(task, kw_bvp_check_regular(*grid));
    if (!kw_bvp_may_retry(task, status) || !reference->grid)
        return kw_bvp_explain(task, status);
    return KW_FAIL(
        task->error, KW_UNMET,
        "the problem has a solution, but none was found in this basis, which seems too coarse for it");
}

static kw_status solve(kw_bvp_task *task, kw_bvp_answer *reference, kw_bvp_answer *answer) {
    bool spanned = kw_fixed_range(task->problem, answer->range);
    if (!spanned || !task->linear || !task->request->skip_estimate) {
        task->tolerance = reference_tolerance;
        kw_status status = kw_bvp_solve_adaptively(task, 0, reference);
        if (status != KW_OK && (status != KW_UNMET || !reference->found))
            return status;
    }
    for (int side = 0; side < 2; side++)
        if (isinf(answer->range[side]))
            answer->range[side] = kw_bvp_end_anchor(task, side)->x;
    kw_mesh mesh = {0};
    KW_TRY(lay_mesh(task, answer->range, &mesh));
    KW_TRY(solve_on(task, &mesh, reference, &answer->grid));
    KW_TRY(kw_bvp_set_tails(answer->grid));
    if (reference->grid && reference->found && !task->request->skip_estimate)
        answer->error = distance_between(&answer->grid->solution, reference) + reference->error;
    answer->found = true;
    return KW_OK;
}

kw_status kw_bvp_solve_fixed(kw_bvp_task *task, kw_bvp_answer *answer) {
    kw_bvp_answer reference = {0};
    *answer = (kw_bvp_answer){.error = NAN};
    kw_status status = solve(task, &reference, answer);
    kw_bvp_grid_destroy(reference.grid);
    return status;
}
