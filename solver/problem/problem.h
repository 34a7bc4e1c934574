/* A problem as the solvers see it: checked, with parameters, functions and units folded into its graph. */
#ifndef KW_PROBLEM_PROBLEM_H
#define KW_PROBLEM_PROBLEM_H

#include "solver/formula/graph.h"

#include <knotwave/problem.h>

/* In the problem file, from 1. Line 0 is nowhere in particular, and a negative line stands for a setting. */
typedef struct kw_place {
    int line, column;
} kw_place;

typedef struct kw_equation {
    kw_node residual; /* LEFT - RIGHT */
    kw_place place;
} kw_equation;

typedef struct kw_condition {
    kw_node residual; /* LEFT - RIGHT, in end values and perhaps the eigenvalue; KW_ZERO if natural */
    int natural_side; /* 0 or 1 for natural(a), else -1 */
    const char *text;
    kw_place place;
} kw_condition;

typedef enum kw_periodicity {
    KW_NOT_PERIODIC,
    KW_PERIODIC,
    KW_ANTIPERIODIC
} kw_periodicity;

typedef enum kw_states_kind {
    KW_STATES_INDICES,
    KW_STATES_WINDOW,
    KW_STATES_BOUND,
    KW_STATES_ALL
} kw_states_kind;

typedef struct kw_states {
    kw_states_kind kind;
    int first, count; /* indices */
    double from, to;  /* a window, either edge perhaps infinite; `bound` with a table arrives as one */
    kw_place place;
} kw_states;

/* With order 0 all is automatic. With intervals 0 and no knots, only the order is fixed. */
typedef struct kw_basis_request {
    int order, intervals;
    const char *spacing;
    int knot_count; /* a full knot vector that covers the domain */
    const double *knots;
    double range[2]; /* where `intervals` are laid; if empty, the domain, cut as an adaptive solve cuts it */
    kw_place place;
} kw_basis_request;

typedef struct kw_named_formula {
    const char *name;
    kw_node node;
} kw_named_formula;

/* Never changed by a solve, which works on a copy of the graph. */
struct kw_problem {
    const char *title, *variable;
    const char *eigenvalue; /* NULL in a boundary-value problem */
    kw_graph *graph;

    int unknown_count; /* and as many equations */
    const char **unknowns;
    kw_equation *equations;
    kw_node *potential; /* the `potential` form's diagonal, centrifugal term included; else NULL */

    double domain[2];
    kw_place domain_place, boundary_place;
    kw_periodicity periodicity;
    int condition_count;
    kw_condition *conditions;
    int breakpoint_count; /* as the user named them: ascending and interior */
    double *breakpoints;

    kw_states states;
    double tolerance;
    kw_basis_request basis;
    kw_node *guess; /* one per unknown, or NULL */
    kw_node *exact; /* one per unknown, or for eigenvalues one with the index n as its variable; or NULL */
    int observable_count;
    kw_named_formula *observables;

    const char *energy_unit, *length_unit; /* NULL where the problem has no units */
    int warning_count;                     /* from reading it */
    const char **warnings;

    struct kw_problem_source *source; /* the text, tables and memory behind all of the above */
};

/* Fills `error` with "file:line:column: message", the line and a caret. */
__attribute__((format(printf, 5, 6))) void kw_problem_complain(const kw_problem *problem, kw_place place,
                                                               kw_error *error, kw_status status,
                                                               const char *format, ...);
#define KW_FAIL_AT(problem, place, error, status, ...)                                                       \
    (kw_problem_complain(problem, place, error, status, __VA_ARGS__), (status))

/* Reads one more formula in the variable, with the problem's parameters and functions, into `graph`, a copy
 * of the problem's. `origin` names the text in messages: "--matrix-elements". */
kw_status kw_problem_formula(const kw_problem *problem, kw_graph *graph, const char *origin, const char *text,
                             kw_node *node, kw_error *error);
/* The same for a constant formula, such as pi/2 or 2*L. It may be infinite. */
kw_status kw_problem_number(const kw_problem *problem, const char *origin, const char *text, double *value,
                            kw_error *error);

/* One more owner, who calls kw_problem_destroy in turn. Safe between threads. */
kw_problem *kw_problem_retain(const kw_problem *problem);

/* The word of a NULL-terminated list that `typed` was most likely meant to be. */
const char *kw_nearest_word(const char *typed, const char *const *words);

#endif
