/* A caller's own function of one variable. */
#ifndef KNOTWAVE_CALLBACK_H
#define KNOTWAVE_CALLBACK_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Fills values[i] = f(x[i]) and returns 0; anything else stops the call with KW_INTERRUPTED. */
typedef int kw_callback(void *context, size_t count, const double *x, double *values);

#ifdef __cplusplus
}
#endif

#endif
