/* A problem's life: made from a recipe or from another problem, shared, and destroyed. */
#include "solver/problem/names.h"
#include "solver/problem/tabulated.h"

#include <stdlib.h>
#include <string.h>

/* The problem's and its source's memory are one, and last as long as either has an owner. */
typedef struct problem_with_source {
    kw_problem_source source;
    kw_problem problem;
} problem_with_source;

static void release(kw_problem_source *source) {
    while (source && atomic_fetch_sub_explicit(&source->references, 1, memory_order_acq_rel) == 1) {
        kw_problem_source *parent = source->parent;
        kw_graph_destroy(source->graph);
        kw_release_tables(source);
        kw_arena_release(&source->arena);
        free(source);
        source = parent;
    }
}

static kw_problem *allocate(void) {
    problem_with_source *both = calloc(1, sizeof *both);
    if (!both)
        return NULL;
    atomic_init(&both->source.references, 1);
    both->problem.source = &both->source;
    return &both->problem;
}

static kw_status read_text(kw_problem_source *source, const kw_recipe *recipe, kw_error *error) {
    const char *path = recipe->path, *slash = path ? strrchr(path, '/') : NULL;
    const char *name = source->text.name = kw_arena_copy_text(&source->arena, path ? path : "problem");
    size_t folder_size = recipe->folder ? strlen(recipe->folder) : slash ? (size_t)(slash - path) + 1 : 0;
    source->folder = kw_arena_grow(&source->arena, recipe->folder ? recipe->folder : name,
                                   name ? folder_size : 0, folder_size + 1, 1);
    if (!name || !source->folder)
        return KW_FAIL_MEMORY(error);
    if (recipe->text) {
        size_t size = recipe->text_size ? recipe->text_size : strlen(recipe->text);
        if (size > KW_MAX_FILE_BYTES)
            return KW_FAIL(error, KW_INVALID, "%s: the text is larger than the limit of %d MB", name,
                           KW_MAX_FILE_BYTES >> 20);
        KW_TRY(kw_text_decode(&source->arena, name, recipe->text, size, &source->text, error));
    } else if (path) {
        KW_TRY(kw_text_load(&source->arena, name, KW_MAX_FILE_BYTES, &source->text, error));
    }
    return source->text.chars ? kw_document_read(source, -1, &source->root, error) : KW_OK;
}

static kw_status build(kw_problem *problem, size_t setting_count, const kw_setting *settings,
                       kw_error *error) {
    kw_problem_source *source = problem->source;
    bool is_malformed =
        source->root && source->root->kind != KW_ITEM_MAP && source->root->kind != KW_ITEM_NOTHING;
    if (!is_malformed) /* else the reader says so */
        KW_TRY(kw_document_apply(source, setting_count, settings, error));
    if (!(problem->graph = source->graph = kw_graph_create()))
        return KW_FAIL_MEMORY(error);
    kw_reader reader = {.source = source,
                        .arena = &source->arena,
                        .graph = problem->graph,
                        .problem = problem,
                        .error = error};
    KW_TRY(kw_read_problem(&reader));
    source->recipe = (kw_recipe){.path = source->text.chars ? source->text.name : NULL,
                                 .text = source->text.chars,
                                 .text_size = source->text.size,
                                 .settings = source->settings,
                                 .setting_count = (size_t)source->setting_count};
    return kw_add_tables_to_recipe(source, error);
}

static kw_status hand_over(kw_problem *made, kw_status status, kw_problem **problem) {
    if (status != KW_OK)
        kw_problem_destroy(made);
    *problem = status == KW_OK ? made : NULL;
    return status;
}

kw_status kw_problem_create(const kw_recipe *recipe, kw_problem **problem, kw_error *error) {
    if (!recipe)
        return hand_over(NULL, KW_FAIL(error, KW_INVALID, "the recipe is NULL"), problem);
    kw_problem *made = allocate();
    if (!made)
        return hand_over(NULL, KW_FAIL_MEMORY(error), problem);
    kw_status status = read_text(made->source, recipe, error);
    if (status == KW_OK)
        status = build(made, recipe->setting_count, recipe->settings, error);
    return hand_over(made, status, problem);
}

kw_status kw_problem_load(const char *path, kw_problem **problem, kw_error *error) {
    return kw_problem_create(&(kw_recipe){.path = path}, problem, error);
}

kw_status kw_problem_parse(const char *text, kw_problem **problem, kw_error *error) {
    return kw_problem_create(&(kw_recipe){.text = text}, problem, error);
}

kw_status kw_problem_derive(const kw_problem *problem, size_t setting_count, const kw_setting *settings,
                            kw_problem **derived, kw_error *error) {
    if (!problem)
        return hand_over(NULL, KW_FAIL(error, KW_INVALID, "the problem is NULL"), derived);
    kw_problem *made = allocate();
    if (!made)
        return hand_over(NULL, KW_FAIL_MEMORY(error), derived);
    kw_problem_source *source = made->source, *parent = kw_problem_retain(problem)->source;
    source->parent = parent;
    source->text = parent->text;
    source->folder = parent->folder;
    source->settings = parent->settings;
    source->setting_count = parent->setting_count;
    source->root = parent->root;
    return hand_over(made, build(made, setting_count, settings, error), derived);
}

kw_problem *kw_problem_retain(const kw_problem *problem) {
    atomic_fetch_add_explicit(&problem->source->references, 1, memory_order_relaxed);
    return &((problem_with_source *)problem->source)->problem;
}

void kw_problem_destroy(kw_problem *problem) {
    if (problem)
        release(problem->source);
}

const kw_recipe *kw_problem_recipe(const kw_problem *problem) {
    return &problem->source->recipe;
}

const char *kw_problem_title(const kw_problem *problem) {
    return problem->title;
}

const char *kw_problem_variable(const kw_problem *problem) {
    return problem->variable;
}

const char *kw_problem_eigenvalue(const kw_problem *problem) {
    return problem->eigenvalue;
}

const char *kw_problem_unknown(const kw_problem *problem, int index) {
    return index >= 0 && index < problem->unknown_count ? problem->unknowns[index] : NULL;
}

const char *kw_problem_parameter(const kw_problem *problem, int index, double *value) {
    const kw_names *names = problem->source->names;
    for (int i = 0; i < names->count && index >= 0; i++) {
        const kw_definition *definition = &names->definitions[i];
        if (definition->role != KW_ROLE_PARAMETER || index-- > 0)
            continue;
        if (value)
            *value = definition->number;
        return definition->text;
    }
    return NULL;
}

void kw_problem_domain(const kw_problem *problem, double domain[2]) {
    memcpy(domain, problem->domain, sizeof problem->domain);
}

const char *kw_problem_energy_unit(const kw_problem *problem) {
    return problem->energy_unit;
}

const char *kw_problem_length_unit(const kw_problem *problem) {
    return problem->length_unit;
}
