#include "solver/bvp/guess.h"

#include "solver/bvp/transfer.h"
#include "solver/formula/calculus.h"

#include <string.h>

kw_status kw_bvp_guess_from_formulas(kw_bvp_task *task, kw_bvp_guess *guess) {
    const kw_bvp_system *system = &task->system;
    kw_node components[KW_BVP_MAX_COMPONENTS] = {0};
    for (int c = 0; c < system->components; c++)
        components[c] = system->slots[c].order ? kw_derivative(task->graph, components[c - 1])
                                               : task->problem->guess[system->slots[c].unknown];
    *guess = (kw_bvp_guess){.task = task};
    return kw_program_compile(&task->arena, task->graph, system->components, components, 0, NULL,
                              &guess->formulas, task->error);
}

/* Derivative `order` of t^power, for the position t in the core. */
static double monomial(const kw_bvp_task *task, int power, int order, double t) {
    double value = 1;
    for (int k = 0; k < power || k < order; k++)
        value *= k < order ? (power - k) / task->length : t;
    return value;
}

/* A row of the linear conditions on the polynomials: column power * unknowns + unknown, and the constant. */
static bool fill_row(const kw_bvp_task *task, int row, int columns, const double *outputs, double *entries) {
    const kw_bvp_system *system = &task->system;
    const kw_bvp_formulas *imposed = &task->boundary.imposed;
    for (int t = 0; t < imposed->term_count; t++) {
        kw_bvp_term term = imposed->terms[t];
        if (term.row != row)
            continue;
        if (kw_graph_holds(task->graph, imposed->outputs[imposed->row_count + t],
                           KW_HAS_END_VALUE | KW_HAS_INPUT))
            return false;
        kw_bvp_slot slot = system->slots[term.input % system->slot_count];
        int side = term.input / system->slot_count;
        for (int power = 0; power < KW_BVP_GUESS_TERMS; power++)
            entries[power * system->unknowns + slot.unknown] +=
                outputs[imposed->row_count + t] * monomial(task, power, slot.order, side);
    }
    entries[columns] = -outputs[row];
    double largest = 0;
    for (int i = 0; i < columns; i++)
        largest = fmax(largest, fabs(entries[i]));
    for (int i = 0; i <= columns; i++)
        entries[i] /= largest;
    return isfinite(entries[columns]);
}

/* Gauss-Jordan elimination that takes the columns in their order, and so prefers low powers. */
static void solve_lowest(int rows, int columns, double *matrix, int *column_of) {
    int stride = columns + 1;
    for (int column = 0; column < columns; column++) {
        int pivot = -1;
        double best = 1e-10;
        for (int r = 0; r < rows; r++)
            if (column_of[r] < 0 && fabs(matrix[r * stride + column]) > best)
                pivot = r, best = fabs(matrix[r * stride + column]);
        for (int r = 0; r < rows && pivot >= 0; r++) {
            double factor = matrix[r * stride + column] / matrix[pivot * stride + column];
            for (int i = column; i <= columns && r != pivot; i++)
                matrix[r * stride + i] -= factor * matrix[pivot * stride + i];
        }
        if (pivot >= 0)
            column_of[pivot] = column;
    }
}

static kw_status fit_conditions(kw_bvp_task *task, kw_arena *scratch, kw_bvp_guess *guess) {
    const kw_bvp_formulas *imposed = &task->boundary.imposed;
    int unknowns = task->system.unknowns, columns = KW_BVP_GUESS_TERMS * unknowns, rows = 0;
    double *inputs = KW_NEW(scratch, double, imposed->input_count + kw_bvp_output_count(imposed));
    double *matrix = KW_NEW(scratch, double, imposed->row_count *(columns + 1));
    int *column_of = KW_NEW(scratch, int, imposed->row_count);
    if (!inputs || !matrix || !column_of)
        return KW_FAIL_MEMORY(task->error);
    double *outputs = inputs + imposed->input_count;
    memcpy(outputs - 2, task->core, sizeof task->core);
    KW_TRY(kw_program_run(imposed->program, 1, task->core, inputs, outputs, task->error));
    for (int r = 0; r < imposed->row_count; r++) {
        double *entries = memset(matrix + rows * (columns + 1), 0, (size_t)(columns + 1) * sizeof *matrix);
        column_of[r] = -1;
        rows += fill_row(task, r, columns, outputs, entries);
    }
    solve_lowest(rows, columns, matrix, column_of);
    for (int r = 0; r < rows; r++)
        if (column_of[r] >= 0)
            guess->polynomials[column_of[r] % unknowns][column_of[r] / unknowns] =
                matrix[r * (columns + 1) + columns] / matrix[r * (columns + 1) + column_of[r]];
    return KW_OK;
}

