/* The matrices of a form: the sums over cells of ∫ c B_i^(test) B_j^(trial). */
#include "solver/galerkin/discrete.h"

#include "lib/element.h"
#include "lib/lanes.h"

#include <string.h>

enum {
    MAX_BLOCK = KW_SPACE_MAX_ORDER * KW_SPACE_MAX_ORDER,
    MAX_BAND_ENTRIES = 100000000
};

static void add_symmetric(kw_band *band, int row, int column, double value) {
    *kw_band_at(band, row > column ? row : column, row > column ? column : row) += value;
}

/* B-splines from..to - 1 of a cell, whose coefficients are themselves consecutive degrees of freedom. */
typedef struct plain_run {
    int from, to;
    int dof; /* of the first coefficient */
} plain_run;

static plain_run plain_run_of(const kw_discrete *discrete, int first) {
    const kw_form *form = discrete->integrand->form;
    const kw_numbering *numbering = &discrete->numbering;
    int order = discrete->space.order, room = discrete->space.size - form->half_order - first;
    int from = first < form->half_order ? form->half_order - first : 0, to = room < order ? room : order;
    if (discrete->boundary->coupled || from >= to)
        return (plain_run){0};
    int start = numbering->starts[(first + from) * form->unknowns];
    if (numbering->starts[(first + to) * form->unknowns] - start != (to - from) * form->unknowns)
        return (plain_run){0};
    return (plain_run){from, to, numbering->shares[start].dof};
}

KW_INLINE void add_columns(int count, const double *block, int stride, double *columns, int band_stride) {
#pragma GCC unroll 16
    for (int j = 0; j < count; j++, block += stride + 1, columns += band_stride) {
        int i = 0;
        for (; i + 4 <= count - j; i += 4)
            KW_QUAD(columns + i) += KW_CONST_QUAD(block + i);
        for (; i < count - j; i++)
            columns[i] += block[i];
    }
}

/* Adds the lower triangle of a block to a band with one unknown. The usual orders are unrolled. */
KW_VECTOR_CLONES static void add_triangle(int count, const double *block, int stride, double *columns,
                                          int band_stride) {
    if (count == 8)
        add_columns(8, block, stride, columns, band_stride);
    else if (count == 12)
        add_columns(12, block, stride, columns, band_stride);
    else if (count == 16)
        add_columns(16, block, stride, columns, band_stride);
    else
        for (int j = 0; j < count; j++)
            for (int i = j; i < count; i++)
                columns[j * band_stride + i - j] += block[j * stride + i];
}

static void scatter_plain(plain_run run, int unknowns, kw_pairing of, const double *block, int stride,
                          kw_band *band) {
    int count = run.to - run.from;
    block += run.from * (stride + 1);
    if (unknowns == 1) {
        add_triangle(count, block, stride, kw_band_at(band, run.dof, run.dof), band->stride);
        return;
    }
    for (int j = 0; j < count; j++)
        for (int i = of.row == of.column ? j : 0; i < count; i++)
            add_symmetric(band, run.dof + i * unknowns + of.row, run.dof + j * unknowns + of.column,
                          block[j * stride + i]);
}

/* Adds an entry between two slots, and its mirror image if they differ. */
static inline void add_between_slots(const kw_numbering *numbering, int row, int column, double value,
                                     kw_band *band) {
    for (int r = numbering->starts[row]; r < numbering->starts[row + 1]; r++) {
        int end = row == column ? r + 1 : numbering->starts[column + 1];
        for (int c = numbering->starts[column]; c < end; c++) {
            kw_share left = numbering->shares[r], right = numbering->shares[c];
            double twice = row != column && left.dof == right.dof ? 2 : 1;
            add_symmetric(band, left.dof, right.dof, twice * left.weight * right.weight * value);
        }
    }
}

/* Of a block between an unknown and itself only the lower triangle is read. */
static void scatter(const kw_discrete *discrete, int cell, kw_pairing of, const double *block,
                    kw_band *band) {
    const kw_numbering *numbering = &discrete->numbering;
    int order = discrete->space.order, stride = kw_element_stride(order), first = discrete->space.first[cell];
    int unknowns = discrete->integrand->form->unknowns;
    plain_run run = plain_run_of(discrete, first);
    scatter_plain(run, unknowns, of, block, stride, band);
    for (int j = 0; j < order && run.to - run.from < order; j++)
        for (int i = of.row == of.column ? j : 0; i < order; i++)
            if (i < run.from || j < run.from || i >= run.to || j >= run.to)
                add_between_slots(numbering, (first + i) * unknowns + of.row,
                                  (first + j) * unknowns + of.column, block[j * stride + i], band);
}

