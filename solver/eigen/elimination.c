#include "solver/eigen/elimination.h"

/* Of the rows from `from` on, the one in which a column stands out most; -1 if it is zero in all. */
static int pivot_row(const double *rows, int from, int count, int width, int first, int columns, int column) {
    int best = -1;
    double best_share = 0;
    for (int r = from; r < count; r++) {
        const double *row = rows + r * width + first;
        double largest = 0;
        for (int c = 0; c < columns && row[column] != 0; c++)
            largest = fmax(largest, fabs(row[c]));
        if (row[column] != 0 && fabs(row[column]) / largest > best_share) {
            best_share = fabs(row[column]) / largest;
            best = r;
        }
    }
    return best;
}

int kw_eliminate(double *rows, int count, int width, int first, int columns, const bool *barred,
                 int *pivots) {
    int rank = 0;
    for (int column = 0; column < columns && rank < count; column++) {
        int chosen =
            barred && barred[column] ? -1 : pivot_row(rows, rank, count, width, first, columns, column);
        if (chosen < 0)
            continue;
        double *pivot = rows + rank * width, *source = rows + chosen * width, size = source[first + column];
        for (int c = 0; c < width; c++) {
            double entry = source[c] / size;
            source[c] = pivot[c];
            pivot[c] = entry;
        }
        for (int r = 0; r < count; r++) {
            double *row = rows + r * width, multiple = row[first + column];
            for (int c = 0; c < width && r != rank && multiple != 0; c++)
                row[c] = kw_cancelling_sum(row[c], -multiple * pivot[c]);
        }
        pivots[rank++] = column;
    }
    return rank;
}
