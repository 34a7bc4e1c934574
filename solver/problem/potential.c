/* The `potential` form: -C (u'/m)' + (V + C l(l+1)/(m x^2)) u = E u, where C is hbar^2/2 in the file's units.
 */
#include "solver/problem/names.h"

#include "solver/formula/program.h"
#include "solver/problem/units.h"

#include <math.h>
#include <string.h>

static kw_status read_units(kw_reader *reader, double *half_hbar_squared) {
    static const char *const known[] = {"energy", "length", "mass", NULL};
    const kw_item *map = reader->keys[KW_KEY_UNITS], *names[3] = {0};
    if (map && map->kind != KW_ITEM_MAP)
        return KW_REFUSE(reader, map,
                         "units are given by kind, as in {energy: eV, length: angstrom, mass: amu}");
    if (map)
        KW_TRY(kw_read_keys(reader, map, known, names));
    const kw_unit *units[3];
    for (int i = 0; i < 3; i++) {
        kw_error cause;
        const char *name = !names[i] ? NULL : names[i]->kind == KW_ITEM_TEXT ? names[i]->text : "";
        if (kw_unit_find((kw_dimension)i, name, &units[i], &cause) != KW_OK)
            return KW_REFUSE(reader, names[i] ? names[i] : reader->source->root, "%s", cause.message);
    }
    reader->problem->energy_unit = units[KW_ENERGY]->name;
    reader->problem->length_unit = units[KW_LENGTH]->name;
    double length = units[KW_LENGTH]->size;
    *half_hbar_squared = 0.5 / (units[KW_ENERGY]->size * units[KW_MASS]->size * length * length);
    return KW_OK;
}

static kw_status read_reduced_mass(kw_reader *reader, const kw_item *map, kw_node *mass) {
    static const char *const known[] = {"reduced", NULL};
    const kw_item *pair = NULL;
    KW_TRY(kw_read_keys(reader, map, known, &pair));
    if (kw_list_count(pair) != 2)
        return KW_REFUSE(reader, pair ? pair : map,
                         "a reduced mass takes two masses, with decimal points and not commas, as in "
                         "{reduced: [1.008, 34.97]}");
    double m[2];
    for (int i = 0; i < 2; i++) {
        KW_TRY(kw_read_real(reader, pair->items[i], true, &m[i]));
        if (!(m[i] > 0))
            return KW_REFUSE(reader, pair->items[i], "a mass must be positive, not %g", m[i]);
    }
    double light = fmin(m[0], m[1]), heavy = fmax(m[0], m[1]);
    *mass = kw_constant(reader->graph, isinf(light) ? light : light / (1 + light / heavy));
    return KW_OK;
}

static bool names_table(const kw_item *map) {
    for (int i = 0; i < map->count; i++)
        if (kw_is_word(kw_key_at(map, i), "table"))
            return true;
    return false;
}

/* `--set l=2` means the key `l`, unless a formula has a parameter of that name. */
static const kw_item *overriding_value(kw_reader *reader, const char *key) {
    kw_definition *parameter = kw_find_definition(reader->source->names, key);
    if (!parameter || parameter->role != KW_ROLE_PARAMETER || parameter->is_used ||
        parameter->key->style < KW_STYLE_SET)
        return NULL;
    parameter->is_used = true;
    return parameter->value;
}

static kw_status read_mass(kw_reader *reader, const kw_item *item, kw_node *mass) {
    if (!item)
        return KW_OK;
    if (item->kind == KW_ITEM_MAP && !names_table(item))
        KW_TRY(read_reduced_mass(reader, item, mass));
    else
        KW_TRY(kw_read_function(reader, item, "mass", mass));
    double value = 0;
    if (kw_graph_is_constant(reader->graph, *mass, &value) && !(value > 0 && isfinite(value)))
        return KW_REFUSE(reader, item, "the mass must be positive and finite, not %g", value);
    return KW_OK;
}

static kw_status read_angular_momentum(kw_reader *reader, const kw_item *item, double *l) {
    KW_TRY(kw_read_real(reader, item, false, l));
    if (item && *l < -0.5)
        return KW_REFUSE(reader, item, "l is an angular momentum, so it is at least -1/2, not %g", *l);
    return KW_OK;
}

