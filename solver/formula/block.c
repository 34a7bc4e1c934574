#include "solver/formula/block.h"

#include "lib/simd.h"
#include "solver/formula/scalar.h"

typedef int64_t mask __attribute__((vector_size(32), aligned(8), may_alias));

#define SIZE(quad) ((kw_quad)((mask)(quad)&INT64_MAX))

/* A value below `tiny` may descend from an underflow. That is harmless in a sum, and after a few factors
 * below `large`; it matters to a larger factor, a divisor, a root, a logarithm or a sign. */
static const double tiny = 1e-250, large = 1e10;

enum {
    MAX_MULTIPLIED_POWER = 32
};

KW_INLINE void doubt_infinite(size_t quads, const kw_quad *a, mask *doubts) {
    for (size_t q = 0; q < quads; q++)
        doubts[q] |= SIZE(a[q]) == (double)INFINITY;
}

KW_INLINE void doubt_extreme(size_t quads, const kw_quad *a, mask *doubts) {
    for (size_t q = 0; q < quads; q++)
        doubts[q] |= (SIZE(a[q]) < tiny) | (SIZE(a[q]) == (double)INFINITY);
}

KW_INLINE void multiply(size_t quads, const kw_quad *a, const kw_quad *b, kw_quad *f, mask *doubts) {
    for (size_t q = 0; q < quads; q++) {
        kw_quad left = SIZE(a[q]), right = SIZE(b[q]);
        f[q] = a[q] * b[q];
        doubts[q] |= ((left < tiny) & (right > large)) | ((right < tiny) & (left > large));
    }
}

KW_INLINE void divide(size_t quads, const kw_quad *a, const kw_quad *b, kw_quad *f, mask *doubts) {
    for (size_t q = 0; q < quads; q++) {
        kw_quad left = SIZE(a[q]), right = SIZE(b[q]);
        f[q] = a[q] / b[q];
        doubts[q] |= (right < tiny) | (right == (double)INFINITY) | ((left < tiny) & (right < 1 / large));
    }
}

/* a^p for a whole or half-whole p, by repeated squaring. */
KW_INLINE void multiply_out(size_t count, const double *base, double p, double *results) {
    const kw_quad *a = (const kw_quad *)base;
    kw_quad *f = (kw_quad *)results;
    int whole = (int)fabs(p);
    bool has_root = whole != fabs(p);
    for (size_t i = 0; has_root && i < count; i++)
        results[i] = sqrt(base[i]);
    for (size_t q = 0; q < count / 4; q++) {
        kw_quad product = {1, 1, 1, 1}, square = a[q];
        if (has_root)
            product = f[q];
        for (int bits = whole; bits; bits /= 2) {
            if (bits % 2)
                product *= square;
            if (bits > 1)
                square *= square;
        }
        if (p < 0)
            product = 1 / product;
        f[q] = product;
    }
}

/* `p` is the exponent if that is constant, and else NaN. */
KW_INLINE void power(size_t count, const double *a, const double *b, double p, double *f, mask *doubts) {
    if (p == 2) {
        for (size_t q = 0; q < count / 4; q++)
            ((kw_quad *)f)[q] = ((const kw_quad *)a)[q] * ((const kw_quad *)a)[q];
        return;
    }
    if (!(p >= 1))
        doubt_extreme(count / 4, (const kw_quad *)a, doubts);
    if (fabs(p) <= MAX_MULTIPLIED_POWER && 2 * p == (int)(2 * p))
        multiply_out(count, a, p, f);
    else
        kw_block_power(count, a, b, f);
}

KW_INLINE void compare(kw_op op, size_t count, const double *a, const double *b, double *f, int64_t *doubts) {
    for (size_t p = 0; p < count; p++) {
        f[p] = kw_apply_binary(op, a[p], b[p]);
        doubts[p] |= a[p] == b[p] && (fabs(a[p]) < tiny || isinf(a[p]));
    }
}

KW_INLINE void function(const kw_node_info *step, size_t count, const double *a, double *f, mask *doubts) {
    kw_op op = step->op;
    if (op == KW_OP_LOG || op == KW_OP_SQRT || op == KW_OP_CBRT || op == KW_OP_SIGN || op == KW_OP_STEP ||
        op == KW_OP_FLOOR || op == KW_OP_GAMMA)
        doubt_extreme(count / 4, (const kw_quad *)a, doubts);
    else
        doubt_infinite(count / 4, (const kw_quad *)a, doubts);
    if (op == KW_OP_SQRT)
        for (size_t p = 0; p < count; p++)
            f[p] = sqrt(a[p]);
    else
        kw_block_function(op, step->order, count, a, f);
}

KW_VECTOR_CLONES static void run_step(const kw_tape *tape, int position, size_t count, size_t stride,
                                      double *rows, int64_t *doubts) {
    const kw_node_info *step = &tape->steps[position], *second = &tape->steps[step->operands[1]];
    const double *a = rows + (size_t)step->operands[0] * stride,
                 *b = rows + (size_t)step->operands[1] * stride;
    const double *c = rows + (size_t)step->operands[2] * stride;
    double *f = rows + (size_t)position * stride;
    const kw_quad *left = (const kw_quad *)a, *right = (const kw_quad *)b;
    kw_quad *result = (kw_quad *)f;
    size_t quads = count / 4;
    switch (step->op) {
    case KW_OP_ADD:
        for (size_t q = 0; q < quads; q++)
            result[q] = left[q] + right[q];
        break;
    case KW_OP_SUBTRACT:
        for (size_t q = 0; q < quads; q++)
            result[q] = left[q] - right[q];
        break;
    case KW_OP_NEGATE:
        for (size_t q = 0; q < quads; q++)
            result[q] = -left[q];
        break;
    case KW_OP_ABS:
        for (size_t q = 0; q < quads; q++)
            result[q] = SIZE(left[q]);
        break;
    case KW_OP_MULTIPLY:
        multiply(quads, left, right, result, (mask *)doubts);
        break;
    case KW_OP_DIVIDE:
        divide(quads, left, right, result, (mask *)doubts);
        break;
    case KW_OP_POWER:
        power(count, a, b, second->op == KW_OP_CONSTANT ? second->value : NAN, f, (mask *)doubts);
        break;
    case KW_OP_IF:
        if (!(tape->steps[step->operands[0]].holds & KW_HAS_SWITCH))
            doubt_extreme(quads, left, (mask *)doubts);
        for (size_t p = 0; p < count; p++)
            f[p] = kw_apply_if(a[p], b[p], c[p]);
        break;
    default:
        if (kw_operand_count(step->op) == 2)
            compare(step->op, count, a, b, f, doubts);
        else
            function(step, count, a, f, (mask *)doubts);
    }
}

void kw_block_step(const kw_tape *tape, int position, size_t count, size_t stride, double *rows,
                   int64_t *doubts) {
    run_step(tape, position, count, stride, rows, doubts);
}

KW_VECTOR_CLONES static void doubt_failures(size_t quads, const kw_quad *row, mask *doubts) {
    for (size_t q = 0; q < quads; q++)
        doubts[q] |= ~(SIZE(row[q]) < (double)INFINITY);
}

void kw_block_doubt_failures(size_t count, const double *row, int64_t *doubts) {
    doubt_failures(count / 4, (const kw_quad *)row, (mask *)doubts);
}
