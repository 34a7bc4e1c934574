/* Steps carried out on a block of points, four at a time. Every count here is a multiple of four. */
#ifndef KW_FORMULA_BLOCK_H
#define KW_FORMULA_BLOCK_H

#include "solver/formula/tape.h"

/* Fills row `position` of `rows` from its operands' rows, for any step but a leaf, table or callback. Sets
 * doubts[p] where an overflow or underflow in an operand could spoil the result and yet leave it finite. */
void kw_block_step(const kw_tape *tape, int position, size_t count, size_t stride, double *rows,
                   int64_t *doubts);
/* Sets doubts[p] where row[p] is not finite. */
void kw_block_doubt_failures(size_t count, const double *row, int64_t *doubts);

/* A function of one operand, and a^b, through the C library's vector routines where there are any. */
void kw_block_function(kw_op op, int order, size_t count, const double *a, double *results);
void kw_block_power(size_t count, const double *a, const double *b, double *results);

#endif
