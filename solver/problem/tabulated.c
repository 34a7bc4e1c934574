/* `{table: FILE, columns: [i, j], order: K, outside: FORMULA}`. */
#include "solver/problem/tabulated.h"

#include <math.h>
#include <string.h>

enum {
    TABLE,
    COLUMNS,
    ORDER,
    OUTSIDE,
    DEFAULT_ORDER = 6
};

typedef struct row_list {
    kw_arena scratch;
    kw_row *rows;
    int count;
} row_list;

static kw_status read_columns(kw_reader *reader, const kw_item *item, int columns[2]) {
    if (!item)
        return KW_OK;
    if (kw_list_count(item) != 2)
        return KW_REFUSE(reader, item, "`columns` are two numbers counted from 1, as in [1, 3]");
    for (int k = 0; k < 2; k++) {
        const kw_item *column = item->items[k];
        if (column->kind == KW_ITEM_TEXT && !kw_is_digit(column->text[0]) &&
            kw_read_integer(reader, column, "", 1, KW_MAX_TABLE_COLUMN, &columns[k]) == KW_INVALID)
            return KW_REFUSE(reader, column,
                             "a column is chosen by its number, counted from 1, as in [1, 3]");
        KW_TRY(kw_read_integer(reader, column, "the column", 1, KW_MAX_TABLE_COLUMN, &columns[k]));
    }
    return columns[0] != columns[1] ? KW_OK : KW_REFUSE(reader, item, "the two columns must differ");
}

static const char *path_of(kw_arena *arena, const char *folder, const char *file) {
    if (file[0] == '/' || !folder[0])
        return kw_arena_copy_text(arena, file);
    size_t size = strlen(folder) + strlen(file) + 2;
    char *path = KW_NEW(arena, char, size);
    if (path)
        stpcpy(stpcpy(stpcpy(path, folder), folder[strlen(folder) - 1] == '/' ? "" : "/"), file);
    return path;
}

static kw_status rows_from_file(kw_reader *reader, kw_table_link *link, row_list *list) {
    kw_table *table = link->table;
    table->is_file = true;
    if (!(table->name = path_of(&table->arena, reader->source->folder, link->item->text)))
        return KW_FAIL_MEMORY(reader->error);
    kw_text text;
    kw_error cause;
    kw_status status = kw_text_load(&list->scratch, table->name, KW_MAX_TABLE_BYTES, &text, &cause);
    if (status == KW_IO) {
        kw_source_complain(reader->source, link->item->place, reader->error, KW_IO,
                           "%s; a table's path starts from the problem file's folder", cause.message);
        return KW_IO;
    }
    if (status != KW_OK)
        return KW_FAIL(reader->error, status, "%s", cause.message);
    reader->table_bytes += text.size;
    if (reader->table_bytes > KW_MAX_TABLE_BYTES)
        return KW_REFUSE(reader, link->item, "the tables together are larger than the limit of %d MB",
                         KW_MAX_TABLE_BYTES >> 20);
    return kw_table_parse(table, &list->scratch, &text, link->columns, &list->rows, &list->count,
                          reader->error);
}

static kw_status read_listed_row(kw_reader *reader, const kw_table_link *link, const kw_item *item,
                                 kw_row *row) {
    int x = link->columns[0] ? link->columns[0] : 1, y = link->columns[1] ? link->columns[1] : 2;
    if (item->kind != KW_ITEM_LIST || item->count < x || item->count < y ||
        (!link->columns[0] && item->count > 2))
        return KW_REFUSE(reader, item,
                         "a table that is written out is a list of rows, as in [[0, 1], [0.5, 1.2], [1, 2]]; "
                         "from longer rows, choose with `columns`");
    KW_TRY(kw_read_real(reader, item->items[x - 1], false, &row->x));
    return kw_read_real(reader, item->items[y - 1], false, &row->y);
}

