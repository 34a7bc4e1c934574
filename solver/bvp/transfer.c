#include "solver/bvp/transfer.h"

#include "lib/element.h"

#include <lapacke.h>
#include <string.h>

enum {
    MAX_ORDER = KW_SPACE_MAX_ORDER
};

typedef struct interpolator {
    kw_bvp_sampler *sampler;
    const void *function;
    bool ready;
    double points[MAX_ORDER];
    double factors[MAX_ORDER * MAX_ORDER]; /* LU of the transposed table of Bernstein polynomials there */
    lapack_int pivots[MAX_ORDER];
} interpolator;

static double *coefficients_on(const kw_bvp_solution *solution, int cell, int component) {
    return solution->coefficients + component * solution->space.size + solution->space.first[cell];
}

static void prepare(interpolator *method, int order) {
    double knots[2 * MAX_ORDER];
    for (int i = 0; i < 2 * order; i++)
        knots[i] = i >= order;
    kw_bvp_lobatto_points(order, method->points);
    kw_element_tabulate(order, knots, order, method->points, 0, method->factors);
    LAPACKE_dgetf2_work(LAPACK_COL_MAJOR, order, order, method->factors, kw_element_stride(order),
                        method->pivots);
    method->ready = true;
}

static kw_status interpolate_cell(interpolator *method, kw_bvp_solution *to, int index, kw_error *error) {
    int order = to->space.order;
    const kw_cell *cell = &to->space.mesh.cells[index];
    if (!method->ready)
        prepare(method, order);
    double offsets[MAX_ORDER], values[KW_BVP_MAX_COMPONENTS * MAX_ORDER];
    for (int p = 0; p < order; p++)
        offsets[p] = cell->from + method->points[p] * kw_cell_width(cell);
    KW_TRY(method->sampler(method->function, (kw_bvp_points){cell->origin, offsets, (size_t)order}, values,
                           error));
    for (int c = 0; c < to->system->components; c++) {
        double *own = coefficients_on(to, index, c), base = values[c * order];
        for (int p = 0; p < order; p++)
            own[p] = values[c * order + p] - base;
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'T', order, 1, method->factors, kw_element_stride(order),
                            method->pivots, own, order);
        for (int p = 0; p < order; p++)
            own[p] += base;
    }
    return KW_OK;
}

/* Schoenberg's approximation, of second order: each coefficient is the value at the mean of its knots. */
static kw_status approximate_cell(const interpolator *method, kw_bvp_solution *to, int index,
                                  kw_error *error) {
    int order = to->space.order;
    const kw_cell *cell = &to->space.mesh.cells[index];
    double knots[2 * MAX_ORDER], offsets[MAX_ORDER], values[KW_BVP_MAX_COMPONENTS * MAX_ORDER];
    kw_space_local_knots(&to->space, index, knots);
    for (int i = 0; i < order; i++) {
        offsets[i] = cell->from;
        for (int k = 1; k < order; k++)
            offsets[i] += knots[i + k] / (order - 1);
    }
    KW_TRY(method->sampler(method->function, (kw_bvp_points){cell->origin, offsets, (size_t)order}, values,
                           error));
    for (int c = 0; c < to->system->components; c++)
        memcpy(coefficients_on(to, index, c), values + c * order, (size_t)order * sizeof *values);
    return KW_OK;
}

static kw_status fill_cell(interpolator *method, kw_bvp_solution *to, int index, kw_error *error) {
    return to->piecewise ? interpolate_cell(method, to, index, error)
                         : approximate_cell(method, to, index, error);
}

kw_status kw_bvp_interpolate(kw_bvp_sampler *sampler, const void *function, kw_bvp_solution *to,
                             kw_error *error) {
    interpolator method = {.sampler = sampler, .function = function};
    for (int c = 0; c < to->space.mesh.count; c++)
        KW_TRY(fill_cell(&method, to, c, error));
    return KW_OK;
}

/* De Casteljau's algorithm: the Bernstein coefficients on the part [from, to] of [0, 1], in place. */
static void restrict_polynomial(int order, double from, double to, double *coefficients) {
    for (int step = 1; step < order && to < 1; step++)
        for (int i = order - 1; i >= step; i--)
            coefficients[i] = coefficients[i - 1] + to * (coefficients[i] - coefficients[i - 1]);
    double cut = from / to;
    for (int step = 1; step < order && from > 0; step++)
        for (int i = 0; i < order - step; i++)
            coefficients[i] += cut * (coefficients[i + 1] - coefficients[i]);
}

static void raise_degree(int order, double *coefficients) {
    coefficients[order] = coefficients[order - 1];
    for (int i = order - 1; i > 0; i--)
        coefficients[i] += (coefficients[i - 1] - coefficients[i]) * i / order;
}

static void subdivide(const kw_bvp_solution *from, int parent, kw_bvp_solution *to, int index) {
    const kw_cell *whole = &from->space.mesh.cells[parent], *part = &to->space.mesh.cells[index];
    double width = kw_cell_width(whole);
    for (int c = 0; c < to->system->components; c++) {
        double *own = coefficients_on(to, index, c);
        memcpy(own, coefficients_on(from, parent, c), (size_t)from->space.order * sizeof *own);
        restrict_polynomial(from->space.order, (part->from - whole->from) / width,
                            (part->to - whole->from) / width, own);
        for (int order = from->space.order; order < to->space.order; order++)
            raise_degree(order, own);
    }
}

static kw_status sample_solution(const void *function, kw_bvp_points points, double *values,
                                 kw_error *error) {
    (void)error;
    const kw_bvp_solution *solution = function;
    kw_bvp_solution_sample(solution, 0, solution->system->components, 0, points, values);
    return KW_OK;
}

kw_status kw_bvp_transfer(const kw_bvp_solution *from, kw_bvp_solution *to, kw_error *error) {
    interpolator method;
    method.sampler = sample_solution, method.function = from, method.ready = false;
    bool may_nest = from->piecewise && to->piecewise && from->space.order <= to->space.order;
    for (int c = 0, parent = 0; c < to->space.mesh.count; c++) {
        const kw_cell *part = &to->space.mesh.cells[c];
        parent = kw_bvp_locate(&from->space.mesh, part->origin, part->from / 2 + part->to / 2, parent);
        const kw_cell *whole = &from->space.mesh.cells[parent];
        if (may_nest && whole->origin == part->origin && whole->from <= part->from && part->to <= whole->to)
            subdivide(from, parent, to, c);
        else
            KW_TRY(fill_cell(&method, to, c, error));
    }
    return KW_OK;
}
