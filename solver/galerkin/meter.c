#include "solver/galerkin/meter.h"

#include "lib/element.h"
#include "lib/lanes.h"

typedef long long lane_bits __attribute__((vector_size(32)));
#define ABSOLUTE(lanes) ((kw_quad)((lane_bits)(lanes)&0x7fffffffffffffffLL))
#define LARGER(a, b) (((a) + (b) + ABSOLUTE((a) - (b))) * 0.5)

/* Residuals measure the error to within a constant; this one covers coarse cells in barriers too. */
static const double SAFETY = 1.5, SAFETY_AT_TIPS = 8;

/* A coefficient at the cell's points; slot -1 is zero. */
KW_INLINE const double *coefficient(const kw_meter *work, int slot) {
    static const double zeros[KW_RULE_MAX_POINTS];
    return slot < 0 ? zeros : kw_panel_values(work->panel, slot);
}

KW_INLINE kw_quad *jet(const kw_meter *work, int unknown, int derivative) {
    return work->jets + (unknown * (work->discrete->derivatives + 1) + derivative) * work->points;
}

/* As many points at once as it takes to hide the latency of a multiply-add. */
KW_INLINE void combine_tile(int order, int count, const double *rows, const kw_quad *coefficients,
                            kw_quad *values) {
    int stride = kw_element_stride(order);
    kw_quad sums[12];
    for (int n = 0; n < count; n++)
        sums[n] = rows[n * stride] * coefficients[0];
#pragma GCC unroll 1
    for (int i = 1; i < order; i++)
        for (int n = 0; n < count; n++)
            sums[n] += rows[n * stride + i] * coefficients[i];
    for (int n = 0; n < count; n++)
        values[n] = sums[n];
}

KW_INLINE void combine_tiles(int order, int points, const double *table, const kw_quad *coefficients,
                             kw_quad *values) {
    int p = 0, stride = kw_element_stride(order);
    for (; points - p >= 12 && points - p != 16; p += 12)
        combine_tile(order, 12, table + p * stride, coefficients, values + p);
    for (; points - p >= 8; p += 8)
        combine_tile(order, 8, table + p * stride, coefficients, values + p);
    if (p < points)
        combine_tile(order, 4, table + p * stride, coefficients, values + p);
}

/* values[p] = Σ table[p][i] coefficients[i]. With a constant order, the rows need no register each. */
KW_VECTOR_CLONES static void combine(int order, int points, const double *table, const kw_quad *coefficients,
                                     kw_quad *values) {
    if (order == 8)
        combine_tiles(8, points, table, coefficients, values);
    else if (order == 12)
        combine_tiles(12, points, table, coefficients, values);
    else if (order == 16)
        combine_tiles(16, points, table, coefficients, values);
    else
        combine_tiles(order, points, table, coefficients, values);
}

/* The B-splines' derivatives sum to zero, so a constant is first taken from the coefficients. */
KW_INLINE void evaluate_jets(kw_meter *work, int state) {
    const kw_discrete *discrete = work->discrete;
    int order = discrete->space.order, unknowns = discrete->integrand->form->unknowns;
    ptrdiff_t stride = work->request->stride;
    int first = discrete->space.first[work->cell];
    /* The coefficient of the B-spline that is largest here. */
    int anchor = first == 0 ? 0 : first + order == discrete->space.size ? order - 1 : order / 2;
    for (int j = 0; j < unknowns; j++) {
        const double *row = work->request->coefficients + (first * unknowns + j) * stride + state;
        kw_quad coefficients[KW_SPACE_MAX_ORDER], constant = KW_CONST_QUAD(row + anchor * unknowns * stride);
        for (int i = 0; i < order; i++)
            coefficients[i] = KW_CONST_QUAD(row + i * unknowns * stride);
        combine(order, work->points, work->table, coefficients, jet(work, j, 0));
        for (int i = 0; i < order; i++)
            coefficients[i] -= constant;
        combine(order, discrete->derivatives * work->points,
                work->table + work->points * kw_element_stride(order), coefficients, jet(work, j, 1));
    }
}

KW_INLINE void add_carrying(double *sum, double *carry, const kw_quad *term) {
    kw_quad corrected = *term - KW_QUAD(carry), total = KW_QUAD(sum) + corrected;
    KW_QUAD(carry) = (total - KW_QUAD(sum)) - corrected;
    KW_QUAD(sum) = total;
}

/* Integrals over the cell. */
typedef struct energies {
    kw_quad excess, norm;
    kw_quad motion, size; /* of |a - λb| and |a| */
} energies;

