#include "tests/support/suite.h"

#include <math.h>

/* SplitMix64: neighbouring seeds give unrelated streams. */
static uint64_t next_bits(uint64_t *seed) {
    uint64_t bits = *seed += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

double random_real(uint64_t *seed, double low, double high) {
    return low + (high - low) * (double)(next_bits(seed) >> 11) * 0x1p-53;
}

double random_scale(uint64_t *seed, double low, double high) {
    return exp(random_real(seed, log(low), log(high)));
}

int random_integer(uint64_t *seed, int low, int high) {
    return low + (int)(next_bits(seed) % (uint64_t)(high - low + 1));
}
