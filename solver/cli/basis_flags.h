/* The flags of `knotwave basis`, and the basis that they describe. */
#ifndef KW_CLI_BASIS_FLAGS_H
#define KW_CLI_BASIS_FLAGS_H

#include "solver/cli/arguments.h"

#include <knotwave/basis.h>

enum {
    KW_BASIS_FLAG_ORDER,
    KW_BASIS_FLAG_DEGREE,
    KW_BASIS_FLAG_KNOTS,
    KW_BASIS_FLAG_DOMAIN,
    KW_BASIS_FLAG_INTERVALS,
    KW_BASIS_FLAG_SPACING,
    KW_BASIS_FLAG_SAS,
    KW_BASIS_FLAG_INTERIOR,
    KW_BASIS_FLAG_AT,
    KW_BASIS_FLAG_SAMPLES,
    KW_BASIS_FLAG_DERIVATIVE,
    KW_BASIS_FLAG_QUADRATURE,
    KW_BASIS_FLAG_MATRIX,
    KW_BASIS_FLAG_FORMAT,
    KW_BASIS_FLAG_OUTPUT,
    KW_BASIS_FLAG_PLOT,
    KW_BASIS_FLAG_COUNT
};

/* Also refuses flags that do not go together. */
kw_status kw_basis_flags_parse(kw_arena *arena, int argc, char **argv, kw_flag flags[KW_BASIS_FLAG_COUNT],
                               kw_error *error);

/* The caller owns *basis. `range` is where samples are taken. */
kw_status kw_basis_from_flags(kw_arena *arena, const kw_flag *flags, kw_basis **basis, double range[2],
                              kw_error *error);

#endif
