/* A table's text to its rows. A line is a row, a comment, a heading or a footer, or else an error. */
#include "solver/problem/table.h"

#include "lib/fail.h"
#include "solver/problem/bounds.h"
#include "solver/problem/dialect.h"

#include <math.h>
#include <string.h>

typedef struct scan {
    kw_table *table;
    const kw_text *text;
    kw_dialect dialect;
    kw_row *rows;
    int count;
    unsigned marks[2]; /* all that each column has shown */
    kw_span heading;   /* the last line before the data */
    int width;         /* of the first row */
    bool is_ragged;    /* another row has had another width */
    const char *stray; /* the first line since the last row that was no row */
    int stray_line;
    kw_error *error;
} scan;

static int shown_length(kw_span span) {
    return span.end - span.start < 40 ? (int)(span.end - span.start) : 40;
}

static kw_status refuse(const scan *s, int number, const char *start, const char *at, const char *message) {
    char where[400];
    kw_format(where, sizeof where, "%s:%d:%d", s->text->name, number, 1 + kw_count_characters(start, at));
    kw_complain_with_caret(s->error, KW_INVALID, where, message, s->text->chars, at);
    return KW_INVALID;
}

static kw_status refuse_row(const scan *s, int number, const char *start) {
    kw_line line = kw_line_split(start, &s->dialect);
    int k = kw_cell_is_number(line.cells[0]);
    kw_span cell = line.cells[k];
    char message[300];
    const char *advice = s->count > 0 || line.width <= 2
                             ? "mend the row, or start the line with '#' to leave it out"
                             : "mend the row, or choose other `columns`";
    if (cell.start == cell.end)
        kw_format(message, sizeof message, "this row has no number in column %d; %s", s->dialect.columns[k],
                  advice);
    else
        kw_format(message, sizeof message, "'%.*s' in column %d is not a finite number; %s",
                  shown_length(cell), cell.start, s->dialect.columns[k], advice);
    return refuse(s, number, start, cell.start ? cell.start : line.text.end, message);
}

static bool is_same_text(kw_span a, kw_span b) {
    return b.start && a.end - a.start == b.end - b.start &&
           !memcmp(a.start, b.start, (size_t)(a.end - a.start));
}

static bool is_row(const scan *s, const char *start) {
    kw_line line = kw_line_split(start, &s->dialect);
    return kw_cell_is_number(line.cells[0]) && kw_cell_is_number(line.cells[1]);
}

/* Text may stand above and below the data. What has a number beside a damaged or empty cell is a bad row. */
static kw_status pass_other_line(scan *s, int number, const char *start, const kw_line *line,
                                 const bool is_read[2]) {
    if (is_same_text(line->text, s->heading))
        return KW_OK;
    bool is_numeric[2] = {kw_cell_is_numeric(line->cells[0]), kw_cell_is_numeric(line->cells[1])};
    if ((is_read[0] && is_numeric[1]) || (is_read[1] && is_numeric[0]) || (s->count > 0 && is_read[0]))
        return refuse_row(s, number, start);
    if (s->count == 0) {
        s->heading = line->text;
    } else if (!s->stray) {
        s->stray = start;
        s->stray_line = number;
    }
    bool may_be_row = s->count > 0 ? is_numeric[0] || is_read[1]
                                   : is_read[0] || ((is_read[1] || (is_numeric[0] && is_numeric[1])) &&
                                                    is_row(s, line->next));
    if (!may_be_row || line->text.start + strcspn(line->text.start, "0123456789\n") >= line->text.end)
        return KW_OK;
    return kw_table_warn(s->table, number, s->error,
                         "'%.*s' was taken for a %s and left out; if it is one, start it with '#'",
                         shown_length(line->text), line->text.start, s->count ? "footer" : "heading");
}

/* Between blanks an empty cell does not show, and between commas a decimal comma makes a cell too many. */
static kw_status check_width(scan *s, int number, const kw_line *line) {
    char delimiter = s->dialect.delimiter;
    if (s->count == 0)
        s->width = line->width;
    bool is_ragged = delimiter == ' ' ? line->width != s->width : delimiter == ',' && line->width > s->width;
    if (!is_ragged || s->is_ragged)
        return KW_OK;
    s->is_ragged = true;
    return kw_table_warn(s->table, number, s->error,
                         "this row has %d columns, but the first has %d; check that no %s", line->width,
                         s->width, delimiter == ' ' ? "cell is missing or split" : "number holds a comma");
}

static kw_status read_line(scan *s, int number, const char *start, const kw_line *line) {
    kw_row row = {.line = number};
    unsigned marks[2] = {0, 0};
    bool is_read[2] = {kw_cell_read(line->cells[0], &row.x, &marks[0]),
                       kw_cell_read(line->cells[1], &row.y, &marks[1])};
    if (!is_read[0] || !is_read[1])
        return pass_other_line(s, number, start, line, is_read);
    if (s->stray)
        return refuse_row(s, s->stray_line, s->stray);
    if (s->count == KW_MAX_TABLE_ROWS)
        return KW_FAIL(s->error, KW_INVALID, "%s:%d:1: the table has more rows than the limit of %d",
                       s->text->name, number, KW_MAX_TABLE_ROWS);
    KW_TRY(check_width(s, number, line));
    for (int k = 0; k < 2; k++) {
        row.marks[k] = (unsigned char)marks[k];
        s->marks[k] |= marks[k];
    }
    s->rows[s->count++] = row;
    return KW_OK;
}

