/* Gathers the conditions of both ends, stated or implied, and rewrites them for the working form's end values
 * and fluxes. */
#include "solver/eigen/clauses.h"
#include "solver/eigen/elimination.h"
#include "solver/eigen/gauge.h"
#include "solver/eigen/weak_conditions.h"

typedef struct gatherer {
    kw_model *model;
    int m, unknowns, half; /* half = m * unknowns: the end values of one side */
    double *rows;
    double *sizes; /* for each entry of the row in hand, the sum of its terms' sizes */
    int count;     /* it may pass 2 * half, and then the rows are not kept */
    /* For each side, once needed: a row for each jet of order m or more, in terms of f, z and λz. */
    double *high_jets[2];
    double slopes[2], scales[2]; /* u = scale v, and u' = scale (v' + slope v) */
    bool *mentioned;             /* for each side and unknown */
} gatherer;

static double *next_row(gatherer *work) {
    int size = 2 * work->half, row = work->count < size ? work->count : size;
    work->count++;
    return work->rows + row * KW_BLOCKS * size;
}

/* Solves ±flux = f for the high jets. Each row is [high jets | f | z | λz], with one side's ordering. */
static kw_status invert_fluxes(gatherer *work, int side) {
    const kw_model *model = work->model;
    int m = work->m, half = work->half, width = 4 * half;
    double *rows = KW_NEW(model->arena, double, half *width);
    int *pivots = KW_NEW(model->arena, int, half);
    if (!rows || !pivots)
        return KW_FAIL_MEMORY(model->error);
    for (int k = 0; k < m; k++) {
        kw_form flux = kw_form_flux(&model->working, k);
        KW_TRY(kw_form_status(&flux, model->error));
        for (int i = 0; i < work->unknowns; i++) {
            kw_clause clause;
            KW_TRY(kw_clause_create(model, &clause));
            kw_clause_add_flux(model, &flux, i, side, side ? 1 : -1, &clause);
            double *row = rows + (i * m + k) * width;
            row[half + i * m + k] = 1;
            for (int z = 0; z < half; z++) {
                int jet = kw_jet_index(&flux, side, z / m, z % m);
                row[z] = clause.a[jet + m];
                row[2 * half + z] = -clause.a[jet];
                row[3 * half + z] = -clause.b[jet];
            }
        }
    }
    bool finite = kw_eliminate(rows, half, width, 0, half, NULL, pivots) == half;
    for (int i = 0; i < half * width; i++)
        finite &= isfinite(rows[i]) != 0;
    if (!finite)
        return KW_FAIL_AT(
            model->problem, model->problem->boundary_place, model->error, KW_UNMET,
            "the flux at %s = %.8g is not finite, so no condition on a derivative can be applied there",
            model->problem->variable, model->problem->domain[side]);
    work->high_jets[side] = rows;
    return KW_OK;
}

static void add_to(gatherer *work, double *row, int entry, double term) {
    row[entry] += term;
    work->sizes[entry] += fabs(term);
}

/* What is left of an entry whose terms cancel is rounding. */
static void finish_row(gatherer *work, double *row) {
    for (int entry = 0; entry < KW_BLOCKS * 2 * work->half; entry++) {
        row[entry] = fabs(row[entry]) <= KW_CANCELLED * work->sizes[entry] ? 0 : row[entry];
        work->sizes[entry] = 0;
    }
}

/* Adds factor * jet of v to a row, or λ times that. */
static kw_status add_jet(gatherer *work, double *row, int side, int z, bool high, double factor, bool eigen) {
    int half = work->half, size = 2 * half;
    int fluxes = (eigen ? KW_ON_EIGEN_FLUX : KW_ON_FLUX) * size + side * half;
    int values = (eigen ? KW_ON_EIGEN_VALUE : KW_ON_VALUE) * size + side * half;
    if (!high)
        add_to(work, row, values + z, factor);
    if (!high || factor == 0)
        return KW_OK;
    if (!work->high_jets[side])
        KW_TRY(invert_fluxes(work, side));
    const double *jet = work->high_jets[side] + z * 4 * half;
    for (int i = 0; i < half; i++) {
        add_to(work, row, fluxes + i, factor * jet[half + i]);
        add_to(work, row, values + i, factor * jet[2 * half + i]);
        add_to(work, row, KW_ON_EIGEN_VALUE * size + side * half + i, factor * jet[3 * half + i]);
    }
    return KW_OK;
}

