/* With d the distance from a finite end, or the reciprocal distance towards an infinite one, the components
 * scaled as x^k u^(k) obey dY/d(log d) = M(d) Y. Solutions go as d^mu, for the eigenvalues mu of M's limit.
 */
#include "solver/bvp/indicial.h"

#include "solver/bvp/modes.h"

#include <lapacke.h>
#include <string.h>

typedef struct pole {
    int size;
    double limit[KW_BVP_MATRIX_SIZE];  /* M at the nearer of two points, and then its limit */
    double powers[KW_BVP_MATRIX_SIZE]; /* M at the farther one, and then the power of d in each entry */
    double nearness;                   /* d at the nearer point, relative to the length of the domain */
    bool irregular;                    /* M has no limit */
} pole;

/* A nonlinear equation is linearised about a state that is nothing special, so that only its coefficients can
 * make it singular. */
static kw_status scaled_matrix(kw_bvp_task *task, int side, double nearness, double *matrix, bool *regular) {
    const kw_bvp_system *system = &task->system;
    const kw_bvp_anchor *end = kw_bvp_end_anchor(task, side);
    double slots[KW_BVP_MAX_SLOTS];
    for (int s = 0; s < system->slot_count; s++)
        slots[s] = system->slots[s].order == 0 ? 0.3 + 0.01 * s : end->cut ? 0 : 0.2 / task->length;
    double offset = (side ? -1 : 1) * task->length * (end->cut ? -1 / nearness : nearness);
    KW_TRY(kw_bvp_freeze(task, end->x, offset, slots, matrix, regular));
    int n = system->components;
    for (int column = 0; column < n && *regular; column++)
        for (int row = 0; row < n; row++) {
            int order = system->slots[row].order;
            double *entry = &matrix[column * n + row];
            *entry *= *entry != 0 ? pow(offset, 1 + order - system->slots[column].order) : 0;
            *entry = (end->cut ? -1 : 1) * (*entry + (row == column ? order : 0));
            *entry = row == column && fabs(*entry) < 1e-12 ? 0 : *entry;
            *regular = *regular && isfinite(*entry);
        }
    return KW_OK;
}

/* Finds the least powers of d that, taken out of the components, leave M bounded: in y' = z/x^2, z has one.
 */
static bool find_shears(const pole *at, double *shears) {
    int n = at->size;
    memset(shears, 0, (size_t)n * sizeof *shears);
    for (int round = 0; round <= n; round++) {
        bool settled = true;
        for (int i = 0; i < n * n; i++) {
            double needed = shears[i % n] - at->powers[i];
            if (needed > shears[i / n] + 0.05) {
                shears[i / n] = needed;
                settled = false;
            }
        }
        if (settled)
            return true;
    }
    return false;
}

static void take_limit(pole *at) {
    int n = at->size;
    double shears[KW_BVP_MAX_COMPONENTS];
    at->irregular = !find_shears(at, shears);
    for (int i = 0; i < n * n && !at->irregular; i++) {
        double shear = shears[i / n] - shears[i % n];
        at->limit[i] = at->powers[i] + shear > 0.05 ? 0 : at->limit[i] * pow(at->nearness, shear);
        at->limit[i] -= i / n == i % n ? shears[i / n] : 0;
    }
}

static kw_status examine(kw_bvp_task *task, int side, double nearness, pole *at, bool *regular) {
    const double step = 4;
    int n = at->size = task->system.components;
    at->nearness = nearness;
    KW_TRY(scaled_matrix(task, side, nearness, at->limit, regular));
    if (*regular)
        KW_TRY(scaled_matrix(task, side, step * nearness, at->powers, regular));
    for (int i = 0; i < n * n && *regular; i++)
        at->powers[i] = at->limit[i] == 0 || at->powers[i] == 0
                            ? INFINITY
                            : log(fabs(at->powers[i] / at->limit[i])) / log(step);
    return KW_OK;
}

/* The solutions with exponent mu that carry a logarithm: its multiplicity, less its number of eigenvectors.
 */
static int count_logarithms(const pole *at, const kw_bvp_modes *modes, double mu) {
    int n = at->size, count = 0;
    for (int i = 0; i < modes->count; i++)
        count += hypot(modes->real[i] - mu, modes->imaginary[i]) < 1e-3;
    if (count < 2 || at->irregular)
        return 0;
    double shifted[KW_BVP_MATRIX_SIZE], values[KW_BVP_MAX_COMPONENTS], work[8 * KW_BVP_MAX_COMPONENTS];
    for (int i = 0; i < n * n; i++)
        shifted[i] = at->limit[i] - (i / n == i % n ? mu : 0);
    LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'N', 'N', n, n, shifted, n, values, NULL, 1, NULL, 1, work, 8 * n);
    for (int i = 0; i < n; i++)
        count -= values[i] <= 1e-8 * values[0];
    return count > 0 ? count : 0;
}

static void count(const kw_bvp_system *system, const pole *at, kw_bvp_indices *indices) {
    double matrix[KW_BVP_MATRIX_SIZE];
    memcpy(matrix, at->limit, (size_t)(at->size * at->size) * sizeof *matrix);
    kw_bvp_modes modes;
    kw_bvp_eigenvalues(at->size, matrix, &modes);
    for (int i = 0; i < modes.count; i++) {
        double mu = modes.real[i], imaginary = fabs(modes.imaginary[i]);
        bool unbounded = mu < -(at->irregular ? 1e-2 * (1 + imaginary) : 1e-3);
        bool fractional = !at->irregular && hypot(mu - round(mu), imaginary) >= 1e-3;
        indices->unbounded += unbounded;
        indices->vanishing += !at->irregular && mu > 1e-3;
        indices->not_smooth += unbounded || (fractional && mu < system->highest_order - 1);
    }
    indices->unbounded += count_logarithms(at, &modes, 0);
    for (int mu = 0; mu < system->highest_order; mu++)
        indices->not_smooth += count_logarithms(at, &modes, mu);
}

/* At a regular point an unknown's last row of M tends to its order on the diagonal. */
static void find_singular_rows(const kw_bvp_system *system, const pole *at, kw_bvp_indices *indices) {
    for (int j = 0; j < system->unknowns; j++)
        for (int column = 0, row = kw_bvp_last_component(system, j); column < at->size; column++) {
            int i = column * at->size + row;
            bool plain = column == row && fabs(at->limit[i] - system->slots[row].order) < 1e-6;
            indices->singular[j] |= !plain && at->powers[i] < 0.05;
        }
}

kw_status kw_bvp_count_modes(kw_bvp_task *task, int side, kw_bvp_indices *indices) {
    /* An irregular end is examined from farther off, where M's small eigenvalues still have digits. */
    static const double distances[] = {1e-14, 1e-4, 0.03, 0.2};
    *indices = (kw_bvp_indices){0};
    pole *at = KW_NEW(&task->arena, pole, 1);
    if (!at)
        return KW_FAIL_MEMORY(task->error);
    for (size_t i = 0; i < sizeof distances / sizeof *distances; i++) {
        bool regular = false;
        KW_TRY(examine(task, side, distances[i], at, &regular));
        if (!regular)
            continue;
        *indices = (kw_bvp_indices){0};
        find_singular_rows(&task->system, at, indices);
        take_limit(at);
        count(&task->system, at, indices);
        if (!at->irregular || i > 0)
            break;
    }
    return KW_OK;
}
