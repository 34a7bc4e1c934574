#include "solver/formula/point.h"

#include "lib/fail.h"
#include "solver/formula/program.h"
#include "solver/formula/scalar.h"

#include <float.h>

kw_status kw_redo_wide(const kw_tape *tape, const double *plain, size_t stride, kw_wide *wide,
                       kw_error *error) {
    for (int i = 0; i < tape->count; i++) {
        const kw_node_info *step = &tape->steps[i];
        const kw_wide *a = &wide[step->operands[0]];
        double value = plain[(size_t)i * stride];
        int count = kw_operand_count(step->op);
        if (count == 0) {
            wide[i] = kw_widen(value);
        } else if (step->op == KW_OP_EXTERNAL) {
            double x = kw_narrow(*a);
            if (!isnan(x) && x != plain[(size_t)step->operands[0] * stride])
                KW_TRY(kw_external_values(&tape->externals[step->index], step->order, 1, &x, &value, NULL,
                                          error));
            wide[i] = kw_widen(isnan(x) ? x : value);
        } else if (count == 1) {
            wide[i] = kw_wide_unary(step->op, step->order, *a);
        } else if (count == 2) {
            wide[i] = kw_wide_binary(step->op, *a, wide[step->operands[1]]);
        } else {
            int branch = step->operands[a->mantissa != 0 ? 1 : 2];
            wide[i] = isnan(a->mantissa) ? *a : wide[branch];
            wide[i].is_off |= wide[i].mantissa == 0 && tape->steps[branch].op == KW_OP_CONSTANT;
        }
    }
    return KW_OK;
}

static inline double step_value(const kw_tape *tape, const kw_node_info *step, const double *values) {
    const kw_node *at = step->operands;
    int count = kw_operand_count(step->op);
    if (count == 0)
        return step->op == KW_OP_CONSTANT ? step->value : NAN;
    if (count == 2)
        return kw_apply_binary(step->op, values[at[0]], values[at[1]]);
    if (count == 3)
        return kw_apply_if(values[at[0]], values[at[1]], values[at[2]]);
    if (step->op != KW_OP_EXTERNAL)
        return kw_apply_unary(step->op, step->order, values[at[0]]);
    double value;
    kw_status status =
        kw_external_values(&tape->externals[step->index], step->order, 1, &values[at[0]], &value, NULL, NULL);
    return status == KW_OK ? value : NAN;
}

double kw_step_value(const kw_tape *tape, int position, const double *values) {
    return step_value(tape, &tape->steps[position], values);
}

/* Whether a step whose value is not a normal double may have a better one in wide arithmetic. */
static bool is_in_doubt(const kw_node_info *step, const double *values, double value) {
    if (value != 0)
        return kw_operand_count(step->op) > 0;
    if (step->op == KW_OP_MULTIPLY || step->op == KW_OP_DIVIDE || step->op == KW_OP_POWER)
        return values[step->operands[0]] != 0 && values[step->operands[1]] != 0;
    return step->op == KW_OP_EXP || step->op == KW_OP_SECH || step->op == KW_OP_ERFC;
}

bool kw_probe_start(kw_scratch *scratch, const kw_graph *graph, int root_count, const kw_node *roots,
                    kw_probe *probe) {
    if (!kw_tape_record(scratch, graph, root_count, roots, 0, &probe->tape))
        return false;
    probe->values = KW_TAKE(scratch, double, probe->tape.count);
    probe->spare = KW_TAKE(scratch, double, 2 * probe->tape.count);
    probe->wide = KW_TAKE(scratch, kw_wide, probe->tape.count);
    return probe->values && probe->spare && probe->wide;
}

double kw_probe_at(const kw_probe *probe, double x) {
    const kw_tape *tape = &probe->tape;
    double *values = probe->values, last = NAN;
    bool in_doubt = false;
    for (int i = 0; i < tape->count; i++) {
        const kw_node_info *step = &tape->steps[i];
        last = values[i] = step->op == KW_OP_VARIABLE ? x : step_value(tape, step, values);
        if (!isnormal(last))
            in_doubt |= is_in_doubt(step, values, last);
    }
    if (!in_doubt)
        return last;
    if (kw_redo_wide(tape, values, 1, probe->wide, NULL) != KW_OK)
        return NAN;
    for (int i = 0; i < tape->count; i++) {
        last = kw_narrow(probe->wide[i]);
        if (last == 0 && probe->wide[i].mantissa != 0)
            last = copysign(DBL_TRUE_MIN, last);
        values[i] = last;
    }
    return last;
}

double kw_probe_rounding(const kw_probe *probe) {
    for (int i = 0; i < probe->tape.count; i++)
        if (kw_step_rounding(&probe->tape, i, 1, 1, probe->values, probe->spare, NULL) != KW_OK)
            return NAN;
    return probe->spare[probe->tape.count - 1];
}

bool kw_probe_is_blind(const kw_probe *probe) {
    for (int i = 0; i < probe->tape.count; i++) {
        const kw_node_info *step = &probe->tape.steps[i];
        bool is_reciprocal = step->op == KW_OP_POWER && probe->values[step->operands[1]] < 0;
        int at = step->operands[step->op == KW_OP_DIVIDE];
        if ((step->op == KW_OP_DIVIDE || step->op == KW_OP_LOG || is_reciprocal) &&
            fabs(probe->values[at]) < 2 * probe->spare[at] && isfinite(probe->spare[at]))
            return true;
    }
    return false;
}

double kw_evaluate(const kw_graph *graph, kw_node node, double x) {
    double value = NAN;
    if (kw_graph_is_constant(graph, node, &value))
        return value;
    kw_scratch scratch;
    kw_scratch_start(&scratch);
    kw_probe probe;
    if (kw_probe_start(&scratch, graph, 1, &node, &probe))
        value = kw_probe_at(&probe, x);
    kw_scratch_release(&scratch);
    return fabs(value) == DBL_TRUE_MIN ? copysign(0, value) : value;
}
