/* Formulas in their setting: which names they see, and where in the file a fault lies. */
#include "solver/problem/names.h"

#include "solver/formula/external.h"
#include "solver/problem/advice.h"
#include "solver/problem/tabulated.h"

#include <math.h>
#include <string.h>

typedef struct parsing {
    kw_reader *reader;
    kw_use use;
    bool failed_elsewhere; /* in a definition, whose message has its own place */
} parsing;

/* NULL if the name may stand in a formula of this use. */
static const char *objection(kw_role role, kw_use use) {
    bool is_relation = use == KW_USE_EQUATION || use == KW_USE_CONDITION;
    if (role == KW_ROLE_UNKNOWN && !is_relation)
        return "is an unknown, which may stand only in `equation` and `boundary`";
    if (role == KW_ROLE_EIGENVALUE && !is_relation)
        return "is the eigenvalue, which may stand only in `equation` and `boundary`";
    if (role == KW_ROLE_VARIABLE && use == KW_USE_CONSTANT)
        return "is the variable, but this must be a constant; what varies goes under `functions`";
    if (role == KW_ROLE_VARIABLE && use == KW_USE_INDEX)
        return "is the variable, but the exact eigenvalue is a formula in the index n";
    if (role == KW_ROLE_VARIABLE && use == KW_USE_CONDITION)
        return "is the variable, but a condition holds at an end: write that end's value, as in u(0) = 0";
    return NULL;
}

static kw_status resolve(void *context, kw_name *name, kw_error *error) {
    (void)error; /* the reader's */
    parsing *p = context;
    kw_reader *reader = p->reader;
    bool is_index = p->use == KW_USE_INDEX && !strcmp(name->text, "n");
    kw_definition *definition = &reader->source->names->definitions[is_index ? 0 : name->index];
    if ((name->reason = objection(definition->role, p->use))) {
        name->kind = KW_NAME_BARRED;
        return KW_OK;
    }
    if (reader->problem) {
        definition->is_used = true;
        kw_status status = kw_define_name(reader, definition);
        p->failed_elsewhere = status != KW_OK;
        KW_TRY(status);
    }
    name->kind = definition->role == KW_ROLE_UNKNOWN    ? KW_NAME_UNKNOWN
                 : definition->role == KW_ROLE_FUNCTION ? KW_NAME_FUNCTION
                                                        : KW_NAME_VALUE;
    name->index = definition->unknown;
    name->node = definition->role == KW_ROLE_EIGENVALUE ? kw_eigenvalue(reader->graph)
                 : definition->value                    ? definition->node
                                                        : KW_X;
    return KW_OK;
}

static kw_status refuse_non_formula(kw_reader *reader, const kw_item *item, kw_use use) {
    const char *wanted = use == KW_USE_CONSTANT    ? "a number or a constant formula"
                         : use == KW_USE_EQUATION  ? "an equation"
                         : use == KW_USE_CONDITION ? "a condition, as in u(0) = 0,"
                                                   : "a formula";
    if (item->kind == KW_ITEM_LIST && item->style == KW_STYLE_BLOCK)
        return KW_REFUSE(reader, item,
                         "%s should stand here, but YAML reads '- ' as the start of a list; remove the space "
                         "after a minus sign",
                         wanted);
    const char *found = item->kind == KW_ITEM_LIST      ? "a list; a formula is grouped with ( )"
                        : item->kind == KW_ITEM_MAP     ? "`key: value` pairs"
                        : item->kind == KW_ITEM_NOTHING ? "nothing"
                        : item->kind == KW_ITEM_NUMBER  ? "this number"
                                                        : "a table or a callback";
    return KW_REFUSE(reader, item, "%s should stand here, not %s", wanted, found);
}

/* In single quotes YAML halves the primes, which makes another equation that may well be solvable. */
static kw_status warn_of_halved_primes(kw_reader *reader, const kw_item *item) {
    const kw_item *whole = item->whole ? item->whole : item;
    if (whole->style != KW_STYLE_SINGLE_QUOTED || !strchr(item->text, '\'') || !reader->problem)
        return KW_OK;
    return kw_read_warn(
        reader, item,
        "inside single quotes YAML reads '' as one prime, so this is %.200s; double quotes keep "
        "every prime",
        item->text);
}

