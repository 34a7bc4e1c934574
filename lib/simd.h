/* Vector types, and functions compiled once for each instruction set and chosen at load time. */
#ifndef KW_LIB_SIMD_H
#define KW_LIB_SIMD_H

/* Four doubles at any address. Keep them out of function signatures: the ABI varies with the target. */
typedef double kw_quad __attribute__((vector_size(32), aligned(8), may_alias));

/* Define KW_PORTABLE to build only the variant that every processor runs. */
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__) && __GNUC__ >= 12 &&                    \
    !defined(__SANITIZE_THREAD__) && !defined(KW_PORTABLE)
#define KW_VECTOR_CLONES __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define KW_VECTOR_CLONES
#endif

/* For the helpers of a cloned function, which take its instruction set only when inlined. */
#define KW_INLINE static inline __attribute__((always_inline))

static inline int kw_round_up(int count, int multiple) {
    return (count + multiple - 1) / multiple * multiple;
}

#endif
