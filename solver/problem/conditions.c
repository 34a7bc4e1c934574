/* `boundary`: conditions at the ends. */
#include "solver/problem/names.h"

#include <math.h>
#include <string.h>

/* The first of `marks` from byte `from` on that is outside all brackets, or else the end of the text. */
static size_t find_outside_brackets(const char *text, size_t from, const char *marks) {
    int depth = 0;
    for (; text[from]; from++) {
        char c = text[from];
        depth += (c == '(' || c == '[') - (c == ')' || c == ']');
        bool is_comparison =
            c == '=' && (text[from + 1] == '=' || (from > 0 && strchr("<>=!", text[from - 1])));
        bool is_decimal = c == ',' && from > 0 && kw_is_digit(text[from - 1]) && kw_is_digit(text[from + 1]);
        if (depth == 0 && strchr(marks, c) && !is_comparison && !is_decimal)
            break;
    }
    return from;
}

static kw_status append(kw_reader *reader, const kw_item *item, kw_node residual, int natural_side) {
    kw_problem *problem = reader->problem;
    size_t count = (size_t)problem->condition_count;
    if (count == KW_MAX_CONDITIONS)
        return KW_REFUSE(reader, item, "there are more conditions than the limit of %d", KW_MAX_CONDITIONS);
    if (count % 8 == 0)
        problem->conditions =
            kw_arena_grow(reader->arena, problem->conditions, count, count + 8, sizeof(kw_condition));
    if (!problem->conditions)
        return KW_FAIL_MEMORY(reader->error);
    problem->conditions[problem->condition_count++] =
        (kw_condition){residual, natural_side, item->text, item->place};
    return KW_OK;
}

static kw_status read_natural(kw_reader *reader, const kw_item *item, const char *rest) {
    const double *domain = reader->problem->domain;
    rest += strspn(rest, " ");
    if (*rest != '(' || strchr(rest, '='))
        return KW_REFUSE(reader, item, "name the end that is free, and nothing more: natural(%g)", domain[1]);
    kw_item point;
    double x = 0;
    KW_TRY(kw_read_part(reader, item, (size_t)(rest - item->text), strlen(item->text), &point));
    KW_TRY(kw_read_real(reader, &point, true, &x));
    for (int side = 0; side < 2; side++)
        if (kw_is_same_point(x, domain[side]))
            return append(reader, item, KW_ZERO, side);
    return KW_REFUSE(reader, item, "%.15g is not an end of the domain; the ends are %.15g and %.15g", x,
                     domain[0], domain[1]);
}

static kw_status read_relation(kw_reader *reader, const kw_item *item) {
    kw_node residual = KW_ZERO;
    KW_TRY(kw_read_formula(reader, item, KW_USE_CONDITION, &residual));
    if (!kw_graph_holds(reader->graph, residual, KW_HAS_END_VALUE))
        return KW_REFUSE(reader, item, "this condition says nothing of '%s'; write it like %s(%g) = 0",
                         reader->problem->unknowns[0], reader->problem->unknowns[0],
                         reader->problem->domain[0]);
    if (kw_graph_holds(reader->graph, residual, KW_HAS_VARIABLE | KW_HAS_UNKNOWN))
        return KW_REFUSE(reader, item, "in a condition every function needs its point, as in p(%g)",
                         reader->problem->domain[0]);
    return append(reader, item, residual, -1);
}

/* a = b = c stands for a = c and b = c, so that u(0) = u(1) = 0 keeps its ends apart. */
static kw_status read_chain(kw_reader *reader, const kw_item *item) {
    const char *text = item->text;
    size_t last = find_outside_brackets(text, 0, "="), first = last;
    for (size_t next = last; text[next]; next = find_outside_brackets(text, next + 1, "="))
        last = next;
    if (first == last)
        return read_relation(reader, item);
    if (strlen(text) > KW_MAX_CHAIN_BYTES)
        return KW_REFUSE(
            reader, item,
            "this chain of conditions is longer than the limit of %d bytes; write each on its own",
            KW_MAX_CHAIN_BYTES);
    for (size_t from = 0; from < last; from = find_outside_brackets(text, from, "=") + 1) {
        from += strspn(text + from, " ");
        size_t length = find_outside_brackets(text, from, "=") - from;
        kw_item link;
        KW_TRY(kw_read_part(reader, item, from, strlen(text), &link));
        memmove((char *)link.text + length, text + last, strlen(text + last) + 1);
        KW_TRY(read_relation(reader, &link));
    }
    return KW_OK;
}

static kw_status read_periodicity(kw_reader *reader, const kw_item *item, bool is_alone) {
    kw_problem *problem = reader->problem;
    if (!is_alone)
        return KW_REFUSE(reader, item,
                         "`%s` stands for all the conditions; to add others, write each one out", item->text);
    if (isinf(problem->domain[0]) || isinf(problem->domain[1]))
        return KW_REFUSE(reader, item, "`%s` needs a finite domain: one period", item->text);
    problem->periodicity = kw_is_word(item, "periodic") ? KW_PERIODIC : KW_ANTIPERIODIC;
    return KW_OK;
}

static kw_status read_condition(kw_reader *reader, const kw_item *item, bool is_alone) {
    const kw_problem *problem = reader->problem;
    if (kw_is_word(item, "periodic") || kw_is_word(item, "antiperiodic") || kw_is_word(item, "anti-periodic"))
        return read_periodicity(reader, item, is_alone);
    const char *rest = kw_after_word(item->text, "natural");
    if (rest && strchr(" (", *rest) && !kw_find_definition(reader->source->names, "natural"))
        return read_natural(reader, item, rest);
    const char *u = problem->unknowns[0];
    if (kw_is_name(item->text))
        return KW_REFUSE(reader, item,
                         "write a condition as an equation, such as %s(%g) = 0 (Dirichlet) or %s'(%g) = 0 "
                         "(Neumann); the only words are `periodic`, `antiperiodic` and `natural(END)`",
                         u, problem->domain[0], u, problem->domain[0]);
    if (kw_is_digit(item->text[0]) && !strchr(item->text, '(') && problem->condition_count > 0)
        return KW_REFUSE(reader, item,
                         "the comma before this starts a new condition; for a decimal comma, write a point");
    return read_chain(reader, item);
}

/* One text may hold several conditions, with commas or semicolons between them. */
static kw_status read_text(kw_reader *reader, const kw_item *item, bool is_alone) {
    const char *text = item->text;
    if (!text[find_outside_brackets(text, 0, ",;")])
        return read_condition(reader, item, is_alone);
    for (size_t from = strspn(text, " \n,;"), to = 0; text[from]; from = to + strspn(text + to, " \n,;")) {
        kw_item part;
        to = find_outside_brackets(text, from, ",;");
        KW_TRY(kw_read_part(reader, item, from, to, &part));
        KW_TRY(read_condition(reader, &part, false));
    }
    return KW_OK;
}

kw_status kw_read_conditions(kw_reader *reader) {
    const kw_item *list = reader->keys[KW_KEY_BOUNDARY];
    reader->problem->boundary_place = list ? list->place : reader->problem->domain_place;
    for (int i = 0; i < kw_list_count(list); i++) {
        const kw_item *item = kw_list_at(list, i);
        if (item->kind != KW_ITEM_TEXT)
            return KW_REFUSE(reader, item, "conditions are a list of equations, as in [u(0) = 0, u'(1) = 0]");
        KW_TRY(read_text(reader, item, kw_list_count(list) == 1));
    }
    return KW_OK;
}
