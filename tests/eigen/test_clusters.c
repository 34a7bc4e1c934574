/* Rings of like wells, whose levels come in tight bands: -u'' + 2q cos(2x) u = E u on [0, wells π]. Each
 * Bloch wave Σ c_j exp(i (k + 2j) x) gives a tridiagonal matrix, which is bisected here in long double. */
#include "tests/eigen/trial.h"

#include <math.h>

enum {
    HARMONICS = 60
};

typedef struct ring {
    double q;
    int wells;
    bool twisted; /* antiperiodic */
} ring;

static int count_below(const ring *lattice, long double energy) {
    int count = 0;
    for (int m = 0; m < lattice->wells; m++) {
        long double k = (long double)(2 * m + lattice->twisted) / lattice->wells, pivot = INFINITY;
        for (int j = -HARMONICS; j <= HARMONICS; j++) {
            pivot = (k + 2 * j) * (k + 2 * j) - energy - lattice->q * (lattice->q / pivot);
            count += pivot < 0;
        }
    }
    return count;
}

static void pose(const ring *lattice, trial *problem) {
    write_text(problem,
               EQUATION("-u'' + 2*%.17g*cos(2*x)*u = E*u") "domain: [0, %d*pi]\nboundary: %speriodic\n"
                                                           "states: %d\ntolerance: %.17g",
               lattice->q, lattice->wells, lattice->twisted ? "anti" : "", problem->count,
               problem->tolerance);
    for (int s = 0; s < problem->count; s++) {
        long double low = -2 * lattice->q, high = 2 * lattice->q + 2000;
        for (int i = 0; i < 70; i++)
            *(count_below(lattice, (low + high) / 2) <= s ? &low : &high) = (low + high) / 2;
        problem->levels[s] = low;
    }
}

static void draw_ring(uint64_t *seed, trial *problem) {
    ring lattice = {random_scale(seed, 1, 1000), random_integer(seed, 2, 9), random_integer(seed, 0, 1)};
    problem->count = random_integer(seed, 1, 12);
    problem->tolerance = random_scale(seed, 1e-12, 1e-4);
    pose(&lattice, problem);
}

START_TEST(bands_lie_within_the_errors) {
    run_family("rings of wells", 40, draw_ring);
}
END_TEST

/* The first asks for part of a band; in the second, twins must share the tolerance; in the third,
 * rounding mixes two levels 4e-11 apart. */
START_TEST(a_band_is_resolved_as_a_whole) {
    const ring lattices[] = {{51.75, 4, true}, {1000, 2, false}, {20.45, 2, false}};
    trial problem = {.count = _i ? 40 : 1, .tolerance = 1e-10};
    tally sum = {0};
    pose(&lattices[_i], &problem);
    run_trial(&problem, &sum);
    ck_assert_int_eq(sum.faults, 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, bands_lie_within_the_errors);
    tcase_add_loop_test(tests, a_band_is_resolved_as_a_whole, 0, 3);
}
