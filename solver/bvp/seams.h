/* Kinks and jumps that hide between a cell's edge and its nearest collocation point. */
#ifndef KW_BVP_SEAMS_H
#define KW_BVP_SEAMS_H

#include "solver/bvp/grid.h"

/* For each cell, the relative error that the mismatch of top derivatives at its edges can stand for. */
void kw_bvp_read_seams(const kw_bvp_grid *grid, double *errors);

#endif
