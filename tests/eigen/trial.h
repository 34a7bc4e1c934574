/* Holds a solve to levels that are known some other way. */
#ifndef KW_TESTS_EIGEN_TRIAL_H
#define KW_TESTS_EIGEN_TRIAL_H

#include "tests/support/suite.h"

#include <knotwave/solver.h>

#include <stdbool.h>

/* Pieces of problem files. */
#define EQUATION(text) "eigenvalue: E\nequation: " text "\n"
#define SYSTEM(first, second) "eigenvalue: E\nunknown: [u, v]\nequation: [\"" first "\", \"" second "\"]\n"
#define UNIT "domain: [0, 1]\n"
#define HALF "domain: [0, inf]\n"
#define LINE "domain: [-inf, inf]\n"

enum {
    MAX_LEVELS = 64
};

typedef struct trial {
    char text[2000];
    int first, count;
    long double levels[MAX_LEVELS];
    double tolerance;
} trial;

/* Appends to the problem's text. */
__attribute__((format(printf, 2, 3))) void write_text(trial *problem, const char *format, ...);

/* The caller destroys the result. The text must load, and the solve must end in `expected`. */
kw_result *solve_text(const char *text, bool functions, kw_status expected);

typedef struct tally {
    int problems, levels;
    int unmet;    /* problems whose tolerance was said to be out of reach */
    int faults;   /* wrong counts or indices, and errors that understate */
    double worst; /* the largest ratio of a true error to the reported one */
} tally;

/* Solves, and prints each fault. */
void run_trial(const trial *problem, tally *sum);

/* Runs `count` trials from a family, or as many as KNOTWAVE_TRIALS says, and then prints their tally too. */
void run_family(const char *name, int count, void (*draw)(uint64_t *seed, trial *problem));

/* Draws the tolerance, and the states among `available`. With `all_bound` they may be asked for as `bound`.
 */
void draw_request(uint64_t *seed, int available, bool all_bound, trial *problem);

#endif
