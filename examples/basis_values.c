/* The quadratic B-splines on knots with repeats: their values at a point, and their overlap matrix. */
#include <knotwave/basis.h>

#include <stdio.h>

enum {
    ORDER = 3
};

int main(void) {
    const double knots[] = {0, 1, 1, 3, 4, 6, 6, 6}, x = 3.5;
    double values[2][ORDER]; /* the values, then the first derivatives */
    int first = 0;
    kw_basis *basis = NULL;
    kw_band overlap = {0};
    kw_error error;

    kw_status status = kw_basis_create(ORDER, 8, knots, &basis, &error);
    if (status == KW_OK)
        status = kw_basis_evaluate(basis, 1, 1, &x, &first, &values[0][0], &error);
    if (status == KW_OK)
        status = kw_basis_matrix(basis, basis, NULL, &overlap, &error);

    for (int j = 0; status == KW_OK && j < ORDER; j++)
        printf("B%d(%g) = %.6f, slope %9.6f, square integral %.6f\n", first + j, x, values[0][j],
               values[1][j], kw_band_get(&overlap, first + j, first + j));
    if (status != KW_OK)
        fprintf(stderr, "%s\n", error.message);

    kw_band_destroy(&overlap);
    kw_basis_destroy(basis);
    return status != KW_OK;
}
