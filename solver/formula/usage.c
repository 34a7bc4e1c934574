#include "solver/formula/usage.h"

#include "solver/formula/point.h"

#include <math.h>
#include <string.h>

bool kw_usage_start(kw_scratch *scratch, const kw_tape *tape, int root_count, const kw_node *roots,
                    kw_usage *usage) {
    *usage = (kw_usage){.tape = tape, .root_count = root_count, .roots = roots};
    usage->values = KW_TAKE(scratch, double, tape->count);
    usage->is_flat = KW_TAKE(scratch, bool, tape->count);
    usage->is_used = KW_TAKE(scratch, bool, tape->count);
    return usage->values && usage->is_flat && usage->is_used;
}

static bool is_off(const kw_usage *usage, int position) {
    return usage->is_flat[position] && usage->values[position] == 0;
}

/* What is not known is NaN, and leaves every operand in use. */
static bool uses_operand(const kw_usage *usage, const kw_node_info *step, int k) {
    double first = usage->values[step->operands[0]];
    if (step->op == KW_OP_IF)
        return k == 0 || isnan(first) || (first != 0) == (k == 1);
    if (step->op == KW_OP_MULTIPLY || (step->op == KW_OP_DIVIDE && k == 1))
        return !is_off(usage, step->operands[1 - k]);
    if (step->op != KW_OP_MIN && step->op != KW_OP_MAX)
        return true;
    double own = usage->values[step->operands[k]], other = usage->values[step->operands[1 - k]];
    return step->op == KW_OP_MIN ? !(own > other) : !(own < other);
}

static void evaluate(const kw_usage *usage, double x) {
    const kw_tape *tape = usage->tape;
    for (int i = 0; i < tape->count; i++) {
        const kw_node_info *step = &tape->steps[i];
        int count = kw_operand_count(step->op);
        bool is_flat = count > 0 || step->op == KW_OP_CONSTANT, is_switched_off = false;
        for (int k = 0; k < count; k++) {
            bool is_used = uses_operand(usage, step, k);
            is_flat &= !is_used || usage->is_flat[step->operands[k]];
            is_switched_off |= !is_used && (step->op == KW_OP_MULTIPLY || step->op == KW_OP_DIVIDE);
        }
        bool is_callback = step->op == KW_OP_EXTERNAL && tape->externals[step->index].is_callback;
        usage->is_flat[i] = is_flat || kw_is_staircase(step->op);
        usage->values[i] = step->op == KW_OP_VARIABLE ? x
                           : is_switched_off          ? 0
                           : is_callback              ? NAN
                                                      : kw_step_value(tape, i, usage->values);
    }
}

static bool is_used_at(const kw_usage *usage, int position, double x) {
    const kw_tape *tape = usage->tape;
    evaluate(usage, x);
    memset(usage->is_used, 0, (size_t)tape->count * sizeof(bool));
    for (int k = 0; k < usage->root_count; k++)
        usage->is_used[kw_tape_position(tape, usage->roots[k])] = true;
    for (int i = tape->count - 1; i > position; i--)
        for (int k = 0; usage->is_used[i] && k < kw_operand_count(tape->steps[i].op); k++)
            usage->is_used[tape->steps[i].operands[k]] |= uses_operand(usage, &tape->steps[i], k);
    const kw_node_info *step = &tape->steps[position];
    return usage->is_used[position] && (step->op != KW_OP_DIVIDE || uses_operand(usage, step, 1));
}

/* A condition such as x + 1 > 1 needs a longer step than another may allow, so several are tried. */
bool kw_is_used_near(const kw_usage *usage, int position, double x) {
    const double at_zero[] = {1e-30, 1e-14}, elsewhere[] = {1e-14 * fabs(x), 1e-11 * fabs(x)};
    const double *steps = x == 0 ? at_zero : elsewhere;
    for (int k = 0; k < 4; k++)
        if (is_used_at(usage, position, k % 2 ? x - steps[k / 2] : x + steps[k / 2]))
            return true;
    return false;
}
