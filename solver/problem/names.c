#include "solver/problem/names.h"

#include <string.h>

typedef struct kw_defining {
    const kw_definition *definition;
    const struct kw_defining *outer;
    int depth;
} kw_defining;

static const char *const role_names[] = {"the index",      "the variable", "an unknown",
                                         "the eigenvalue", "a parameter",  "a function"};

kw_definition *kw_find_definition(const kw_names *names, const char *text) {
    for (int i = 1; i < names->count; i++)
        if (!strcmp(names->definitions[i].text, text))
            return &names->definitions[i];
    return NULL;
}

static void append(kw_names *names, kw_definition definition) {
    names->scope[names->count] =
        (kw_name){.text = definition.text, .kind = KW_NAME_PENDING, .index = names->count};
    names->definitions[names->count++] = definition;
}

static kw_status check_spelling(kw_reader *reader, const kw_item *key, kw_role role) {
    if (key->kind != KW_ITEM_TEXT)
        return KW_REFUSE(reader, key, "%s needs one name here", role_names[role]);
    if (kw_is_name(key->text))
        return KW_OK;
    if (strchr(key->text, '('))
        return KW_REFUSE(reader, key, "write the name of %s alone, with no argument: f, not f(x)",
                         role_names[role]);
    if (role == KW_ROLE_UNKNOWN && strchr(key->text, ','))
        return KW_REFUSE(reader, key, "several unknowns go in brackets, as in [u, v]");
    return KW_REFUSE(
        reader, key,
        "'%.70s' cannot name %s: a name is a letter, then letters, digits or '_', up to %d bytes", key->text,
        role_names[role], KW_NAME_MAX_BYTES);
}

/* `key` is the user's name, which is also the default one of `role`. */
static kw_status refuse_default_name(kw_reader *reader, const kw_item *key, kw_role role) {
    const char *renaming = role == KW_ROLE_VARIABLE  ? "variable"
                           : role == KW_ROLE_UNKNOWN ? "unknown"
                                                     : "eigenvalue";
    return KW_REFUSE(reader, key, "'%s' is already %s by default; choose another name, here or with `%s:`",
                     key->text, role_names[role], renaming);
}

static kw_status declare_written(kw_reader *reader, const kw_item *key, kw_definition definition) {
    KW_TRY(check_spelling(reader, key, definition.role));
    definition.key = key;
    definition.text = key->text;
    const kw_definition *first = kw_find_definition(reader->source->names, key->text);
    if (first && !first->key)
        return refuse_default_name(reader, key, first->role);
    if (first)
        return KW_REFUSE(reader, key, "'%s' is already %s; choose another name", key->text,
                         role_names[first->role]);
    append(reader->source->names, definition);
    return KW_OK;
}

/* No formula needs the default E or u of a potential, so there the user's name hides it. */
static kw_status declare_default(kw_reader *reader, kw_definition definition) {
    const kw_definition *first = kw_find_definition(reader->source->names, definition.text);
    if (!first)
        append(reader->source->names, definition);
    else if (first->key && !reader->keys[KW_KEY_POTENTIAL])
        return refuse_default_name(reader, first->key, definition.role);
    return KW_OK;
}

/* The name is what `key` says, or the definition's own if `key` is NULL. */
static kw_status declare(kw_reader *reader, const kw_item *key, kw_definition definition, const char **name) {
    *name = key ? key->text : definition.text;
    return key ? declare_written(reader, key, definition) : declare_default(reader, definition);
}

static kw_status declare_entries(kw_reader *reader, const kw_item *map, kw_role role) {
    for (int i = 0; map && i < map->count; i++)
        if (kw_value_at(map, i)->kind != KW_ITEM_NOTHING)
            KW_TRY(declare_written(reader, kw_key_at(map, i),
                                   (kw_definition){.role = role, .value = kw_value_at(map, i)}));
    return KW_OK;
}

static kw_status count_unknowns(kw_reader *reader) {
    const kw_item *listed = reader->keys[KW_KEY_UNKNOWN], *potential = reader->keys[KW_KEY_POTENTIAL];
    const kw_item *equations = potential ? potential : reader->keys[KW_KEY_EQUATION];
    int count = kw_list_count(equations);
    if (count == 0)
        return KW_REFUSE(reader, equations, "this list is empty");
    if (count > KW_MAX_UNKNOWNS)
        return KW_REFUSE(reader, equations, "%d unknowns are more than the limit of %d", count,
                         KW_MAX_UNKNOWNS);
    if (!listed && !potential && count > 1)
        return KW_REFUSE(reader, equations,
                         "a system of %d equations needs the names of its unknowns, as in `unknown: [u, v]`",
                         count);
    if (listed && kw_list_count(listed) != count)
        return KW_REFUSE(reader, listed, "the number of unknowns, %d, must be that of the %s, %d",
                         kw_list_count(listed), potential ? "potential's rows" : "equations", count);
    reader->problem->unknown_count = count;
    return KW_OK;
}

static kw_status declare_unknowns(kw_reader *reader) {
    kw_problem *problem = reader->problem;
    const kw_item *listed = reader->keys[KW_KEY_UNKNOWN];
    problem->unknowns = KW_NEW(reader->arena, const char *, problem->unknown_count);
    if (!problem->unknowns)
        return KW_FAIL_MEMORY(reader->error);
    for (int i = 0; i < problem->unknown_count; i++) {
        char fallback[16] = "u";
        if (!listed && problem->unknown_count > 1)
            kw_format(fallback, sizeof fallback, "u%d", i + 1);
        const kw_item *key = listed ? kw_list_at(listed, i) : NULL;
        const char *text = kw_arena_copy_text(reader->arena, fallback);
        if (!text)
            return KW_FAIL_MEMORY(reader->error);
        KW_TRY(declare(reader, key, (kw_definition){.text = text, .role = KW_ROLE_UNKNOWN, .unknown = i},
                       &problem->unknowns[i]));
    }
    return KW_OK;
}

