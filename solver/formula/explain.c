#include "solver/formula/explain.h"

#include "lib/fail.h"
#include "solver/formula/point.h"
#include "solver/formula/program.h"
#include "solver/formula/scalar.h"

void kw_explain_operation(kw_op op, double a, double b, char *text, size_t size) {
    const char *name = kw_function_name(op);
    if (op == KW_OP_DIVIDE && b == 0)
        kw_format(text, size, "division of %g by zero", a);
    else if (op == KW_OP_POWER && a < 0 && b != floor(b))
        kw_format(text, size, "a negative number (%g) to the fractional power %g", a, b);
    else if (op == KW_OP_POWER && a == 0)
        kw_format(text, size, "zero to the negative power %g", b);
    else if ((op == KW_OP_SQRT || op == KW_OP_LOG) && a < 0)
        kw_format(text, size, "%s of a negative number (%g)", name, a);
    else if (op == KW_OP_LOG && a == 0)
        kw_format(text, size, "log of zero");
    else if ((op == KW_OP_GAMMA || op == KW_OP_POLYGAMMA) && a <= 0)
        kw_format(text, size, "gamma at its pole %g", a);
    else if (op == KW_OP_EXP || op == KW_OP_EXPM1 || op == KW_OP_SINH || op == KW_OP_COSH ||
             op == KW_OP_GAMMA)
        kw_format(text, size, "%s(%g) overflows", name, a);
    else if (name)
        kw_format(text, size, "%s is not defined at %.17g", name, a);
    else if (isinf(a) || isinf(b))
        kw_format(text, size, "arithmetic with infinity");
    else
        kw_format(text, size, "a result beyond 1e308 overflows");
}

/* Follows operands that are not finite down to the step at which the trouble starts. */
static int find_cause(const kw_probe *probe) {
    int at = probe->tape.count - 1;
    for (;;) {
        const kw_node_info *step = &probe->tape.steps[at];
        int cause = at;
        for (int k = kw_operand_count(step->op) - 1; k >= 0; k--) {
            double condition = probe->values[step->operands[0]];
            bool is_used = step->op != KW_OP_IF || k == (isnan(condition) ? 0 : condition != 0 ? 1 : 2);
            if (is_used && !isfinite(probe->values[step->operands[k]]))
                cause = step->operands[k];
        }
        if (cause == at)
            return at;
        at = cause;
    }
}

static void explain_step(const kw_probe *probe, int position, char *text, size_t size) {
    const kw_node_info *step = &probe->tape.steps[position];
    double a = probe->values[step->operands[0]], b = probe->values[step->operands[1]];
    if (step->op == KW_OP_EXTERNAL) {
        const kw_external *external = &probe->tape.externals[step->index];
        kw_format(text, size, "the %s '%s' has no finite %s at %g",
                  external->is_callback ? "callback" : "table", external->name ? external->name : "",
                  step->order ? "derivative" : "value", a);
    } else if (kw_operand_count(step->op) == 0) {
        kw_format(text, size, "a value that is %s",
                  isinf(probe->values[position]) ? "infinite (for a hard wall, end the domain at it)"
                                                 : "not a number");
    } else {
        kw_explain_operation(step->op, a, b, text, size);
    }
}

void kw_explain_failure(const kw_graph *graph, kw_node node, double x, char *text, size_t size) {
    kw_scratch scratch;
    kw_scratch_start(&scratch);
    kw_probe probe;
    if (kw_probe_start(&scratch, graph, 1, &node, &probe) && !isfinite(kw_probe_at(&probe, x)))
        explain_step(&probe, find_cause(&probe), text, size);
    else
        kw_format(text, size, "a value that is not finite");
    kw_scratch_release(&scratch);
}
