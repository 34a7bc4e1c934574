#include "solver/bvp/seams.h"

#include "solver/bvp/anchors.h"
#include "solver/bvp/measure.h"

double kw_bvp_slope_at_edge(const kw_bvp_grid *grid, int cell, int component, int side) {
    const kw_space *space = &grid->solution.space;
    int degree = space->order - 1;
    const double *own = grid->solution.coefficients + component * space->size + space->first[cell];
    own += side * (degree - 1);
    return degree * (own[1] - own[0]) / kw_cell_width(kw_bvp_cell(grid, cell));
}

void kw_bvp_read_seams(const kw_bvp_grid *grid, double *errors) {
    const kw_bvp_system *system = &grid->task->system;
    /* A step in an unknown moves with the error that it causes, and so adds to it. */
    double feedback = system->has_step ? 4 : 1;
    errors[0] = 0;
    for (int right = 1; right < grid->cell_count; right++) {
        errors[right] = 0;
        const kw_bvp_anchor *anchor = kw_bvp_anchor_at(grid->task, kw_bvp_cell(grid, right), 0);
        for (int j = 0; j < system->unknowns && !(anchor && anchor->broken); j++) {
            int c = kw_bvp_last_component(system, j);
            double jump =
                fabs(kw_bvp_slope_at_edge(grid, right, c, 0) - kw_bvp_slope_at_edge(grid, right - 1, c, 1));
            double width =
                fmin(kw_cell_width(kw_bvp_cell(grid, right - 1)), kw_cell_width(kw_bvp_cell(grid, right)));
            for (int cell = right - 1; cell <= right; cell++) {
                double own = kw_cell_width(kw_bvp_cell(grid, cell));
                /* The slope on the thinner cell has rounding noise of its own. */
                double noise = 1e-14 * grid->points * grid->peaks[right * grid->components + c] / width;
                if (jump > noise)
                    errors[cell] = fmax(errors[cell], feedback * jump * grid->nodes[0] * own /
                                                          kw_bvp_local_scale(grid, cell, c));
            }
        }
    }
}
