#include "solver/galerkin/quadrature.h"

#include "solver/galerkin/doubt.h"

#include <math.h>

enum {
    BATCH = 64,
    MAX_DEPTH = 48,      /* of halving */
    MAX_TIP_DEPTH = 300, /* of quartering towards a singular site */
    SPARE_CELLS = 20000
};

typedef struct builder {
    kw_arena *arena;
    kw_integrand *integrand;
    const kw_layout *layout;
    kw_doubter doubter;
    kw_panel_rule *legendre, *jacobi;
    kw_quadrature *result;
    int splits_left;
    kw_error *error;
} builder;

kw_status kw_refuse_leading_sign(const char *variable, double x, kw_error *error) {
    return KW_FAIL(
        error, KW_UNMET,
        "the leading coefficient changes sign (it has the other sign at %s = %.8g), so the spectrum "
        "is unbounded below",
        variable, x);
}

kw_status kw_refuse_weight_sign(const char *variable, double x, kw_error *error) {
    return KW_FAIL(
        error, KW_UNMET,
        "the eigenvalue's weight has the wrong sign for the leading coefficient at %s = %.8g, so the "
        "spectrum is unbounded below; -u'' = E*u has the right signs",
        variable, x);
}

static kw_status check_values(const builder *work, const kw_cell *cell, const kw_panel *panel) {
    const kw_integrand *integrand = work->integrand;
    const kw_sampler *sampler = &integrand->sampler;
    double d[KW_RULE_MAX_POINTS];
    kw_panel_points(panel, cell->from, cell->to, d);
    for (int slot = 0; slot < integrand->weak_slots; slot++)
        for (int p = 0; p < (integrand->constant[slot] ? 1 : panel->rule->count); p++)
            if (!isfinite(kw_panel_values(panel, slot)[p]))
                return kw_sampler_refuse(sampler, panel->stretch, sampler->nodes[slot], d[p], work->error);
    for (const kw_entry *entry = integrand->weak.items; entry < integrand->weak.items + integrand->weak.count;
         entry++) {
        bool leading = entry->of.test == integrand->form->half_order;
        int slot = leading ? entry->a : entry->b;
        if (entry->of.row != entry->of.column || entry->of.test != entry->of.trial || slot < 0)
            continue;
        for (int p = 0; p < (integrand->constant[slot] ? 1 : panel->rule->count); p++)
            if (kw_panel_values(panel, slot)[p] < 0)
                return (leading ? kw_refuse_leading_sign
                                : kw_refuse_weight_sign)(sampler->variable, cell->origin + d[p], work->error);
    }
    return KW_OK;
}

static kw_status choose_rule(builder *work, const kw_cell *cell, kw_panel *panel) {
    panel->rule = work->legendre;
    for (int side = 0; side < 2; side++) {
        const kw_site *site = kw_layout_singular_site(work->layout, panel->stretch, cell, side);
        if (!site)
            continue;
        panel->tip = &site->tips[1 - side];
        panel->mirrored = side == 1;
        if (panel->tip->power == 0)
            continue;
        if (!work->jacobi || work->jacobi->power != panel->tip->power) {
            if (!(work->jacobi = KW_NEW(work->arena, kw_panel_rule, 1)))
                return KW_FAIL_MEMORY(work->error);
            KW_TRY(kw_panel_rule_create(work->legendre->count, panel->tip->power, work->jacobi, work->error));
        }
        panel->rule = work->jacobi;
    }
    return KW_OK;
}

/* Fills the panels of up to BATCH cells of one stretch. */
static kw_status sample(builder *work, int count, const kw_cell *cells, kw_panel *panels) {
    int points = work->legendre->count, pitch = count * points;
    double d[BATCH * KW_RULE_MAX_POINTS];
    double *values = KW_NEW(work->arena, double, pitch * work->integrand->sampler.count);
    if (!values)
        return KW_FAIL_MEMORY(work->error);
    for (int c = 0; c < count; c++) {
        KW_TRY(choose_rule(work, &cells[c], &panels[c]));
        kw_panel_points(&panels[c], cells[c].from, cells[c].to, d + c * points);
        panels[c].values = values + c * points;
        panels[c].pitch = pitch;
    }
    KW_TRY(kw_sampler_run(&work->integrand->sampler, panels[0].stretch, pitch, d, values, work->error));
    for (int c = 0; c < count; c++)
        KW_TRY(check_values(work, &cells[c], &panels[c]));
    return KW_OK;
}

static kw_status keep(builder *work, kw_cell cell, kw_panel panel) {
    kw_quadrature *result = work->result;
    size_t count = (size_t)result->mesh.count;
    int capacity = result->mesh.capacity;
    KW_TRY(kw_doubter_record(&work->doubter, &cell, &panel, work->error));
    KW_TRY(kw_mesh_append(work->arena, &result->mesh, cell, work->error));
    if (result->mesh.capacity != capacity)
        result->panels =
            kw_arena_grow(work->arena, result->panels, count, (size_t)result->mesh.capacity, sizeof panel);
    if (!result->panels)
        return KW_FAIL_MEMORY(work->error);
    result->panels[count] = panel;
    return KW_OK;
}

static bool is_sampled_finitely(const builder *work, const kw_panel *panel) {
    for (int slot = 0; slot < work->integrand->weak_slots; slot++)
        if (fabs(kw_panel_values(panel, slot)[0]) > 1e280)
            return false;
    return true;
}

