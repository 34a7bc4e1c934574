/* A function that is turned by the angle t towards another of its cluster takes on t times that one's
 * entries. */
#include "solver/problem/bounds.h"
#include "solver/study/quantities_measure.h"

#include "lib/fail.h"

/* Within a degenerate level, every choice of functions is right. */
static double turn_of(const kw_result *result, int state) {
    return kw_level_stands_apart(result, state) ? result->levels[state].turn : 0;
}

static bool has_turns(const kw_result *result) {
    for (int s = 0; s < result->level_count; s++)
        if (turn_of(result, s) > 0)
            return true;
    return false;
}

/* entries[k * step] belongs to state k. If the cluster goes on past the last state, `size` bounds the rest.
 */
static double turned_error(const kw_result *result, int state, const double *entries, ptrdiff_t step,
                           double size) {
    double turn = turn_of(result, state), sum = 0;
    int mates = 0;
    for (int k = 0; k < result->level_count && turn > 0 && entries; k++)
        if (k != state && result->levels[k].cluster == result->levels[state].cluster) {
            sum += fabs(entries[k * step]) + turn * size;
            mates++;
        }
    return turn > 0 ? turn * (mates > 0 ? sum : size) : 0;
}

kw_status kw_count_turns(kw_measurement *m, const kw_bracket *bracket, kw_integrals *integrals) {
    const kw_result *left = bracket->sides[0], *right = bracket->sides[1];
    if (!has_turns(left) && !has_turns(right))
        return KW_OK;
    kw_bracket whole = *bracket;
    kw_integrals all = *integrals;
    whole.is_diagonal = false;
    if (bracket->is_diagonal && left->level_count > KW_MAX_MATRIX_STATES)
        all.values = NULL;
    else if (bracket->is_diagonal)
        KW_TRY(kw_integrate_bracket(&m->arena, &whole, m->request, &all, m->error));
    for (size_t e = 0; e < integrals->count; e++) {
        ptrdiff_t i = kw_bracket_row(bracket, e), j = kw_bracket_column(bracket, e),
                  width = right->level_count;
        const double *column = all.values ? all.values + j : NULL,
                     *row = all.values ? all.values + i * width : NULL;
        double error = turned_error(left, (int)i, column, width, integrals->sizes[e]) +
                       turned_error(right, (int)j, row, 1, integrals->sizes[e]);
        integrals->inherited[e] += isnan(error) ? 0 : error;
    }
    return KW_OK;
}
