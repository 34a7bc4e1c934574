#include "solver/cli/basis_flags.h"

#include "lib/element.h"

#include <math.h>
#include <string.h>

enum {
    USUAL_ORDER = 4,
    MAX_INTERVALS = 10000000
};

static const kw_flag known_flags[KW_BASIS_FLAG_COUNT] = {
    [KW_BASIS_FLAG_ORDER] = {.name = "--order"},
    [KW_BASIS_FLAG_DEGREE] = {.name = "--degree"},
    [KW_BASIS_FLAG_KNOTS] = {.name = "--knots"},
    [KW_BASIS_FLAG_DOMAIN] = {.name = "--domain"},
    [KW_BASIS_FLAG_INTERVALS] = {.name = "--intervals"},
    [KW_BASIS_FLAG_SPACING] = {.name = "--spacing"},
    [KW_BASIS_FLAG_SAS] = {.name = "--sas", .kind = KW_FLAG_SWITCH},
    [KW_BASIS_FLAG_INTERIOR] = {.name = "--interior"},
    [KW_BASIS_FLAG_AT] = {.name = "--at"},
    [KW_BASIS_FLAG_SAMPLES] = {.name = "--samples"},
    [KW_BASIS_FLAG_DERIVATIVE] = {.name = "--derivative"},
    [KW_BASIS_FLAG_QUADRATURE] = {.name = "--quadrature", .kind = KW_FLAG_SWITCH},
    [KW_BASIS_FLAG_MATRIX] = {.name = "--matrix"},
    [KW_BASIS_FLAG_FORMAT] = {.name = "--format"},
    [KW_BASIS_FLAG_OUTPUT] = {.name = "--output"},
    [KW_BASIS_FLAG_PLOT] = {.name = "--plot"},
};

static const int rivals[][2] = {
    {KW_BASIS_FLAG_ORDER, KW_BASIS_FLAG_DEGREE},  {KW_BASIS_FLAG_AT, KW_BASIS_FLAG_SAMPLES},
    {KW_BASIS_FLAG_KNOTS, KW_BASIS_FLAG_DOMAIN},  {KW_BASIS_FLAG_KNOTS, KW_BASIS_FLAG_INTERVALS},
    {KW_BASIS_FLAG_KNOTS, KW_BASIS_FLAG_SPACING}, {KW_BASIS_FLAG_KNOTS, KW_BASIS_FLAG_INTERIOR},
    {KW_BASIS_FLAG_SAS, KW_BASIS_FLAG_INTERVALS}, {KW_BASIS_FLAG_SAS, KW_BASIS_FLAG_SPACING},
};

static kw_status check_knot_flags(const kw_flag *flags, kw_error *error) {
    bool sas = flags[KW_BASIS_FLAG_SAS].count, interior = flags[KW_BASIS_FLAG_INTERIOR].count;
    bool domain = flags[KW_BASIS_FLAG_DOMAIN].count;
    if (flags[KW_BASIS_FLAG_KNOTS].count)
        return KW_OK;
    if (interior && !sas)
        return KW_FAIL(error, KW_INVALID, "--interior goes with --sas; without it, use --intervals");
    if (sas && !interior)
        return KW_FAIL(error, KW_INVALID, "--sas needs --knots LIST or --interior N");
    if (sas && !domain && !flags[KW_BASIS_FLAG_AT].count)
        return KW_FAIL(error, KW_INVALID,
                       "--interior needs the data's range: give --at LIST or --domain A,B");
    if (!sas && !(domain && flags[KW_BASIS_FLAG_INTERVALS].count))
        return KW_FAIL(error, KW_INVALID, "the basis needs --knots LIST, or --domain A,B with --intervals N");
    return KW_OK;
}

