#include "solver/study/integrals_panel.h"

#include "lib/fail.h"
#include "lib/gauss.h"

#include <cblas.h>
#include <float.h>
#include <math.h>
#include <string.h>

static kw_status start_side(kw_integrator *it, int side) {
    const kw_result *result = it->bracket->sides[side];
    size_t count = (size_t)result->level_count;
    size_t length = (size_t)it->bracket->unknown_count * (size_t)it->point_count;
    double *room = KW_NEW(it->arena, double, count *(length + 7));
    if (!room)
        return KW_FAIL_MEMORY(it->error);
    it->sides[side] = (kw_state_set){.result = result,
                                     .count = result->level_count,
                                     .masses = room,
                                     .peaks = room + count,
                                     .totals = room + 2 * count,
                                     .edges = {room + 3 * count, room + 4 * count},
                                     .norms = room + 5 * count,
                                     .u = room + 7 * count};
    for (size_t s = 0; s < count; s++) {
        it->sides[side].edges[0][s] = -INFINITY;
        it->sides[side].edges[1][s] = INFINITY;
    }
    return KW_OK;
}

kw_status kw_integrator_start(kw_integrator *it) {
    const kw_bracket *bracket = it->bracket;
    const kw_result *left = bracket->sides[0], *right = bracket->sides[1];
    int points = it->point_count = (left->order > right->order ? left->order : right->order) + 8;
    it->entries = (size_t)left->level_count * (bracket->is_diagonal ? 1 : (size_t)right->level_count);
    KW_TRY(start_side(it, 0));
    KW_TRY(start_side(it, 1));
    size_t length = (size_t)bracket->unknown_count * (size_t)points;
    double *room = KW_NEW(it->arena, double, 6 * (size_t)points + length * (size_t)right->level_count);
    if (!room)
        return KW_FAIL_MEMORY(it->error);
    double **arrays[] = {&it->nodes, &it->gauss, &it->x, &it->f, &it->w[0], &it->w[1], &it->applied};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        *arrays[i] = room + i * (size_t)points;
    kw_gauss_legendre(points, it->nodes, it->gauss);
    return kw_program_compile(it->arena, bracket->graph, 1, &bracket->f, 0, NULL, &it->program, it->error);
}

kw_status kw_sums_create(const kw_integrator *it, kw_sums *sums) {
    double *room =
        KW_NEW(it->arena, double, 3 * it->entries + (size_t)(it->sides[0].count + it->sides[1].count));
    if (!room)
        return KW_FAIL_MEMORY(it->error);
    double *masses = room + 3 * it->entries;
    *sums =
        (kw_sums){room, room + it->entries, room + 2 * it->entries, {masses, masses + it->sides[0].count}};
    return KW_OK;
}

static double *values_of(const kw_integrator *it, double *array, int state, int unknown) {
    return array +
           ((size_t)state * (size_t)it->bracket->unknown_count + (size_t)unknown) * (size_t)it->point_count;
}

static kw_status sample_states(kw_integrator *it, int side) {
    kw_state_set *set = &it->sides[side];
    size_t points = (size_t)it->point_count, count = (size_t)set->count;
    int unknowns = it->bracket->unknown_count;
    if (side == 1 && set->result == it->sides[0].result)
        memcpy(set->u, it->sides[0].u, count * (size_t)unknowns * points * sizeof *set->u);
    else if (unknowns == 1)
        KW_TRY(set->result->evaluate(set->result, 0, set->count, 0, 0, points, it->x, set->u, it->error));
    else
        for (int s = 0; s < set->count; s++)
            for (int a = 0; a < unknowns; a++)
                KW_TRY(set->result->evaluate(set->result, s, 1, a, 0, points, it->x,
                                             values_of(it, set->u, s, a), it->error));
    /* An eigenfunction that grows as its weight fades is not known beyond the mesh. */
    const double *mesh = set->result->breakpoints;
    bool is_beyond = it->x[0] < mesh[0] || it->x[0] > mesh[set->result->intervals];
    for (int s = 0; s < set->count; s++) {
        double *u = values_of(it, set->u, s, 0);
        bool is_noise = it->x[0] < set->edges[0][s] || it->x[0] > set->edges[1][s];
        for (size_t p = 0; p < (size_t)unknowns * points; p++) {
            u[p] = is_noise || (is_beyond && isnan(u[p])) ? 0 : u[p];
            set->peaks[s] = fabs(u[p]) > set->peaks[s] ? fabs(u[p]) : set->peaks[s];
        }
        set->masses[s] = 0;
    }
    set->exposure = 0;
    return KW_OK;
}

