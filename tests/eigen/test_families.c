/* Exactly solvable families with random parameters, scales and tolerances: each true level lies within the
 * reported error, and no index is missing. */
#include "tests/eigen/trial.h"

#include <limits.h>
#include <math.h>

enum {
    QUICK = 40
};

static double draw_unit(uint64_t *seed) {
    return random_integer(seed, 0, 1) ? 1 : random_scale(seed, 1e-12, 1e12);
}

/* Often a whole number or a half, since those take paths of their own. */
static double draw_order(uint64_t *seed, double low, double high) {
    double order = random_real(seed, low, high);
    return random_integer(seed, 0, 2) ? order : ceil(2 * order) / 2;
}

static void draw_hydrogenic(uint64_t *seed, trial *problem) {
    double length = draw_unit(seed), energy = draw_unit(seed),
           l = draw_order(seed, -0.45, random_integer(seed, 0, 3) ? 3 : 12);
    double kinetic = energy * length * length, charge = energy * length * random_scale(seed, 0.1, 10);
    write_text(problem, "eigenvalue: E\nparameters: {k: %.17g, Z: %.17g, l: %.17g}\n", kinetic, charge, l);
    static const char *const forms[] = {
        "equation: -k*u'' + (k*l*(l + 1)/x^2 - Z/x)*u = E*u\ndomain: [0, inf]\n",
        "equation: -k*(u'' + 2*u'/x) + (k*l*(l + 1)/x^2 - Z/x)*u = E*u\ndomain: [0, inf]\n",
        "equation: -k*(x^2*u')' + (k*l*(l + 1) + Z*x)*u = E*x^2*u\ndomain: [-inf, 0]\n"};
    write_text(problem, "%s", forms[random_integer(seed, 0, 2)]);
    draw_request(seed, INT_MAX, false, problem);
    for (int s = 0; s < problem->count; s++) {
        long double n = problem->first + s + 1 + (long double)l;
        problem->levels[s] = -(long double)charge * charge / (4 * n * n * kinetic);
    }
}

/* A well's strength s leaves the levels -(s - n)^2; the last may be barely bound. */
static double draw_strength(uint64_t *seed, int most) {
    return random_integer(seed, 0, most) +
           (random_integer(seed, 0, 3) ? random_real(seed, 0.05, 0.999) : random_scale(seed, 1e-4, 0.05));
}

static void draw_morse(uint64_t *seed, trial *problem) {
    double rate = 1 / draw_unit(seed), kinetic = draw_unit(seed), root = draw_strength(seed, 40) + 0.5;
    double depth = kinetic * rate * rate * root * root, centre = random_real(seed, -20, 20) / rate;
    bool raised = random_integer(seed, 0, 1);
    write_text(problem,
               "eigenvalue: E\ndomain: [-inf, inf]\nparameters: {k: %.17g, D: %.17g, a: %.17g, c: %.17g}\n",
               kinetic, depth, rate, centre);
    write_text(problem, "equation: -k*u'' + D*%s*u = E*u\n",
               raised ? "(1 - exp(-a*(x - c)))^2" : "(exp(-2*a*(x - c)) - 2*exp(-a*(x - c)))");
    draw_request(seed, (int)(root + 0.5), true, problem);
    for (int s = 0; s < problem->count; s++) {
        long double rest = sqrtl((long double)depth / kinetic) - (problem->first + s + 0.5L) * rate;
        problem->levels[s] = (raised ? depth : 0) - kinetic * rest * rest;
    }
}

static void draw_poschl_teller(uint64_t *seed, trial *problem) {
    double width = draw_unit(seed), strength = draw_strength(seed, 20);
    double centre = width * (random_integer(seed, 0, 1) ? 0 : random_scale(seed, 1, 1e6));
    write_text(problem, "eigenvalue: E\ndomain: [-inf, inf]\nparameters: {w: %.17g, s: %.17g, c: %.17g}\n",
               width, strength, centre);
    write_text(problem, "equation: -u'' - s*(s + 1)/w^2*%s*u = E*u\n",
               random_integer(seed, 0, 1) ? "sech((x - c)/w)^2" : "(1/cosh((x - c)/w)^2)");
    draw_request(seed, (int)strength + 1, true, problem);
    for (int s = 0; s < problem->count; s++)
        problem->levels[s] = -powl(((long double)strength - problem->first - s) / width, 2);
}

