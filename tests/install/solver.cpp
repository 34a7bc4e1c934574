// A C++ program that uses both libraries.
#include <knotwave/solver.h>
#include <knotwave/spline.h>
#include <knotwave/study.h>

#include <cmath>
#include <iostream>

int main() {
    kw_problem *problem = nullptr;
    kw_result *result = nullptr;
    kw_error error;
    kw_status status = kw_problem_parse("{potential: 0, domain: [0, pi]}", &problem, &error);
    if (status == KW_OK)
        status = kw_solve(problem, nullptr, &result, &error);
    if (status != KW_OK)
        std::cerr << error.message << '\n';
    bool right = status == KW_OK && std::abs(kw_result_eigenvalue(result, 1) - 2) < 1e-9 &&
                 std::abs(kw_uniform_condition(4) - 3) < 1e-14;
    kw_result_destroy(result);
    kw_problem_destroy(problem);
    return right ? 0 : 1;
}
