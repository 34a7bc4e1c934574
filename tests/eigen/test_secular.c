/* Problems whose levels are the roots of a secular equation, found here by bisection in long double. */
#include "tests/eigen/trial.h"

#include <math.h>

typedef long double secular(long double k, const double *p);

/* The levels k^power for the first roots above `start`. They lie more than `step` apart. */
static void find_roots(secular *f, const double *p, long double start, long double step, int power,
                       trial *problem) {
    long double k = start;
    for (int s = 0; s < problem->count; k += step) {
        long double low = k, high = k + step;
        if ((f(low, p) < 0) == (f(high, p) < 0))
            continue;
        for (int i = 0; i < 70; i++)
            *((f((low + high) / 2, p) < 0) == (f(k, p) < 0) ? &low : &high) = (low + high) / 2;
        problem->levels[s++] = powl(low, power);
    }
}

static void draw_lowest(uint64_t *seed, double tightest, trial *problem) {
    problem->tolerance = random_scale(seed, tightest, 1e-4);
    problem->count = random_integer(seed, 1, 15);
    write_text(problem, "tolerance: %.17g\nstates: %d\n", problem->tolerance, problem->count);
}

/* Two layers that meet at c, with a delta there, and a spring and a mass at the right end. */
static long double layers(long double k, const double *p) {
    long double c = p[0], stiffness = p[1], inner = k * sqrtl((long double)p[2] / p[1]),
                phase = inner * (1 - c);
    long double u = sinl(k * c), slope = (k * cosl(k * c) + p[3] * u) / stiffness;
    long double end = u * cosl(phase) + slope * sinl(phase) / inner;
    return -u * inner * sinl(phase) + slope * cosl(phase) + (p[4] - p[5] * k * k) * end;
}

static void draw_layers(uint64_t *seed, trial *problem) {
    double p[6] = {random_real(seed, 0.05, 0.95)};
    for (int i = 1; i < 6; i++)
        p[i] = i > 2 && random_integer(seed, 0, 1) ? 0 : random_scale(seed, 0.05, 20);
    write_text(problem,
               EQUATION("-(if(x < c, 1, p)*u')' + g*delta(x - c)*u = E*if(x < c, 1, w)*u") UNIT
               "boundary: [\"u'(1) + (s - m*E)*u(1) = 0\"]\nparameters: {c: %.17g, p: %.17g, w: %.17g, g: "
               "%.17g, s: %.17g, m: %.17g}\n",
               p[0], p[1], p[2], p[3], p[4], p[5]);
    draw_lowest(seed, 1e-13, problem);
    find_roots(layers, p, 1e-3, 1e-3, 2, problem);
}

/* (a + E) u(1) = 4 (b + E) u'(1) is self-adjoint for a < b, and has positive levels if 4b < a. */
static long double resonant(long double k, const double *p) {
    return (p[0] + k * k) * sinl(k) - 4 * (p[1] + k * k) * k * cosl(k);
}

static void draw_resonant(uint64_t *seed, trial *problem) {
    double p[2] = {0, -random_scale(seed, 1, 100)};
    p[0] = p[1] * random_real(seed, 1.1, 3.5);
    write_text(problem,
               EQUATION("-u'' = E*u") UNIT "boundary: [\"(%.17g + E)*u(1) = 4*(%.17g + E)*u'(1)\"]\n", p[0],
               p[1]);
    draw_lowest(seed, 1e-12, problem);
    find_roots(resonant, p, 1e-3, 1e-3, 2, problem);
}

static long double tip_mass(long double k, const double *p) {
    return 1 / coshl(k) + cosl(k) + p[0] * k * (cosl(k) * tanhl(k) - sinl(k));
}

static void draw_cantilever(uint64_t *seed, trial *problem) {
    double mass = random_integer(seed, 0, 2) ? random_scale(seed, 0.01, 10) : 0,
           length = random_scale(seed, 1e-6, 1e3);
    write_text(problem,
               EQUATION("L^4*u'''' = E*u") "domain: [0, L]\nparameters: {L: %.17g, M: %.17g}\n"
                                           "boundary: [\"u''(L) = 0\", \"L^3*u'''(L) = -M*E*u(L)\"]\n",
               length, mass);
    draw_lowest(seed, 1e-11, problem);
    find_roots(tip_mass, &mass, 1e-2, 1e-2, 4, problem);
}

