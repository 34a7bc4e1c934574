/* Interpolation, weighted least squares and projection. */
#include "lib/least_squares.h"
#include "lib/quadrature.h"
#include "lib/triangle.h"

#include <math.h>
#include <stdlib.h>

typedef struct data {
    size_t count;
    const double *x, *y, *weights;
} data;

/* A row of the system to be, or all rows of an interval. */
typedef struct site {
    int lead, interval;
    double x;
    size_t index;
} site;

static int compare_sites(const void *left, const void *right) {
    const site *a = left, *b = right;
    if (a->lead != b->lead)
        return a->lead < b->lead ? -1 : 1;
    if (a->x != b->x)
        return a->x < b->x ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

static void sort_sites(size_t count, site *sites) {
    for (size_t p = 1; p < count; p++)
        if (compare_sites(&sites[p - 1], &sites[p]) > 0) {
            qsort(sites, count, sizeof *sites, compare_sites);
            return;
        }
}

/* The points that have weight, in the order that the rotations need. */
static kw_status find_sites(const kw_basis *basis, const data *points, site *sites, size_t *count,
                            kw_error *error) {
    for (size_t p = 0; p < points->count; p++) {
        double weight = points->weights ? points->weights[p] : 1;
        if (!(weight >= 0) || isinf(weight))
            return KW_FAIL(error, KW_INVALID, "weights[%zu] is %g; it must be finite and not negative", p,
                           weight);
        if (weight == 0)
            continue;
        double x = basis->kind == KW_BASIS_PERIODIC ? kw_basis_wrap(basis, points->x[p]) : points->x[p];
        if (!kw_basis_contains(basis, x))
            return KW_FAIL(error, KW_INVALID, "x[%zu] = %.17g is outside the basis's domain, [%.17g, %.17g]",
                           p, x, basis->low, basis->high);
        int interval = kw_basis_locate(basis, x);
        sites[(*count)++] = (site){kw_least_squares_lead(basis, interval), interval, x, p};
    }
    sort_sites(*count, sites);
    return KW_OK;
}

/* -1, 0 or 1 as a site lies before B-spline i, where it is not zero, or after it. */
static int side_of(const kw_basis *basis, int i, const site *s) {
    const double *t = basis->knots + i;
    int order = basis->order;
    if (s->interval < i || (s->x == t[0] && t[order - 1] > t[0]))
        return -1;
    return s->interval >= i + order || (s->x == t[order] && t[1] < t[order]);
}

/* Schoenberg and Whitney: the fit is determined just if each B-spline can be given its own point, in order.
 * Where that fails, the B-splines since the last one that had points to spare are short of one. */
static kw_status check_coverage(const kw_basis *basis, size_t count, const site *sites, kw_error *error) {
    size_t p = 0;
    for (int i = 0, crowded_from = 0; i < basis->size; i++) {
        if (p == 0 || side_of(basis, i, &sites[p - 1]) < 0)
            crowded_from = i;
        while (p < count && (side_of(basis, i, &sites[p]) < 0 || (p > 0 && sites[p].x == sites[p - 1].x)))
            p++;
        if (p == count || side_of(basis, i, &sites[p]) > 0)
            return KW_FAIL(error, KW_UNMET,
                           "the data do not determine the fit: between x = %.15g and %.15g there %s %d "
                           "B-spline%s but only %d distinct point%s; add data there, or remove knots",
                           basis->knots[crowded_from], basis->knots[i + basis->order],
                           i == crowded_from ? "is" : "are", i - crowded_from + 1,
                           i == crowded_from ? "" : "s", i - crowded_from, i - crowded_from == 1 ? "" : "s");
        p++;
    }
    return KW_OK;
}

static void add_sites(kw_least_squares *system, const data *points, size_t count, const site *sites) {
    const kw_basis *basis = system->basis;
    const kw_table_shape shape = {basis->order, 0, basis->order, 0};
    for (size_t done = 0; done < count; done += 4) {
        int length = count - done < 4 ? (int)(count - done) : 4, intervals[4];
        double x[4], values[4 * KW_ELEMENT_MAX_ORDER];
        const site *group = sites + done;
        for (int p = 0; p < 4; p++) {
            intervals[p] = group[p < length ? p : 0].interval;
            x[p] = group[p < length ? p : 0].x;
        }
        kw_triangle_scattered(&shape, basis->knots, intervals, length, x, values);
        for (int p = 0; p < length; p++)
            kw_least_squares_add(system, intervals[p], values + p * basis->order,
                                 points->y + group[p].index * (size_t)system->dimension,
                                 points->weights ? sqrt(points->weights[group[p].index]) : 1);
    }
}

static kw_status fit_in(kw_arena *arena, const data *points, kw_spline *spline, kw_error *error) {
    const kw_basis *basis = spline->basis;
    KW_TRY(kw_check_finite("y", points->count * (size_t)spline->dimension, points->y, error));
    site *sites = KW_NEW(arena, site, points->count);
    if (!sites)
        return KW_FAIL_MEMORY(error);
    size_t count = 0;
    KW_TRY(find_sites(basis, points, sites, &count, error));
    if (basis->kind != KW_BASIS_PERIODIC)
        KW_TRY(check_coverage(basis, count, sites, error));
    kw_least_squares system;
    KW_TRY(kw_least_squares_create(arena, basis, spline->dimension, &system, error));
    add_sites(&system, points, count, sites);
    int weakest = -1;
    KW_TRY(kw_least_squares_check(arena, &system, &weakest, error));
    if (weakest >= 0)
        return KW_FAIL(
            error, KW_UNMET,
            "the data do not determine the fit to working precision between x = %.15g and %.15g%s; "
            "add distinct points there, remove knots or lower the order",
            basis->knots[weakest], basis->knots[weakest + basis->order],
            basis->kind == KW_BASIS_PERIODIC ? ", modulo the period" : "");
    kw_least_squares_solve(&system, spline);
    return KW_OK;
}

static kw_status fit(const data *points, kw_spline **spline, kw_error *error) {
    kw_arena arena = {0};
    kw_status status = fit_in(&arena, points, *spline, error);
    kw_arena_release(&arena);
    return kw_spline_finish(spline, status, error);
}

kw_status kw_spline_fit(const kw_basis *basis, size_t count, const double *x, int dimension, const double *y,
                        const double *weights, kw_spline **spline, kw_error *error) {
    *spline = NULL;
    KW_TRY(kw_check_dimension(dimension, error));
    KW_TRY(kw_check_finite("x", count, x, error));
    KW_TRY(kw_spline_start_on_copy(basis, dimension, spline, error));
    return fit(&(data){count, x, y, weights}, spline, error);
}

/* The inner knots are the points at an even order, and midway between them at an odd one. Those nearest the
 * ends are left out. */
static kw_status create_not_a_knot_basis(int order, int count, const double *x, kw_basis **basis,
                                         kw_error *error) {
    double *knots = calloc((size_t)count + (size_t)order, sizeof *knots);
    if (!knots)
        return KW_FAIL_MEMORY(error);
    for (int i = 0; i < order; i++) {
        knots[i] = x[0];
        knots[count + i] = x[count - 1];
    }
    for (int i = order; i < count; i++)
        knots[i] = (x[i - order / 2] + x[i - (order + 1) / 2]) / 2;
    kw_status status = kw_basis_create(order, count + order, knots, basis, error);
    free(knots);
    return status;
}

kw_status kw_spline_interpolate(int order, size_t count, const double *x, int dimension, const double *y,
                                kw_spline **spline, kw_error *error) {
    *spline = NULL;
    KW_TRY(kw_check_order(order, error));
    KW_TRY(kw_check_dimension(dimension, error));
    if (count < (size_t)order || count < 2 || count > KW_MAX_KNOTS / 2)
        return KW_FAIL(error, KW_INVALID, "interpolation of order %d needs from %d to %d points, not %zu",
                       order, order > 2 ? order : 2, KW_MAX_KNOTS / 2, count);
    KW_TRY(kw_check_finite("x", count, x, error));
    for (size_t p = 1; p < count; p++)
        if (x[p] <= x[p - 1])
            return KW_FAIL(error, KW_INVALID, "x must increase, but x[%zu] = %.15g follows %.15g", p, x[p],
                           x[p - 1]);
    kw_basis *basis = NULL;
    KW_TRY(create_not_a_knot_basis(order, (int)count, x, &basis, error));
    KW_TRY(kw_spline_start(basis, dimension, spline, error));
    return fit(&(data){count, x, y, NULL}, spline, error);
}

/* Least squares at the Gauss points, with the Gauss weights. */
static kw_status project(kw_arena *arena, kw_callback *function, void *context, kw_spline *spline,
                         kw_error *error) {
    const kw_basis *basis = spline->basis;
    kw_least_squares system;
    kw_rule rule;
    KW_TRY(kw_least_squares_create(arena, basis, 1, &system, error));
    KW_TRY(kw_rule_create(arena, basis->order + 8, &rule, error));
    int stride = kw_element_stride(basis->order);
    double *table = KW_NEW(arena, double, rule.count *stride), *y = KW_NEW(arena, double, rule.count);
    site *sites = KW_NEW(arena, site, basis->knot_count);
    if (!table || !y || !sites)
        return KW_FAIL_MEMORY(error);
    size_t count = 0;
    for (int m = basis->first_interval; m <= basis->last_interval; m++)
        if (basis->knots[m] < basis->knots[m + 1])
            sites[count++] = (site){kw_least_squares_lead(basis, m), m, basis->knots[m], 0};
    sort_sites(count, sites);
    for (const site *s = sites; s < sites + count; s++) {
        kw_rule_lay(&rule, s->x, basis->knots[s->interval + 1]);
        KW_TRY(kw_rule_sample(&rule, "function", function, context, y, error));
        kw_rule_tabulate(&rule, s->x, basis, s->interval, 0, table);
        for (int p = 0; p < rule.count; p++)
            kw_least_squares_add(&system, s->interval, table + p * stride, y + p, sqrt(rule.weights[p]));
    }
    kw_least_squares_solve(&system, spline);
    return KW_OK;
}

kw_status kw_spline_project(const kw_basis *basis, kw_callback *function, void *context, kw_spline **spline,
                            kw_error *error) {
    *spline = NULL;
    KW_TRY(kw_spline_start_on_copy(basis, 1, spline, error));
    kw_arena arena = {0};
    kw_status status = project(&arena, function, context, *spline, error);
    kw_arena_release(&arena);
    return kw_spline_finish(spline, status, error);
}
