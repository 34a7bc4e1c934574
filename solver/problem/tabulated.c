#include "solver/problem/tabulated.h"

kw_status kw_read_table(kw_reader *reader, const kw_item *item, const char *key, kw_node *node) {
    *node = KW_ZERO;
    return KW_REFUSE(reader, item, "%s: tables cannot be read yet", key);
}

kw_status kw_fit_domain_to_tables(kw_reader *reader) {
    (void)reader;
    return KW_OK;
}

kw_status kw_limit_bound_states(kw_reader *reader) {
    (void)reader;
    return KW_OK;
}

kw_status kw_add_tables_to_recipe(kw_problem_source *source, kw_error *error) {
    (void)source;
    (void)error;
    return KW_OK;
}

void kw_release_tables(kw_problem_source *source) {
    (void)source;
}
