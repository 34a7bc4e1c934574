#include "solver/pencil/lanes.h"

#include "lib/fail.h"

#include <math.h>
#include <string.h>

const kw_kernel *kw_kernel_available(int rank) {
    const kw_kernel *kernels[3];
    int count = 0;
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f"))
        kernels[count++] = &kw_kernel_avx512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        kernels[count++] = &kw_kernel_avx2;
#endif
    kernels[count++] = &kw_kernel_portable;
    return rank < count ? kernels[rank] : NULL;
}

/* The kernels read `width` rows of zeros before the first, and a few more after the last. */
static double *padded_rows(kw_arena *arena, const kw_rows *rows, int row_length) {
    size_t length = (size_t)row_length, before = (size_t)rows->width, after = before + KW_PANEL_ROWS;
    double *start = kw_arena_reserve(arena, before + (size_t)rows->size + after, length * sizeof *start);
    if (!start)
        return NULL;
    memset(start, 0, before * length * sizeof *start);
    memset(start + (before + (size_t)rows->size) * length, 0, after * length * sizeof *start);
    return start + before * length;
}

kw_status kw_lanes_create(kw_arena *arena, const kw_rows *rows, const kw_kernel *kernel, kw_lanes *lanes,
                          kw_error *error) {
    *lanes = (kw_lanes){.rows = rows, .kernel = kernel, .shifts = {NAN}};
    int panel_columns = rows->width > KW_WIDEST_NARROW ? rows->width + KW_PANEL_ROWS : 0;
    lanes->factors = padded_rows(arena, rows, (rows->width + 1) * kernel->lanes);
    lanes->panel = KW_NEW(arena, double, panel_columns *KW_PANEL_ROWS * kernel->lanes);
    lanes->x = padded_rows(arena, rows, kernel->lanes);
    lanes->bx = padded_rows(arena, rows, kernel->lanes);
    lanes->y = padded_rows(arena, rows, kernel->lanes);
    lanes->by = padded_rows(arena, rows, kernel->lanes);
    if (!lanes->factors || !lanes->panel || !lanes->x || !lanes->bx || !lanes->y || !lanes->by)
        return KW_FAIL_MEMORY(error);
    return KW_OK;
}

void kw_lanes_factor(kw_lanes *lanes, int count, const double *shifts) {
    bool at_hand = true;
    for (int lane = 0; lane < count; lane++)
        at_hand &= lanes->shifts[lane] == shifts[lane];
    if (at_hand)
        return;
    for (int lane = 0; lane < lanes->kernel->lanes; lane++)
        lanes->shifts[lane] = shifts[lane < count ? lane : count - 1];
    lanes->kernel->factor(lanes);
}

void kw_lanes_iterate(kw_lanes *lanes) {
    lanes->kernel->iterate(lanes);
    double *x = lanes->x, *bx = lanes->bx;
    lanes->x = lanes->y;
    lanes->bx = lanes->by;
    lanes->y = x;
    lanes->by = bx;
}

void kw_lanes_load(kw_lanes *lanes, int lane, kw_vector vector) {
    size_t stride = (size_t)lanes->kernel->lanes;
    for (size_t i = 0; i < (size_t)lanes->rows->size; i++) {
        lanes->x[i * stride + (size_t)lane] = vector.x[i];
        lanes->bx[i * stride + (size_t)lane] = vector.bx[i];
    }
    lanes->gains[lane] = 1;
}

static void store(const kw_lanes *lanes, const double *x, const double *bx, double factor, kw_vector vector) {
    size_t stride = (size_t)lanes->kernel->lanes;
    for (size_t i = 0; i < (size_t)lanes->rows->size; i++) {
        vector.x[i] = factor * x[i * stride];
        vector.bx[i] = factor * bx[i * stride];
    }
}

void kw_lanes_store(const kw_lanes *lanes, int lane, kw_vector vector) {
    store(lanes, lanes->x + lane, lanes->bx + lane, lanes->gains[lane], vector);
}

void kw_lanes_store_source(const kw_lanes *lanes, int lane, kw_vector vector) {
    store(lanes, lanes->y + lane, lanes->by + lane, lanes->gains[lane] * lanes->last_gains[lane], vector);
}
