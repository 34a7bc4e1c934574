#include "solver/eigen/terms.h"

#include "solver/formula/calculus.h"

enum {
    ROUGH = KW_HAS_SWITCH | KW_HAS_CALLBACK | KW_HAS_TABLE
};

typedef struct collector {
    const kw_model *model;
    kw_graph *graph;
    int row;
    kw_node divisor, multiplier;
    kw_form *form;
    kw_differentiated **differentiated;
    /* The highest derivative of the row's own unknown, and what stands in front of it outside all primes. */
    int top_order;
    kw_node top_factor;
} collector;

#define REFUSE(work, ...)                                                                                    \
    KW_FAIL_AT((work)->model->problem, (work)->model->problem->equations[(work)->row].place,                 \
               (work)->model->error, KW_UNMET, __VA_ARGS__)

static kw_status differentiate(collector *work, kw_node node, kw_node *derivative) {
    if (kw_graph_holds(work->graph, node, KW_HAS_DELTA))
        return REFUSE(work, "a delta multiplies a derivative that jumps, which has no meaning; write a "
                            "coefficient that jumps inside the prime, as in (p*u')'");
    *derivative = kw_derivative(work->graph, node);
    if (!kw_graph_holds(work->graph, node, KW_HAS_SWITCH | KW_HAS_CALLBACK))
        return KW_OK;
    kw_differentiated *link = KW_NEW(work->model->arena, kw_differentiated, 1);
    if (!link)
        return KW_FAIL_MEMORY(work->model->error);
    *link = (kw_differentiated){node, work->row, *work->differentiated};
    *work->differentiated = link;
    return KW_OK;
}

static kw_node rescaled(const collector *work, kw_node factor) {
    if (work->divisor != KW_ONE)
        factor = factor == work->divisor ? KW_ONE : kw_divide(work->graph, factor, work->divisor);
    return work->multiplier == KW_ONE ? factor : kw_multiply(work->graph, factor, work->multiplier);
}

/* D^primes (factor u^(order)) gives the term (-1)^primes factor v^(primes) u^(order). */
static kw_status add_leaf(collector *work, kw_node_info leaf, kw_node factor, int primes, kw_node outside) {
    kw_graph *graph = work->graph;
    int order = primes + leaf.order;
    if (order > KW_FORM_MAX_DERIVATIVE)
        return REFUSE(work, "the equation is of order %d, and eigenproblems may be of order 2 or 4", order);
    if (leaf.index == work->row && order >= work->top_order) {
        work->top_factor = order > work->top_order ? outside : kw_add(graph, work->top_factor, outside);
        work->top_order = order;
    }
    kw_node a = factor, b = KW_ZERO;
    if (kw_graph_holds(graph, factor, KW_HAS_EIGENVALUE)) {
        b = kw_unary(graph, KW_OP_NEGATE, kw_partial(graph, factor, kw_eigenvalue(graph)));
        a = kw_substitute(graph, factor, kw_eigenvalue(graph), KW_ZERO);
        bool switches = kw_graph_holds(graph, factor, KW_HAS_SWITCH) && b == KW_ZERO;
        if (kw_graph_holds(graph, b, KW_HAS_EIGENVALUE) || switches)
            return REFUSE(work,
                          "the equation is nonlinear in the eigenvalue %s; if only its square appears, "
                          "take that as the eigenvalue",
                          work->model->problem->eigenvalue);
    }
    kw_form_add(work->form, (kw_pairing){work->row, leaf.index, primes, leaf.order}, primes % 2 ? -1 : 1, a,
                b);
    return KW_OK;
}

static kw_status collect(collector *work, kw_node node, kw_node factor, int primes, kw_node outside);

/* f g' = (f g)' - f' g. */
static kw_status collect_prime(collector *work, kw_node operand, kw_node factor, int primes,
                               kw_node outside) {
    if (primes == 0) {
        outside = factor;
        factor = rescaled(work, factor);
    }
    KW_TRY(collect(work, operand, factor, primes + 1, outside));
    kw_node slope = KW_ZERO;
    KW_TRY(differentiate(work, factor, &slope));
    collector rest = *work;
    rest.divisor = rest.multiplier = KW_ONE;
    return collect(&rest, operand, kw_unary(work->graph, KW_OP_NEGATE, slope), primes, outside);
}

/* Adds the terms of D^primes (factor * node). */
static kw_status collect(collector *work, kw_node node, kw_node factor, int primes, kw_node outside) {
    kw_graph *graph = work->graph;
    if (node == KW_ZERO || factor == KW_ZERO)
        return KW_OK;
    if (!kw_graph_holds(graph, node, KW_HAS_UNKNOWN))
        return REFUSE(work, "a term of the equation does not hold the unknown, so this is no eigenproblem; "
                            "without `eigenvalue` it is a boundary-value problem");
    kw_node_info info = kw_graph_node(graph, node);
    kw_node left = info.operands[0], right = info.operands[1];
    bool in_left = info.op >= KW_OP_ADD && kw_graph_holds(graph, left, KW_HAS_UNKNOWN);
    bool in_right = kw_operand_count(info.op) > 1 && kw_graph_holds(graph, right, KW_HAS_UNKNOWN);
    if (info.op == KW_OP_UNKNOWN)
        return primes > 0 ? add_leaf(work, info, factor, primes, outside)
                          : add_leaf(work, info, rescaled(work, factor), 0, factor);
    if (info.op == KW_OP_PRIME)
        return collect_prime(work, left, factor, primes, outside);
    if (info.op == KW_OP_NEGATE)
        return collect(work, left, kw_unary(graph, KW_OP_NEGATE, factor), primes, outside);
    if (info.op == KW_OP_ADD || info.op == KW_OP_SUBTRACT) {
        KW_TRY(collect(work, left, factor, primes, outside));
        factor = info.op == KW_OP_ADD ? factor : kw_unary(graph, KW_OP_NEGATE, factor);
        return collect(work, right, factor, primes, outside);
    }
    if (info.op == KW_OP_MULTIPLY && in_left != in_right)
        return collect(work, in_left ? left : right, kw_multiply(graph, factor, in_left ? right : left),
                       primes, outside);
    if (info.op == KW_OP_DIVIDE && !in_right)
        return collect(work, left, kw_divide(graph, factor, right), primes, outside);
    if (info.op == KW_OP_IF && !in_left) {
        KW_TRY(collect(work, right, kw_if(graph, left, factor, KW_ZERO), primes, outside));
        return collect(work, info.operands[2], kw_if(graph, left, KW_ZERO, factor), primes, outside);
    }
    return REFUSE(work, "the equation is nonlinear in the unknown, and eigenproblems must be linear");
}

