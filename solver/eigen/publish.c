/* From a round to the result that the caller sees. */
#include "solver/eigen/functions.h"

#include <math.h>

static kw_status publish_levels(const kw_model *model, const kw_round *round) {
    kw_result *result = model->result;
    int count = round->end - round->begin, unknowns = model->working.unknowns;
    double *weights = KW_NEW(model->arena, double, unknowns > 1 ? count * unknowns : 0);
    result->levels = KW_NEW(model->arena, kw_level, count);
    if (!weights || !result->levels)
        return KW_FAIL_MEMORY(model->error);
    for (int n = 0; n < count; n++) {
        int s = round->begin + n;
        const kw_verdict *verdict = &round->verdicts[s];
        kw_level *levels = result->levels;
        levels[n] = (kw_level){.index = round->first + s,
                               .value = verdict->value,
                               .error = verdict->error,
                               .function_error = round->states.amplitudes ? verdict->function_error : NAN,
                               .cluster = verdict->cluster,
                               .turn = verdict->turn,
                               .channel_weights = unknowns > 1 ? weights + n * unknowns : NULL};
        for (int j = 0; j < unknowns && unknowns > 1; j++)
            weights[n * unknowns + j] = round->measures.channels[j * round->states.stride + s];
        /* Levels that agree to rounding may come out in any order. */
        for (int i = n; i > 0 && levels[i].value < levels[i - 1].value; i--) {
            levels[i].value = levels[i - 1].value;
            levels[i - 1].value = verdict->value;
        }
    }
    result->level_count = count;
    return KW_OK;
}

static kw_status publish_basis(const kw_model *model, const kw_round *round) {
    kw_result *result = model->result;
    const kw_mesh *mesh = &round->mesh;
    double *points = KW_NEW(model->arena, double, 2 * mesh->count + 1);
    if (!points)
        return KW_FAIL_MEMORY(model->error);
    int count = 0;
    for (int i = 0; i < 2 * mesh->count; i++) {
        const kw_cell *cell = &mesh->cells[i / 2];
        bool knot = i % 2 ? i + 1 == 2 * mesh->count || cell[1].joint == KW_JOINT_CUT
                          : i == 0 || cell->joint != KW_JOINT_NONE;
        double x = fmin(fmax(cell->origin + (i % 2 ? cell->to : cell->from), model->problem->domain[0]),
                        model->problem->domain[1]);
        if (knot && (count == 0 || x > points[count - 1]))
            points[count++] = x;
    }
    result->breakpoints = points;
    result->intervals = count - 1;
    result->order = round->discrete.space.order;
    result->size = round->discrete.numbering.size;
    return KW_OK;
}

static kw_status copy_band(const kw_model *model, const kw_band *band, kw_band *copy) {
    size_t count = (size_t)band->columns * (size_t)band->stride;
    *copy = *band;
    copy->data = kw_arena_grow(model->arena, band->data, count, count, sizeof(double));
    return copy->data ? KW_OK : KW_FAIL_MEMORY(model->error);
}

static kw_status publish_ends(const kw_model *model, const kw_round *round) {
    kw_result *result = model->result;
    for (int side = 0; side < 2; side++) {
        const kw_end *end = kw_outer_end(model, side);
        double x = result->breakpoints[side ? result->intervals : 0];
        bool cut = round->cuts ? round->cuts[side ? 2 * model->segment_count - 1 : 0].applied
                               : x != kw_end_x(model, end);
        result->ends[side] = cut && end->kind != KW_END_REGULAR
                                 ? kw_model_text(model, "%s (the mesh ends at %.4g)", end->text, x)
                                 : end->text;
        if (!result->ends[side])
            return KW_FAIL_MEMORY(model->error);
    }
    return KW_OK;
}

/* Where levels coincide any mixture is an eigenfunction, so there is nothing to warn of. */
static kw_status warn_of_clusters(const kw_model *model, const kw_target *target) {
    kw_result *result = model->result;
    const kw_level *worst = NULL, *levels = result->levels;
    for (int s = 0; s < result->level_count; s++)
        if (kw_level_stands_apart(result, s) && levels[s].turn > (worst ? worst->turn : target->tolerance))
            worst = &levels[s];
    if (!worst)
        return KW_OK;
    return kw_result_warn(result, model->error,
                          "the eigenfunctions of close levels meet the tolerance only as a subspace: each "
                          "alone may hold up to %.1e of its neighbour (state %d)",
                          worst->turn, worst->index);
}

/* Whether the first level left out is close to the last one, beside the gap below that one's cluster. */
static bool splits_cluster(const kw_round *round) {
    if (round->end >= round->states.count)
        return false;
    const kw_verdict *last = &round->verdicts[round->end - 1], *below = last;
    while (below > round->verdicts && below->cluster == last->cluster)
        below--;
    double gap = last[1].value - last->value;
    return gap < 1e-4 * last->scale &&
           (below->cluster == last->cluster || gap < 1e-2 * (last->value - below->value));
}

static kw_status warn_of_functions(const kw_model *model, const kw_target *target, const kw_round *round) {
    kw_result *result = model->result;
    const kw_functions *functions = result->functions;
    const kw_level *worst = result->levels;
    for (const kw_level *level = result->levels; level < result->levels + result->level_count; level++)
        worst = level->function_error > worst->function_error ? level : worst;
    if (worst->function_error > target->tolerance)
        KW_TRY(kw_result_warn(
            result, model->error,
            "the eigenfunctions are right only to %.1e of their largest value (state %d), not to the "
            "tolerance%s",
            fmin(worst->function_error, 1), worst->index,
            worst->cluster == round->verdicts[round->end - 1].cluster && splits_cluster(round)
                ? ". The next level is very close; with all of its cluster asked for, they are "
                  "refined as a subspace"
                : ""));
    KW_TRY(warn_of_clusters(model, target));
    if (!functions->factor.grows)
        return KW_OK;
    return kw_result_warn(
        result, model->error,
        "the eigenfunctions grow as the weight fades, so it is their product with the root of the "
        "weight that meets the tolerance; outside [%.4g, %.4g] they are not known",
        result->breakpoints[0], result->breakpoints[result->intervals]);
}

kw_status kw_round_publish(kw_model *model, const kw_target *target, const kw_round *round) {
    kw_result *result = model->result;
    KW_TRY(publish_levels(model, round));
    KW_TRY(publish_basis(model, round));
    KW_TRY(publish_ends(model, round));
    if (model->request->matrices) {
        KW_TRY(copy_band(model, &round->discrete.a, &result->a));
        KW_TRY(copy_band(model, &round->discrete.b, &result->b));
        for (size_t i = 0; i < (size_t)result->a.columns * (size_t)result->a.stride; i++)
            result->a.data[i] += round->shift * result->b.data[i];
    }
    if (result->level_count == 0)
        return KW_OK;
    KW_TRY(kw_functions_keep(model, round));
    return target->functions ? warn_of_functions(model, target, round) : KW_OK;
}
