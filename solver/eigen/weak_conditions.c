/* The rows without fluxes are essential: they leave z = Z z_free. The rest are self-adjoint if they say
 * Zᵀf = -R z_free with R symmetric, and R is then added to the form. */
#include "solver/eigen/weak_conditions.h"

#include "solver/eigen/elimination.h"

/* A condition f = -r z / (λ - λ0) needs one more unknown ξ, with the terms 2 sqrt(r) z ξ + (λ0 - λ) ξ^2. */
typedef struct resonator {
    int side;
    double coupling, level;
} resonator;

typedef struct weakener {
    const kw_model *model;
    int size, width, rank;
    double *rows;
    int *pivots;
    bool *dependent; /* for each z */
    resonator resonators[2];
    int resonator_count;
    kw_boundary *boundary;
} weakener;

static kw_status refuse(const weakener *work, const char *reason) {
    const kw_problem *problem = work->model->problem;
    return KW_FAIL_AT(problem, problem->boundary_place, work->model->error, KW_UNMET, "the conditions %s",
                      reason);
}

static kw_status refuse_asymmetry(const weakener *work, int first, int second) {
    const kw_problem *problem = work->model->problem;
    int m = work->model->working.half_order, n = problem->unknown_count, pair[2] = {first, second};
    char names[2][120];
    for (int i = 0; i < 2; i++)
        kw_format(names[i], sizeof names[i], "%s%s(%.8g)", problem->unknowns[pair[i] / m % n],
                  pair[i] % m ? "'" : "", problem->domain[pair[i] / m / n]);
    return KW_FAIL_AT(
        problem, problem->boundary_place, work->model->error, KW_UNMET,
        "the conditions are not self-adjoint for this equation: integration by parts leaves a term "
        "in %s%s%s that they do not cancel, so the eigenvalues may be complex, or there may be none",
        names[0], first == second ? "" : " and ", first == second ? "" : names[1]);
}

static double *block(const weakener *work, int row, int which) {
    return work->rows + row * work->width + which * work->size;
}

static bool is_zero(const double *numbers, int count) {
    for (int i = 0; i < count; i++)
        if (numbers[i] != 0)
            return false;
    return true;
}

/* (h + λ h1) f + (g + λ g1) z = 0 is f = -(g1/h1 + r/(λ - λ0)) z. */
static kw_status split_off_resonator(weakener *work, int row) {
    double *h = block(work, row, KW_ON_FLUX), *g = block(work, row, KW_ON_VALUE);
    double *g1 = block(work, row, KW_ON_EIGEN_VALUE), *h1 = block(work, row, KW_ON_EIGEN_FLUX);
    int side = h1[0] == 0;
    if (work->size != 2 || h[!side] != 0 || g[!side] != 0 || g1[!side] != 0 || h1[!side] != 0)
        return refuse(work,
                      "let the eigenvalue multiply a flux, which is supported only at one end of a single "
                      "second-order equation");
    double level = -h[side] / h1[side], residue = kw_cancelling_sum(g[side], level * g1[side]) / h1[side];
    if (!(residue > 0))
        return refuse(work, "hold the eigenvalue with a sign that leaves the problem not self-adjoint");
    work->resonators[work->resonator_count++] = (resonator){side, sqrt(residue), level};
    h[side] = 1;
    g[side] = g1[side] / h1[side];
    g1[side] = h1[side] = 0;
    return KW_OK;
}

/* Sorts the rows into `rank` natural ones and the essential ones, and solves the latter. */
static kw_status separate(weakener *work) {
    int size = work->size;
    work->rank = kw_eliminate(work->rows, size, work->width, 0, size, NULL, work->pivots);
    int essential = size - work->rank;
    for (int row = work->rank; row < size; row++)
        if (!is_zero(block(work, row, KW_ON_EIGEN_VALUE), size))
            return refuse(work,
                          "hold the eigenvalue without a derivative beside it, which is not self-adjoint");
    if (kw_eliminate(block(work, work->rank, 0), essential, work->width, size, size, NULL,
                     work->pivots + work->rank) < essential)
        return refuse(work, "repeat one another, so they are too few");
    for (int row = work->rank; row < size; row++)
        work->dependent[work->pivots[row]] = true;
    int found = kw_eliminate(work->rows, work->rank, work->width, 0, size, work->dependent, work->pivots);
    for (int z = 0, row = 0; z < size && found < work->rank; z++)
        if (!work->dependent[z] && (row == found || work->pivots[row++] != z))
            return refuse_asymmetry(work, z, z);
    return KW_OK;
}

