/* `states`: which eigenvalues are wanted. */
#include "solver/problem/reader.h"

#include <math.h>
#include <string.h>

static kw_status read_window(kw_reader *reader, const kw_item *map, kw_states *states) {
    static const char *const known[] = {"from", "to", NULL};
    const kw_item *edges[2];
    KW_TRY(kw_read_keys(reader, map, known, edges));
    if (!edges[0] && !edges[1])
        return KW_REFUSE(reader, map, "a window needs an edge, as in {from: 0, to: 10}");
    states->kind = KW_STATES_WINDOW;
    KW_TRY(kw_read_real(reader, edges[0], true, &states->from));
    KW_TRY(kw_read_real(reader, edges[1], true, &states->to));
    if (!(states->from < states->to))
        return KW_REFUSE(reader, map, "the window is empty: `from` (%g) must be below `to` (%g)",
                         states->from, states->to);
    return KW_OK;
}

static kw_status read_index_range(kw_reader *reader, const kw_item *item, size_t dots, kw_states *states) {
    size_t after = dots + strspn(item->text + dots, ". ");
    if (dots == 0 || !item->text[after])
        return KW_REFUSE(reader, item, "a range of indices needs both its ends, as in 3..7");
    kw_item first, last;
    int highest = 0;
    KW_TRY(kw_read_part(reader, item, 0, dots, &first));
    KW_TRY(kw_read_part(reader, item, after, strlen(item->text), &last));
    KW_TRY(kw_read_integer(reader, &first, "the first index", 0, KW_MAX_STATES - 1, &states->first));
    KW_TRY(kw_read_integer(reader, &last, "the last index", states->first, KW_MAX_STATES - 1, &highest));
    states->count = highest - states->first + 1;
    return KW_OK;
}

/* 3-7 is meant as a range, though as a formula it would be -4. */
static bool is_dashed_range(const char *text) {
    static const char digits[] = "0123456789";
    const char *dash = text + strspn(text, digits);
    return dash > text && (*dash == '-' || *dash == ':') && dash[1] && !dash[1 + strspn(dash + 1, digits)];
}

kw_status kw_read_states(kw_reader *reader) {
    const kw_item *item = reader->keys[KW_KEY_STATES];
    const kw_basis_request *basis = &reader->problem->basis;
    kw_states *states = &reader->problem->states;
    *states = (kw_states){.kind = KW_STATES_INDICES, .count = 10, .from = -INFINITY, .to = INFINITY};
    if (!item)
        return KW_OK;
    states->place = item->place;
    if (item->kind == KW_ITEM_MAP)
        return read_window(reader, item, states);
    const char *text = item->kind == KW_ITEM_TEXT ? item->text : "";
    if (item->kind == KW_ITEM_LIST || is_dashed_range(text))
        return KW_REFUSE(reader, item,
                         "`states` is a count (5), a range of indices (3..7), a window ({from: 0, to: 10}), "
                         "`bound` or `all`");
    if (kw_is_word(item, "all") && basis->intervals == 0 && basis->knot_count == 0)
        return KW_REFUSE(
            reader, item,
            "`all` is the whole spectrum of a fixed basis, such as `basis: {order: 8, intervals: 40}`; "
            "without one, ask for `bound`, or for a number of states");
    if (kw_is_word(item, "all") || kw_is_word(item, "bound")) {
        states->kind = kw_is_word(item, "all") ? KW_STATES_ALL : KW_STATES_BOUND;
        return KW_OK;
    }
    const char *dots = strstr(text, "..");
    if (dots)
        return read_index_range(reader, item, (size_t)(dots - text), states);
    return kw_read_integer(reader, item, "the number of states", 1, KW_MAX_STATES, &states->count);
}
