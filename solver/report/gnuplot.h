/* Running gnuplot. No shell takes part, and it never sees a file's name. */
#ifndef KW_REPORT_GNUPLOT_H
#define KW_REPORT_GNUPLOT_H

#include "lib/fail.h"

#include <stdio.h>

/* The argument of `set terminal` for a picture of this name; NULL for an ending that is not known. */
const char *kw_gnuplot_terminal(const char *path);

/* Writes any text as one string constant, in which gnuplot finds nothing to run or substitute. */
void kw_gnuplot_quote(FILE *script, const char *text);

/* Runs the whole of `script`, and saves what it draws, whole or not at all. KW_UNMET if gnuplot is missing or
 * fails. */
kw_status kw_gnuplot_run(FILE *script, const char *path, kw_error *error);

#endif
