/* Tables: rows from a file or from memory, and the spline through them. */
#ifndef KW_PROBLEM_TABLE_H
#define KW_PROBLEM_TABLE_H

#include "solver/formula/external.h"
#include "solver/problem/text.h"

#include <knotwave/spline.h>

enum {
    KW_TABLE_MAX_WARNINGS = 8
};

typedef struct kw_row {
    double x, y;
    int line;               /* in a file, or the row's number, from 1 */
    unsigned char marks[2]; /* of its two cells */
} kw_row;

/* Starts as {0} but for its name, and never changes once it is built. */
typedef struct kw_table {
    kw_arena arena;
    const char *name;
    bool is_file;
    int count;
    double *x, *y; /* x ascends */
    int *lines;
    int order;
    double offset; /* the spline is that of y - offset, so that a large constant costs no digits */
    kw_spline *spline;
    int warning_count;
    const char *warnings[KW_TABLE_MAX_WARNINGS];
} kw_table;

/* Reads two columns, counted from 1; {0, 0} means the first two. The rows live in `scratch`. */
kw_status kw_table_parse(kw_table *table, kw_arena *scratch, const kw_text *text, const int columns[2],
                         kw_row **rows, int *count, kw_error *error);
/* Sorts the rows, merges those that repeat, and interpolates them. Too few rows lower the order. */
kw_status kw_table_build(kw_table *table, kw_arena *scratch, kw_row *rows, int count, int order,
                         kw_error *error);
void kw_table_release(kw_table *table);
kw_external kw_table_external(const kw_table *table);

/* The warning starts with the row's place. */
__attribute__((format(printf, 4, 5))) kw_status kw_table_warn(kw_table *table, int line, kw_error *error,
                                                              const char *format, ...);

/* Warns of each row that lies far from the curve through its neighbours. */
kw_status kw_table_find_outliers(kw_table *table, kw_error *error);
/* doubts[i] estimates how far the spline is from the tabulated function around row i, for the spacing of the
 * rows and the noise in their values. */
kw_status kw_table_doubts(const kw_table *table, kw_arena *scratch, double *doubts, kw_error *error);

#endif
