/* The keys of a problem file, in the order in which they depend on one another. */
#include "solver/problem/names.h"
#include "solver/problem/tabulated.h"

#include <string.h>

static const char *const key_names[KW_KEY_COUNT + 1] = {
    "title",  "equation",  "unknown", "variable", "eigenvalue",  "potential", "mass",
    "l",      "units",     "domain",  "boundary", "parameters",  "functions", "breakpoints",
    "states", "tolerance", "basis",   "guess",    "observables", "exact",     NULL};

static kw_status read_root(kw_reader *reader) {
    const kw_item *root = reader->source->root;
    kw_place start = {reader->source->text.chars ? 1 : 0, 1};
    if (!root || root->kind == KW_ITEM_NOTHING)
        return KW_REFUSE_SOURCE(
            reader->source, start, reader->error,
            "the problem is empty; it needs an `equation` or a `potential`, and a `domain`");
    if (root->kind != KW_ITEM_MAP)
        return KW_REFUSE(reader, root,
                         "a problem file is lines of `key: value`, with a space after the colon, as in "
                         "`equation: -u'' = 1`");
    return kw_read_keys(reader, root, key_names, reader->keys);
}

static kw_status check_kind(kw_reader *reader) {
    const kw_item *const *keys = reader->keys;
    if (keys[KW_KEY_EQUATION] && keys[KW_KEY_POTENTIAL])
        return KW_REFUSE(reader, keys[KW_KEY_POTENTIAL],
                         "`potential` stands instead of `equation`; keep one, or name the potential under "
                         "`functions` and use it in the equation");
    if (!keys[KW_KEY_EQUATION] && !keys[KW_KEY_POTENTIAL])
        return KW_REFUSE(reader, reader->source->root,
                         "there is nothing to solve; add `equation: LEFT = RIGHT`, or `potential: V`");
    for (int key = KW_KEY_MASS; key <= KW_KEY_UNITS; key++)
        if (keys[key] && !keys[KW_KEY_POTENTIAL])
            return KW_REFUSE(reader, keys[key],
                             "`%s` goes with `potential`; an `equation` is solved as it is written, with its "
                             "constants under `parameters`",
                             key_names[key]);
    bool is_eigenproblem = keys[KW_KEY_POTENTIAL] || keys[KW_KEY_EIGENVALUE];
    kw_key misplaced = keys[KW_KEY_STATES] ? KW_KEY_STATES : KW_KEY_OBSERVABLES;
    if (!is_eigenproblem && keys[misplaced])
        return KW_REFUSE(reader, keys[misplaced],
                         "`%s` belongs to an eigenproblem, but no eigenvalue is named; add a line such as "
                         "`eigenvalue: E`",
                         key_names[misplaced]);
    if (is_eigenproblem && keys[KW_KEY_GUESS])
        return KW_REFUSE(reader, keys[KW_KEY_GUESS],
                         "an eigenproblem needs no `guess`; choose with `states`");
    return KW_OK;
}

/* Western text has a few accented letters; another script's code page, misread, has little else. */
static bool is_mostly_foreign(const char *text) {
    int balance = 0;
    for (; *text; text = kw_skip_characters(text, 1))
        balance += (unsigned char)*text >= 0x80 ? 2 : -1;
    return balance > 0;
}

static kw_status read_title(kw_reader *reader) {
    const kw_item *item = reader->keys[KW_KEY_TITLE];
    if (item && item->kind != KW_ITEM_TEXT)
        return KW_REFUSE(reader, item, "the title should be text; put it in double quotes");
    const char *name = reader->source->text.name, *slash = strrchr(name, '/');
    name = slash ? slash + 1 : name;
    kw_text decoded = {0}; /* a file's name need not be UTF-8 */
    if (!item)
        KW_TRY(kw_text_decode(reader->arena, name, name, strlen(name), &decoded, reader->error));
    reader->problem->title = item ? item->text : decoded.chars;
    if (!item || !reader->source->text.is_legacy || !is_mostly_foreign(item->text))
        return KW_OK;
    return kw_read_warn(reader, item,
                        "the file is not UTF-8, so it was read as Windows-1252; if the title looks wrong, "
                        "save the file as UTF-8");
}

static kw_status read_equations(kw_reader *reader) {
    kw_problem *problem = reader->problem;
    const kw_item *list = reader->keys[KW_KEY_EQUATION];
    for (int i = 0; i < problem->unknown_count; i++) {
        const kw_item *item = kw_list_at(list, i);
        kw_equation *equation = &problem->equations[i];
        equation->place = item->place;
        KW_TRY(kw_read_formula(reader, item, KW_USE_EQUATION, &equation->residual));
        if (!kw_graph_holds(reader->graph, equation->residual, KW_HAS_UNKNOWN))
            return KW_REFUSE(reader, item, "no unknown is left in this equation; it should hold '%s'",
                             problem->unknowns[i]);
    }
    if (list->kind == KW_ITEM_LIST && list->style == KW_STYLE_BLOCK && list->count == 1)
        return kw_read_warn(
            reader, list,
            "the '- ' before the equation starts a YAML list and is no minus sign; for a minus, "
            "remove the space after it");
    return KW_OK;
}

static kw_status check_eigenvalue_is_used(kw_reader *reader) {
    const kw_problem *problem = reader->problem;
    bool is_used = !problem->eigenvalue;
    for (int i = 0; i < problem->unknown_count; i++)
        is_used |= kw_graph_holds(reader->graph, problem->equations[i].residual, KW_HAS_EIGENVALUE);
    for (int i = 0; i < problem->condition_count; i++)
        is_used |= kw_graph_holds(reader->graph, problem->conditions[i].residual, KW_HAS_EIGENVALUE);
    if (is_used || !reader->keys[KW_KEY_EIGENVALUE])
        return KW_OK;
    return KW_REFUSE(
        reader, reader->keys[KW_KEY_EIGENVALUE],
        "the eigenvalue '%s' is in no equation or condition; for a boundary-value problem, remove "
        "this line",
        problem->eigenvalue);
}