KW_INLINE void integrate_term(const kw_meter *work, const kw_entry *entry, const kw_quad *value,
                              energies *own) {
    const kw_quad *tests = jet(work, entry->of.row, entry->of.test);
    const kw_quad *trials = jet(work, entry->of.column, entry->of.trial);
    const double *a = coefficient(work, entry->a), *weights = work->weights;
    *own = (energies){.norm = {0}};
    if (entry->b < 0) {
        for (int p = 0; p < work->points; p += 2) {
            kw_quad net = weights[p] * a[p] * tests[p] * trials[p];
            kw_quad next = weights[p + 1] * a[p + 1] * tests[p + 1] * trials[p + 1];
            own->excess += net + next;
            own->size += ABSOLUTE(net) + ABSOLUTE(next);
        }
        own->motion = own->size;
        return;
    }
    const double *b = kw_panel_values(work->panel, entry->b);
    for (int p = 0; p < work->points; p++) {
        kw_quad product = weights[p] * tests[p] * trials[p], net = (a[p] - *value * b[p]) * product;
        own->excess += net;
        own->norm += b[p] * product;
        own->motion += ABSOLUTE(net);
        own->size += ABSOLUTE(a[p] * product);
    }
}

KW_INLINE void keep_energies(kw_meter *work, int state, const energies *cell) {
    add_carrying(work->sums.excess + state, work->sums.excess_carry + state, &cell->excess);
    add_carrying(work->out->norms + state, work->sums.norm_carry + state, &cell->norm);
    KW_QUAD(work->sums.sizes + state) += (3 + work->uncertainty) * cell->motion + 2 * cell->size;
}

KW_INLINE void add_energies(kw_meter *work, int state) {
    const kw_entries *weak = &work->discrete->integrand->weak;
    kw_quad value = KW_CONST_QUAD(work->request->values + state);
    energies all = {.norm = {0}};
    for (const kw_entry *entry = weak->items; entry < weak->items + weak->count; entry++) {
        double twice = entry->of.row == entry->of.column ? 1 : 2;
        energies own;
        integrate_term(work, entry, &value, &own);
        all.excess += twice * own.excess;
        all.norm += twice * own.norm;
        all.motion += twice * own.motion;
        all.size += twice * own.size;
        if (work->out->channels && entry->b >= 0) {
            KW_QUAD(work->out->channels + entry->of.row * work->request->stride + state) +=
                twice / 2 * own.norm;
            KW_QUAD(work->out->channels + entry->of.column * work->request->stride + state) +=
                twice / 2 * own.norm;
        }
    }
    keep_energies(work, state, &all);
}

KW_INLINE void add_doubts(kw_meter *work, int state) {
    const kw_form *form = work->discrete->integrand->form;
    kw_quad of_a = {0}, of_b = {0};
    const double *a = work->panel->doubts, *b = a + form->unknowns * (form->half_order + 1) * work->points;
    for (int j = 0; j < form->unknowns; j++) {
        for (int d = 0; d <= form->half_order; d++, a += work->points, b += work->points) {
            const kw_quad *values = jet(work, j, d);
            for (int p = 0; p < work->points; p += 2) {
                kw_quad square = work->weights[p] * values[p] * values[p];
                kw_quad next = work->weights[p + 1] * values[p + 1] * values[p + 1];
                of_a += a[p] * square + a[p + 1] * next;
                of_b += b[p] * square + b[p + 1] * next;
            }
        }
    }
    KW_QUAD(work->out->doubts + state) +=
        of_a + ABSOLUTE(KW_CONST_QUAD(work->request->values + state)) * of_b;
}

/* The residual of the equation whose terms run from `entry` to `end`, at points p..p + 3. */
KW_INLINE void find_residuals(const kw_meter *work, const kw_entry *entry, const kw_entry *end, int p,
                              const kw_quad *value, kw_quad *residuals) {
    for (int n = 0; n < 4; n++)
        residuals[n] = (kw_quad){0};
    for (; entry < end; entry++) {
        const kw_quad *trials = jet(work, entry->of.column, entry->of.trial) + p;
        if (entry->a >= 0)
            for (int n = 0; n < 4; n++)
                residuals[n] += kw_panel_values(work->panel, entry->a)[p + n] * trials[n];
        if (entry->b >= 0)
            for (int n = 0; n < 4; n++)
                residuals[n] -= kw_panel_values(work->panel, entry->b)[p + n] * *value * trials[n];
    }
}

/* *largest = max(*largest, |factors[n] values[n]|) over n < 4. */
KW_INLINE void raise_to_largest(const double *factors, const kw_quad *values, kw_quad *largest) {
    kw_quad sizes[4];
    for (int n = 0; n < 4; n++)
        sizes[n] = ABSOLUTE(factors[n] * values[n]);
    sizes[0] = LARGER(sizes[0], sizes[1]);
    sizes[2] = LARGER(sizes[2], sizes[3]);
    sizes[0] = LARGER(sizes[0], sizes[2]);
    *largest = LARGER(*largest, sizes[0]);
}

KW_INLINE void keep_residual(kw_meter *work, int state, const kw_quad *integral) {
    kw_quad sum = *integral * (work->panel->tip ? SAFETY_AT_TIPS : SAFETY);
    KW_QUAD(work->out->local_residuals + (ptrdiff_t)work->interval * work->request->stride + state) += sum;
    KW_QUAD(work->out->residual + state) += sum;
}

