/* The names that a problem's formulas may use. */
#ifndef KW_PROBLEM_NAMES_H
#define KW_PROBLEM_NAMES_H

#include "solver/formula/parse.h"
#include "solver/problem/reader.h"

typedef enum kw_role {
    KW_ROLE_INDEX, /* the n of `exact` */
    KW_ROLE_VARIABLE,
    KW_ROLE_UNKNOWN,
    KW_ROLE_EIGENVALUE,
    KW_ROLE_PARAMETER,
    KW_ROLE_FUNCTION
} kw_role;

typedef struct kw_definition {
    const char *text;
    kw_role role;
    const kw_item *key, *value; /* NULL for a name that the user did not write */
    bool is_defined, is_used;
    int unknown;
    kw_node node;
    double number; /* a parameter's value */
} kw_definition;

/* Two lists in step. All of `scope` is pending, since a name's meaning depends on the formula's use. The
 * first entry is the index n, which only one use sees. */
typedef struct kw_names {
    int count;
    kw_definition *definitions;
    kw_name *scope;
} kw_names;

/* NULL if there is no such name. */
kw_definition *kw_find_definition(const kw_names *names, const char *text);
/* Reads a parameter's or a function's value, unless that is done. */
kw_status kw_define_name(kw_reader *reader, kw_definition *definition);
/* Refuses a parameter that a setting added in vain, which is most likely misspelt. */
kw_status kw_check_added_names(kw_reader *reader);

#endif
