#include "solver/report/sheet.h"

#include "solver/report/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_WAITING_CELLS = 100000 /* a longer table is aligned part by part, in bounded memory */
};

typedef enum cell_kind {
    CELL_TEXT,
    CELL_NUMBER,
    CELL_ROW_END
} cell_kind;

typedef struct kw_sheet_cell {
    cell_kind kind;
    const char *text;
} cell;

/* Widths: of the numbers before and from their points, and of the text. */
typedef struct kw_sheet_column {
    int whole, fraction, text;
} column;

static int larger(int a, int b) {
    return a > b ? a : b;
}

static void keep_cell(kw_sheet *sheet, cell_kind kind, const char *text) {
    if (sheet->cell_count == sheet->cell_capacity) {
        size_t capacity = 2 * sheet->cell_capacity + 64;
        cell *cells = realloc(sheet->cells, capacity * sizeof *cells);
        if (!cells) {
            sheet->failed = true;
            return;
        }
        sheet->cells = cells;
        sheet->cell_capacity = capacity;
    }
    const char *kept = kw_arena_copy_text(&sheet->arena, text);
    if (kept)
        sheet->cells[sheet->cell_count++] = (cell){kind, kept};
    else
        sheet->failed = true;
}

static void write_csv_text(FILE *stream, const char *text) {
    char first = text[strspn(text, " ")];
    bool formula = first && strchr("=+-@", first);
    bool quoted = strpbrk(text, ",;\"") != NULL;
    fputs(quoted ? "\"" : "", stream);
    fputs(formula ? "'" : "", stream);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text, stream);
    }
    fputs(quoted ? "\"" : "", stream);
}

static void add_cell(kw_sheet *sheet, cell_kind kind, const char *text) {
    if (sheet->format != KW_REPORT_CSV) {
        keep_cell(sheet, kind, text);
    } else {
        fputs(sheet->column > 0 ? "," : "", sheet->stream);
        if (kind == CELL_TEXT)
            write_csv_text(sheet->stream, text);
        else
            fputs(text, sheet->stream);
    }
    sheet->column++;
}

void kw_sheet_text(kw_sheet *sheet, const char *format, ...) {
    char text[sizeof(kw_error)];
    va_list arguments;
    va_start(arguments, format);
    kw_format_list(text, sizeof text, format, arguments);
    va_end(arguments);
    char *clean = kw_text_clean(text, "");
    sheet->failed |= !clean;
    add_cell(sheet, CELL_TEXT, clean ? clean : "");
    free(clean);
}

void kw_sheet_integer(kw_sheet *sheet, long long value) {
    kw_digits digits;
    kw_format(digits.text, sizeof digits.text, "%lld", value);
    add_cell(sheet, CELL_NUMBER, digits.text);
}

/* Adds the cell unless a table is to round it. */
static bool add_unrounded(kw_sheet *sheet, double value) {
    if (!isnan(value) && sheet->format != KW_REPORT_CSV)
        return false;
    add_cell(sheet, CELL_NUMBER, isnan(value) ? "" : kw_digits_exact(value).text);
    return true;
}

void kw_sheet_real(kw_sheet *sheet, double value, int digits) {
    if (!add_unrounded(sheet, value))
        add_cell(sheet, CELL_NUMBER, kw_digits_rounded(value, digits).text);
}

void kw_sheet_measured(kw_sheet *sheet, double value, double error) {
    if (sheet->streaming && sheet->format == KW_REPORT_TABLE)
        kw_sheet_reserve(sheet, sheet->column, "-000.0000000000000000");
    if (!add_unrounded(sheet, value))
        add_cell(sheet, CELL_NUMBER, kw_digits_measured(value, error).text);
}

void kw_sheet_fixed(kw_sheet *sheet, double value, int decimals) {
    kw_digits digits;
    kw_format(digits.text, sizeof digits.text, "%.*f", decimals, value);
    if (!add_unrounded(sheet, value))
        add_cell(sheet, CELL_NUMBER, digits.text);
}