/* The recurrence of J_(nu + k) is a tridiagonal matrix with the eigenvalues ±1/j; its Sturm sequence counts
 * the zeros j below x. */
static long double bessel_zero(long double nu, int index) {
    long double low = 0, high = 4 * (nu + index + 2);
    for (int step = 0; step < 70; step++) {
        long double x = (low + high) / 2, pivot = 1 / x;
        int below = 0;
        for (int k = 1; k < 60 + 2 * (int)x; k++) {
            pivot = 1 / x - 1 / (4 * (nu + k) * (nu + k + 1) * pivot);
            below += pivot < 0;
        }
        *(below > index ? &high : &low) = x;
    }
    return low;
}

static void draw_bessel(uint64_t *seed, trial *problem) {
    double length = draw_unit(seed),
           nu = random_integer(seed, 0, 5) ? draw_order(seed, 0.05, random_integer(seed, 0, 2) ? 3 : 30) : 0;
    static const char *const forms[] = {"-(x*u')' + nu^2/x*u = E*x*u",
                                        "x^2*u'' + x*u' + (E*x^2 - nu^2)*u = 0",
                                        "-u'' + (nu^2 - 1/4)/(L - x)^2*u = E*u"};
    write_text(problem, "eigenvalue: E\ndomain: [0, L]\nparameters: {L: %.17g, nu: %.17g}\nequation: %s\n",
               length, nu, forms[random_integer(seed, 0, 2)]);
    draw_request(seed, INT_MAX, false, problem);
    for (int s = 0; s < problem->count; s++)
        problem->levels[s] = powl(bessel_zero(nu, problem->first + s) / length, 2);
}

static void draw_jacobi(uint64_t *seed, trial *problem) {
    double a = draw_order(seed, -0.9, 6), b = draw_order(seed, -0.9, 6), size = draw_unit(seed);
    static const char *const forms[] = {"k*((1 - x^2)*u'' + (b - a - (a + b + 2)*x)*u') + E*u = 0",
                                        "-k*((1 - x)^(a + 1)*(1 + x)^(b + 1)*u')' = E*(1 - x)^a*(1 + x)^b*u"};
    write_text(problem,
               "eigenvalue: E\ndomain: [-1, 1]\nparameters: {a: %.17g, b: %.17g, k: %.17g}\nequation: %s\n",
               a, b, size, forms[random_integer(seed, 0, 1)]);
    if (a < 0 || b < 0)
        write_text(problem, "boundary: [natural(-1), natural(1)]\n");
    draw_request(seed, INT_MAX, false, problem);
    for (int s = 0; s < problem->count; s++)
        problem->levels[s] = (long double)size * (problem->first + s) * (problem->first + s + 1.0L + a + b);
}

static void draw_oscillator(uint64_t *seed, trial *problem) {
    double length = draw_unit(seed), energy = draw_unit(seed), kinetic = energy * length * length,
           spring = energy / length / length;
    double centre = length * (random_integer(seed, 0, 2) ? random_scale(seed, 1e-2, 1e6) : 0);
    double offset = random_integer(seed, 0, 1) ? 0 : -energy * random_scale(seed, 1e-2, 1e4);
    write_text(problem,
               "eigenvalue: E\ndomain: [-inf, inf]\nparameters: {k: %.17g, s: %.17g, c: %.17g, V0: %.17g}\n",
               kinetic, spring, centre, offset);
    write_text(problem, "equation: -k*u'' + (s*(x - c)^2 + V0)*u = E*u\n");
    draw_request(seed, INT_MAX, false, problem);
    for (int s = 0; s < problem->count; s++)
        problem->levels[s] = offset + (2 * (problem->first + s) + 1) * sqrtl((long double)kinetic * spring);
}

static void draw_squared(uint64_t *seed, trial *problem) {
    double rate = random_scale(seed, 1e-3, 1e3), shift = rate * random_real(seed, 0, 5);
    bool boxed = random_integer(seed, 0, 1);
    write_text(problem,
               "eigenvalue: E\nequation: u'''' - (2*V*u')' + (V^2 - V'')*u = E*u\nparameters: {w: %.17g, c: "
               "%.17g}\n",
               rate, shift);
    write_text(problem, "%s",
               boxed ? "functions: {V: c}\ndomain: [0, pi/sqrt(w)]\nboundary: [\"u(0) = 0\", \"u''(0) = 0\", "
                       "\"u(pi/sqrt(w)) = 0\", \"u''(pi/sqrt(w)) = 0\"]\n"
                     : "functions: {V: w^2*x^2 + c}\ndomain: [-inf, inf]\n");
    draw_request(seed, 30, false, problem);
    for (int s = 0; s < problem->count; s++) {
        long double n = problem->first + s;
        problem->levels[s] = powl(rate * (boxed ? (n + 1) * (n + 1) : 2 * n + 1) + shift, 2);
    }
}