static kw_status settle(builder *work, kw_cell cell, kw_panel panel, int depth) {
    bool resolved = true, touches = panel.tip && (cell.from == 0 || cell.to == 0);
    KW_TRY(kw_doubter_judge(&work->doubter, &cell, &panel, depth == 0, &resolved, work->error));
    double middle = touches ? (cell.from + cell.to) / 4 : cell.from + kw_cell_width(&cell) / 2;
    bool can_split = touches ? depth < MAX_TIP_DEPTH && !panel.tip->wall && fabs(middle) > 1e-140 &&
                                   is_sampled_finitely(work, &panel)
                             : depth < MAX_DEPTH && kw_cell_width(&cell) > 1e-12 * fabs(middle);
    if (resolved || !can_split || work->splits_left == 0)
        return keep(work, cell, panel);
    work->splits_left--;
    kw_cell parts[2] = {{cell.origin, cell.from, middle, cell.joint},
                        {cell.origin, middle, cell.to, KW_JOINT_NONE}};
    kw_panel panels[2] = {{.stretch = panel.stretch, .tip = panel.tip},
                          {.stretch = panel.stretch, .tip = panel.tip}};
    KW_TRY(sample(work, 2, parts, panels));
    for (int i = 0; i < 2; i++) {
        bool leaves_tip = touches && parts[i].from != 0 && parts[i].to != 0;
        KW_TRY(settle(work, parts[i], panels[i], leaves_tip ? MAX_DEPTH - 16 : depth + 1));
    }
    return KW_OK;
}

static bool could_miss_feature(const kw_layout *layout, const kw_cell *cell) {
    double width = kw_cell_width(cell);
    for (int f = 0; f < layout->feature_count; f++) {
        double centre = layout->features[f].x - cell->origin;
        double distance = fmax(0, fmax(cell->from - centre, centre - cell->to));
        if (width > 4 * layout->features[f].width + 2 * distance)
            return width > 1e-12 * fabs(cell->from);
    }
    return false;
}

static kw_status halve_near_features(builder *work, kw_cell cell, kw_mesh *mesh) {
    if (!could_miss_feature(work->layout, &cell))
        return kw_mesh_append(work->arena, mesh, cell, work->error);
    double middle = cell.from + kw_cell_width(&cell) / 2;
    KW_TRY(halve_near_features(work, (kw_cell){cell.origin, cell.from, middle, cell.joint}, mesh));
    return halve_near_features(work, (kw_cell){cell.origin, middle, cell.to, KW_JOINT_NONE}, mesh);
}

/* What sampling cannot find: the knots of tables, and features narrower than the points' spacing. */
static kw_status split_at_landmarks(builder *work, const kw_mesh *mesh, kw_mesh *split) {
    const kw_layout *layout = work->layout;
    int k = 0;
    for (int c = 0; c < mesh->count; c++) {
        kw_cell rest = mesh->cells[c];
        for (; k < layout->knot_count && layout->knots[k] - rest.origin < rest.to; k++) {
            double knot = layout->knots[k] - rest.origin;
            if (knot <= rest.from)
                continue;
            KW_TRY(halve_near_features(work, (kw_cell){rest.origin, rest.from, knot, rest.joint}, split));
            rest = (kw_cell){rest.origin, knot, rest.to, KW_JOINT_NONE};
        }
        KW_TRY(halve_near_features(work, rest, split));
    }
    return KW_OK;
}

static kw_status settle_all(builder *work, const kw_mesh *mesh) {
    int stretch = 0;
    for (int first = 0, count = 0; first < mesh->count; first += count) {
        const kw_cell *cells = mesh->cells + first;
        kw_panel panels[BATCH];
        stretch = kw_layout_stretch_of(work->layout, cells, stretch);
        count = 0;
        do
            panels[count++] = (kw_panel){.stretch = stretch};
        while (count < BATCH && first + count < mesh->count &&
               kw_layout_stretch_of(work->layout, &cells[count], stretch) == stretch);
        KW_TRY(sample(work, count, cells, panels));
        for (int c = 0; c < count; c++)
            KW_TRY(settle(work, cells[c], panels[c], 0));
    }
    return KW_OK;
}

kw_status kw_quadrature_create(kw_arena *arena, kw_integrand *integrand, const kw_mesh *mesh,
                               const kw_quadrature_request *request, kw_quadrature *quadrature,
                               kw_error *error) {
    builder work = {.arena = arena,
                    .integrand = integrand,
                    .layout = integrand->sampler.layout,
                    .doubter = {.integrand = integrand,
                                .arena = arena,
                                .energy = request->energy,
                                .tolerance = request->tolerance,
                                .cancelling = request->cancelling,
                                .smooth = request->smooth},
                    .legendre = KW_NEW(arena, kw_panel_rule, 1),
                    .result = quadrature,
                    .splits_left = SPARE_CELLS / integrand->form->unknowns + 4 * mesh->count,
                    .error = error};
    kw_mesh split = {0};
    if (work.layout->knot_count > 0 || work.layout->feature_count > 0) {
        KW_TRY(split_at_landmarks(&work, mesh, &split));
        mesh = &split;
    }
    int capacity = mesh->count + 8;
    *quadrature = (kw_quadrature){
        {KW_NEW(arena, kw_cell, capacity), 0, capacity}, KW_NEW(arena, kw_panel, capacity), request->points};
    if (!work.legendre || !quadrature->mesh.cells || !quadrature->panels)
        return KW_FAIL_MEMORY(error);
    KW_TRY(kw_panel_rule_create(request->points, 0, work.legendre, error));
    KW_TRY(kw_doubter_prepare(&work.doubter, request->points, error));
    return settle_all(&work, mesh);
}
