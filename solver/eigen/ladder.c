#include "solver/eigen/ladder.h"

#include <math.h>

enum {
    DENSE_RUNGS = 141
};

static kw_status allocate(const kw_model *model, int count, kw_ladder *ladder) {
    *ladder = (kw_ladder){0, KW_NEW(model->arena, double, count),
                          KW_NEW(model->arena, kw_medium, count * model->profile.channels),
                          KW_NEW(model->arena, kw_reading, count)};
    return ladder->d && ladder->media && ladder->readings ? KW_OK : KW_FAIL_MEMORY(model->error);
}

/* Rungs at first, first * step, ..., or at their reciprocals towards a finite end. */
static kw_status sample(kw_model *model, const kw_end *end, int count, double first, double step,
                        kw_ladder *ladder) {
    const kw_stretch *within = &model->layout->stretches[end->stretch];
    KW_TRY(allocate(model, count, ladder));
    double far = first;
    for (int i = 0; i < count; i++) {
        double d = kw_end_offset(model, end, isfinite(kw_end_x(model, end)) ? 1 / far : far);
        if (d > within->edges[0] && d < within->edges[1])
            ladder->d[ladder->count++] = d;
        far *= step;
    }
    KW_TRY(kw_profile_sample(&model->profile, model->arena, end->stretch, ladder->count, ladder->d,
                             ladder->media, ladder->readings, model->error));
    /* A level is the ratio of the potential to the weight, which is lost if both near overflow. */
    int channels = model->profile.channels;
    for (int i = 0; i < ladder->count; i++) {
        const kw_medium *lowest = &ladder->media[i * channels];
        ladder->readings[i].valid &= lowest->w * fmin(1, ladder->d[i] * ladder->d[i]) < 1e100;
        ladder->readings[i].valid &= !isnan(ladder->readings[i].noise);
    }
    return KW_OK;
}

kw_status kw_ladder_dense(kw_model *model, const kw_end *end, kw_ladder *ladder) {
    return sample(model, end, DENSE_RUNGS, 1e-30, sqrt(10), ladder);
}

/* How many rungs there are up to the last of KW_RUNGS valid ones in a row; 0 if there is no such run. */
static int last_valid_run(const kw_ladder *ladder) {
    int run = 0, last = 0;
    for (int i = 0; i < ladder->count; i++) {
        run = ladder->readings[i].valid ? run + 1 : 0;
        last = run >= KW_RUNGS ? i + 1 : last;
    }
    return last;
}

kw_status kw_ladder_climb(kw_model *model, kw_end *end, kw_ladder *ladder) {
    KW_TRY(sample(model, end, KW_RUNGS, 1e28, 1e6, ladder));
    if (last_valid_run(ladder) == 0) {
        KW_TRY(kw_ladder_dense(model, end, ladder));
        int skipped = last_valid_run(ladder) - KW_RUNGS, invalid = 0;
        while (invalid + 1 < ladder->count && ladder->readings[invalid].valid)
            invalid++;
        while (invalid + 1 < ladder->count && !ladder->readings[invalid + 1].valid &&
               fabs(log10(fabs(ladder->d[invalid + 1]))) < fabs(log10(fabs(ladder->d[invalid]))))
            invalid++;
        if (skipped < 0)
            return kw_profile_refuse(&model->profile, end->stretch, ladder->d[invalid], model->error);
        *ladder = (kw_ladder){KW_RUNGS, ladder->d + skipped,
                              ladder->media + skipped * model->profile.channels, ladder->readings + skipped};
    }
    end->reach = end->tail_reach = fabs(ladder->d[KW_RUNGS - 1]);
    return KW_OK;
}

void kw_ladder_evaluate(const kw_model *model, const kw_end *end, const kw_ladder *ladder, kw_node node,
                        int power, double values[KW_RUNGS]) {
    int frame = model->layout->stretches[end->stretch].frame;
    kw_node local = kw_layout_localise(model->layout, model->graph, frame, node);
    for (int i = 0; i < KW_RUNGS; i++) {
        values[i] = node == KW_ZERO ? 0 : kw_evaluate(model->graph, local, ladder->d[i]);
        for (int n = 0; n < power; n++)
            values[i] *= ladder->d[i];
    }
}
