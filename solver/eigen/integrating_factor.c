/* An equation a u^(2m) + b u^(2m - 1) + ... can be self-adjoint only with the factor exp(∫ b / (m a)) / a. */
#include "solver/eigen/probes.h"
#include "solver/eigen/symmetry.h"

#include <math.h>

static double snapped(double value, double to, double scale) {
    return fabs(value - to) <= 1e-11 * scale ? to : value;
}

/* The rate b / (m a) is taken to be constant, or k / (x - c). The symmetry test has the last word. */
static kw_node exponential_of(const kw_model *model, kw_node rate) {
    kw_graph *graph = model->graph;
    double d[KW_MAX_PROBES], x[2], rates[2];
    kw_probes_of(model->layout, 0, d);
    for (int i = 0; i < 2; i++) {
        x[i] = model->layout->stretches[0].origin + d[i];
        rates[i] = kw_layout_evaluate(model->layout, graph, 0, rate, d[i]);
    }
    if (!(fabs(rates[0] * (x[1] - x[0])) > 1e-13))
        return KW_ONE;
    if (fabs(rates[1] - rates[0]) <= 1e-13 * fabs(rates[0]))
        return kw_unary(graph, KW_OP_EXP, kw_scale(graph, rates[0], KW_X));
    double power = (x[1] - x[0]) / (1 / rates[1] - 1 / rates[0]);
    power = snapped(power, round(power), 1);
    double centre = snapped(x[0] - power / rates[0], 0, fabs(x[0]));
    for (int side = 0; side < 2; side++)
        centre = snapped(centre, model->problem->domain[side], fabs(x[0] - centre));
    kw_node distance =
        kw_scale(graph, x[0] > centre ? 1 : -1, kw_subtract(graph, KW_X, kw_constant(graph, centre)));
    return kw_binary(graph, KW_OP_POWER, distance, kw_constant(graph, power));
}

kw_status kw_integrating_factors(const kw_model *model, const kw_form *form, kw_node *factors) {
    kw_graph *graph = model->graph;
    kw_form strong = kw_form_strong(form);
    KW_TRY(kw_form_status(&strong, model->error));
    int order = 2 * form->half_order;
    for (int row = 0; row < form->unknowns; row++) {
        kw_node top = kw_form_term(&strong, (kw_pairing){row, row, 0, order}).a;
        kw_node next = kw_form_term(&strong, (kw_pairing){row, row, 0, order - 1}).a;
        factors[row] = exponential_of(model, kw_divide(graph, next, kw_scale(graph, form->half_order, top)));
        if (!kw_graph_is_constant(graph, top, NULL))
            factors[row] = kw_divide(graph, factors[row], top);
    }
    return kw_graph_status(graph, model->error);
}
