/* Giving a document's keys their meaning. Each kw_read_ function takes NULL for a key that is absent. */
#ifndef KW_PROBLEM_READER_H
#define KW_PROBLEM_READER_H

#include "lib/fail.h"
#include "solver/problem/bounds.h"
#include "solver/problem/document.h"

typedef enum kw_key {
    KW_KEY_TITLE,
    KW_KEY_EQUATION,
    KW_KEY_UNKNOWN,
    KW_KEY_VARIABLE,
    KW_KEY_EIGENVALUE,
    KW_KEY_POTENTIAL,
    KW_KEY_MASS,
    KW_KEY_L,
    KW_KEY_UNITS,
    KW_KEY_DOMAIN,
    KW_KEY_BOUNDARY,
    KW_KEY_PARAMETERS,
    KW_KEY_FUNCTIONS,
    KW_KEY_BREAKPOINTS,
    KW_KEY_STATES,
    KW_KEY_TOLERANCE,
    KW_KEY_BASIS,
    KW_KEY_GUESS,
    KW_KEY_OBSERVABLES,
    KW_KEY_EXACT,
    KW_KEY_COUNT
} kw_key;

typedef struct kw_reader {
    kw_problem_source *source;
    kw_arena *arena;
    kw_graph *graph;
    kw_problem *problem; /* NULL when a formula is read for a problem that is finished */
    const kw_item *keys[KW_KEY_COUNT];
    const struct kw_defining *defining; /* the innermost of the names being defined */
    kw_node *potential;                 /* the matrix, row by row, without the centrifugal term */
    size_t table_bytes;                 /* read so far */
    int table_rows;
    kw_error *error;
} kw_reader;

#define KW_REFUSE(reader, item, ...)                                                                         \
    KW_REFUSE_SOURCE((reader)->source, (item)->place, (reader)->error, __VA_ARGS__)

/* Fills the problem from the source's root. */
kw_status kw_read_problem(kw_reader *reader);

/* values.c */

__attribute__((format(printf, 3, 4))) kw_status kw_read_warn(kw_reader *reader, const kw_item *item,
                                                             const char *format, ...);
kw_status kw_read_add_warning(kw_reader *reader, const char *text);
/* values[i] is what the map says for known[i], or NULL. `known` ends with NULL. */
kw_status kw_read_keys(kw_reader *reader, const kw_item *map, const char *const *known,
                       const kw_item **values);
/* Refuses a map that is not `name: value` throughout, with each name once. */
kw_status kw_check_entries(kw_reader *reader, const kw_item *map, const char *example);
/* These leave *value alone if `item` is NULL. Only a real that `may_be_infinite` is so. */
kw_status kw_read_real(kw_reader *reader, const kw_item *item, bool may_be_infinite, double *value);
kw_status kw_read_integer(kw_reader *reader, const kw_item *item, const char *what, int least, int most,
                          int *value);
/* Refuses [0,5, 1,5], where commas of two kinds meet. */
kw_status kw_check_decimal_commas(kw_reader *reader, const kw_item *list);
bool kw_is_word(const kw_item *item, const char *word);
/* The bytes from..to of a text item, as an item of its own. */
kw_status kw_read_part(kw_reader *reader, const kw_item *item, size_t from, size_t to, kw_item *part);
/* Whether two points differ by no more than the rounding of a short formula. */
bool kw_is_same_point(double a, double b);

/* Where a list is expected, a single value is a list of one. */
static inline int kw_list_count(const kw_item *item) {
    return !item ? 0 : item->kind == KW_ITEM_LIST ? item->count : 1;
}
static inline const kw_item *kw_list_at(const kw_item *item, int index) {
    return item->kind == KW_ITEM_LIST ? item->items[index] : item;
}

/* names.c and formulas.c */

/* What a formula is for, which decides the names that it may use. */
typedef enum kw_use {
    KW_USE_CONSTANT,
    KW_USE_FUNCTION, /* of the variable */
    KW_USE_INDEX,    /* a function of n */
    KW_USE_EQUATION,
    KW_USE_CONDITION
} kw_use;

/* Declares the variable, the unknowns and the eigenvalue, and defines all parameters and functions. */
kw_status kw_read_names(kw_reader *reader);
/* An equation or a condition comes out as LEFT - RIGHT. */
kw_status kw_read_formula(kw_reader *reader, const kw_item *item, kw_use use, kw_node *node);
/* A formula in the variable, a table or a callback. `key` is the dotted path to the item. */
kw_status kw_read_function(kw_reader *reader, const kw_item *item, const char *key, kw_node *node);

/* Refuses a delta in a formula that is to be integrated between states. */
kw_status kw_check_integrand(kw_reader *reader, const kw_item *item, kw_node node);

/* One file each */

kw_status kw_read_potential(kw_reader *reader);
kw_status kw_check_potential_on_domain(kw_reader *reader);
kw_status kw_read_domain(kw_reader *reader);
kw_status kw_read_breakpoints(kw_reader *reader);
kw_status kw_read_conditions(kw_reader *reader);
kw_status kw_read_basis(kw_reader *reader);
kw_status kw_read_states(kw_reader *reader);

#endif
