#include "solver/galerkin/sizing.h"

#include <math.h>

/* What refinement allows; it never coarsens a mesh that was planned to grow more gently. */
static const double STEEPEST_GROWTH = 0.6;

static int joint_before(const kw_layout *layout, int stretch) {
    int site = layout->stretches[stretch].sites[0];
    return site < 0 ? KW_JOINT_SIMPLE : layout->sites[site].joint;
}

/* From one mark to the next. */
static double distance(const kw_layout *layout, const kw_size_mark *mark) {
    if (mark[0].stretch == mark[1].stretch)
        return mark[1].d - mark[0].d;
    return joint_before(layout, mark[1].stretch) == KW_JOINT_CUT ? INFINITY : 0;
}

static void smooth(const kw_layout *layout, int count, kw_size_mark *marks, double growth) {
    double length = 0;
    for (int i = 0; i + 1 < count; i++)
        length += marks[i].stretch == marks[i + 1].stretch ? marks[i + 1].d - marks[i].d : 0;
    for (int i = 0; i < count; i++)
        marks[i].size = fmax(fmin(marks[i].size, length), 1e-13 * fabs(marks[i].d));
    for (int i = 1; i < count; i++)
        marks[i].size = fmin(marks[i].size, marks[i - 1].size + growth * distance(layout, &marks[i - 1]));
    for (int i = count - 2; i >= 0; i--)
        marks[i].size = fmin(marks[i].size, marks[i + 1].size + growth * distance(layout, &marks[i]));
}

/* ∫ dx / size, from one mark to the next. */
static double intervals_after(const kw_size_mark *mark) {
    double growth = (mark[1].size - mark[0].size) / mark[0].size;
    double ratio =
        fabs(growth) < 1e-2 ? 1 - growth * (0.5 - growth / 3) : log(mark[1].size / mark[0].size) / growth;
    return (mark[1].d - mark[0].d) / mark[0].size * ratio;
}

/* The point that lies `share` of those intervals on. It is measured from the finer mark, for its digits. */
static double point_after(const kw_size_mark *mark, double share) {
    if (fabs(mark[1].size - mark[0].size) <= 1e-6 * mark[0].size)
        return mark[0].d + share * (mark[1].d - mark[0].d);
    bool backwards = mark[1].size < mark[0].size;
    const kw_size_mark *fine = mark + backwards, *coarse = mark + !backwards;
    double ratio = coarse->size / fine->size;
    return fine->d + (coarse->d - fine->d) * (pow(ratio, backwards ? 1 - share : share) - 1) / (ratio - 1);
}

static kw_status fill_stretch(kw_arena *arena, const kw_layout *layout, int count, const kw_size_mark *marks,
                              double *spans, kw_mesh *mesh, kw_error *error) {
    double total = 0;
    for (int i = 0; i + 1 < count; i++)
        total += spans[i] = intervals_after(&marks[i]);
    if (!(total + mesh->count <= KW_MAX_INTERVALS))
        return KW_FAIL(error, KW_UNMET, "the states need more than the limit of %d knot intervals",
                       KW_MAX_INTERVALS);
    int intervals = total < 1 ? 1 : (int)ceil(total - 0.02), i = 0;
    kw_cell cell = {.origin = layout->stretches[marks->stretch].origin,
                    .from = marks->d,
                    .joint = joint_before(layout, marks->stretch)};
    double passed = 0;
    for (int n = 1; n <= intervals; n++) {
        double goal = total * n / intervals;
        for (; i + 2 < count && passed + spans[i] < goal; i++)
            passed += spans[i];
        cell.to = n == intervals ? marks[count - 1].d : point_after(&marks[i], (goal - passed) / spans[i]);
        if (!(cell.to > cell.from) || (n < intervals && cell.to >= marks[count - 1].d))
            continue;
        KW_TRY(kw_mesh_append(arena, mesh, cell, error));
        cell = (kw_cell){.origin = cell.origin, .from = cell.to, .joint = KW_JOINT_SIMPLE};
    }
    return KW_OK;
}

kw_status kw_mesh_from_sizes(kw_arena *arena, const kw_layout *layout, int count, kw_size_mark *marks,
                             double growth, kw_mesh *mesh, kw_error *error) {
    double *spans = KW_NEW(arena, double, count);
    if (!spans)
        return KW_FAIL_MEMORY(error);
    smooth(layout, count, marks, growth);
    *mesh = (kw_mesh){0};
    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count && marks[end].stretch == marks[first].stretch)
            end++;
        if (end - first > 1)
            KW_TRY(fill_stretch(arena, layout, end - first, marks + first, spans, mesh, error));
    }
    return KW_OK;
}

kw_status kw_mesh_rescale(kw_arena *arena, const kw_layout *layout, const kw_mesh *mesh,
                          const double *factors, kw_mesh *rescaled, kw_error *error) {
    kw_size_mark *marks = KW_NEW(arena, kw_size_mark, mesh->count + 2 * layout->stretch_count);
    if (!marks)
        return KW_FAIL_MEMORY(error);
    int count = 0, stretch = kw_layout_stretch_of(layout, mesh->cells, 0);
    for (int c = 0; c < mesh->count; c++) {
        const kw_cell *cell = &mesh->cells[c];
        double width = kw_cell_width(cell);
        int next = c + 1 < mesh->count ? kw_layout_stretch_of(layout, cell + 1, stretch) : -1;
        bool starts = count == 0 || marks[count - 1].stretch != stretch, ends = next != stretch;
        /* A stretch may be thinner than its functions need; that should not crowd its neighbours. */
        double size = starts && ends && factors[c] >= 1 ? INFINITY : width * factors[c];
        /* Beside a singular site the factor holds at the site, and the mesh is graded from there. */
        bool tips[2] = {kw_layout_singular_site(layout, stretch, cell, 0),
                        kw_layout_singular_site(layout, stretch, cell, 1)};
        double inner = tips[0] || tips[1] ? fmax(size, width / 2) : size;
        if (starts)
            marks[count++] = (kw_size_mark){stretch, cell->from, tips[0] ? size : inner};
        marks[count++] = (kw_size_mark){stretch, cell->from + width / 2, inner};
        if (ends)
            marks[count++] = (kw_size_mark){stretch, cell->to, tips[1] ? size : inner};
        stretch = next;
    }
    return kw_mesh_from_sizes(arena, layout, count, marks, STEEPEST_GROWTH, rescaled, error);
}
