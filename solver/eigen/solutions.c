/* Which solution each singular or infinite end takes, and how the basis is fitted to it. */
#include "solver/eigen/clauses.h"
#include "solver/eigen/ladder.h"

#include <math.h>

/* The jet that a clause sets to zero, or -1 if it says more than that. */
static int lone_jet(const kw_model *model, const kw_clause *clause) {
    int jet = -1;
    for (int i = 0; i < kw_jet_count(&model->written); i++) {
        if (clause->b[i] != 0 || (clause->a[i] != 0 && jet >= 0))
            return -1;
        jet = clause->a[i] != 0 ? i : jet;
    }
    return jet;
}

/* In second order; `derivative` is the one set to zero, or 1 for a natural end. */
static bool obey_on_string(kw_end *end, int derivative, bool natural) {
    double power = end->exponent + end->pole;
    if (derivative == 0)
        return power > 1e-9;
    end->natural = end->admits_natural;
    return end->natural || fabs(power) <= 1e-9 || (power > 1 + 1e-9 && !natural) ||
           (natural && end->alpha + 2 * end->exponent - power > 1 + 1e-9);
}

/* A value or slope can be held only where finite energy keeps it continuous. */
static bool obey_on_beam(kw_end *end, int unknown, int derivative, bool natural) {
    if (natural || derivative >= 2 || derivative < end->zeros[unknown])
        return true;
    if (derivative == 1 && end->flat)
        return true;
    if (end->alpha >= 3 - 2 * derivative)
        return derivative == 1 && end->alpha == 1;
    end->flat |= derivative == 1;
    end->zeros[unknown] += derivative == 0;
    return true;
}

static kw_status obey(kw_model *model, const kw_condition *condition, bool *stated) {
    kw_clause clause;
    KW_TRY(kw_clause_read(model, condition, &clause));
    bool natural = condition->natural_side >= 0;
    int order = 2 * model->written.half_order, jet = lone_jet(model, &clause);
    for (int side = 0; side < 2; side++) {
        kw_end *end = kw_outer_end(model, side);
        if (!clause.sides[side] || end->kind == KW_END_REGULAR)
            continue;
        int derivative = natural ? 1 : jet % order,
            unknown = natural ? 0 : jet / order % model->written.unknowns;
        bool obeyed = natural || jet >= 0;
        if (obeyed && end->kind == KW_END_POWER)
            obeyed = order == 2 ? obey_on_string(end, derivative, natural)
                                : obey_on_beam(end, unknown, derivative, natural);
        else if (obeyed && end->kind == KW_END_REMOTE && derivative == 0)
            obeyed = end->exponent < 0 || model->gauge.slope != KW_ZERO;
        else if (obeyed && natural &&
                 end->weight_limit == 0) /* where the weight fades, a free end may differ */
            obeyed = model->gauge.slope == KW_ZERO && (end->kind != KW_END_REMOTE || end->exponent == 0);
        if (!obeyed)
            return KW_FAIL_AT(
                model->problem, condition->place, model->error, KW_UNMET,
                "the end %s = %.8g is singular, and its solutions of finite energy do not admit this "
                "condition; leave it out, and the principal solution is taken",
                model->problem->variable, kw_end_x(model, end));
        stated[side] = true;
    }
    return KW_OK;
}

/* A channel whose own centrifugal term is above the lowest vanishes faster than the common factor, provided
 * that no coupling is as singular. */
static kw_status hold_steeper_channels(kw_model *model, kw_end *end) {
    const kw_form *form = &model->plain;
    kw_ladder ladder;
    KW_TRY(kw_ladder_climb(model, end, &ladder));
    for (int row = 0; row < form->unknowns; row++) {
        bool coupled = false;
        double own = 0, values[KW_RUNGS];
        for (int column = 0; column < form->unknowns; column++) {
            kw_node potential = kw_form_term(form, (kw_pairing){row, column, 0, 0}).a;
            kw_ladder_evaluate(model, end, &ladder,
                               kw_divide(model->graph, potential, kw_form_leading(form, row)), 2, values);
            double limit = kw_limit_of(values, 1e-14).value;
            own = row == column ? limit : own;
            coupled |= row != column && limit != 0;
        }
        end->zeros[row] = !coupled && own > end->centrifugal + 1e-9;
    }
    return KW_OK;
}

