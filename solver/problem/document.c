/* From libyaml's events to a tree of items. */
#include "solver/problem/document.h"

#include "lib/fail.h"
#include "solver/problem/bounds.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

typedef struct anchor {
    const char *name;
    const kw_item *item;
    const struct anchor *older;
} anchor;

typedef struct builder {
    kw_problem_source *source;
    int setting;
    yaml_parser_t parser;
    yaml_event_t event; /* the one at hand */
    const anchor *anchors;
    int anchor_count, item_count;
    kw_error *error;
} builder;

#define REFUSE(b, place, ...) KW_REFUSE_SOURCE((b)->source, place, (b)->error, __VA_ARGS__)

static kw_place place_of(const builder *b, yaml_mark_t mark) {
    if (b->setting >= 0)
        return (kw_place){-b->setting - 1, (int)mark.index + 1};
    return (kw_place){(int)mark.line + 1, (int)mark.column + 1};
}

static kw_status advance(builder *b) {
    yaml_event_delete(&b->event);
    if (yaml_parser_parse(&b->parser, &b->event))
        return KW_OK;
    if (b->parser.error == YAML_MEMORY_ERROR || !b->parser.problem)
        return KW_FAIL_MEMORY(b->error);
    return kw_explain_yaml(b->source, b->parser.problem, b->parser.context ? b->parser.context : "",
                           place_of(b, b->parser.problem_mark), place_of(b, b->parser.context_mark),
                           b->error);
}

/* A word processor's quotes mean what straight ones do. */
static void drop_curly_quotes(kw_item *item, char *text, size_t length) {
    static const char *const pairs[][2] = {{"“", "”"}, {"‘", "’"}, {"„", "“"}, {"”", "”"}};
    const size_t width = sizeof "“" - 1;
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs && length >= 2 * width; i++)
        if (!memcmp(text, pairs[i][0], width) && !memcmp(text + length - width, pairs[i][1], width)) {
            text[length - width] = '\0';
            item->text = text + width;
            item->style = KW_STYLE_DOUBLE_QUOTED;
            return;
        }
}

static kw_status read_scalar(builder *b, kw_item *item) {
    const char *value = (const char *)b->event.data.scalar.value;
    size_t length = b->event.data.scalar.length;
    if (strlen(value) != length)
        return REFUSE(b, item->place, "this text holds a zero byte");
    char *text = kw_arena_grow(&b->source->arena, value, length, length + 1, 1);
    if (!text)
        return KW_FAIL_MEMORY(b->error);
    yaml_scalar_style_t style = b->event.data.scalar.style;
    item->kind = KW_ITEM_TEXT;
    item->text = text;
    item->weight = length + 1;
    item->style = style == YAML_PLAIN_SCALAR_STYLE           ? KW_STYLE_PLAIN
                  : style == YAML_SINGLE_QUOTED_SCALAR_STYLE ? KW_STYLE_SINGLE_QUOTED
                  : style == YAML_DOUBLE_QUOTED_SCALAR_STYLE ? KW_STYLE_DOUBLE_QUOTED
                                                             : KW_STYLE_BLOCK;
    if (item->style == KW_STYLE_PLAIN && (length == 0 || !strcmp(text, "~") || kw_same_word(text, "null")))
        item->kind = KW_ITEM_NOTHING;
    else if (item->style == KW_STYLE_PLAIN)
        drop_curly_quotes(item, text, length);
    return KW_OK;
}

/* Inside [ ] or { }, YAML ends an unquoted text at any comma, even that of max(a, b). */
static kw_status check_cut_formula(builder *b, const kw_item *item) {
    if (item->kind != KW_ITEM_TEXT || item->style != KW_STYLE_PLAIN)
        return KW_OK;
    int open = 0;
    for (const char *c = item->text; *c; c++)
        open += (*c == '(') - (*c == ')');
    if (open <= 0)
        return KW_OK;
    kw_place end = kw_source_place(b->source, item, strlen(item->text));
    const char *after = kw_source_at(b->source, end);
    if (after[strspn(after, " ")] != ',')
        return REFUSE(b, end, "a ')' is missing here");
    return REFUSE(b, end,
                  "inside [ ] or { }, this comma ends the entry while a '(' is still open; put the whole "
                  "formula in double quotes, as in \"max(a, b)\"");
}

static kw_status read_item(builder *b, int depth, const kw_item **result);

static kw_status read_collection(builder *b, int depth, kw_item *item) {
    bool is_map = b->event.type == YAML_MAPPING_START_EVENT;
    bool is_flow = is_map ? b->event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE
                          : b->event.data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
    item->kind = is_map ? KW_ITEM_MAP : KW_ITEM_LIST;
    item->style = is_flow ? KW_STYLE_FLOW : KW_STYLE_BLOCK;
    item->weight = 1;
    if (depth >= KW_MAX_DOCUMENT_DEPTH)
        return REFUSE(b, item->place, "lists and mappings are nested deeper than the limit of %d",
                      KW_MAX_DOCUMENT_DEPTH);
    for (size_t count = 0, room = 0;; count++) {
        KW_TRY(advance(b));
        if (b->event.type == YAML_MAPPING_END_EVENT || b->event.type == YAML_SEQUENCE_END_EVENT) {
            item->count = (int)(is_map ? count / 2 : count);
            return KW_OK;
        }
        if (count == room) {
            room = room ? 2 * room : 16;
            item->items = kw_arena_grow(&b->source->arena, item->items, count, room, sizeof(void *));
            if (!item->items)
                return KW_FAIL_MEMORY(b->error);
        }
        KW_TRY(read_item(b, depth + 1, &item->items[count]));
        const kw_item *child = item->items[count];
        if (is_flow)
            KW_TRY(check_cut_formula(b, child));
        if (is_map && count % 2 == 0 && child->kind != KW_ITEM_TEXT)
            return REFUSE(b, child->place, "a key must be a name, as in `states: 5`");
        item->weight += child->weight;
        if (item->weight > KW_MAX_EXPANDED_BYTES)
            return REFUSE(b, item->place, "with its aliases written out, this passes the limit of %d MB",
                          KW_MAX_EXPANDED_BYTES >> 20);
    }
}