static kw_status declare_all(kw_reader *reader) {
    kw_problem *problem = reader->problem;
    const kw_item *variable = reader->keys[KW_KEY_VARIABLE], *eigenvalue = reader->keys[KW_KEY_EIGENVALUE];
    append(reader->source->names, (kw_definition){.text = "n", .role = KW_ROLE_INDEX});
    KW_TRY(declare(reader, variable, (kw_definition){.text = "x", .role = KW_ROLE_VARIABLE},
                   &problem->variable));
    KW_TRY(declare_entries(reader, reader->keys[KW_KEY_PARAMETERS], KW_ROLE_PARAMETER));
    KW_TRY(declare_entries(reader, reader->keys[KW_KEY_FUNCTIONS], KW_ROLE_FUNCTION));
    KW_TRY(declare_unknowns(reader));
    if (!eigenvalue && !reader->keys[KW_KEY_POTENTIAL])
        return KW_OK;
    return declare(reader, eigenvalue, (kw_definition){.text = "E", .role = KW_ROLE_EIGENVALUE},
                   &problem->eigenvalue);
}

static kw_status refuse_cycle(kw_reader *reader, const kw_definition *definition) {
    char chain[300], longer[300];
    kw_format(chain, sizeof chain, "%s", definition->text);
    for (const kw_defining *link = reader->defining; link; link = link->outer) {
        kw_format(longer, sizeof longer, "%s -> %s", link->definition->text, chain);
        memcpy(chain, longer, sizeof chain);
        if (link->definition == definition)
            break;
    }
    return KW_REFUSE(reader, definition->key,
                     "the definition of '%s' is circular, as it depends on itself: %s", definition->text,
                     chain);
}

static kw_status read_value(kw_reader *reader, kw_definition *definition) {
    if (definition->role == KW_ROLE_PARAMETER) {
        KW_TRY(kw_read_real(reader, definition->value, true, &definition->number));
        definition->node = kw_constant(reader->graph, definition->number);
        return KW_OK;
    }
    char key[sizeof "functions." + KW_NAME_MAX_BYTES] = "functions.";
    strncat(key, definition->text, KW_NAME_MAX_BYTES);
    return kw_read_function(reader, definition->value, key, &definition->node);
}

kw_status kw_define_name(kw_reader *reader, kw_definition *definition) {
    if (definition->is_defined || !definition->value)
        return KW_OK;
    for (const kw_defining *link = reader->defining; link; link = link->outer)
        if (link->definition == definition)
            return refuse_cycle(reader, definition);
    kw_defining link = {definition, reader->defining, reader->defining ? reader->defining->depth + 1 : 1};
    if (link.depth > KW_MAX_DEFINITION_DEPTH)
        return KW_REFUSE(reader, definition->key,
                         "names wait for later names deeper than the limit of %d; define each before its use",
                         KW_MAX_DEFINITION_DEPTH);
    reader->defining = &link;
    kw_status status = read_value(reader, definition);
    reader->defining = link.outer;
    definition->is_defined = true;
    return status;
}

kw_status kw_read_names(kw_reader *reader) {
    const kw_item *parameters = reader->keys[KW_KEY_PARAMETERS], *functions = reader->keys[KW_KEY_FUNCTIONS];
    KW_TRY(kw_check_entries(reader, parameters, "`parameters: {a: 1, b: 2*a}`"));
    KW_TRY(kw_check_entries(reader, functions, "`functions: {V: x^2}`"));
    KW_TRY(count_unknowns(reader));
    int room = 3 + reader->problem->unknown_count + (parameters ? parameters->count : 0) +
               (functions ? functions->count : 0);
    kw_names *names = reader->source->names = KW_NEW(reader->arena, kw_names, 1);
    if (!names || !(names->definitions = KW_NEW(reader->arena, kw_definition, room)) ||
        !(names->scope = KW_NEW(reader->arena, kw_name, room)))
        return KW_FAIL_MEMORY(reader->error);
    KW_TRY(declare_all(reader));
    for (int i = 0; i < names->count; i++)
        KW_TRY(kw_define_name(reader, &names->definitions[i]));
    return KW_OK;
}

static bool was_added(const kw_definition *definition) {
    return definition->role >= KW_ROLE_PARAMETER && definition->key->style == KW_STYLE_ADDED;
}

kw_status kw_check_added_names(kw_reader *reader) {
    const kw_names *names = reader->source->names;
    for (const kw_definition *added = names->definitions; added < names->definitions + names->count;
         added++) {
        if (!was_added(added) || added->is_used)
            continue;
        const char **known = KW_NEW(reader->arena, const char *, names->count + 1);
        if (!known)
            return KW_FAIL_MEMORY(reader->error);
        for (int i = 0, count = 0; i < names->count; i++)
            if (names->definitions[i].role == added->role && !was_added(&names->definitions[i]))
                known[count++] = names->definitions[i].text;
        const char *role = added->role == KW_ROLE_PARAMETER ? "parameter" : "function";
        kw_place place = {added->key->place.line, 0};
        if (!known[0])
            return KW_REFUSE_SOURCE(reader->source, place, reader->error,
                                    "the problem has no %s '%s', nor any other", role, added->text);
        return KW_REFUSE_SOURCE(reader->source, place, reader->error,
                                "the problem has no %s '%s'; did you mean '%s'?", role, added->text,
                                kw_nearest_word(added->text, known));
    }
    return KW_OK;
}
