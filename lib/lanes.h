/* Moving numbers between arrays and the lanes of a vector. */
#ifndef KW_LIB_LANES_H
#define KW_LIB_LANES_H

#include "lib/simd.h"

#include <stddef.h>

#define KW_QUAD(address) (*(kw_quad *)(address))
#define KW_CONST_QUAD(address) (*(const kw_quad *)(address))
/* A number in every lane; a vector stays as it is. */
#define KW_BROADCAST(number) ((number) - (kw_quad){0})

#if defined(__clang__) || __GNUC__ >= 12
#define KW_SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
typedef long long kw_lane_indices __attribute__((vector_size(32)));
#define KW_SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (kw_lane_indices){__VA_ARGS__})
#endif

/* Loads four numbers; if count < 4, the last of them fills the rest. */
KW_INLINE void kw_load_lanes(const double *from, int count, kw_quad *lanes) {
    if (count >= 4)
        *lanes = KW_CONST_QUAD(from);
    else
        *lanes = (kw_quad){from[0], from[count > 1], from[count - 1], from[count - 1]};
}

/* rows[l * stride + i] = lane l of columns[i * step], for i < 4 and l < min(count, 4). */
KW_INLINE void kw_store_transposed(const kw_quad *columns, int step, int count, double *rows,
                                   ptrdiff_t stride) {
    kw_quad a = columns[0], b = columns[step], c = columns[2 * step], d = columns[3 * step];
    kw_quad even_ab = KW_SHUFFLE(a, b, 0, 4, 2, 6), odd_ab = KW_SHUFFLE(a, b, 1, 5, 3, 7);
    kw_quad even_cd = KW_SHUFFLE(c, d, 0, 4, 2, 6), odd_cd = KW_SHUFFLE(c, d, 1, 5, 3, 7);
    KW_QUAD(rows) = KW_SHUFFLE(even_ab, even_cd, 0, 1, 4, 5);
    if (count > 1)
        KW_QUAD(rows + stride) = KW_SHUFFLE(odd_ab, odd_cd, 0, 1, 4, 5);
    if (count > 2)
        KW_QUAD(rows + 2 * stride) = KW_SHUFFLE(even_ab, even_cd, 2, 3, 6, 7);
    if (count > 3)
        KW_QUAD(rows + 3 * stride) = KW_SHUFFLE(odd_ab, odd_cd, 2, 3, 6, 7);
}

/* lanes[i] holds from[starts[l] + i] in lane l, for i up to `length` rounded up to a multiple of four. */
KW_INLINE void kw_gather_windows(const double *from, const int *starts, int length, kw_quad *lanes) {
    const double *a = from + starts[0], *b = from + starts[1], *c = from + starts[2], *d = from + starts[3];
    for (int i = 0; i < length; i += 4) {
        kw_quad rows[4] = {KW_CONST_QUAD(a + i), KW_CONST_QUAD(b + i), KW_CONST_QUAD(c + i),
                           KW_CONST_QUAD(d + i)};
        kw_store_transposed(rows, 1, 4, (double *)(lanes + i), 4);
    }
}

#endif