static const kw_item *entry_at(const kw_item *matrix, int row, int column) {
    return kw_list_at(kw_list_at(matrix, row), column);
}

static kw_status read_matrix(kw_reader *reader) {
    const kw_item *matrix = reader->keys[KW_KEY_POTENTIAL];
    int size = reader->problem->unknown_count;
    if (!(reader->potential = KW_NEW(reader->arena, kw_node, size * size)))
        return KW_FAIL_MEMORY(reader->error);
    if (matrix->kind != KW_ITEM_LIST)
        return kw_read_function(reader, matrix, "potential", reader->potential);
    for (int i = 0; i < size; i++) {
        const kw_item *row = matrix->items[i];
        if (row->kind != KW_ITEM_LIST && size == 1) /* refused, with the hint on a leading '- ' */
            return kw_read_formula(reader, matrix, KW_USE_FUNCTION, reader->potential);
        if (row->kind != KW_ITEM_LIST || row->count != size)
            return KW_REFUSE(
                reader, row,
                "a matrix potential is a square list of rows, as in [[x^2, 1], [1, 2*x^2]], so this "
                "row needs %d entries, not %d",
                size, kw_list_count(row));
        for (int j = 0; j < size; j++) {
            char key[48];
            kw_format(key, sizeof key, "potential.%d.%d", i, j);
            KW_TRY(kw_read_function(reader, row->items[j], key, &reader->potential[i * size + j]));
        }
    }
    return KW_OK;
}

/* A parameter that is named like a key, and that nothing reads, was most likely meant as that key. */
static kw_status warn_of_idle_parameter(kw_reader *reader, const char *name, kw_key key,
                                        const char *key_name) {
    const kw_definition *parameter = kw_find_definition(reader->source->names, name);
    if (reader->keys[key] || !parameter || parameter->role != KW_ROLE_PARAMETER || parameter->is_used)
        return KW_OK;
    return kw_read_warn(
        reader, parameter->key,
        "the parameter '%s' does not enter the equation; to make it do so, add the line `%s: %s`", name,
        key_name, name);
}

/* Near 0 nothing else in a potential matters beside its centrifugal term. */
static kw_status warn_of_second_barrier(kw_reader *reader, kw_node barrier) {
    const double near_zero = 1e-40;
    kw_graph *graph = reader->graph;
    if (barrier == KW_ZERO || !reader->keys[KW_KEY_L] || !kw_find_definition(reader->source->names, "l"))
        return KW_OK;
    kw_node ratio = kw_divide(graph, reader->potential[0], barrier);
    if (kw_graph_holds(graph, ratio, KW_HAS_TABLE | KW_HAS_CALLBACK) ||
        !(fabs(kw_evaluate(graph, ratio, near_zero) - 1) < 1e-3))
        return KW_OK;
    return kw_read_warn(reader, reader->keys[KW_KEY_L],
                        "the key `l` adds a centrifugal term, and the potential seems to hold it already; "
                        "keep only one of them");
}

static kw_node centrifugal_term(kw_graph *graph, double half_hbar_squared, kw_node mass, double l) {
    if (l == 0)
        return KW_ZERO;
    kw_node strength = kw_divide(graph, kw_constant(graph, half_hbar_squared * l * (l + 1)), mass);
    return kw_divide(graph, strength, kw_multiply(graph, KW_X, KW_X));
}

static void build_equations(kw_reader *reader, double half_hbar_squared, kw_node mass, kw_node barrier) {
    kw_graph *graph = reader->graph;
    kw_problem *problem = reader->problem;
    int size = problem->unknown_count;
    for (int i = 0; i < size; i++) {
        problem->potential[i] = kw_add(graph, reader->potential[i * size + i], barrier);
        kw_node flux = kw_divide(graph, kw_unknown(graph, i, 1), mass);
        kw_node sum = kw_scale(graph, -half_hbar_squared, kw_unary(graph, KW_OP_PRIME, flux));
        for (int j = 0; j < size; j++) {
            kw_node entry = i == j  ? problem->potential[i]
                            : i < j ? reader->potential[i * size + j]
                                    : reader->potential[j * size + i];
            if (entry != KW_ZERO)
                sum = kw_add(graph, sum, kw_multiply(graph, entry, kw_unknown(graph, j, 0)));
        }
        kw_node right = kw_multiply(graph, kw_eigenvalue(graph), kw_unknown(graph, i, 0));
        problem->equations[i] = (kw_equation){kw_subtract(graph, sum, right),
                                              entry_at(reader->keys[KW_KEY_POTENTIAL], i, i)->place};
    }
}

