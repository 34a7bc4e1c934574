#include "solver/galerkin/sampler.h"

kw_status kw_sampler_create(kw_arena *arena, kw_graph *graph, const kw_layout *layout, const char *variable,
                            int capacity, kw_sampler *sampler, kw_error *error) {
    *sampler = (kw_sampler){.arena = arena,
                            .graph = graph,
                            .layout = layout,
                            .variable = variable,
                            .nodes = KW_NEW(arena, kw_node, capacity),
                            .programs = KW_NEW(arena, const kw_program *, layout->frame_count)};
    return sampler->nodes && sampler->programs ? KW_OK : KW_FAIL_MEMORY(error);
}

int kw_sampler_add(kw_sampler *sampler, kw_node node) {
    if (node == KW_ZERO)
        return -1;
    for (int slot = 0; slot < sampler->count; slot++)
        if (sampler->nodes[slot] == node)
            return slot;
    sampler->nodes[sampler->count] = node;
    return sampler->count++;
}

static kw_status program_of(kw_sampler *sampler, int stretch, const kw_program **program, kw_error *error) {
    int frame = sampler->layout->stretches[stretch].frame;
    if (!sampler->programs[frame]) {
        kw_node *local = KW_NEW(sampler->arena, kw_node, sampler->count);
        if (!local)
            return KW_FAIL_MEMORY(error);
        for (int slot = 0; slot < sampler->count; slot++)
            local[slot] = kw_layout_localise(sampler->layout, sampler->graph, frame, sampler->nodes[slot]);
        KW_TRY(kw_program_compile(sampler->arena, sampler->graph, sampler->count, local, 0, NULL,
                                  &sampler->programs[frame], error));
    }
    *program = sampler->programs[frame];
    return KW_OK;
}

kw_status kw_sampler_run(kw_sampler *sampler, int stretch, int count, const double *d, double *values,
                         kw_error *error) {
    const kw_program *program = NULL;
    KW_TRY(program_of(sampler, stretch, &program, error));
    return kw_program_run(program, (size_t)count, d, NULL, values, error);
}

kw_status kw_sampler_rounding(kw_sampler *sampler, int stretch, int count, const double *d, double *bounds,
                              kw_error *error) {
    const kw_program *program = NULL;
    KW_TRY(program_of(sampler, stretch, &program, error));
    return kw_program_rounding(program, (size_t)count, d, NULL, bounds, error);
}

kw_status kw_sampler_refuse(const kw_sampler *sampler, int stretch, kw_node node, double d, kw_error *error) {
    const kw_stretch *within = &sampler->layout->stretches[stretch];
    kw_node local = kw_layout_localise(sampler->layout, sampler->graph, within->frame, node);
    KW_TRY(kw_graph_status(sampler->graph, error));
    char cause[200];
    kw_explain_failure(sampler->graph, local, d, cause, sizeof cause);
    return KW_FAIL(error, KW_UNMET, "a coefficient is not a finite real number at %s = %.8g: %s",
                   sampler->variable, within->origin + d, cause);
}