static kw_status follow_alias(builder *b, const kw_item **result) {
    const char *name = (const char *)b->event.data.alias.anchor;
    for (const anchor *a = b->anchors; a; a = a->older)
        if (!strcmp(a->name, name)) {
            *result = a->item;
            return KW_OK;
        }
    return REFUSE(b, place_of(b, b->event.start_mark),
                  "YAML reads a leading '*' as an alias, and no '&%.40s' was completed before it", name);
}

static kw_status read_item(builder *b, int depth, const kw_item **result) {
    if (++b->item_count > KW_MAX_DOCUMENT_ITEMS)
        return REFUSE(b, place_of(b, b->event.start_mark),
                      "there are more values than the limit of %d; put long data in a table file",
                      KW_MAX_DOCUMENT_ITEMS);
    if (b->event.type == YAML_ALIAS_EVENT)
        return follow_alias(b, result);
    kw_arena *arena = &b->source->arena;
    bool is_scalar = b->event.type == YAML_SCALAR_EVENT;
    const yaml_char_t *name = is_scalar ? b->event.data.scalar.anchor
                              : b->event.type == YAML_MAPPING_START_EVENT
                                  ? b->event.data.mapping_start.anchor
                                  : b->event.data.sequence_start.anchor;
    kw_item *item = KW_NEW(arena, kw_item, 1);
    anchor *named = name ? KW_NEW(arena, anchor, 1) : NULL;
    if (named)
        named->name = kw_arena_copy_text(arena, (const char *)name);
    if (!item || (name && !(named && named->name)))
        return KW_FAIL_MEMORY(b->error);
    item->place = place_of(b, b->event.start_mark);
    KW_TRY(is_scalar ? read_scalar(b, item) : read_collection(b, depth, item));
    if (named) {
        if (++b->anchor_count > KW_MAX_ANCHORS)
            return REFUSE(b, item->place, "there are more anchors than the limit of %d", KW_MAX_ANCHORS);
        *named = (anchor){named->name, item, b->anchors};
        b->anchors = named;
    }
    *result = item;
    return KW_OK;
}

/* Documents with nothing in them, as a stray `---` makes, are passed over. */
static kw_status read_stream(builder *b, const kw_item **root) {
    static const kw_item nothing = {.kind = KW_ITEM_NOTHING};
    *root = &nothing;
    do {
        KW_TRY(advance(b));
        if (b->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        const kw_item *item = NULL;
        KW_TRY(advance(b));
        KW_TRY(read_item(b, 0, &item));
        if (item->kind != KW_ITEM_NOTHING && (*root)->kind != KW_ITEM_NOTHING)
            return REFUSE(b, item->place,
                          "a second document starts here, after `---`; a file holds one problem");
        if (item->kind != KW_ITEM_NOTHING)
            *root = item;
    } while (b->event.type != YAML_STREAM_END_EVENT);
    return KW_OK;
}

static unsigned escaped_unit(const char *at) {
    char digits[5] = {0};
    if (at[0] != '\\' || at[1] != 'u' || strspn(strncpy(digits, at + 2, 4), "0123456789abcdefABCDEF") != 4)
        return 0;
    return (unsigned)strtoul(digits, NULL, 16);
}

/* Mends what libyaml refuses though it is harmless: tabs on a line with nothing but perhaps a comment, the
 * fences of a Markdown block, and the pair of escapes in which JSON writes a character past U+FFFF. */
static size_t mend_for_libyaml(const char *chars, char *out) {
    const char *start = out;
    for (const char *at = chars; *at;) {
        size_t indent = at == chars || at[-1] == '\n' ? strspn(at, " \t") : 0;
        unsigned high = escaped_unit(at), low = high >> 10 == 0x36 ? escaped_unit(at + 6) : 0;
        if (indent > 0 && strchr("#\n", at[indent])) {
            out = (char *)memset(out, ' ', indent) + indent;
            at += indent;
        } else if ((at == chars || at[-1] == '\n') && !strncmp(at, "```", 3)) {
            *out++ = '#';
            at++;
        } else if (low >> 10 == 0x37) {
            kw_format(out, 11, "\\U%08X", 0x10000 + ((high & 0x3ff) << 10) + (low & 0x3ff));
            out += 10;
            at += 12;
        } else {
            if (at[0] == '\\' && at[1] == '\\')
                *out++ = *at++;
            *out++ = *at++;
        }
    }
    return (size_t)(out - start);
}

kw_status kw_document_read(kw_problem_source *source, int setting, const kw_item **root, kw_error *error) {
    const char *chars = setting < 0 ? source->text.chars : source->settings[setting].text;
    size_t size = strlen(chars);
    if (strpbrk(chars, "\t\\`")) {
        char *mended = KW_NEW(&source->arena, char, size + 1);
        if (!mended)
            return KW_FAIL_MEMORY(error);
        size = mend_for_libyaml(chars, mended);
        chars = mended;
    }
    builder b = {.source = source, .setting = setting, .error = error};
    if (!yaml_parser_initialize(&b.parser))
        return KW_FAIL_MEMORY(error);
    yaml_parser_set_input_string(&b.parser, (const unsigned char *)chars, size);
    kw_status status = read_stream(&b, root);
    yaml_event_delete(&b.event);
    yaml_parser_delete(&b.parser);
    return status;
}
