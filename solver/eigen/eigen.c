#include "solver/eigen/eigen.h"

#include "solver/eigen/spectrum.h"
#include "solver/galerkin/fixed_mesh.h"

#include <math.h>

static kw_status check_tolerance(const kw_model *model, const kw_round *round) {
    double tolerance = model->problem->tolerance;
    const kw_verdict *worst = NULL;
    for (const kw_verdict *each = round->verdicts + round->begin; each < round->verdicts + round->end; each++)
        if (!(each->error <= tolerance * each->scale) &&
            (!worst || each->error / each->scale > worst->error / worst->scale))
            worst = each;
    if (!worst)
        return KW_OK;
    const char *cause = worst->rounding > worst->error / 4 ? "it is beyond double precision for this problem"
                                                           : "finer meshes no longer improve the levels";
    return KW_FAIL(model->error, KW_UNMET,
                   "the tolerance %g was not reached: %s. State %d has a relative error of %.1e", tolerance,
                   cause, round->first + (int)(worst - round->verdicts), worst->error / worst->scale);
}

static kw_status solve_adaptively(kw_model *model, kw_spectrum *spectrum) {
    const kw_problem *problem = model->problem;
    if (problem->states.kind == KW_STATES_ALL)
        return KW_FAIL_AT(
            problem, problem->states.place, model->error, KW_INVALID,
            "`all` is the whole spectrum of a fixed basis; give `basis` its `intervals` or `knots`");
    KW_TRY(kw_spectrum_find(model, problem->states, problem->tolerance, model->request->eigenfunctions,
                            spectrum));
    KW_TRY(kw_round_publish(model, &spectrum->search.target, &spectrum->search.round));
    KW_TRY(check_tolerance(model, &spectrum->search.round));
    return kw_spectrum_check_count(spectrum);
}

kw_status kw_eigen_solve(const kw_problem *problem, const kw_request *request, kw_result *result,
                         kw_error *error) {
    result->continuum = INFINITY;
    kw_model *model = KW_NEW(&result->arena, kw_model, 1);
    if (!model)
        return KW_FAIL_MEMORY(error);
    KW_TRY(kw_model_create(problem, request, result, model, error));
    kw_continuum continuum = kw_continuum_of(model);
    result->continuum = continuum.threshold;
    result->continuum_is_a_bound = continuum.inexact;
    if (kw_basis_is_fixed(&problem->basis))
        return kw_solve_on_fixed_basis(model);
    kw_spectrum spectrum = {0};
    kw_status status = solve_adaptively(model, &spectrum);
    kw_spectrum_release(&spectrum);
    return status;
}
