/* Tables in a problem. */
#ifndef KW_PROBLEM_TABULATED_H
#define KW_PROBLEM_TABULATED_H

#include "solver/problem/reader.h"

kw_status kw_fit_domain_to_tables(kw_reader *reader);
kw_status kw_add_tables_to_recipe(kw_problem_source *source, kw_error *error);
void kw_release_tables(kw_problem_source *source);

#endif