/* The k of a square well of half-width 1 and depth p^2: k + asin(k / p) is a multiple of π/2. */
static long double square_well(long double k, const double *p) {
    return sinl(2 * (k + asinl(fminl(k / p[0], 1))));
}

static void draw_square_well(uint64_t *seed, trial *problem) {
    int count = random_integer(seed, 1, 12);
    double root = M_PI / 2 * (count - random_real(seed, 0.01, 0.99));
    write_text(problem,
               EQUATION("-u'' + r^2*step(abs(x - 4) - 1)*u = E*u") LINE
               "parameters: {r: %.17g}\nstates: bound\n",
               root);
    problem->tolerance = random_scale(seed, 1e-13, 1e-4);
    problem->count = count;
    write_text(problem, "tolerance: %.17g\n", problem->tolerance);
    find_roots(square_well, &root, root / 1000, root / 1000, 2, problem);
}

static const struct {
    const char *name;
    void (*draw)(uint64_t *seed, trial *problem);
} families[] = {{"layers", draw_layers},
                {"eigenvalue on the flux", draw_resonant},
                {"cantilevers", draw_cantilever},
                {"square wells", draw_square_well}};

START_TEST(roots_lie_within_the_errors) {
    run_family(families[_i].name, 25, families[_i].draw);
}
END_TEST

/* Power series of J_order, or of I_order if `sign` is 1. The roots below are small enough for them. */
static long double bessel(long double order, long double x, int sign) {
    long double term = powl(x / 2, order) / tgammal(order + 1), sum = term;
    for (int k = 1; k < 60; k++) {
        term *= sign * x * x / (4 * k * (k + order));
        sum += term;
    }
    return sum;
}

static long double clamped_plate(long double k, const double *p) {
    return bessel(p[0], k, -1) * bessel(p[0] + 1, k, 1) + bessel(p[0], k, 1) * bessel(p[0] + 1, k, -1);
}

START_TEST(a_circular_plate_is_solved_as_written) {
    static const char *const equations[] = {"u'''' + 2*u'''/x - u''/x^2 + u'/x^3 = E*u",
                                            "(x*((x*u')'/x)')'/x = E*u",
                                            "u'''' + 2*u'''/x - 9*u''/x^2 + 9*u'/x^3 = E*u"};
    trial problem = {.count = 2, .tolerance = 1e-10};
    tally sum = {0};
    write_text(&problem, EQUATION("%s") UNIT "states: 2", equations[_i]);
    find_roots(clamped_plate, (double[]){_i == 2 ? 2 : 0}, 1, 0.1, 4, &problem);
    run_trial(&problem, &sum);
    ck_assert_int_eq(sum.faults, 0);
}
END_TEST

static long double heavy_column(long double k, const double *p) {
    return bessel(p[0], 2 * k / 3, -1);
}

/* The load vanishes at the free top, so u''' = 0 is self-adjoint there. */
START_TEST(a_column_buckles_under_its_own_weight) {
    trial problem = {.count = 2, .tolerance = 1e-10};
    tally sum = {0};
    write_text(&problem, EQUATION("u'''' + E*((1 - x)*u')' = 0") UNIT
               "boundary: [\"u''(1) = 0\", \"u'''(1) = 0\"]\nstates: 2");
    find_roots(heavy_column, (double[]){-1.0 / 3}, 1, 0.1, 2, &problem);
    run_trial(&problem, &sum);
    ck_assert_int_eq(sum.faults, 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_circular_plate_is_solved_as_written, 0, 3);
    tcase_add_test(tests, a_column_buckles_under_its_own_weight);
    tcase_add_loop_test(tests, roots_lie_within_the_errors, 0, sizeof families / sizeof *families);
}
