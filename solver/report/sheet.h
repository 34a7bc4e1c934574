/* Rows of cells, written as CSV or as a table with aligned columns. */
#ifndef KW_REPORT_SHEET_H
#define KW_REPORT_SHEET_H

#include "lib/arena.h"
#include "solver/report/output.h"

#include <stdbool.h>

/* Starts as {.stream = stream, .format = KW_REPORT_TABLE or KW_REPORT_CSV}. The first row is the heading.
 * CSV goes out at once; a table's rows wait for a flush, which aligns numbers on their points. */
typedef struct kw_sheet {
    FILE *stream;
    kw_report_format format;
    bool streaming; /* a table is flushed often, so its columns start with room to spare */
    int column;
    bool failed; /* memory ran out */
    kw_arena arena;
    struct kw_sheet_cell *cells;
    size_t cell_count, cell_capacity;
    struct kw_sheet_column *columns;
    int column_count;
} kw_sheet;

/* In CSV, text that a spreadsheet would take for a formula gets a leading apostrophe. */
__attribute__((format(printf, 2, 3))) void kw_sheet_text(kw_sheet *sheet, const char *format, ...);
void kw_sheet_integer(kw_sheet *sheet, long long value);
/* CSV always has 17 digits. A table has `digits` of them, those that `error` supports, or `decimals`. NaN is
 * blank. */
void kw_sheet_real(kw_sheet *sheet, double value, int digits);
void kw_sheet_measured(kw_sheet *sheet, double value, double error);
void kw_sheet_fixed(kw_sheet *sheet, double value, int decimals);
/* An error estimate: in a table, two digits, rounded up. */
void kw_sheet_error(kw_sheet *sheet, double error);
void kw_sheet_end_row(kw_sheet *sheet);

/* Makes a column of a table wide enough for this number, which comes later. */
void kw_sheet_reserve(kw_sheet *sheet, int place, const char *number);
/* Writes the rows that wait. Columns keep their widths, and widen when later rows need it. */
void kw_sheet_flush(kw_sheet *sheet);
/* Flushes, and releases the sheet's memory. */
kw_status kw_sheet_finish(kw_sheet *sheet, kw_error *error);

#endif
