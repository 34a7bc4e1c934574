/* Units of energy, length and mass, from CODATA 2022. */
#ifndef KW_PROBLEM_UNITS_H
#define KW_PROBLEM_UNITS_H

#include <knotwave/error.h>

typedef enum kw_dimension {
    KW_ENERGY,
    KW_LENGTH,
    KW_MASS
} kw_dimension;

typedef struct kw_unit {
    const char *name;
    double size;           /* in hartree, bohr or electron masses */
    const char *spellings; /* the others, each followed by a space */
} kw_unit;

/* A NULL name is the atomic unit. A failure lists the units that there are. */
kw_status kw_unit_find(kw_dimension dimension, const char *name, const kw_unit **unit, kw_error *error);

#endif
