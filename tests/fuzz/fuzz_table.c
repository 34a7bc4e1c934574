/* Any bytes are refused with a message, or give a potential with finite values over its range. */
#include "tests/fuzz/fuzz.h"

#include "solver/formula/program.h"
#include "solver/problem/problem.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const texts[] = {
        "potential: {table: v.dat}",
        "potential: {table: v.dat, order: 2}",
        "potential: {table: v.dat, columns: [3, 2]}",
    };
    serve_as_every_file(size ? (const char *)data : "", size);
    kw_problem *problem = NULL;
    kw_error error = {0};
    kw_status status = kw_problem_parse(texts[size % 3], &problem, &error);
    if (status != KW_OK) {
        check_refusal(status, &error);
        return 0;
    }
    const double *ends = problem->domain, points[] = {ends[0], ends[0] / 2 + ends[1] / 2, ends[1]};
    require(ends[0] < ends[1] && isfinite(ends[0]) && isfinite(ends[1]), "a table has a finite range");
    for (int p = 0; p < 3; p++)
        require(isfinite(kw_evaluate(problem->graph, problem->potential[0], points[p])),
                "a table's values are finite");
    kw_problem_destroy(problem);
    return 0;
}
