/* Transcendental functions over arrays. glibc's libmvec, which -lm brings in, is good to 4 ulp. */
#include "solver/formula/block.h"

#include "solver/formula/scalar.h"

#if defined(__x86_64__) && defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 35)
#define HAS_LIBMVEC 1
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))
#define DECLARE(name) AVX2 __m256d kw_quad_##name(__m256d) __asm__("_ZGVdN4v_" #name)
DECLARE(sin);
DECLARE(cos);
DECLARE(tan);
DECLARE(asin);
DECLARE(acos);
DECLARE(atan);
DECLARE(sinh);
DECLARE(cosh);
DECLARE(tanh);
DECLARE(asinh);
DECLARE(acosh);
DECLARE(atanh);
DECLARE(exp);
DECLARE(expm1);
DECLARE(log);
DECLARE(log1p);
DECLARE(cbrt);
DECLARE(erf);
DECLARE(erfc);
AVX2 __m256d kw_quad_pow(__m256d, __m256d) __asm__("_ZGVdN4vv_pow");

/* The library leaves its fast path for results that underflow, as the tails of every Gaussian do. */
AVX2 static __m256d exp_or_zero(__m256d a) {
    __m256d vanishes = _mm256_cmp_pd(a, _mm256_set1_pd(-746), _CMP_LT_OQ);
    return _mm256_andnot_pd(vanishes, kw_quad_exp(_mm256_andnot_pd(vanishes, a)));
}

AVX2 static __m256d sech(__m256d a) {
    __m256d decay = exp_or_zero(_mm256_or_pd(a, _mm256_set1_pd(-0.0)));
    return 2 * decay / (1 + decay * decay);
}

static __m256d (*const routines[KW_OP_POLYGAMMA + 1])(__m256d) = {
    [KW_OP_SIN] = kw_quad_sin,     [KW_OP_COS] = kw_quad_cos,     [KW_OP_TAN] = kw_quad_tan,
    [KW_OP_ASIN] = kw_quad_asin,   [KW_OP_ACOS] = kw_quad_acos,   [KW_OP_ATAN] = kw_quad_atan,
    [KW_OP_SINH] = kw_quad_sinh,   [KW_OP_COSH] = kw_quad_cosh,   [KW_OP_TANH] = kw_quad_tanh,
    [KW_OP_SECH] = sech,           [KW_OP_ASINH] = kw_quad_asinh, [KW_OP_ACOSH] = kw_quad_acosh,
    [KW_OP_ATANH] = kw_quad_atanh, [KW_OP_EXP] = exp_or_zero,     [KW_OP_EXPM1] = kw_quad_expm1,
    [KW_OP_LOG] = kw_quad_log,     [KW_OP_LOG1P] = kw_quad_log1p, [KW_OP_CBRT] = kw_quad_cbrt,
    [KW_OP_ERF] = kw_quad_erf,     [KW_OP_ERFC] = kw_quad_erfc,
};

AVX2 static void function_by_quads(kw_op op, size_t count, const double *a, double *results) {
    for (size_t p = 0; p < count; p += 4)
        _mm256_storeu_pd(results + p, routines[op](_mm256_loadu_pd(a + p)));
}

AVX2 static void power_by_quads(size_t count, const double *a, const double *b, double *results) {
    for (size_t p = 0; p < count; p += 4) {
        __m256d base = _mm256_loadu_pd(a + p), exponent = _mm256_loadu_pd(b + p);
        __m256d failed = _mm256_cmp_pd(base, exponent, _CMP_UNORD_Q); /* pow(1, NaN) would be 1 */
        _mm256_storeu_pd(results + p, _mm256_or_pd(failed, kw_quad_pow(base, exponent)));
    }
}

static bool has_avx2(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}
#endif

void kw_block_function(kw_op op, int order, size_t count, const double *a, double *results) {
#ifdef HAS_LIBMVEC
    if (routines[op] && has_avx2()) {
        function_by_quads(op, count, a, results);
        return;
    }
#endif
    for (size_t p = 0; p < count; p++)
        results[p] = kw_apply_unary(op, order, a[p]);
}

void kw_block_power(size_t count, const double *a, const double *b, double *results) {
#ifdef HAS_LIBMVEC
    if (has_avx2()) {
        power_by_quads(count, a, b, results);
        return;
    }
#endif
    for (size_t p = 0; p < count; p++)
        results[p] = kw_apply_binary(KW_OP_POWER, a[p], b[p]);
}
