/* The source of every kw_kernel. The file that includes it defines
 *   KERNEL          the name of the kw_kernel to define
 *   KERNEL_NAME     its name for people
 *   KERNEL_LANES    doubles in a vector
 *   KERNEL_TARGET   the attribute that selects the instruction set
 *   KERNEL_ROLLED   optionally, to do without code for each width */
#include "lib/simd.h"
#include "solver/pencil/lanes.h"

#include <float.h>
#include <math.h>
#include <stddef.h>

typedef double pack __attribute__((vector_size(8 * KERNEL_LANES), aligned(8), may_alias));

#define PART KW_INLINE KERNEL_TARGET

/* FOR_WIDTH calls `part` with a narrow width as a constant, so that its loops unroll. That would take a
 * minute to compile with a sanitizer, or with vectors wider than the target's. */
#if defined(KERNEL_ROLLED) || defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define UNROLLED
#define FOR_WIDTH(part, lanes) part(lanes, (lanes)->rows->width);
#else
#define UNROLLED _Pragma("GCC unroll 24")
#define WIDTH_CASE(part, lanes, width)                                                                       \
    case width:                                                                                              \
        part(lanes, width);                                                                                  \
        break;
#define FOR_WIDTH(part, lanes)                                                                               \
    switch ((lanes)->rows->width) {                                                                          \
        WIDTH_CASE(part, lanes, 3)                                                                           \
        WIDTH_CASE(part, lanes, 5)                                                                           \
        WIDTH_CASE(part, lanes, 7)                                                                           \
        WIDTH_CASE(part, lanes, 9)                                                                           \
        WIDTH_CASE(part, lanes, 11)                                                                          \
        WIDTH_CASE(part, lanes, 13)                                                                          \
        WIDTH_CASE(part, lanes, 15)                                                                          \
        WIDTH_CASE(part, lanes, 19)                                                                          \
        WIDTH_CASE(part, lanes, KW_WIDEST_NARROW)                                                            \
    default:                                                                                                 \
        if ((lanes)->rows->width <= KW_WIDEST_NARROW)                                                        \
            __builtin_unreachable(); /* see padded_width in rows.c */                                        \
        part(lanes, (lanes)->rows->width);                                                                   \
    }
#endif

/* Hides a pointer's value from the optimiser. GCC would carry a window of rows from one turn of a loop to the
 * next by copying it about the stack, which doubles the time. */
#define HIDE(pointer) __asm__("" : "+r"(pointer))

#include "solver/pencil/kernel_factor.h"
#include "solver/pencil/kernel_iterate.h"

const kw_kernel KERNEL = {KERNEL_NAME, KERNEL_LANES, factor, fill, iterate, measure};
