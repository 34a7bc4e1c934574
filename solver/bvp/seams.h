/* Kinks and jumps that hide between a cell's edge and its nearest collocation point. */
#ifndef KW_BVP_SEAMS_H
#define KW_BVP_SEAMS_H

#include "solver/bvp/grid.h"

/* For each cell, the relative error that the mismatch of top derivatives at its edges can stand for. */
void kw_bvp_read_seams(const kw_bvp_grid *grid, double *errors);

/* A component's slope at the left (0) or right (1) edge of a cell of a piecewise mesh. */
double kw_bvp_slope_at_edge(const kw_bvp_grid *grid, int cell, int component, int side);

#endif
