/* Matrices in the Matrix Market exchange format. */
#ifndef KW_REPORT_MATRIX_MARKET_H
#define KW_REPORT_MATRIX_MARKET_H

#include <knotwave/band.h>

#include <stdio.h>

/* The non-zero entries, to 17 digits; of a symmetric matrix, the lower triangle. `comment` may be NULL. */
void kw_write_matrix_market(FILE *stream, const kw_band *matrix, const char *comment);

#endif