static kw_status add_clause(gatherer *work, const kw_clause *clause) {
    int m = work->m;
    double *row = next_row(work);
    for (int i = 0; i < 2 * kw_jet_count(&work->model->written); i++) {
        int jet = i / 2, derivative = jet % (2 * m), unknown = jet / (2 * m) % work->unknowns;
        int side = jet / (2 * work->half), z = unknown * m + derivative % m;
        double factor = (i % 2 ? clause->b : clause->a)[jet];
        if (factor == 0)
            continue;
        factor *= clause->sides[!side] ? work->scales[side] : 1;
        work->mentioned[side * work->unknowns + unknown] = true;
        KW_TRY(add_jet(work, row, side, z, derivative >= m, factor, i % 2));
        if (derivative == 1 && m == 1)
            KW_TRY(add_jet(work, row, side, z, false, factor * work->slopes[side], i % 2));
    }
    finish_row(work, row);
    return KW_OK;
}

/* The fluxes as written vanish at a natural end, or, with a `period` of ±1, come back at the other end. */
static kw_status add_flux_clauses(gatherer *work, int side, double period) {
    const kw_model *model = work->model;
    for (int k = 0; k < work->m; k++) {
        kw_form flux = kw_form_flux(&model->written, k);
        KW_TRY(kw_form_status(&flux, model->error));
        for (int i = 0; i < work->unknowns; i++) {
            kw_clause clause;
            KW_TRY(kw_clause_create(model, &clause));
            kw_clause_add_flux(model, &flux, i, side, 1, &clause);
            if (period != 0)
                kw_clause_add_flux(model, &flux, i, !side, -period, &clause);
            KW_TRY(add_clause(work, &clause));
        }
    }
    return KW_OK;
}

static kw_status add_periodic(gatherer *work, double period) {
    for (int z = 0; z < work->half; z++) {
        kw_clause clause;
        KW_TRY(kw_clause_create(work->model, &clause));
        clause.sides[0] = clause.sides[1] = true;
        clause.a[kw_jet_index(&work->model->written, 0, z / work->m, z % work->m)] = 1;
        clause.a[kw_jet_index(&work->model->written, 1, z / work->m, z % work->m)] = -period;
        KW_TRY(add_clause(work, &clause));
    }
    for (int side = 0; side < 2; side++)
        kw_outer_end(work->model, side)->text = period > 0 ? "periodic" : "antiperiodic";
    return add_flux_clauses(work, 0, period);
}

static kw_status append_text(const kw_model *model, kw_end *end, const char *text) {
    end->text = end->text && text ? kw_model_text(model, "%s, %s", end->text, text) : text;
    return end->text ? KW_OK : KW_FAIL_MEMORY(model->error);
}

static kw_status add_stated(gatherer *work, const kw_condition *condition) {
    kw_clause clause;
    KW_TRY(kw_clause_read(work->model, condition, &clause));
    for (int side = 0; side < 2; side++) {
        kw_end *end = kw_outer_end(work->model, side);
        if (clause.sides[side] && end->kind != KW_END_REGULAR)
            return KW_OK;
        if (clause.sides[side])
            KW_TRY(append_text(work->model, end, kw_arena_copy_text(work->model->arena, condition->text)));
    }
    return condition->natural_side >= 0 ? add_flux_clauses(work, condition->natural_side, 0)
                                        : add_clause(work, &clause);
}

