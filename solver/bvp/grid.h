/* The discrete equations on one mesh. Components of order k are tested against the splines of order k - 1,
 * which leaves one row a component for the conditions. On a piecewise mesh that is Gauss collocation. */
#ifndef KW_BVP_GRID_H
#define KW_BVP_GRID_H

#include "solver/bvp/solution.h"
#include "solver/bvp/task.h"

enum {
    KW_BVP_MAX_LANES = KW_SPACE_MAX_ORDER
};

/* A run of cells that one program evaluates at once. */
typedef struct kw_bvp_batch {
    int first_cell, cell_count;
    size_t points; /* the length of one slot's or output's row */
    const kw_program *program;
    double *x, *slots, *outputs;
} kw_bvp_batch;

/* A linearised condition. gradients[side][c * order + i] belongs to component c and B-spline i of
 * cells[side]. */
typedef struct kw_bvp_row {
    int cells[2]; /* -1 for a side that plays no part */
    double *gradients[2];
} kw_bvp_row;

/* Where conditions hold: the two ends, or the two sides of a break. */
typedef struct kw_bvp_site {
    const kw_bvp_formulas *formulas;
    int cells[2], first_row;
    double *tables[2]; /* values and slopes of the cell's B-splines at the point */
    double *inputs, *outputs;
} kw_bvp_site;

/* A load is a right-hand side: [cell][component][lane] at the quadrature points, and then the rows. */
typedef struct kw_bvp_grid {
    kw_arena arena;
    kw_bvp_task *task;
    kw_bvp_solution solution;
    int cell_count, components;
    int points, lanes; /* on a cell; the lanes beyond the points repeat the last one */
    double nodes[KW_BVP_MAX_LANES], weights[KW_BVP_MAX_LANES];
    double *bernstein; /* [derivative][B-spline][lane] on [0, 1] */
    double *tables;    /* the same for each cell, unless the mesh is piecewise */
    kw_bvp_batch *batches;
    int batch_count, *batch_of;
    kw_bvp_site *sites;
    kw_bvp_row *rows;
    int site_count, row_count, load_size;
    double *homotopy_load;
    struct kw_bvp_jacobian *jacobian;

    double *peaks;                        /* [cell][component], as of the last kw_bvp_rescale */
    double scales[KW_BVP_MAX_COMPONENTS]; /* what errors in each component are measured against */
    double defect;                        /* the relative error that Newton's method left */
    double *spare_load, *spare_peaks;
    double *load, *step; /* room for a load, and for coefficients */
} kw_bvp_grid;

/* The solution starts from `from`, or at zero if that is NULL. */
kw_status kw_bvp_grid_create(kw_bvp_task *task, const kw_mesh *mesh, int order, const kw_bvp_solution *from,
                             kw_bvp_grid **grid);
void kw_bvp_grid_destroy(kw_bvp_grid *grid);
/* Carries the solution over to another mesh. A failure leaves *grid as it was. */
kw_status kw_bvp_grid_replace(kw_bvp_grid **grid, const kw_mesh *mesh, int order);

/* The most cells that a grid of this order may have. */
int kw_bvp_cell_limit(const kw_bvp_task *task, int order);

/* [component][lane] on one cell. `slopes` may be NULL. */
void kw_bvp_grid_sample(const kw_bvp_grid *grid, int cell, const double *coefficients, double *values,
                        double *slopes);

/* Counts the time that a step takes on each cell. A large grid leaves the cache. */
static inline void kw_bvp_charge(const kw_bvp_grid *grid, double nanoseconds) {
    grid->task->work += nanoseconds * (grid->cell_count + 3) * (grid->cell_count > 500 ? 2 : 1);
}

static inline const kw_cell *kw_bvp_cell(const kw_bvp_grid *grid, int cell) {
    return &grid->solution.space.mesh.cells[cell];
}

/* A residual or, after those, an entry of the Jacobian on a cell's lanes, as of the last residual. */
static inline const double *kw_bvp_output(const kw_bvp_grid *grid, int cell, int output) {
    const kw_bvp_batch *batch = &grid->batches[grid->batch_of[cell]];
    return batch->outputs + (size_t)output * batch->points + (cell - batch->first_cell) * grid->lanes;
}

static inline const double *kw_bvp_watched(const kw_bvp_grid *grid, int cell, int index) {
    const kw_bvp_formulas *equations = &grid->task->system.equations;
    return kw_bvp_output(grid, cell, equations->row_count + equations->term_count + index);
}

static inline int kw_bvp_load_index(const kw_bvp_grid *grid, int cell, int component) {
    return (cell * grid->components + component) * grid->lanes;
}

static inline int kw_bvp_first_row_index(const kw_bvp_grid *grid) {
    return kw_bvp_load_index(grid, grid->cell_count, 0);
}

#endif
