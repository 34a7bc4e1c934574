/* The --vary flags of a sweep. */
#ifndef KW_CLI_VARY_H
#define KW_CLI_VARY_H

#include "solver/cli/arguments.h"
#include "solver/study/grid.h"

/* A complete grid, in the arena, with an axis for each of the flag's values. */
kw_status kw_vary_grid(kw_arena *arena, const kw_problem *problem, const kw_flag *flag, kw_grid *grid,
                       kw_error *error);

#endif
