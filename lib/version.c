#include <knotwave/version.h>

const char *kw_version(void) {
    return KW_VERSION_TEXT;
}
