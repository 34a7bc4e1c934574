/* A graph and a scope for the tests of formulas. */
#ifndef KW_TESTS_FORMULA_FIXTURE_H
#define KW_TESTS_FORMULA_FIXTURE_H

#include "solver/formula/calculus.h"
#include "solver/formula/parse.h"
#include "solver/formula/program.h"
#include "tests/support/suite.h"

#include <math.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

static kw_graph *graph;
static kw_arena arena;
static kw_name names[9];
static kw_scope scope;

/* x is the variable, u and ψ are unknowns, E is the eigenvalue, a = 3, d = 2 and f = x^3. */
static inline void set_up(void) {
    graph = kw_graph_create();
    ck_assert_ptr_nonnull(graph);
    names[0] = (kw_name){.text = "x", .kind = KW_NAME_VALUE, .node = KW_X};
    names[1] = (kw_name){.text = "u", .kind = KW_NAME_UNKNOWN};
    names[2] = (kw_name){.text = "ψ", .kind = KW_NAME_UNKNOWN, .index = 1};
    names[3] = (kw_name){.text = "E", .kind = KW_NAME_VALUE, .node = kw_eigenvalue(graph)};
    names[4] = (kw_name){.text = "a", .kind = KW_NAME_VALUE, .node = kw_constant(graph, 3)};
    names[5] = (kw_name){.text = "d", .kind = KW_NAME_VALUE, .node = kw_constant(graph, 2)};
    names[6] = (kw_name){
        .text = "f", .kind = KW_NAME_FUNCTION, .node = kw_binary(graph, KW_OP_POWER, KW_X, names[4].node)};
    scope = (kw_scope){.names = names, .name_count = 7};
}

static inline void tear_down(void) {
    kw_graph_destroy(graph);
    kw_arena_release(&arena);
}

static inline kw_node parsed(const char *text) {
    kw_node node;
    kw_error error = {0};
    kw_status status = kw_parse_formula(graph, &scope, text, &node, NULL, &error);
    ck_assert_msg(status == KW_OK, "%s: %s", text, error.message);
    return node;
}

static inline const kw_program *compiled(kw_node node) {
    const kw_program *program;
    ck_assert_int_eq(kw_program_compile(&arena, graph, 1, &node, 0, NULL, &program, NULL), KW_OK);
    return program;
}

static inline double run_at(kw_node node, double x) {
    double value;
    ck_assert_int_eq(kw_program_run(compiled(node), 1, &x, NULL, &value, NULL), KW_OK);
    return value;
}

static inline void assert_close(const char *what, double found, double expected, double relative) {
    ck_assert_msg(found == expected ||
                      (isfinite(expected) && fabs(found - expected) <= relative * fabs(expected)),
                  "%s: %.17g, not %.17g", what, found, expected);
}

/* A formula in x that draws on every operation; on those that switch, only if asked. */
static inline kw_node random_formula(uint64_t *seed, int depth, bool may_switch) {
    int choice = random_integer(seed, 0, 9);
    if (depth == 0)
        return choice < 7 ? KW_X : kw_constant(graph, random_real(seed, -2, 2));
    kw_node a = random_formula(seed, depth - 1, may_switch);
    if (choice < 4) {
        kw_op op;
        do
            op = (kw_op)random_integer(seed, KW_OP_SIN, KW_OP_GAMMA);
        while (!may_switch && op >= KW_OP_ABS && op <= KW_OP_FLOOR);
        return kw_unary(graph, op, a);
    }
    if (choice == 4)
        return kw_binary(graph, KW_OP_POWER, a, kw_constant(graph, random_integer(seed, -6, 8) / 2.));
    kw_node b = random_formula(seed, random_integer(seed, 0, depth - 1), may_switch);
    kw_op op = (kw_op)random_integer(seed, KW_OP_ADD, may_switch && choice > 7 ? KW_OP_IF : KW_OP_POWER);
    if (op == KW_OP_IF)
        return kw_if(graph, kw_binary(graph, KW_OP_LESS, a, KW_ONE), b,
                     random_formula(seed, depth - 1, true));
    return choice % 2 ? kw_binary(graph, op, a, b) : kw_binary(graph, op, b, a);
}

#endif
