/* Bases whose knots are made from fewer data: breakpoints, a period, or SAS's conventions. */
#include "lib/basis.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The values, after `before` more copies of the first and before `after` more of the last. Free the result.
 */
static double *with_repeated_ends(int count, const double *values, int before, int after) {
    double *knots = calloc((size_t)count + (size_t)(before + after), sizeof *knots);
    for (int i = -before; knots && i < count + after; i++)
        knots[before + i] = values[i < 0 ? 0 : i < count ? i : count - 1];
    return knots;
}

static kw_status check_breakpoints(int order, int count, const double *breakpoints, int left, int right,
                                   kw_error *error) {
    KW_TRY(kw_check_order(order, error));
    KW_TRY(kw_check_knots("breakpoints", count, breakpoints, order, error));
    if (breakpoints[0] == breakpoints[1] || breakpoints[count - 2] == breakpoints[count - 1])
        return KW_FAIL(
            error, KW_INVALID,
            "the first and last breakpoints must stand once; their multiplicities are given apart");
    if (left < 1 || left > order || right < 1 || right > order)
        return KW_FAIL(error, KW_INVALID, "an end's multiplicity must be from 1 to the order, %d, not %d",
                       order, left < 1 || left > order ? left : right);
    return KW_OK;
}

kw_status kw_basis_from_breakpoints(int order, int count, const double *breakpoints, int left_multiplicity,
                                    int right_multiplicity, kw_basis **basis, kw_error *error) {
    *basis = NULL;
    KW_TRY(check_breakpoints(order, count, breakpoints, left_multiplicity, right_multiplicity, error));
    double *knots = with_repeated_ends(count, breakpoints, left_multiplicity - 1, right_multiplicity - 1);
    if (!knots)
        return KW_FAIL_MEMORY(error);
    kw_status status =
        kw_basis_create(order, count + left_multiplicity + right_multiplicity - 2, knots, basis, error);
    free(knots);
    return status;
}

kw_status kw_basis_assemble_periodic(int order, int count, const double *knots, double end, kw_basis **basis,
                                     kw_error *error) {
    *basis = NULL;
    int total = count + 2 * order - 1;
    double *extended = calloc((size_t)total, sizeof *extended);
    if (!extended)
        return KW_FAIL_MEMORY(error);
    double *t = extended + order - 1, start = knots[0];
    memcpy(t, knots, (size_t)count * sizeof *t);
    for (int i = count; i < count + order; i++)
        t[i] = end + (t[i - count] - start);
    for (int i = -1; i > -order; i--)
        t[i] = start - (end - t[i + count]);
    kw_status status = kw_basis_assemble(KW_BASIS_PERIODIC, order, total, extended, basis, error);
    free(extended);
    return status;
}

kw_status kw_basis_periodic(int order, int count, const double *breakpoints, int end_multiplicity,
                            kw_basis **basis, kw_error *error) {
    *basis = NULL;
    KW_TRY(check_breakpoints(order, count, breakpoints, end_multiplicity, end_multiplicity, error));
    double *knots = with_repeated_ends(count, breakpoints, end_multiplicity - 1, 0);
    if (!knots)
        return KW_FAIL_MEMORY(error);
    kw_status status = kw_basis_assemble_periodic(order, count + end_multiplicity - 2, knots,
                                                  breakpoints[count - 1], basis, error);
    free(knots);
    return status;
}

static kw_status check_degree(int degree, kw_error *error) {
    if (degree < 0 || degree >= KW_ELEMENT_MAX_ORDER)
        return KW_FAIL(error, KW_INVALID, "the degree must be from 0 to %d, not %d", KW_ELEMENT_MAX_ORDER - 1,
                       degree);
    return KW_OK;
}

/* SAS leaves out the outermost knot at each end, on which no value between the exterior knots depends.
 * At degree 0 it leaves out only the first, and `start` stands in for it. */
static kw_status assemble_sas(int degree, int count, const double *knots, double start, kw_basis **basis,
                              kw_error *error) {
    double *full = with_repeated_ends(count, knots, 1, 1);
    if (!full)
        return KW_FAIL_MEMORY(error);
    full[0] = degree == 0 ? start : knots[0];
    int total = count + 1 + (degree > 0);
    kw_status status = kw_check_knots("knots", total, full, degree + 2, error);
    if (status == KW_OK)
        status = kw_basis_assemble(degree == 0 ? KW_BASIS_OPEN_LEFT : KW_BASIS_PLAIN, degree + 1, total, full,
                                   basis, error);
    free(full);
    return status;
}

kw_status kw_basis_sas(int degree, int count, const double *knots, kw_basis **basis, kw_error *error) {
    *basis = NULL;
    KW_TRY(check_degree(degree, error));
    int least = degree > 0 ? 2 * degree : 2;
    if (count < least)
        return KW_FAIL(error, KW_INVALID,
                       "too few knots: in SAS's convention, degree %d needs at least %d, not %d", degree,
                       least, count);
    KW_TRY(kw_check_knots("knots", count, knots, degree + 1, error));
    return assemble_sas(degree, count, knots, knots[0] - (knots[count - 1] - knots[0]) / (count - 1), basis,
                        error);
}

kw_status kw_basis_sas_automatic(int degree, int interior, double low, double high, kw_basis **basis,
                                 kw_error *error) {
    *basis = NULL;
    KW_TRY(check_degree(degree, error));
    if (interior < 0 || interior > KW_MAX_KNOTS / 2)
        return KW_FAIL(error, KW_INVALID, "there must be from 0 to %d interior knots, not %d",
                       KW_MAX_KNOTS / 2, interior);
    if (!(low < high) || !isfinite(high - low))
        return KW_FAIL(error, KW_INVALID,
                       "automatic knots need data that span a finite interval, not [%g, %g]", low, high);
    const double margin = 1e-12, step = (high - low) / (interior + 1);
    int above = degree > 0 ? degree : 1, count = degree + interior + above;
    double *knots = calloc((size_t)count, sizeof *knots);
    if (!knots)
        return KW_FAIL_MEMORY(error);
    for (int i = 0; i < degree; i++)
        knots[degree - 1 - i] = low - margin - i * step;
    for (int i = 1; i <= interior; i++)
        knots[degree - 1 + i] = low + i * (high - low) / (interior + 1);
    for (int i = 0; i < above; i++)
        knots[degree + interior + i] = high + margin + i * step;
    kw_status status = count > 1 ? kw_check_knots("knots", count, knots, 1, error) : KW_OK;
    if (status == KW_OK)
        status = assemble_sas(degree, count, knots, low - margin, basis, error);
    free(knots);
    return status;
}
