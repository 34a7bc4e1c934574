#include "solver/eigen/symmetry.h"

#include "solver/eigen/probes.h"

#include <math.h>

/* A coefficient of the operator's strong form, and the same of its adjoint's. */
typedef struct claim {
    kw_pairing of;
    int part;
    int slots[2];
    double sizes[2]; /* where their product is largest */
} claim;

typedef struct audit {
    const kw_model *model;
    kw_sampler sampler;
    claim *claims;
    int count;
    double *values, *rounding;
    double *scales;
} audit;

static kw_form transposed(const kw_form *form) {
    kw_form adjoint = kw_form_contacts_of(form);
    for (const kw_term *term = form->terms; term < form->terms + form->count; term++)
        kw_form_add(&adjoint, kw_transposed(term->of), 1, term->a, term->b);
    return adjoint;
}

static bool is_plainly_symmetric(const kw_form *form, const double *scales) {
    for (const kw_term *term = form->terms; term < form->terms + form->count; term++) {
        kw_term mirror = kw_form_term(form, kw_transposed(term->of));
        if (mirror.a != term->a || mirror.b != term->b || scales[term->of.row] != scales[term->of.column])
            return false;
    }
    return true;
}

static void add_claims(audit *work, const kw_form strong[2], kw_pairing of) {
    kw_term terms[2] = {kw_form_term(&strong[0], of), kw_form_term(&strong[1], of)};
    for (int part = 0; part < 2; part++) {
        claim *next = &work->claims[work->count];
        *next = (claim){.of = of, .part = part};
        for (int i = 0; i < 2; i++)
            next->slots[i] = kw_sampler_add(&work->sampler, part ? terms[i].b : terms[i].a);
        work->count += next->slots[0] >= 0 || next->slots[1] >= 0;
    }
}

static kw_status list_claims(audit *work, const kw_form *form) {
    const kw_model *model = work->model;
    kw_form adjoint = transposed(form), strong[2] = {kw_form_strong(form), kw_form_strong(&adjoint)};
    KW_TRY(kw_form_status(&strong[0], model->error));
    KW_TRY(kw_form_status(&strong[1], model->error));
    int most = 2 * (strong[0].count + strong[1].count);
    work->claims = KW_NEW(model->arena, claim, most + 1);
    work->values = KW_NEW(model->arena, double, most *KW_MAX_PROBES);
    work->rounding = KW_NEW(model->arena, double, most *KW_MAX_PROBES);
    if (!work->claims || !work->values || !work->rounding)
        return KW_FAIL_MEMORY(model->error);
    KW_TRY(kw_sampler_create(model->arena, model->graph, model->layout, model->problem->variable, most,
                             &work->sampler, model->error));
    for (int order = 2 * form->half_order; order >= 0; order--)
        for (int row = 0; row < form->unknowns; row++)
            for (int column = 0; column <= row; column++)
                add_claims(work, strong, (kw_pairing){row, column, 0, order});
    return KW_OK;
}

static double sampled(const double *values, int slot, int count, int p) {
    return slot < 0 ? 0 : values[slot * count + p];
}

static kw_status refuse_term(const audit *work, const claim *broken, double x) {
    static const char primes[] = "''''";
    const kw_problem *problem = work->model->problem;
    kw_pairing of = broken->of;
    char partner[200] = "the terms of higher order";
    if (of.row != of.column)
        kw_format(partner, sizeof partner, "the terms in %s of equation %d", problem->unknowns[of.row],
                  of.column + 1);
    return KW_FAIL_AT(
        problem, problem->equations[of.row].place, work->model->error, KW_UNMET,
        "the operator is not self-adjoint, and no factor was found that makes it so: the term in "
        "%s%s%s%.*s of equation %d does not match %s (at %s = %.6g)",
        broken->part ? problem->eigenvalue : "", broken->part ? "*" : "", problem->unknowns[of.column],
        of.trial, primes, of.row + 1, partner, problem->variable, x);
}

/* Notes the claims' sizes, or, once the scales are known, holds them to each other. */
static kw_status examine(audit *work, int stretch, bool judge) {
    const kw_model *model = work->model;
    double d[KW_MAX_PROBES];
    int count = kw_probes_of(model->layout, stretch, d);
    KW_TRY(kw_sampler_run(&work->sampler, stretch, count, d, work->values, model->error));
    KW_TRY(kw_sampler_rounding(&work->sampler, stretch, count, d, work->rounding, model->error));
    for (claim *each = work->claims; each < work->claims + work->count; each++) {
        double scales[2] = {work->scales[each->of.row], work->scales[each->of.column]};
        for (int p = 0; p < count; p++) {
            double values[2], noise = 0;
            for (int i = 0; i < 2; i++) {
                values[i] = sampled(work->values, each->slots[i], count, p);
                noise += 8 * fabs(scales[i]) * sampled(work->rounding, each->slots[i], count, p);
            }
            double product = fabs(values[0] * values[1]), left = scales[0] * values[0],
                   right = scales[1] * values[1];
            if (judge && fabs(left - right) > 1e-13 * (fabs(left) + fabs(right)) + noise)
                return refuse_term(work, each, model->layout->stretches[stretch].origin + d[p]);
            if (isfinite(product) && product > fabs(each->sizes[0] * each->sizes[1]) &&
                fabs(left) > 1e6 * noise) {
                each->sizes[0] = values[0];
                each->sizes[1] = values[1];
            }
        }
    }
    return KW_OK;
}

