#include "solver/galerkin/form.h"

#include "solver/formula/calculus.h"

enum {
    DERIVATIVES = KW_FORM_MAX_DERIVATIVE + 1
};

static int *index_of(const kw_form *form, kw_pairing of) {
    int pair = of.row * form->unknowns + of.column;
    return &form->index[(pair * DERIVATIVES + of.test) * DERIVATIVES + of.trial];
}

kw_form kw_form_create(kw_arena *arena, kw_graph *graph, int unknowns, int half_order) {
    int *index = KW_NEW(arena, int, DERIVATIVES *DERIVATIVES *unknowns *unknowns);
    return (kw_form){.arena = arena,
                     .graph = graph,
                     .unknowns = unknowns,
                     .half_order = half_order,
                     .index = index,
                     .failed = !index};
}

kw_form kw_form_contacts_of(const kw_form *form) {
    kw_form copy = kw_form_create(form->arena, form->graph, form->unknowns, form->half_order);
    copy.failed |= form->failed;
    for (int i = 0; i < form->contact_count; i++)
        kw_form_add_contact(&copy, form->contacts[i]);
    return copy;
}

kw_status kw_form_status(const kw_form *form, kw_error *error) {
    return form->failed ? KW_FAIL_MEMORY(error) : kw_graph_status(form->graph, error);
}

/* Room for one more item, or NULL. */
static void *with_room(kw_form *form, void *items, int count, int *capacity, size_t size) {
    if (count < *capacity)
        return items;
    int wanted = 2 * count + 4;
    void *grown = kw_arena_grow(form->arena, items, (size_t)count, (size_t)wanted, size);
    if (grown)
        *capacity = wanted;
    else
        form->failed = true;
    return grown;
}

static kw_node plus_multiple(kw_graph *graph, kw_node sum, double factor, kw_node node) {
    if (node == KW_ZERO)
        return sum;
    if (factor == -1)
        return kw_subtract(graph, sum, node);
    return kw_add(graph, sum, factor == 1 ? node : kw_scale(graph, factor, node));
}

void kw_form_add(kw_form *form, kw_pairing of, double factor, kw_node a, kw_node b) {
    if (form->failed || (a == KW_ZERO && b == KW_ZERO))
        return;
    int *index = index_of(form, of);
    if (*index == 0) {
        kw_term *terms = with_room(form, form->terms, form->count, &form->capacity, sizeof *terms);
        if (!terms)
            return;
        terms[form->count] = (kw_term){of, KW_ZERO, KW_ZERO};
        form->terms = terms;
        *index = ++form->count;
    }
    kw_term *term = &form->terms[*index - 1];
    term->a = plus_multiple(form->graph, term->a, factor, a);
    term->b = plus_multiple(form->graph, term->b, factor, b);
}

void kw_form_add_contact(kw_form *form, kw_contact contact) {
    if (contact.a == 0 && contact.b == 0)
        return;
    kw_contact *contacts =
        with_room(form, form->contacts, form->contact_count, &form->contact_capacity, sizeof contact);
    if (contacts) {
        contacts[form->contact_count++] = contact;
        form->contacts = contacts;
    }
}

kw_term kw_form_term(const kw_form *form, kw_pairing of) {
    int index = form->index ? *index_of(form, of) : 0;
    return index ? form->terms[index - 1] : (kw_term){of, KW_ZERO, KW_ZERO};
}

kw_node kw_form_leading(const kw_form *form, int unknown) {
    return kw_form_term(form, (kw_pairing){unknown, unknown, form->half_order, form->half_order}).a;
}

kw_node kw_form_weight(const kw_form *form, int unknown) {
    return kw_form_term(form, (kw_pairing){unknown, unknown, 0, 0}).b;
}

kw_form kw_form_shifted(const kw_form *form, double shift) {
    kw_form shifted = kw_form_contacts_of(form);
    for (int c = 0; c < shifted.contact_count; c++)
        shifted.contacts[c].a -= shift * shifted.contacts[c].b;
    for (const kw_term *term = form->terms; term < form->terms + form->count; term++)
        kw_form_add(&shifted, term->of, 1, plus_multiple(form->graph, term->a, -shift, term->b), term->b);
    return shifted;
}

/* (-D)^n (c u^(b)) = (-1)^n Σ_i C(n, i) c^(i) u^(b + n - i), with n = test - 1 - k. */
kw_form kw_form_flux(const kw_form *form, int k) {
    kw_form flux = kw_form_create(form->arena, form->graph, form->unknowns, form->half_order);
    flux.failed |= form->failed;
    for (int t = 0; t < form->count; t++) {
        kw_term term = form->terms[t];
        int n = term.of.test - 1 - k;
        double factor = n % 2 ? -1 : 1;
        for (int i = 0; i <= n; i++) {
            if (i > 0) {
                term.a = kw_derivative(form->graph, term.a);
                term.b = kw_derivative(form->graph, term.b);
                factor *= (double)(n - i + 1) / i;
            }
            kw_pairing of = {term.of.row, term.of.column, 0, term.of.trial + n - i};
            kw_form_add(&flux, of, factor, term.a, term.b);
        }
    }
    return flux;
}
