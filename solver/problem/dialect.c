#include "solver/problem/dialect.h"

#include "solver/problem/text.h"

#include <string.h>

static const char *skip_spaces(const char *at, const char *end, char delimiter) {
    while (at < end && (*at == ' ' || (*at == '\t' && delimiter != '\t')))
        at++;
    return at;
}

static kw_span trimmed(const char *start, const char *end) {
    start = skip_spaces(start, end, ' ');
    while (end > start && kw_is_blank(end[-1]))
        end--;
    return (kw_span){start, end};
}

static const char *find_delimiter(const char *at, const char *end, char delimiter) {
    while (at < end && *at != delimiter && !(delimiter == ' ' && *at == '\t'))
        at++;
    return at;
}

/* Returns the delimiter that ends the cell, or `end`. */
static const char *cut_cell(const char *at, const char *end, char delimiter, kw_span *cell) {
    at = skip_spaces(at, end, delimiter);
    at += end - at > 1 && at[0] == '=' && at[1] == '"'; /* a spreadsheet's ="1.5" */
    const char *close = at < end && (*at == '"' || *at == '\'') ? at : NULL;
    while (close && (close = memchr(close + 1, *at, (size_t)(end - close - 1))) && close + 1 < end &&
           close[1] == *at)
        close++;
    const char *stop = find_delimiter(close ? close : at, end, delimiter);
    *cell = trimmed(at, stop);
    if (close && cell->end == close + 1)
        *cell = trimmed(at + 1, close);
    return stop;
}

/* A spreadsheet's #N/A is a cell, and no comment. */
static bool starts_comment(const char *line, const char *at) {
    if (at > line && !kw_is_blank(at[-1]) && !(*at == '#' && kw_is_digit(at[-1]) && at[1] == ' '))
        return false;
    if (*at == '#')
        return !kw_cell_is_numeric((kw_span){at, at + strcspn(at, " \t\n,;|")});
    return *at == '!' || (*at == '/' && at[1] == '/');
}

static const char *end_of_content(const char *line) {
    if (line[strspn(line, " \t")] == '%')
        return line;
    const char *at = line + strcspn(line, "\n#!/\"");
    for (bool is_quoted = false; *at && *at != '\n'; at += 1 + strcspn(at + 1, "\n#!/\"")) {
        is_quoted ^= *at == '"';
        if (!is_quoted && starts_comment(line, at))
            break;
    }
    return at;
}

kw_line kw_line_split(const char *start, const kw_dialect *dialect) {
    const char *end = end_of_content(start), *next = end + strcspn(end, "\n");
    kw_line line = {.text = trimmed(start, end), .next = next + (*next == '\n')};
    if (dialect->delimiter == ' ')
        end = line.text.end;
    for (const char *at = start; at <= end; at++) {
        kw_span cell;
        at = cut_cell(at, end, dialect->delimiter, &cell);
        line.cell_count++;
        for (int k = 0; k < 2; k++)
            if (line.cell_count == dialect->columns[k])
                line.cells[k] = cell;
        if (kw_cell_is_numeric(cell))
            line.width = line.cell_count;
        if (cell.start != cell.end)
            line.filled |= 1U << (line.cell_count < 30 ? line.cell_count - 1 : 29);
    }
    return line;
}

enum {
    SAMPLED_ROWS = 200,
    SAMPLED_BYTES = 100000
};

typedef struct trial {
    kw_dialect dialect;
    int rows;        /* with two numbers */
    bool is_regular; /* all lines that start with a number have as many cells */
} trial;

static trial try_dialect(kw_span sample, kw_dialect dialect) {
    trial t = {dialect, 0, true};
    int cell_count = 0;
    for (const char *at = sample.start; at < sample.end;) {
        kw_line line = kw_line_split(at, &dialect);
        at = line.next;
        int numbers = kw_cell_is_number(line.cells[0]) + kw_cell_is_number(line.cells[1]);
        if (numbers == 0)
            continue;
        t.rows += numbers == 2;
        t.is_regular &= cell_count == 0 || cell_count == line.cell_count;
        cell_count = t.rows > 0 ? line.cell_count : 0;
    }
    return t;
}

/* By default the first two columns, less those that a spreadsheet left empty throughout. */
static trial try_delimiter(kw_span sample, char delimiter, const int columns[2]) {
    kw_dialect dialect = {delimiter, {columns[0], columns[1]}};
    if (columns[0] > 0)
        return try_dialect(sample, dialect);
    unsigned filled = 0;
    for (const char *at = sample.start; at < sample.end;) {
        kw_line line = kw_line_split(at, &dialect);
        filled |= line.width > 1 ? line.filled : 0;
        at = line.next;
    }
    filled = __builtin_popcount(filled) < 2 ? 3 : filled;
    for (int k = 0; k < 2; k++, filled &= filled - 1)
        dialect.columns[k] = __builtin_ffs((int)filled);
    return try_dialect(sample, dialect);
}

/* Up to some rows into the data, past any length of preamble. */
static kw_span choose_sample(const char *chars) {
    const char *at = chars;
    for (int rows = 0; *at && rows < SAMPLED_ROWS;) {
        const char *first = at + strspn(at, " \t,;|\"'+-.");
        rows += kw_is_digit(*first) || kw_after_word(first, "−");
        at += strcspn(at, "\n");
        at += *at == '\n';
    }
    const char *start = at - chars > SAMPLED_BYTES ? at - SAMPLED_BYTES : chars;
    while (start > chars && start[-1] != '\n')
        start--;
    return (kw_span){start, at};
}

kw_dialect kw_dialect_detect(const char *chars, const int columns[2]) {
    kw_span sample = choose_sample(chars);
    trial best = try_delimiter(sample, ' ', columns);
    for (const char *delimiter = "\t;|,"; *delimiter; delimiter++) {
        if (!memchr(sample.start, *delimiter, (size_t)(sample.end - sample.start)))
            continue;
        trial t = try_delimiter(sample, *delimiter, columns);
        /* Tabs that keep their columns show an empty cell, which a run of blanks would swallow. */
        bool keeps_columns = *delimiter == '\t' && t.is_regular && 2 * t.rows > best.rows;
        if (t.rows > best.rows || keeps_columns || (best.rows == 0 && best.dialect.delimiter == ' '))
            best = t;
    }
    return best.dialect;
}
