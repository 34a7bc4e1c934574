#include "lib/quadrature.h"

#include "lib/gauss.h"

#include <math.h>
#include <string.h>

enum {
    MAX_OPERATOR_DEGREE = 1000
};

kw_status kw_check_operator_degree(int degree, kw_error *error) {
    if (degree < 0 || degree > MAX_OPERATOR_DEGREE)
        return KW_FAIL(error, KW_INVALID, "the operator's degree must be from 0 to %d, not %d",
                       MAX_OPERATOR_DEGREE, degree);
    return KW_OK;
}

kw_status kw_rule_create(kw_arena *arena, int count, kw_rule *rule, kw_error *error) {
    double *room = KW_NEW(arena, double, 5 * count);
    if (!room)
        return KW_FAIL_MEMORY(error);
    *rule = (kw_rule){count, room, room + count, room + 2 * count, room + 3 * count, room + 4 * count};
    kw_gauss_legendre(count, rule->unit_nodes, rule->unit_weights);
    return KW_OK;
}

void kw_rule_lay(kw_rule *rule, double from, double to) {
    for (int p = 0; p < rule->count; p++) {
        rule->offsets[p] = (to - from) * rule->unit_nodes[p];
        rule->nodes[p] = from + rule->offsets[p];
        rule->weights[p] = (to - from) * rule->unit_weights[p];
    }
}

kw_status kw_rule_sample(const kw_rule *rule, const char *name, kw_callback *function, void *context,
                         double *values, kw_error *error) {
    if (function(context, (size_t)rule->count, rule->nodes, values) != 0)
        return KW_FAIL(error, KW_INTERRUPTED, "the %s's callback asked to stop", name);
    for (int p = 0; p < rule->count; p++)
        if (!isfinite(values[p]))
            return KW_FAIL(error, KW_INVALID, "the %s is not a finite number at x = %.15g", name,
                           rule->nodes[p]);
    return KW_OK;
}

void kw_rule_tabulate(const kw_rule *rule, double origin, const kw_basis *basis, int interval,
                      int derivatives, double *table) {
    double knots[2 * KW_ELEMENT_MAX_ORDER];
    kw_basis_local_knots(basis, interval, origin, knots);
    kw_element_tabulate(basis->order, knots, rule->count, rule->offsets, derivatives, table);
}

kw_status kw_basis_quadrature(const kw_basis *basis, int degree, size_t *count, double *nodes,
                              double *weights, kw_error *error) {
    *count = 0;
    KW_TRY(kw_check_operator_degree(degree, error));
    kw_arena arena = {0};
    kw_rule rule;
    /* n points are exact to degree 2n - 1, and the integrand has 2 (order - 1) + degree. */
    KW_TRY(kw_rule_create(&arena, basis->order + degree / 2, &rule, error));
    for (int m = basis->first_interval; m <= basis->last_interval; m++) {
        if (basis->knots[m] == basis->knots[m + 1])
            continue;
        kw_rule_lay(&rule, basis->knots[m], basis->knots[m + 1]);
        if (nodes)
            memcpy(nodes + *count, rule.nodes, (size_t)rule.count * sizeof *nodes);
        if (weights)
            memcpy(weights + *count, rule.weights, (size_t)rule.count * sizeof *weights);
        *count += (size_t)rule.count;
    }
    kw_arena_release(&arena);
    return KW_OK;
}
