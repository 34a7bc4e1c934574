/* Point interactions: c(x) delta(f(x)) is c / |f'| at each zero of f. */
#include "solver/eigen/terms.h"

#include "solver/formula/calculus.h"

#include <math.h>

static double mean_beside(const kw_model *model, kw_node node, int site) {
    int last = model->layout->site_count - 1;
    double left = kw_value_beside(model, node, site, site == 0);
    return (left + kw_value_beside(model, node, site, site < last)) / 2;
}

static bool vanishes_at(const kw_model *model, kw_node argument, double slope, int site) {
    double x = model->layout->sites[site].x;
    return isfinite(x) && fabs(kw_evaluate(model->graph, argument, x)) <= 1e-14 * fabs(slope * x);
}

static kw_status add_contacts(const kw_model *model, kw_form *form, kw_pairing of, int part, kw_node delta,
                              kw_node strength) {
    const kw_problem *problem = model->problem;
    kw_place place = problem->equations[of.row].place;
    kw_node argument = kw_graph_node(model->graph, delta).operands[0];
    kw_node derivative = kw_derivative(model->graph, argument);
    int last = model->layout->site_count - 1;
    bool wrapped = false;
    for (int site = 0; site <= last; site++) {
        double x = model->layout->sites[site].x, slope = kw_evaluate(model->graph, derivative, x);
        if (!vanishes_at(model, argument, slope, site) || (site == last && wrapped))
            continue;
        double size = mean_beside(model, strength, site) / fabs(slope);
        if (size == 0)
            continue;
        if (kw_graph_holds(model->graph, strength, KW_HAS_DELTA) || !isfinite(size) ||
            of.test == form->half_order || of.trial == form->half_order)
            return KW_FAIL_AT(
                problem, place, model->error, KW_UNMET,
                "the delta at %s = %.8g multiplies something that is infinite or jumps there, "
                "which has no meaning; write a coefficient that jumps inside the prime, as in (p*u')'",
                problem->variable, x);
        if ((site == 0 || site == last) && problem->periodicity == KW_NOT_PERIODIC)
            return KW_FAIL_AT(
                problem, place, model->error, KW_UNMET,
                "a delta lies on the end %s = %.8g; write it as a condition, such as u'(a) = c*u(a)",
                problem->variable, x);
        wrapped |= site == 0;
        kw_form_add_contact(form, (kw_contact){of, site, part ? 0 : size, part ? size : 0});
    }
    return KW_OK;
}

kw_status kw_extract_contacts(const kw_model *model, kw_form *form) {
    for (int i = 0; i < 2 * form->count; i++) {
        kw_term *term = &form->terms[i / 2];
        kw_node *coefficient = i % 2 ? &term->b : &term->a, whole = *coefficient, *deltas = NULL;
        int count = 0;
        if (kw_graph_holds(model->graph, whole, KW_HAS_DELTA))
            KW_TRY(kw_gather_nodes(model, whole, KW_OP_DELTA, &deltas, &count));
        for (int n = 0; n < count; n++) {
            KW_TRY(add_contacts(model, form, term->of, i % 2, deltas[n],
                                kw_partial(model->graph, whole, deltas[n])));
            *coefficient = kw_substitute(model->graph, *coefficient, deltas[n], KW_ZERO);
        }
    }
    return kw_form_status(form, model->error);
}
