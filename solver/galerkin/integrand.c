#include "solver/galerkin/integrand.h"

static void add_pair(const kw_form *form, int row, int column, kw_sampler *sampler, kw_entries *entries) {
    for (int test = 0; test <= form->half_order; test++) {
        for (int trial = 0; test + trial <= 2 * form->half_order; trial++) {
            kw_term term = kw_form_term(form, (kw_pairing){row, column, test, trial});
            if (term.a == KW_ZERO && term.b == KW_ZERO)
                continue;
            int a = kw_sampler_add(sampler, term.a), b = kw_sampler_add(sampler, term.b);
            entries->items[entries->count++] = (kw_entry){term.of, a, b};
        }
    }
}

kw_status kw_integrand_create(kw_arena *arena, const kw_form *form, const kw_layout *layout,
                              const char *variable, bool residuals, kw_integrand *integrand,
                              kw_error *error) {
    kw_form strong = residuals ? kw_form_strong(form) : kw_form_contacts_of(form);
    KW_TRY(kw_form_status(&strong, error));
    int capacity = 2 * (form->count + strong.count);
    *integrand = (kw_integrand){.form = form,
                                .weak = {KW_NEW(arena, kw_entry, form->count), 0},
                                .strong = {KW_NEW(arena, kw_entry, strong.count), 0},
                                .leading = KW_NEW(arena, int, form->unknowns),
                                .constant = KW_NEW(arena, bool, capacity)};
    if (!integrand->weak.items || !integrand->strong.items || !integrand->leading || !integrand->constant)
        return KW_FAIL_MEMORY(error);
    kw_sampler *sampler = &integrand->sampler;
    KW_TRY(kw_sampler_create(arena, form->graph, layout, variable, capacity, sampler, error));
    for (int row = 0; row < form->unknowns; row++) {
        for (int column = 0; column <= row; column++)
            add_pair(form, row, column, sampler, &integrand->weak);
        integrand->leading[row] = kw_sampler_add(sampler, kw_form_leading(form, row));
    }
    integrand->weak_slots = sampler->count;
    for (int row = 0; row < form->unknowns; row++)
        for (int column = 0; column < form->unknowns; column++)
            add_pair(&strong, row, column, sampler, &integrand->strong);
    for (int slot = 0; slot < sampler->count; slot++)
        integrand->constant[slot] = kw_graph_is_constant(form->graph, sampler->nodes[slot], NULL);
    return KW_OK;
}
