/* Bilinear forms: sums of terms ∫ (a - λb) v_row^(test) u_column^(trial) dx, and of like terms at points. */
#ifndef KW_GALERKIN_FORM_H
#define KW_GALERKIN_FORM_H

#include "lib/arena.h"
#include "lib/fail.h"
#include "solver/formula/graph.h"

enum {
    KW_FORM_MAX_DERIVATIVE = 4
};

/* Which derivative of which test function meets which derivative of which unknown. */
typedef struct kw_pairing {
    int row, column, test, trial;
} kw_pairing;

typedef struct kw_term {
    kw_pairing of;
    kw_node a, b;
} kw_term;

/* A term at one site of the layout. */
typedef struct kw_contact {
    kw_pairing of;
    int site;
    double a, b;
} kw_contact;

typedef struct kw_form {
    kw_arena *arena;
    kw_graph *graph;
    int unknowns;
    int half_order; /* the equation's order is twice this */
    kw_term *terms; /* one for each pairing */
    int count, capacity;
    kw_contact *contacts;
    int contact_count, contact_capacity;
    int *index;  /* for each pairing, 1 + its place in `terms`, or 0 */
    bool failed; /* memory ran out; as with graphs, ask for the status before trusting what was built */
} kw_form;

kw_form kw_form_create(kw_arena *arena, kw_graph *graph, int unknowns, int half_order);
/* With the same contacts and no terms. */
kw_form kw_form_contacts_of(const kw_form *form);
kw_status kw_form_status(const kw_form *form, kw_error *error);

/* Adds factor * (a - λb) to a pairing's coefficient. */
void kw_form_add(kw_form *form, kw_pairing of, double factor, kw_node a, kw_node b);
void kw_form_add_contact(kw_form *form, kw_contact contact);
/* A pairing's term, with zero coefficients if the form has none. */
kw_term kw_form_term(const kw_form *form, kw_pairing of);

static inline kw_pairing kw_transposed(kw_pairing of) {
    return (kw_pairing){of.column, of.row, of.trial, of.test};
}

/* The coefficient of an unknown's highest derivative in its own equation, and its weight. */
kw_node kw_form_leading(const kw_form *form, int unknown);
kw_node kw_form_weight(const kw_form *form, int unknown);

/* The form for λ - shift. */
kw_form kw_form_shifted(const kw_form *form, double shift);

/* Integration by parts leaves flux k, which multiplies v^(k) at the ends, and the strong form, which is flux
 * -1. Both come as terms with test = 0. */
kw_form kw_form_flux(const kw_form *form, int k);

static inline kw_form kw_form_strong(const kw_form *form) {
    return kw_form_flux(form, -1);
}

#endif
