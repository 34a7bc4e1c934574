/* The function that Newton's method starts from. */
#ifndef KW_BVP_GUESS_H
#define KW_BVP_GUESS_H

#include "solver/bvp/solution.h"
#include "solver/bvp/task.h"

enum {
    KW_BVP_GUESS_TERMS = 8
};

/* The first of these that is given: a solution, a formula, or polynomials. */
typedef struct kw_bvp_guess {
    const kw_bvp_task *task;
    const kw_bvp_solution *solution;
    const kw_program *formulas; /* one for each component */
    /* For each unknown, the coefficients of the powers of the position in the core, from 0 to 1. */
    double polynomials[KW_BVP_MAX_COMPONENTS][KW_BVP_GUESS_TERMS];
} kw_bvp_guess;

/* The problem's `guess`. */
kw_status kw_bvp_guess_from_formulas(kw_bvp_task *task, kw_bvp_guess *guess);

/* The polynomials of lowest degree that meet the linear conditions at the ends of the core. */
kw_status kw_bvp_guess_from_conditions(kw_bvp_task *task, kw_bvp_guess *guess);

/* Adds a constant and an arch to the polynomials, in units of their size. */
void kw_bvp_guess_disturb(kw_bvp_guess *guess, double constant, double arch);

/* All slots at one point; the top derivatives are left at 0. */
kw_status kw_bvp_guess_slots(const kw_bvp_guess *guess, double origin, double offset, double *slots);

kw_status kw_bvp_guess_apply(const kw_bvp_guess *guess, kw_bvp_solution *solution);

/* Where a point of the core lies on the guess's solution, whose domain may differ: x = shift + stretch * x.
 */
void kw_bvp_guess_map(const kw_bvp_guess *guess, double *shift, double *stretch);

#endif