/* In f*u'' with a rough f it is u' that is continuous, so the equation is divided by f. */
static kw_status collect_row(collector *work) {
    kw_node residual = work->model->problem->equations[work->row].residual;
    work->divisor = KW_ONE;
    if (kw_graph_holds(work->graph, residual, ROUGH)) {
        kw_form ignored = kw_form_contacts_of(work->form);
        kw_differentiated *none = NULL;
        collector trial = *work;
        trial.form = &ignored;
        trial.differentiated = &none;
        trial.top_order = -1;
        KW_TRY(collect(&trial, residual, KW_ONE, 0, KW_ONE));
        if (kw_graph_holds(work->graph, trial.top_factor, ROUGH) &&
            !kw_graph_holds(work->graph, trial.top_factor, KW_HAS_EIGENVALUE | KW_HAS_DELTA))
            work->divisor = trial.top_factor;
    }
    return collect(work, residual, KW_ONE, 0, KW_ONE);
}

/* c v^(i) u^(j) = -c v^(i + 1) u^(j - 1) - c' v^(i) u^(j - 1), and likewise the other way. */
static kw_status balance(collector *work, kw_term term, double sign) {
    int lead = term.of.trial - term.of.test;
    if (term.a == KW_ZERO && term.b == KW_ZERO)
        return KW_OK;
    if (lead >= -1 && lead <= 1) {
        kw_form_add(work->form, term.of, sign, term.a, term.b);
        return KW_OK;
    }
    kw_term slope = term;
    KW_TRY(differentiate(work, term.a, &slope.a));
    KW_TRY(differentiate(work, term.b, &slope.b));
    *(lead > 0 ? &slope.of.trial : &slope.of.test) -= 1;
    term.of.test += lead > 0 ? 1 : -1;
    term.of.trial -= lead > 0 ? 1 : -1;
    KW_TRY(balance(work, term, -sign));
    return balance(work, slope, -sign);
}

static kw_status check_shape(collector *work, int order) {
    const kw_form *form = work->form;
    const kw_problem *problem = work->model->problem;
    if (order != 2 && order != 4)
        return REFUSE(work, "the equation is of order %d, and a self-adjoint eigenproblem is of order 2 or 4",
                      order);
    for (const kw_term *term = form->terms; term < form->terms + form->count; term++) {
        work->row = term->of.row;
        if (term->b != KW_ZERO && (term->of.test == form->half_order || term->of.trial == form->half_order))
            return REFUSE(work,
                          "the eigenvalue %s multiplies a derivative of order %d, which leaves no "
                          "self-adjoint problem with a lowest level; move it to the lower-order terms",
                          problem->eigenvalue, term->of.test + term->of.trial);
    }
    for (work->row = 0; work->row < form->unknowns; work->row++)
        if (kw_form_leading(form, work->row) == KW_ZERO)
            return REFUSE(work,
                          "equation %d must hold derivative %d of %s: in an eigenproblem all equations "
                          "have one order, and come in the order of `unknown`",
                          work->row + 1, order, problem->unknowns[work->row]);
    return KW_OK;
}

kw_status kw_collect_terms(const kw_model *model, const kw_node *multipliers, kw_form *form,
                           kw_differentiated **differentiated) {
    int unknowns = model->problem->unknown_count, order = 0, highest_row = 0;
    kw_form raw = kw_form_create(model->arena, model->graph, unknowns, 0);
    collector work = {.model = model, .graph = model->graph, .form = &raw, .differentiated = differentiated};
    *differentiated = NULL;
    for (work.row = 0; work.row < unknowns; work.row++) {
        work.multiplier = multipliers ? multipliers[work.row] : KW_ONE;
        work.top_order = KW_FORM_MAX_DERIVATIVE + 1;
        KW_TRY(collect_row(&work));
    }
    KW_TRY(kw_form_status(&raw, model->error));
    *form = kw_form_contacts_of(&raw);
    work.form = form;
    for (const kw_term *term = raw.terms; term < raw.terms + raw.count; term++) {
        work.row = term->of.row;
        if (term->of.test + term->of.trial > order && (term->a != KW_ZERO || term->b != KW_ZERO)) {
            order = term->of.test + term->of.trial;
            highest_row = work.row;
        }
        KW_TRY(balance(&work, *term, 1));
    }
    KW_TRY(kw_form_status(form, model->error));
    form->half_order = order / 2;
    work.row = highest_row;
    return check_shape(&work, order);
}
