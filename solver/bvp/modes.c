#include "solver/bvp/modes.h"

#include "solver/bvp/anchors.h"

#include <lapacke.h>
#include <string.h>

static bool all_finite(int count, const double *values) {
    for (int i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

/* The equations are leading * tops + lower * y = 0. */
static bool solve_for_tops(const kw_bvp_task *task, const double *entries, double *matrix) {
    const kw_bvp_system *system = &task->system;
    int n = system->components, m = system->unknowns;
    double leading[KW_BVP_MATRIX_SIZE], lower[KW_BVP_MATRIX_SIZE];
    memset(leading, 0, (size_t)(m * m) * sizeof *leading);
    memset(lower, 0, (size_t)(m * n) * sizeof *lower);
    for (int t = 0; t < system->equations.term_count; t++) {
        kw_bvp_term term = system->equations.terms[t];
        if (term.input < n)
            lower[term.input * m + term.row] = entries[t];
        else
            leading[(term.input - n) * m + term.row] = entries[t] * kw_bvp_viscosity(task, term.input - n);
    }
    lapack_int pivots[KW_BVP_MAX_COMPONENTS];
    if (m > 1 && LAPACKE_dgetf2_work(LAPACK_COL_MAJOR, m, m, leading, m, pivots) != 0)
        return false;
    for (int c = 0; c < n; c++) {
        if (m > 1)
            LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', m, 1, leading, m, pivots, lower + c * m, m);
        else
            lower[c] /= leading[0];
        for (int j = 0; j < m; j++)
            matrix[c * n + kw_bvp_last_component(system, j)] = -lower[c * m + j];
    }
    return all_finite(m * n, lower);
}

kw_status kw_bvp_freeze(kw_bvp_task *task, double origin, double offset, const double *slots, double *matrix,
                        bool *regular) {
    const kw_bvp_system *system = &task->system;
    const kw_program *program = NULL;
    double x = 0, *outputs = system->point_outputs;
    KW_TRY(kw_bvp_program_near(task, origin, fabs(offset), &program, &x));
    x += offset;
    KW_TRY(kw_program_run(program, 1, &x, slots, outputs, task->error));
    int n = system->components;
    memset(matrix, 0, (size_t)(n * n) * sizeof *matrix);
    for (int c = 1; c < n; c++)
        matrix[c * n + c - 1] = system->slots[c].order > 0;
    *regular = all_finite(system->equations.term_count, outputs + system->unknowns) &&
               solve_for_tops(task, outputs + system->unknowns, matrix);
    task->work += 1000 + 100.0 * n * n * (1 + n / 10.0);
    return KW_OK;
}

static void eigenvalues_of_pair(const double *a, kw_bvp_modes *modes) {
    double mean = (a[0] + a[3]) / 2, half = (a[0] - a[3]) / 2, square = half * half + a[1] * a[2];
    double root = sqrt(fabs(square));
    modes->imaginary[0] = square < 0 ? root : 0;
    modes->imaginary[1] = -modes->imaginary[0];
    modes->real[0] = modes->real[1] = mean;
    if (square > 0) {
        modes->real[0] = mean + copysign(root, mean);
        modes->real[1] = (a[0] * a[3] - a[1] * a[2]) / modes->real[0];
    }
}

void kw_bvp_eigenvalues(int size, double *matrix, kw_bvp_modes *modes) {
    double work[8 * KW_BVP_MAX_COMPONENTS];
    lapack_int failed = !all_finite(size * size, matrix);
    if (size == 2)
        eigenvalues_of_pair(matrix, modes);
    else if (!failed)
        failed = LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', size, matrix, size, modes->real,
                                    modes->imaginary, NULL, 1, NULL, 1, work, 8 * size);
    modes->count = !failed && all_finite(size, modes->real) && all_finite(size, modes->imaginary) ? size : 0;
}

kw_status kw_bvp_modes_at(kw_bvp_task *task, double origin, double offset, const double *slots,
                          kw_bvp_modes *modes) {
    double matrix[KW_BVP_MATRIX_SIZE];
    bool regular = false;
    KW_TRY(kw_bvp_freeze(task, origin, offset, slots, matrix, &regular));
    modes->count = 0;
    if (regular)
        kw_bvp_eigenvalues(task->system.components, matrix, modes);
    return KW_OK;
}

double kw_bvp_fastest_rate(const kw_bvp_modes *modes, double direction) {
    double fastest = 0;
    for (int i = 0; i < modes->count; i++)
        if (direction == 0 || direction * modes->real[i] < -0.05 * fabs(modes->imaginary[i]))
            fastest = fmax(fastest, hypot(modes->real[i], modes->imaginary[i]));
    return fastest;
}
