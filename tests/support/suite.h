/* What every Check program shares: its main(), and seeded random numbers. */
#ifndef KW_TESTS_SUITE_H
#define KW_TESTS_SUITE_H

#include <check.h>
#include <stdint.h>

/* Each test file defines this, and adds its tests to `tests`. */
void add_tests(TCase *tests);

/* Uniform on [low, high). `seed` is the generator's whole state. */
double random_real(uint64_t *seed, double low, double high);
/* Uniform in the logarithm, on [low, high). */
double random_scale(uint64_t *seed, double low, double high);
/* Uniform on low..high, both included. */
int random_integer(uint64_t *seed, int low, int high);

#endif