static kw_status rows_from_memory(kw_reader *reader, const kw_table_link *link, row_list *list) {
    const kw_item *item = link->item;
    const kw_setting *arrays = item->kind == KW_ITEM_ARRAYS ? item->setting : NULL;
    list->count = arrays ? (int)arrays->count : item->count;
    if (!(list->rows = KW_NEW(&list->scratch, kw_row, list->count)))
        return KW_FAIL_MEMORY(reader->error);
    for (int i = 0; i < list->count; i++) {
        list->rows[i] =
            (kw_row){.x = arrays ? arrays->x[i] : 0, .y = arrays ? arrays->y[i] : 0, .line = i + 1};
        if (!arrays)
            KW_TRY(read_listed_row(reader, link, item->items[i], &list->rows[i]));
    }
    return KW_OK;
}

static kw_status rows_from_table(kw_reader *reader, const kw_table *known, kw_table *table, row_list *list) {
    table->name = known->name;
    table->is_file = known->is_file;
    list->count = known->count;
    if (!(list->rows = KW_NEW(&list->scratch, kw_row, list->count)))
        return KW_FAIL_MEMORY(reader->error);
    for (int i = 0; i < list->count; i++)
        list->rows[i] = (kw_row){.x = known->x[i], .y = known->y[i], .line = known->lines[i]};
    return KW_OK;
}

/* Rows that are written out may hold parameters, so they are read anew. */
static const kw_table_link *find_same_rows(const kw_table_link *known, const kw_table_link *link) {
    for (; known && link->item->kind != KW_ITEM_LIST; known = known->next) {
        const kw_item *a = known->item, *b = link->item;
        bool is_same_file = a->kind == KW_ITEM_TEXT && b->kind == KW_ITEM_TEXT && !strcmp(a->text, b->text);
        if ((a == b || is_same_file) && !memcmp(known->columns, link->columns, sizeof link->columns))
            return known;
    }
    return NULL;
}

static kw_status build_table(kw_reader *reader, kw_table_link *link, const kw_table_link *known,
                             row_list *list) {
    if (!(link->table = KW_NEW(reader->arena, kw_table, 1)))
        return KW_FAIL_MEMORY(reader->error);
    link->is_owner = true;
    link->table->name = link->key;
    if (known)
        KW_TRY(rows_from_table(reader, known->table, link->table, list));
    else
        KW_TRY(link->item->kind == KW_ITEM_TEXT ? rows_from_file(reader, link, list)
                                                : rows_from_memory(reader, link, list));
    reader->table_rows += list->count;
    if (reader->table_rows > KW_MAX_TABLE_ROWS)
        return KW_REFUSE(reader, link->item, "the tables together have more rows than the limit of %d",
                         KW_MAX_TABLE_ROWS);
    return kw_table_build(link->table, &list->scratch, list->rows, list->count,
                          link->order ? link->order : DEFAULT_ORDER, reader->error);
}

static kw_status fetch_table(kw_reader *reader, kw_table_link *link) {
    const kw_problem_source *parent = reader->source->parent;
    const kw_table_link *sibling = find_same_rows(link->next, link);
    const kw_table_link *known = sibling || !parent ? sibling : find_same_rows(parent->tables, link);
    if (known && known->order == link->order) {
        link->table = known->table;
    } else {
        row_list list = {0};
        kw_status status = build_table(reader, link, known, &list);
        kw_arena_release(&list.scratch);
        KW_TRY(status);
    }
    for (int i = 0; !sibling && i < link->table->warning_count; i++)
        KW_TRY(kw_read_add_warning(reader, link->table->warnings[i]));
    return KW_OK;
}

static kw_status read_outside(kw_reader *reader, const kw_item *item, const kw_table *table, kw_node *node) {
    kw_graph *graph = reader->graph;
    if (kw_list_count(item) > 2 || kw_list_count(item) == 0)
        return KW_REFUSE(reader, item,
                         "`outside` is a formula or `constant`, or one for each side: [LEFT, RIGHT]");
    for (int side = 0; side < 2; side++) {
        const kw_item *part = kw_list_at(item, side < kw_list_count(item) ? side : 0);
        int row = side ? table->count - 1 : 0;
        kw_node beyond = kw_constant(graph, table->y[row]), end = kw_constant(graph, table->x[row]);
        if (!kw_is_word(part, "constant"))
            KW_TRY(kw_read_formula(reader, part, KW_USE_FUNCTION, &beyond));
        *node =
            kw_if(graph, kw_binary(graph, KW_OP_LESS, side ? end : KW_X, side ? KW_X : end), beyond, *node);
    }
    return KW_OK;
}

