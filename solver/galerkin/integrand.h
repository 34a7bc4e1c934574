/* A symmetric form, made ready for quadrature. */
#ifndef KW_GALERKIN_INTEGRAND_H
#define KW_GALERKIN_INTEGRAND_H

#include "solver/galerkin/form.h"
#include "solver/galerkin/sampler.h"

/* A term whose coefficients are slots of the sampler, or -1 for zero. */
typedef struct kw_entry {
    kw_pairing of;
    int a, b;
} kw_entry;

typedef struct kw_entries {
    kw_entry *items;
    int count;
} kw_entries;

typedef struct kw_integrand {
    const kw_form *form;
    kw_sampler sampler;
    kw_entries weak;   /* those with row >= column, grouped by row and column */
    kw_entries strong; /* grouped by row; none unless residuals were asked for */
    int weak_slots;    /* the first so many slots serve the weak form */
    int *leading;      /* for each unknown, the slot of its leading coefficient */
    bool *constant;    /* for each slot */
} kw_integrand;

kw_status kw_integrand_create(kw_arena *arena, const kw_form *form, const kw_layout *layout,
                              const char *variable, bool residuals, kw_integrand *integrand, kw_error *error);

#endif