/* Each coupling fixes the ratio of two equations' scales; the signs stay as they are. */
static kw_status choose_scales(audit *work, int unknowns) {
    bool *known = KW_NEW(work->model->arena, bool, unknowns);
    if (!known)
        return KW_FAIL_MEMORY(work->model->error);
    for (int root = 0; root < unknowns; root++) {
        bool spread = !known[root];
        known[root] = true;
        while (spread) {
            spread = false;
            for (const claim *each = work->claims; each < work->claims + work->count; each++) {
                int pair[2] = {each->of.row, each->of.column}, from = known[pair[1]];
                if (known[pair[0]] == known[pair[1]] || each->sizes[0] == 0)
                    continue;
                double size = fabs(work->scales[pair[from]] * each->sizes[from] / each->sizes[!from]);
                work->scales[pair[!from]] *= fabs(size - 1) < 1e-14 ? 1 : size;
                spread = known[pair[!from]] = true;
            }
        }
    }
    return KW_OK;
}

static kw_status audit_terms(audit *work, const kw_form *form) {
    const kw_layout *layout = work->model->layout;
    KW_TRY(list_claims(work, form));
    for (int s = 0; s < layout->stretch_count; s++)
        KW_TRY(examine(work, s, false));
    KW_TRY(choose_scales(work, form->unknowns));
    for (int s = 0; s < layout->stretch_count; s++)
        KW_TRY(examine(work, s, true));
    return KW_OK;
}

static double contact_sum(const kw_form *form, const double *scales, kw_pairing of, int site, int part) {
    double sum = 0;
    for (const kw_contact *each = form->contacts; each < form->contacts + form->contact_count; each++)
        if (each->site == site && each->of.row == of.row && each->of.column == of.column &&
            each->of.test == of.test && each->of.trial == of.trial)
            sum += scales[of.row] * (part ? each->b : each->a);
    return sum;
}

static kw_status audit_contacts(const audit *work, const kw_form *form) {
    for (int i = 0; i < 2 * form->contact_count; i++) {
        kw_contact contact = form->contacts[i / 2];
        double own = contact_sum(form, work->scales, contact.of, contact.site, i % 2);
        double mirror = contact_sum(form, work->scales, kw_transposed(contact.of), contact.site, i % 2);
        if (fabs(own - mirror) > 1e-13 * fabs(own))
            return refuse_term(work, &(claim){.of = contact.of, .part = i % 2},
                               work->model->layout->sites[contact.site].x);
    }
    return KW_OK;
}

/* What is dropped is a total derivative, which would leave a term at each jump. */
static kw_status audit_jumps(const audit *work, const kw_form *form) {
    const kw_model *model = work->model;
    for (const kw_term *term = form->terms; term < form->terms + form->count; term++) {
        kw_node mirror = kw_form_term(form, kw_transposed(term->of)).a;
        for (int site = 1; site + 1 < model->layout->site_count && term->of.test != term->of.trial; site++) {
            double own = work->scales[term->of.row] * kw_jump_at(model, term->a, site);
            if (fabs(own - work->scales[term->of.column] * kw_jump_at(model, mirror, site)) >
                1e-9 * fabs(own))
                return refuse_term(work, &(claim){.of = term->of}, model->layout->sites[site].x);
        }
    }
    return KW_OK;
}

kw_status kw_symmetrise(const kw_model *model, kw_form *form, double *scales) {
    audit work = {.model = model, .scales = scales};
    bool plain = is_plainly_symmetric(form, scales);
    if (!plain) {
        KW_TRY(audit_terms(&work, form));
        KW_TRY(audit_jumps(&work, form));
    }
    KW_TRY(audit_contacts(&work, form));
    kw_form symmetric = kw_form_contacts_of(form);
    for (kw_contact *each = symmetric.contacts; each < symmetric.contacts + symmetric.contact_count; each++) {
        each->a *= scales[each->of.row];
        each->b *= scales[each->of.row];
    }
    for (const kw_term *term = form->terms; term < form->terms + form->count; term++) {
        bool alone = plain || (term->of.row == term->of.column && term->of.test == term->of.trial);
        kw_form_add(&symmetric, term->of, scales[term->of.row] / (alone ? 1 : 2), term->a, term->b);
        if (!alone)
            kw_form_add(&symmetric, kw_transposed(term->of), scales[term->of.row] / 2, term->a, term->b);
    }
    *form = symmetric;
    return kw_form_status(form, model->error);
}
