/* The kinds of value that many keys share: keyed maps, numbers and lists. */
#include "solver/problem/reader.h"

#include "solver/formula/parse.h"
#include "solver/formula/program.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <string.h>

kw_status kw_read_add_warning(kw_reader *reader, const char *text) {
    kw_problem *problem = reader->problem;
    size_t count = (size_t)problem->warning_count;
    if (count >= KW_MAX_WARNINGS)
        return KW_OK;
    problem->warnings = kw_arena_grow(reader->arena, problem->warnings, count, count + 1, sizeof(char *));
    if (!problem->warnings || !(problem->warnings[count] = kw_arena_copy_text(reader->arena, text)))
        return KW_FAIL_MEMORY(reader->error);
    problem->warning_count++;
    return KW_OK;
}

kw_status kw_read_warn(kw_reader *reader, const kw_item *item, const char *format, ...) {
    char where[400], message[600], text[1000];
    va_list arguments;
    va_start(arguments, format);
    kw_format_list(message, sizeof message, format, arguments);
    va_end(arguments);
    kw_source_name_place(reader->source, item->place, where, sizeof where);
    kw_format(text, sizeof text, "%s: %s", where, message);
    return kw_read_add_warning(reader, text);
}

const char *kw_nearest_word(const char *typed, const char *const *words) {
    const char *nearest = words[0];
    int least = INT_MAX;
    for (; *words; words++) {
        int distance = 2 * kw_spelling_distance(typed, *words);
        bool overlaps = kw_after_word(*words, typed) || kw_after_word(typed, *words);
        if (overlaps && strlen(typed) >= 2 && strlen(*words) >= 3 && distance > 3)
            distance = 3; /* "tol", "boundary_conditions" */
        if (distance < least) {
            least = distance;
            nearest = *words;
        }
    }
    return nearest;
}

static const char *nearest_key(const char *typed, const char *const *known) {
    static const char *const synonyms[][2] = {
        {"bc", "boundary"},         {"bcs", "boundary"}, {"conditions", "boundary"},
        {"interval", "domain"},     {"range", "domain"}, {"levels", "states"},
        {"eigenvalues", "states"},  {"n", "states"},     {"constants", "parameters"},
        {"params", "parameters"},   {"v", "potential"},  {"m", "mass"},
        {"ode", "equation"},        {"name", "title"},   {"accuracy", "tolerance"},
        {"precision", "tolerance"}, {"degree", "order"}, {"file", "table"},
        {"path", "table"},          {"min", "from"},     {"max", "to"},
        {"solution", "exact"}};
    for (size_t i = 0; i < sizeof synonyms / sizeof *synonyms; i++)
        for (const char *const *word = known; *word && kw_same_word(typed, synonyms[i][0]); word++)
            if (!strcmp(*word, synonyms[i][1]))
                return *word;
    return kw_nearest_word(typed, known);
}

/* YAML takes whatever stands alone inside { } for a key with no value. */
static kw_status check_stray_key(kw_reader *reader, const kw_item *key, const kw_item *value) {
    if (value->kind != KW_ITEM_NOTHING)
        return KW_OK;
    if (kw_is_digit(key->text[0]))
        return KW_REFUSE(reader, key,
                         "the comma before '%.40s' starts a new entry; for a decimal comma, write a point",
                         key->text);
    if (strchr(key->text, ':'))
        return KW_REFUSE(reader, key, "a space must follow the colon, as in {a: 1}");
    if (strchr(key->text, '='))
        return KW_REFUSE(reader, key, "a name takes a colon, not '=', as in {a: 1}");
    return KW_OK;
}

static kw_status refuse_repeat(kw_reader *reader, const kw_item *key, const kw_item *first) {
    if (first->place.line <= 0 || first->place.line == key->place.line)
        return KW_REFUSE(reader, key, "'%.60s' is repeated; keep one of the two", key->text);
    return KW_REFUSE(reader, key, "'%.60s' is repeated, after line %d; keep one of the two", key->text,
                     first->place.line);
}

static kw_status refuse_unknown_key(kw_reader *reader, const kw_item *key, const char *const *known) {
    enum {
        MOST_LISTED = 6
    };
    char list[200] = "";
    int count = 0;
    for (; known[count] && count <= MOST_LISTED; count++)
        kw_format(list + strlen(list), sizeof list - strlen(list), "%s%s",
                  count ? ", " : " The keys here are ", known[count]);
    const char *nearest = nearest_key(key->text, known);
    bool is_far = 2 * (size_t)kw_spelling_distance(key->text, nearest) > strlen(key->text);
    return KW_REFUSE(reader, key, "unknown key '%.60s'; did you mean '%s'?%s", key->text, nearest,
                     count <= MOST_LISTED ? list
                     : is_far             ? " A name of your own goes under `parameters` or `functions`."
                                          : "");
}

kw_status kw_read_keys(kw_reader *reader, const kw_item *map, const char *const *known,
                       const kw_item **values) {
    const kw_item *seen[KW_KEY_COUNT] = {0};
    for (int k = 0; known[k]; k++)
        values[k] = NULL;
    for (int i = 0; i < map->count; i++) {
        const kw_item *key = kw_key_at(map, i), *value = kw_value_at(map, i);
        int k = 0;
        while (known[k] && !kw_same_word(key->text, known[k]))
            k++;
        if (!known[k]) {
            KW_TRY(check_stray_key(reader, key, value));
            return refuse_unknown_key(reader, key, known);
        }
        if (seen[k])
            return refuse_repeat(reader, key, seen[k]);
        seen[k] = key;
        values[k] = value->kind == KW_ITEM_NOTHING ? NULL : value;
    }
    return KW_OK;
}

