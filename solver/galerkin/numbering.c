#include "solver/galerkin/numbering.h"

#include <limits.h>

enum {
    INNER = 0,
    HELD = -1
};

typedef struct numberer {
    const kw_space *space;
    const kw_boundary *boundary;
    int unknowns, half_order;
    int *dofs; /* for each slot: HELD or INNER at first, then 1 + its degree of freedom */
    kw_numbering *numbering;
} numberer;

kw_status kw_boundary_shift(kw_arena *arena, kw_boundary *boundary, double shift, kw_error *error) {
    int count = boundary->free_count * boundary->free_count;
    double *a = KW_NEW(arena, double, count);
    if (!a)
        return KW_FAIL_MEMORY(error);
    for (int i = 0; i < count; i++)
        a[i] = boundary->a[i] - shift * boundary->b[i];
    boundary->a = a;
    return KW_OK;
}

/* Where nothing passes a site, each side holds its first coefficients at zero as its tip says. */
static void hold_at_cuts(numberer *work, const kw_quadrature *quadrature, const kw_layout *layout) {
    const kw_space *space = work->space;
    for (int c = 1; c < space->mesh.count; c++) {
        if (space->mesh.cells[c].joint != KW_JOINT_CUT)
            continue;
        const kw_site *site = &layout->sites[layout->stretches[quadrature->panels[c].stretch].sites[0]];
        for (int side = 0; side < 2; side++) {
            const int *zeros = site->tips[side].zeros;
            for (int j = 0; zeros && j < work->unknowns; j++)
                for (int i = 0; i < zeros[j]; i++)
                    work->dofs[(space->first[c] + (side ? i : -1 - i)) * work->unknowns + j] = HELD;
        }
    }
}

static void number_free_values(numberer *work, int side) {
    for (int n = 0; n < work->boundary->free_count; n++)
        if (work->boundary->sides[n] == side)
            work->numbering->free_dofs[n] = work->numbering->size++;
}

static void number_dofs(numberer *work) {
    int first = work->half_order, count = work->space->size - 2 * first;
    bool folded = work->boundary->coupled;
    number_free_values(work, 0);
    if (folded)
        number_free_values(work, 1);
    for (int n = 0; n < count; n++) {
        int i = first + (!folded ? n : n % 2 ? count - 1 - n / 2 : n / 2);
        for (int slot = i * work->unknowns; slot < (i + 1) * work->unknowns; slot++)
            if (work->dofs[slot] == INNER)
                work->dofs[slot] = ++work->numbering->size;
    }
    if (!folded)
        number_free_values(work, 1);
}

/* From an end, the first coefficient is u and the second u ± u' h / (order - 1). */
static int share_end_values(const numberer *work, int side, int depth, int unknown, kw_share *shares) {
    const kw_space *space = work->space;
    const kw_boundary *boundary = work->boundary;
    const double *value =
        boundary->basis + (side * work->unknowns + unknown) * work->half_order * boundary->free_count;
    double step = kw_space_interval_width(space, side ? space->mesh.count - 1 : 0) / (space->order - 1);
    int count = 0;
    for (int n = 0; n < boundary->free_count; n++) {
        double weight = value[n] + (depth ? (side ? -step : step) * value[boundary->free_count + n] : 0);
        if (weight != 0)
            shares[count++] = (kw_share){work->numbering->free_dofs[n], weight};
    }
    return count;
}

static void fill_shares(numberer *work) {
    kw_numbering *numbering = work->numbering;
    int size = work->space->size, count = 0, slot = 0;
    for (int i = 0; i < size; i++) {
        int side = i >= work->half_order, depth = side ? size - 1 - i : i;
        for (int j = 0; j < work->unknowns; j++, slot++) {
            numbering->starts[slot] = count;
            if (depth < work->half_order)
                count += share_end_values(work, side, depth, j, numbering->shares + count);
            else if (work->dofs[slot] != HELD)
                numbering->shares[count++] = (kw_share){work->dofs[slot] - 1, 1};
        }
    }
    numbering->starts[slot] = count;
}

static void widen(kw_numbering *numbering, int low, int high) {
    if (high > low && high - low > numbering->bandwidth)
        numbering->bandwidth = high - low;
}

static void find_bandwidth(const numberer *work) {
    kw_numbering *numbering = work->numbering;
    const kw_space *space = work->space;
    for (int c = 0; c < space->mesh.count; c++) {
        int low = INT_MAX, high = 0, slot = space->first[c] * work->unknowns;
        for (int s = numbering->starts[slot]; s < numbering->starts[slot + space->order * work->unknowns];
             s++) {
            int dof = numbering->shares[s].dof;
            low = dof < low ? dof : low;
            high = dof > high ? dof : high;
        }
        widen(numbering, low, high);
    }
    const kw_boundary *boundary = work->boundary;
    for (int n = 0; n < boundary->free_count; n++)
        for (int k = 0; k < boundary->free_count; k++)
            if (boundary->coupled || boundary->sides[n] == boundary->sides[k])
                widen(numbering, numbering->free_dofs[n], numbering->free_dofs[k]);
}

kw_status kw_numbering_create(kw_arena *arena, const kw_form *form, const kw_space *space,
                              const kw_quadrature *quadrature, const kw_layout *layout,
                              const kw_boundary *boundary, kw_numbering *numbering, kw_error *error) {
    int slots = space->size * form->unknowns, end_slots = 2 * form->half_order * form->unknowns;
    *numbering = (kw_numbering){.starts = KW_NEW(arena, int, slots + 1),
                                .shares = KW_NEW(arena, kw_share, slots + end_slots * boundary->free_count),
                                .free_dofs = KW_NEW(arena, int, boundary->free_count)};
    numberer work = {space, boundary, form->unknowns, form->half_order, KW_NEW(arena, int, slots), numbering};
    if (!numbering->starts || !numbering->shares || !numbering->free_dofs || !work.dofs)
        return KW_FAIL_MEMORY(error);
    if (slots < end_slots)
        return KW_FAIL(error, KW_UNMET, "a basis of %d B-splines is too small for the conditions",
                       space->size);
    hold_at_cuts(&work, quadrature, layout);
    number_dofs(&work);
    fill_shares(&work);
    find_bandwidth(&work);
    return KW_OK;
}

void kw_numbering_expand(const kw_numbering *numbering, int slots, int stride, const double *vectors,
                         double *coefficients) {
    for (int slot = 0; slot < slots; slot++) {
        double *restrict row = coefficients + (ptrdiff_t)slot * stride;
        for (int n = numbering->starts[slot]; n < numbering->starts[slot + 1]; n++) {
            kw_share share = numbering->shares[n];
            const double *restrict vector = vectors + (ptrdiff_t)share.dof * stride;
            for (int s = 0; s < stride; s++)
                row[s] += share.weight * vector[s];
        }
    }
}
