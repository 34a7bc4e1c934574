/* Expressions compiled for evaluation over arrays of points. */
#ifndef KW_FORMULA_PROGRAM_H
#define KW_FORMULA_PROGRAM_H

#include "lib/arena.h"
#include "solver/formula/graph.h"

#include <stddef.h>

/* Immutable, so threads may share one. It lives in its arena, and needs the graph's tables and callbacks. */
typedef struct kw_program kw_program;

/* `inputs` lists the leaves, other than the variable, whose values a run supplies. Fails if the graph has. */
kw_status kw_program_compile(kw_arena *arena, const kw_graph *graph, int output_count, const kw_node *outputs,
                             int input_count, const kw_node *inputs, const kw_program **program,
                             kw_error *error);

/* outputs[k * count + p] is output k at x[p], given inputs[i * count + p]. Overflow or underflow on the way
 * does not spoil a result that a double can hold: exp(x)/(1 + exp(x)) is 1 at x = 1e9. Results may still be
 * NaN or infinite. Fails only if a callback does, or memory runs out. */
kw_status kw_program_run(const kw_program *program, size_t count, const double *x, const double *inputs,
                         double *outputs, kw_error *error);

/* Like a run, but gives a first-order bound on each output's absolute rounding error, an ulp of x included.
 */
kw_status kw_program_rounding(const kw_program *program, size_t count, const double *x, const double *inputs,
                              double *bounds, kw_error *error);

/* The value of an expression in the variable alone at one point, with no compiling. NaN on any failure. */
double kw_evaluate(const kw_graph *graph, kw_node node, double x);

/* Why `node` is no finite real at x, such as "sqrt of a negative number (-0.25)". */
void kw_explain_failure(const kw_graph *graph, kw_node node, double x, char *text, size_t size);

#endif
