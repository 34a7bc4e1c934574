/* The AVX-512 kernel's source and lane count, for processors that cannot run its instructions. */
#define KERNEL eight_lane_kernel
#define KERNEL_NAME "eight lanes, baseline"
#define KERNEL_LANES 8
#define KERNEL_TARGET
#define KERNEL_ROLLED
#include "solver/pencil/kernel_body.h"