/* A singular end holds what its solution needs; a regular one holds each unknown that no condition names. */
static kw_status add_implied(gatherer *work, int side) {
    const kw_model *model = work->model;
    kw_end *end = kw_outer_end(model, side);
    bool regular = end->kind == KW_END_REGULAR, untouched = !end->text;
    for (int j = 0; j < work->unknowns; j++) {
        if (regular && work->mentioned[side * work->unknowns + j])
            continue;
        end->zeros[j] = regular ? work->m : end->zeros[j];
        for (int k = 0; k < work->m; k++)
            next_row(work)[(k < end->zeros[j] || (k == 1 && end->flat) ? KW_ON_VALUE : KW_ON_FLUX) * 2 *
                               work->half +
                           side * work->half + j * work->m + k] = 1;
        const char *name = untouched && work->unknowns > 3 ? "each unknown" : model->problem->unknowns[j];
        if (regular && (name == model->problem->unknowns[j] || j == 0))
            KW_TRY(append_text(
                model, end, kw_model_text(model, work->m == 1 ? "%s = 0" : "%s = 0, with its slope", name)));
    }
    return KW_OK;
}

static kw_status read_gauge(gatherer *work) {
    const kw_model *model = work->model;
    kw_node slope = kw_add(model->graph, model->gauge.slope, model->gauge.omega_slope);
    double logarithms[2] = {0, 0};
    bool both =
        kw_outer_end(model, 0)->kind == KW_END_REGULAR && kw_outer_end(model, 1)->kind == KW_END_REGULAR;
    for (int side = 0; side < 2 && slope != KW_ZERO; side++) {
        const kw_end *end = kw_outer_end(model, side);
        if (end->kind == KW_END_REGULAR)
            work->slopes[side] = kw_value_beside(model, slope, end->site, !side);
        if (both)
            KW_TRY(kw_gauge_logarithm(
                model, end->stretch, kw_layout_inside(model->layout, end->stretch, side), &logarithms[side]));
    }
    work->scales[0] = 1;
    work->scales[1] = exp(logarithms[1] - logarithms[0]);
    return KW_OK;
}

/* A tip needs to know of a value held at zero, under which a singular coefficient is mild. */
static void note_held_values(const gatherer *work) {
    const kw_boundary *boundary = &work->model->boundary;
    for (int side = 0; side < 2; side++) {
        kw_end *end = kw_outer_end(work->model, side);
        for (int z = 0; z < work->half && end->kind == KW_END_REGULAR; z++) {
            bool held = z % work->m == 0 || end->zeros[z / work->m] > 0;
            for (int n = 0; n < boundary->free_count; n++)
                held &= boundary->basis[(side * work->half + z) * boundary->free_count + n] == 0;
            if (held)
                end->zeros[z / work->m] = z % work->m + 1;
        }
        work->model->layout->sites[end->site].tips[!side].zeros = end->zeros;
    }
}

kw_status kw_apply_conditions(kw_model *model) {
    const kw_problem *problem = model->problem;
    int m = model->working.half_order, unknowns = model->working.unknowns, size = 2 * m * unknowns;
    gatherer work = {.model = model,
                     .m = m,
                     .unknowns = unknowns,
                     .half = m * unknowns,
                     .rows = KW_NEW(model->arena, double, (size + 1) * KW_BLOCKS * size),
                     .sizes = KW_NEW(model->arena, double, KW_BLOCKS *size),
                     .mentioned = KW_NEW(model->arena, bool, 2 * unknowns)};
    if (!work.rows || !work.sizes || !work.mentioned)
        return KW_FAIL_MEMORY(model->error);
    if (problem->condition_count > 0 || problem->periodicity != KW_NOT_PERIODIC)
        KW_TRY(read_gauge(&work));
    if (problem->periodicity != KW_NOT_PERIODIC)
        KW_TRY(add_periodic(&work, problem->periodicity == KW_PERIODIC ? 1 : -1));
    for (int c = 0; c < problem->condition_count; c++)
        KW_TRY(add_stated(&work, &problem->conditions[c]));
    int stated = work.count;
    KW_TRY(add_implied(&work, 0));
    KW_TRY(add_implied(&work, 1));
    if (work.count != size)
        return KW_FAIL_AT(
            problem, problem->boundary_place, model->error, KW_INVALID,
            "a self-adjoint problem needs %d condition%s at each end, %d in all; here %d are stated, "
            "and the ends without one supply %d more",
            size / 2, size == 2 ? "" : "s", size, stated, work.count - stated);
    KW_TRY(kw_weaken_conditions(model, size, work.rows, &model->boundary));
    note_held_values(&work);
    return KW_OK;
}