static kw_status add_link(kw_reader *reader, const kw_item *const *values, const char *key,
                          kw_table_link **added) {
    kw_table_link asked = {.item = values[TABLE], .reach = {-INFINITY, INFINITY}};
    KW_TRY(read_columns(reader, values[COLUMNS], asked.columns));
    KW_TRY(kw_read_integer(reader, values[ORDER], "the order (degree + 1)", 2, KW_MAX_TABLE_ORDER,
                           &asked.order));
    size_t size = strlen(key) + sizeof ".table";
    char *path = KW_NEW(reader->arena, char, size);
    if (!path || !(*added = KW_NEW(reader->arena, kw_table_link, 1)))
        return KW_FAIL_MEMORY(reader->error);
    kw_format(path, size, "%s.table", key);
    asked.key = path;
    asked.next = reader->source->tables;
    **added = asked;
    reader->source->tables = *added;
    return fetch_table(reader, *added);
}

/* The entries of a symmetric matrix that name one table are then one node. */
static kw_node node_of(kw_reader *reader, kw_table_link *link) {
    for (const kw_table_link *other = link->next; other; other = other->next)
        if (other->table == link->table)
            return link->node = other->node;
    kw_external external = kw_table_external(link->table);
    return link->node = kw_graph_add_external(reader->graph, &external);
}

kw_status kw_read_table(kw_reader *reader, const kw_item *item, const char *key, kw_node *node) {
    static const char *const known[] = {"table", "columns", "order", "outside", NULL};
    const kw_item *values[4];
    KW_TRY(kw_read_keys(reader, item, known, values));
    const kw_item *rows = values[TABLE];
    if (!rows || (rows->kind != KW_ITEM_TEXT && rows->kind != KW_ITEM_LIST && rows->kind != KW_ITEM_ARRAYS))
        return KW_REFUSE(reader, rows ? rows : item, "a table needs its file, as in {table: curve.dat}");
    kw_table_link *link = NULL;
    KW_TRY(add_link(reader, values, key, &link));
    if (link->order > link->table->order)
        return KW_REFUSE(reader, values[ORDER],
                         "a spline of order %d needs as many rows, but the table has %d", link->order,
                         link->table->count);
    *node = node_of(reader, link);
    return values[OUTSIDE] ? read_outside(reader, values[OUTSIDE], link->table, node) : KW_OK;
}

kw_status kw_add_tables_to_recipe(kw_problem_source *source, kw_error *error) {
    kw_recipe *recipe = &source->recipe;
    size_t files = 0;
    for (const kw_table_link *link = source->tables; link; link = link->next)
        files += link->item->kind == KW_ITEM_TEXT;
    if (files == 0)
        return KW_OK;
    kw_setting *settings = kw_arena_grow(&source->arena, recipe->settings, recipe->setting_count,
                                         recipe->setting_count + files, sizeof *settings);
    if (!settings)
        return KW_FAIL_MEMORY(error);
    for (const kw_table_link *link = source->tables; link; link = link->next)
        if (link->item->kind == KW_ITEM_TEXT)
            settings[recipe->setting_count++] = (kw_setting){.key = link->key,
                                                             .x = link->table->x,
                                                             .y = link->table->y,
                                                             .count = (size_t)link->table->count};
    recipe->settings = settings;
    return KW_OK;
}

void kw_release_tables(kw_problem_source *source) {
    for (kw_table_link *link = source->tables; link; link = link->next)
        if (link->is_owner)
            kw_table_release(link->table);
}