kw_status kw_bvp_guess_from_conditions(kw_bvp_task *task, kw_bvp_guess *guess) {
    *guess = (kw_bvp_guess){.task = task};
    kw_arena scratch = {0};
    kw_status status = fit_conditions(task, &scratch, guess);
    kw_arena_release(&scratch);
    return status;
}

void kw_bvp_guess_disturb(kw_bvp_guess *guess, double constant, double arch) {
    for (int j = 0; j < guess->task->system.unknowns; j++) {
        double *polynomial = guess->polynomials[j], size = 0;
        for (int power = 0; power < KW_BVP_GUESS_TERMS; power++)
            size = fmax(size, fabs(polynomial[power]));
        size = size > 0 ? size : 1;
        polynomial[0] += constant * size;
        polynomial[1] += 4 * arch * size;
        polynomial[2] -= 4 * arch * size;
    }
}

static void sample_polynomials(const kw_bvp_guess *guess, kw_bvp_points points, double *values) {
    const kw_bvp_task *task = guess->task;
    for (int c = 0; c < task->system.components; c++)
        for (size_t p = 0; p < points.count; p++) {
            kw_bvp_slot slot = task->system.slots[c];
            double t = ((points.origin - task->core[0]) + points.offsets[p]) / task->length, sum = 0;
            for (int power = slot.order; power < KW_BVP_GUESS_TERMS; power++)
                if (guess->polynomials[slot.unknown][power] != 0)
                    sum += guess->polynomials[slot.unknown][power] * monomial(task, power, slot.order, t);
            *values++ = sum;
        }
}

/* A derivative may be infinite at an end; Newton's first step mends that. */
static kw_status sample_formulas(const kw_bvp_guess *guess, kw_bvp_points points, double *values,
                                 kw_error *error) {
    const kw_bvp_task *task = guess->task;
    double x[KW_SPACE_MAX_ORDER] = {0};
    for (size_t p = 0; p < points.count; p++)
        x[p] = points.origin + points.offsets[p];
    KW_TRY(kw_program_run(guess->formulas, points.count, x, NULL, values, error));
    for (size_t i = 0; i < (size_t)task->system.components * points.count; i++) {
        kw_bvp_slot slot = task->system.slots[i / points.count];
        double at = x[i % points.count];
        if (!isfinite(values[i]) && slot.order == 0 && at > task->core[0] && at < task->core[1])
            return KW_FAIL(error, KW_INVALID, "the guess for %s is not a finite real number at %s = %g",
                           task->problem->unknowns[slot.unknown], task->problem->variable, at);
        values[i] = isfinite(values[i]) ? values[i] : 0;
    }
    return KW_OK;
}

void kw_bvp_guess_map(const kw_bvp_guess *guess, double *shift, double *stretch) {
    const double *theirs = guess->solution->domain, *ours = guess->task->problem->domain;
    bool finite = isfinite(theirs[1] - theirs[0]) && isfinite(ours[1] - ours[0]);
    *stretch = finite ? (theirs[1] - theirs[0]) / (ours[1] - ours[0]) : 1;
    *shift = 0;
    for (int side = 1; side >= 0; side--)
        if (isfinite(theirs[side] - ours[side]))
            *shift = theirs[side] - *stretch * ours[side];
}

static void sample_solution(const kw_bvp_guess *guess, kw_bvp_points points, double *values) {
    const kw_bvp_system *system = &guess->task->system;
    double shift = 0, stretch = 1, offsets[KW_SPACE_MAX_ORDER];
    kw_bvp_guess_map(guess, &shift, &stretch);
    for (size_t p = 0; p < points.count; p++)
        offsets[p] = stretch * points.offsets[p];
    kw_bvp_points mapped = {shift + stretch * points.origin, offsets, points.count};
    kw_bvp_solution_sample(guess->solution, 0, system->components, 0, mapped, values);
    for (int c = 0; c < system->components && stretch != 1; c++)
        for (size_t p = 0; p < points.count; p++)
            *values++ *= pow(stretch, system->slots[c].order);
}

static kw_status sample(const void *function, kw_bvp_points points, double *values, kw_error *error) {
    const kw_bvp_guess *guess = function;
    if (guess->solution)
        sample_solution(guess, points, values);
    else if (guess->formulas)
        return sample_formulas(guess, points, values, error);
    else
        sample_polynomials(guess, points, values);
    return KW_OK;
}

kw_status kw_bvp_guess_slots(const kw_bvp_guess *guess, double origin, double offset, double *slots) {
    memset(slots, 0, (size_t)guess->task->system.slot_count * sizeof *slots);
    return sample(guess, (kw_bvp_points){origin, &offset, 1}, slots, guess->task->error);
}

kw_status kw_bvp_guess_apply(const kw_bvp_guess *guess, kw_bvp_solution *solution) {
    return kw_bvp_interpolate(sample, guess, solution, guess->task->error);
}
