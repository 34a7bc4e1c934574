/* Spectrum slicing: what its steps share.
 *
 * Every inertia count tightens a bracket around each eigenvalue. States that share a bracket form a group.
 * Counts cut a group until it is one state, or a cluster that is narrow beside its distance from the rest.
 * Inverse iteration then finds the group's vectors. It is finished when the residuals place its values
 * between the brackets of its neighbours, which proves the indices and bounds the errors (Kato–Temple).
 *
 * Where guesses or the trend of the spectrum say where the states are, scouting finds them first. A few
 * counts then prove many states at once, and the brackets mend only what went astray. */
#ifndef KW_PENCIL_SLICING_H
#define KW_PENCIL_SLICING_H

#include "lib/fail.h"
#include "solver/pencil/lanes.h"
#include "solver/pencil/pencil.h"
#include "solver/pencil/pivoted.h"

/* A count is trusted this many times the noise away from an eigenvalue. */
#define KW_NOISE_MARGIN 4.0
/* Growth in LDLᵀ up to this counts as ordinary rounding. */
#define KW_HARMLESS_GROWTH 30.0
/* A count from factors that grew by more than this is not used, if another will do. */
#define KW_COUNT_GROWTH 1e6

typedef enum kw_stage {
    KW_UNSTARTED,
    KW_SCOUTED,   /* has a candidate, whose index is yet to be proved */
    KW_NARROWING, /* waits for its bracket to shrink to `target_width` */
    KW_AIMED,     /* has the shift for its next pass */
    KW_ITERATED,  /* has a value and a residual that are yet to be judged */
    KW_FINISHED
} kw_stage;

typedef struct kw_state {
    kw_stage stage;
    bool has_vector, pivoted;
    int passes, strays;
    double target_width, shift;
    double value, error;
    double residual, last_residual, noise, growth;
    kw_vector vector;
    kw_vector source; /* in a cluster: (A - σB) vector = kw_shift_size(σ) B source */
} kw_state;

/* States begin..end - 1. */
typedef struct kw_group {
    int begin, end;
} kw_group;

/* Asks for counts at `points` shifts between `low` and `high`, or at `low` if the two are equal. */
typedef struct kw_cut {
    double low, high;
    int points;
} kw_cut;

/* States that share a factorisation call, one to a lane. No other eigenvalue is expected between a member's
 * `below` and `above`. */
typedef struct kw_batch {
    int count;
    int members[KW_MOST_LANES];
    double below[KW_MOST_LANES], above[KW_MOST_LANES];
} kw_batch;

typedef struct kw_slicing {
    kw_arena *arena;
    const kw_rows *rows;
    const kw_pencil_request *request;
    const double *guesses; /* the request's, until they prove to be misleading */
    kw_lanes lanes;
    kw_pivoted lu;
    /* Neighbours of the wanted states are tracked too, since a cluster may reach past the request. States
     * are numbered from the first tracked one, whose index in the spectrum is `base`. */
    int base, tracked;
    kw_group wanted;
    int frontier; /* wanted states from this one on are left for later */
    kw_state *states;
    double *low, *high; /* low[k] <= λ_k < high[k], for k = -1..tracked */
    kw_cut *cuts;
    int cut_count;
    kw_group *ready; /* the groups of the next pass */
    int ready_count;
    int round;
    double reaches[2];   /* the next steps down and up, where a bracket is open */
    double growth_limit; /* for counts */
    uint64_t seed;
    kw_vector start; /* shared by the single states */
} kw_slicing;

/* slicing.c. The pairs go in `arena`. */
kw_status kw_slice(kw_arena *arena, const kw_rows *rows, const kw_kernel *kernel,
                   const kw_pencil_request *request, kw_eigenpairs *pairs, kw_error *error);

/* brackets.c */
/* Takes in a lane's count, unless its factors grew too much. */
bool kw_brackets_record_lane(kw_slicing *slicing, int lane);
/* If the residuals of a group's states show as many distinct eigenvalues in its bracket as it holds, each
 * state gets its own narrow bracket. */
void kw_brackets_confirm(kw_slicing *slicing, kw_group group);
void kw_brackets_ask(kw_slicing *slicing, double low, double high, int points);
void kw_brackets_ask_at(kw_slicing *slicing, double shift);
/* Takes the counts that were asked for, and more if lanes are spare. */
void kw_brackets_cut(kw_slicing *slicing);
/* The distance from [least, greatest] to the brackets of the group's neighbours; negative if they meet. */
double kw_brackets_gap(const kw_slicing *slicing, kw_group group, double least, double greatest);

/* plan.c. Finishes the group, asks for counts, or adds it to `ready`. */
void kw_plan_group(kw_slicing *slicing, kw_group group);
/* The residual at which a state has converged, `gap` away from other groups. */
double kw_plan_target(const kw_slicing *slicing, const kw_state *state, double gap);

/* scout.c. Finds candidates for the states from *next on, and moves *next as far as it could see. */
kw_status kw_scout(kw_slicing *slicing, int *next, kw_error *error);

/* iterate.c. One pass for single states, each at its `shift`, and one for each ready group. */
kw_status kw_iterate_singles(kw_slicing *slicing, const kw_batch *batch, kw_error *error);
kw_status kw_iterate_ready(kw_slicing *slicing, kw_error *error);

/* ritz.c. Turns the states' vectors and sources into Ritz pairs with residuals. */
kw_status kw_rayleigh_ritz(const kw_rows *rows, int count, kw_state *states, kw_error *error);

/* orthogonalise.c. For the wanted states, once all are finished. */
kw_status kw_orthogonalise(kw_slicing *slicing, kw_error *error);

static inline kw_status kw_slicing_poll(const kw_slicing *slicing, kw_error *error) {
    const kw_pencil_request *request = slicing->request;
    if (request->interrupted && request->interrupted(request->context))
        return KW_FAIL(error, KW_INTERRUPTED, "interrupted");
    return KW_OK;
}

/* fmin and fmax are calls, for the sake of NaN. */
static inline double kw_lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double kw_greater(double a, double b) {
    return a > b ? a : b;
}

static inline void kw_batch_add(kw_batch *batch, int member, double below, double above) {
    batch->members[batch->count] = member;
    batch->below[batch->count] = below;
    batch->above[batch->count++] = above;
}

static inline double kw_batch_gap(const kw_batch *batch, int lane, double value) {
    return kw_lesser(value - batch->below[lane], batch->above[lane] - value);
}

/* An eigenvalue lies this near the state's value. */
static inline double kw_state_radius(const kw_state *state) {
    return state->residual + KW_NOISE_MARGIN * state->noise;
}

/* Drops a candidate, and keeps its memory. */
static inline void kw_state_forget(kw_state *state) {
    *state = (kw_state){.vector = state->vector, .source = state->source};
}

#endif
