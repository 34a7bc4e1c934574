/* Settings laid over a document. Only the items on the way to the changed one are copied. */
#include "solver/problem/document.h"

#include "lib/fail.h"
#include "solver/problem/bounds.h"

#include <stdlib.h>
#include <string.h>

typedef struct editor {
    kw_problem_source *source;
    kw_place place;
    const kw_item *value;
    kw_error *error;
} editor;

static kw_status copy_setting(kw_arena *arena, const kw_setting *given, kw_setting *copy, kw_error *error) {
    if (!given->key || !given->key[0])
        return KW_FAIL(error, KW_INVALID, "a setting has no key");
    *copy = (kw_setting){.key = kw_arena_copy_text(arena, given->key)};
    if (!copy->key)
        return KW_FAIL_MEMORY(error);
    if (given->text) {
        kw_text text;
        size_t size = strlen(given->text);
        if (size > KW_MAX_FILE_BYTES)
            return KW_FAIL(error, KW_INVALID, "%s: the text is longer than the limit of %d MB", given->key,
                           KW_MAX_FILE_BYTES >> 20);
        KW_TRY(kw_text_decode(arena, copy->key, given->text, size, &text, error));
        copy->text = text.chars + strspn(text.chars, " ");
    } else if (given->callback) {
        copy->callback = given->callback;
        copy->context = given->context;
    } else if (given->x || given->y) {
        if (!given->x || !given->y || given->count > KW_MAX_TABLE_ROWS)
            return KW_FAIL(error, KW_INVALID, "%s: a table needs both x and y, and at most %d rows",
                           given->key, KW_MAX_TABLE_ROWS);
        copy->count = given->count;
        copy->x = kw_arena_grow(arena, given->x, given->count, given->count, sizeof(double));
        copy->y = kw_arena_grow(arena, given->y, given->count, given->count, sizeof(double));
        if (!copy->x || !copy->y)
            return KW_FAIL_MEMORY(error);
    } else {
        copy->number = given->number;
    }
    return KW_OK;
}

static kw_status read_value(editor *e, int index) {
    const kw_setting *setting = &e->source->settings[index];
    const char *text = setting->text;
    /* A bare formula does not go through YAML, and so meets none of its traps. */
    if (text && text[0] && (strchr("[{\"'", text[0]) || strchr(text, '\n') || strstr(text, ": ")))
        return kw_document_read(e->source, index, &e->value, e->error);
    kw_item *item = KW_NEW(&e->source->arena, kw_item, 1);
    if (!item)
        return KW_FAIL_MEMORY(e->error);
    *item = (kw_item){.place = e->place, .text = text, .setting = setting};
    if (text)
        item->kind = strcmp(text, "null") != 0 ? KW_ITEM_TEXT : KW_ITEM_NOTHING;
    else
        item->kind = setting->callback ? KW_ITEM_CALLBACK : setting->x ? KW_ITEM_ARRAYS : KW_ITEM_NUMBER;
    e->value = item;
    return KW_OK;
}

/* With room for one more entry. What is neither a list nor a map gives way to an empty map. */
static kw_item *copy_collection(editor *e, const kw_item *old) {
    kw_item *copy = KW_NEW(&e->source->arena, kw_item, 1);
    if (!copy)
        return NULL;
    bool is_collection = old && (old->kind == KW_ITEM_MAP || old->kind == KW_ITEM_LIST);
    *copy = is_collection ? *old : (kw_item){.kind = KW_ITEM_MAP, .place = e->place};
    size_t used = (size_t)copy->count * (copy->kind == KW_ITEM_MAP ? 2 : 1);
    copy->items = kw_arena_grow(&e->source->arena, copy->items, used, used + 2, sizeof(void *));
    return copy->items ? copy : NULL;
}

/* The slot of `key` in a fresh copy of a map, which gains the key if need be. NULL when memory runs out. */
static const kw_item **slot_in_map(editor *e, kw_item *map, const char *key, bool is_users_name) {
    for (int i = 0; i < map->count; i++) {
        const char *known = kw_key_at(map, i)->text;
        if (is_users_name ? !strcmp(known, key) : kw_same_word(known, key))
            return &map->items[2 * i + 1];
    }
    kw_item *added = KW_NEW(&e->source->arena, kw_item, 1);
    if (!added)
        return NULL;
    kw_item_style style = e->source->text.chars || e->source->parent ? KW_STYLE_ADDED : KW_STYLE_SET;
    *added = (kw_item){.kind = KW_ITEM_TEXT, .style = style, .place = e->place, .text = key};
    map->items[2 * map->count] = added;
    return &map->items[2 * map->count++ + 1];
}

static bool holds_users_names(const char *key) {
    return kw_same_word(key, "parameters") || kw_same_word(key, "functions") ||
           kw_same_word(key, "observables");
}

/* Follows `path`, which it cuts up, from the root, and puts the value there. */
static kw_status put(editor *e, char *path) {
    const kw_item **slot = &e->source->root;
    bool is_users_name = false, at_table = false;
    for (int depth = 0; path || (e->value->kind == KW_ITEM_ARRAYS && !at_table); depth++) {
        const char *key = path ? strsep(&path, ".") : "table";
        kw_item *copy = copy_collection(e, *slot);
        if (!copy)
            return KW_FAIL_MEMORY(e->error);
        *slot = copy;
        if (copy->kind == KW_ITEM_LIST) {
            char *end = NULL;
            long index = strtol(key, &end, 10);
            if (!kw_is_digit(*key) || *end || index >= copy->count)
                return KW_REFUSE_SOURCE(e->source, e->place, e->error,
                                        "'%s' is no position in a list of %d, counted from 0", key,
                                        copy->count);
            slot = &copy->items[index];
        } else if (!(slot = slot_in_map(e, copy, key, is_users_name))) {
            return KW_FAIL_MEMORY(e->error);
        }
        at_table = !is_users_name && kw_same_word(key, "table");
        is_users_name = depth == 0 && holds_users_names(key);
    }
    *slot = e->value;
    return KW_OK;
}

kw_status kw_document_apply(kw_problem_source *source, size_t count, const kw_setting *settings,
                            kw_error *error) {
    if (count == 0)
        return KW_OK;
    size_t known = (size_t)source->setting_count;
    if (!settings || count > KW_MAX_SETTINGS - known)
        return KW_FAIL(error, KW_INVALID, "the settings are missing, or more than the limit of %d",
                       KW_MAX_SETTINGS);
    source->settings =
        kw_arena_grow(&source->arena, source->settings, known, known + count, sizeof *settings);
    if (!source->settings)
        return KW_FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        int index = source->setting_count++;
        editor e = {.source = source, .place = {-index - 1, 1}, .error = error};
        KW_TRY(copy_setting(&source->arena, &settings[i], &source->settings[index], error));
        KW_TRY(read_value(&e, index));
        char *path = kw_arena_copy_text(&source->arena, settings[i].key);
        if (!path)
            return KW_FAIL_MEMORY(error);
        KW_TRY(put(&e, path));
    }
    return KW_OK;
}