kw_status kw_read_potential(kw_reader *reader) {
    double half_hbar_squared = 0, l = 0;
    kw_node mass = KW_ONE;
    KW_TRY(read_units(reader, &half_hbar_squared));
    KW_TRY(read_matrix(reader));
    KW_TRY(read_mass(reader, reader->keys[KW_KEY_MASS], &mass));
    KW_TRY(read_angular_momentum(reader, reader->keys[KW_KEY_L], &l));
    KW_TRY(read_mass(reader, overriding_value(reader, "mass"), &mass));
    KW_TRY(read_angular_momentum(reader, overriding_value(reader, "l"), &l));
    KW_TRY(warn_of_idle_parameter(reader, "l", KW_KEY_L, "l"));
    KW_TRY(warn_of_idle_parameter(reader, "mass", KW_KEY_MASS, "mass"));
    KW_TRY(warn_of_idle_parameter(reader, "m", KW_KEY_MASS, "mass"));
    if (!(reader->problem->potential = KW_NEW(reader->arena, kw_node, reader->problem->unknown_count)))
        return KW_FAIL_MEMORY(reader->error);
    kw_node barrier = centrifugal_term(reader->graph, half_hbar_squared, mass, l);
    build_equations(reader, half_hbar_squared, mass, barrier);
    return warn_of_second_barrier(reader, barrier);
}

enum {
    PROBES = 61
};

/* Points in no simple ratio to the domain; towards an infinite end they spread over many scales. */
static double probe(const double domain[2], int index) {
    double s = (index + 0.381966) / PROBES;
    if (isfinite(domain[0]) && isfinite(domain[1]))
        return domain[0] + s * (domain[1] - domain[0]);
    if (isinf(domain[0]) && isinf(domain[1]))
        return sinh(12 * (s - 0.5));
    return isfinite(domain[0]) ? domain[0] + exp(14 * (s - 0.5)) : domain[1] - exp(14 * (s - 0.5));
}

static kw_status check_mirrored(kw_reader *reader, int row, int column) {
    int size = reader->problem->unknown_count;
    kw_node lower = reader->potential[row * size + column], upper = reader->potential[column * size + row];
    if (lower == upper)
        return KW_OK;
    double x[PROBES], a[PROBES], b[PROBES], sizes[PROBES];
    for (int p = 0; p < PROBES; p++) {
        x[p] = probe(reader->problem->domain, p);
        a[p] = kw_evaluate(reader->graph, lower, x[p]);
        b[p] = kw_evaluate(reader->graph, upper, x[p]);
        sizes[p] = fabs(a[p]) + fabs(b[p]) +
                   1e-3 * fabs(kw_evaluate(reader->graph, reader->potential[row * size + row], x[p]));
    }
    const kw_item *item = entry_at(reader->keys[KW_KEY_POTENTIAL], row, column);
    for (int p = 0; p < PROBES; p++)
        if (fabs(a[p] - b[p]) > 1e-11 * sizes[p] + 1e-300)
            return KW_REFUSE(
                reader, item,
                "the potential must be symmetric (self-adjoint), but at %s = %g this entry is %.12g "
                "and the one in row %d, column %d is %.12g",
                reader->problem->variable, x[p], a[p], column + 1, row + 1, b[p]);
    return KW_OK;
}

kw_status kw_check_potential_on_domain(kw_reader *reader) {
    const kw_problem *problem = reader->problem;
    if (!reader->potential)
        return KW_OK;
    const kw_item *l = reader->keys[KW_KEY_L];
    if (l && problem->potential[0] != reader->potential[0] && problem->domain[0] < 0 &&
        problem->domain[1] > 0)
        return KW_REFUSE(reader, l, "with l, the variable is a radius, so the domain starts at 0 or above");
    for (int row = 1; row < problem->unknown_count; row++)
        for (int column = 0; column < row; column++)
            KW_TRY(check_mirrored(reader, row, column));
    return KW_OK;
}
