/* Takes the powers d^s of singular ends out of the unknown, which leaves a function that splines can hold. */
#include "solver/eigen/gauge.h"

#include "solver/eigen/limit.h"
#include "solver/eigen/probes.h"
#include "solver/formula/calculus.h"

#include <math.h>

/* `inside` on the end's own side of an interior site, and `beyond` on the other. */
static kw_node on_own_side(const kw_model *model, const kw_end *end, kw_node distance, kw_node inside,
                           kw_node beyond) {
    if (end->site == 0 || end->site + 1 == model->layout->site_count)
        return inside;
    return kw_if(model->graph, kw_binary(model->graph, KW_OP_LESS, KW_ZERO, distance), inside, beyond);
}

static kw_node distance_from(const kw_model *model, const kw_end *end) {
    kw_node x = kw_constant(model->graph, kw_end_x(model, end));
    return end->side ? kw_subtract(model->graph, x, KW_X) : kw_subtract(model->graph, KW_X, x);
}

static kw_node pole_at(const kw_model *model, const kw_end *end, double strength) {
    kw_node distance = distance_from(model, end);
    kw_node pole =
        kw_divide(model->graph, kw_constant(model->graph, end->side ? -strength : strength), distance);
    return on_own_side(model, end, distance, pole, KW_ZERO);
}

double kw_gauge_power(const kw_end *end) {
    return kw_snap(end->pole + (end->factored ? end->exponent : 0), 12, 1e-12);
}

kw_node kw_regular_slope(const kw_model *model, bool drift) {
    kw_node slope = drift ? model->gauge.drift : model->gauge.slope;
    for (int n = 0; n < 2 * model->segment_count; n++) {
        const kw_end *end = kw_nth_end(model, n);
        double strength = drift ? end->drift_pole : end->pole;
        if (strength != 0)
            slope = kw_subtract(model->graph, slope, pole_at(model, end, strength));
    }
    return slope;
}

static void choose_factors(kw_model *model) {
    kw_graph *graph = model->graph;
    kw_gauge *gauge = &model->gauge;
    double length = model->problem->domain[1] - model->problem->domain[0];
    for (int n = 0; n < 2 * model->segment_count; n++) {
        const kw_end *end = kw_nth_end(model, n);
        if (!end->factored || end->exponent == 0)
            continue;
        kw_node distance = distance_from(model, end);
        kw_node ratio = isfinite(length) ? kw_scale(graph, 1 / length, distance) : distance;
        kw_node power = kw_binary(graph, KW_OP_POWER, ratio, kw_constant(graph, 2 * end->exponent));
        gauge->omega = kw_multiply(graph, gauge->omega, on_own_side(model, end, distance, power, KW_ONE));
        gauge->omega_slope = kw_add(graph, gauge->omega_slope, pole_at(model, end, end->exponent));
    }
}

/* Whether the drift is just its poles and a constant, as in the classical equations. */
static bool has_rational_drift(const kw_model *model, double *constant) {
    const kw_layout *layout = model->layout;
    kw_node rest = kw_regular_slope(model, true),
            rate = kw_log_derivative(model->graph, kw_form_leading(&model->written, 0));
    if (model->gauge.drift == KW_ZERO || model->gauge.log_scale != KW_ZERO || layout->site_count > 2)
        return false;
    double least = INFINITY; /* the constant is read where the poles that cancel are smallest */
    for (int s = 0; s < layout->stretch_count; s++) {
        double d[KW_MAX_PROBES];
        int count = kw_probes_of(layout, s, d);
        for (int p = 0; p < count; p++) {
            double x = layout->stretches[s].origin + d[p],
                   value = kw_layout_evaluate(layout, model->graph, s, rest, d[p]);
            double size = fabs(value) + fabs(kw_layout_evaluate(layout, model->graph, s, rate, d[p]));
            for (int side = 0; side < 2; side++)
                size += fabs(kw_outer_end(model, side)->drift_pole / (x - model->problem->domain[side]));
            if (!(fabs(value - *constant) <= 1e-14 * fmax(size, least)))
                return false;
            if (size >= least)
                continue;
            *constant = fabs(value) <= 1e-14 * size ? 0 : value;
            least = size;
        }
    }
    return true;
}

/* The two changes of the unknown leave large terms that cancel. With γ, the slope of their product, known
 * outright, the potential is q + (c01 - c10) γ - (p γ)' - p γ^2, which is just q if u needs no factor. */
static kw_node direct_potential(const kw_model *model, double constant) {
    kw_graph *graph = model->graph;
    const kw_form *form = &model->written;
    kw_node slope = kw_constant(graph, constant), c10 = kw_form_term(form, (kw_pairing){0, 0, 1, 0}).a;
    for (int side = 0; side < 2; side++)
        if (kw_gauge_power(kw_outer_end(model, side)) != 0)
            slope =
                kw_add(graph, slope,
                       pole_at(model, kw_outer_end(model, side), kw_gauge_power(kw_outer_end(model, side))));
    kw_node flux = kw_multiply(graph, kw_form_leading(form, 0), slope);
    kw_node drift =
        kw_subtract(graph, kw_subtract(graph, kw_form_term(form, (kw_pairing){0, 0, 0, 1}).a, c10), flux);
    kw_node potential =
        kw_add(graph, kw_form_term(form, (kw_pairing){0}).a, kw_multiply(graph, drift, slope));
    return kw_subtract(graph, potential, kw_derivative(graph, kw_add(graph, c10, flux)));
}

/* Both functions take the factor sqrt(ω), whose slope is h. Then each coefficient is multiplied by ω, and c00
 * gains h (c01 + c10) - h^2 c11 - (h c11)'. */
kw_status kw_factor_ends(kw_model *model) {
    kw_graph *graph = model->graph;
    const kw_form *plain = &model->plain;
    choose_factors(model);
    kw_node omega = model->gauge.omega, h = model->gauge.omega_slope;
    model->working = *plain;
    if (omega == KW_ONE)
        return KW_OK;
    kw_form *working = &model->working;
    *working = kw_scaled_contacts(model, plain, omega);
    for (const kw_term *term = plain->terms; term < plain->terms + plain->count; term++) {
        kw_pairing values = {term->of.row, term->of.column, 0, 0};
        kw_form_add(working, term->of, 1, term->a, term->b);
        if (term->of.test + term->of.trial == 0)
            continue;
        kw_node cross = kw_multiply(graph, h, term->a);
        if (term->of.test != term->of.trial) {
            kw_form_add(working, values, 1, cross, KW_ZERO);
            continue;
        }
        kw_form_add(working, values, -1,
                    kw_add(graph, kw_multiply(graph, h, cross), kw_derivative(graph, cross)), KW_ZERO);
        kw_add_jumps(model, working, values, kw_multiply(graph, omega, cross));
    }
    double constant = 0;
    bool direct = has_rational_drift(model, &constant);
    for (kw_term *term = working->terms; term < working->terms + working->count; term++) {
        term->a = kw_multiply(graph, omega,
                              direct && term->of.test == 0 ? direct_potential(model, constant) : term->a);
        term->b = kw_multiply(graph, omega, term->b);
    }
    return kw_form_status(working, model->error);
}
