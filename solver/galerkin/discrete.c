#include "solver/galerkin/discrete.h"

#include "lib/element.h"

enum {
    MAX_KEPT_TABLE_ENTRIES = 1 << 21
};

/* The first cell of a stretch or of those after it. */
static int first_cell_from(const kw_quadrature *quadrature, int stretch) {
    int low = 0, high = quadrature->mesh.count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (quadrature->panels[middle].stretch < stretch)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void place_contacts(kw_discrete *discrete) {
    const kw_form *form = discrete->integrand->form;
    const kw_layout *layout = discrete->integrand->sampler.layout;
    const kw_quadrature *quadrature = &discrete->quadrature;
    for (const kw_contact *contact = form->contacts; contact < form->contacts + form->contact_count;
         contact++) {
        int after = layout->sites[contact->site].stretch, cell = first_cell_from(quadrature, after);
        int side = cell == quadrature->mesh.count;
        cell -= side;
        const kw_cell *edges = &quadrature->mesh.cells[cell];
        const kw_stretch *stretch = &layout->stretches[quadrature->panels[cell].stretch];
        if (stretch->sites[side] == contact->site && stretch->edges[side] == (side ? edges->to : edges->from))
            discrete->point_terms[discrete->point_term_count++] =
                (kw_point_term){contact->of, cell, side, contact->a, contact->b};
    }
}

static void tabulate(const kw_discrete *discrete, int cell, double *table) {
    double points[KW_RULE_MAX_POINTS];
    kw_panel_points(&discrete->quadrature.panels[cell], 0, kw_cell_width(&discrete->space.mesh.cells[cell]),
                    points);
    kw_space_tabulate(&discrete->space, cell, discrete->quadrature.points, points, discrete->derivatives,
                      table);
}

kw_status kw_discrete_create(kw_arena *arena, kw_integrand *integrand, const kw_boundary *boundary,
                             const kw_mesh *mesh, int order, const kw_quadrature_request *request,
                             int spare_point_terms, kw_discrete *discrete, kw_error *error) {
    const kw_form *form = integrand->form;
    *discrete = (kw_discrete){.integrand = integrand,
                              .boundary = boundary,
                              .derivatives = form->half_order * (integrand->strong.count > 0 ? 2 : 1)};
    kw_quadrature *quadrature = &discrete->quadrature;
    KW_TRY(kw_quadrature_create(arena, integrand, mesh, request, quadrature, error));
    KW_TRY(kw_space_create(arena, &quadrature->mesh, order, form->half_order, &discrete->space, error));
    KW_TRY(kw_numbering_create(arena, form, &discrete->space, quadrature, integrand->sampler.layout, boundary,
                               &discrete->numbering, error));
    int cells = quadrature->mesh.count;
    discrete->table_size = (discrete->derivatives + 1) * request->points * kw_element_stride(order);
    discrete->tables_kept = cells <= MAX_KEPT_TABLE_ENTRIES / discrete->table_size;
    discrete->tables = kw_arena_reserve(arena, discrete->tables_kept ? (size_t)cells : 1,
                                        (size_t)discrete->table_size * sizeof(double));
    discrete->point_terms = KW_NEW(arena, kw_point_term, form->contact_count + spare_point_terms);
    if (!discrete->tables || !discrete->point_terms)
        return KW_FAIL_MEMORY(error);
    for (int c = 0; c < cells && discrete->tables_kept; c++)
        tabulate(discrete, c, discrete->tables + c * discrete->table_size);
    place_contacts(discrete);
    return KW_OK;
}

const double *kw_discrete_table(const kw_discrete *discrete, int cell) {
    if (discrete->tables_kept)
        return discrete->tables + cell * discrete->table_size;
    tabulate(discrete, cell, discrete->tables);
    return discrete->tables;
}

void kw_discrete_edge_table(const kw_discrete *discrete, int cell, int side, double *table) {
    double point = side ? kw_cell_width(&discrete->space.mesh.cells[cell]) : 0;
    kw_space_tabulate(&discrete->space, cell, 1, &point, discrete->integrand->form->half_order, table);
}
