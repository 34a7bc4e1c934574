#include "lib/arena.h"
#include "lib/element.h"
#include "tests/lib/oracle.h"

static double *random_window(kw_arena *arena, uint64_t *seed, int order) {
    double *knots = KW_NEW(arena, double, 2 * order);
    for (int i = 1; i < 2 * order; i++)
        knots[i] =
            knots[i - 1] + (i != order && random_integer(seed, 0, 3) == 0 ? 0 : random_scale(seed, 0.1, 2));
    return knots;
}

static double *random_table(kw_arena *arena, uint64_t *seed, int count, int order) {
    double *table = KW_NEW(arena, double, count *kw_element_stride(order));
    for (int p = 0; p < count; p++)
        for (int i = 0; i < order; i++)
            table[p * kw_element_stride(order) + i] = random_real(seed, -1, 1);
    return table;
}

START_TEST(tables_match_the_definition) {
    uint64_t seed = 1;
    for (int trial = 0; trial < 120; trial++) {
        kw_arena arena = {0};
        int order = trial == 0 ? KW_ELEMENT_MAX_ORDER : 1 + trial % 21, stride = kw_element_stride(order);
        int count = trial == 0 ? 1 : random_integer(&seed, 1, 37), derivatives = trial % 5;
        double *knots = random_window(&arena, &seed, order), *points = KW_NEW(&arena, double, count);
        double *table = KW_NEW(&arena, double, (derivatives + 1) * count * stride);
        for (int i = 0; i < (derivatives + 1) * count * stride; i++)
            table[i] = NAN;
        for (int p = 0; p < count; p++)
            points[p] = random_real(&seed, knots[order - 1], knots[order]);
        kw_element_tabulate(order, knots, count, points, derivatives, table);
        for (int row = 0; row < (derivatives + 1) * count; row++) {
            const double *found = table + row * stride;
            double size = 0;
            for (int i = 0; i < order; i++)
                size += fabs(found[i]);
            for (int i = 0; i < stride; i++)
                ASSERT_NEAR(found[i],
                            oracle_bspline(order, knots + i, order - 1 - i, row / count, points[row % count]),
                            1e-14 * size);
        }
        kw_arena_release(&arena);
    }
}
END_TEST

START_TEST(products_match_plain_sums) {
    uint64_t seed = 2;
    for (int trial = 0; trial < 200; trial++) {
        kw_arena arena = {0};
        int height = random_integer(&seed, 1, 30), width = random_integer(&seed, 1, 30),
            lower_only = trial % 2;
        int count = random_integer(&seed, 1, 70), stride = kw_element_stride(height);
        double *rows = random_table(&arena, &seed, count, height),
               *columns = random_table(&arena, &seed, count, width);
        double *weights = random_table(&arena, &seed, 1, count),
               *block = KW_NEW(&arena, double, width *stride);
        for (int twice = 0; twice < 2; twice++)
            kw_element_accumulate(count, weights, height, rows, width, columns, lower_only, block);
        for (int j = 0; j < width; j++)
            for (int i = lower_only ? j : 0; i < height; i++) {
                double sum = 0;
                for (int p = 0; p < count; p++)
                    sum += weights[p] * rows[p * stride + i] * columns[p * kw_element_stride(width) + j];
                ASSERT_NEAR(block[j * stride + i], 2 * sum, 2e-14);
            }
        kw_arena_release(&arena);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, tables_match_the_definition);
    tcase_add_test(tests, products_match_plain_sums);
}
