/* Two lanes, which SSE2 and NEON have, and which a compiler can split where there are none. */
#define KERNEL kw_kernel_portable
#define KERNEL_NAME "portable"
#define KERNEL_LANES 2
#define KERNEL_TARGET
#include "solver/pencil/kernel_body.h"
