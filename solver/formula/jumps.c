#include "solver/formula/jumps.h"

#include "lib/fail.h"
#include "solver/formula/calculus.h"
#include "solver/formula/point.h"
#include "solver/formula/search.h"

enum {
    MAX_EXAMINED_STEPS = 4000000,
    SAMPLED_POINTS = 16 /* of endless poles */
};

/* What an expression holds that could make it jump. */
typedef struct risks {
    int staircase_count;
    kw_node staircase;       /* the last one */
    bool has_pole, has_bend; /* together they make x/abs(x) or atan(1/x) */
    const kw_external *rough_table;
    int steps;
} risks;

static void note_risks(const kw_tape *tape, int position, risks *found) {
    const kw_node_info *step = &tape->steps[position];
    kw_op op = step->op;
    const kw_node_info *second = &tape->steps[step->operands[1]];
    bool is_whole = second->op == KW_OP_CONSTANT && second->value == floor(second->value);
    if (kw_is_staircase(op) || (op == KW_OP_IF && !kw_is_staircase(tape->steps[step->operands[0]].op))) {
        found->staircase_count++;
        found->staircase = tape->nodes[position];
    }
    found->has_pole |= op == KW_OP_TAN || (op == KW_OP_DIVIDE && second->op != KW_OP_CONSTANT) ||
                       (op == KW_OP_POWER && !(second->op == KW_OP_CONSTANT && second->value > 0));
    found->has_bend |=
        op == KW_OP_MIN || op == KW_OP_MAX || op > KW_OP_TAN || (op == KW_OP_POWER && !is_whole);
    if (op == KW_OP_EXTERNAL && step->order + 1 == tape->externals[step->index].spline_order)
        found->rough_table = &tape->externals[step->index];
}

static risks assess(kw_graph *graph, kw_node node) {
    risks found = {0};
    kw_scratch scratch;
    kw_scratch_start(&scratch);
    kw_tape tape;
    if (!kw_tape_record(&scratch, graph, 1, &node, 0, &tape))
        kw_graph_fail_memory(graph);
    for (found.steps = 0; found.steps < tape.count; found.steps++)
        note_risks(&tape, found.steps, &found);
    graph->effort += found.steps;
    kw_scratch_release(&scratch);
    return found;
}

/* The gap across d = 0 is a jump if it stands above rounding, and stays as it is while d shrinks. */
static double jump_of(const kw_probe *probe) {
    double gaps[2], noise = 0;
    for (int k = 0; k < 2; k++) {
        double d = k == 0 ? 1e-100 : 1e-140;
        gaps[k] = kw_probe_at(probe, d);
        noise = kw_probe_rounding(probe);
        gaps[k] -= kw_probe_at(probe, -d);
        noise += kw_probe_rounding(probe);
    }
    return fabs(gaps[1] - gaps[0]) < 1e-6 * fabs(gaps[1]) && !(fabs(gaps[1]) <= 2 * noise) ? gaps[1] : 0;
}

/* The work is done in a copy, so that many jumps do not fill the graph. */
static kw_status measure_jump(const kw_graph *graph, kw_node node, double x, double *jump, kw_error *error) {
    kw_graph *copy = kw_graph_copy(graph);
    if (!copy)
        return KW_FAIL_MEMORY(error);
    kw_node local = kw_recentre(copy, node, x);
    kw_scratch scratch;
    kw_scratch_start(&scratch);
    kw_probe probe;
    if (kw_probe_start(&scratch, copy, 1, &local, &probe))
        *jump = jump_of(&probe);
    else
        kw_graph_fail_memory(copy);
    kw_status status = kw_graph_status(copy, error);
    kw_scratch_release(&scratch);
    kw_graph_destroy(copy);
    return status;
}

