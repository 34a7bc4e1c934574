/* Breakpoints with a spacing given by name. */
#include "lib/fail.h"

#include <knotwave/basis.h>

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef enum family {
    POWER,
    EXPONENTIAL,
    GEOMETRIC,
    CHEBYSHEV
} family;

typedef struct spacing_law {
    const char *name; /* one that ends in a colon is followed by the parameter */
    family family;
    double parameter;
} spacing_law;

/* No parameter depends on the number of intervals, so that doubling it halves each interval. */
static const spacing_law laws[] = {
    {"linear", POWER, 1},          {"quadratic", POWER, 2},
    {"cubic", POWER, 3},           {"quartic", POWER, 4},
    {"power:", POWER, 0},          {"chebyshev", CHEBYSHEV, 0},
    {"exponential", GEOMETRIC, 5}, {"exponential:", EXPONENTIAL, 0},
};

static kw_status read_parameter(const char *text, spacing_law *law, kw_error *error) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return KW_FAIL_MEMORY(error);
    char *end = NULL;
    law->parameter = strtod_l(text, &end, plain);
    freelocale(plain);
    if (end == text || *end || !isfinite(law->parameter) || (law->family == POWER && law->parameter <= 0))
        return KW_FAIL(error, KW_INVALID, "the spacing '%s' must end in a %snumber, as in %s2.5", law->name,
                       law->family == POWER ? "positive " : "", law->name);
    return KW_OK;
}

static kw_status find_law(const char *name, spacing_law *law, kw_error *error) {
    for (size_t i = 0; i < sizeof laws / sizeof *laws; i++) {
        *law = laws[i];
        size_t length = strlen(law->name);
        if (strncasecmp(name, law->name, length) != 0)
            continue;
        if (law->name[length - 1] == ':')
            return read_parameter(name + length, law, error);
        if (!name[length])
            return KW_OK;
    }
    return KW_FAIL(error, KW_INVALID,
                   "unknown spacing '%.60s'; use linear, quadratic, cubic, quartic, power:P, exponential, "
                   "exponential:G or chebyshev",
                   name);
}

/* (e^(g s) - 1) / (e^g - 1), without overflow. */
static long double exponential_fraction(long double g, long double s) {
    if (g == 0)
        return s;
    return g < 0 ? expm1l(g * s) / expm1l(g) : expl(g * (s - 1)) * expm1l(-g * s) / expm1l(-g);
}

/* In extended precision, so that round numbers come out round. */
static double breakpoint(const spacing_law *law, long double a, long double b, int index, int intervals) {
    long double s = (long double)index / intervals, fraction = 0;
    if (law->family == POWER && law->parameter == 1)
        return (double)((a * (intervals - index) + b * index) / intervals);
    if (law->family == GEOMETRIC && a > 0)
        return (double)(a * expl(s * (logl(b) - logl(a))));
    if (law->family == CHEBYSHEV && 2 * index == intervals)
        return (double)((a + b) / 2);
    if (law->family == POWER)
        fraction = powl(s, law->parameter);
    else if (law->family == CHEBYSHEV)
        fraction = powl(sinl(acosl(0) * s), 2);
    else
        fraction = exponential_fraction(law->parameter, s);
    return (double)(a + (b - a) * fraction);
}

kw_status kw_breakpoints(const char *spacing, double a, double b, int intervals, double *points,
                         kw_error *error) {
    spacing_law law;
    KW_TRY(find_law(spacing ? spacing : "linear", &law, error));
    if (!(a < b) || !isfinite(b - a))
        return KW_FAIL(error, KW_INVALID, "breakpoints need a finite domain with a < b, not [%g, %g]", a, b);
    if (intervals < 1)
        return KW_FAIL(error, KW_INVALID, "breakpoints need at least one interval, not %d", intervals);
    points[0] = a;
    for (int i = 0; i < intervals; i++) {
        points[i + 1] = i + 1 < intervals ? breakpoint(&law, a, b, i + 1, intervals) : b;
        if (!(points[i + 1] > points[i]))
            return KW_FAIL(error, KW_INVALID,
                           "with %d intervals, breakpoints near %.17g are too close to tell apart; use fewer "
                           "intervals or a milder spacing",
                           intervals, points[i]);
    }
    return KW_OK;
}