/* Two uncoupled channels, seen from a basis that is turned by a random angle. */
static void draw_rotated(uint64_t *seed, trial *problem) {
    int kind = random_integer(seed, 0, 2), next[2] = {0, 0};
    double strengths[2] = {draw_strength(seed, 5) + 0.5, draw_strength(seed, 5) + 0.5};
    static const char *const wells[] = {
        "{A: p^2*x^2/2, B: q^2*x^2/2}\ndomain: [-inf, inf]", "{A: -p/x, B: 1/x^2 - q/x}\ndomain: [0, inf]",
        "{A: -p*(p + 1)/2*sech(x)^2, B: -q*(q + 1)/2*sech(x - 1)^2}\ndomain: [-inf, inf]"};
    write_text(problem,
               "potential: [[c^2*A + s^2*B, c*s*(A - B)], [c*s*(A - B), s^2*A + c^2*B]]\nfunctions: %s\n",
               wells[kind]);
    write_text(problem, "parameters: {p: %.17g, q: %.17g, t: %.17g, c: cos(t), s: sin(t)}\n", strengths[0],
               strengths[1], random_real(seed, 0, 3));
    draw_request(seed, kind == 2 ? (int)ceil(strengths[0]) + (int)ceil(strengths[1]) : 30, kind == 2,
                 problem);
    for (int index = 0; index < problem->first + problem->count; index++) {
        long double levels[2];
        for (int c = 0; c < 2; c++) {
            long double p = strengths[c], n = next[c];
            levels[c] = kind == 0   ? p * (n + 0.5L)
                        : kind == 1 ? -p * p / (2 * (n + 1 + c) * (n + 1 + c))
                                    : -(p - n) * fabsl(p - n) / 2;
        }
        int lower = levels[1] < levels[0];
        next[lower]++;
        if (index >= problem->first)
            problem->levels[index - problem->first] = levels[lower];
    }
}

/* Rashba's coupling 2a, which a rotation by the angle a x takes out: each level is doubled, and lowered by
 * a^2. */
static void draw_spin_orbit(uint64_t *seed, trial *problem) {
    double a = random_scale(seed, 0.1, 10),
           strength = random_integer(seed, 0, 3) + random_real(seed, 0.1, 0.9);
    bool is_open = random_integer(seed, 0, 1);
    write_text(problem,
               SYSTEM("-u'' + 2*a*v' + V*u = E*u", "-v'' - 2*a*u' + V*v = E*v") LINE
               "parameters: {a: %.17g, s: %.17g, c: %.17g}\nfunctions: {V: %s}\n",
               a, strength, random_real(seed, -30, 30),
               is_open ? "-s*(s + 1)*sech(x - c)^2" : "s^2*(x - c)^2");
    draw_request(seed, is_open ? 2 * (int)ceil(strength) : 30, false, problem);
    for (int s = 0; s < problem->count; s++) {
        int n = (problem->first + s) / 2;
        long double p = strength;
        problem->levels[s] = (is_open ? -(p - n) * (p - n) : p * (2 * n + 1)) - (long double)a * a;
    }
}

static const struct {
    const char *name;
    void (*draw)(uint64_t *seed, trial *problem);
} families[] = {{"hydrogenic", draw_hydrogenic},
                {"Morse", draw_morse},
                {"Pöschl-Teller", draw_poschl_teller},
                {"Bessel", draw_bessel},
                {"Jacobi", draw_jacobi},
                {"oscillators", draw_oscillator},
                {"squared operators", draw_squared},
                {"rotated systems", draw_rotated},
                {"spin-orbit coupling", draw_spin_orbit}};

START_TEST(true_levels_lie_within_the_errors) {
    run_family(families[_i].name, QUICK, families[_i].draw);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, true_levels_lie_within_the_errors, 0, sizeof families / sizeof *families);
}