static kw_status fill_basis(weakener *work) {
    kw_boundary *boundary = work->boundary;
    int count = boundary->free_count, half = work->size / 2;
    for (int n = 0; n < work->rank; n++) {
        int own = work->pivots[n];
        boundary->sides[n] = own / half;
        boundary->basis[own * count + n] = 1;
        for (int row = work->rank; row < work->size; row++) {
            int z = work->pivots[row];
            double share = -block(work, row, KW_ON_VALUE)[own], flux = block(work, n, KW_ON_FLUX)[z];
            if (fabs(share - flux) > 1e-10 * (fabs(share) + fabs(flux)))
                return refuse_asymmetry(work, own, z);
            boundary->basis[z * count + n] = share;
            boundary->coupled |= share != 0 && z / half != own / half;
        }
    }
    return KW_OK;
}

static kw_status fill_matrix(weakener *work, int which, double sign, double *matrix) {
    kw_boundary *boundary = work->boundary;
    int count = boundary->free_count;
    for (int n = 0; n < work->rank; n++)
        for (int k = 0; k < work->rank; k++)
            for (int z = 0; z < work->size; z++)
                matrix[n * count + k] = kw_cancelling_sum(
                    matrix[n * count + k], sign * block(work, n, which)[z] * boundary->basis[z * count + k]);
    for (int n = 0; n < work->rank; n++) {
        for (int k = 0; k < n; k++) {
            double own = matrix[n * count + k], mirror = matrix[k * count + n];
            if (fabs(own - mirror) > 1e-10 * (fabs(own) + fabs(mirror)))
                return refuse_asymmetry(work, work->pivots[k], work->pivots[n]);
            boundary->coupled |= own != 0 && boundary->sides[n] != boundary->sides[k];
        }
    }
    return KW_OK;
}

static kw_status check_masses(const weakener *work) {
    int count = work->boundary->free_count;
    const double *b = work->boundary->b;
    for (int n = 0; n < count; n++)
        for (int k = 0; k <= n; k++)
            if (b[n * count + n] < 0 ||
                b[n * count + k] * b[n * count + k] > (1 + 1e-12) * b[n * count + n] * b[k * count + k])
                return refuse(work,
                              "hold the eigenvalue with the sign of a negative mass, so the problem is not "
                              "self-adjoint and its eigenvalues may be complex");
    return KW_OK;
}

static void add_resonators(const weakener *work) {
    kw_boundary *boundary = work->boundary;
    int count = boundary->free_count;
    for (int i = 0; i < work->resonator_count; i++) {
        resonator each = work->resonators[i];
        int own = work->rank + i;
        boundary->sides[own] = each.side;
        boundary->a[own * count + own] = each.level;
        boundary->b[own * count + own] = 1;
        for (int n = 0; n < work->rank; n++)
            boundary->a[own * count + n] = boundary->a[n * count + own] =
                each.coupling * boundary->basis[each.side * count + n];
    }
}

kw_status kw_weaken_conditions(const kw_model *model, int size, double *rows, kw_boundary *boundary) {
    weakener work = {.model = model,
                     .size = size,
                     .width = KW_BLOCKS * size,
                     .pivots = KW_NEW(model->arena, int, size),
                     .dependent = KW_NEW(model->arena, bool, size),
                     .boundary = boundary};
    work.rows = rows;
    if (!work.pivots || !work.dependent)
        return KW_FAIL_MEMORY(model->error);
    for (int row = 0; row < size; row++)
        if (!is_zero(block(&work, row, KW_ON_EIGEN_FLUX), size))
            KW_TRY(split_off_resonator(&work, row));
    KW_TRY(separate(&work));
    int count = work.rank + work.resonator_count;
    *boundary = (kw_boundary){.free_count = count,
                              .sides = KW_NEW(model->arena, int, count),
                              .basis = KW_NEW(model->arena, double, size *count),
                              .a = KW_NEW(model->arena, double, count *count),
                              .b = KW_NEW(model->arena, double, count *count)};
    if (!boundary->sides || !boundary->basis || !boundary->a || !boundary->b)
        return KW_FAIL_MEMORY(model->error);
    KW_TRY(fill_basis(&work));
    KW_TRY(fill_matrix(&work, KW_ON_VALUE, 1, boundary->a));
    KW_TRY(fill_matrix(&work, KW_ON_EIGEN_VALUE, -1, boundary->b));
    add_resonators(&work);
    return check_masses(&work);
}