kw_status kw_check_entries(kw_reader *reader, const kw_item *map, const char *example) {
    if (!map)
        return KW_OK;
    if (map->kind != KW_ITEM_MAP)
        return KW_REFUSE(reader, map, "this should be `name: value` pairs, as in %s", example);
    if (map->count > KW_MAX_NAMES)
        return KW_REFUSE(reader, map, "there are more names here than the limit of %d", KW_MAX_NAMES);
    for (int i = 0; i < map->count; i++) {
        const kw_item *key = kw_key_at(map, i), *value = kw_value_at(map, i);
        KW_TRY(check_stray_key(reader, key, value));
        if (value->kind == KW_ITEM_NOTHING && value->place.line >= 0)
            return KW_REFUSE(reader, key, "'%.60s' has no value; give it one, as in %s", key->text, example);
        for (int j = 0; j < i; j++)
            if (!strcmp(key->text, kw_key_at(map, j)->text))
                return refuse_repeat(reader, key, kw_key_at(map, j));
    }
    return KW_OK;
}

bool kw_is_word(const kw_item *item, const char *word) {
    return item && item->kind == KW_ITEM_TEXT && kw_same_word(item->text, word);
}

/* Infinity as YAML and JSON writers spell it: 1, -1, or 0 for anything else. */
static int spelt_infinity(const kw_item *item) {
    if (item->kind != KW_ITEM_TEXT)
        return 0;
    const char *word = item->text + (item->text[0] == '-' || item->text[0] == '+');
    if (!kw_same_word(word, ".inf") && !kw_same_word(word, "infinity"))
        return 0;
    return item->text[0] == '-' ? -1 : 1;
}

kw_status kw_read_real(kw_reader *reader, const kw_item *item, bool may_be_infinite, double *value) {
    if (!item)
        return KW_OK;
    /* A long list of plain numbers would only fill the graph. */
    if (item->kind == KW_ITEM_TEXT && kw_read_decimal(item->text, value) &&
        (*value != 0 || !strpbrk(item->text, "123456789")))
        return KW_OK;
    int sign = spelt_infinity(item);
    if (sign || item->kind == KW_ITEM_NUMBER) {
        *value = sign ? sign * (double)INFINITY : item->setting->number;
    } else {
        kw_node node = KW_ZERO;
        KW_TRY(kw_read_formula(reader, item, KW_USE_CONSTANT, &node));
        if (kw_graph_holds(reader->graph, node, KW_HAS_VARIABLE))
            return KW_REFUSE(reader, item, "this must be a constant; give a function a point, as in f(1)");
        if (!kw_graph_is_constant(reader->graph, node, value))
            *value = kw_evaluate(reader->graph, node, 0);
    }
    if (isnan(*value) || (isinf(*value) && !may_be_infinite))
        return KW_REFUSE(reader, item, "this must be a %s number, but it is %s",
                         may_be_infinite ? "real" : "finite", isnan(*value) ? "undefined" : "infinite");
    return KW_OK;
}

kw_status kw_read_integer(kw_reader *reader, const kw_item *item, const char *what, int least, int most,
                          int *value) {
    if (!item)
        return KW_OK;
    double real = 0;
    KW_TRY(kw_read_real(reader, item, true, &real));
    double whole = round(real);
    if (whole > most)
        return KW_REFUSE(reader, item, "%s is %.15g, above the limit of %d", what, real, most);
    if (whole < least || fabs(real - whole) > 1e-9)
        return KW_REFUSE(reader, item, "%s must be a whole number from %d up, not %.15g", what, least, real);
    *value = (int)whole;
    return KW_OK;
}

kw_status kw_check_decimal_commas(kw_reader *reader, const kw_item *list) {
    const kw_item *tight = NULL;
    bool is_spaced = false;
    for (int i = 1; list->kind == KW_ITEM_LIST && list->style == KW_STYLE_FLOW && i < list->count; i++) {
        const kw_item *left = list->items[i - 1], *right = list->items[i];
        if (left->kind != KW_ITEM_TEXT || right->kind != KW_ITEM_TEXT ||
            left->place.line != right->place.line)
            continue;
        size_t length = strlen(left->text);
        if (right->place.column - left->place.column >
            kw_count_characters(left->text, left->text + length) + 1)
            is_spaced = true;
        else if (!tight && length > 0 && kw_is_digit(left->text[length - 1]) && !strchr(left->text, '.') &&
                 kw_is_digit(right->text[0]) && !strchr(right->text, '.'))
            tight = left;
    }
    if (tight && is_spaced)
        return KW_REFUSE(
            reader, tight,
            "in a list a comma separates numbers, so this reads as two; for a decimal comma write a "
            "point (0.5), and otherwise put a space after the comma");
    return KW_OK;
}

kw_status kw_read_part(kw_reader *reader, const kw_item *item, size_t from, size_t to, kw_item *part) {
    char *text = kw_arena_grow(reader->arena, item->text + from, to - from, to - from + 1, 1);
    if (!text)
        return KW_FAIL_MEMORY(reader->error);
    *part =
        (kw_item){.kind = KW_ITEM_TEXT, .text = text, .whole = item, .offset = from, .place = item->place};
    return KW_OK;
}

bool kw_is_same_point(double a, double b) {
    return a == b || (isfinite(a) && isfinite(b) && fabs(a - b) <= 8 * DBL_EPSILON * fmax(fabs(a), fabs(b)));
}