/* The entries from `entry` to `end` are those of one pair of unknowns; `part` is 0 for A and 1 for B. */
static void add_pair(kw_discrete *discrete, int cell, const double *table, const kw_entry *entry,
                     const kw_entry *end, int part) {
    const kw_panel *panel = &discrete->quadrature.panels[cell];
    int order = discrete->space.order, stride = kw_element_stride(order), count = panel->rule->count;
    double width = kw_cell_width(&discrete->space.mesh.cells[cell]);
    _Alignas(64) double block[MAX_BLOCK];
    double weights[KW_RULE_MAX_POINTS];
    kw_pairing pair = entry->of;
    bool started = false;
    for (; entry < end; entry++) {
        int slot = part ? entry->b : entry->a;
        if (slot < 0)
            continue;
        if (!started)
            memset(block, 0, sizeof(double) * (size_t)(order * stride));
        started = true;
        const double *values = kw_panel_values(panel, slot);
        for (int p = 0; p < count; p++)
            weights[p] = width * panel->rule->weights[p] * values[p];
        kw_element_accumulate(count, weights, order, table + entry->of.test * count * stride, order,
                              table + entry->of.trial * count * stride, pair.row == pair.column, block);
    }
    if (started)
        scatter(discrete, cell, pair, block, part ? &discrete->b : &discrete->a);
}

static void add_cell(kw_discrete *discrete, int cell) {
    const kw_entries *weak = &discrete->integrand->weak;
    const double *table = kw_discrete_table(discrete, cell);
    const kw_entry *end = weak->items;
    for (const kw_entry *entry = weak->items; entry < weak->items + weak->count; entry = end) {
        while (end < weak->items + weak->count && end->of.row == entry->of.row &&
               end->of.column == entry->of.column)
            end++;
        add_pair(discrete, cell, table, entry, end, 0);
        add_pair(discrete, cell, table, entry, end, 1);
    }
}

static void add_point_term(kw_discrete *discrete, const kw_point_term *term) {
    int order = discrete->space.order, stride = kw_element_stride(order);
    double table[3 * KW_SPACE_MAX_ORDER];
    kw_discrete_edge_table(discrete, term->cell, term->side, table);
    for (int part = 0; part < 2; part++) {
        double block[MAX_BLOCK] = {0};
        kw_element_accumulate(1, part ? &term->b : &term->a, order, table + term->of.test * stride, order,
                              table + term->of.trial * stride, 0, block);
        scatter(discrete, term->cell, term->of, block, part ? &discrete->b : &discrete->a);
    }
}

static void add_boundary(kw_discrete *discrete) {
    const kw_boundary *boundary = discrete->boundary;
    const int *dofs = discrete->numbering.free_dofs;
    for (int n = 0; n < boundary->free_count; n++) {
        for (int k = 0; k <= n; k++) {
            if (!boundary->coupled && boundary->sides[n] != boundary->sides[k])
                continue;
            add_symmetric(&discrete->a, dofs[n], dofs[k], boundary->a[n * boundary->free_count + k]);
            add_symmetric(&discrete->b, dofs[n], dofs[k], boundary->b[n * boundary->free_count + k]);
        }
    }
}

kw_status kw_discrete_assemble(kw_arena *arena, kw_discrete *discrete, kw_error *error) {
    int size = discrete->numbering.size, bandwidth = discrete->numbering.bandwidth;
    if (size > MAX_BAND_ENTRIES / (bandwidth + 1))
        return KW_FAIL(error, KW_UNMET, "%d unknowns with a bandwidth of %d are past the limit of %d entries",
                       size, bandwidth, MAX_BAND_ENTRIES);
    discrete->a = discrete->b = (kw_band){.rows = size, .columns = size, .lower = bandwidth, .symmetric = 1};
    KW_TRY(kw_band_allocate(arena, &discrete->a, error));
    KW_TRY(kw_band_allocate(arena, &discrete->b, error));
    for (int cell = 0; cell < discrete->space.mesh.count; cell++)
        add_cell(discrete, cell);
    for (int t = 0; t < discrete->point_term_count; t++)
        if (discrete->point_terms[t].of.row >= discrete->point_terms[t].of.column)
            add_point_term(discrete, &discrete->point_terms[t]);
    add_boundary(discrete);
    return KW_OK;
}
