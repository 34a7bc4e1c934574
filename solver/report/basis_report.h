/* What `knotwave basis` prints. */
#ifndef KW_REPORT_BASIS_REPORT_H
#define KW_REPORT_BASIS_REPORT_H

#include "lib/arena.h"
#include "solver/report/output.h"

#include <knotwave/basis.h>

#include <stdbool.h>

/* A basis, and those of its three parts that were asked for: values, quadrature and a matrix. */
typedef struct kw_basis_report {
    const kw_basis *basis;
    bool sas; /* show the knots as SAS counts them, without the outermost */
    size_t point_count;
    double *points;
    int derivative;
    size_t node_count;
    double *nodes, *weights;
    const char *matrix_title;
    kw_band matrix;
} kw_basis_report;

/* CSV holds one table, so it takes at most one part; with none it lists the B-splines' supports. */
kw_status kw_basis_report_write(kw_arena *arena, FILE *stream, kw_report_format format,
                                const kw_basis_report *report, kw_error *error);

#endif
