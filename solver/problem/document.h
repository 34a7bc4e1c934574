/* A problem file as a tree, before any key has a meaning. Items never change, so trees share them. */
#ifndef KW_PROBLEM_DOCUMENT_H
#define KW_PROBLEM_DOCUMENT_H

#include "solver/problem/problem.h"
#include "solver/problem/text.h"

#include <stdarg.h>
#include <stdatomic.h>

typedef enum kw_item_kind {
    KW_ITEM_NOTHING,
    KW_ITEM_TEXT,
    KW_ITEM_LIST,
    KW_ITEM_MAP,
    /* from settings only */
    KW_ITEM_NUMBER,
    KW_ITEM_CALLBACK,
    KW_ITEM_ARRAYS
} kw_item_kind;

typedef enum kw_item_style {
    KW_STYLE_PLAIN,
    KW_STYLE_SINGLE_QUOTED,
    KW_STYLE_DOUBLE_QUOTED,
    KW_STYLE_BLOCK,
    KW_STYLE_FLOW, /* [a, b] and {a: b} */
    /* keys that a setting brought in, to a problem made of settings alone or to one that was there before */
    KW_STYLE_SET,
    KW_STYLE_ADDED
} kw_item_style;

typedef struct kw_item {
    kw_item_kind kind;
    kw_item_style style;
    kw_place place;
    int count;                    /* of a list's items, or a map's entries */
    const struct kw_item **items; /* a map's keys and values take turns; every key is a text */
    const char *text;
    const kw_setting *setting;
    const struct kw_item *whole; /* if not NULL, the text is a part of this one's, from byte `offset` */
    size_t offset;
    size_t weight; /* about its size in bytes, were its aliases written out */
} kw_item;

static inline const kw_item *kw_key_at(const kw_item *map, int entry) {
    return map->items[2 * entry];
}
static inline const kw_item *kw_value_at(const kw_item *map, int entry) {
    return map->items[2 * entry + 1];
}

/* All that a problem was made from. A derived problem's source keeps its parent alive, and points into it. */
typedef struct kw_problem_source {
    atomic_int references;
    struct kw_problem_source *parent;
    kw_arena arena;
    kw_text text; /* `chars` is NULL if there are only settings */
    const char *folder;
    kw_setting *settings;
    int setting_count;
    const kw_item *root;
    struct kw_table_link *tables; /* those that this problem uses */
    bool has_default_domain;      /* the tables set it */
    struct kw_names *names;
    kw_graph *graph;
    kw_recipe recipe;
} kw_problem_source;

/* Reads the source's text if `setting` is -1, else the text of that setting. */
kw_status kw_document_read(kw_problem_source *source, int setting, const kw_item **root, kw_error *error);
/* Copies the settings into the source, after those it has, and gives it a root that shows them. */
kw_status kw_document_apply(kw_problem_source *source, size_t count, const kw_setting *settings,
                            kw_error *error);

/* Where a place is in the text of the file or setting; NULL if it has none. */
const char *kw_source_at(const kw_problem_source *source, kw_place place);
/* The place of byte `offset` of a text item, through any quotes, escapes and folded lines. */
kw_place kw_source_place(const kw_problem_source *source, const kw_item *item, size_t offset);
/* "file:line:column", or a setting's key. */
void kw_source_name_place(const kw_problem_source *source, kw_place place, char *text, size_t size);
void kw_source_complain_list(const kw_problem_source *source, kw_place place, kw_error *error,
                             kw_status status, const char *format, va_list arguments);
__attribute__((format(printf, 5, 6))) void kw_source_complain(const kw_problem_source *source, kw_place place,
                                                              kw_error *error, kw_status status,
                                                              const char *format, ...);
#define KW_REFUSE_SOURCE(source, place, error, ...)                                                          \
    (kw_source_complain(source, place, error, KW_INVALID, __VA_ARGS__), KW_INVALID)

/* libyaml's complaint in the user's terms. `opened` is where the construct that failed began. */
kw_status kw_explain_yaml(const kw_problem_source *source, const char *problem, const char *context,
                          kw_place place, kw_place opened, kw_error *error);

#endif