KW_INLINE void add_residuals(kw_meter *work, int state) {
    const kw_integrand *integrand = work->discrete->integrand;
    const kw_entry *entry = integrand->strong.items, *last = entry + integrand->strong.count, *end = entry;
    const double *amplitudes = work->request->amplitudes;
    kw_quad value = KW_CONST_QUAD(work->request->values + state), sum = {0}, deviation = {0}, peak = {0};
    for (int j = 0; j < integrand->form->unknowns; j++, entry = end) {
        while (end < last && end->of.row == j)
            end++;
        for (int p = 0; p < work->points; p += 4) {
            kw_quad residuals[4], errors[4], parts[4];
            find_residuals(work, entry, end, p, &value, residuals);
            for (int n = 0; n < 4; n++) {
                errors[n] = work->symbol.compliance[j * work->points + p + n] * residuals[n];
                parts[n] = work->weights[p + n] * residuals[n] * errors[n];
            }
            sum += (parts[0] + parts[1]) + (parts[2] + parts[3]);
            if (amplitudes) {
                raise_to_largest(amplitudes + work->cell * work->points + p, errors, &deviation);
                raise_to_largest(amplitudes + work->cell * work->points + p, jet(work, j, 0) + p, &peak);
            }
        }
    }
    keep_residual(work, state, &sum);
    if (amplitudes) {
        ptrdiff_t local = (ptrdiff_t)work->interval * work->request->stride + state;
        KW_QUAD(work->out->local_deviations + local) =
            LARGER(KW_QUAD(work->out->local_deviations + local), deviation);
        KW_QUAD(work->out->peaks + state) = LARGER(KW_QUAD(work->out->peaks + state), peak);
    }
}

/* The usual case: the form p u'² + (q - λw) u², and the residual (r0 - λ rw) u + r1 u' + r2 u''. */
typedef struct string_terms {
    const double *p, *q, *w, *r[3], *rw;
} string_terms;

static bool find_string_terms(const kw_meter *work, string_terms *terms) {
    const kw_integrand *integrand = work->discrete->integrand;
    const kw_entries *weak = &integrand->weak, *strong = &integrand->strong;
    if (integrand->form->unknowns > 1 || integrand->form->half_order > 1 || strong->count == 0 ||
        work->request->amplitudes)
        return false;
    kw_entry weak_terms[2] = {{.a = -1, .b = -1}, {.a = -1, .b = -1}};
    kw_entry strong_terms[3] = {weak_terms[0], weak_terms[0], weak_terms[0]};
    for (const kw_entry *entry = weak->items; entry < weak->items + weak->count; entry++) {
        if (entry->of.test != entry->of.trial)
            return false;
        weak_terms[entry->of.trial] = *entry;
    }
    for (const kw_entry *entry = strong->items; entry < strong->items + strong->count; entry++)
        strong_terms[entry->of.trial] = *entry;
    *terms = (string_terms){.p = coefficient(work, weak_terms[1].a),
                            .q = coefficient(work, weak_terms[0].a),
                            .w = coefficient(work, weak_terms[0].b),
                            .rw = coefficient(work, strong_terms[0].b)};
    for (int d = 0; d < 3; d++)
        terms->r[d] = coefficient(work, strong_terms[d].a);
    return weak_terms[1].b < 0 && strong_terms[1].b < 0 && strong_terms[2].b < 0;
}

/* add_energies and add_residuals in one loop, which saves a third of their time. */
KW_INLINE void add_string(kw_meter *work, const string_terms *terms, int state) {
    const kw_quad value = KW_CONST_QUAD(work->request->values + state);
    const kw_quad *u = jet(work, 0, 0), *slope = jet(work, 0, 1), *bend = jet(work, 0, 2);
    kw_quad kinetic = {0}, squares = {0};
    energies all = {.norm = {0}};
    for (int p = 0; p < work->points; p++) {
        kw_quad weight = KW_BROADCAST(work->weights[p]), q = KW_BROADCAST(terms->q[p]),
                square = weight * u[p] * u[p];
        kw_quad net = (q - value * terms->w[p]) * square;
        kw_quad residual = (terms->r[0][p] - value * terms->rw[p]) * u[p] + terms->r[1][p] * slope[p] +
                           terms->r[2][p] * bend[p];
        all.excess += net;
        all.norm += terms->w[p] * square;
        all.motion += ABSOLUTE(net);
        all.size += ABSOLUTE(q) * square;
        kinetic += weight * terms->p[p] * slope[p] * slope[p];
        squares += (weight * residual) * (work->symbol.compliance[p] * residual);
    }
    all.excess += kinetic;
    all.motion += kinetic;
    all.size += kinetic;
    keep_energies(work, state, &all);
    keep_residual(work, state, &squares);
}

KW_VECTOR_CLONES void kw_meter_add_cell(kw_meter *work) {
    string_terms terms = {0};
    bool is_string = find_string_terms(work, &terms);
    for (int state = 0; state < work->request->count; state += 4) {
        evaluate_jets(work, state);
        if (is_string) {
            add_string(work, &terms, state);
        } else {
            add_energies(work, state);
            if (work->out->local_residuals)
                add_residuals(work, state);
        }
        if (work->panel->doubts)
            add_doubts(work, state);
    }
}
