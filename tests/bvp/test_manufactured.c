/* Random problems with manufactured solutions: the true error lies within the stated one, and that within the
 * tolerance. KNOTWAVE_TRIALS sets how many there are of each family. */
#include "tests/bvp/fixture.h"

#include <complex.h>
#include <stdarg.h>

enum {
    TERMS = 3,
    USUAL_TRIALS = 40
};

/* s(t) is the sum of Re(amplitude exp(rate (t - centre))), and of weight t^power. The problem is posed in
 * x = length * t, for u = unit * s; both are powers of two, so that they round nothing. */
typedef struct sample {
    uint64_t seed;
    double complex amplitudes[TERMS], rates[TERMS];
    double centres[TERMS], weight, power;
    double length, unit, tolerance;
    bool infinite;
    char text[6000];
} sample;

__attribute__((format(printf, 2, 3))) static void say(sample *draw, const char *format, ...) {
    size_t used = strlen(draw->text);
    va_list arguments;
    va_start(arguments, format);
    ck_assert_int_lt(vsnprintf(draw->text + used, sizeof draw->text - used, format, arguments),
                     (int)(sizeof draw->text - used));
    va_end(arguments);
}

static double uniform(sample *draw, double low, double high) {
    return random_real(&draw->seed, low, high);
}

static bool by_chance(sample *draw) {
    return uniform(draw, 0, 1) < 0.5;
}

static long double shape(const sample *draw, int derivative, long double t) {
    long double sum = draw->weight;
    for (int k = 0; k < derivative; k++)
        sum *= draw->power - k;
    sum = sum != 0 ? sum * powl(t, draw->power - derivative) : 0;
    for (int i = 0; i < TERMS; i++) {
        long double complex term = draw->amplitudes[i] * cexpl(draw->rates[i] * (t - draw->centres[i]));
        for (int k = 0; k < derivative; k++)
            term *= draw->rates[i];
        sum += creall(term);
    }
    return sum;
}

static void set_term(sample *draw, int i, double decay, double frequency) {
    double size = uniform(draw, 0.3, 1), phase = frequency != 0 ? uniform(draw, 0, 6) : 0;
    draw->amplitudes[i] = size * cexp(I * phase);
    draw->rates[i] = decay + I * frequency;
    draw->centres[i] = decay > 0;
}

/* Writes all but the equation and the conditions. */
static void begin(sample *draw) {
    say(draw, "parameters: {L: %.17g, U: %.17g}\ndomain: [0, %s]\ntolerance: %.3g\n", draw->length,
        draw->unit, draw->infinite ? "inf" : "L", draw->tolerance);
    say(draw, "functions:\n  t: x/L\n  s: U*(%.17g*t^%.17g", draw->weight, draw->power);
    for (int i = 0; i < TERMS; i++) {
        double wave = cimag(draw->rates[i]), centre = draw->centres[i];
        say(draw, " + exp(%.17g*(t - %g))*(%.17g*cos(%.17g*(t - %g)) - %.17g*sin(%.17g*(t - %g)))",
            creal(draw->rates[i]), centre, creal(draw->amplitudes[i]), wave, centre,
            cimag(draw->amplitudes[i]), wave, centre);
    }
    say(draw, ")\n");
}

/* `form` has @ for the function. The equation says that it is the same for u as for s. */
static void say_equation(sample *draw, const char *form) {
    for (int side = 0; side < 2; side++) {
        say(draw, side ? " = " : "equation: ");
        for (const char *letter = form; *letter; letter++)
            say(draw, "%c", *letter == '@' ? "us"[side] : *letter);
    }
    say(draw, "\nboundary:\n");
}

/* On one derivative, or on that plus a multiple of the next one outwards. */
static void say_condition(sample *draw, int side, int derivative, double next) {
    double signed_next = side ? next : -next;
    long double value =
        shape(draw, derivative, side) + (next != 0 ? signed_next * shape(draw, derivative + 1, side) : 0);
    const char *place = side ? "L" : "0";
    say(draw, "  - L^%d*(u%.*s(%s) + %.17g*L*u%.*s(%s)) = U*%.17g\n", derivative, derivative, "''''", place,
        signed_next, derivative + 1, "''''", place, (double)value);
}

static double maybe(sample *draw, double low, double high) {
    return by_chance(draw) ? random_scale(&draw->seed, low, high) : 0;
}

static void draw_smooth_terms(sample *draw, double frequency) {
    set_term(draw, 0, uniform(draw, -3, 3), 0);
    set_term(draw, 1, uniform(draw, -1, 1), uniform(draw, 1, 5));
    set_term(draw, 2, 0, random_scale(&draw->seed, 1, frequency));
}

static void any_order(sample *draw) {
    static const char *const leading[] = {"L*p*@'", "-L^2*(p*@')'", "L^3*p*@'''", "L^4*(p*@'')''"};
    int order = random_integer(&draw->seed, 1, 4);
    draw_smooth_terms(draw, 120.0 / (order * order));
    begin(draw);
    double depth = uniform(draw, -0.8, 0.8), drift = uniform(draw, -0.1, 0.1);
    say(draw, "  p: 1 + %.3f*sin(%.3f*t)\n", depth, uniform(draw, 1, 9));
    char form[200];
    double reaction = uniform(draw, 0.1, 9);
    snprintf(form, sizeof form, "%s + %.3f*L*@' + %.3f*(1 + t^2)*@ + %.3f*@^3/U^2", leading[order - 1], drift,
             reaction, maybe(draw, 0.1, 1));
    say_equation(draw, form);
    for (int i = 0; i < order; i++)
        say_condition(draw, i % 2, i / 2, order > 1 ? maybe(draw, 0.01, 0.3) : 0);
}

