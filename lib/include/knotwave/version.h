/* Which release is running. */
#ifndef KNOTWAVE_VERSION_H
#define KNOTWAVE_VERSION_H

#include <knotwave/error.h>

#ifdef __cplusplus
extern "C" {
#endif

/* "MAJOR.MINOR.PATCH". */
KW_API const char *kw_version(void);

#ifdef __cplusplus
}
#endif

#endif