static kw_status read_tolerance(kw_reader *reader) {
    const kw_item *item = reader->keys[KW_KEY_TOLERANCE];
    double *tolerance = &reader->problem->tolerance;
    *tolerance = 1e-10;
    KW_TRY(kw_read_real(reader, item, false, tolerance));
    if (item && !(*tolerance > 0 && *tolerance < 1))
        return KW_REFUSE(reader, item,
                         "the tolerance is a relative error between 0 and 1, such as 1e-8, not %g",
                         *tolerance);
    return KW_OK;
}

/* A list in the order of the unknowns. A single guess serves them all. */
static kw_status read_per_unknown(kw_reader *reader, kw_key key, kw_node **nodes) {
    const kw_problem *problem = reader->problem;
    const kw_item *list = reader->keys[key];
    if (!list)
        return KW_OK;
    bool is_shared = key == KW_KEY_GUESS && list->kind != KW_ITEM_LIST;
    if (!is_shared && kw_list_count(list) != problem->unknown_count)
        return KW_REFUSE(reader, list, "`%s` needs one formula for each unknown: %d, not %d", key_names[key],
                         problem->unknown_count, kw_list_count(list));
    if (!(*nodes = KW_NEW(reader->arena, kw_node, problem->unknown_count)))
        return KW_FAIL_MEMORY(reader->error);
    for (int i = 0; i < problem->unknown_count; i++) {
        char path[32];
        kw_format(path, sizeof path, list->kind == KW_ITEM_LIST ? "%s.%d" : "%s", key_names[key], i);
        if (is_shared && i > 0)
            (*nodes)[i] = (*nodes)[0];
        else
            KW_TRY(kw_read_function(reader, kw_list_at(list, i), path, &(*nodes)[i]));
    }
    return KW_OK;
}

static kw_status read_exact(kw_reader *reader) {
    kw_problem *problem = reader->problem;
    const kw_item *item = reader->keys[KW_KEY_EXACT];
    if (!item || !problem->eigenvalue)
        return read_per_unknown(reader, KW_KEY_EXACT, &problem->exact);
    if (!(problem->exact = KW_NEW(reader->arena, kw_node, 1)))
        return KW_FAIL_MEMORY(reader->error);
    KW_TRY(kw_read_formula(reader, item, KW_USE_INDEX, problem->exact));
    const kw_definition *hidden = kw_find_definition(reader->source->names, "n");
    if (hidden && hidden->value)
        return kw_read_warn(reader, item,
                            "in `exact`, n is the state's index and not the n defined in this file");
    return KW_OK;
}

static kw_status read_observables(kw_reader *reader) {
    kw_problem *problem = reader->problem;
    const kw_item *map = reader->keys[KW_KEY_OBSERVABLES];
    if (!map)
        return KW_OK;
    KW_TRY(kw_check_entries(reader, map, "`observables: {r: x, B: 1/x^2}`"));
    if (!(problem->observables = KW_NEW(reader->arena, kw_named_formula, map->count)))
        return KW_FAIL_MEMORY(reader->error);
    for (int i = 0; i < map->count; i++) {
        if (kw_value_at(map, i)->kind == KW_ITEM_NOTHING)
            continue;
        kw_named_formula *observable = &problem->observables[problem->observable_count++];
        observable->name = kw_key_at(map, i)->text;
        char path[200];
        kw_format(path, sizeof path, "observables.%s", observable->name);
        KW_TRY(kw_read_function(reader, kw_value_at(map, i), path, &observable->node));
        KW_TRY(kw_check_integrand(reader, kw_value_at(map, i), observable->node));
    }
    return KW_OK;
}

static kw_status read_all(kw_reader *reader) {
    kw_problem *problem = reader->problem;
    KW_TRY(read_root(reader));
    KW_TRY(check_kind(reader));
    KW_TRY(read_title(reader));
    KW_TRY(kw_read_names(reader));
    if (!(problem->equations = KW_NEW(reader->arena, kw_equation, problem->unknown_count)))
        return KW_FAIL_MEMORY(reader->error);
    KW_TRY(reader->keys[KW_KEY_POTENTIAL] ? kw_read_potential(reader) : read_equations(reader));
    KW_TRY(kw_read_domain(reader));
    KW_TRY(kw_check_potential_on_domain(reader));
    KW_TRY(kw_read_breakpoints(reader));
    KW_TRY(kw_read_conditions(reader));
    KW_TRY(check_eigenvalue_is_used(reader));
    KW_TRY(read_tolerance(reader));
    KW_TRY(kw_read_basis(reader));
    KW_TRY(kw_read_states(reader));
    KW_TRY(kw_limit_bound_states(reader));
    KW_TRY(read_per_unknown(reader, KW_KEY_GUESS, &problem->guess));
    KW_TRY(read_exact(reader));
    KW_TRY(read_observables(reader));
    KW_TRY(kw_check_table_uses(reader));
    return kw_check_added_names(reader);
}

kw_status kw_read_problem(kw_reader *reader) {
    kw_status status = read_all(reader);
    /* A graph that has failed hands out zeros, so any other complaint may be a mere consequence. */
    kw_error cause;
    kw_status built = kw_graph_status(reader->graph, &cause);
    if (built == KW_NO_MEMORY)
        return KW_FAIL_MEMORY(reader->error);
    if (built != KW_OK &&
        !(status == built && reader->error && strstr(reader->error->message, cause.message)))
        return KW_REFUSE(reader, reader->source->root, "%s", cause.message);
    return status;
}