/* The layer that the operator makes is not the one that the solution has. */
static void layered(sample *draw) {
    double width = random_scale(&draw->seed, 1e-8, 1e-1), outward = by_chance(draw) ? 1 : -1;
    draw_smooth_terms(draw, 30);
    set_term(draw, 0, outward * uniform(draw, 0.3, 3) / width, 0);
    begin(draw);
    char form[200];
    double slope = uniform(draw, -0.5, 2);
    if (by_chance(draw))
        snprintf(form, sizeof form, "-%.3e*L^2*@'' + %g*(1 + %.3f*t)*L*@' + 2*@ + %.3f*@^3/U^2", width,
                 outward, slope, maybe(draw, 0.1, 3));
    else
        snprintf(form, sizeof form, "-%.3e*L^2*@'' + (1 + %.3f*t)*@ + %.3f*@^3/U^2", width * width, slope,
                 maybe(draw, 0.1, 3));
    say_equation(draw, form);
    for (int side = 0; side < 2; side++)
        say_condition(draw, side, 0, maybe(draw, width / 10, width));
}

static void oscillating(sample *draw) {
    double wavenumber = round(random_scale(&draw->seed, 10, 2000));
    draw_smooth_terms(draw, 10);
    set_term(draw, 2, 0, wavenumber);
    begin(draw);
    char form[200];
    snprintf(form, sizeof form, "L^2*@'' + %.3f*L*@' + %.0f*(1 + %.3f*t)*@", uniform(draw, 2, 4),
             wavenumber * wavenumber, 0.1 * by_chance(draw));
    say_equation(draw, form);
    say_condition(draw, 0, 0, 0);
    say_condition(draw, 0, 1, 0);
}

static void singular(sample *draw) {
    bool centre = by_chance(draw);
    draw_smooth_terms(draw, 20);
    draw->weight = random_scale(&draw->seed, 1e-9, 1);
    draw->power = random_integer(&draw->seed, 4, 48) / 16.0;
    begin(draw);
    char form[200];
    double dimension = uniform(draw, 1, 4);
    snprintf(form, sizeof form, "-L^2*@'' - %.3f*L*@'/t + %.3f*@", centre ? dimension : 0,
             uniform(draw, 0, 50));
    say_equation(draw, form);
    if (!centre)
        say_condition(draw, 0, 0, 0);
    say_condition(draw, 1, 0, maybe(draw, 0.01, 1));
}

static void half_line(sample *draw) {
    draw->infinite = true;
    for (int i = 0; i < TERMS; i++) {
        double decay = random_scale(&draw->seed, 0.01, 100);
        set_term(draw, i, -decay, decay * maybe(draw, 0.1, 5));
    }
    begin(draw);
    char form[200];
    double drift = uniform(draw, -1, 1), reaction = random_scale(&draw->seed, 0.1, 100);
    snprintf(form, sizeof form, "-L^2*@'' + %.3f*L*@' + %.3f*@ + %.3f*@^3/U^2", drift, reaction,
             maybe(draw, 0.1, 3));
    say_equation(draw, form);
    say_condition(draw, 0, 0, maybe(draw, 0.01, 0.5));
    if (by_chance(draw))
        say(draw, "  - u(inf) = 0\n");
}

/* The solution is smooth, but the equation kinks wherever it passes a level. */
static void kinked(sample *draw) {
    draw_smooth_terms(draw, 10);
    begin(draw);
    char form[200];
    double level = uniform(draw, -0.5, 1.5), place = uniform(draw, 0.1, 0.9);
    snprintf(form, sizeof form, "-L^2*@'' + %.3f*max(@, %.3f*U) + step(t - %.3f)*@", uniform(draw, 1, 100),
             level, place);
    say_equation(draw, form);
    for (int side = 0; side < 2; side++)
        say_condition(draw, side, 0, maybe(draw, 0.01, 1));
}

static void (*const families[])(sample *) = {any_order, layered, oscillating, singular, half_line, kinked};

static void check(const sample *draw) {
    kw_result *result = solve(draw->text, 0, NULL);
    double off = 0, size = 0, error = kw_result_error(result, 0);
    int count = SAMPLES_PER_INTERVAL * kw_result_intervals(result);
    for (int i = 0; i <= count + draw->infinite; i += 1 + count / 1000) {
        double x = i <= count ? sample_point(result, i) : 3 * sample_point(result, count);
        long double exact = draw->unit * shape(draw, 0, x / draw->length);
        off = fmax(off, (double)fabsl(value_at(result, 0, 0, x) - exact));
        size = fmax(size, (double)fabsl(exact));
    }
    ck_assert_msg(off <= error, "%.3000sis off by %g, with an error of %g", draw->text, off, error);
    ck_assert_msg(error <= 1.2 * draw->tolerance * size, "%.3000shas an error of %g in %g", draw->text, error,
                  size);
    kw_result_destroy(result);
}

START_TEST(the_true_error_lies_within_the_stated_one) {
    sample draw = {.seed = 5000 + (uint64_t)_i, .power = 1};
    draw.length = by_chance(&draw) ? 1 : ldexp(1, random_integer(&draw.seed, -40, 40));
    draw.unit = by_chance(&draw) ? 1 : ldexp(1, random_integer(&draw.seed, -70, 70));
    draw.tolerance = pow(10, -random_integer(&draw.seed, 2, 10));
    families[_i % COUNT(families)](&draw);
    check(&draw);
}
END_TEST

void add_tests(TCase *tests) {
    const char *asked = getenv("KNOTWAVE_TRIALS");
    int trials = asked ? (int)strtol(asked, NULL, 10) : USUAL_TRIALS;
    tcase_add_loop_test(tests, the_true_error_lies_within_the_stated_one, 0, trials * COUNT(families));
}
