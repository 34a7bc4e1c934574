#include "solver/pencil/lanes.h"

#if defined(__x86_64__)
#define KERNEL kw_kernel_avx512
#define KERNEL_NAME "AVX-512"
#define KERNEL_LANES 8
#define KERNEL_TARGET __attribute__((target("avx512f,fma")))
#include "solver/pencil/kernel_body.h"
#endif