static kw_status fit_string_power(kw_model *model, kw_end *end, kw_tip *tip) {
    int unknowns = model->plain.unknowns;
    if (end->natural)
        end->exponent -= 2 * end->nu;
    /* Splines hold a whole power as it is. In a system the other channels need the freedom anyway. */
    bool whole = end->exponent == floor(end->exponent) || unknowns > 1;
    end->factored = !(whole && end->exponent >= 1 && end->pole == 0 && end->alpha == 0);
    double beta = end->alpha + 2 * end->exponent;
    if (end->factored)
        tip->power = beta == floor(beta) ? 0 : beta > 0 ? beta - 1 : beta - ceil(beta);
    for (int j = 0; j < unknowns; j++)
        end->zeros[j] = !end->factored;
    return end->factored && unknowns > 1 && !end->natural ? hold_steeper_channels(model, end) : KW_OK;
}

static const char *describe(const kw_model *model, const kw_end *end) {
    const char *name = model->plain.unknowns == 1 ? model->problem->unknowns[0] : "each unknown";
    if (end->kind == KW_END_WALL || end->kind == KW_END_CONTINUUM)
        return model->plain.half_order == 1 ? "the decaying solution" : "finite energy";
    if (model->plain.half_order == 2)
        return end->zeros[0] == 0 ? "finite energy"
                                  : kw_model_text(model, "finite energy, with %s = 0", name);
    const char *kind = end->natural ? "natural (zero flux)" : "the principal solution";
    double power = kw_snap(end->exponent + end->pole, 12, 1e-9);
    if (end->kind == KW_END_REMOTE || model->plain.unknowns > 1)
        return kind;
    if (power == 0)
        return kw_model_text(model, "%s, with %s bounded", kind, name);
    return kw_model_text(model, "%s, with %s ~ distance^%.6g", kind, name, power);
}

static kw_status fit(kw_model *model, kw_end *end, bool outer) {
    int half_order = model->plain.half_order;
    kw_tip *tip = &model->layout->sites[end->site].tips[!end->side];
    if (end->kind == KW_END_REGULAR && outer)
        return KW_OK;
    if (end->kind == KW_END_POWER && half_order == 1)
        KW_TRY(fit_string_power(model, end, tip));
    else if (end->kind == KW_END_POWER)
        tip->power = end->alpha > -1 ? end->alpha - ceil(end->alpha) : 0;
    for (int j = 0; j < model->plain.unknowns && end->kind != KW_END_POWER; j++)
        end->zeros[j] = end->kind == KW_END_REMOTE ? 0 : half_order;
    for (int j = 0; j < model->plain.unknowns && end->flat; j++)
        end->zeros[j] = end->zeros[j] > 0 || !outer ? 2 : 0;
    tip->zeros = end->zeros;
    tip->flat = end->flat;
    tip->wall = end->kind == KW_END_WALL || end->kind == KW_END_CONTINUUM;
    end->text = describe(model, end);
    return end->text ? KW_OK : KW_FAIL_MEMORY(model->error);
}

kw_status kw_choose_solutions(kw_model *model) {
    const kw_problem *problem = model->problem;
    bool stated[2] = {false, false};
    bool regular =
        kw_outer_end(model, 0)->kind == KW_END_REGULAR && kw_outer_end(model, 1)->kind == KW_END_REGULAR;
    if (!regular && problem->periodicity != KW_NOT_PERIODIC)
        return KW_FAIL_AT(
            problem, problem->boundary_place, model->error, KW_UNMET,
            "periodic conditions need two regular ends, and an end of this problem is singular");
    for (int c = 0; c < problem->condition_count && !regular; c++)
        KW_TRY(obey(model, &problem->conditions[c], stated));
    for (int n = 0; n < 2 * model->segment_count; n++) {
        kw_end *end = kw_nth_end(model, n);
        bool outer = end == kw_outer_end(model, end->side);
        KW_TRY(fit(model, end, outer));
        if (outer && end->kind == KW_END_POWER && end->admits_natural && !stated[end->side])
            KW_TRY(kw_result_warn(
                model->result, model->error,
                "the singular end %s = %.8g took the principal solution, which vanishes there. It "
                "admits natural(%.8g) too, with other eigenvalues; state either in `boundary`",
                problem->variable, kw_end_x(model, end), kw_end_x(model, end)));
    }
    return KW_OK;
}
