#include "solver/formula/program.h"

#include "lib/fail.h"
#include "solver/formula/block.h"
#include "solver/formula/point.h"
#include "solver/formula/scalar.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

struct kw_program {
    kw_tape tape; /* a leaf's `index` is the number of its input */
    int output_count;
    int *outputs; /* positions on the tape */
    bool has_callback;
};

enum {
    LOCAL_DOUBLES = 4096,
    SHORTEST_BLOCK = 16,
    LONGEST_BLOCK = 128,
    CALLBACK_DOUBLES = 1 << 20 /* a callback is dear, so it gets as many points at once as this room allows */
};

static kw_status bind_inputs(const kw_tape *tape, kw_node_info *steps, int input_count, const kw_node *inputs,
                             kw_error *error) {
    for (int i = 0; i < tape->count; i++) {
        if (steps[i].op == KW_OP_PRIME)
            return KW_FAIL(error, KW_INVALID,
                           "a formula cannot be evaluated before its primes are carried out");
        if (kw_operand_count(steps[i].op) > 0 || !(steps[i].holds & KW_HAS_FREE_LEAF))
            continue;
        int input = 0;
        while (input < input_count && inputs[input] != tape->nodes[i])
            input++;
        if (input == input_count)
            return KW_FAIL(error, KW_INVALID, "a formula holds %s where only the variable may appear",
                           steps[i].op == KW_OP_EIGENVALUE ? "the eigenvalue" : "an unknown");
        steps[i].index = input;
    }
    return KW_OK;
}

static kw_status keep(kw_arena *arena, const kw_graph *graph, const kw_tape *tape, int output_count,
                      const kw_node *outputs, kw_program **program, kw_error *error) {
    size_t count = (size_t)tape->count, external_count = (size_t)graph->external_count;
    kw_program *kept = KW_NEW(arena, kw_program, 1);
    if (!kept)
        return KW_FAIL_MEMORY(error);
    kept->tape.count = tape->count;
    kept->tape.steps = kw_arena_grow(arena, tape->steps, count, count, sizeof(kw_node_info));
    kept->tape.externals =
        kw_arena_grow(arena, graph->externals, external_count, external_count, sizeof(kw_external));
    kept->output_count = output_count;
    kept->outputs = KW_NEW(arena, int, output_count);
    if (!kept->tape.steps || !kept->tape.externals || !kept->outputs)
        return KW_FAIL_MEMORY(error);
    for (int k = 0; k < output_count; k++) {
        kept->outputs[k] = kw_tape_position(tape, outputs[k]);
        kept->has_callback |= kw_graph_holds(graph, outputs[k], KW_HAS_CALLBACK);
    }
    *program = kept;
    return KW_OK;
}

kw_status kw_program_compile(kw_arena *arena, const kw_graph *graph, int output_count, const kw_node *outputs,
                             int input_count, const kw_node *inputs, const kw_program **program,
                             kw_error *error) {
    *program = NULL;
    KW_TRY(kw_graph_status(graph, error));
    kw_scratch scratch;
    kw_scratch_start(&scratch);
    kw_tape tape;
    kw_program *kept = NULL;
    bool is_recorded = kw_tape_record(&scratch, graph, output_count, outputs, 0, &tape);
    kw_status status = KW_NO_MEMORY;
    if (is_recorded)
        status = bind_inputs(&tape, tape.steps, input_count, inputs, error);
    else
        kw_error_set(error, status, "out of memory");
    if (status == KW_OK)
        status = keep(arena, graph, &tape, output_count, outputs, &kept, error);
    kw_scratch_release(&scratch);
    *program = kept;
    return status;
}

/* One call's arguments and working memory. Each step has a row of `stride` values. */
typedef struct run {
    const kw_program *program;
    size_t count;
    const double *x, *inputs;
    double *results;
    size_t stride;
    double *rows;
    double *errors; /* rows again, when rounding is asked for; else NULL */
    int64_t *doubts;
    kw_wide *wide;
    kw_error *error;
} run;

static size_t padded(size_t count) {
    return (count + 3) / 4 * 4;
}

static void pad(double *row, size_t count) {
    for (size_t p = count; p < padded(count); p++)
        row[p] = row[count - 1];
}

static kw_status fill_rows(const run *job, size_t first, size_t count) {
    const kw_tape *tape = &job->program->tape;
    for (int i = 0; i < tape->count; i++) {
        const kw_node_info *step = &tape->steps[i];
        double *row = job->rows + (size_t)i * job->stride;
        if (step->op == KW_OP_CONSTANT) {
            for (size_t p = 0; first == 0 && p < job->stride; p++)
                row[p] = step->value;
        } else if (kw_operand_count(step->op) == 0) {
            const double *source =
                step->op == KW_OP_VARIABLE ? job->x : job->inputs + (size_t)step->index * job->count;
            pad(memcpy(row, source + first, count * sizeof *row), count);
        } else if (step->op == KW_OP_EXTERNAL) {
            KW_TRY(kw_external_values(&tape->externals[step->index], step->order, count,
                                      job->rows + (size_t)step->operands[0] * job->stride, row, NULL,
                                      job->error));
            pad(row, count);
        } else {
            kw_block_step(tape, i, padded(count), job->stride, job->rows, job->doubts);
        }
    }
    return KW_OK;
}

