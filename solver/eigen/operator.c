/* From the equations to a form with positive leading coefficients, and the layout that goes with it. */
#include "solver/eigen/probes.h"
#include "solver/eigen/symmetry.h"
#include "solver/eigen/terms.h"

#include <math.h>

/* The zeros of a leading coefficient are singular points too. */
static kw_status lay_out(kw_model *model) {
    const kw_form *form = &model->written;
    kw_node *nodes = KW_NEW(model->arena, kw_node, 2 * form->count + form->unknowns);
    if (!nodes)
        return KW_FAIL_MEMORY(model->error);
    int count = 0;
    for (int i = 0; i < 2 * form->count; i++) {
        nodes[count] = i % 2 ? form->terms[i / 2].b : form->terms[i / 2].a;
        count += kw_graph_holds(model->graph, nodes[count], KW_HAS_VARIABLE);
    }
    for (int j = 0; j < form->unknowns; j++)
        if (kw_graph_holds(model->graph, kw_form_leading(form, j), KW_HAS_VARIABLE))
            nodes[count++] = kw_divide(model->graph, KW_ONE, kw_form_leading(form, j));
    return kw_layout_create(model->arena, model->problem, model->graph, count, nodes, model->layout,
                            model->error);
}

static kw_status check_continuity(const kw_model *model, const kw_differentiated *link) {
    const kw_problem *problem = model->problem;
    for (; link; link = link->next)
        for (int site = 1; site + 1 < model->layout->site_count; site++)
            if (kw_jump_at(model, link->node, site) != 0)
                return KW_FAIL_AT(
                    problem, problem->equations[link->row].place, model->error, KW_UNMET,
                    "a coefficient that multiplies a derivative jumps or kinks at %s = %.8g, so the "
                    "equation does not say what is continuous there; write it as (p*u')' or (p*u'')''",
                    problem->variable, model->layout->sites[site].x);
    return KW_OK;
}

static kw_status find_sign(const kw_model *model, int row, double *sign) {
    kw_node leading = kw_form_leading(&model->written, row);
    *sign = 0;
    for (int s = 0; s < model->layout->stretch_count; s++) {
        double d[KW_MAX_PROBES], value = 0;
        int count = kw_probes_of(model->layout, s, d), p = 0;
        while (p < count && !(fabs(value) > 0))
            value = kw_layout_evaluate(model->layout, model->graph, s, leading, d[p++]);
        double x = model->layout->stretches[s].origin + d[p - 1];
        if (value * *sign < 0)
            return kw_refuse_leading_sign(model->problem->variable, x, model->error);
        if (fabs(value) > 0)
            *sign = value > 0 ? 1 : -1;
    }
    *sign = *sign != 0 ? *sign : 1;
    return KW_OK;
}

/* Whether a coefficient is no larger than its own rounding error, wherever it is probed. */
static kw_status is_mere_rounding(const kw_model *model, kw_node node, bool *vanishes) {
    const kw_layout *layout = model->layout;
    kw_sampler sampler;
    KW_TRY(kw_sampler_create(model->arena, model->graph, layout, model->problem->variable, 1, &sampler,
                             model->error));
    kw_sampler_add(&sampler, node);
    *vanishes = true;
    for (int s = 0; s < layout->stretch_count && *vanishes; s++) {
        double d[KW_MAX_PROBES], values[KW_MAX_PROBES], bounds[KW_MAX_PROBES];
        int count = kw_probes_of(layout, s, d);
        KW_TRY(kw_sampler_run(&sampler, s, count, d, values, model->error));
        KW_TRY(kw_sampler_rounding(&sampler, s, count, d, bounds, model->error));
        for (int p = 0; p < count; p++)
            *vanishes &= count < KW_MAX_PROBES && fabs(values[p]) <= bounds[p] && bounds[p] > 1e-290 &&
                         isfinite(bounds[p]);
    }
    return KW_OK;
}

/* Integration by parts leaves terms such as 2/x^3 - 2x/x^4, whose rounding would pass for a singularity. */
static kw_status drop_cancelled_terms(kw_model *model) {
    kw_form *form = &model->written;
    bool singular = false;
    for (int site = 0; site < model->layout->site_count; site++)
        singular |= model->layout->sites[site].singular;
    for (kw_term *term = form->terms; term < form->terms + form->count && singular; term++) {
        bool vanishes = false;
        if (kw_graph_holds(model->graph, term->a, KW_HAS_VARIABLE) &&
            (form->half_order > 1 || term->of.test != term->of.trial))
            KW_TRY(is_mere_rounding(model, term->a, &vanishes));
        term->a = vanishes ? KW_ZERO : term->a;
    }
    return KW_OK;
}

static kw_status read_terms(kw_model *model, const kw_node *multipliers, double *signs) {
    kw_differentiated *differentiated = NULL;
    KW_TRY(kw_collect_terms(model, multipliers, &model->written, &differentiated));
    KW_TRY(lay_out(model));
    KW_TRY(check_continuity(model, differentiated));
    KW_TRY(kw_extract_contacts(model, &model->written));
    for (int row = 0; row < model->written.unknowns; row++)
        KW_TRY(find_sign(model, row, &signs[row]));
    return KW_OK;
}

static void negate(kw_form *form) {
    for (kw_term *term = form->terms; term < form->terms + form->count; term++) {
        term->a = kw_unary(form->graph, KW_OP_NEGATE, term->a);
        term->b = kw_unary(form->graph, KW_OP_NEGATE, term->b);
    }
    for (kw_contact *contact = form->contacts; contact < form->contacts + form->contact_count; contact++) {
        contact->a = -contact->a;
        contact->b = -contact->b;
    }
}

/* If the factors do not help, the first complaint stands: it speaks of the equations as written. */
static kw_status retry_with_factors(kw_model *model, double *scales) {
    kw_error *error = model->error, second;
    kw_node *factors = KW_NEW(model->arena, kw_node, model->written.unknowns);
    if (!factors)
        return KW_FAIL_MEMORY(error);
    model->error = &second;
    kw_status status = kw_integrating_factors(model, &model->written, factors);
    if (status == KW_OK)
        status = read_terms(model, factors, scales);
    if (status == KW_OK)
        status = kw_symmetrise(model, &model->written, scales);
    model->error = error;
    if (status != KW_OK && status != KW_UNMET && error)
        *error = second;
    return status;
}

kw_status kw_read_operator(kw_model *model) {
    double *scales = KW_NEW(model->arena, double, model->problem->unknown_count);
    if (!scales)
        return KW_FAIL_MEMORY(model->error);
    KW_TRY(read_terms(model, NULL, scales));
    if (model->written.unknowns == 1 && model->written.half_order == 1) {
        if (scales[0] < 0)
            negate(&model->written);
        return KW_OK;
    }
    kw_status status = kw_symmetrise(model, &model->written, scales);
    KW_TRY(status == KW_UNMET ? retry_with_factors(model, scales) : status);
    return drop_cancelled_terms(model);
}
