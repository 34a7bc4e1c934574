/* The eigensolver's factorisation, against the rate at which this core can multiply and add. */
#include "bench/support/timing.h"
#include "solver/pencil/lanes.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    CHAINS = 12, /* independent sums: enough to hide the latency, and few enough for the registers */
    TURNS = 100000,
    ROWS = 400
};

#define DEFINE_PEAK(name, lanes, target)                                                                     \
    static target void name(void *result) {                                                                  \
        typedef double pack __attribute__((vector_size(8 * (lanes))));                                       \
        pack sums[CHAINS], step = (pack){0} + *(double *)result;                                             \
        for (int c = 0; c < CHAINS; c++)                                                                     \
            sums[c] = step + c;                                                                              \
        for (int turn = 0; turn < TURNS; turn++)                                                             \
            for (int c = 0; c < CHAINS; c++)                                                                 \
                sums[c] = sums[c] * step + step;                                                             \
        for (int c = 1; c < CHAINS; c++)                                                                     \
            sums[0] += sums[c];                                                                              \
        *(pack *)result = sums[0] * 0 + step;                                                                \
    }

DEFINE_PEAK(peak_of_two, 2, )
#if defined(__x86_64__)
DEFINE_PEAK(peak_of_four, 4, __attribute__((target("avx2,fma"))))
DEFINE_PEAK(peak_of_eight, 8, __attribute__((target("avx512f,fma"))))
#endif

/* Multiply-adds a second. */
static double peak_rate(int lanes) {
    void (*work)(void *) = peak_of_two;
#if defined(__x86_64__)
    work = lanes == 8 ? peak_of_eight : lanes == 4 ? peak_of_four : work;
#endif
    _Alignas(64) double result[KW_MOST_LANES] = {0.5};
    return (double)TURNS * CHAINS * lanes / bench_least_seconds(work, result, 0.2);
}

static void factor(void *context) {
    kw_lanes *lanes = context;
    lanes->kernel->factor(lanes);
}

static void require(bool condition, const char *what) {
    if (condition)
        return;
    fprintf(stderr, "kernel: %s\n", what);
    exit(EXIT_FAILURE);
}

/* Seconds for one row in all lanes. B = I, and A's eigenvalues lie within 1/2 of ±1, half of them at each. */
static double time_a_row(const kw_kernel *kernel, int width) {
    kw_band a, b;
    int size = ROWS + 8 * width * (width > KW_WIDEST_NARROW);
    require(!kw_band_create_symmetric(size, width, &a, NULL) && !kw_band_create_symmetric(size, 0, &b, NULL),
            "out of memory");
    for (int j = 0; j < size; j++) {
        b.data[j] = 1;
        for (int t = 0; t <= width; t++)
            a.data[j * a.stride + t] = t > 0 ? 0.25 / width : j % 2 ? 1 : -1;
    }
    kw_arena arena = {0};
    kw_rows rows;
    kw_lanes lanes;
    require(!kw_rows_create(&arena, &a, &b, &rows, NULL) &&
                !kw_lanes_create(&arena, &rows, kernel, &lanes, NULL),
            "out of memory");
    kw_lanes_factor(&lanes, 1, (double[]){0.1});
    require(lanes.counts[0] == size / 2, "the inertia is wrong");
    double seconds = bench_least_seconds(factor, &lanes, 0.2) / size;
    kw_arena_release(&arena);
    kw_band_destroy(&a);
    kw_band_destroy(&b);
    return seconds;
}

int main(void) {
    const int widths[] = {7, 11, 15, 239};
    puts("| kernel | peak, GFLOP/s | order 8 | order 12 | order 16 | 20 channels of order 12 |");
    puts("| --- | ---: | ---: | ---: | ---: | ---: |");
    for (int rank = 0; kw_kernel_available(rank); rank++) {
        const kw_kernel *kernel = kw_kernel_available(rank);
        double peak = peak_rate(kernel->lanes);
        printf("| %s, %d lanes | %.0f |", kernel->name, kernel->lanes, 2e-9 * peak);
        for (size_t w = 0; w < sizeof widths / sizeof *widths; w++) {
            /* A row forms A - σB, eliminates, and scales its multipliers. */
            double width = widths[w], operations = (width + 1) + width * (width + 1) / 2 + width;
            printf(" %.0f%% |", 100 * operations * kernel->lanes / time_a_row(kernel, widths[w]) / peak);
        }
        puts("");
    }
    return EXIT_SUCCESS;
}
