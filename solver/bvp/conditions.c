#include "solver/bvp/conditions.h"

#include "solver/bvp/flux.h"
#include "solver/bvp/indicial.h"

#include <string.h>

static kw_status compile(kw_bvp_task *task, int count, kw_node *rows, kw_node ambiguous,
                         kw_bvp_formulas *formulas) {
    int varying = 2 * task->system.slot_count;
    KW_TRY(kw_bvp_formulas_create(&task->arena, task->graph, (kw_bvp_nodes){rows, count},
                                  (kw_bvp_nodes){&ambiguous, ambiguous != KW_ZERO},
                                  (kw_bvp_nodes){task->boundary.inputs, varying + 2}, varying, formulas,
                                  task->error));
    task->linear = task->linear && formulas->linear;
    return KW_OK;
}

static kw_status list_inputs(kw_bvp_task *task) {
    const kw_bvp_system *system = &task->system;
    kw_node *inputs = KW_NEW(&task->arena, kw_node, 2 * system->slot_count + 2);
    if (!inputs)
        return KW_FAIL_MEMORY(task->error);
    for (int side = 0; side < 2; side++) {
        for (int s = 0; s < system->slot_count; s++)
            inputs[side * system->slot_count + s] =
                kw_end_value(task->graph, system->slots[s].unknown, system->slots[s].order, side);
        inputs[2 * system->slot_count + side] = kw_input(task->graph, side);
    }
    task->boundary.inputs = inputs;
    return KW_OK;
}

static kw_status note_slots(kw_bvp_task *task, const kw_condition *condition) {
    kw_bvp_nodes nodes;
    KW_TRY(
        kw_bvp_nodes_within(&task->arena, task->graph, 1, &condition->residual, true, &nodes, task->error));
    for (int i = 0; i < nodes.count; i++) {
        kw_node_info info = kw_graph_node(task->graph, nodes.items[i]);
        if (info.op != KW_OP_END_VALUE)
            continue;
        if (info.order > task->system.orders[info.index])
            return KW_FAIL_AT(
                task->problem, condition->place, task->error, KW_INVALID,
                "this condition holds derivative %d of %s, but the equation is only of order %d in it",
                info.order, task->problem->unknowns[info.index], task->system.orders[info.index]);
        task->boundary.named[info.side][kw_bvp_slot_of(&task->system, info.index, info.order)] = true;
    }
    return KW_OK;
}

kw_status kw_bvp_state_conditions(kw_bvp_task *task) {
    const kw_problem *problem = task->problem;
    KW_TRY(list_inputs(task));
    kw_node *rows = KW_NEW(&task->arena, kw_node, problem->condition_count + task->system.components);
    if (!rows)
        return KW_FAIL_MEMORY(task->error);
    int count = 0;
    for (int i = 0; i < problem->condition_count; i++) {
        const kw_condition *stated = &problem->conditions[i];
        if (stated->natural_side >= 0) {
            task->boundary.natural[stated->natural_side] = true;
            continue;
        }
        KW_TRY(note_slots(task, stated));
        rows[count++] = stated->residual;
    }
    kw_node ambiguous = KW_ZERO;
    if (problem->periodicity != KW_NOT_PERIODIC) {
        kw_bvp_joint ring = {.x = {problem->domain[0], problem->domain[1]},
                             .sign = problem->periodicity == KW_PERIODIC ? 1 : -1};
        KW_TRY(kw_bvp_jump_rows(task, ring, rows + count, &ambiguous));
        count += task->system.components;
    }
    return compile(task, count, rows, ambiguous, &task->boundary.imposed);
}

/* The conditions while they are completed. */
typedef struct tally {
    kw_node *rows;
    int count;
    int held[2][KW_BVP_MAX_COMPONENTS];   /* by end and unknown: the rows that hold it */
    int closed[2][KW_BVP_MAX_COMPONENTS]; /* and what boundedness has added */
    int stated[2], supplied[2];           /* their sums */
    kw_bvp_indices indices[2];
} tally;

static void count_stated(const kw_bvp_task *task, tally *list) {
    const kw_bvp_formulas *stated = &task->boundary.imposed;
    int slots = task->system.slot_count, last_row[2] = {-1, -1};
    for (int t = 0; t < stated->term_count; t++) {
        kw_bvp_term term = stated->terms[t];
        int side = term.input / slots;
        list->held[side][task->system.slots[term.input % slots].unknown] += term.row != last_row[side];
        list->stated[side] += term.row != last_row[side];
        last_row[side] = term.row;
    }
}

