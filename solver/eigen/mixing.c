/* Rounding in the matrices mixes states. Where two have the coupling c and their Rayleigh quotients the gap
 * g, each is off by sqrt(g^2/4 + c^2) - g/2. The noise bounds c; where that bound would cost the tolerance, c
 * is measured, as what the quotient of the states' sum has over their mean. */
#include "solver/eigen/round.h"

#include "lib/simd.h"

#include <math.h>

typedef struct couple {
    int lower, upper;
} couple;

static double shift_of(const kw_round *round, couple two, double coupling) {
    double half = fabs(round->measures.values[two.upper] - round->measures.values[two.lower]) / 2;
    return coupling == 0 ? 0 : coupling * (coupling / (sqrt(half * half + coupling * coupling) + half));
}

static void add_shift(kw_round *round, couple two, double shift) {
    round->verdicts[two.lower].rounding += shift;
    round->verdicts[two.upper].rounding += shift;
}

/* The sum of each couple's columns, in rows as wide as the request's. */
static double *add_columns(kw_round *round, const couple *couples, const kw_measure_request *sums, int rows,
                           const double *columns) {
    double *added = KW_NEW(&round->arena, double, (size_t)rows *(size_t)sums->stride);
    for (ptrdiff_t i = 0; i < rows && added; i++, columns += round->states.stride)
        for (int c = 0; c < sums->count; c++)
            added[i * sums->stride + c] = columns[couples[c].lower] + columns[couples[c].upper];
    return added;
}

static kw_status measure_couples(const kw_model *model, kw_round *round, int count, const couple *couples) {
    const kw_discrete *discrete = &round->discrete;
    const kw_measures *own = &round->measures;
    kw_measure_request sums = {.count = count,
                               .stride = kw_round_up(count, 4),
                               .energy = round->states.energy,
                               .caller = model->request};
    double *means = KW_NEW(&round->arena, double, sums.stride);
    sums.values = means;
    sums.vectors = add_columns(round, couples, &sums, discrete->numbering.size, round->states.vectors);
    sums.coefficients = add_columns(round, couples, &sums, discrete->space.size * model->working.unknowns,
                                    round->states.coefficients);
    if (!means || !sums.vectors || !sums.coefficients)
        return KW_FAIL_MEMORY(model->error);
    for (int c = 0; c < count; c++) {
        int s = couples[c].lower, j = couples[c].upper;
        means[c] = own->values[s] +
                   (own->values[j] - own->values[s]) * own->norms[j] / (own->norms[s] + own->norms[j]);
    }
    kw_measures measured;
    KW_TRY(kw_measure(&round->arena, discrete, &sums, &measured, model->error));
    for (int c = 0; c < count; c++)
        add_shift(round, couples[c], 1.5 * shift_of(round, couples[c], fabs(measured.values[c] - means[c])));
    return KW_OK;
}

kw_status kw_round_add_mixing(const kw_model *model, double tolerance, const double *noises,
                              kw_round *round) {
    int states = round->states.count, count = 0, most = round->cuts ? 2 * states + 64 : 0;
    couple *couples = KW_NEW(&round->arena, couple, most);
    if (!couples)
        return KW_FAIL_MEMORY(model->error);
    for (int step = 1; step <= KW_NEIGHBOURS; step++) {
        for (couple two = {0, step}; two.upper < states; two.lower++, two.upper++) {
            double bound = shift_of(round, two, sqrt(noises[two.lower] * noises[two.upper]));
            if (bound > 0.01 * tolerance * round->verdicts[two.lower].scale && count < most)
                couples[count++] = two;
            else
                add_shift(round, two, bound);
        }
    }
    return count > 0 ? measure_couples(model, round, count, couples) : KW_OK;
}
