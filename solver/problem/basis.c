/* `basis`: an order, a mesh or knots that the user fixes. */
#include "solver/problem/reader.h"

#include <knotwave/basis.h>

#include <math.h>

enum {
    ORDER,
    INTERVALS,
    SPACING,
    KNOTS,
    DEFAULT_ORDER = 8
};

static kw_status read_spacing(kw_reader *reader, const kw_item *item, kw_basis_request *basis) {
    basis->spacing = !item ? "linear" : item->kind == KW_ITEM_TEXT ? item->text : "";
    double points[2];
    kw_error cause;
    if (item && kw_breakpoints(basis->spacing, 0, 1, 1, points, &cause) != KW_OK)
        return KW_REFUSE(reader, item, "%s", cause.message);
    return KW_OK;
}

static kw_status read_knot_values(kw_reader *reader, const kw_item *list, double *knots) {
    const double *domain = reader->problem->domain;
    for (int i = 0; i < list->count; i++) {
        KW_TRY(kw_read_real(reader, list->items[i], false, &knots[i]));
        for (int side = 0; side < 2; side++)
            if (kw_is_same_point(knots[i], domain[side]))
                knots[i] = domain[side];
        if (i > 0 && knots[i] < knots[i - 1])
            return KW_REFUSE(reader, list->items[i], "knots must not decrease, but %.15g follows %.15g",
                             knots[i], knots[i - 1]);
    }
    return KW_OK;
}

static kw_status check_knots(kw_reader *reader, const kw_item *list, const kw_basis_request *basis) {
    const double *domain = reader->problem->domain, *knots = basis->knots;
    int order = basis->order, count = basis->knot_count;
    if (count < 2 * order || knots[order - 1] > domain[0] || knots[count - order] < domain[1])
        return KW_REFUSE(
            reader, list,
            "a full knot vector of order %d has %d knots at or before %g and %d at or after %g, so "
            "that it covers the domain; repeat the end knots",
            order, order, domain[0], order, domain[1]);
    for (int i = order; i < count; i++)
        if (knots[i] == knots[i - order])
            return KW_REFUSE(reader, list->items[i], "the knot %g is repeated more often than the order, %d",
                             knots[i], order);
    return KW_OK;
}

static kw_status read_knots(kw_reader *reader, const kw_item *list, kw_basis_request *basis) {
    if (list->kind != KW_ITEM_LIST || list->count == 0)
        return KW_REFUSE(reader, list,
                         "`knots` is a list, as in [0, 0, 0, 0.5, 1, 1, 1]; a count is `intervals`");
    if (isinf(reader->problem->domain[0]) || isinf(reader->problem->domain[1]))
        return KW_REFUSE(reader, list,
                         "knots cannot cover an infinite domain; end the domain where the knots end");
    double *knots = KW_NEW(reader->arena, double, list->count);
    if (!knots)
        return KW_FAIL_MEMORY(reader->error);
    KW_TRY(read_knot_values(reader, list, knots));
    basis->knots = knots;
    basis->knot_count = list->count;
    if (basis->order == 0) /* a clamped end shows the order */
        while (basis->order < list->count && knots[basis->order] == knots[0])
            basis->order++;
    if (basis->order < 2 || basis->order > KW_MAX_BASIS_ORDER)
        return KW_REFUSE(reader, list, "these knots need an `order`, from 2 to %d", KW_MAX_BASIS_ORDER);
    return check_knots(reader, list, basis);
}

kw_status kw_read_basis(kw_reader *reader) {
    static const char *const known[] = {"order", "intervals", "spacing", "knots", NULL};
    const kw_item *map = reader->keys[KW_KEY_BASIS], *values[4];
    kw_basis_request *basis = &reader->problem->basis;
    if (!map)
        return KW_OK;
    if (map->kind != KW_ITEM_MAP)
        return KW_REFUSE(reader, map, "a basis is given by its keys, as in {order: 8, intervals: 40}");
    basis->place = map->place;
    KW_TRY(kw_read_keys(reader, map, known, values));
    if (values[KNOTS] && values[INTERVALS])
        return KW_REFUSE(reader, values[KNOTS], "give either `knots` or `intervals`, not both");
    if (values[SPACING] && !values[INTERVALS])
        return KW_REFUSE(reader, values[SPACING], "`spacing` lays out `intervals`; say how many there are");
    basis->order = values[INTERVALS] ? DEFAULT_ORDER : 0;
    KW_TRY(kw_read_integer(reader, values[ORDER], "the order (degree + 1)", 2, KW_MAX_BASIS_ORDER,
                           &basis->order));
    KW_TRY(kw_read_integer(reader, values[INTERVALS], "the number of intervals", 1, KW_MAX_INTERVALS,
                           &basis->intervals));
    KW_TRY(read_spacing(reader, values[SPACING], basis));
    return values[KNOTS] ? read_knots(reader, values[KNOTS], basis) : KW_OK;
}
