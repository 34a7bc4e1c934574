/* Tables in a problem: where they come from, and how they bear on its domain and its states. */
#ifndef KW_PROBLEM_TABULATED_H
#define KW_PROBLEM_TABULATED_H

#include "solver/problem/reader.h"
#include "solver/problem/table.h"

/* One `{table: ...}` of a problem. */
typedef struct kw_table_link {
    const char *key;       /* the setting that would replace its rows: "functions.V.table" */
    const kw_item *item;   /* the value of `table` */
    int columns[2], order; /* as they were asked for */
    kw_table *table;
    kw_node node;  /* the table applied to the variable */
    bool is_owner; /* else the table is the parent problem's */
    bool is_in_equation;
    /* The table's range in terms of the variable, where an equation reads it with nothing `outside`; else
     * infinite. */
    double reach[2];
    struct kw_table_link *next;
} kw_table_link;

kw_status kw_read_table(kw_reader *reader, const kw_item *item, const char *key, kw_node *node);
kw_status kw_add_tables_to_recipe(kw_problem_source *source, kw_error *error);
void kw_release_tables(kw_problem_source *source);

/* Narrows a domain that was not given to what the equations' tables cover. */
kw_status kw_fit_domain_to_tables(kw_reader *reader);
/* Refuses a domain that leaves a table. */
kw_status kw_check_table_uses(kw_reader *reader);
/* Turns `states: bound` into a window if a table stops the domain short of the continuum. */
kw_status kw_limit_bound_states(kw_reader *reader);

#endif
