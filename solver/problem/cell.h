/* One cell of a table, as a number in any of the ways that programs and people write them. */
#ifndef KW_PROBLEM_CELL_H
#define KW_PROBLEM_CELL_H

#include <stdbool.h>

/* Without the blanks and quotes around it. `start` is NULL if the row has no such cell. */
typedef struct kw_span {
    const char *start, *end;
} kw_span;

/* What a number shows of the habits of whoever wrote it. */
enum {
    KW_MARK_DECIMAL_POINT = 1,
    KW_MARK_DECIMAL_COMMA = 2,
    KW_MARK_GROUPING_POINT = 4,
    KW_MARK_GROUPING_COMMA = 8,
    /* 1.234 and 1,234, which are read as fractions but may be thousands */
    KW_MARK_DOUBTFUL_POINT = 16,
    KW_MARK_DOUBTFUL_COMMA = 32
};

/* False unless the whole cell is one finite number. */
bool kw_cell_read(kw_span cell, double *value, unsigned *marks);
bool kw_cell_is_number(kw_span cell);
/* Whether the cell stands where a number was meant: 1.2.3, nan, #DIV/0!, ****. */
bool kw_cell_is_numeric(kw_span cell);

#endif
