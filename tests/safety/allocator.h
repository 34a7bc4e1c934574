/* Replaces malloc and its kin for the whole program, other libraries included, so that a test can make them
 * fail. Only the thread that arms it is affected. */
#ifndef KW_TESTS_SAFETY_ALLOCATOR_H
#define KW_TESTS_SAFETY_ALLOCATOR_H

#include <stdbool.h>

typedef struct allocation_tally {
    long requests;
    long unreleased; /* always 0 under AddressSanitizer, which reports leaks itself */
} allocation_tally;

/* Fails request number `doomed`, counted from 0, and all after it if `stays_failed`. */
void arm_allocator(long doomed, bool stays_failed);
allocation_tally disarm_allocator(void);

#endif
