/* Bounds on whole expressions. */
#include "solver/formula/interval.h"
#include "solver/formula/landmarks.h"
#include "solver/formula/scalar.h"

static kw_interval enclose_external(const kw_external *external, int order, kw_interval a, kw_grade *grade) {
    if (kw_is_empty(a))
        return a;
    size_t knots_inside = kw_knots_below(external, a.high) - kw_knots_below(external, a.low);
    kw_lower_grade(grade, !external->is_callback, knots_inside <= 1);
    double bounds[2] = {-INFINITY, INFINITY};
    if (external->enclose)
        external->enclose(external->context, order, a.low, a.high, bounds);
    return kw_between(bounds[0], bounds[1]);
}

static kw_interval enclose_choice(kw_interval condition, kw_interval then, kw_interval otherwise,
                                  kw_grade *grade) {
    if (kw_is_empty(condition))
        return condition;
    if (condition.sign != 0)
        return then;
    if (condition.low == 0 && condition.high == 0)
        return otherwise;
    grade->is_smooth = false;
    return kw_interval_hull(then, otherwise);
}

kw_interval kw_tape_enclose(const kw_tape *tape, double from, double to, kw_interval *work, kw_grade *grade) {
    *grade = (kw_grade){true, true};
    for (int i = 0; i < tape->count; i++) {
        const kw_node_info *step = &tape->steps[i];
        const kw_node *at = step->operands;
        int count = kw_operand_count(step->op);
        if (step->op == KW_OP_CONSTANT)
            work[i] = kw_between(step->value, step->value);
        else if (count == 0)
            work[i] = step->op == KW_OP_VARIABLE ? kw_between(from, to) : kw_between(-INFINITY, INFINITY);
        else if (step->op == KW_OP_EXTERNAL)
            work[i] = enclose_external(&tape->externals[step->index], step->order, work[at[0]], grade);
        else if (count == 1)
            work[i] = kw_interval_unary(step->op, step->order, work[at[0]], grade);
        else if (count == 2)
            work[i] = kw_interval_binary(step->op, work[at[0]], work[at[1]], grade);
        else
            work[i] = enclose_choice(work[at[0]], work[at[1]], work[at[2]], grade);
    }
    return work[tape->count - 1];
}

void kw_enclose(const kw_graph *graph, kw_node node, double from, double to, double bounds[2]) {
    kw_scratch scratch;
    kw_scratch_start(&scratch);
    kw_tape tape;
    kw_grade grade;
    kw_interval *work = NULL, result = kw_between(-INFINITY, INFINITY);
    if (kw_tape_record(&scratch, graph, 1, &node, 0, &tape))
        work = KW_TAKE(&scratch, kw_interval, tape.count);
    if (work)
        result = kw_tape_enclose(&tape, from, to, work, &grade);
    kw_scratch_release(&scratch);
    bounds[0] = result.low;
    bounds[1] = result.high;
}