kw_status kw_basis_flags_parse(kw_arena *arena, int argc, char **argv, kw_flag flags[KW_BASIS_FLAG_COUNT],
                               kw_error *error) {
    memcpy(flags, known_flags, sizeof known_flags);
    KW_TRY(kw_arguments_parse(arena, argc, argv, KW_BASIS_FLAG_COUNT, flags, NULL, error));
    for (size_t i = 0; i < sizeof rivals / sizeof *rivals; i++) {
        const kw_flag *one = &flags[rivals[i][0]], *other = &flags[rivals[i][1]];
        if (one->count && other->count)
            return KW_FAIL(error, KW_INVALID, "give %s or %s, not both", one->name, other->name);
    }
    if (flags[KW_BASIS_FLAG_DERIVATIVE].count && !flags[KW_BASIS_FLAG_AT].count &&
        !flags[KW_BASIS_FLAG_SAMPLES].count && !flags[KW_BASIS_FLAG_PLOT].count)
        return KW_FAIL(error, KW_INVALID, "--derivative applies to values: give --at, --samples or --plot");
    return check_knot_flags(flags, error);
}

static kw_status read_order(const kw_flag *flags, int *order, kw_error *error) {
    int degree = USUAL_ORDER - 1;
    KW_TRY(kw_flag_integer(&flags[KW_BASIS_FLAG_DEGREE], 0, KW_ELEMENT_MAX_ORDER - 1, &degree, error));
    *order = degree + 1;
    return kw_flag_integer(&flags[KW_BASIS_FLAG_ORDER], 1, KW_ELEMENT_MAX_ORDER, order, error);
}

/* --domain, or else the span of --at. */
static kw_status read_range(kw_arena *arena, const kw_flag *flags, double range[2], kw_error *error) {
    bool given = flags[KW_BASIS_FLAG_DOMAIN].count;
    size_t count = 0;
    double *x = NULL;
    KW_TRY(kw_flag_reals(arena, &flags[given ? KW_BASIS_FLAG_DOMAIN : KW_BASIS_FLAG_AT], &count, &x, error));
    if (given && (count != 2 || x[0] >= x[1]))
        return KW_FAIL(error, KW_INVALID, "--domain takes two numbers A,B with A < B, such as 0,pi");
    range[0] = INFINITY;
    range[1] = -INFINITY;
    for (size_t p = 0; p < count; p++) {
        range[0] = fmin(range[0], x[p]);
        range[1] = fmax(range[1], x[p]);
    }
    return KW_OK;
}

static kw_status from_knots(kw_arena *arena, const kw_flag *flags, int order, kw_basis **basis,
                            double range[2], kw_error *error) {
    size_t count = 0;
    double *knots = NULL;
    KW_TRY(kw_flag_reals(arena, &flags[KW_BASIS_FLAG_KNOTS], &count, &knots, error));
    KW_TRY(flags[KW_BASIS_FLAG_SAS].count ? kw_basis_sas(order - 1, (int)count, knots, basis, error)
                                          : kw_basis_create(order, (int)count, knots, basis, error));
    range[0] = knots[0];
    range[1] = knots[count - 1];
    return KW_OK;
}

static kw_status from_spacing(kw_arena *arena, const kw_flag *flags, int order, const double range[2],
                              kw_basis **basis, kw_error *error) {
    int intervals = 1;
    KW_TRY(kw_flag_integer(&flags[KW_BASIS_FLAG_INTERVALS], 1, MAX_INTERVALS, &intervals, error));
    double *points = KW_NEW(arena, double, intervals + 1);
    if (!points)
        return KW_FAIL_MEMORY(error);
    KW_TRY(kw_breakpoints(flags[KW_BASIS_FLAG_SPACING].value, range[0], range[1], intervals, points, error));
    return kw_basis_from_breakpoints(order, intervals + 1, points, order, order, basis, error);
}

kw_status kw_basis_from_flags(kw_arena *arena, const kw_flag *flags, kw_basis **basis, double range[2],
                              kw_error *error) {
    int order = 0, interior = 0;
    KW_TRY(read_order(flags, &order, error));
    if (flags[KW_BASIS_FLAG_KNOTS].count)
        return from_knots(arena, flags, order, basis, range, error);
    KW_TRY(read_range(arena, flags, range, error));
    if (!flags[KW_BASIS_FLAG_SAS].count)
        return from_spacing(arena, flags, order, range, basis, error);
    KW_TRY(kw_flag_integer(&flags[KW_BASIS_FLAG_INTERIOR], 0, MAX_INTERVALS, &interior, error));
    return kw_basis_sas_automatic(order - 1, interior, range[0], range[1], basis, error);
}
