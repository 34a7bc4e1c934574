/* Why an operation gave no finite real. */
#ifndef KW_FORMULA_EXPLAIN_H
#define KW_FORMULA_EXPLAIN_H

#include "solver/formula/graph.h"

#include <stddef.h>

/* `b` matters only to an operation with two operands. */
void kw_explain_operation(kw_op op, double a, double b, char *text, size_t size);

#endif
