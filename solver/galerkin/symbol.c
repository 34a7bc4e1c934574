#include "solver/galerkin/symbol.h"

#include "lib/lanes.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

/* The least share of the leading term that the stiffness keeps on a cell that is fine enough. */
static const double LEAST_SHARE = 0.15;

kw_status kw_symbol_create(kw_arena *arena, const kw_discrete *discrete, double energy, kw_symbol *symbol,
                           kw_error *error) {
    int unknowns = discrete->integrand->form->unknowns;
    *symbol = (kw_symbol){discrete, energy, KW_NEW(arena, double, unknowns * discrete->quadrature.points),
                          KW_NEW(arena, double complex, unknowns *unknowns)};
    return symbol->compliance && symbol->matrix ? KW_OK : KW_FAIL_MEMORY(error);
}

static double coefficient(const kw_symbol *symbol, const kw_panel *panel, const kw_entry *entry, int p) {
    double a = entry->a < 0 ? 0 : kw_panel_values(panel, entry->a)[p];
    return entry->b < 0 ? a : a - symbol->energy * kw_panel_values(panel, entry->b)[p];
}

static inline double power_of(double k, int exponent) {
    double result = 1;
    for (int i = 0; i < exponent; i++)
        result *= k;
    return result;
}

/* Coupling makes a system softer than its diagonal: by K_jj (K^-1)_jj, for the Hermitian symbol K. */
static bool soften(kw_symbol *symbol, const kw_panel *panel, double k) {
    const kw_integrand *integrand = symbol->discrete->integrand;
    int n = integrand->form->unknowns, count = panel->rule->count;
    double complex *matrix = symbol->matrix;
    memset(matrix, 0, sizeof *matrix * (size_t)(n * n));
    for (int e = 0; e < integrand->weak.count; e++) {
        const kw_entry *entry = &integrand->weak.items[e];
        kw_pairing of = entry->of;
        double size = coefficient(symbol, panel, entry, count / 2) * power_of(k, of.test + of.trial);
        size *= sqrt(symbol->compliance[of.row * count + count / 2]) *
                sqrt(symbol->compliance[of.column * count + count / 2]);
        matrix[of.column * n + of.row] += of.test == of.trial ? size : CMPLX(0, (of.trial - of.test) * size);
    }
    if (LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'L', n, matrix, n) != 0 ||
        LAPACKE_zpotri_work(LAPACK_COL_MAJOR, 'L', n, matrix, n) != 0)
        return false;
    for (int j = 0; j < n; j++) {
        /* The diagonal of K^-1 stands for all of it: the two differ by a factor of n at worst. */
        double factor = fmin(n, 2 * creal(matrix[j * n + j]) - 1) * creal(matrix[j * n + j]);
        for (int p = 0; p < count; p++)
            symbol->compliance[j * count + p] *= fmax(factor, 1);
    }
    return true;
}

/* stiffness += (a - energy b) k^(2 test), where `powers` holds the last factor. */
KW_INLINE void add_stiffness(const kw_symbol *symbol, const kw_panel *panel, const kw_entry *entry,
                             const double *powers, double *stiffness) {
    for (int p = 0; p < panel->rule->count; p += 4) {
        kw_quad net = {0};
        if (entry->a >= 0)
            net = KW_CONST_QUAD(kw_panel_values(panel, entry->a) + p);
        if (entry->b >= 0)
            net -= symbol->energy * KW_CONST_QUAD(kw_panel_values(panel, entry->b) + p);
        KW_QUAD(stiffness + p) += net * KW_CONST_QUAD(powers + p);
    }
}

/* Where the mesh is graded, B-splines reach into wider intervals, and miss longer waves than their own would.
 */
static double grading_factor(const kw_space *space, int cell, int half_order) {
    int own = space->first[cell] + space->order - 1;
    double sum = 0;
    for (int i = own - 2; i <= own + 2; i++)
        sum += i >= 0 && i < space->size + space->order ? space->gaps[i] : 0;
    double ratio = sum > 5 * space->gaps[own] ? sum / (5 * space->gaps[own]) : 1;
    return half_order == 1 ? ratio * ratio : ratio * ratio * ratio * ratio;
}

KW_VECTOR_CLONES bool kw_symbol_evaluate(kw_symbol *symbol, int cell) {
    const kw_discrete *discrete = symbol->discrete;
    const kw_integrand *integrand = discrete->integrand;
    const kw_panel *panel = &discrete->quadrature.panels[cell];
    const kw_cell *edges = &discrete->space.mesh.cells[cell];
    int count = panel->rule->count, unknowns = integrand->form->unknowns;
    double width = kw_space_interval_width(&discrete->space, cell), shortest = M_PI / width;
    double powers[3][KW_RULE_MAX_POINTS], d[KW_RULE_MAX_POINTS], *stiffness = symbol->compliance;
    const double *squares = powers[1];
    if (panel->tip)
        kw_panel_points(panel, edges->from, edges->to, d);
    for (int p = 0; p < count; p++) {
        /* Beside a singular site, Hardy's inequality takes over from Poincaré's. */
        double k = panel->tip ? fmax(shortest, 1 / (6 * fabs(d[p]))) : shortest;
        powers[0][p] = 1;
        powers[1][p] = k * k;
        powers[2][p] = powers[1][p] * powers[1][p];
    }
    memset(stiffness, 0, sizeof *stiffness * (size_t)(unknowns * count));
    for (const kw_entry *entry = integrand->weak.items; entry < integrand->weak.items + integrand->weak.count;
         entry++)
        if (entry->of.row == entry->of.column && entry->of.test == entry->of.trial)
            add_stiffness(symbol, panel, entry, powers[entry->of.test], stiffness + entry->of.row * count);
    bool fine = true;
    for (int j = 0; j < unknowns; j++, stiffness += count) {
        const double *leading = kw_panel_values(panel, integrand->leading[j]);
        for (int p = 0; p < count; p++) {
            double least = LEAST_SHARE * leading[p] * powers[integrand->form->half_order][p],
                   own = stiffness[p];
            if (!(own >= least)) {
                /* In fourth order, waves that decay may oscillate too. */
                fine &= (panel->tip && fabs(d[p]) < 0.75 * width) ||
                        (own > 0 && integrand->form->half_order == 2);
                own = least;
            }
            stiffness[p] = own > 1e-300 ? 1 / own : 0;
        }
    }
    if (unknowns > 1 && !soften(symbol, panel, sqrt(squares[count / 2])))
        fine &= panel->tip && fabs(d[count / 2]) < 0.75 * width;
    double factor = grading_factor(&discrete->space, cell, integrand->form->half_order);
    for (int i = 0; i < unknowns * count; i++)
        symbol->compliance[i] *= factor;
    return fine;
}