static kw_status refuse_doubtful(const scan *s, const kw_row *row, int k) {
    const char *start = kw_line_start(s->text->chars, row->line);
    kw_span cell = kw_line_split(start, &s->dialect).cells[k];
    char message[300];
    kw_format(message, sizeof message,
              "'%.*s' may be a fraction or thousands, as the table has both points and commas; save it with "
              "one decimal mark and no thousands separators",
              shown_length(cell), cell.start);
    return refuse(s, row->line, start, cell.start, message);
}

/* Whether 1,234 (or 1.234) is a fraction or thousands follows from the column's other cells, or else from the
 * other column. */
static kw_status settle_doubtful(scan *s, int k, bool is_comma) {
    const unsigned certain =
        KW_MARK_DECIMAL_POINT | KW_MARK_DECIMAL_COMMA | KW_MARK_GROUPING_POINT | KW_MARK_GROUPING_COMMA;
    unsigned doubtful = is_comma ? KW_MARK_DOUBTFUL_COMMA : KW_MARK_DOUBTFUL_POINT;
    unsigned seen = s->marks[k] & certain ? s->marks[k] : s->marks[k] | s->marks[1 - k];
    bool is_decimal = seen & (is_comma ? KW_MARK_DECIMAL_COMMA : KW_MARK_DECIMAL_POINT);
    bool is_grouping = seen & (is_comma ? KW_MARK_GROUPING_COMMA : KW_MARK_GROUPING_POINT);
    if (!(s->marks[k] & doubtful) || (is_decimal && !is_grouping))
        return KW_OK;
    for (kw_row *row = s->rows; row < s->rows + s->count; row++) {
        double *value = k == 0 ? &row->x : &row->y;
        if (!(row->marks[k] & doubtful))
            continue;
        if (is_grouping && !is_decimal)
            *value = round(1000 * *value);
        else if (seen & (certain | (is_comma ? KW_MARK_DOUBTFUL_POINT : 0)))
            return refuse_doubtful(s, row, k);
        else if (is_comma && s->dialect.delimiter != ';')
            return kw_table_warn(s->table, row->line, s->error,
                                 "the commas in column %d were read as decimal commas, so this is %.15g; if "
                                 "they mark thousands, remove them",
                                 s->dialect.columns[k], *value);
    }
    return KW_OK;
}

/* Data frames are saved with their row numbers in front. */
static kw_status check_row_numbers(const scan *s) {
    bool counts_rows = s->width > s->dialect.columns[1] && (s->rows[0].x == 0 || s->rows[0].x == 1);
    for (int i = 1; i < s->count && counts_rows; i++)
        counts_rows = s->rows[i].x == s->rows[0].x + i;
    if (!counts_rows)
        return KW_OK;
    int first = s->dialect.columns[0];
    return kw_table_warn(s->table, s->rows[0].line, s->error,
                         "the first column only counts the rows; say `columns: [%d, %d]` to pass over it, or "
                         "`columns: [%d, %d]` if it is the variable",
                         first + 1, first + 2, first, first + 1);
}

static size_t most_rows(const kw_text *text) {
    size_t count = 1;
    for (const char *at = text->chars; count < KW_MAX_TABLE_ROWS && (at = strchr(at, '\n')); at++)
        count++;
    return count;
}

kw_status kw_table_parse(kw_table *table, kw_arena *scratch, const kw_text *text, const int columns[2],
                         kw_row **rows, int *count, kw_error *error) {
    scan s = {
        .table = table, .text = text, .dialect = kw_dialect_detect(text->chars, columns), .error = error};
    if (!(*rows = s.rows = KW_NEW(scratch, kw_row, most_rows(text))))
        return KW_FAIL_MEMORY(error);
    int number = 1;
    for (const char *at = text->chars; *at; number++) {
        kw_line line = kw_line_split(at, &s.dialect);
        if (line.filled)
            KW_TRY(read_line(&s, number, at, &line));
        at = line.next;
    }
    if (s.count == 0)
        return KW_FAIL(error, KW_INVALID,
                       "%s:1:1: no row has numbers in columns %d and %d; a table has one point a line, with "
                       "spaces, tabs, commas or semicolons between its cells, and `columns: [i, j]` chooses "
                       "among them",
                       text->name, s.dialect.columns[0], s.dialect.columns[1]);
    for (int k = 0; k < 2; k++) {
        KW_TRY(settle_doubtful(&s, k, false));
        KW_TRY(settle_doubtful(&s, k, true));
    }
    *count = s.count;
    return columns[0] == 0 ? check_row_numbers(&s) : KW_OK;
}
