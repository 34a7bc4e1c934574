/* How the lines of a table are cut into cells. */
#ifndef KW_PROBLEM_DIALECT_H
#define KW_PROBLEM_DIALECT_H

#include "solver/problem/cell.h"

typedef struct kw_dialect {
    char delimiter; /* ' ' stands for any run of spaces and tabs */
    int columns[2]; /* from 1 */
} kw_dialect;

typedef struct kw_line {
    kw_span text;     /* without its comment */
    const char *next; /* where the following line starts */
    kw_span cells[2]; /* in the dialect's two columns */
    int cell_count;
    int width;       /* the column of the last cell that looks like a number */
    unsigned filled; /* a bit for each cell that holds anything; the far ones share one */
} kw_line;

kw_line kw_line_split(const char *start, const kw_dialect *dialect);

/* The dialect in which most rows hold two numbers. If `columns` is {0, 0}, they are the first two that are in
 * use. */
kw_dialect kw_dialect_detect(const char *chars, const int columns[2]);

#endif
