#include "tests/pencil/pencils.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

extern const kw_kernel eight_lane_kernel;

const kw_kernel *test_kernel(int number) {
    return number == 0 ? &eight_lane_kernel : kw_kernel_available(number - 1);
}

double *lapack_values(kw_arena *arena, matrices pencil) {
    int size = pencil.a.rows;
    double *a = KW_NEW(arena, double, size *size), *b = KW_NEW(arena, double, size *size);
    double *values = KW_NEW(arena, double, size);
    ck_assert(a && b && values);
    for (int j = 0; j < size; j++) {
        for (int i = j; i <= j + pencil.a.lower && i < size; i++) {
            a[j * size + i] = *entry_of(&pencil.a, i, j);
            b[j * size + i] = *entry_of(&pencil.b, i, j);
        }
    }
    ck_assert_int_eq(LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, 'N', 'L', size, a, size, b, size, values), 0);
    return values;
}

static int count_below(matrices pencil, long double shift, long double *work) {
    int size = pencil.a.rows, stride = pencil.a.stride, negatives = 0;
    for (int e = 0; e < size * stride; e++)
        work[e] = pencil.a.data[e] - shift * pencil.b.data[e];
    for (int j = 0; j < size; j++) {
        long double *column = work + j * stride;
        negatives += column[0] < 0;
        for (int s = 1; s < stride && j + s < size; s++) {
            long double multiplier = column[s] / column[0];
            for (int t = s; t < stride; t++)
                column[s * stride + t - s] -= multiplier * column[t];
        }
    }
    return negatives;
}

double bisected_value(matrices pencil, int index) {
    long double *work = calloc((size_t)pencil.a.rows * (size_t)pencil.a.stride, sizeof *work);
    ck_assert(work);
    /* The shift is 1e-150 sinh(t). */
    long double low = -400, high = 700;
    for (int step = 0; step < 66; step++) {
        long double middle = (low + high) / 2;
        *(count_below(pencil, 1e-150L * sinhl(middle), work) > index ? &high : &low) = middle;
    }
    free(work);
    return (double)(1e-150L * sinhl(low));
}

kw_eigenpairs solve_with(kw_arena *arena, matrices pencil, const kw_kernel *kernel,
                         kw_pencil_request request) {
    kw_pencil *solver = NULL;
    kw_eigenpairs pairs = {0};
    kw_error error = {0};
    ck_assert_int_eq(kw_pencil_create(arena, &pencil.a, &pencil.b, &solver, &error), KW_OK);
    kw_pencil_use_kernel(solver, kernel);
    ck_assert_msg(kw_pencil_solve(solver, &request, &pairs, &error) == KW_OK, "%s", error.message);
    return pairs;
}

/* Sets image = M x, and returns |x|ᵀ|M||x|. */
static double multiply(const kw_band *band, const kw_eigenpairs *pairs, int s, long double *image) {
    long double size = 0;
    for (int i = 0; i < band->rows; i++) {
        image[i] = 0;
        for (int j = i > band->lower ? i - band->lower : 0; j <= i + band->lower && j < band->rows; j++) {
            long double term = (long double)*entry_of(band, i, j) * pairs->vectors[j * pairs->stride + s];
            image[i] += term;
            size += fabsl(term * pairs->vectors[i * pairs->stride + s]);
        }
    }
    return (double)size;
}

static double dot(int size, const kw_eigenpairs *pairs, int s, const long double *image) {
    long double sum = 0;
    for (int i = 0; i < size; i++)
        sum += pairs->vectors[i * pairs->stride + s] * image[i];
    return (double)sum;
}

/* Check's own assertions write to a pipe each time that they pass, which is too slow for inner loops. */
#define REQUIRE(condition, ...) ((condition) ? (void)0 : (void)ck_abort_msg(__VA_ARGS__))

static void verify_layout(int size, const kw_eigenpairs *pairs) {
    ck_assert_int_eq(pairs->stride, (pairs->count + 7) / 8 * 8);
    for (int s = 1; s < pairs->count; s++)
        REQUIRE(pairs->values[s - 1] <= pairs->values[s], "value %d is out of order", s);
    for (int i = 0; i < size; i++)
        for (int s = pairs->count; s < pairs->stride; s++)
            REQUIRE(pairs->vectors[i * pairs->stride + s] == 0, "the padding is not zero");
}

void verify_pairs(matrices pencil, const kw_eigenpairs *pairs, double vector_tolerance,
                  const double *expected, double slack) {
    int size = pencil.a.rows;
    long double *image = calloc((size_t)size + 1, sizeof *image);
    ck_assert(image);
    verify_layout(size, pairs);
    double most_mass = 0;
    for (int s = 0; s < pairs->count; s++) {
        double stiffness = multiply(&pencil.a, pairs, s, image), energy = dot(size, pairs, s, image);
        double mass = multiply(&pencil.b, pairs, s, image), quotient = energy / dot(size, pairs, s, image);
        double rounding = DBL_EPSILON * (stiffness + fabs(expected[s]) * mass);
        double allowed = pairs->errors[s] + 16 * rounding + slack;
        REQUIRE(fabs(quotient - expected[s]) <= allowed, "state %d: quotient %.17g, not %.17g within %g", s,
                quotient, expected[s], allowed);
        REQUIRE(fabs(pairs->values[s] - expected[s]) <= 1e3 * allowed + vector_tolerance * fabs(expected[s]),
                "state %d: value %.17g, not %.17g", s, pairs->values[s], expected[s]);
        REQUIRE(vector_tolerance > 0 || pairs->errors[s] <= 100 * rounding + slack,
                "state %d: error %g, with rounding %g", s, pairs->errors[s], rounding);
        most_mass = fmax(most_mass, mass);
        for (int t = 0; t <= s; t++) {
            double defect = fabs(dot(size, pairs, t, image) - (s == t));
            REQUIRE(defect <= 1e-12 + 2 * vector_tolerance + 4 * DBL_EPSILON * most_mass,
                    "states %d and %d overlap by %g", t, s, defect);
        }
    }
    free(image);
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

void verify_request(matrices pencil, int first, int count, const double *expected, double slack) {
    const double guess_errors[] = {NAN, 0, 1e-3, 0.3, 30};
    uint64_t seed = (uint64_t)pencil.a.rows;
    for (int number = 0; test_kernel(number); number++) {
        for (int kind = 0; kind < 5; kind++) {
            kw_arena arena = {0};
            double *guesses = KW_NEW(&arena, double, count);
            ck_assert(guesses);
            for (int s = 0; s < count && kind > 0; s++) {
                double spacing = count == 1 ? expected[0] : expected[s + !s] - expected[s + !s - 1];
                guesses[s] = expected[s] + guess_errors[kind] * spacing * random_real(&seed, -1, 1);
            }
            qsort(guesses, (size_t)count, sizeof *guesses, ascending);
            kw_pencil_request request = {.first = first,
                                         .count = count,
                                         .guesses = kind > 0 ? guesses : NULL,
                                         .guess_error = kind > 0 ? fmin(guess_errors[kind], 0.3) : 0,
                                         .vector_tolerance = (kind + number) % 2 ? 1e-7 : 0};
            kw_eigenpairs pairs = solve_with(&arena, pencil, test_kernel(number), request);
            ck_assert_int_eq(pairs.count, count);
            verify_pairs(pencil, &pairs, request.vector_tolerance, expected, slack);
            kw_arena_release(&arena);
        }
    }
}
