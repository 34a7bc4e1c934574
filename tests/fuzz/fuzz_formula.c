/* Any text is refused at a place inside it, or gives a formula that survives all that a solver does to one.
 */
#include "tests/fuzz/fuzz.h"

#include "solver/formula/calculus.h"
#include "solver/formula/landmarks.h"
#include "solver/formula/parse.h"
#include "solver/formula/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void evaluate(kw_arena *arena, kw_graph *graph, kw_node node) {
    enum {
        POINTS = 7
    };
    const double x[POINTS] = {0.37, 0, 1, -2.5, 1e-100, 750, 1e100};
    double values[POINTS], bounds[POINTS];
    char text[100];
    const kw_program *program;
    if (kw_program_compile(arena, graph, 1, &node, 0, NULL, &program, NULL) != KW_OK)
        return;
    require(kw_program_run(program, POINTS, x, NULL, values, NULL) == KW_OK, "a program runs");
    require(kw_program_rounding(program, POINTS, x, NULL, bounds, NULL) == KW_OK, "rounding is bounded");
    for (int p = 0; p < POINTS; p++)
        require(!(bounds[p] < 0), "a rounding bound is not negative");
    kw_explain_failure(graph, node, 0, text, sizeof text);
    kw_enclose(graph, node, 0.25, 0.5, bounds);
    require(!(bounds[0] > bounds[1]), "an enclosure is in order");
}

static void survey(kw_arena *arena, kw_graph *graph, kw_node node, double from, double to) {
    kw_landmarks found;
    if (kw_landmarks_find(arena, graph, 1, &node, from, to, &found, NULL) != KW_OK)
        return;
    require(from <= found.searched[0] && found.searched[0] <= found.searched[1] && found.searched[1] <= to,
            "the searched range is part of the one asked for");
    for (int k = 0; k < found.count; k++) {
        kw_landmark item = found.items[k];
        require(item.x >= (k ? found.items[k - 1].x : from) && item.x <= to,
                "landmarks ascend within the range");
        require(item.kind != KW_LANDMARK_FEATURE || (item.width > 0 && isfinite(item.width)),
                "a feature has a width");
    }
}

/* The length of the text chooses among a formula, an equation and a condition, and among domains. */
static void read_and_use(kw_graph *graph, const char *text, size_t size) {
    const double domains[][2] = {{0, 1}, {-2, 3}, {0, 10}, {0, INFINITY}, {-INFINITY, INFINITY}};
    const double *domain = domains[size % 5];
    const kw_name names[] = {
        {.text = "x", .node = KW_X},
        {.text = "a", .node = kw_constant(graph, 3)},
        {.text = "E", .node = kw_eigenvalue(graph)},
        {.text = "u", .kind = KW_NAME_UNKNOWN},
        {.text = "f",
         .kind = KW_NAME_FUNCTION,
         .node = kw_divide(graph, kw_unary(graph, KW_OP_ABS, KW_X), KW_X)},
    };
    kw_scope scope = {.names = names, .name_count = 5, .ends = size % 7 ? NULL : domain};
    kw_node node;
    size_t offset = 0;
    kw_error error = {0};
    kw_status status =
        (size % 4 ? kw_parse_formula : kw_parse_equation)(graph, &scope, text, &node, &offset, &error);
    if (status != KW_OK) {
        check_refusal(status, &error);
        require(offset <= strlen(text), "the place of a mistake is in the text");
        return;
    }
    kw_arena arena = {0};
    survey(&arena, graph, node, domain[0], domain[1]);
    node = kw_expand_primes(graph, node);
    evaluate(&arena, graph, node);
    evaluate(&arena, graph, kw_partial(graph, kw_derivative(graph, node), kw_unknown(graph, 0, 1)));
    evaluate(&arena, graph, kw_recentre(graph, node, (double)(size % 2)));
    kw_arena_release(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup(size ? (const char *)data : "", size);
    kw_graph *graph = kw_graph_create();
    require(text && graph, "there is memory");
    read_and_use(graph, text, size);
    kw_graph_destroy(graph);
    free(text);
    return 0;
}