static kw_status redo_point(const run *job, size_t first, size_t p) {
    const kw_program *program = job->program;
    KW_TRY(kw_redo_wide(&program->tape, job->rows + p, job->stride, job->wide, job->error));
    for (int k = 0; k < program->output_count; k++)
        job->results[(size_t)k * job->count + first + p] = kw_narrow(job->wide[program->outputs[k]]);
    return KW_OK;
}

/* Where the running bound has overflowed or underflowed, the change over a few ulp of x stands in for it. */
static kw_status redo_rounding(const run *job, size_t first, size_t p) {
    const kw_program *program = job->program;
    const kw_tape *tape = &program->tape;
    kw_wide *here = job->wide, *nearby = job->wide + tape->count;
    KW_TRY(kw_redo_wide(tape, job->rows + p, job->stride, here, job->error));
    for (int i = 0; i < tape->count; i++)
        if (tape->steps[i].op == KW_OP_VARIABLE)
            job->rows[(size_t)i * job->stride + p] *= 1 - 2 * DBL_EPSILON;
    KW_TRY(kw_redo_wide(tape, job->rows + p, job->stride, nearby, job->error));
    for (int k = 0; k < program->output_count; k++) {
        int at = program->outputs[k];
        double value = kw_narrow(here[at]), *bound = &job->results[(size_t)k * job->count + first + p];
        if (!(fabs(value - job->rows[(size_t)at * job->stride + p]) <= *bound && isfinite(*bound)))
            *bound = fmax(fabs(kw_narrow(nearby[at]) - value), 0) + 8 * DBL_EPSILON * fabs(value);
    }
    return KW_OK;
}

static kw_status run_block(const run *job, size_t first, size_t count) {
    const kw_program *program = job->program;
    memset(job->doubts, 0, padded(count) * sizeof *job->doubts);
    KW_TRY(fill_rows(job, first, count));
    for (int i = 0; job->errors && i < program->tape.count; i++)
        KW_TRY(kw_step_rounding(&program->tape, i, count, job->stride, job->rows, job->errors, job->error));
    for (int k = 0; k < program->output_count; k++) {
        double *row = (job->errors ? job->errors : job->rows) + (size_t)program->outputs[k] * job->stride;
        pad(row, count);
        kw_block_doubt_failures(padded(count), row, job->doubts);
        memcpy(job->results + (size_t)k * job->count + first, row, count * sizeof *row);
    }
    int64_t any_doubt = 0;
    for (size_t p = 0; p < count; p++)
        any_doubt |= job->doubts[p];
    for (size_t p = 0; any_doubt && p < count; p++)
        if (job->doubts[p])
            KW_TRY(job->errors ? redo_rounding(job, first, p) : redo_point(job, first, p));
    return KW_OK;
}

static size_t block_length(const kw_program *program, size_t count, size_t row_count, size_t other_doubles) {
    size_t room = program->has_callback           ? CALLBACK_DOUBLES
                  : other_doubles < LOCAL_DOUBLES ? LOCAL_DOUBLES - other_doubles
                                                  : 0;
    size_t length = room / row_count / 4 * 4;
    if (length > LONGEST_BLOCK && !program->has_callback)
        length = LONGEST_BLOCK;
    if (length < SHORTEST_BLOCK)
        length = SHORTEST_BLOCK;
    return length < padded(count) ? length : padded(count);
}

static kw_status run_blocks(run job, bool wants_rounding) {
    if (job.count == 0)
        return KW_OK;
    size_t steps = (size_t)job.program->tape.count, banks = wants_rounding ? 2 : 1;
    size_t row_count = banks * steps + 1, wide_doubles = banks * steps * (sizeof(kw_wide) / sizeof(double));
    job.stride = block_length(job.program, job.count, row_count, wide_doubles);
    size_t needed = row_count * job.stride + wide_doubles;
    _Alignas(64) double local[LOCAL_DOUBLES];
    double *memory = needed <= LOCAL_DOUBLES ? local : malloc(needed * sizeof *memory);
    if (!memory)
        return KW_FAIL_MEMORY(job.error);
    job.rows = memory;
    job.errors = wants_rounding ? memory + steps * job.stride : NULL;
    job.doubts = (int64_t *)(memory + (row_count - 1) * job.stride);
    job.wide = (kw_wide *)(memory + row_count * job.stride);
    kw_status status = KW_OK;
    for (size_t first = 0; first < job.count && status == KW_OK; first += job.stride)
        status = run_block(&job, first, job.count - first < job.stride ? job.count - first : job.stride);
    if (memory != local)
        free(memory);
    return status;
}

kw_status kw_program_run(const kw_program *program, size_t count, const double *x, const double *inputs,
                         double *outputs, kw_error *error) {
    run job = {.program = program, .count = count, .x = x, .inputs = inputs, .error = error};
    job.results = outputs;
    return run_blocks(job, false);
}

kw_status kw_program_rounding(const kw_program *program, size_t count, const double *x, const double *inputs,
                              double *bounds, kw_error *error) {
    run job = {.program = program, .count = count, .x = x, .inputs = inputs, .error = error};
    job.results = bounds;
    return run_blocks(job, true);
}