static bool all_vanish(const kw_integrator *it, const kw_state_set *set, int point) {
    for (int i = 0; i < set->count * it->bracket->unknown_count; i++)
        if (set->u[i * it->point_count + point] != 0)
            return false;
    return true;
}

static kw_status sample_formula(kw_integrator *it) {
    KW_TRY(kw_program_run(it->program, (size_t)it->point_count, it->x, NULL, it->f, it->error));
    for (int p = 0; p < it->point_count; p++) {
        if (isfinite(it->f[p])) {
            it->f[p] *= it->width * it->gauss[p];
        } else if (all_vanish(it, &it->sides[0], p)) {
            it->f[p] = 0;
        } else {
            char cause[300];
            kw_explain_failure(it->bracket->graph, it->bracket->f, it->x[p], cause, sizeof cause);
            return KW_FAIL(it->error, KW_UNMET, "the formula has no finite value at %g: %s", it->x[p], cause);
        }
    }
    return KW_OK;
}

/* Leaves w f in w[0]. */
static kw_status sample_weight(kw_integrator *it, int row, int column) {
    const kw_result *left = it->sides[0].result, *right = it->sides[1].result;
    size_t points = (size_t)it->point_count;
    double *w = it->w[0], *other = it->w[left != right];
    KW_TRY(left->weight(left, row, column, points, it->x, w, it->error));
    if (left != right)
        KW_TRY(right->weight(right, row, column, points, it->x, other, it->error));
    for (size_t p = 0; p < points; p++) {
        if (row != column && fabs(w[p] - other[p]) > 1e-12 * fabs(w[p]))
            return KW_FAIL(it->error, KW_UNMET,
                           "the two problems couple their unknowns with different weights");
        if (w[p] != other[p])
            w[p] = copysign(sqrt(fabs(w[p])) * sqrt(fabs(other[p])), w[p]);
        w[p] = it->f[p] == 0 ? 0 : w[p] * it->f[p];
    }
    return KW_OK;
}

/* Where u vanishes at an end, so does its error: by Markov's inequality, at most with slope 2 k^2 / h on the
 * interval there. */
static double taper(const kw_integrator *it, const kw_state_set *set, int unknown, int p) {
    const kw_result *result = set->result;
    const double *first = result->breakpoints, *last = first + result->intervals;
    double x = it->x[p], share = 1;
    if (first[0] == it->bracket->domain[0])
        share = fmin(share, (x - first[0]) / (first[1] - first[0]) * result->order * result->order);
    if (last[0] == it->bracket->domain[1])
        share = fmin(share, (last[0] - x) / (last[0] - last[-1]) * result->order * result->order);
    if (x < first[0] || x > last[0])
        share = 0;
    for (int s = 0; s < set->count && share < 1; s++)
        share = fmax(share, fabs(values_of(it, set->u, s, unknown)[p]) / set->peaks[s]);
    return share;
}

static void add_masses(const kw_integrator *it, kw_state_set *set, int unknown) {
    const double *wf = it->w[0];
    for (int s = 0; s < set->count; s++) {
        const double *u = values_of(it, set->u, s, unknown);
        for (int p = 0; p < it->point_count; p++)
            set->masses[s] += fabs(wf[p]) * u[p] * u[p];
    }
    for (int p = 0; p < it->point_count; p++) {
        double share = taper(it, set, unknown, p);
        set->exposure += fabs(wf[p]) * share * share;
    }
}

static void apply_weight(const kw_integrator *it, int row, int column) {
    const double *wf = it->w[0];
    bool is_zero = true;
    for (int p = 0; p < it->point_count; p++)
        is_zero &= wf[p] == 0;
    for (int s = 0; s < it->sides[1].count && !is_zero; s++) {
        double *applied = values_of(it, it->applied, s, row);
        const double *v = values_of(it, it->sides[1].u, s, column);
        for (int p = 0; p < it->point_count; p++)
            applied[p] += wf[p] * v[p];
    }
}

