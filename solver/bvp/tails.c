#include "solver/bvp/tails.h"

#include "solver/bvp/anchors.h"
#include "solver/bvp/measure.h"

#include <float.h>

enum {
    TERMS = 5
};

/* Only the unknowns are promised to the tolerance; the finer mesh that is handed out makes up for this. */
static const double slope_allowance = 30;
/* A jump inside a cell is misplaced by up to a quadrature weight, which costs far more than the tail shows.
 */
static const double jump_penalty = 300, slow_decay = 0.6;

/* table[k][i] is the Legendre coefficient of degree p - k of Bernstein polynomial i of degree p. */
typedef double tail_table[TERMS][KW_SPACE_MAX_ORDER];

static void tabulate(const kw_bvp_grid *grid, tail_table table) {
    int order = grid->solution.space.order, degree = order - 1;
    for (int q = 0; q < grid->points; q++) {
        double legendre[KW_SPACE_MAX_ORDER] = {1, 2 * grid->nodes[q] - 1};
        for (int n = 2; n < degree; n++)
            legendre[n] = ((2 * n - 1) * legendre[1] * legendre[n - 1] - (n - 1) * legendre[n - 2]) / n;
        for (int k = 1; k < TERMS; k++)
            for (int i = 0; i < order; i++)
                table[k][i] += (2 * (degree - k) + 1) * grid->weights[q] * legendre[degree - k] *
                               grid->bernstein[i * grid->lanes + q];
    }
    table[0][0] = 1;
    for (int i = 1; i <= degree; i++)
        table[0][0] *= (double)i / (degree + i);
    for (int i = 1; i <= degree; i++)
        table[0][i] = -table[0][i - 1] * (degree + 1 - i) / i;
}

/* Whether a derivative's own accuracy counts on a cell. It does not where it is rounding noise, nor where it
 * is unbounded, unless a condition says what it must be there. */
static bool slope_matters(const kw_bvp_grid *grid, int cell, int component, double size) {
    const kw_bvp_task *task = grid->task;
    const kw_cell *own = kw_bvp_cell(grid, cell);
    for (int side = 0; side < 2; side++) {
        const kw_bvp_anchor *anchor = kw_bvp_anchor_at(task, own, side);
        if (!anchor || !anchor->singular)
            continue;
        const double *peak = &grid->peaks[cell * grid->components + component];
        if (cell == side * (grid->cell_count - 1) && task->boundary.named[side][component])
            return true;
        bool unbounded = *peak > 1.02 * peak[side ? -grid->components : grid->components] &&
                         kw_cell_width(own) < 1e-3 * task->length;
        return !unbounded && kw_cell_width(own) > 1e-30 * task->length;
    }
    bool may_jump = task->system.has_step || task->system.has_callback;
    if (may_jump && size > 1e3 * DBL_EPSILON * kw_bvp_local_scale(grid, cell, component))
        return true; /* a jump on a thin cell is misplaced, and that acts far beyond the cell */
    int order = task->system.slots[component].order;
    for (int k = 0; k < order; k++)
        size *= kw_cell_width(own);
    return size >
           fmax(16 * DBL_EPSILON, 1e-5 * task->tolerance) * kw_bvp_local_scale(grid, cell, component - order);
}

/* Where a derivative is not resolved, its error does not average out over the cell, and may act on the
 * unknown over the whole domain. Two grids could agree on that by chance, so it is held to a smaller scale.
 */
static double aliasing_share(const kw_bvp_grid *grid, int cell, int component) {
    for (int side = 0; side < 2; side++) {
        const kw_bvp_anchor *anchor = kw_bvp_anchor_at(grid->task, kw_bvp_cell(grid, cell), side);
        if (anchor && anchor->singular)
            return slope_allowance;
    }
    int order = grid->task->system.slots[component].order;
    double share =
        kw_bvp_local_scale(grid, cell, component - order) / kw_bvp_local_scale(grid, cell, component);
    return fmax(share / pow(grid->task->length, order), 1e-3);
}

static void read_component(const kw_bvp_grid *grid, tail_table table, int cell, int component,
                           kw_bvp_tail *tail) {
    const kw_space *space = &grid->solution.space;
    const double *own = grid->solution.coefficients + component * space->size + space->first[cell];
    double a[TERMS] = {0};
    for (int i = 1; i < space->order; i++)
        for (int k = 0; k < TERMS; k++)
            a[k] += table[k][i] * (own[i] - own[0]);
    for (int k = 0; k < TERMS; k++)
        a[k] = fabs(a[k]);
    double decay = a[1] + a[2] < a[3] + a[4] ? sqrt((a[1] + a[2]) / (a[3] + a[4])) : 1;
    double error = (a[1] + decay * a[2]) * decay * decay / 2, pollution = a[0] > a[1] + a[2] ? a[0] : 0;
    double scale = kw_bvp_local_scale(grid, cell, component);
    bool unresolved = decay > slow_decay && error > 64 * DBL_EPSILON * scale;
    if (grid->task->rough && unresolved)
        error *= jump_penalty;
    if (grid->task->system.slots[component].order == 0)
        tail->last = fmax(tail->last, a[0] / scale);
    else if (slope_matters(grid, cell, component, error + pollution))
        scale *= unresolved && pollution == 0 ? aliasing_share(grid, cell, component) : slope_allowance;
    else
        return;
    if (error > tail->error * scale)
        tail->error = error / scale, tail->decay = decay;
    if (pollution > tail->pollution * scale)
        tail->pollution = pollution / scale;
}

void kw_bvp_read_tails(const kw_bvp_grid *grid, kw_bvp_tail *tails) {
    if (grid->solution.space.order < KW_BVP_LEAST_TAIL_ORDER)
        return;
    tail_table table = {{0}};
    tabulate(grid, table);
    for (int cell = 0; cell < grid->cell_count; cell++)
        for (int c = 0; c < grid->components; c++)
            read_component(grid, table, cell, c, &tails[cell]);
}