kw_status kw_read_formula(kw_reader *reader, const kw_item *item, kw_use use, kw_node *node) {
    bool is_relation = use == KW_USE_EQUATION || use == KW_USE_CONDITION;
    if (item->kind == KW_ITEM_NUMBER && !is_relation && !isnan(item->setting->number)) {
        *node = kw_constant(reader->graph, item->setting->number);
        return KW_OK;
    }
    if (item->kind != KW_ITEM_TEXT)
        return refuse_non_formula(reader, item, use);
    const kw_names *names = reader->source->names;
    int first = use == KW_USE_INDEX ? 0 : 1;
    parsing p = {reader, use, false};
    kw_scope scope = {names->scope + first, names->count - first, resolve, &p,
                      use == KW_USE_CONDITION ? reader->problem->domain : NULL};
    size_t offset = 0;
    kw_status status = (is_relation ? kw_parse_equation : kw_parse_formula)(reader->graph, &scope, item->text,
                                                                            node, &offset, reader->error);
    if (status == KW_OK)
        return warn_of_halved_primes(reader, item);
    if (status != KW_INVALID || p.failed_elsewhere || !reader->error)
        return status;
    char advice[200];
    kw_advise(reader, use, item->text, offset, advice, sizeof advice);
    return KW_REFUSE_SOURCE(reader->source, kw_source_place(reader->source, item, offset), reader->error,
                            "%s%s", reader->error->message, advice);
}

static kw_status call_back(void *context, int order, size_t count, const double *x, double *values,
                           kw_error *error) {
    (void)order;
    const kw_setting *setting = context;
    if (setting->callback(setting->context, count, x, values) != 0)
        return KW_FAIL(error, KW_INTERRUPTED, "the callback for %s asked to stop", setting->key);
    return KW_OK;
}

kw_status kw_read_function(kw_reader *reader, const kw_item *item, const char *key, kw_node *node) {
    if (item->kind == KW_ITEM_MAP)
        return kw_read_table(reader, item, key, node);
    if (item->kind != KW_ITEM_CALLBACK)
        return kw_read_formula(reader, item, KW_USE_FUNCTION, node);
    kw_external external = {.name = item->setting->key,
                            .context = (void *)item->setting,
                            .evaluate = call_back,
                            .is_callback = true};
    *node = kw_graph_add_external(reader->graph, &external);
    return KW_OK;
}

kw_status kw_check_integrand(kw_reader *reader, const kw_item *item, kw_node node) {
    if (!kw_graph_holds(reader->graph, node, KW_HAS_DELTA))
        return KW_OK;
    return KW_REFUSE(reader, item,
                     "a delta may stand only in an equation; its expectation value follows from the "
                     "eigenfunction's value at that point");
}

/* Reads with the problem's names, but blames a setting of its own. The problem is not written to. */
static kw_status read_aside(const kw_problem *problem, kw_graph *graph, const char *origin, const char *text,
                            kw_node *node, double *value, kw_error *error) {
    kw_setting setting = {.key = origin, .text = text};
    kw_problem_source source = {.settings = &setting, .setting_count = 1, .names = problem->source->names};
    kw_reader reader = {.source = &source, .graph = graph, .error = error};
    kw_item item = {.kind = KW_ITEM_TEXT, .text = text, .place = {-1, 1}};
    KW_TRY(node ? kw_read_formula(&reader, &item, KW_USE_FUNCTION, node)
                : kw_read_real(&reader, &item, true, value));
    if (node)
        KW_TRY(kw_check_integrand(&reader, &item, *node));
    return kw_graph_status(graph, error);
}

kw_status kw_problem_formula(const kw_problem *problem, kw_graph *graph, const char *origin, const char *text,
                             kw_node *node, kw_error *error) {
    return read_aside(problem, graph, origin, text, node, NULL, error);
}

kw_status kw_problem_number(const kw_problem *problem, const char *origin, const char *text, double *value,
                            kw_error *error) {
    kw_graph *graph = kw_graph_copy(problem->graph);
    if (!graph)
        return KW_FAIL_MEMORY(error);
    kw_status status = read_aside(problem, graph, origin, text, NULL, value, error);
    kw_graph_destroy(graph);
    return status;
}
