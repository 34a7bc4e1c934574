#include "solver/problem/units.h"

#include "lib/fail.h"
#include "solver/problem/problem.h"
#include "solver/problem/text.h"

#include <math.h>
#include <string.h>

/* The SI's exact constants and two of CODATA 2022's, from which the rest follow. Its other values are rounded
 * apart, so that units which are exactly related would disagree by 1e-12. */
#define PLANCK 6.62607015e-34
#define LIGHT 299792458.0
#define CHARGE 1.602176634e-19
#define BOLTZMANN 1.380649e-23
#define AVOGADRO 6.02214076e23
#define RYDBERG_PER_METRE 10973731.568157
#define BOHR_IN_METRE 5.29177210544e-11

#define HARTREE_IN_HERTZ (2 * RYDBERG_PER_METRE * LIGHT)
#define HARTREE_IN_JOULE (HARTREE_IN_HERTZ * PLANCK)
#define HARTREE_IN_EV (HARTREE_IN_JOULE / CHARGE)
#define MOMENTUM_UNIT (PLANCK / (2 * M_PI * BOHR_IN_METRE))
#define ELECTRON_IN_KG (MOMENTUM_UNIT * MOMENTUM_UNIT / HARTREE_IN_JOULE)
#define ELECTRON_IN_MEV (ELECTRON_IN_KG * LIGHT * LIGHT / CHARGE / 1e6)

static const kw_unit energies[] = {
    {"hartree", 1, "hartrees Ha Eh E_h au a.u. "},
    {"rydberg", 0.5, "rydbergs Ry "},
    {"eV", 1 / HARTREE_IN_EV, ""},
    {"meV", 1e-3 / HARTREE_IN_EV, ""},
    {"keV", 1e3 / HARTREE_IN_EV, ""},
    {"MeV", 1e6 / HARTREE_IN_EV, ""},
    {"GeV", 1e9 / HARTREE_IN_EV, ""},
    {"cm-1", 50 / RYDBERG_PER_METRE, "cm^-1 1/cm cm⁻¹ cm−1 wavenumber wavenumbers "},
    {"K", BOLTZMANN / HARTREE_IN_JOULE, "kelvin "},
    {"J", 1 / HARTREE_IN_JOULE, "joule "},
    {"kJ/mol", 1e3 / AVOGADRO / HARTREE_IN_JOULE, ""},
    {"kcal/mol", 4184 / AVOGADRO / HARTREE_IN_JOULE, ""},
    {"MHz", 1e6 / HARTREE_IN_HERTZ, ""},
    {"GHz", 1e9 / HARTREE_IN_HERTZ, ""},
    {"THz", 1e12 / HARTREE_IN_HERTZ, ""},
    {0}};

static const kw_unit lengths[] = {
    {"bohr", 1, "bohrs a0 a_0 au a.u. "},
    {"angstrom", 1e-10 / BOHR_IN_METRE, "angstroms ångström Ångström A \u00c5 \u212b "},
    {"nm", 1e-9 / BOHR_IN_METRE, ""},
    {"pm", 1e-12 / BOHR_IN_METRE, ""},
    {"fm", 1e-15 / BOHR_IN_METRE, "fermi "},
    {"m", 1 / BOHR_IN_METRE, "metre meter "},
    {0}};

static const kw_unit masses[] = {{"me", 1, "m_e au a.u. "},
                                 {"amu", 1 / 5.485799090441e-4, "u Da dalton "},
                                 {"kg", 1 / ELECTRON_IN_KG, ""},
                                 {"MeV", 1 / ELECTRON_IN_MEV, "MeV/c^2 MeV/c2 MeV/c² "},
                                 {"GeV", 1e3 / ELECTRON_IN_MEV, "GeV/c^2 GeV/c2 GeV/c² "},
                                 {0}};

static bool is_spelt(const kw_unit *unit, const char *name) {
    for (const char *word = unit->spellings; *word; word = strchr(word, ' ') + 1) {
        const char *rest = kw_after_word(word, name);
        if (rest == strchr(word, ' '))
            return true;
    }
    /* Case tells milli from mega. */
    bool has_prefix = strchr("mM", unit->name[0]) && strlen(unit->name) == 3;
    return kw_same_word(unit->name, name) && (!has_prefix || !strcmp(unit->name, name));
}

kw_status kw_unit_find(kw_dimension dimension, const char *name, const kw_unit **unit, kw_error *error) {
    static const kw_unit *const lists[] = {energies, lengths, masses};
    static const char *const dimensions[] = {"energy", "length", "mass"};
    for (*unit = lists[dimension]; (*unit)->name; (*unit)++)
        if (!name || is_spelt(*unit, name))
            return KW_OK;
    char known[200] = "";
    for (const kw_unit *u = lists[dimension]; u->name; u++)
        kw_format(known + strlen(known), sizeof known - strlen(known), "%s%s", known[0] ? ", " : "", u->name);
    return KW_FAIL(error, KW_INVALID, "'%.40s' is no unit of %s; choose from %s", name, dimensions[dimension],
                   known);
}

kw_status kw_problem_energy_factor(const kw_problem *problem, const char *unit, double *factor,
                                   kw_error *error) {
    const kw_unit *from = NULL, *to = NULL;
    KW_TRY(kw_unit_find(KW_ENERGY, unit ? unit : "", &to, error));
    if (!problem->energy_unit)
        return KW_FAIL(error, KW_INVALID,
                       "an `equation` has no unit of energy to convert from; only a `potential` has units");
    KW_TRY(kw_unit_find(KW_ENERGY, problem->energy_unit, &from, error));
    *factor = from->size / to->size;
    return KW_OK;
}