kw_status kw_panel_sample(kw_integrator *it, double a, double b) {
    if (--it->panels_left % 64 == 0)
        KW_TRY(kw_request_poll(it->request, it->error));
    for (int p = 0; p < it->point_count; p++)
        it->x[p] = a + (b - a) * it->nodes[p];
    it->width = b - a;
    KW_TRY(sample_states(it, 0));
    KW_TRY(sample_states(it, 1));
    KW_TRY(sample_formula(it));
    int unknowns = it->bracket->unknown_count;
    memset(it->applied, 0,
           (size_t)(values_of(it, it->applied, it->sides[1].count, 0) - it->applied) * sizeof(double));
    for (int row = 0; row < unknowns; row++)
        for (int column = 0; column < unknowns; column++) {
            KW_TRY(sample_weight(it, row, column));
            apply_weight(it, row, column);
            for (int side = 0; side < 2 && row == column; side++)
                add_masses(it, &it->sides[side], row);
        }
    return KW_OK;
}

/* On a fixed basis it is NaN. */
static double largest_error(const kw_state_set *set, int state) {
    double relative = set->result->levels[state].function_error;
    return (relative < 4 * DBL_EPSILON ? 4 * DBL_EPSILON : relative) * set->peaks[state];
}

bool kw_panel_resolves(const kw_integrator *it, int side, int state, int end, double *x, double *density) {
    const kw_state_set *set = &it->sides[side];
    double noise = 4 * largest_error(set, state);
    for (int k = 0; k < it->point_count; k++) {
        int p = end ? it->point_count - 1 - k : k;
        double squares = 0;
        for (int a = 0; a < it->bracket->unknown_count; a++)
            squares += values_of(it, set->u, state, a)[p] * values_of(it, set->u, state, a)[p];
        if (squares <= noise * noise)
            continue;
        *x = it->x[p];
        *density = fabs(it->w[0][p]) * squares / (it->width * it->gauss[p]);
        return true;
    }
    return false;
}

/* In the weight |w f| on the last panel: each state's norm, and then the norm of each one's error. */
static void find_norms(const kw_state_set *set) {
    for (int s = 0; s < set->count; s++) {
        set->norms[s] = sqrt(set->masses[s]);
        set->norms[set->count + s] = largest_error(set, s) * sqrt(set->exposure);
    }
}

static void add_values(const kw_integrator *it, double *values) {
    const kw_state_set *left = &it->sides[0], *right = &it->sides[1];
    int length = it->bracket->unknown_count * it->point_count;
    if (!it->bracket->is_diagonal)
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, left->count, right->count, length, 1, left->u,
                    length, it->applied, length, 1, values, right->count);
    else
        for (int s = 0; s < left->count; s++)
            values[s] +=
                cblas_ddot(length, values_of(it, left->u, s, 0), 1, values_of(it, it->applied, s, 0), 1);
}

/* The errors are bounded by Cauchy's inequality on the panel. */
void kw_panel_add(const kw_integrator *it, double *const relative_errors[2], kw_sums *sums) {
    const kw_state_set *left = &it->sides[0], *right = &it->sides[1];
    add_values(it, sums->values);
    find_norms(left);
    find_norms(right);
    int width = it->bracket->is_diagonal ? 1 : right->count;
    for (int i = 0; i < left->count; i++) {
        int first = it->bracket->is_diagonal ? i : 0;
        double norm = left->norms[i], error = left->norms[left->count + i], own = relative_errors[0][i];
        const double *norms = right->norms + first, *errors = norms + right->count,
                     *others = relative_errors[1] + first;
        double *quadrature = sums->quadrature + i * width, *inherited = sums->inherited + i * width;
        for (int j = 0; j < width; j++)
            quadrature[j] += (own + others[j]) * norm * norms[j];
        for (int j = 0; j < width; j++)
            inherited[j] += error * norms[j] + norm * errors[j];
    }
    for (int side = 0; side < 2; side++)
        for (int s = 0; s < it->sides[side].count; s++)
            sums->masses[side][s] += it->sides[side].masses[s];
}