void kw_sheet_error(kw_sheet *sheet, double error) {
    if (sheet->streaming && sheet->format == KW_REPORT_TABLE)
        kw_sheet_reserve(sheet, sheet->column, "0.0e-00");
    if (!add_unrounded(sheet, error))
        add_cell(sheet, CELL_NUMBER, kw_digits_error(error).text);
}

void kw_sheet_end_row(kw_sheet *sheet) {
    if (sheet->format == KW_REPORT_CSV)
        fputc('\n', sheet->stream);
    else
        keep_cell(sheet, CELL_ROW_END, "");
    sheet->column = 0;
    if (sheet->cell_count > MOST_WAITING_CELLS)
        kw_sheet_flush(sheet);
}

static int whole_width(const char *number) {
    return (int)strcspn(number, ".e");
}

static bool add_column(kw_sheet *sheet) {
    column *columns = realloc(sheet->columns, ((size_t)sheet->column_count + 1) * sizeof *columns);
    if (!columns)
        return false;
    columns[sheet->column_count++] = (column){0};
    sheet->columns = columns;
    return true;
}

static void fit_number(column *widths, const char *number) {
    widths->whole = larger(widths->whole, whole_width(number));
    widths->fraction = larger(widths->fraction, (int)strlen(number) - whole_width(number));
}

void kw_sheet_reserve(kw_sheet *sheet, int place, const char *number) {
    while (place >= sheet->column_count && !sheet->failed)
        sheet->failed = !add_column(sheet);
    if (!sheet->failed)
        fit_number(&sheet->columns[place], number);
}

static bool measure_columns(kw_sheet *sheet) {
    int place = 0;
    for (const cell *each = sheet->cells; each < sheet->cells + sheet->cell_count; each++) {
        if (each->kind == CELL_ROW_END) {
            place = 0;
            continue;
        }
        if (place == sheet->column_count && !add_column(sheet))
            return false;
        column *widths = &sheet->columns[place++];
        if (each->kind == CELL_TEXT)
            widths->text = larger(widths->text, kw_text_width(each->text, strlen(each->text)));
        else
            fit_number(widths, each->text);
    }
    return true;
}

/* Integers and their heading keep to the right, all else to the left. */
static int indent(const column *widths, const cell *entry, int column_width, int cell_width) {
    if (widths->whole > 0 && widths->fraction == 0)
        return column_width - cell_width;
    return entry->kind == CELL_NUMBER ? widths->whole - whole_width(entry->text) : 0;
}

static void write_rows(const kw_sheet *sheet) {
    int place = 0, spaces = 0; /* that wait for something to follow them */
    for (const cell *each = sheet->cells; each < sheet->cells + sheet->cell_count; each++) {
        if (each->kind == CELL_ROW_END) {
            fputc('\n', sheet->stream);
            place = spaces = 0;
            continue;
        }
        const column *widths = &sheet->columns[place++];
        int column_width = larger(widths->text, widths->whole + widths->fraction);
        int cell_width = kw_text_width(each->text, strlen(each->text));
        int before = indent(widths, each, column_width, cell_width);
        spaces += before;
        if (cell_width > 0) {
            fprintf(sheet->stream, "%*s%s", spaces, "", each->text);
            spaces = 0;
        }
        spaces += column_width - cell_width - before + 2;
    }
}

void kw_sheet_flush(kw_sheet *sheet) {
    if (sheet->cell_count == 0)
        return;
    sheet->failed |= !measure_columns(sheet);
    if (!sheet->failed)
        write_rows(sheet);
    sheet->cell_count = 0;
    kw_arena_release(&sheet->arena);
}

kw_status kw_sheet_finish(kw_sheet *sheet, kw_error *error) {
    kw_sheet_flush(sheet);
    bool failed = sheet->failed;
    free(sheet->cells);
    free(sheet->columns);
    kw_arena_release(&sheet->arena);
    *sheet = (kw_sheet){.stream = sheet->stream, .format = sheet->format};
    return failed ? KW_FAIL_MEMORY(error) : KW_OK;
}