/* Of the unknowns that can take one more condition, the one with the fewest for its order. */
static int neediest_unknown(const kw_bvp_task *task, const tally *list, int side) {
    int best = -1;
    double least = INFINITY;
    for (int j = 0; j < task->system.unknowns; j++) {
        double share = (list->held[side][j] + list->closed[side][j] + 0.5) / task->system.orders[j];
        share += list->indices[side].singular[j] ? 0 : 100;
        if (list->closed[side][j] < task->system.orders[j] && share < least)
            best = j, least = share;
    }
    return best;
}

/* A bounded solution levels off towards an infinite end, and is smooth at a finite one. */
static void require_boundedness(kw_bvp_task *task, tally *list, int side) {
    kw_bvp_boundary *boundary = &task->boundary;
    const kw_bvp_system *system = &task->system;
    int unknown = neediest_unknown(task, list, side), skipped = list->closed[side][unknown]++;
    list->supplied[side]++;
    boundary->bounded[side] = true;
    if (!kw_bvp_end_anchor(task, side)->cut) {
        boundary->closures[boundary->closure_count++] =
            (kw_bvp_closure){side, kw_bvp_last_component(system, unknown) - skipped};
        return;
    }
    int order = 1;
    while (order < system->orders[unknown] &&
           (boundary->named[side][kw_bvp_slot_of(system, unknown, order)] || skipped-- > 0))
        order++;
    list->rows[list->count++] = kw_end_value(task->graph, unknown, order, side);
}

/* Where the leading coefficient vanishes, the smooth solution is the one with no flux. */
static kw_status free_end(kw_bvp_task *task, tally *list, int side) {
    int closable = kw_bvp_end_anchor(task, side)->cut ? 0 : list->indices[side].not_smooth;
    for (int j = 0; j < task->system.unknowns; j++) {
        int rows = task->system.orders[j] / 2;
        KW_TRY(kw_bvp_natural_rows(task, j, side, list->rows + list->count));
        for (; rows > 0 && closable > 0 && list->indices[side].singular[j]; rows--, closable--)
            require_boundedness(task, list, side);
        list->count += rows;
        list->stated[side] += rows;
        list->held[side][j] += rows;
    }
    return KW_OK;
}

/* How many more conditions an end can supply. Beyond second order, finite energy asks more than a finite u.
 */
static int capacity_of(const kw_bvp_task *task, const tally *list, int side) {
    const kw_bvp_indices *indices = &list->indices[side];
    if (kw_bvp_end_anchor(task, side)->cut)
        return indices->unbounded - list->stated[side] - list->supplied[side];
    return (task->system.highest_order > 2 ? indices->not_smooth : indices->unbounded) - list->supplied[side];
}

static int shortfall(const kw_bvp_task *task, const tally *list) {
    return task->system.components - list->count - task->boundary.closure_count;
}

static kw_status refuse_count(const kw_bvp_task *task, const tally *list) {
    int missing = shortfall(task, list), supplied = list->supplied[0] + list->supplied[1];
    char less[120] = "";
    if (supplied > 0)
        kw_format(less, sizeof less, " (boundedness at a singular or infinite end supplies %d more)",
                  supplied);
    int needed = task->system.components - supplied;
    return KW_FAIL_AT(
        task->problem, task->problem->boundary_place, task->error, KW_INVALID,
        "too %s conditions: %s of order %d needs %d%s, and %d %s given; %s", missing > 0 ? "few" : "many",
        task->system.unknowns > 1 ? "this system" : "this equation", task->system.components, needed, less,
        needed - missing, needed - missing == 1 ? "is" : "are",
        missing > 0 ? "add what is missing to `boundary`" : "remove what is extra from `boundary`");
}

static void supply(kw_bvp_task *task, tally *list) {
    for (int side = 0; side < 2; side++)
        while (!kw_bvp_end_anchor(task, side)->cut &&
               list->stated[side] + list->supplied[side] < list->indices[side].unbounded)
            require_boundedness(task, list, side);
    while (shortfall(task, list) > 0) {
        int need[2];
        for (int side = 0; side < 2; side++) {
            int capacity = capacity_of(task, list, side);
            need[side] = capacity <= 0
                             ? -2 * KW_BVP_MAX_SLOTS
                             : capacity - (kw_bvp_end_anchor(task, side)->cut ? 0 : list->stated[side]);
        }
        int side = need[1] > need[0];
        if (capacity_of(task, list, side) <= 0)
            return;
        require_boundedness(task, list, side);
    }
}

/* Whether some condition holds nothing but the value of the first unknown at one end. */
static bool fixes_value(const kw_bvp_task *task, int side) {
    const kw_bvp_formulas *imposed = &task->boundary.imposed;
    const kw_bvp_term *first = imposed->terms, *last = first + imposed->term_count - 1;
    for (const kw_bvp_term *term = first; term <= last; term++)
        if (term->input == side * task->system.slot_count && (term == first || term[-1].row != term->row) &&
            (term == last || term[1].row != term->row))
            return true;
    return false;
}

