#include "solver/pencil/lanes.h"

#if defined(__x86_64__)
#define KERNEL kw_kernel_avx2
#define KERNEL_NAME "AVX2"
#define KERNEL_LANES 4
#define KERNEL_TARGET __attribute__((target("avx2,fma")))
#include "solver/pencil/kernel_body.h"
#endif
