/* Any bytes are refused with a message, or give a problem that its own recipe makes again. */
#include "tests/fuzz/fuzz.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char rows[] = "0 9 1\n1 4 2\n2 1 3\n3 0 4\n4 1 5\n5 4 6\n6 9 7\n";
    serve_as_every_file(rows, sizeof rows - 1);
    kw_recipe recipe = {.text = size ? (const char *)data : "", .text_size = size};
    kw_problem *problem = NULL, *again = NULL;
    kw_error error = {0};
    kw_status status = kw_problem_create(&recipe, &problem, &error);
    if (status != KW_OK) {
        check_refusal(status, &error);
        require(problem == NULL, "a refusal hands out no problem");
        return 0;
    }
    double domain[2], domain_again[2];
    kw_problem_domain(problem, domain);
    require(domain[0] < domain[1], "a domain ascends");
    require(kw_problem_create(kw_problem_recipe(problem), &again, &error) == KW_OK, error.message);
    kw_problem_domain(again, domain_again);
    require(domain[0] == domain_again[0] && domain[1] == domain_again[1] &&
                strcmp(kw_problem_title(problem), kw_problem_title(again)) == 0,
            "a recipe makes the same problem");
    kw_problem_destroy(again);
    kw_problem_destroy(problem);
    return 0;
}
