/* `domain` and `breakpoints`. */
#include "solver/problem/reader.h"
#include "solver/problem/tabulated.h"

#include <math.h>
#include <stdlib.h>

static kw_status read_ends(kw_reader *reader, const kw_item *item, double domain[2]) {
    if (item->kind != KW_ITEM_LIST)
        return KW_REFUSE(reader, item, "the domain is two ends in square brackets, as in [0, 1] or [0, inf]");
    if (item->count != 2)
        return KW_REFUSE(reader, item, "the domain needs two ends, not %d%s", item->count,
                         item->count < 2
                             ? "; put a comma between them, as in [0, 1]"
                             : "; in a list a comma separates numbers, so for a decimal comma write "
                               "a point (0.5), and name interior points under `breakpoints`");
    KW_TRY(kw_read_real(reader, item->items[0], true, &domain[0]));
    KW_TRY(kw_read_real(reader, item->items[1], true, &domain[1]));
    if (domain[0] > domain[1])
        return KW_REFUSE(reader, item, "the domain runs backwards, from %g to %g; put the smaller end first",
                         domain[0], domain[1]);
    if (kw_is_same_point(domain[0], domain[1]))
        return KW_REFUSE(reader, item, "the domain is empty: both its ends are %g", domain[0]);
    if (isfinite(domain[0]) && isfinite(domain[1]) && !isnormal(domain[1] - domain[0]))
        return KW_REFUSE(reader, item,
                         "the domain's length is out of the range of double precision; rescale it");
    return KW_OK;
}

kw_status kw_read_domain(kw_reader *reader) {
    kw_problem *problem = reader->problem;
    const kw_item *item = reader->keys[KW_KEY_DOMAIN];
    problem->domain_place = item ? item->place : problem->equations[0].place;
    problem->domain[0] = -INFINITY;
    problem->domain[1] = INFINITY;
    if (item)
        KW_TRY(read_ends(reader, item, problem->domain));
    reader->source->has_default_domain = !item;
    KW_TRY(kw_fit_domain_to_tables(reader));
    if (!item && isinf(problem->domain[0]))
        return KW_REFUSE(
            reader, reader->source->root,
            "the `domain` is missing; add a line such as `domain: [0, 1]` or `domain: [-inf, inf]`");
    return KW_OK;
}

static int compare_reals(const void *a, const void *b) {
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

kw_status kw_read_breakpoints(kw_reader *reader) {
    kw_problem *problem = reader->problem;
    const kw_item *list = reader->keys[KW_KEY_BREAKPOINTS];
    if (!list)
        return KW_OK;
    if (kw_list_count(list) > KW_MAX_BREAKPOINTS)
        return KW_REFUSE(reader, list, "there are more breakpoints than the limit of %d", KW_MAX_BREAKPOINTS);
    KW_TRY(kw_check_decimal_commas(reader, list));
    double *points = problem->breakpoints = KW_NEW(reader->arena, double, kw_list_count(list));
    if (!points)
        return KW_FAIL_MEMORY(reader->error);
    size_t count = 0;
    for (int i = 0; i < kw_list_count(list); i++) {
        double x = 0;
        KW_TRY(kw_read_real(reader, kw_list_at(list, i), true, &x));
        if (kw_is_same_point(x, problem->domain[0]) || kw_is_same_point(x, problem->domain[1]))
            continue;
        if (x < problem->domain[0] || x > problem->domain[1])
            return KW_REFUSE(reader, kw_list_at(list, i),
                             "the breakpoint %g lies outside the domain [%g, %g]", x, problem->domain[0],
                             problem->domain[1]);
        points[count++] = x;
    }
    qsort(points, count, sizeof *points, compare_reals);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || !kw_is_same_point(points[i], points[problem->breakpoint_count - 1]))
            points[problem->breakpoint_count++] = points[i];
    return KW_OK;
}
