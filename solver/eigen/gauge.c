/* Changes of the unknown that make the form symmetric and tame its weight. Neither
 * needs the integrating factor itself, which may overflow: only its logarithmic derivative. */
#include "solver/eigen/gauge.h"

#include "solver/formula/calculus.h"

#include <math.h>

static const kw_pairing VALUES = {0, 0, 0, 0}, SLOPES = {0, 0, 1, 1};

kw_node kw_log_derivative(kw_graph *graph, kw_node node) {
    if (!kw_graph_holds(graph, node, KW_HAS_VARIABLE))
        return KW_ZERO;
    kw_node_info info = kw_graph_node(graph, node);
    kw_node left = info.operands[0], right = info.operands[1];
    if (info.op == KW_OP_EXP)
        return kw_derivative(graph, left);
    if (info.op == KW_OP_NEGATE || info.op == KW_OP_ABS)
        return kw_log_derivative(graph, left);
    if (info.op == KW_OP_SQRT)
        return kw_scale(graph, 0.5, kw_log_derivative(graph, left));
    if (info.op == KW_OP_COSH || info.op == KW_OP_SECH)
        return kw_scale(graph, info.op == KW_OP_COSH ? 1 : -1,
                        kw_multiply(graph, kw_unary(graph, KW_OP_TANH, left), kw_derivative(graph, left)));
    if (info.op == KW_OP_POWER && kw_graph_is_constant(graph, right, NULL))
        return kw_multiply(graph, right, kw_log_derivative(graph, left));
    if (info.op == KW_OP_MULTIPLY && left == right)
        return kw_scale(graph, 2, kw_log_derivative(graph, left));
    if (info.op == KW_OP_MULTIPLY || info.op == KW_OP_DIVIDE)
        return kw_binary(graph, info.op == KW_OP_DIVIDE ? KW_OP_SUBTRACT : KW_OP_ADD,
                         kw_log_derivative(graph, left), kw_log_derivative(graph, right));
    return kw_divide(graph, kw_derivative(graph, node), node);
}

/* ∫ X (v u)' = -∫ X' v u - Σ jump(X) v u, but for the ends, whose terms come from the conditions. */
void kw_add_jumps(const kw_model *model, kw_form *form, kw_pairing of, kw_node cross) {
    for (int site = 1; site + 1 < model->layout->site_count; site++)
        if (model->layout->sites[site].joint != KW_JOINT_CUT)
            kw_form_add_contact(form, (kw_contact){of, site, -kw_jump_at(model, cross, site), 0});
}

kw_form kw_scaled_contacts(const kw_model *model, const kw_form *form, kw_node factor) {
    kw_form scaled = kw_form_contacts_of(form);
    for (kw_contact *each = scaled.contacts; each < scaled.contacts + scaled.contact_count; each++) {
        double value = kw_value_beside(model, factor, each->site, each->site == 0);
        each->a *= value;
        each->b *= value;
    }
    return scaled;
}

/* With u = φ y, tested against z / φ, the terms in u' turn into X (z y)' if φ'/φ = (c01 - c10) / (2 p). */
static void remove_drift(kw_model *model) {
    kw_graph *graph = model->graph;
    const kw_form *form = &model->written;
    kw_node c01 = kw_form_term(form, (kw_pairing){0, 0, 0, 1}).a,
            c10 = kw_form_term(form, (kw_pairing){0, 0, 1, 0}).a;
    if (c01 == KW_ZERO && c10 == KW_ZERO)
        return;
    kw_node p = kw_form_leading(form, 0), half = kw_scale(graph, 0.5, kw_subtract(graph, c01, c10));
    kw_node cross = kw_scale(graph, 0.5, kw_add(graph, c01, c10));
    model->gauge.slope = model->gauge.drift = kw_divide(graph, half, p);
    kw_term potential = kw_form_term(form, VALUES);
    kw_node extra =
        kw_subtract(graph, kw_multiply(graph, half, model->gauge.drift), kw_derivative(graph, cross));
    model->plain = kw_form_contacts_of(form);
    kw_form_add(&model->plain, SLOPES, 1, p, KW_ZERO);
    kw_form_add(&model->plain, VALUES, 1, kw_add(graph, potential.a, extra), potential.b);
    kw_add_jumps(model, &model->plain, VALUES, cross);
}

/* Whether p is continuous and grows or decays exponentially, by more than is harmless. */
static bool is_exponential(const kw_model *model, kw_node p, kw_node rate) {
    const kw_layout *layout = model->layout;
    bool steep = false;
    for (int site = 0; site < layout->site_count; site++) {
        bool interior = site > 0 && site + 1 < layout->site_count;
        if (interior && kw_jump_at(model, p, site) != 0)
            return false;
        int stretch = layout->sites[site].stretch - (site > 0);
        double edge = layout->stretches[stretch].edges[site > 0];
        double d = isinf(edge) ? copysign(1e30, edge) : kw_layout_inside(layout, stretch, site > 0);
        double length = isinf(edge) ? 1e30
                        : layout->sites[site].singular
                            ? d
                            : model->problem->domain[1] - model->problem->domain[0];
        steep |= isfinite(length) &&
                 fabs(length * kw_layout_evaluate(layout, model->graph, stretch, rate, d)) > 200;
    }
    return steep;
}

/* y = w / sqrt(p), with h = -p'/(2p), gives -w'' + (q/p + h^2 - h') w = λ (weight/p) w. */
static void remove_leading(kw_model *model) {
    kw_graph *graph = model->graph;
    kw_node p = kw_form_leading(&model->plain, 0), rate = kw_log_derivative(graph, p);
    if (rate == KW_ZERO || kw_graph_holds(graph, p, KW_HAS_TABLE | KW_HAS_CALLBACK) ||
        !is_exponential(model, p, rate))
        return;
    kw_node h = kw_scale(graph, -0.5, rate);
    kw_node extra = kw_subtract(graph, kw_multiply(graph, h, h), kw_derivative(graph, h));
    kw_term potential = kw_form_term(&model->plain, VALUES);
    model->plain = kw_scaled_contacts(model, &model->plain, kw_divide(graph, KW_ONE, p));
    kw_form_add(&model->plain, SLOPES, 1, KW_ONE, KW_ZERO);
    kw_form_add(&model->plain, VALUES, 1, kw_add(graph, kw_divide(graph, potential.a, p), extra),
                kw_divide(graph, potential.b, p));
    kw_add_jumps(model, &model->plain, VALUES, h);
    model->gauge.log_scale = kw_scale(graph, -0.5, kw_unary(graph, KW_OP_LOG, p));
    model->gauge.slope = kw_add(graph, model->gauge.slope, h);
}

kw_status kw_choose_gauge(kw_model *model) {
    model->plain = model->written;
    if (model->written.unknowns == 1 && model->written.half_order == 1) {
        remove_drift(model);
        remove_leading(model);
    }
    return kw_form_status(&model->plain, model->error);
}
