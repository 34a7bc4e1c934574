#include "solver/report/matrix_market.h"

#include "lib/band.h"
#include "lib/fail.h"

static size_t count_entries(const kw_band *matrix) {
    size_t count = 0;
    for (int j = 0; j < matrix->columns; j++)
        for (int i = kw_band_first_row(matrix, j); i < kw_band_end_row(matrix, j); i++)
            count += *kw_band_at(matrix, i, j) != 0;
    return count;
}

/* On one line, whatever it holds, and within the format's limit on a line's length. */
static void write_comment(FILE *stream, const char *comment) {
    char line[1000];
    kw_format(line, sizeof line, "%s", comment);
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = ' ';
    fprintf(stream, "%% %s\n", line);
}

void kw_write_matrix_market(FILE *stream, const kw_band *matrix, const char *comment) {
    fprintf(stream, "%%%%MatrixMarket matrix coordinate real %s\n",
            matrix->symmetric ? "symmetric" : "general");
    if (comment)
        write_comment(stream, comment);
    fprintf(stream, "%d %d %zu\n", matrix->rows, matrix->columns, count_entries(matrix));
    for (int j = 0; j < matrix->columns && !ferror(stream); j++)
        for (int i = kw_band_first_row(matrix, j); i < kw_band_end_row(matrix, j); i++) {
            if (*kw_band_at(matrix, i, j) == 0)
                continue;
            char number[32];
            kw_format(number, sizeof number, "%.17g", *kw_band_at(matrix, i, j));
            fprintf(stream, "%d %d %s\n", i + 1, j + 1, number);
        }
}