/* No mesh need show this, since a polynomial may be among the solutions. */
static kw_status refuse_idle_condition(kw_bvp_task *task, const tally *list, int side) {
    const kw_bvp_anchor *end = kw_bvp_end_anchor(task, side);
    if (!task->linear || task->system.unknowns > 1 || end->cut ||
        list->indices[side].vanishing < task->system.components || !fixes_value(task, side))
        return KW_OK;
    return KW_BVP_FAIL(task, KW_BVP_REFUSED,
                       "the solution is not unique, if there is one: without its loads, all solutions of the "
                       "equation vanish at the singular end %s = %g, so a value there chooses none of them",
                       task->problem->variable, end->x);
}

kw_status kw_bvp_complete_conditions(kw_bvp_task *task) {
    kw_bvp_boundary *boundary = &task->boundary;
    int stated = boundary->imposed.row_count;
    tally list = {.count = stated};
    list.rows = kw_arena_grow(&task->arena, boundary->imposed.outputs, (size_t)stated,
                              (size_t)stated + 3 * (size_t)task->system.components, sizeof(kw_node));
    if (!list.rows)
        return KW_FAIL_MEMORY(task->error);
    count_stated(task, &list);
    for (int side = 0; side < 2; side++) {
        if (shortfall(task, &list) > 0 || boundary->natural[side] || kw_bvp_end_anchor(task, side)->singular)
            KW_TRY(kw_bvp_count_modes(task, side, &list.indices[side]));
        if (boundary->natural[side])
            KW_TRY(free_end(task, &list, side));
    }
    if (shortfall(task, &list) >= 0)
        supply(task, &list);
    if (shortfall(task, &list) != 0)
        return refuse_count(task, &list);
    for (int side = 0; side < 2; side++)
        KW_TRY(refuse_idle_condition(task, &list, side));
    return list.count == stated ? KW_OK : compile(task, list.count, list.rows, KW_ZERO, &boundary->imposed);
}

static kw_status refuse_load_at_end(kw_bvp_task *task) {
    const kw_problem *problem = task->problem;
    for (int i = 0; i < 2 * task->system.deltas.count && problem->periodicity == KW_NOT_PERIODIC; i++)
        if (isfinite(problem->domain[i % 2]) &&
            kw_bvp_delta_weight(task, task->system.deltas.items[i / 2], problem->domain[i % 2]) > 0)
            return KW_FAIL_AT(
                problem, problem->equations[0].place, task->error, KW_UNMET,
                "a delta at the end %s = %g is ambiguous: write it as a condition on the flux there",
                problem->variable, problem->domain[i % 2]);
    return KW_OK;
}

kw_status kw_bvp_join_pieces(kw_bvp_task *task) {
    KW_TRY(refuse_load_at_end(task));
    for (int i = 1; i + 1 < task->anchor_count && task->system.has_fluxes; i++) {
        kw_bvp_anchor *anchor = &task->anchors[i];
        if (!anchor->broken)
            continue;
        anchor->jumps = KW_NEW(&task->arena, kw_bvp_formulas, 1);
        if (!anchor->jumps)
            return KW_FAIL_MEMORY(task->error);
        kw_node rows[KW_BVP_MAX_COMPONENTS], ambiguous = KW_ZERO;
        kw_bvp_joint joint = {
            .x = {anchor->x, anchor->x}, .origin = anchor->bridged ? anchor->x : 0, .sign = 1};
        KW_TRY(kw_bvp_jump_rows(task, joint, rows, &ambiguous));
        KW_TRY(compile(task, task->system.components, rows, ambiguous, anchor->jumps));
    }
    return KW_OK;
}

static void append(char *text, size_t size, const char *words) {
    size_t used = strlen(text);
    kw_format(text + used, size - used, "%s%s", used ? ", " : "", words);
}

void kw_bvp_describe_end(const kw_bvp_task *task, int side, char *text, size_t size) {
    const kw_problem *problem = task->problem;
    const kw_bvp_formulas *imposed = &task->boundary.imposed;
    text[0] = '\0';
    for (int i = 0, row = 0; i < problem->condition_count; i++) {
        bool here = problem->conditions[i].natural_side == side;
        for (int t = 0; t < imposed->term_count && problem->conditions[i].natural_side < 0; t++)
            here |= imposed->terms[t].row == row && imposed->terms[t].input / task->system.slot_count == side;
        row += problem->conditions[i].natural_side < 0;
        if (here)
            append(text, size, problem->conditions[i].text);
    }
    if (problem->periodicity != KW_NOT_PERIODIC)
        append(text, size, problem->periodicity == KW_PERIODIC ? "periodic" : "antiperiodic");
    if (task->boundary.bounded[side] && !task->boundary.natural[side])
        append(text, size, "bounded");
    if (!text[0])
        append(text, size, "no condition");
}