/* The endless jumps of a formula with one staircase s(a): (above - below) * a' * delta(a) at each stair. */
static kw_node comb(kw_graph *graph, kw_node node, kw_node staircase) {
    kw_node_info info = graph->nodes[staircase];
    kw_node a = info.operands[0], above = KW_ONE,
            below = info.op == KW_OP_SIGN ? kw_constant(graph, -1) : KW_ZERO;
    if (kw_operand_count(info.op) == 2)
        a = kw_subtract(graph, info.operands[1], a);
    kw_node rate = kw_derivative(graph, a);
    if (info.op == KW_OP_FLOOR) {
        above = kw_unary(graph, KW_OP_FLOOR, kw_shift(graph, 0.5, a));
        below = kw_shift(graph, -1, above);
        rate = kw_scale(graph, M_PI, rate);
        a = kw_unary(graph, KW_OP_SIN, kw_scale(graph, M_PI, a));
    }
    kw_node upper = kw_substitute(graph, node, staircase, above);
    kw_node jump = kw_subtract(graph, upper, kw_substitute(graph, node, staircase, below));
    return kw_multiply(graph, kw_multiply(graph, jump, rate), kw_unary(graph, KW_OP_DELTA, a));
}

static kw_status refuse_many(kw_error *error) {
    return KW_FAIL(error, KW_INVALID,
                   "this differentiates a formula that may jump at more points than can be listed; write its "
                   "derivative out, with delta(x - c) for each jump in the domain, or keep it inside a flux "
                   "such as (p*u')'");
}

static kw_status add_jumps(kw_arena *arena, kw_graph *graph, kw_node node, risks found, kw_node *derivative,
                           kw_error *error) {
    kw_landmarks places;
    KW_TRY(kw_find_discontinuities(arena, graph, node, &places, error));
    int count = 0;
    for (int k = 0; k < places.count; k++)
        if (places.items[k].kind >= KW_LANDMARK_BREAK)
            places.items[count++] = places.items[k];
    long effort_each = 2 * found.steps + graph->size / 16;
    bool is_complete = isinf(places.searched[0]) && isinf(places.searched[1]) &&
                       (double)count * (double)effort_each <= MAX_EXAMINED_STEPS;
    if (!is_complete && found.staircase_count > 0) {
        kw_op op = graph->nodes[found.staircase].op;
        if (found.staircase_count > 1 || op == KW_OP_IF || op == KW_OP_EQUAL ||
            (found.has_pole && found.has_bend))
            return refuse_many(error);
        *derivative = kw_add(graph, *derivative, comb(graph, node, found.staircase));
        return KW_OK;
    }
    int first = is_complete || count < SAMPLED_POINTS ? 0 : (count - SAMPLED_POINTS) / 2;
    for (int k = first; k < count && (is_complete || k < first + SAMPLED_POINTS); k++) {
        double x = places.items[k].x, jump = 0;
        KW_TRY(measure_jump(graph, node, x, &jump, error));
        graph->effort += effort_each;
        if (jump != 0 && !is_complete)
            return refuse_many(error);
        if (jump != 0)
            *derivative =
                kw_add(graph, *derivative,
                       kw_scale(graph, jump, kw_unary(graph, KW_OP_DELTA, kw_shift(graph, -x, KW_X))));
    }
    return KW_OK;
}

kw_status kw_derivative_with_jumps(kw_graph *graph, kw_node node, kw_node *derivative, kw_error *error) {
    *derivative = kw_derivative(graph, node);
    risks found = assess(graph, node);
    if (found.rough_table)
        return KW_FAIL(
            error, KW_INVALID,
            "the table '%s' is a spline of order %d, too rough for this many derivatives; give it a "
            "higher 'order'",
            found.rough_table->name ? found.rough_table->name : "", found.rough_table->spline_order);
    if (found.staircase_count == 0 && !(found.has_pole && found.has_bend))
        return KW_OK;
    if (kw_graph_holds(graph, node, KW_HAS_FREE_LEAF))
        return found.staircase_count == 0
                   ? KW_OK
                   : KW_FAIL(error, KW_INVALID,
                             "this differentiates a piecewise formula that holds the eigenvalue; "
                             "move the eigenvalue out of the brackets");
    kw_arena arena = {0};
    kw_status status = add_jumps(&arena, graph, node, found, derivative, error);
    kw_arena_release(&arena);
    return status;
}
